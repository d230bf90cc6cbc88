// What the linker does with a field that is too small for its value.
import { describe, expect, test } from 'vitest';
import { link } from '@core/toolchains/os9/link/link';
import { made, mainline, messages, psect, rma } from '@test/assembling';
import { hexOf } from '@test/files';

const unit = (file: string, source: string) => ({ file, rof: made(rma(source), 'rof') });
const NAMES = [
  'Wide: equ $1234',
  'Page: equ $100',
  'Byte: equ $ff',
  'Half: equ 128',
  'Two: equ 2',
  'Minus: equ -1',
  'Lowest: equ -256',
  'Exit: equ 6',
  ' vsect',
  'first: rmb 127',
  'at127: rmb 1',
  'at128: rmb 200',
  'far: rmb 1',
  ' endsect',
  'routine: rts',
].join('\n');
const names = unit('names.r', psect(NAMES, 'names'));

const linked = (body: string, other = names) => link({ name: 'p', objects: [unit('main.r', mainline(body)), other] });
const codeOf = (result: ReturnType<typeof link>) => hexOf(made(result, 'result').patched[0].content.code);
const severities = (result: ReturnType<typeof link>) => result.diagnostics.map(({ severity }) => severity);

test.each([
  [' ldb #Byte', 'c6ff'],
  [' ldb #Minus', 'c6ff'],
  [' ldb #Lowest', 'c600'],
  [' ldb #Page-1', 'c6ff'],
  [' ldb #Two+200', 'c6ca'],
  [' ldb #Lowest+200', 'c6c8'],
  [' ldb #-Two', 'c6fe'],
  [' ldb #Wide-Wide+Two', 'c602'],
  [' lda <Byte', '96ff'],
  [' lda <Minus,x', 'a688ff'],
  [' lda <Two-10,x', 'a688f8'],
  [' lda <Half-1,x', 'a6887f'],
  [' lda <-Half,x', 'a68880'],
  [' lda <at127,y', 'a6a87f'],
  [' lda <-at127,y', 'a6a881'],
  [' fcb $12,$88,at128', '128880'],
  [' fcb $a6,$08,at128', 'a60880'],
  [' fcb $a6,$89,at128', 'a68980'],
  [' ldd #Wide+1\n fdb -Wide', 'cc1235edcc'],
])('%j fits, and links to %s with no word', (body, code) => {
  const result = linked(body);
  expect([codeOf(result), messages(result)]).toEqual([code, '']);
});

describe('a value that is too wide', () => {
  test.each([
    [' ldb #Wide', 'c634'],
    [' ldb #Page', 'c600'],
    [' ldb #Byte+1', 'c600'],
    [' ldb #Lowest-1+Lowest', 'c6ff'],
    [' ldb #Minus+Lowest', 'c6ff'],
    [' ldb #far', 'c648'],
    [' ldb #Half+Half', 'c600'],
    [' os9 Wide', '103f34'],
    [' fcb Wide', '34'],
    [' fcb 13,Wide', '0d34'],
    [' fcb $a6,Wide-$1234+$184,0', 'a68400'],
    [' fcb Two-2,far', '0048'],
    [' lda #$96\n fcb Wide', '869634'],
    [' rts\n fcb $96,Wide', '399634'],
    [' rti\n fcb $a6,$88,Wide', '3ba68834'],
    [' puls a,pc\n fcb $96,Wide', '35829634'],
    [' jmp ,x\n fcb $96,Wide', '6e849634'],
    [' bra start\n fcb $96,Wide', '20fe9634'],
    [' lbra routine\n fcb $96,Wide', '1600029634'],
    [' os9 Exit\n fcb $96,Wide', '103f069634'],
    [' leax <table,pcr\n rts\ntable fcb $96,Wide', '308c01399634'],
    ['One: equ 1\n rts\n fcb $96,Wide', '399634'],
  ])('in %j gives its low byte, with a warning', (body, code) => {
    const result = linked(body);
    expect([codeOf(result), severities(result)]).toEqual([code, ['warning']]);
  });

  test.each([
    ' lda <Wide',
    ' ldy <Page',
    ' clr <far',
    ' lda <Wide,x',
    ' ldy [<far,u]',
    ' puls a,x\n lda <Wide',
    ' pshs pc\n lda <Wide',
    ' os9 Two\n lda <Wide',
    ' os9 $39\n lda <Wide',
    ' beq start\n lda <Wide',
    ' lbsr routine\n lda <Wide',
    ' bra over\n rts\nover lda <Wide',
    ' bsr inner\n rts\ninner lda <Wide',
    ' rts\nentry: lda <Wide',
    ' vsect\n fdb start\n endsect\n lda <Wide',
  ])('in %j is an error', (body) => {
    const result = linked(body);
    expect([result.result, severities(result)]).toEqual([undefined, ['error']]);
  });

  test('is not taken for an address when it is a place in the code, after a small number', () => {
    expect(severities(linked(' fcb 13,routine\n rzb 256'))).toEqual(['warning']);
  });

  test('is not taken for an address at the start of a psect that is no mainline', () => {
    const table = unit('table.r', psect(' fcb $96,Wide'));
    expect(severities(link({ name: 'p', objects: [unit('main.r', mainline(' rts')), table, names] }))).toEqual([
      'warning',
    ]);
  });

  test('in initialised data is not judged by the code at the same offset', () => {
    const result = linked(' vsect\n fcb 0,Wide,at128\n endsect\n lda <$a6');
    expect(severities(result)).not.toContain('error');
    expect(hexOf(made(result, 'result').patched[0].content.idat)).toBe('003483');
  });

  test('is reported with its name, its value and its place', () => {
    expect(linked(' nop\n ldb #Wide+1').diagnostics).toMatchObject([
      {
        file: 'main.r',
        message:
          '4661 does not fit in a byte, so its low byte, $35, is taken (Wide, at code offset $0002 of the psect main)',
        about: { name: 'Wide', codeOffset: 2 },
      },
    ]);
    expect(messages(linked(' lda <Wide-1'))).toContain('value out of range: 4659 does not fit in a byte (Wide,');
  });
});

test.each([
  [' lda <at128,y', '128 in one byte will be taken as negative'],
  [' ldy [<at128,y]', '128 in one byte will be taken as negative'],
  [' lda <first+200,y', '200 in one byte will be taken as negative'],
  [' lda <Half,x', '128 in one byte will be taken as negative'],
  [' lda <Minus-Half,x', '-129 in one byte will be taken as positive'],
])('%j is warned of, as its offset changes sign', (body, message) => {
  const result = linked(body);
  expect([severities(result), messages(result)]).toEqual([['warning'], expect.stringContaining(message)]);
});

describe('a short branch to another psect', () => {
  const forward = (distance: number, before = 0) =>
    linked(` rzb ${before}\n bra there`, unit('b.r', psect(` rzb ${distance}\nthere: rts`)));
  const back = (distance: number) => linked('here: nop', unit('b.r', psect(` rzb ${distance - 3}\n bra here`)));

  test('reaches from 128 back to 127 on', () => {
    expect(codeOf(forward(127))).toBe('207f');
    expect(codeOf(forward(127, 300)).slice(-4)).toBe('207f');
    expect(hexOf(made(back(128), 'result').patched[1].content.code).slice(-4)).toBe('2080');
  });

  test('is an error one byte further', () => {
    expect(messages(forward(128))).toContain('error: value out of range: a distance of 128 does');
    expect(messages(forward(256, 300))).toContain('error: value out of range: a distance of 256 does');
    expect(messages(back(129))).toContain('error: value out of range: a distance of -129 does');
  });

  test('may have an addend from 128 back to 127 on', () => {
    const target = unit('b.r', psect('there: rts'));
    expect(codeOf(linked(' bra there+127', target))).toBe('207f');
    expect(codeOf(linked(' bra there-128', target))).toBe('2080');
  });

  test('is judged by the sum of its terms', () => {
    expect(codeOf(linked(' bra routine+Two'))).toBe('2002');
    expect(messages(linked(' bra routine+Half'))).toContain('a distance of 128 does');
    expect(messages(linked(' bra Half+routine'))).toContain('a distance of 128 does');
  });
});

describe('initialised data', () => {
  const data = (items: string) => linked(` vsect\n ${items}\n endsect\n rts`);

  test.each(['fcb first', 'fdb -first', 'fdb Two'])('as %j is warned of, since it is no pointer', (items) => {
    expect(data(items).diagnostics).toMatchObject([
      { severity: 'warning', message: expect.stringMatching(/for a pointer.*idat offset \$0000/) },
    ]);
    expect(data(items).diagnostics[0].about?.codeOffset).toBeUndefined();
  });

  test('that holds pointers is not', () => {
    expect(messages(data('fdb first,routine,start'))).toBe('');
  });

  test("names a psect's own label as such", () => {
    expect(messages(data('fcb start'))).toContain('(a name of its own, at idat');
  });
});
