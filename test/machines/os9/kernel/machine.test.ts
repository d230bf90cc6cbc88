// The kernel as its owner sees it: starting, pausing, storing changes, tables and the debugger's hooks.
import { describe, expect, test, vi } from 'vitest';
import { devicesOfKind } from '@core/common/devices';
import { MAIN_IMAGE, mainBreakpoints, NO_PROBES } from '@core/common/processor';
import { UserError } from '@core/common/user-error';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { diskWith, treeOf } from '@test/disks';
import { deviceOf } from '@test/guest';
import { BUFFER, ENTRY, Mode, moduleOf, STORAGE, System } from '@test/system-calls';

const BASE = 0xfd00;
const SS_SSIG = 0x1a;

describe('the first process', () => {
  test('gets its arguments with a CR, one byte for each character', () => {
    const { first } = new System({ arguments: 'é€λ' });
    expect([first.peek(first.cpu.x, 4), first.cpu.y]).toEqual(['\xe9\x80?\r', STORAGE]);
  });

  test('needs directories that are there, or none', () => {
    expect(() => new System({ dataDirectory: '/d0/data' })).toThrow('/d0/data: it is not a directory');
    for (const name of ['/d0/a b', '/d0/a,b', '/d0/é'])
      expect(() => new System({ dataDirectory: name })).toThrow('is no OS-9 path name');
    const { first } = new System({ dataDirectory: undefined });
    expect([first.call('I$Open', { a: 1, x: 'data' }), first.open('/d0/data')]).toEqual([{ error: 216 }, 3]);
  });

  test.each([
    ['absent', Mode.read, 216, 'absent: no such file or directory'],
    ['DIR', Mode.read, 214, 'DIR: it is a directory'],
    ['data', Mode.directory, 214, 'data: it is not a directory'],
    ['data/x', Mode.read, 214, 'data/x: data is not a directory'],
    ['/d0@', Mode.execute, 214, '/d0@: no permission to execute it'],
    ['/d0/data', Mode.update, 214, '/d0/data: no permission to write it'],
    ['/d9', Mode.read, 221, '/d9: nothing is mounted as /d9'],
  ])('ends with the cause of its failure to open %s', (name, mode, status, cause) => {
    const system = new System();
    system.first.become(1).call('I$Open', { a: mode, x: name });
    system.first.read(system.first.open('/nil'), 1);
    system.first.call('F$Exit', { b: status });
    expect(system.run()).toEqual({ reason: 'exit', status, message: `first ended with error ${status}: ${cause}` });
  });

  test('ends with no cause if its status is its own, and takes the others with it', () => {
    const system = new System();
    system.first.fork().create('left');
    system.first.call('F$Wait', {});
    system.first.retry();
    system.first.call('I$Close', { a: 9 });
    system.first.call('F$Exit', { b: 1 });
    expect([system.run(), system.table('Processes'), system.table('Open paths')]).toEqual([
      { reason: 'exit', status: 1 },
      [],
      [],
    ]);
  });
});

describe('when every process waits', () => {
  test('the machine sleeps until the nearest deadline, and says if input would help', () => {
    const system = new System();
    const child = system.first.fork();
    const other = system.first.fork();
    system.first.call('F$Sleep', { x: 121 });
    child.call('F$Sleep', { x: 61 });
    other.call('F$Sleep', { x: 0 });
    system.elapsed = 400;
    const pause = { reason: 'sleep', milliseconds: expect.closeTo(600) };
    expect(system.machine.run(1)).toEqual({ ...pause, wantsInput: false });
    other.read(0, 1);
    expect([system.machine.run(1), system.table('Processes')[2][6]]).toEqual([
      { ...pause, wantsInput: true },
      'waiting for input',
    ]);
  });

  test('it waits for input if a process wants some, or a key could send a signal', () => {
    const signalled = new System();
    const keyboard = new System({ stream: 'terminal' });
    signalled.first.must('I$SetStt', { a: 0, b: SS_SSIG });
    for (const system of [signalled, keyboard]) {
      system.first.call('F$Sleep', { x: 0 });
      expect(system.run()).toEqual({ reason: 'input' });
    }
    expect(keyboard.finish().reason).toBe('fault');
  });

  test('it ends with a fault if nothing can wake one', () => {
    const system = new System();
    system.first.fork().call('F$Sleep', { x: 0 });
    system.first.call('F$Wait');
    const fault = {
      reason: 'fault',
      message: 'every process is waiting, and nothing can wake one: first (child), child (sleep)',
    };
    expect([system.run(), system.run()]).toEqual([fault, fault]);
  });
});

describe('changes to disks', () => {
  function withTwoDisks() {
    const media = [0, 1].map(() => DiskMedium.of(diskWith({ 'CMDS/x': '' })));
    const flushes = media.map((medium) => vi.spyOn(medium, 'flush'));
    const system = new System({ mounts: media.map((medium, index) => ({ name: `D${index}`, medium })) });
    return { system, media, flushes };
  }

  test('are stored every two seconds, when the guest waits for input, and at its end', () => {
    const { system, flushes } = withTwoDisks();
    const storedAt = (elapsed: number) => {
      system.elapsed = elapsed;
      system.machine.run(100);
      return flushes[1].mock.calls.length;
    };
    expect([1999, 2001, 4000, 4002].map(storedAt)).toEqual([0, 1, 1, 2]);
    system.first.read(0, 1);
    expect(storedAt(4002)).toBe(3);
    system.first.call('F$Exit');
    expect(storedAt(4002)).toBe(4);
  });

  test('reach the other disks if one fails, which ends the machine', () => {
    const { system, flushes } = withTwoDisks();
    flushes[0].mockImplementation(() => {
      throw new UserError('it has gone');
    });
    system.first.read(0, 1);
    const fault = { reason: 'fault', message: 'it has gone' };
    expect([system.run(), flushes[1].mock.calls.length, system.step()]).toEqual([fault, 1, fault]);
  });

  test('are known to be under way while a file is open, or a directory is current', () => {
    const { system, media } = withTwoDisks();
    const { first, machine } = system;
    const usage = () =>
      media.map((medium) =>
        Object.values(
          devicesOfKind(machine.devices(), 'drive')
            .find((drive) => drive.medium === medium)!
            .usage(),
        ),
      );
    expect(usage()).toEqual([
      [0, true],
      [0, false],
    ]);
    first.open('/d1/CMDS/x');
    expect(usage()).toEqual([
      [0, true],
      [1, true],
    ]);
    first.must('I$Close', { a: 3 });
    first.must('I$ChgDir', { a: Mode.execute, x: '/d1' });
    expect(usage()).toEqual([
      [0, true],
      [0, true],
    ]);
  });

  test('are said once to be lost if they were made to the built-in /dd', () => {
    const system = new System();
    system.first.create('/dd/work');
    system.machine.shutDown();
    system.machine.shutDown();
    expect(system.written('error')).toBe('ferrite: /dd is only in memory, so these were not kept: /dd/work\n');
  });

  test('go to a mounted device before a built-in one of its name', () => {
    const disk = diskWith({});
    const mounts = ['r0', 't1'].map((name) => ({ name, medium: DiskMedium.of(disk) }));
    const { first } = new System({ mounts, dataDirectory: undefined, executionDirectory: undefined });
    for (const name of ['/r0/a', '/t1/b']) first.create(name);
    expect(treeOf(disk)).toEqual({ '/a': '', '/b': '' });
  });
});

test('the tables list modules and open paths', () => {
  const system = new System();
  system.first.read(system.first.open('DIR/inner', Mode.update), 1);
  system.first.must('I$Close', { a: 1 });
  expect(system.table('Modules')[1]).toEqual(['first', '24', '$11', '$81', '1', '1']);
  expect(system.table('Open paths')).toEqual([
    ['2', '0', '/term', 'wr', ''],
    ['2', '2', '/term', 'wr', ''],
    ['2', '3', 'DIR/inner', 'wr', '1'],
  ]);
  for (const { columns, rows } of deviceOf(system.machine, 'inspector').view())
    expect(columns).toHaveLength(rows[0].length);
});

describe('for the debugger', () => {
  /** `nop`, `inc <$10` and `bra` back to the start. */
  const LOOP = [0x12, 0x0c, 0x10, 0x20, 0xfb];
  const watching = (processor: number, address: number, size: number) => ({
    ...NO_PROBES,
    watched: [{ processor, address, size }],
  });

  function looping() {
    const system = new System();
    system.first.poke(BASE + ENTRY, LOOP);
    return system;
  }

  test('a snapshot takes back registers, memory, paths and the disk, but not the tracing', () => {
    const system = new System({
      reversible: true,
      mounts: [{ name: 'd0', medium: DiskMedium.of(diskWith({ 'CMDS/x': '' })) }],
    });
    const { first, machine } = system;
    first.poke(BASE + ENTRY, LOOP);
    const lines: string[] = [];
    deviceOf(machine, 'trace').listen((line) => lines.push(line));
    const snapshot = machine.snapshot(machine.snapshot());
    first.create('new');
    system.step(2);
    snapshot.restore();
    expect([first.cpu.pc, first.bytes(0x10, 1), machine.statistics().instructions]).toEqual([BASE + ENTRY, [0], 0]);
    expect([first.create('new'), lines.length]).toEqual([3, 2]);
  });

  test('a breakpoint stops before its instruction, in each process that runs the program and no other', () => {
    const system = looping();
    const probes = { ...NO_PROBES, breakpoints: mainBreakpoints([ENTRY + 1]) };
    expect([system.step(99, probes), system.first.cpu.pc]).toEqual([{ reason: 'breakpoint' }, BASE + ENTRY + 1]);
    const moved = { ...NO_PROBES, breakpoints: mainBreakpoints([ENTRY + 3]) };
    expect([system.step(99, moved), system.first.cpu.pc]).toEqual([{ reason: 'breakpoint' }, BASE + ENTRY + 3]);
    const other = system.first.fork();
    other.poke(BASE + ENTRY, LOOP);
    system.first.call('F$Wait');
    expect(system.step(99, moved)).toEqual({ reason: 'budget' });
    other.cpu.pc = other.must('F$Link', { a: 0, x: 'first' }).y;
    other.poke(other.cpu.pc, LOOP);
    expect([system.step(99, moved), other.cpu.pc]).toEqual([{ reason: 'breakpoint' }, BASE - 256 + ENTRY + 3]);
  });

  test("a watch stops after a write to its own bytes, in its own process's memory", () => {
    const reasons = [
      watching(2, 0x10, 1),
      watching(2, 0x0f, 2),
      watching(2, 0x0f, 1),
      watching(2, 0x11, 1),
      watching(3, 0x10, 1),
    ].map((probes) => looping().step(9, probes).reason);
    expect(reasons).toEqual(['watchpoint', 'watchpoint', 'budget', 'budget', 'budget']);
    const system = new System();
    const twin = system.first.fork('first');
    twin.poke(BASE + ENTRY, LOOP);
    expect([system.step(99_999, watching(3, 0x10, 1)), twin.bytes(0x10, 1)]).toEqual([{ reason: 'watchpoint' }, [1]]);
  });

  test('a watch sees what a call writes, at once or after a wait', () => {
    const system = new System();
    const { first } = system;
    // F$Time, I$Read and `bra *`
    first.poke(BASE + ENTRY, [0x10, 0x3f, 0x15, 0x10, 0x3f, 0x89, 0x20, 0xfe]);
    Object.assign(first.cpu, { a: 0, x: BUFFER, y: 1 });
    const probes = watching(2, BUFFER, 1);
    expect([system.step(9, probes), system.step(9, probes)]).toEqual([{ reason: 'watchpoint' }, { reason: 'input' }]);
    system.send('k');
    expect([system.step(9, probes), system.step(9, probes)]).toEqual([{ reason: 'watchpoint' }, { reason: 'budget' }]);
  });

  test('a profile adds the cycles of each instruction at its place in the program', () => {
    const costs = new Float64Array(32);
    looping().step(6, { ...NO_PROBES, costs: new Map([[MAIN_IMAGE, costs]]) });
    expect([...costs.subarray(ENTRY, ENTRY + 4)]).toEqual([4, 12, 0, 6]);
  });

  test('breakpoints and costs name any module, and are bound where each process has it', () => {
    const system = looping();
    const other = system.first.fork();
    const [{ name }] = system.machine.processors().find(({ id }) => id === 3)!.images;
    other.poke(BASE + ENTRY, LOOP);
    other.must('F$Link', { a: 0, x: 'first' });
    system.first.call('F$Wait');
    const mainCosts = new Float64Array(32);
    const otherCosts = new Float64Array(32);
    const probes = {
      ...NO_PROBES,
      breakpoints: new Map([[name, new Set([ENTRY + 3])]]),
      costs: new Map([
        [MAIN_IMAGE, mainCosts],
        [name, otherCosts],
      ]),
    };
    expect([system.step(99, probes), other.cpu.pc]).toEqual([{ reason: 'breakpoint' }, BASE + ENTRY + 3]);
    expect(system.machine.processors()[0].images).toMatchObject([
      { name, base: BASE },
      { name: MAIN_IMAGE, base: BASE - 256 },
    ]);
    expect([...otherCosts.subarray(ENTRY, ENTRY + 4)]).toEqual([2, 6, 0, 0]);
    expect(Math.max(...mainCosts)).toBe(0);
  });

  test('a process shows its registers and memory, and lets them be changed', () => {
    const { machine, first } = new System();
    const [view] = machine.processors();
    expect(view).toMatchObject({
      id: 2,
      title: '2: first',
      pc: BASE + ENTRY,
      wordBits: 8,
      images: [{ name: MAIN_IMAGE, base: BASE, size: 24 }],
      stack: { pointer: STORAGE - 1 },
    });
    const values = {
      x: 0x1_1111,
      y: 0x2222,
      u: 0x3333,
      s: 0x4444,
      pc: 0x5555,
      d: 0x6677,
      a: 0x188,
      dp: 0x99,
      cc: 0xab,
    };
    for (const [name, value] of Object.entries(values)) view.setRegister(name, value);
    const shown = view
      .registers()
      .map(({ name, value, bits, flags }) => [name, value.toString(16), bits, flags].join(' ').trim());
    expect(shown.join(', ')).toBe(
      'd 8877 16, x 1111 16, y 2222 16, u 3333 16, s 4444 16, pc 5555 16, a 88 8, b 77 8, dp 99 8, cc ab 8 EFHINZVC',
    );
    view.write(0, 7);
    first.poke(0xffff, [8]);
    expect([-1, 0, 0xffff, 0x10000].map((address) => view.read(address))).toEqual([undefined, 7, 8, undefined]);
    expect([BASE - 1, BASE, BASE + 23, BASE + 24].map((address) => view.describe!(address))).toEqual([
      '$FCFF',
      'first+$0000',
      'first+$0017',
      '$FD18',
    ]);
  });

  test.each([
    [[0x12], 'nop', undefined],
    [[0x87], 'fcb   $87', undefined],
    [[0x10, 0x3f, 0x84], 'os9   I$Open', undefined],
    [[0x8d, 0x02], 'bsr   $0804', 'call'],
    [[0x17, 0xf7, 0xfd], 'lbsr  zero', 'call'],
    [[0x17, 0x80, 0x00], 'lbsr  $8803', 'call'],
    [[0xad, 0x84], 'jsr   ,x', 'call'],
    [[0x39], 'rts', 'return'],
    [[0x3b], 'rti', 'return'],
    [[0x35, 0x90], 'puls  x,pc', 'return'],
    [[0x35, 0x10], 'puls  x', undefined],
    [[0x34, 0x80], 'pshs  pc', undefined],
  ])('%j is shown as %s', (code, text, flow) => {
    const { machine, first } = new System();
    first.poke(BUFFER, code);
    const name = (address: number) => (address === 0 ? 'zero' : undefined);
    expect(machine.processors()[0].disassemble(BUFFER, name)).toEqual({ text, size: code.length, flow });
  });

  test('a word on the stack is taken for a return address if it follows a call in a module', () => {
    const system = new System();
    // `bsr`, `lbsr`, `jsr` with a 16-bit offset, and `ldd #0`
    const code = [0x8d, 0, 0x17, 0, 0, 0xad, 0x89, 0, 0, 0xcc, 0, 0];
    system.install('calls', moduleOf('calls', { code }));
    const { y: start } = system.first.must('F$Load', { a: 0, x: 'calls' });
    system.first.poke(BUFFER, code);
    const { stack } = system.machine.processors()[0];
    const top = STORAGE - 2;
    const found = [start + 2, start + 5, start + 9, start + 12, start + 4, BUFFER + 2].map((address) => {
      system.first.poke(top, [address >> 8, address & 0xff]);
      expect(stack!.returnAt(top)).toEqual({ pc: address, pointer: STORAGE });
      return stack!.findReturn(top - 3);
    });
    expect(found).toEqual([top, top, top, undefined, undefined, undefined]);
    system.first.poke(top + 1, [start >> 8, (start + 2) & 0xff]);
    expect(stack!.findReturn(top)).toBeUndefined();
  });
});
