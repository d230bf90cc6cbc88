import { expect, test } from 'vitest';
import { PROGRAM_ATTRIBUTES } from '@core/formats/os9/attributes';
import { writeFile } from '@core/disks/rbf/volume/tree';
import { diskWith, faultsOf, treeOf } from '@test/disks';
import { Guest, programOf, type GuestOptions } from '@test/guest';

const MACROS = `
try macro
 os9 \\1
 lbcs exit
 endm
name macro
 bsr \\@past
 fcc "\\1"
 fcb 13
\\@past puls x
 endm
open macro
 name \\1
 lda #\\2
 try I$Open
 endm
move macro
 lda #\\2
 leax buffer,u
 ldy #\\3
 try \\1
 endm
fork macro
 name \\1
 pshs u
 ldd #0
 ldy #0
 try F$Fork
 puls u
 endm
sleep macro
 ldx #\\1
 os9 F$Sleep
 endm
`;

/** A program that ends with the status of the first call that fails, or else with B. */
function program(body: string, name = 'test') {
  const head = ` use os9defs.a\n${MACROS} psect ${name},$11,$81,1,500,start\n vsect\nbuffer rmb 300\n endsect\nstart`;
  return programOf({ 'test.a': `${head}\n${body.replaceAll(' | ', '\n ')}\nexit os9 F$Exit\n endsect\n` }, name);
}

function withChild(parent: string, child: string, options: GuestOptions = {}) {
  const disk = diskWith({ data: '0123456789', other: 'abcdefghij' });
  const { bytes } = program(child, 'child');
  disk.change('child', (volume) => writeFile(volume, 'child', bytes, { attributes: PROGRAM_ATTRIBUTES }));
  return Object.assign(new Guest(program(parent), { disk, ...options }), { disk });
}

test.each([
  ['a missing file', ' open absent,READ.', 216],
  ['a directory as a file', ' open .,READ.', 214],
  ['writing to a path that is open for reading', ' open data,READ. | move I$Write,3,1', 203],
  ['reading at the end', ' open data,READ. | move I$Read,3,99 | move I$Read,3,1', 211],
  ['creating what exists', ' name data | ldd #$0203 | try I$Create', 218],
  ['a second path to a single-user file', ' open data,READ.+SHARE. | open data,READ.', 253],
  ['deleting an open file', ' open data,READ. | name data | try I$Delete', 253],
  ['a path that is not open', ' move I$Read,9,1', 201],
  ['a seventeenth path', 'again clra | try I$Dup | bra again', 200],
  ['a name with rubbish after its slash', ' name data/* | try I$Delete', 215],
  ['an unknown module', ' name absent | clra | try F$Link', 221],
  ['waiting with no child', ' try F$Wait', 226],
  ['more memory than there is', ' ldd #$ff00 | try F$Mem', 207],
  ['an unknown request', ' try $7f', 208],
])('%s is its error', (_, body, status) => {
  expect(withChild(body, '').finish().status).toBe(status);
});

test("a parent gets its child's status, and a chain keeps the process", () => {
  expect(withChild(' fork child | try F$Wait', ' ldb #42').finish().status).toBe(42);
  expect(withChild(' name child | ldd #0 | ldy #0 | try F$Chain', ' ldb #43').finish().status).toBe(43);
});

test("a path's options lead to its device's name, as they do on Level 1", () => {
  const follow = ' ldx $1e,x | ldx 4,x | ldd 4,x | leax d,x | lda #1 | ldy #2 | try I$Write | clrb';
  expect(withChild(` open data,READ. | clrb | leax buffer,u | try I$GetStt |${follow}`, '').finish().output).toBe(
    'd\xb0',
  );
});

test('SS.FD sets the attributes', () => {
  const status = (call: string) => ` ldb #SS.FD | leax buffer,u | ldy #16 | try ${call}`;
  const guest = withChild(
    ` open data,READ. |${status('I$GetStt')} | clr ,x |${status('I$SetStt')} | open data,READ.`,
    '',
  );
  expect(guest.finish().status).toBe(214);
});

test('a reader waits for a locked record, and then sees what its holder wrote', () => {
  const guest = withChild(
    ` open data,UPDAT. | move I$Read,3,4 | fork child | sleep 30
 pshs u | lda #3 | ldx #0 | ldu #0 | try I$Seek | puls u
 name MINE | ldy #4 | try I$Write | try F$Wait`,
    ' open data,UPDAT. | move I$Read,3,6 | move I$Write,1,6 | clrb',
  );
  expect(guest.finish()).toMatchObject({ status: 0, output: 'MINE45' });
});

test("a lock on the whole file outlasts its holder's reads, until one of no bytes", () => {
  const lock = ' open data,READ. | pshs u | ldb #SS.Lock | ldx #-1 | ldu #-1 | try I$SetStt | puls u | move I$Read,3,1';
  const child = ' open data,READ. | ldb #SS.Ticks | ldx #5 | try I$SetStt | move I$Read,3,1 | clrb';
  expect(withChild(`${lock} | fork child | try F$Wait`, child).finish().status).toBe(252);
  expect(withChild(`${lock} | move I$Read,3,0 | fork child | try F$Wait`, child).finish().status).toBe(0);
});

test('a wait for a lock ends after the time that SS.Ticks set', () => {
  const guest = withChild(
    ' open data,UPDAT. | move I$Read,3,4 | fork child | try F$Wait',
    ' open data,UPDAT. | ldb #SS.Ticks | ldx #120 | try I$SetStt | move I$Read,3,1',
  );
  expect(guest.finish().status).toBe(252);
  expect(guest.elapsed).toBeCloseTo(2000, -2);
});

test('the second of two processes that would wait for each other gets the deadlock error', () => {
  const both = (first: string, second: string, between: string) =>
    ` open ${first},UPDAT. | move I$Read,3,4 | ${between} | open ${second},UPDAT. | move I$Read,4,4`;
  const guest = withChild(
    `${both('data', 'other', 'fork child | sleep 10')} | try F$Wait`,
    both('other', 'data', 'sleep 20'),
  );
  expect(guest.finish().status).toBe(254);
});

test("a reader at the end of a file waits for the file's writer", () => {
  const guest = withChild(
    ` name new | ldd #$0203 | try I$Create | name one | ldy #4 | try I$Write | fork child | sleep 30
 lda #3 | name two | ldy #4 | try I$Write | try I$Close | try F$Wait`,
    ' open new,READ.\nagain move I$ReadLn,3,80 | move I$WritLn,1,80 | bra again',
  );
  expect(guest.finish()).toMatchObject({ status: 211, output: 'one\ntwo\n' });
});

test('a pipe gives all that was written, and then its end', () => {
  const guest = withChild(
    ` lda #1 | try I$Dup | lda #1 | try I$Close | open /pipe,UPDAT. | fork child
 move I$Read,1,300 | cmpy #300 | bne exit | move I$Read,1,300 | cmpy #100 | bne exit | try F$Wait | move I$Read,1,1`,
    ' move I$Write,1,200 | move I$Write,1,200 | clrb',
  );
  expect(guest.finish().status).toBe(211);
});

test('a signal during a read runs the intercept routine, and fails the read', () => {
  const body = ` leax caught,pcr | try F$Icpt | move I$ReadLn,0,80 | bra exit
caught addb #'0 | stb buffer,u | move I$Write,1,1 | rti`;
  const guest = new Guest(program(body), { stream: 'terminal' });
  expect(guest.type('ab')).toEqual({ reason: 'input' });
  expect(guest.type('\x03')).toMatchObject({ reason: 'exit', status: 3 });
  expect(guest.channels.output).toMatch(/^ab.*3$/s);
});

test('a process that waits for a signal of input is woken by its end', () => {
  const body = ' clra | ldb #SS.SSig | ldx #S$Wake | try I$SetStt | sleep 0 | move I$ReadLn,0,80';
  const guest = new Guest(program(body));
  expect(guest.run()).toEqual({ reason: 'input' });
  expect(guest.finish().status).toBe(211);
});

test('a line is edited as it is typed, on any terminal', () => {
  const guest = new Guest(program(' open /t1,UPDAT. | move I$ReadLn,3,80 | move I$WritLn,1,80 | clrb'), {
    stream: 'terminal',
  });
  guest.run();
  guest.type('wrong\x18rigx\bht\r', 't1');
  expect(guest.channels.output).toBe('right\r\n');
});

test('a crash names its module and offset, and the disk keeps what was written', () => {
  const guest = withChild(
    ' fork child | try F$Wait',
    ' name new | ldd #$0203 | try I$Create | move I$Write,3,5 | fcb 1',
  );
  expect(guest.finish()).toMatchObject({ status: 228, error: expect.stringMatching(/opcode \$01 .*at child\+\$/) });
  expect([treeOf(guest.disk)['/new'], faultsOf(guest.disk)]).toEqual(['\0'.repeat(5), []]);
});

test('an unknown request names its module and offset', () => {
  expect(JSON.stringify(new Guest(program(' try $7f')).finish())).toMatch(/\$7F.*test\+\$/);
});

test("a guest's changes are one step to undo", () => {
  const guest = withChild(' name data | try I$Delete | name DIR | ldb #$bf | try I$MakDir | clrb', '');
  const before = treeOf(guest.disk);
  guest.finish();
  expect(Object.keys(treeOf(guest.disk))).toEqual(['/DIR', '/other', '/child']);
  guest.disk.travel('undo');
  expect(treeOf(guest.disk)).toEqual(before);
});
