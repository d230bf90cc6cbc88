// `asm` gives the bytes that lwasm gave for the fixtures, and says so wherever it does not follow a source.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { asm } from '@core/toolchains/os9/commands/asm';
import { bytesOf, hexOf, textOf } from '@test/files';
import { readFolder, runTool } from '@test/in-process-tools';

const FIXTURES = readFolder(path.join(import.meta.dirname, '..', '..', 'fixtures', 'lwasm'));
const fixture = (name: string) => textOf(bytesOf(FIXTURES[name]));

function assemble(source: string, options = '--raw') {
  const folder = { ...FIXTURES, 'x.asm': source, out: '' };
  const result = runTool(asm, [...options.split(' '), 'x.asm', '-oout'], folder);
  return { ...result, bytes: hexOf(bytesOf(folder.out)) };
}

test.each(Object.keys(FIXTURES).filter((name) => name.endsWith('.asm')))("%s gives lwasm's bytes", (name) => {
  const source = fixture(name);
  const bytes = fixture(name.replace('.asm', '.hex')).replaceAll('\n', '');
  expect(assemble(source, /Options: (.*)/.exec(source)?.[1])).toMatchObject({ status: 0, stderr: '', bytes });
});

const CASES: Record<string, string>[] = JSON.parse(fixture('cases.json'));

test.each(CASES)("$name gives lwasm's bytes", ({ source, options, bytes, warning }) => {
  const stderr = warning ? expect.stringContaining(warning) : '';
  expect(assemble(source, options)).toMatchObject({ status: 0, stderr, bytes });
});

describe('what is not obeyed', () => {
  test.each([
    [' opt frob', 'there is no pragma "frob"; it is ignored'],
    [' *pragmapush frob', 'there is no pragma "frob"'],
    [' opt autobranchlength', 'Ferrite lacks the pragma "autobranchlength", so the bytes may differ'],
    [' *pragma nooutput', 'Ferrite lacks the pragma "nooutput"'],
    [' pragma operandsizewarning', 'Ferrite lacks the pragma "operandsizewarning"'],
    [' fcc /a/b/', 'only one string is taken'],
    [' fcb 1 ,2', 'a blank ends the operand'],
    [' includebin "parts/eight", 2', 'after the operand is ignored'],
    [' lda [<1]', 'the < is ignored'],
    [' lda <1,w', 'the < is ignored'],
    [' lda <<1', '<< is taken as <'],
    [' band a,1,2,$1234', 'not in the direct page'],
    ['msg macro\n endm\n msg', 'lwasm would take its own msg'],
  ])('%j is assembled with a warning', (source, message) => {
    expect(assemble(source)).toMatchObject({ status: 0, stderr: expect.stringContaining(message) });
  });

  test.each([
    [' pragma frob', 'there is no pragma "frob"'],
    [' pragma newsource', 'Ferrite lacks the pragma "newsource"'],
    [' ifpragma list\n endc', "Ferrite lacks lwasm's ifpragma"],
    [' phase 1', `"phase" is lwasm's, and Ferrite lacks it`],
    [' pragma cescapes\n fcc "\\q"', 'there is no escape \\q'],
    [' includebin "parts/eight",9', 'the start is 9, and must be from -8 to 8'],
    [' includebin "parts/eight",-9', 'the start is -9'],
    [' includebin "parts/eight",2,7', 'the length is 7, and must be from 0 to 6'],
    [' includebin "parts/eight",2,-1', 'the length is -1'],
    [' includebin absent,1', 'absent was not found'],
    ['s struct\n zmb 1\n ends', 'a struct can hold only reservations'],
    ['s struct\n rmb *\n ends', 'a struct has no address'],
    [' setdp page\n lda 1\npage equ 1', 'setdp depends on a name that is defined later'],
    [' rept times\n nop\n endr\ntimes equ 2', 'rept depends on a name that is defined later'],
    [' rmb gap\n ifeq *-2\n endc\ngap equ 2', 'the condition depends on a name that is defined later'],
    [' rmb $7fffffff', 'the output would be larger than'],
  ])('%j is refused', (source, message) => {
    expect(assemble(source)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  });

  test.each([
    ['--symbols', '--symbols does nothing without --list'],
    ['--no-warn=frob', '--no-warn=frob is ignored'],
    ['--pragma=cd --list', 'Ferrite lacks the pragma "cd"'],
    ['-DA=$10', '-DA=$10 is taken as 16'],
    ['-DA=1=2', '"=2" at the end of -DA=1=2 is ignored'],
    ['-D1=2', '"1" is not a name'],
  ])('the option %s earns a warning', (options, message) => {
    expect(assemble(' nop', options)).toMatchObject({ status: 0, stderr: expect.stringContaining(message) });
  });

  test.each(['--pragma=frob', '--pragma=qrts', '-r --format=srec'])('the option %s is refused', (options) => {
    expect(() => assemble(' nop', options)).toThrow(/frob|qrts|srec/);
  });

  test('a pragma that has nothing to change needs no word', () => {
    const source = ' pragma noautobranchlength,undefextern,export,oldsource\n opt cd\n opt\nm macro noexpand\n endm';
    expect(assemble(source, '--no-warn=ifp1')).toMatchObject({ status: 0, stderr: '' });
  });
});

// The bytes are those of the data sheet: lwasm's would be another program than the source says.
test.each([
  [' org $1000\n jmp *-3', '--raw', '7e0ffd', 'lwasm takes it as a sign for the direct page'],
  [' ldy next,x\nnext', '--raw', '10ae03', 'depends on itself'],
  ['m macro\n fcc /{a/\n endm\n m', '--raw', '7b61', 'lwasm takes it for a parameter'],
  [' lda next,pcr\nnext fcb .', '-fos9', 'a68c0003', 'lwasm miscounts the data counter'],
])('a defect of lwasm with %j is named and not copied', (source, options, bytes, message) => {
  expect(assemble(source, options)).toMatchObject({ status: 0, bytes, stderr: expect.stringContaining(message) });
});

test.each([' lda size,x', ' lda size', ' leax size,pcr'])('%j gets an error for its name, and no warning', (source) => {
  expect(assemble(source, '--raw').stderr.match(/(error|warning): .*/g)).toEqual(['error: undefined name: size']);
});

test('opt and the pragmas nolist and nolistcode shape the listing', () => {
  const source =
    ' opt -l\n daa\n opt l\n sex\n pragma nolist\nhid equ 1\n mul\n pragma list,nolistcode\n abx\n pragma listcode\n rts';
  expect(assemble(source, '--list').stdout.match(/daa|sex|hid|mul|abx|rts/g)).toEqual(['sex', 'mul', 'rts']);
});

test('any number of warnings neither stops an assembly nor hides an error', () => {
  const warned = ' opt frob\n'.repeat(300);
  // The branch is out of range until the size of the lda is known.
  expect(assemble(`${warned} bra on\n lda near\n zmb 125\non\nnear equ 1`).bytes).toMatch(/^207f9601/);
  expect(assemble(`${warned} frob\n twiddle`).stderr).toMatch(/"frob"\n frob[^]*"twiddle"/);
});
