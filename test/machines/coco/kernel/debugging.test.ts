import { describe, expect, test } from 'vitest';
import { devicesOfKind } from '@core/common/devices';
import { seek } from '@core/debugger/rewinder';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { made } from '../../../support/assembling';
import {
  At,
  bootSystem,
  DATA_STARTS,
  machineTypeWith,
  moduleOf,
  moduleSource,
  PROGRAM_BASES,
  type Level,
  type System,
} from '../../../support/coco-kernel';
import { Session, type SessionOptions } from '../../../support/debugging';
import { memoryFiles, NOW } from '../../../support/files';
import { build } from '../../../support/guest';

// The delay lasts for several ticks of the clock, so the other process runs in the middle of it.
const PROGRAM = moduleSource(
  'prog',
  0x11,
  ` clr count,u
again inc count,u
 bsr delay
 os9 $89 read
 os9 $0A sleep
 lda count,u
 cmpa #3
 bne again
 os9 0 link
 os9 6 exit
delay ldx #6000
spin leax -1,x
 bne spin
 rts delayed`,
  'count rmb 1',
);
const DRIVER = moduleSource('drv', 0xe1, ' inc reads,u\n os9 $0A doze\n ldb #9\n rts served', ' rmb $60\nreads rmb 1');
const LATE = moduleSource('late', 0xe1, ' lda #77\n rts lately');

const imageOf = (name: string, source: string) => {
  const { bytes, debug } = made(build({ [`${name}.asm`]: source }, name, 'debug'), 'program');
  return { name, bytes, debug: debug! };
};
const driver = imageOf('drv', DRIVER);
const late = imageOf('late', LATE);

describe.for([1, 2] as Level[])('on Level %i', (level) => {
  function start(options: SessionOptions, system: Partial<System> = {}) {
    return new Session('prog.asm', PROGRAM, {
      machineType: machineTypeWith({ level, driver: driver.bytes, late: late.bytes, ...system }),
      images: [driver, late],
      sources: { 'drv.asm': DRIVER, 'late.asm': LATE },
      ...options,
    });
  }
  /** Stops at a line, and then takes the breakpoint away, so that the other process does not meet it. */
  function startAt(text: string) {
    const session = start({ at: [[text]] });
    session.debugger.setBreakpoints([]);
    return session;
  }
  const chosenOf = (session: Session) => session.debugger.view().chosen;

  test('a breakpoint holds in each process, wherever that has the module', () => {
    const session = start({ at: [['clr count']] });
    expect(session.debugger.view()).toMatchObject({
      chosen: 2,
      loadAddress: PROGRAM_BASES[level][2],
      processors: [
        { id: 0, title: 'System' },
        { id: 2, title: '2: prog' },
        { id: 3, title: '3: prog' },
      ],
    });
    expect(session.move('continue')).toBe('clr count,u');
    expect(session.debugger.view()).toMatchObject({ chosen: 3, loadAddress: PROGRAM_BASES[level][3] });
    expect(session.value('&count')).toBe(session.value(String(DATA_STARTS[level][3])));
  });

  test('steps stay with their process through interrupts and system calls, both ways', () => {
    const session = startAt('bsr delay');
    const lines = ['bsr delay', 'os9 $89 read', 'os9 $0A sleep', 'lda count,u'];
    const positions = [session.debugger.view().position];
    for (const line of lines.slice(1)) {
      expect([session.move('over'), chosenOf(session)]).toEqual([line, 2]);
      positions.push(session.debugger.view().position);
    }
    for (const index of [2, 1, 0]) {
      expect([session.move('back'), chosenOf(session)]).toEqual([lines[index], 2]);
      expect(session.debugger.view().position).toBe(positions[index]);
    }
  });

  test('a step by instruction passes over an interrupt, both ways', () => {
    const session = startAt('leax -1,x');
    const position = () => session.debugger.history.position;
    // The first tick of the clock comes at about the 3,750th instruction.
    Array.from(seek(session.debugger.history, 3700));
    let before = position();
    session.debugger.move({ kind: 'instruction' });
    session.settle();
    while (position() === before + 1) {
      before = position();
      session.debugger.move({ kind: 'instruction' });
      session.settle();
    }
    expect([chosenOf(session), session.line]).toEqual([2, expect.stringMatching(/spin/)]);
    expect(position() - before).toBeGreaterThan(1000);
    session.move('backInstruction');
    expect([chosenOf(session), position()]).toEqual([2, before]);
  });

  test('a step out finds the caller', () => {
    const session = startAt('bne spin');
    expect([session.move('out'), chosenOf(session)]).toEqual(['os9 $89 read', 2]);
  });

  test('a driver is stepped in the system, with its variables in its static storage', () => {
    const session = startAt('inc reads');
    expect(session.debugger.view().processors[0].title).toBe('System, for 2: prog');
    expect(session.value('&reads')).toBe(session.value(String(At.storage + 0x60)));
    expect(['over', 'into', 'over'].map((move) => session.move(move as 'over'))).toEqual([
      'os9 $0A doze',
      'ldb #9',
      'rts served',
    ]);
    expect(session.debugger.variables(0).globals.find(({ name }) => name === 'reads')?.text).toMatch(/^1\b/);
    expect([session.move('back'), session.move('back'), session.move('back')]).toEqual([
      'ldb #9',
      'os9 $0A doze',
      'inc reads,u',
    ]);
    expect([session.move('back'), chosenOf(session)]).toEqual(['os9 $89 read', 2]);
  });

  test("the system's definitions are not among a driver's variables, and stay as they are", () => {
    const source = ' use system.d\n' + moduleSource('drv', 0xe1, ' rts served', 'mine rmb 2\n use more.d');
    const files = { 'system.d': ' org 0\nPort rmb 2\nBusy rmb 1\n', 'more.d': 'more rmb 2\n' };
    const request = { name: 'drv', sources: ['drv.asm'], folder: '.', now: NOW };
    const built = os9Toolchain.build({ ...request, files: memoryFiles({ 'drv.asm': source, ...files }) });
    const { bytes, debug } = made(built, 'program');
    const images = [{ name: 'drv', bytes, debug: debug! }];
    const session = start({ images, sources: { 'drv.asm': source }, at: [['rts served']] }, { driver: bytes });
    const names = session.debugger.variables(0).globals.map(({ name }) => name);
    expect(names.sort()).toEqual(['mine', 'more', 'name']);
    expect([session.value('&more'), session.value('Busy + 0')]).toEqual([
      session.value(String(At.storage + 2)),
      session.value('2'),
    ]);
  });

  test('a step off the end of a driver comes to the caller', () => {
    const session = startAt('rts served');
    expect([session.move('over'), chosenOf(session)]).toEqual(['os9 $0A sleep', 2]);
    expect(session.debugger.view().reason).toBe('The system call has returned');
  });

  test('a step over a system call stops at a breakpoint in the driver', () => {
    const session = startAt('os9 $89');
    session.debugger.setBreakpoints([session.placeOf('ldb #9')]);
    expect([session.move('over'), chosenOf(session)]).toEqual(['ldb #9', 0]);
    session.debugger.choose(2);
    expect(session.line).toBe('os9 $0A sleep');
  });

  test('a breakpoint is met at the first instruction of a module that comes later', () => {
    expect(start({ at: [['lda #77']] }).line).toBe('lda #77');
  });

  test('another build of a module is not taken for the one that has source', () => {
    const other = moduleOf('drv', 0xe1, ' nop\n rts');
    const session = start({ at: [['inc reads'], ['os9 6']] }, { driver: other });
    expect(session.line).toBe('os9 6 exit');
  });

  test('a step over the exit says that the process has ended', () => {
    const session = startAt('os9 6');
    session.move('over');
    expect(session.debugger.view().reason).toBe('The process has ended');
  });

  test('a step back from the first line stays at the start of the process', () => {
    const session = start({ at: [['clr count']] });
    session.move('continue');
    expect([session.move('back'), chosenOf(session)]).toEqual(['clr count,u', 3]);
    expect(session.debugger.view().reason).toBe('At the start of the process');
  });

  test("a watch sees only its own process's variable, forwards and backwards", () => {
    const session = startAt('bsr delay');
    session.debugger.setWatched('count', 0, true);
    for (const count of [2, 3]) {
      expect([session.move('continue'), chosenOf(session)]).toEqual(['bsr delay', 2]);
      expect(session.value('count[0]')).toMatch(new RegExp(`^${count}\\b`));
    }
    expect(session.move('reverse')).toBe('again inc count,u');
    expect(session.value('count[0]')).toMatch(/^2\b/);
  });

  test('a register of a process that is not running can be changed', () => {
    const session = start({ at: [['leax -1,x']] });
    session.debugger.setBreakpoints([{ ...session.placeOf('clr count') }]);
    session.move('continue');
    session.debugger.setBreakpoints([]);
    session.debugger.choose(2);
    session.debugger.assign('y', 0, '4660');
    session.move('instruction');
    expect(session.debugger.history.running.registers()).toContainEqual(
      expect.objectContaining({ name: 'y', value: 4660 }),
    );
  });

  test('the profile has the cycles of both processes and of the driver', () => {
    const session = start({ profile: true, at: [['os9 6']] });
    session.move('continue');
    const { lines, routines } = session.debugger.profile()!;
    const costOf = (text: string) => {
      const { file, line } = session.placeOf(text);
      return lines.find((row) => row.file === file && row.line === line)?.cost;
    };
    // By the data sheet, LEAX with a short offset takes 5 cycles and an immediate LDB 2.
    expect([costOf('leax -1,x'), costOf('ldb #9')]).toEqual([2 * 3 * 6000 * 5, 2 * 3 * 2]);
    expect(routines?.find(({ name }) => name === 'delay')?.calls).toBe(6);
  });

  test("a C program's variables lie in its own data area", () => {
    const source = 'int total = 5;\nmain() {\n int step = 2;\n total += step;\n total = 0;\n}';
    const session = new Session('t.c', source, { machineType: machineTypeWith({ level }), at: [['total = 0']] });
    expect([session.value('total'), session.value('step')]).toEqual(['7', '2']);
    expect([session.move('back'), session.value('total')]).toEqual(['total += step;', '5']);
  });

  test("the trace has a program's calls, and those of a driver that is being debugged", () => {
    const program = moduleOf('prog', 0x11, ' lda #1\n leax name,pcr\n os9 $84\n os9 $89\n ldb #3\n os9 6');
    const machine = bootSystem({ level, program, driver: driver.bytes });
    machine.identifyImage('drv', driver.bytes);
    const lines: string[] = [];
    const [trace] = devicesOfKind(machine.devices(), 'trace');
    trace.listen((line) => lines.push(line) === 4 && trace.listen(undefined));
    for (let slice = 0; slice < 30; slice++) machine.run(5000);
    expect(lines.filter((line) => line.startsWith('2'))).toEqual([
      expect.stringMatching(/^2 prog\+\$0017 I\$Open "prog" mode=r -> path=1$/),
      expect.stringMatching(/^2 drv\+\$0014 F\$Sleep ticks=\d+ -> left=\d+$/),
      expect.stringMatching(/^2 prog\+\$001A I\$Read path=1 /),
      '2 prog+$001F F$Exit status=3',
    ]);
  });
});
