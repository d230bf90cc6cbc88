// The absolute (mod/emod) assembler through its library function. lwasm.test.ts compares the command with lwasm.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readModule } from '@core/formats/os9/module';
import { disassemble } from '@core/toolchains/os9/tools/disassemble';
import { asm, made, messages } from '@test/assembling';
import { hexOf } from '@test/files';
import { soup } from '@test/fuzzing';

const moduleOf = (body: string, language = 1) =>
  made(
    asm(` mod eom,name,$1${language},$81,start,256\nname fcs /t/\nstart\n${body}\n emod\neom equ *\n`, {}, 'os9'),
    'output',
  );

// From the 6809 and 6309 opcode maps.
test.each([
  [' ldq #$12345678', 'cd12345678'],
  [' tfm x+,y+', '113812'],
  [' aim #$0f,<$20', '020f20'],
  [' ldw ,w++', '10a6cf'],
  [' addr a,b', '103089'],
  [' muld #3', '118f0003'],
  [' lda later,x\nlater equ 3', 'a603'],
  [' setdp 1\n lda $123', '9623'],
  ['a@ bra a@\n\na@ bra a@', '20fe20fe'],
  ['m macro\n fcb \\1,\\2\n endm\n m 1,2', '0102'],
  [' ifdef absent\n fcb 1\n else\n fcb 2\n endc', '02'],
  [' fcs /ab/\n fcn /c/', '61e26300'],
])('%j', (source, bytes) => {
  expect(hexOf(made(asm(source), 'output'))).toBe(bytes);
});

test('mod and emod make a module with its parity and CRC', () => {
  expect(readModule(moduleOf(' rts'), 't')).toMatchObject({ name: 't', size: 18, crcIsGood: true });
});

test('an undefined name and an endless macro are errors', () => {
  expect(messages(asm(' lda #nothing'))).toMatch(/main\.asm:1:\d+: error: .*nothing/);
  expect(messages(asm('m macro\n m\n endm\n m'))).toMatch(/deep/);
});

test('a system name that the built-in defs lack comes with advice, and a plain name without', () => {
  expect(messages(asm(' use defsfile\n ldx <D.CCMem'))).toMatch(/D\.CCMem; the built-in defs lack it/);
  expect(messages(asm(' use defsfile\n ldx <count'))).toMatch(/undefined name: count\n/);
});

test('the disassembly of any code assembles back to the same bytes', () => {
  const code = fc.uint8Array({ minLength: 1, maxLength: 120, size: 'max' });
  fc.assert(
    fc.property(code, fc.constantFrom(1, 7), (bytes, language) => {
      const module = moduleOf(` fcb ${bytes.join(',')}`, language);
      expect(hexOf(made(asm(disassemble(module, 't').join('\n'), {}, 'os9'), 'output'))).toBe(hexOf(module));
    }),
    { numRuns: 500 },
  );
});

test('any text gives bytes or an error', () => {
  const words = `lda,ldq,tfm,bra,fcb,fcc,rmb,org,equ,set,if,else,endc,macro,endm,struct,ends,mod,emod,align,fill,m`
    .split(',')
    .flatMap((word) => [`\n ${word} `, `\nm ${word} `]);
  fc.assert(
    fc.property(soup([...words, ...'m,xw#$19*.+-/%()[]<>"\'\\@ {}', 'pcr']), (source) => {
      const { output, diagnostics } = asm(source);
      expect(output === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
    }),
    { numRuns: 2000 },
  );
});
