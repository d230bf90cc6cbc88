// The machine's drives: when the guest's writes reach the images, disks going in and out, and going back. The kernel is
// our miniature one, and the tests play its RBF by setting its tables and moving the sectors.
import { describe, expect, test } from 'vitest';
import { devicesOfKind } from '@core/common/devices';
import type { MachineSetup } from '@core/common/machine';
import { NO_PROBES } from '@core/common/processor';
import { GuestBusyError } from '@core/common/sector-disk';
import { History } from '@core/debugger/history';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { locate, remove } from '@core/disks/rbf/volume/tree';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { bootDisk, cocoSetup } from '@test/coco';
import { At, layOut } from '@test/coco-kernel';
import { diskWith, fileAt, filled, open, put, sameImage, stored } from '@test/disks';

const PATH = At.lockAndPaths + 0x80;
const DRIVE_TABLE = At.storage + 0x0f + 0x26;
const LSN = 600;

function system({ hasKernel = true, isDebugged = false } = {}) {
  const work = open(diskWith({ log: 'log' }).store.bytes);
  const notices: string[] = [];
  const setup = cocoSetup([bootDisk(hasKernel ? ' orcc #$50\n jmp $FE00' : ''), work], { machine: 'coco2' });
  setup.port.notify = ({ message }) => void notices.push(message);
  const create = (_: unknown, given: MachineSetup) => {
    const made = new CocoMachine(given);
    if (!hasKernel) return made;
    const { ram } = layOut(made, { level: 1 }).board.bus;
    ram.set(work.store.bytes.subarray(0, 0x15), DRIVE_TABLE);
    ram[PATH] = 0;
    return made;
  };
  const history = isDebugged
    ? new History({ create }, { name: '', bytes: new Uint8Array() }, setup, { stopwatch: () => 0 })
    : undefined;
  const machine = (history?.machine as CocoMachine | undefined) ?? create(undefined, setup);
  const { board, drives } = machine;
  const { ram } = board.bus;

  const openLog = () => {
    ram[PATH] = 3;
    ram[PATH + 0x36] = fileAt(work, 'log').lsn;
  };
  const leaveCall = () => {
    for (const address of [PATH, PATH + 5, At.storage + 4]) ram[address] = 0;
  };
  return {
    machine,
    history: history as History,
    drives,
    ram,
    work,
    notices,
    openLog,
    leaveCall,
    enterCall() {
      openLog();
      for (const address of [PATH + 5, At.storage + 4]) ram[address] = 2;
    },
    write: (lsn: number, byte: number) => drives.write(1, lsn, filled(256, byte)),
    inImage: (lsn: number) => work.store.bytes[lsn * 256],
    after(frames: number, action: () => void) {
      const due = board.frames + frames;
      board.frameListeners.push(() => board.frames === due && action());
    },
    runFrames(count: number) {
      const last = board.frames + count;
      while (board.frames < last) {
        if (history) history.runTowards(history.position + 2000, NO_PROBES);
        else machine.run(5000);
      }
    },
  };
}

describe('the guest’s writes', () => {
  test.each([true, false])('are stored soon after it goes quiet (with a kernel: %s)', (hasKernel) => {
    const { write, runFrames, inImage } = system({ hasKernel });
    write(LSN, 1);
    runFrames(5);
    expect(inImage(LSN)).not.toBe(1);
    runFrames(30);
    expect(inImage(LSN)).toBe(1);
  });

  test('are stored even if it never goes quiet', () => {
    const { write, runFrames, inImage } = system();
    for (let round = 0; round < 65; round++) {
      write(LSN, 1);
      runFrames(10);
    }
    expect(inImage(LSN)).toBe(1);
  });

  test('wait for the end of their call, however long it takes', () => {
    const { enterCall, leaveCall, write, runFrames, inImage } = system();
    enterCall();
    write(LSN, 1);
    runFrames(100);
    expect(inImage(LSN)).not.toBe(1);
    leaveCall();
    runFrames(2);
    expect(inImage(LSN)).toBe(1);
  });

  test('do not wait for a process that has let go of the device to wait for a lock', () => {
    const { enterCall, ram, write, runFrames, inImage } = system();
    enterCall();
    ram[At.storage + 4] = 0;
    write(LSN, 1);
    runFrames(30);
    expect(inImage(LSN)).toBe(1);
  });

  test('do not wait for a call that concerns another disk, such as a RAM disk', () => {
    const { enterCall, ram, write, runFrames, inImage } = system();
    enterCall();
    ram[DRIVE_TABLE + 0x0e] ^= 0xff;
    write(LSN, 1);
    runFrames(30);
    expect(inImage(LSN)).toBe(1);
  });
});

describe('in the middle of a call', () => {
  function inCall() {
    const made = system();
    made.write(LSN, 1);
    made.runFrames(1);
    made.enterCall();
    made.write(LSN + 1, 2);
    return made;
  }

  test('Stop lets the call finish', () => {
    const { machine, after, write, leaveCall, inImage, notices } = inCall();
    after(50, () => write(LSN + 2, 3) && leaveCall());
    machine.shutDown();
    expect([inImage(LSN), inImage(LSN + 1), inImage(LSN + 2), notices]).toEqual([1, 2, 3, []]);
  });

  test('Stop drops a call that hangs, keeps what came before, and says so', () => {
    const { machine, inImage, notices, work } = inCall();
    const before = inImage(LSN + 1);
    machine.shutDown();
    expect([inImage(LSN), inImage(LSN + 1)]).toEqual([1, before]);
    expect(notices[0]).toContain('stopped in the middle of changing test.dsk');
    expect(work.occupant).toBeUndefined();
  });

  test('a crash that wrecks the kernel drops the call too', () => {
    const { ram, runFrames, inImage, notices } = inCall();
    const before = inImage(LSN + 1);
    ram[At.init] = 0;
    runFrames(30);
    expect([inImage(LSN), inImage(LSN + 1)]).toEqual([1, before]);
    expect(notices).toEqual([expect.stringContaining('crashed')]);
  });

  test('a reset drops the call too', () => {
    const { machine, drives, notices } = inCall();
    machine.input({ device: 'machine', kind: 'reset' });
    expect([drives.read(1, LSN)?.[0], drives.read(1, LSN + 1)?.[0]]).toEqual([1, 0xe5]);
    expect(notices).toEqual([expect.stringContaining('was reset')]);
  });

  test('a change by the user lets the call finish, or gives up', () => {
    const { work, after, leaveCall, inImage } = inCall();
    expect(() => put(work, { mine: 'user' })).toThrow(GuestBusyError);
    after(50, leaveCall);
    put(work, { mine: 'user' });
    expect([inImage(LSN + 1), stored(work)['/mine']]).toEqual([2, 'user']);
  });
});

test('the kernel’s tables say which files must be left alone', () => {
  const { drives, work, openLog, leaveCall } = system();
  const erase = () => work.change('erase', (volume) => remove(volume, locate(volume, 'log')));
  drives.read(1, 2);
  openLog();
  expect(erase).toThrow('has it open');
  leaveCall();
  erase();
  expect(stored(work)).toEqual({});
});

describe('a disk', () => {
  const namesOf = (machine: CocoMachine) =>
    devicesOfKind(machine.devices(), 'drive').map(({ removable }) => removable?.disk && 'disk');

  test('is stored when it comes out, and can go into another drive', () => {
    const { machine, drives, work, write, inImage } = system();
    write(LSN, 1);
    machine.input({ device: 'drive3', kind: 'insert', medium: DiskMedium.of(work) });
    expect([inImage(LSN), drives.read(1, LSN), drives.read(3, LSN)?.[0]]).toEqual([1, undefined, 1]);
    expect(namesOf(machine)).toEqual(['disk', undefined, undefined, 'disk']);
    machine.input({ device: 'drive3', kind: 'eject' });
    expect([drives.write(3, LSN, filled(256, 2)), work.occupant]).toEqual([false, undefined]);
    expect(() => machine.input({ device: 'drive4', kind: 'eject' })).toThrow('only drives 0 to 3');
  });

  test('stays in while a file on it is being written', () => {
    const { machine, openLog, ram, work } = system();
    const eject = () => machine.input({ device: 'drive1', kind: 'eject' });
    openLog();
    expect(eject).toThrow('is writing a file on it');
    work.switchProtection(true);
    expect(eject).toThrow('is writing a file on it');
    ram[PATH + 1] = 1;
    eject();
    expect(namesOf(machine)[1]).toBeUndefined();
  });

  test('that is mounted as an overlay is never written, even if it is put in again', () => {
    const disk = bootDisk('');
    const image = disk.store.bytes.slice();
    const setup = cocoSetup([disk]);
    const machine = new CocoMachine({ ...setup, mounts: [{ ...setup.mounts[0], isOverlay: true }] });
    expect(machine.drives.write(0, LSN, filled(256, 1))).toBe(true);
    machine.drives.insert(2, DiskMedium.of(disk));
    expect(machine.drives.write(2, LSN, filled(256, 1))).toBe(true);
    machine.shutDown();
    expect(sameImage(disk.store.bytes, image)).toBe(true);
  });

  test('that cannot be booted is free again', () => {
    const disk = diskWith({});
    expect(() => new CocoMachine(cocoSetup([disk]))).toThrow('boot track');
    expect(disk.occupant).toBeUndefined();
  });
});

describe('under the debugger', () => {
  /**
   * The guest adds 1 to a sector in frame 10 and again in frame 50, so a replay that saw its own future would differ.
   */
  function counting() {
    const made = system({ isDebugged: true });
    const { drives, history, after, write, runFrames, inImage } = made;
    const first = inImage(LSN);
    for (const frame of [10, 50]) after(frame, () => write(LSN, (drives.read(1, LSN)?.[0] ?? 0) + 1));
    // A disk that goes in makes the history start anew, so that its first snapshot has those listeners.
    made.machine.input({ device: 'drive3', kind: 'insert', medium: DiskMedium.of(diskWith({})) });
    runFrames(40);
    const middle = history.position;
    runFrames(50);
    const goTo = (position: number) => {
      history.approach(position);
      while (history.position < position) history.runTowards(position, NO_PROBES);
    };
    return { ...made, first, middle, goTo };
  }

  test('the disk goes back and forth with the machine, and the image ends as the guest last saw it', () => {
    const { machine, history, drives, work, inImage, first, middle, goTo } = counting();
    const { present } = history;
    goTo(middle);
    expect([drives.read(1, LSN)?.[0], work.preview().sectors.sector(LSN)[0]]).toEqual([first + 1, first + 1]);
    expect(inImage(LSN)).toBe(first + 2);
    goTo(present);
    expect(drives.read(1, LSN)?.[0]).toBe(first + 2);
    goTo(middle);
    machine.shutDown();
    expect(inImage(LSN)).toBe(first + 1);
  });

  test('a change by the user is refused in the past, and makes the history start at the present', () => {
    const { machine, history, work, middle, goTo } = counting();
    const { present } = history;
    goTo(middle);
    expect(() => put(work, { mine: 'user' })).toThrow('gone back in time');
    expect(() => machine.input({ device: 'drive1', kind: 'eject' })).toThrow('gone back in time');
    goTo(present);
    put(work, { mine: 'user' });
    expect(history.earliest).toBe(present);
  });
});
