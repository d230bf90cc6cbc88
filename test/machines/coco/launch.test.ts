// A program on a booted system: the way to the prompt, the overlay, the program's text and status, and the kept prompt.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { devicesOfKind, MAIN_TERMINAL } from '@core/common/devices';
import { isEnding, type MachineNotice, type MachineSetup, type StreamKind } from '@core/common/machine';
import { MAIN_IMAGE, mainBreakpoints, NO_PROBES } from '@core/common/processor';
import { History } from '@core/debugger/history';
import type { Disk } from '@core/disks/rbf/disk';
import { locate } from '@core/disks/rbf/volume/tree';
import { Overlay } from '@core/machines/coco/launch/overlay';
import { cocoMachine } from '@core/machines/coco/machine-type';
import { asm, made } from '../../support/assembling';
import { bootDisk, cocoSetup } from '../../support/coco';
import { blankImage, faultsOf, filled, marked, open, put, sameImage, treeOf } from '../../support/disks';
import { copier, shellSystem } from '../../support/shell-system';

const SYSTEM = shellSystem();
const systemDisk = () => open(marked(bootDisk(SYSTEM).store.bytes, 612, 18));
const programOf = (name = 'prog', padding = 0) => ({
  name,
  bytes: made(asm(copier(name, padding), {}, 'os9'), 'output'),
});

function setupFor(disk: Disk, kind: StreamKind, more: Partial<MachineSetup> = {}) {
  const base = cocoSetup([disk], { machine: 'coco2' });
  const told = { output: '', error: '', notices: [] as MachineNotice[] };
  const port = {
    ...base.port,
    streams: { input: kind, output: kind, error: kind, others: kind },
    write: (channel: string, bytes: Uint8Array) => (told[channel as 'output'] += Buffer.from(bytes).toString('latin1')),
    notify: (notice: MachineNotice) => told.notices.push(notice),
  };
  return { told, setup: { ...base, port, ...more } };
}

function start(disk: Disk, kind: StreamKind, more: Partial<MachineSetup> = {}, program = programOf()) {
  const { told, setup } = setupFor(disk, kind, more);
  const machine = cocoMachine.create(program, setup);
  const send = (text: string) => machine.input({ device: MAIN_TERMINAL, kind: 'bytes', bytes: Buffer.from(text) });
  function run() {
    for (let slice = 0; slice < 300; slice++) {
      const pause = machine.run(30_000);
      if (pause.reason !== 'budget') return pause;
    }
    return { reason: 'budget' } as const;
  }
  function finish() {
    machine.input({ device: MAIN_TERMINAL, kind: 'end' });
    const ending = run();
    machine.shutDown();
    return ending;
  }
  return { machine, told, send, run, finish, screen: () => devicesOfKind(machine.devices(), 'display')[0].text() };
}

test('a program gets its arguments and piped input exactly, and its text and status are those of the run', () => {
  const disk = systemDisk();
  const before = disk.store.bytes.slice();
  const { told, send, run, finish } = start(disk, 'text', { arguments: 'Mixed {Case} 12' });
  expect(run()).toEqual({ reason: 'input' });
  send('One\r\ntw');
  expect(run()).toEqual({ reason: 'input' });
  send('o \x01\n');
  expect(finish()).toMatchObject({ reason: 'exit', status: 7 });
  expect(told).toMatchObject({ output: ' Mixed {Case} 12\nOne\ntwo \x01\n', error: 'bye\n' });
  expect(sameImage(disk.store.bytes, before)).toBe(true);
});

test('at a terminal keys go through the keyboard and are echoed once, and the machine can stay up', () => {
  const { told, send, run, screen } = start(systemDisk(), 'terminal', { staysUp: true });
  run();
  send('hello\r');
  run();
  send('\r');
  expect(run()).toEqual({ reason: 'budget' });
  expect(told.output).toBe('\r\nhello\r\nhello\r\n\r\n');
  expect(told.notices).toMatchObject([{ kind: 'ended', ending: { status: 7 } }]);
  expect(screen()?.join('').replace(/ +/g, ' ')).toBe('TIME ? OS9:PROG HELLO HELLO BYE OS9: ');
});

test('the program wins over a module in memory and over a file of its name', () => {
  const disk = systemDisk();
  put(disk, { echo: 'not a module' });
  expect(start(disk, 'text', {}, programOf('echo')).finish()).toMatchObject({ status: 7 });
});

test('a program runs from a disk that has no free sector', () => {
  const disk = open(marked(systemDisk().store.bytes, 0, 630));
  expect(start(disk, 'text', {}, programOf('big', 20_000)).finish()).toMatchObject({ status: 7 });
});

test('a disk that never gives a shell is named, with what it runs instead', () => {
  expect(() => start(bootDisk(shellSystem('Game')), 'text')).toThrow(/never gives a shell's prompt: it starts Game/);
  expect(() => start(bootDisk(' nop'), 'text')).toThrow(/never gives a shell's prompt\./);
});

test('arguments that the shell cannot take are refused', () => {
  expect(() => start(systemDisk(), 'text', { arguments: 'x'.repeat(80) })).toThrow("the shell's line of 79 characters");
  expect(() => start(systemDisk(), 'text', { arguments: 'a\nb' })).toThrow('line end');
});

test('a run from a kept prompt is the same as one after a boot, cycle for cycle', () => {
  const disk = open(marked(bootDisk(SYSTEM, { name: 'Not yet booted' }).store.bytes, 612, 18));
  function runOnce() {
    const { machine, told, finish, screen } = start(disk, 'text');
    return { ending: finish(), ...told, ...machine.statistics(), screen: screen() };
  }
  expect(runOnce()).toEqual(runOnce());
});

test('the prompt is kept until a sector that the boot has read changes', () => {
  // This system shows the first letter of the disk's name at boot, and the hour from the clock.
  const source = SYSTEM.replace(
    ' ldd Sector+9',
    ' lda Sector+$1F\n sta question\n lda $FFC5\n adda #64\n sta question+1\n ldd Sector+9',
  );
  const disk = open(marked(bootDisk(source, { name: 'Alpha' }).store.bytes, 612, 18));
  function firstRow(image: Disk, hour: number) {
    const { setup } = setupFor(image, 'text');
    const port = { ...setup.port, now: () => new Date(2001, 0, 1, hour) };
    const machine = cocoMachine.create(programOf(), { ...setup, port });
    machine.shutDown();
    return devicesOfKind(machine.devices(), 'display')[0].text()?.[0].slice(0, 2);
  }
  const { setup: early } = setupFor(disk, 'text');
  cocoMachine.warmUp?.({ ...early, port: { ...early.port, now: () => new Date(2001, 0, 1, 1) } });
  expect(firstRow(disk, 5)).toBe('AA');
  put(disk, { unrelated: 'file' });
  expect(firstRow(disk, 2)).toBe('AA');
  expect(firstRow(open(marked(bootDisk(source, { name: 'Omega' }).store.bytes, 612, 18)), 3)).toBe('OC');
});

test("the debugger's history starts at the prompt, and a replay gives the same end", () => {
  const { setup } = setupFor(systemDisk(), 'text');
  const program = programOf();
  const history = new History(cocoMachine, program, setup, { stopwatch: () => 0 });
  history.machine.identifyImage?.(MAIN_IMAGE, program.bytes);
  expect(history.position).toBe(0);
  history.record({ kind: 'input', input: { device: MAIN_TERMINAL, kind: 'bytes', bytes: Buffer.from('a\n\n') } });
  function runUntilStop(probes = NO_PROBES) {
    for (;;) {
      const stop = history.runTowards(Infinity, probes);
      if (stop.reason !== 'budget') return stop;
    }
  }
  expect(runUntilStop({ ...NO_PROBES, breakpoints: mainBreakpoints([17]) })).toEqual({ reason: 'breakpoint' });
  const { start, previous = start } = history.running.thread ?? { start: NaN };
  expect(Math.max(start, previous)).toBeLessThanOrEqual(history.position);
  expect(isEnding(runUntilStop())).toBe(true);
  const { position, screens } = history;
  const shown = { ...screens };
  history.approach(0, true);
  expect(runUntilStop()).toMatchObject({ reason: 'exit', status: 7 });
  expect([history.position, history.screens]).toEqual([position, shown]);
});

describe('the overlay', () => {
  function overlayOn(image: Uint8Array) {
    const read = (lsn: number) => image.slice(lsn * 256, lsn * 256 + 256);
    return new Overlay({ name: 'disk', read, write: (lsn, bytes) => image.set(bytes, lsn * 256) });
  }

  test('leaves a sound volume that holds its files and all that were there', () => {
    const sizes = fc.array(fc.integer({ min: 0, max: 3000 }), { maxLength: 12 });
    const property = fc.property(
      sizes,
      fc.integer({ min: 0, max: 70 }),
      fc.constantFrom(1, 4),
      (added, count, clusterSize) => {
        const disk = open(blankImage({ clusterSize }));
        put(disk, Object.fromEntries(Array.from({ length: count }, (_, index) => [`old${index}`, 'text'])));
        const image = disk.store.bytes.slice();
        const overlay = overlayOn(image);
        const files = Object.fromEntries(added.map((size, index) => [`new${index}`, filled(size, index + 1)]));
        for (const [name, bytes] of Object.entries(files))
          overlay.addFile(locate(disk.volume, '/').entry.id, name, bytes);
        fc.pre(overlay.loans.length === 0);
        put(disk, files);
        expect(treeOf(open(image))).toEqual(treeOf(disk));
        expect(faultsOf(open(image))).toEqual([]);
      },
    );
    fc.assert(property, { numRuns: 25 });
  });

  test('notes what each borrowed sector held', () => {
    const image = marked(blankImage(), 0, 630).fill(0x55, 600 * 256);
    const overlay = overlayOn(image);
    overlay.addFile(overlay.id.DD_DIR, 'file', filled(512, 1));
    expect(overlay.loans.map(([, bytes]) => bytes)).toEqual([0, 1, 2].map(() => filled(256, 0x55)));
  });
});
