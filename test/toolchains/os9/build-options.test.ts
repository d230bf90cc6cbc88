import { expect, test } from 'vitest';
import type { BuildOptions } from '@core/common/toolchain';
import { writeRof } from '@core/formats/os9/rof';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { made, mainline, messages, psect, rma } from '@test/assembling';
import { hexOf, memoryFiles, NOW } from '@test/files';

function build(texts: Record<string, string | Uint8Array>, options?: BuildOptions) {
  const names = Object.keys(texts);
  return os9Toolchain.build({
    name: 'test',
    sources: names.filter((name) => !name.endsWith('.l')),
    libraries: names.filter((name) => name.endsWith('.l')),
    options,
    files: memoryFiles(texts),
    folder: '.',
    now: NOW,
  });
}

const module = (body: string, type = '$11') =>
  ` mod len,name,${type},$81,start,200\nname fcs /m/\nstart\n${body}\n emod\nlen equ *\n`;
const codeOf = (result: ReturnType<typeof build>) => hexOf(made(result, 'program').bytes);

test("a library's member gets the system's names, though no source asks for one", () => {
  const library = writeRof(made(rma(psect('leave: os9 F$Exit')), 'rof'));
  expect(codeOf(build({ 'main.a': mainline(' lbra leave'), 'own.l': library }))).toContain('103f06');
});

test('labels that differ only in case keep their own values', () => {
  const result = build({ 'm.asm': module('N equ 1\nn equ 2\n lda #N\n ldb #n') });
  expect(codeOf(result)).toContain('8601c602');
  expect(result.dialect?.pragmas).toEqual(['symbolcase']);
});

test('a label that is truly defined twice stays an error, as does a clash under a stated pragma', () => {
  expect(messages(build({ 'm.asm': module('n equ 1\nn equ 2') }))).toContain('redefined name');
  const stated = build({ 'm.asm': module('N equ 1\nn equ 2') }, { pragmas: ['nosymbolcase'] });
  expect(messages(stated)).toContain('redefined name');
});

// The bytes are those of Hitachi's opcode map.
test.for([
  [' clrw', '105f'],
  [' tfr w,d', '1f60'],
  [' lda ,w', 'a68f'],
  [' oim #1,2,x', '610102'],
])('%s selects the 6309 in either dialect', ([line, code]) => {
  for (const result of [build({ 'm.asm': module(line) }), build({ 'm.a': mainline(line), 'n.a': psect(' rts') })]) {
    expect(codeOf(result)).toContain(code);
    expect(result.dialect?.settings).toEqual({ cpu: '6309' });
  }
});

test('a module that is marked as 6309 code selects the 6309', () => {
  expect(build({ 'm.asm': module(' rts', '$17') }).dialect?.settings).toEqual({ cpu: '6309' });
});

test('6309 code that is left out, and data that looks like it, select nothing', () => {
  const result = build({ 'm.asm': module(' ifne H6309\n clrw\n endc\n fcb $10,$5f\n rts') });
  expect(result.program).toBeDefined();
  expect(result.dialect).toBeUndefined();
});

test('a pragma is obeyed or refused', () => {
  expect(messages(build({ 'm.asm': module(' clrw') }, { pragmas: ['6809'] }))).toContain('6309 instruction');
  expect(messages(build({ 'm.asm': module(' rts') }, { pragmas: ['bogus'] }))).toContain('no pragma "bogus"');
  expect(messages(build({ 'm.a': mainline(' rts') }, { pragmas: ['shadow'] }))).toContain('only mod/emod');
});

test('a define may be text, and may be for one source alone', () => {
  const texts = { 'a.c': 'char *text = WORD; main() {}', 'b.c': 'char *other = WORD;' };
  const code = codeOf(build(texts, { defines: { WORD: '"one"' }, sourceDefines: { 'b.c': { WORD: '"two"' } } }));
  for (const word of ['one', 'two']) expect(code).toContain(Buffer.from(word).toString('hex'));
});
