// The costs of compiled code, and their changes between builds.
import { expect, test } from 'vitest';
import { functionChanges, haveSameCosts, programCostOf } from '@core/common/code-costs';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { memoryFiles, NOW } from '@test/files';

function costOf(files: Record<string, string>) {
  const request = { name: 't', sources: Object.keys(files), files: memoryFiles(files), folder: '.', now: NOW };
  return programCostOf(os9Toolchain.build(request))!;
}

const withAsm = (head: string, lines: string) => `${head}() {\n#asm\n${lines}\n#endasm\n}\n`;
const MAIN = 'main() { return 0; }\n';

test('the change is what the data sheet gives for the instructions that were added', () => {
  const before = costOf({ 'a.c': MAIN + withAsm('work', ' nop') });
  const now = costOf({ 'a.c': MAIN + withAsm('work', ' nop\n mul\n ldx #1') });
  // MUL is 1 byte and 11 cycles, and LDX immediate is 3 bytes and 3 cycles.
  expect([now.bytes - before.bytes, now.time - before.time]).toEqual([4, 14]);
  expect(functionChanges(now, before)).toMatchObject([
    { name: 'main', state: 'same', line: 1 },
    { name: 'work', state: 'changed', line: 2, change: { bytes: 4, time: 14 } },
  ]);
  expect(haveSameCosts(now, before)).toBe(false);
});

test('functions are matched by file and name, wherever they have moved to', () => {
  const before = costOf({ 'a.c': MAIN + withAsm('static own', ' nop'), 'b.c': withAsm('static own', ' mul') });
  const moved = costOf({ 'a.c': withAsm('static own', ' nop') + MAIN, 'b.c': withAsm('static own', ' mul') });
  expect(haveSameCosts(moved, before)).toBe(true);

  const renamed = costOf({ 'a.c': MAIN + withAsm('static own', ' nop'), 'b.c': withAsm('static two', ' mul') });
  const [added, removed] = functionChanges(renamed, before).slice(2);
  expect(added).toMatchObject({ name: 'two', state: 'new', change: { bytes: added.bytes } });
  expect(removed).toMatchObject({ name: 'own', file: 'b.c', state: 'removed', change: { bytes: -added.bytes } });
});

test("data counts in the program's bytes, and in no function's", () => {
  const before = costOf({ 'a.c': `char *s = "ab";\n${MAIN}` });
  const now = costOf({ 'a.c': `char *s = "abcde";\n${MAIN}` });
  expect([now.bytes - before.bytes, now.functions]).toEqual([3, before.functions]);
});

test('a build with an error has no cost', () => {
  expect(costOf({ 'a.c': 'main() { +; }' })).toBeUndefined();
});
