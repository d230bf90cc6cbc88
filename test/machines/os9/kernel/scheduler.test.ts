// Turns on the CPU, crashes, and the modules that processes share.
import { describe, expect, test } from 'vitest';
import { Guest } from '@test/guest';
import { BUFFER, ENTRY, Mode, moduleOf, System, type Caller } from '@test/system-calls';

const os9Call = (code: number) => [0x10, 0x3f, code];
const word = (value: number) => [value >> 8, value & 0xff];
/** `bra *` */
const SPIN = [0x20, 0xfe];
/** `loop leax 1,x` and `bra loop`, which take 8 cycles. */
const COUNT = [0x30, 0x01, 0x20, 0xfc];

/** Has a process go on with this code, from its data area. */
function load(caller: Caller, ...code: number[][]) {
  caller.poke(BUFFER, code.flat());
  caller.cpu.pc = BUFFER;
}

const nextToRun = ({ machine }: System) => machine.processors()[0].id;

/** Who has each turn, among processes that only spin. */
function turns(priorities: number[], count: number) {
  const system = new System();
  const all = [system.first, ...priorities.slice(1).map(() => system.first.fork())];
  all.forEach((caller, index) => caller.must('F$SPrior', { a: caller.id, b: priorities[index] }));
  return Array.from({ length: count }, () => {
    system.step(0);
    const id = nextToRun(system);
    system.machine.run(30_000);
    return id;
  });
}

describe('turns', () => {
  test('go round among processes of one priority', () => {
    expect(turns([128, 128, 128], 7)).toEqual([2, 3, 4, 2, 3, 4, 2]);
  });

  test('go more often to a higher priority, and starve nobody', () => {
    // A waiting process gains one for each turn of another, and starts again from its priority after its own.
    expect(turns([128, 131], 11)).toEqual([2, 3, 3, 3, 2, 3, 3, 3, 2, 3, 3]);
  });

  test('last about a tick, and a new process does not wait for the long turn of a lone one', () => {
    const system = new System();
    const { first } = system;
    load(first, COUNT);
    first.cpu.x = 0;
    system.machine.run(80_000);
    expect([first.cpu.x, system.machine.statistics()]).toEqual([10_000, { instructions: 20_000, cycles: 80_000 }]);
    const child = first.fork();
    load(child, COUNT);
    first.cpu.x = 0;
    child.cpu.x = 0;
    system.machine.run(60_000);
    expect([first.cpu.x, child.cpu.x]).toEqual([3750, 3750]);
  });

  test('are the same however a run is cut into slices', () => {
    const counts = [[100_000], Array<number>(100).fill(1000), [1, 29_999, 70_000]].map((slices) => {
      const system = new System();
      const both = [system.first, system.first.fork()];
      for (const caller of both) load(caller, [0x8e, 0, 0], COUNT);
      for (const slice of slices) system.step(slice);
      return [...both.map(({ cpu }) => cpu.x), system.machine.statistics().instructions];
    });
    expect(counts).toEqual(Array(3).fill([counts[0][0], counts[0][1], 100_000]));
  });

  test('are given up by a sleep of one tick', () => {
    const system = new System();
    const child = system.first.fork();
    load(system.first, [0x8e, 0, 1], os9Call(0x0a), SPIN);
    system.step(2);
    expect(nextToRun(system)).toBe(child.id);
  });
});

test('a loop of calls still comes up for air, and sooner if it writes much', () => {
  const callsMade = (code: number, count: number) => {
    const system = new System();
    load(system.first, os9Call(code), [0x20, 0xfb]);
    Object.assign(system.first.cpu, { a: 1, x: 0, y: count });
    expect(system.machine.run(20_000)).toEqual({ reason: 'budget' });
    return Math.ceil(system.machine.statistics().instructions / 2);
  };
  expect([callsMade(0x88, 8000), callsMade(0x8a, 8000)]).toEqual([10, 2]);
});

test.each([
  ['SYNC', [0x13]],
  ['CWAI', [0x3c, 0xff]],
])('%s waits for the next tick, or a signal', (_, code) => {
  const system = new System();
  load(system.first, code, code, os9Call(0x06));
  const asleep = { reason: 'sleep', milliseconds: expect.closeTo(1000 / 60), wantsInput: false };
  expect([system.machine.run(9999), system.machine.run(9999)]).toEqual([asleep, asleep]);
  system.elapsed = 17;
  expect([system.machine.run(9999), system.first.cpu.pc]).toEqual([asleep, BUFFER + 2 * code.length]);
  system.first.process.signal = 9;
  expect(system.machine.run(9999)).toEqual({ reason: 'exit', status: 9 });
});

test('a pipe keeps moving while both of its ends stay in one call', () => {
  const system = new System();
  const { first } = system;
  first.must('I$Close', { a: 0 });
  first.open('/pipe', Mode.update);
  const writer = first.fork();
  writer.call('I$Write', { a: 0, x: 0, y: 2256 });
  first.read(0, 256);
  load(first, [0x5f], os9Call(0x06));
  first.call('I$Read', { a: 0, x: 0x1000, y: 2000 });
  expect([system.run(), first.cpu.y]).toEqual([{ reason: 'exit', status: 0 }, 2000]);
});

describe('a crash', () => {
  const run = (code: number[]) => new Guest({ name: 'bad', bytes: moduleOf('bad', { code }) }).run();

  test.each([
    [[0x87], 'illegal opcode $87'],
    [[0x10, 0x00], 'illegal opcode $1000'],
    [[0xa6, 0x92], 'illegal postbyte $92 for lda'],
    [[0x10, 0xae, 0xbf], 'illegal postbyte $BF for ldy'],
    [[0x3f], 'SWI with no handler'],
    [[0x11, 0x3f], 'SWI3 with no handler'],
  ])('on %j says what and where', (code, what) => {
    expect(run([0x12, ...code])).toEqual({ reason: 'fault', message: `${what} at bad+$000E`, address: ENTRY + 1 });
  });

  test.each([
    [[0x01], 'illegal opcode $01 (oim, which only the 6309 has)'],
    [[0x11, 0x86], 'illegal opcode $1186 (lde, which only the 6309 has)'],
    [[0xa6, 0x87], 'illegal postbyte $87 for lda'],
    [[0x10, 0xae, 0x8a], 'illegal postbyte $8A for ldy'],
    [[0x1f, 0x06], 'illegal postbyte $06 for tfr'],
  ])('on %j, which a 6309 would run, says how to choose one', (code, what) => {
    const message = `${what} at bad+$000E; run it with --cpu 6309, or choose 6309 in the window's CPU control`;
    expect(run([0x12, ...code])).toEqual({ reason: 'fault', message, address: ENTRY + 1 });
  });

  test('outside the program has no address within it', () => {
    // It stores an illegal opcode at $0010 and jumps there.
    const message = 'illegal opcode $87 at $0010, outside the module bad';
    expect(run([0x86, 0x87, 0x97, 0x10, 0x0e, 0x10])).toEqual({ reason: 'fault', message, address: undefined });
  });

  test('of a child is reported, and its parent goes on', () => {
    const system = new System({ stream: 'terminal' });
    load(system.first.fork(), [0x87]);
    load(system.first, os9Call(0x04), os9Call(0x06));
    expect(system.run()).toEqual({ reason: 'exit', status: 228 });
    expect(system.written('error')).toBe('ferrite: illegal opcode $87 at $0800, outside the module child\r\n');
  });
});

describe.each([
  ['a data module', { type: 0x40 }],
  ['a subroutine module', { type: 0x21 }],
])('%s is one memory for all who link it', (_, kind) => {
  const store = (value: number, address: number) => [0x86, value, 0xb7, ...word(address)];
  const loadB = (address: number) => [0xf6, ...word(address)];

  /**
   * The two have it at different addresses, and the first ends with the byte that it finds there after the child's end.
   */
  function sharers() {
    const system = new System();
    system.install('shared', moduleOf('shared', { ...kind, code: [1, 2] }));
    const { first } = system;
    const child = first.fork();
    first.must('F$Link', { a: 0, x: 'Init' });
    const [mine, its] = [first, child].map((caller) => caller.must('F$Load', { a: 0, x: 'shared' }).y);
    load(first, os9Call(0x04), loadB(mine), os9Call(0x06));
    return { system, first, child, mine, its };
  }

  test("with what a process's code writes", () => {
    const { system, child, its } = sharers();
    load(child, store(42, its), [0x5f], os9Call(0x06));
    expect(system.run()).toEqual({ reason: 'exit', status: 42 });
  });

  test('with what it writes just before it unlinks or chains', () => {
    for (const request of [0x02, 0x05]) {
      const { system, child, its } = sharers();
      system.install('quit', moduleOf('quit', { code: os9Call(0x06) }));
      child.poke(0, 'quit\r');
      load(child, store(43, its), [0xcc, 0, 0], os9Call(request), os9Call(0x06));
      Object.assign(child.cpu, { x: 0, y: 0, u: its - ENTRY });
      expect(system.run()).toEqual({ reason: 'exit', status: 43 });
    }
  });

  test('with what a call that had to wait reads into it, and what another wrote meanwhile', () => {
    const { system, first, child, mine, its } = sharers();
    load(child, [0x5f], os9Call(0x06));
    child.call('I$Read', { a: 0, x: its, y: 1 });
    load(first, store(12, mine + 1), os9Call(0x04), loadB(mine), [0xfb, ...word(mine + 1)], os9Call(0x06));
    system.run();
    expect(system.type(' ')).toEqual({ reason: 'exit', status: 44 });
  });

  test('with what the debugger writes', () => {
    const { system, first, child, mine, its } = sharers();
    load(child, [0x5f], os9Call(0x06));
    load(first, loadB(mine), [0xfb, ...word(mine + 1)], os9Call(0x06));
    const [one, two] = system.machine.processors();
    one.write(mine, 40);
    two.write(its + 1, 5);
    expect(system.run()).toEqual({ reason: 'exit', status: 45 });
  });
});

test.each([
  ['keeps a write to its own code to itself if it is re-entrant', 0x81, [1, 1]],
  ['finds its last write to its own code if it is not', 0x01, [1, 2]],
])('a program that stays in memory %s', (_, attributes, statuses) => {
  // `inc count,pcr`, `ldb count,pcr`, F$Exit and `count fcb 0`
  const code = [0x6c, 0x8c, 6, 0xe6, 0x8c, 3, ...os9Call(0x06), 0];
  const system = new System();
  system.install('pack', moduleOf('anchor'), moduleOf('counter', { attributes, code }));
  system.first.must('F$NMLoad', { a: 0, x: 'pack' });
  const seen = statuses.map(() => {
    system.first.fork('counter');
    system.first.call('F$Wait');
    system.step(9);
    return system.first.cpu.b;
  });
  expect(seen).toEqual(statuses);
});
