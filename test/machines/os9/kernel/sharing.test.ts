// What processes share: pipes, and files with their record locks.
import { describe, expect, test } from 'vitest';
import { Mode, System, type Caller } from '@test/system-calls';

const BLOCKED = { blocked: true };
const SS = { Size: 2, Ticks: 0x10, Lock: 0x11 };

describe('a pipe', () => {
  /** Path 0 of each process is the pipe. */
  function holders(count: number) {
    const system = new System();
    const { first } = system;
    first.fork();
    first.must('I$Close', { a: 0 });
    first.open('/pipe', Mode.update);
    return Object.assign([first, ...Array.from({ length: count - 1 }, () => first.fork())], { system });
  }

  test('holds 256 bytes, and then its writer waits and goes on where it was', () => {
    const both = holders(2);
    const [writer, reader] = both;
    const text = 'abcdefg'.repeat(50);
    expect([writer.write(0, text.slice(0, 256)), writer.write(0, text.slice(256))]).toEqual([{}, BLOCKED]);
    expect([reader.read(0, 50), writer.retry(), reader.read(0, 300)]).toEqual([text.slice(0, 50), BLOCKED, BLOCKED]);
    expect(both.system.table('Processes').map((row) => row[6])).toEqual(['writing a pipe', 'active', 'reading a pipe']);
    expect([writer.retry(), reader.received(reader.retry())]).toEqual([{}, text.slice(50)]);
  });

  test('ends a line at a CR and a read at its count, and translates nothing', () => {
    const [writer, reader] = holders(2);
    writer.write(0, 'a\n\rb\rc');
    expect([reader.read(0, 9, 'I$ReadLn'), reader.read(0, 3), reader.read(0, 0)]).toEqual(['a\n\r', 'b\rc', '']);
  });

  test('is at its end only when every holder would wait to read it', () => {
    const [writer, one, two] = holders(3);
    writer.write(0, 'z');
    expect([one.read(0, 9), two.read(0, 9)]).toEqual([BLOCKED, BLOCKED]);
    writer.must('I$Close', { a: 0 });
    expect([one.received(one.retry()), one.read(0, 1)]).toEqual(['z', { error: 211 }]);
  });

  test('is not ended by a holder that waits for another pipe', () => {
    const [first, second] = holders(2);
    first.must('I$Close', { a: 1 });
    first.open('/pipe', Mode.update);
    first.fork().must('I$Close', { a: 0 });
    expect([first.read(1, 1), second.read(0, 1)]).toEqual([BLOCKED, BLOCKED]);
  });

  test('fails a write that nobody will read', () => {
    const [one, two] = holders(2);
    expect([one.write(0, 'x'.repeat(257)), two.write(0, 'y')]).toEqual([BLOCKED, { error: 245 }]);
  });

  test('takes any status call, and each open makes a new one', () => {
    const [first] = holders(1);
    expect([first.call('I$GetStt', { a: 0, b: SS.Size }), first.call('I$SetStt', { a: 0, b: SS.Size })]).toEqual([
      {},
      {},
    ]);
    first.write(0, 'x');
    expect(first.read(first.open('/pipe'), 1)).toEqual({ error: 211 });
  });
});

describe('a record lock', () => {
  /** Each has `data` open for update as path 3. */
  function updaters() {
    const system = new System();
    const holder = system.first.fork();
    const other = system.first;
    for (const caller of [holder, other]) caller.open('data', Mode.update);
    return { system, holder, other };
  }

  function lock(caller: Caller, length: number) {
    return caller.call('I$SetStt', { a: 3, b: SS.Lock, x: length >>> 16, u: length & 0xffff });
  }

  /** The bytes of `data` that a third process cannot read, and those past its end. */
  function locked(system: System) {
    const prober = system.first.fork();
    prober.must('I$SetStt', { a: prober.open('data'), b: SS.Ticks, x: 1 });
    const positions = Array.from({ length: 13 }, (_, position) => position).filter((position) => {
      prober.seek(3, position);
      return prober.call('I$Read', { a: 3, x: 0, y: 1 }).error === 252;
    });
    prober.call('F$Exit');
    return positions;
  }

  test('covers what was last read for update, until the next read, write or close', () => {
    const { system, holder } = updaters();
    holder.seek(3, 2);
    holder.read(3, 3);
    expect(locked(system)).toEqual([2, 3, 4]);
    holder.read(3, 1);
    expect(locked(system)).toEqual([5]);
    holder.write(3, 'x');
    expect(locked(system)).toEqual([]);
    holder.read(3, 1);
    holder.must('I$Close', { a: 3 });
    expect(locked(system)).toEqual([]);
  });

  test('is not taken by a plain read, and binds neither its holder nor another file', () => {
    const { system, holder, other } = updaters();
    other.read(other.open('data'), 9);
    other.read(other.open('lines', Mode.update), 9);
    holder.read(3, 1);
    expect([holder.read(holder.open('data'), 2), locked(system)]).toEqual(['01', [0]]);
  });

  test('does not bind the same sector of another disk', () => {
    const { holder, other } = updaters();
    holder.read(holder.open('@', Mode.update), 1);
    expect(other.read(other.open('/r0@'), 1)).toBe('\0');
  });

  test('makes a writer and another lock wait, and is listed with those who do', () => {
    const { system, holder, other } = updaters();
    holder.seek(3, 1);
    holder.read(3, 4);
    expect([other.write(3, 'a'), other.write(3, ''), other.read(3, 0), other.write(3, 'b')]).toEqual([
      {},
      {},
      '',
      BLOCKED,
    ]);
    expect([system.table('Locks'), system.table('Processes')[0][6]]).toEqual([
      [['data', '3', '1-4', '2']],
      'waiting for a lock',
    ]);
    holder.read(3, 0);
    expect([other.retry(), lock(other, 9), lock(holder, 1)]).toEqual([{}, {}, BLOCKED]);
  });

  test('is on the end of a file that is being written', () => {
    const { system, holder } = updaters();
    holder.seek(3, 8);
    holder.write(3, 'ab');
    expect([locked(system), system.table('Locks')]).toEqual([[10, 11, 12], [['data', '3', '10 to the end', '']]]);
    holder.write(3, '');
    expect(locked(system)).toEqual([]);
  });

  test('can be set on some bytes or on all, and given up', () => {
    const { system, holder } = updaters();
    holder.seek(3, 4);
    expect([lock(holder, 1), locked(system)]).toEqual([{}, [4]]);
    holder.write(3, 'x');
    expect(locked(system)).toEqual([]);
    lock(holder, 0xffffffff);
    holder.read(3, 1);
    holder.write(3, 'past the end');
    expect(locked(system)).toHaveLength(13);
    expect([lock(holder, 0), system.table('Locks')]).toEqual([{}, []]);
  });

  test('ends with its holder, even if another process keeps the path', () => {
    const system = new System();
    system.first.must('I$Close', { a: 0 });
    system.first.open('data', Mode.update);
    const holder = system.first.fork();
    holder.read(0, 4);
    holder.call('F$Exit');
    expect([system.first.read(system.first.open('data'), 1), system.table('Locks')]).toEqual(['0', []]);
  });

  test('is waited for only as long as SS.Ticks says', () => {
    const { system, holder, other } = updaters();
    holder.read(3, 1);
    expect([other.call('I$SetStt', { a: 3, b: SS.Ticks, x: 61 }), other.read(3, 1)]).toEqual([{}, BLOCKED]);
    system.elapsed = 999;
    expect(other.retry()).toEqual(BLOCKED);
    system.elapsed = 1001;
    expect(other.retry()).toEqual({ error: 252 });
  });

  test('is refused to the process that would close a ring of waits', () => {
    const system = new System();
    const ring = [system.first, system.first.fork(), system.first.fork()];
    const readAt = (caller: Caller, position: number) => {
      const path = caller.open('data', Mode.update);
      caller.seek(path, position);
      return caller.read(path, 1);
    };
    ring.forEach(readAt);
    expect(ring.map((caller, index) => readAt(caller, (index + 1) % 3))).toEqual([BLOCKED, BLOCKED, { error: 254 }]);
  });
});
