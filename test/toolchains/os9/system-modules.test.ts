// What the toolchain offers those who write drivers: the names in the built-in defs, and several modules in one file.
import { expect, test } from 'vitest';
import { readModules } from '@core/formats/os9/module';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { asm, made, messages, psect } from '@test/assembling';
import { moduleSource } from '@test/coco-kernel';
import { memoryFiles, NOW } from '@test/files';

const valuesOf = (names: string, before = '') => [...made(asm(`${before}\n use defsfile\n fcb ${names}`), 'output')];
const build = (texts: Record<string, string>) =>
  os9Toolchain.build({ name: 'all', sources: Object.keys(texts), files: memoryFiles(texts), folder: '.', now: NOW });

test("the defs have the technical reference's offsets and codes for drivers", () => {
  expect(valuesOf('V.PORT,V.WAKE,V.NDRV,DRVBEG,DRVMEM,V.TRAK,V.SCF')).toEqual([1, 5, 6, 0x0f, 0x26, 0x15, 0x1d]);
  expect(valuesOf('PD.RGS,PD.BUF,PD.DTB,F$SRqMem,F$IRQ,F$Move')).toEqual([6, 8, 0x1e, 0x28, 0x2a, 0x38]);
});

test("the kernel's records follow the source's Level and H6309", () => {
  const names = 'D.Proc,P$State,R$B,R$X';
  expect(valuesOf(names)).toEqual([0x50, 0x0c, 2, 4]);
  expect(valuesOf(names, 'Level equ 1')).toEqual([0x4b, 0x0d, 2, 4]);
  expect(valuesOf(names, 'H6309 set 1')).toEqual([0x50, 0x0c, 2, 6]);
});

test('several mod/emod sources make one file, and each module has its own lines', () => {
  const program = made(
    build({ 'a.asm': moduleSource('One', 0xe1, ' rts'), 'b.asm': moduleSource('Two', 0x21, ' nop\n rts') }),
    'program',
  );
  const modules = readModules(program.bytes, 'all');
  expect(modules.map(({ name, crcIsGood }) => [name, crcIsGood])).toEqual([
    ['One', true],
    ['Two', true],
  ]);
  expect(new Set(program.debug?.lines.map(({ file }) => file))).toEqual(new Set(['a.asm']));
  const [second] = program.furtherImages ?? [];
  expect(second).toMatchObject({ name: 'Two', bytes: modules[1].bytes });
  expect(second.debug.lines).toContainEqual(expect.objectContaining({ file: 'b.asm', address: modules[1].entry }));
});

test('the 6309 is noticed in any of the modules', () => {
  const { dialect } = build({
    'a.asm': moduleSource('One', 0x11, ' rts'),
    'b.asm': moduleSource('Two', 0x21, ' clrd'),
  });
  expect(dialect?.settings).toEqual({ cpu: '6309' });
});

test('two modules of one name, an error in any, or a psect among them gives no program', () => {
  const first = moduleSource('One', 0xe1, ' rts');
  const faults = [
    [moduleSource('ONE', 0xe1, ' nop'), 'a.asm also makes a module called ONE'],
    [moduleSource('Two', 0xe1, ' lda nowhere'), 'nowhere'],
    [psect(' rts'), 'cannot be linked with others'],
  ];
  for (const [second, message] of faults) {
    const result = build({ 'a.asm': first, 'b.asm': second });
    expect(messages(result)).toContain(message);
    expect(result.program).toBeUndefined();
  }
});
