import { expect } from 'vitest';
import { BUFFER, ENTRY, Mode, moduleOf, STORAGE, TEXT, type Caller, type Cases, type System } from '@test/system-calls';

const BLOCKED = { blocked: true };
const HANDLER = 0x1234;
/** The tests' clock starts on 1 May 1986 at 13:45. */
const START_TIME = [86, 5, 1, 13, 45, 0];

const row = (system: System, id: number) => system.table('Processes').find(([listed]) => listed === String(id));
const stateOf = (system: System, id: number) => row(system, id)?.at(-1);

function time(caller: Caller) {
  expect(caller.call('F$Time', { x: BUFFER })).toEqual({});
  return caller.bytes(BUFFER, 6);
}

export const PROCESS_CASES: Cases = {
  F$Fork: {
    'starts a child with its parameters at the top of its data area'(system) {
      const outcome = system.first.call('F$Fork', { a: 0x11, b: 0, x: 'child rest', u: 'ab', y: 3 });
      expect(outcome).toEqual({ a: 3, x: TEXT.x + 5 });
      const child = system.caller(3);
      const start = STORAGE - 3;
      expect(child.cpu).toMatchObject({
        u: 0,
        dp: 0,
        x: start,
        s: start,
        y: STORAGE,
        a: 0,
        b: 3,
        pc: 0xfd00 + ENTRY,
        cc: 0x80,
      });
      expect([child.peek(start, 3), system.links('child')]).toEqual(['ab\r', 1]);
    },
    "gives the larger of the module's size and B pages, and at least a page"(system) {
      system.install('odd', moduleOf('odd', { storage: 257 }));
      system.install('none', moduleOf('none', { storage: 0 }));
      const size = (x: string, b: number) => system.caller(system.first.must('F$Fork', { a: 0, b, x, y: 0 }).a).cpu.y;
      expect([size('odd', 1), size('odd', 3), size('none', 0)]).toEqual([512, 768, 256]);
    },
    'passes on three paths, both directories, the user and the priority'(system) {
      const { first } = system;
      first.must('I$Close', { a: 2 });
      first.open('data');
      first.open('data');
      first.must('F$SPrior', { a: 2, b: 77 });
      const child = first.become(5).fork();
      expect([child.read(2, 2), first.read(2, 2), child.read(3, 1)]).toEqual(['01', '23', { error: 201 }]);
      expect([child.open('lines'), child.open('child', Mode.execute)]).toEqual([3, 4]);
      expect(row(system, 3)).toEqual(['3', '2', '5', '77', String(STORAGE), 'child', 'active']);
    },
    'tries memory before the disk, unless it is given a pathlist'(system) {
      system.install('first', moduleOf('other'));
      const started = ['first', './first', '/d0/cmds/first'].map(
        (name) => row(system, system.first.fork(name).id)?.[5],
      );
      expect(started).toEqual(['first', 'other', 'other']);
      expect(system.first.call('F$Fork', { d: 0, x: '/d0', y: 0 })).toEqual({ error: 214 });
    },
    'starts only 6809 programs that fit, and keeps nothing of one that it cannot'(system) {
      const fork = (x: string, b = 0, y = 0) => system.first.call('F$Fork', { a: 0, b, x, y }).error;
      for (const type of [0x21, 0x12, 0xc1]) system.install(`t${type}`, moduleOf(`t${type}`, { type }));
      expect([fork('t33'), fork('t18'), fork('absent'), fork('child', 0xfe), fork('child', 0, STORAGE)]).toEqual([
        234, 234, 216, 207, 230,
      ]);
      expect([system.table('Modules').length, system.table('Processes').length]).toEqual([2, 1]);
      expect([fork('t193'), fork('child', 0xfd), fork('child', 0, STORAGE - 1)]).toEqual([
        undefined,
        undefined,
        undefined,
      ]);
    },
    'takes the lowest free number, up to 64 processes'(system) {
      const { first } = system;
      const children = Array.from({ length: 63 }, () => first.fork('first'));
      expect([first.call('F$Fork', { d: 0, x: 'child', y: 0 }), system.links('child')]).toEqual([
        { error: 229 },
        undefined,
      ]);
      children[4].call('F$Exit');
      first.must('F$Wait');
      expect(first.fork().id).toBe(7);
    },
  },

  F$Wait: {
    'gives each child that has ended once, with its status'(system) {
      const { first } = system;
      const one = first.fork();
      const two = first.fork();
      expect([first.call('F$Wait'), stateOf(system, 2)]).toEqual([BLOCKED, 'waiting for a child']);
      two.call('F$Exit', { b: 42 });
      expect([stateOf(system, 4), first.retry(), stateOf(system, 4)]).toEqual([
        'ended (42)',
        { a: 4, b: 42 },
        undefined,
      ]);
      one.call('F$Exit', { b: 0 });
      expect([first.call('F$Wait'), first.call('F$Wait')]).toEqual([{ a: 3, b: 0 }, { error: 226 }]);
    },
    'is ended by a signal, with no error and 0 in A'({ first }) {
      const child = first.fork();
      first.call('F$Wait');
      child.must('F$Send', { a: 2, b: 130 });
      expect(first.retry()).toEqual({ a: 0 });
    },
  },

  F$Chain: {
    'keeps the number and the paths, and takes its parameters from the memory that it replaces'(system) {
      const child = system.first.fork();
      system.install('next', moduleOf('next', { storage: 0x1000 }));
      child.open('data');
      child.cpu.dp = 5;
      child.must('F$Chain', { d: 0, x: 'next', u: 'abc', y: 4 });
      expect(child.cpu).toMatchObject({ u: 0, dp: 0, x: 0xffc, s: 0xffc, y: 0x1000, b: 4, pc: 0xfd00 + ENTRY });
      expect([child.peek(0xffc, 4), child.read(3, 1), child.must('F$ID').a]).toEqual(['abc\r', '0', 3]);
      expect([system.links('child'), system.links('next')]).toEqual([undefined, 1]);
    },
    'drops the intercept, and may start the same module even if that is not re-entrant'(system) {
      system.install('once', moduleOf('once', { attributes: 1 }));
      const child = system.first.fork('once');
      child.must('F$Icpt', { x: HANDLER });
      child.must('F$Chain', { d: 0, x: 'once', y: 0 });
      expect(system.links('once')).toBe(1);
      system.first.must('F$Send', { a: 3, b: 9 });
      child.takeSignal();
      expect(system.first.call('F$Wait')).toEqual({ a: 3, b: 9 });
    },
    'ends the process if it fails'(system) {
      system.first.call('F$Chain', { d: 0, x: 'absent', y: 0 });
      const message = 'first ended with error 216: absent: no such file or directory';
      expect(system.run()).toEqual({ reason: 'exit', status: 216, message });
    },
  },

  F$Exit: {
    'closes paths, and unlinks only the primary module'(system) {
      const child = system.first.fork();
      child.open('data');
      child.must('F$Link', { a: 0, x: 'Init' });
      child.call('F$Exit');
      expect([system.links('child'), system.links('Init')]).toEqual([undefined, 2]);
      system.first.must('I$Delete', { x: 'data' });
    },
    'leaves children running, with nobody to wait for them'(system) {
      const child = system.first.fork();
      const running = child.fork();
      const ended = child.fork();
      ended.call('F$Exit');
      child.call('F$Exit', { b: 1 });
      expect(system.table('Processes').map(([id, parent]) => `${id} of ${parent}`)).toEqual([
        '2 of 0',
        '3 of 2',
        '4 of 0',
      ]);
      running.call('F$Exit');
      expect(system.table('Processes')).toHaveLength(2);
    },
    'gives the parent the error of a file that could not be closed'(system) {
      const child = system.first.fork();
      child.write(child.create('new'), 'text');
      system.disk.writeProtected = true;
      child.call('F$Exit', { b: 0 });
      expect(system.first.call('F$Wait')).toEqual({ a: 3, b: 242 });
      system.disk.writeProtected = false;
      system.first.call('F$Exit', { b: 242 });
      expect(system.run()).toMatchObject({ status: 242, message: expect.stringContaining('write-protect') });
    },
  },

  F$Mem: {
    'tells the size, or changes it by whole pages'({ first }) {
      expect(first.call('F$Mem', { d: 0 })).toEqual({ a: STORAGE >> 8, y: STORAGE });
      expect(first.call('F$Mem', { d: 0x3001 })).toEqual({ a: 0x31, b: 0, y: 0x3100 });
      expect([first.call('F$Mem', { d: 0xfd01 }), first.must('F$Mem', { d: 0 }).y]).toEqual([{ error: 207 }, 0x3100]);
    },
    'will not cut off the stack'({ first }) {
      first.cpu.s = STORAGE;
      expect(first.call('F$Mem', { d: STORAGE - 256 })).toEqual({ error: 223 });
      first.cpu.s = 0x100;
      expect(first.must('F$Mem', { d: 1 }).y).toBe(0x100);
      first.must('F$Mem', { d: 0x200 });
      first.cpu.s = 0x101;
      expect(first.call('F$Mem', { d: 1 })).toEqual({ error: 223 });
      first.cpu.s = 0xfd80;
      expect(first.must('F$Mem', { d: 1 }).y).toBe(0x100);
    },
  },

  F$Send: {
    'ends a process that has no intercept, with the signal as its status'({ first }) {
      const child = first.fork();
      expect(first.call('F$Send', { a: 3, b: 130 })).toEqual({});
      child.takeSignal();
      expect([first.call('F$Send', { a: 3, b: 1 }), first.call('F$Wait')]).toEqual([{ error: 224 }, { a: 3, b: 130 }]);
    },
    'leaves one signal pending, but a wake-up gives way and a kill cannot be refused or caught'({ first }) {
      const child = first.fork();
      child.must('F$Icpt', { x: HANDLER });
      expect([1, 2, 3, 1, 0].map((b) => first.call('F$Send', { a: 3, b }).error)).toEqual([
        undefined,
        undefined,
        233,
        233,
        undefined,
      ]);
      child.takeSignal();
      expect(first.call('F$Wait')).toEqual({ a: 3, b: 228 });
    },
    "reaches only a user's own processes, and with 0 all the others of those"({ first }) {
      const sender = first.fork().become(1);
      const same = first.fork().become(1);
      const other = first.fork().become(2);
      const pending = () => [first, sender, same, other].map(({ process }) => process.signal);
      expect([sender.call('F$Send', { a: other.id, b: 9 }), sender.call('F$Send', { a: same.id, b: 1 })]).toEqual([
        { error: 224 },
        {},
      ]);
      expect([sender.call('F$Send', { a: 0, b: 7 }), pending()]).toEqual([{}, [undefined, undefined, 7, undefined]]);
      expect([first.call('F$Send', { a: 0, b: 8 }), pending()]).toEqual([{}, [undefined, 8, 7, 8]]);
    },
    'kills all the others with 0, even those that have a signal pending'({ first }) {
      const child = first.fork();
      child.must('F$Icpt', { x: HANDLER });
      first.must('F$Send', { a: 3, b: 9 });
      first.must('F$Send', { a: 0, b: 0 });
      child.takeSignal();
      expect(first.call('F$Wait')).toEqual({ a: 3, b: 228 });
    },
    'fails a wait for a device with the signal, unless that is a wake-up'({ first }) {
      const child = first.fork();
      child.read(0, 1);
      first.must('F$Send', { a: 3, b: 1 });
      expect([child.retry(), child.process.signal]).toEqual([BLOCKED, undefined]);
      first.must('F$Send', { a: 3, b: 140 });
      expect(child.retry()).toEqual({ error: 140 });
    },
  },

  F$Icpt: {
    'has a signal enter the handler, with the whole state on the stack'({ first }) {
      expect(first.call('F$Icpt', { x: HANDLER, u: 0x4321 })).toEqual({});
      const { s, pc, cc } = first.must('F$Send', { a: 2, b: 130, x: 0x0102, y: 0x0304, u: 0x0506 });
      first.takeSignal();
      first.takeSignal();
      expect(first.cpu).toMatchObject({ pc: HANDLER, b: 130, u: 0x4321, s: s - 12 });
      expect(first.bytes(s - 12, 12)).toEqual([cc, 2, 130, 0, 1, 2, 3, 4, 5, 6, pc >> 8, pc & 0xff]);
    },
    'runs no handler for a wake-up, and none at all once X is 0'({ first }) {
      const child = first.fork();
      child.must('F$Icpt', { x: HANDLER });
      first.must('F$Send', { a: 3, b: 1 });
      child.takeSignal();
      expect(child.cpu.pc).toBe(0xfd00 + ENTRY);
      child.must('F$Icpt', { x: 0 });
      first.must('F$Send', { a: 3, b: 2 });
      child.takeSignal();
      expect(first.call('F$Wait')).toEqual({ a: 3, b: 2 });
    },
  },

  F$Sleep: {
    'lasts the rest of this tick and X - 1 more, at 60 a second'(system) {
      const { first } = system;
      expect([first.call('F$Sleep', { x: 61 }), stateOf(system, 2)]).toEqual([BLOCKED, 'asleep']);
      system.elapsed = 999;
      expect(first.retry()).toEqual(BLOCKED);
      system.elapsed = 1100;
      expect(first.retry()).toEqual({ x: 0 });
    },
    'only gives up the turn with 1'({ first }) {
      expect([first.call('F$Sleep', { x: 1 }), first.retry()]).toEqual([BLOCKED, { x: 0 }]);
    },
    'is ended by a signal, and tells the ticks that were left'(system) {
      const child = system.first.fork();
      child.call('F$Sleep', { x: 61 });
      system.elapsed = 505;
      system.first.must('F$Send', { a: 3, b: 1 });
      expect(child.retry()).toEqual({ x: 30 });
    },
    'lasts until a signal with 0'(system) {
      const child = system.first.fork();
      child.call('F$Sleep', { x: 0 });
      system.elapsed = 1e9;
      expect(child.retry()).toEqual(BLOCKED);
      system.first.must('F$Send', { a: 3, b: 1 });
      expect(child.retry()).toEqual({});
    },
  },

  F$ID: {
    'gives the process and its user'({ first }) {
      expect([first.call('F$ID'), first.fork().call('F$ID')]).toEqual([
        { a: 2, y: 0 },
        { a: 3, y: 0 },
      ]);
    },
  },

  F$SUser: {
    "changes the caller's user"({ first }) {
      expect([first.call('F$SUser', { y: 0x1234 }), first.call('F$ID')]).toEqual([{}, { a: 2, y: 0x1234 }]);
    },
  },

  F$SPrior: {
    "sets the priority of a process of one's own"(system) {
      const child = system.first.fork().become(1);
      expect(system.first.call('F$SPrior', { a: 3, b: 200 })).toEqual({});
      expect([child.call('F$SPrior', { a: 2, b: 1 }), child.call('F$SPrior', { a: 9, b: 1 })]).toEqual([
        { error: 224 },
        { error: 224 },
      ]);
      expect([row(system, 2)?.[3], row(system, 3)?.[3]]).toEqual(['128', '200']);
    },
  },

  F$SSWI: {
    'sends each software interrupt to its handler, and only SWI masks interrupts'(system) {
      const { first } = system;
      const instructions = [[0x3f], [0x10, 0x3f], [0x11, 0x3f]];
      for (const a of [1, 2, 3]) expect(first.call('F$SSWI', { a, x: 0x1000 * a })).toEqual({});
      const entered = instructions.map((instruction) => {
        first.poke(BUFFER, instruction);
        Object.assign(first.cpu, { pc: BUFFER, cc: 0, s: 0x400 });
        system.step();
        return [first.cpu.pc, first.cpu.cc, first.cpu.s, first.word(0x3fe)];
      });
      expect(entered).toEqual([
        [0x1000, 0xd0, 0x3f4, BUFFER + 1],
        [0x2000, 0x80, 0x3f4, BUFFER + 2],
        [0x3000, 0x80, 0x3f4, BUFFER + 2],
      ]);
    },
    'knows only three'({ first }) {
      expect([0, 4].map((a) => first.call('F$SSWI', { a }))).toEqual([{ error: 227 }, { error: 227 }]);
    },
  },

  F$Time: {
    'gives six bytes, from the year to the second'(system) {
      system.first.poke(BUFFER + 6, [0xee]);
      system.elapsed = 61_000;
      expect([time(system.first), system.first.bytes(BUFFER + 6, 1)]).toEqual([[86, 5, 1, 13, 46, 1], [0xee]]);
    },
  },

  F$STime: {
    'sets the clock, which runs on from there, and wakes no sleeper'(system) {
      const { first } = system;
      const child = first.fork();
      child.call('F$Sleep', { x: 600 });
      first.poke(BUFFER, [99, 12, 31, 23, 59, 58]);
      expect(first.call('F$STime', { x: BUFFER })).toEqual({});
      system.elapsed = 3000;
      expect([time(first), child.retry()]).toEqual([[100, 1, 1, 0, 0, 1], BLOCKED]);
    },
    'keeps the time if it is given an impossible one'({ first }) {
      first.poke(BUFFER, [99, 13, 40, 0, 0, 0]);
      first.call('F$STime', { x: BUFFER });
      expect(time(first)).toEqual(START_TIME);
    },
  },

  F$Alarm: {
    'signals a process at a minute, and can be read back'(system) {
      const { first } = system;
      first.poke(BUFFER, [86, 5, 1, 13, 47, 30]);
      expect(first.call('F$Alarm', { a: 2, b: 140, x: BUFFER })).toEqual({});
      expect([first.call('F$Alarm', { d: 2, x: 0 }), first.bytes(0, 6)]).toEqual([
        { a: 2, b: 140 },
        [86, 5, 1, 13, 47, 0],
      ]);
      first.call('F$Sleep', { x: 0 });
      expect([system.run(), system.elapsed]).toEqual([{ reason: 'exit', status: 140 }, 120_000]);
    },
    'rings the bell once with 1'(system) {
      system.first.poke(BUFFER, [86, 5, 1, 13, 46]);
      system.first.must('F$Alarm', { d: 1, x: BUFFER });
      system.first.read(0, 1);
      expect([system.run(), system.written('error')]).toEqual([{ reason: 'input' }, '\x07']);
    },
    'is cleared by 0, and refuses an impossible time'({ first }) {
      first.poke(BUFFER, [86, 5, 1, 13, 47]);
      first.must('F$Alarm', { d: 1, x: BUFFER });
      expect([first.call('F$Alarm', { d: 1, x: 0 }), first.call('F$Alarm', { d: 0, x: 0 })]).toEqual([
        { error: 187 },
        {},
      ]);
      first.must('F$Alarm', { d: 0, x: BUFFER });
      expect([first.call('F$Alarm', { d: 2, x: BUFFER }), first.bytes(BUFFER, 6)]).toEqual([
        { b: 0 },
        [0, 0, 0, 0, 0, 0],
      ]);
    },
  },
};
