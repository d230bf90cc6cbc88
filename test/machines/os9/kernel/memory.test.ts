// The processes' address spaces, which all lie in their machine's one memory and are used again as processes end.
import { expect, test } from 'vitest';
import { MAX_PROCESSES } from '@core/machines/os9/kernel/process-table';
import { BUFFER, System } from '@test/system-calls';

test('every process of a full table has a memory of its own, and can still chain', () => {
  const system = new System();
  const all = [system.first];
  while (all.length < MAX_PROCESSES) all.push(system.first.fork());
  for (const caller of all) caller.must('F$Chain', { d: 0, x: 'child', y: 0 });
  for (const caller of all) caller.poke(BUFFER, [caller.id]);
  expect(all.map((caller) => caller.bytes(BUFFER, 1)[0])).toEqual(all.map(({ id }) => id));
});

test('two machines in one thread share nothing', () => {
  const systems = [new System(), new System()];
  for (const { first } of systems) {
    first.poke(BUFFER, [0x0c, 0x10, 0x20, 0xfc]); // INC <$10 and BRA back
    first.cpu.pc = BUFFER;
  }
  systems[0].step(2);
  systems[1].step(10);
  systems[0].step(2);
  expect(systems.map(({ first }) => first.bytes(0x10, 1))).toEqual([[2], [5]]);
});

test("a new process sees nothing of an ended one's memory, and a snapshot brings the ended one back", () => {
  const system = new System();
  const ended = system.first.fork();
  ended.poke(BUFFER, 'old');
  const snapshot = system.machine.snapshot();
  ended.call('F$Exit', { b: 0 });
  system.first.must('F$Wait');

  const next = system.first.fork();
  expect(next.peek(BUFFER, 3)).toBe('\0\0\0');
  next.poke(BUFFER, 'new');
  snapshot.restore();
  expect(system.caller(ended.id).peek(BUFFER, 3)).toBe('old');
});

test('a snapshot holds the memory of the processes that exist, and shares what has not changed', () => {
  const { machine, first } = new System();
  const sizeOf = (blocks: readonly Uint8Array[]) => blocks.reduce((sum, { length }) => sum + length, 0);
  const before = machine.snapshot();
  first.fork();
  first.poke(BUFFER, 'x');
  const added = machine.snapshot(before).blocks.filter((block) => !before.blocks.includes(block));
  expect(sizeOf(added)).toBeGreaterThan(0x10000);
  expect(sizeOf(added)).toBeLessThan(2 * 0x10000);
});
