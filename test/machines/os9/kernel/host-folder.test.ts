import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, vi } from 'vitest';
import { FolderMedium } from '@core/machines/os9/kernel/io/folder-medium';
import { os9Machine } from '@core/machines/os9/machine-type';
import { NOW, textOf } from '@test/files';
import { Guest } from '@test/guest';
import { MemoryFolder, systemOn } from '@test/memory-folder';
import { test } from '@test/sandboxed';
import { BUFFER, ended, Mode, moduleOf, type Caller } from '@test/system-calls';
import { ConfinedFolder } from '../../../../main/platform/confined-folder';

const LIST = Mode.directory | Mode.read;
const SS = { Size: 2, FD: 0x0f, Attr: 0x1c, FDInf: 0x20 };
const FILES = { note: 'text', SUB: null, 'SUB/inner': 'in' };

/** Reads a directory one entry at a time, as `dir` does. An unused entry has no name. */
function entries(caller: Caller, directory = '.') {
  const path = caller.open(directory, LIST);
  const found: { name: string; sector: number }[] = [];
  for (let record = caller.read(path, 32); typeof record === 'string'; record = caller.read(path, 32)) {
    const name = /^[^\0\x80-\xff]*[\x80-\xff]/.exec(record)?.[0] ?? '';
    const plain = String.fromCharCode(...[...name].map((character) => character.charCodeAt(0) & 0x7f));
    found.push({ name: plain, sector: caller.word(BUFFER + 30) });
  }
  caller.must('I$Close', { a: path });
  return found;
}

const names = (caller: Caller, directory?: string) =>
  entries(caller, directory)
    .slice(2)
    .map(({ name }) => name);

function contentOf(caller: Caller, name: string) {
  const { a: path, error } = caller.call('I$Open', { a: Mode.read, x: name });
  if (path === undefined) return error;
  const content = caller.read(path, 100);
  caller.must('I$Close', { a: path });
  return typeof content === 'string' ? content : '';
}

function make(caller: Caller, name: string, content = '') {
  const path = caller.create(name);
  caller.write(path, content);
  caller.must('I$Close', { a: path });
}

/** As OS-9's own `rename` does it. */
function rename(caller: Caller, slot: number, name: string) {
  const path = caller.open('.', Mode.directory | Mode.update);
  caller.seek(path, slot * 32);
  const outcome = caller.write(path, ended(name));
  caller.must('I$Close', { a: path });
  return outcome;
}

function descriptor(caller: Caller, name: string, mode = Mode.read) {
  caller.must('I$GetStt', { a: caller.open(name, mode), b: SS.FD, x: BUFFER, y: 16 });
  return caller.bytes(BUFFER, 16);
}

describe('the cost to the host', () => {
  function exercise(caller: Caller, count: number) {
    const all = Array.from({ length: count }, (_, index) => `f${index}`);
    for (const name of all) make(caller, name, 'x');
    for (const name of all)
      expect([contentOf(caller, name.toUpperCase()), contentOf(caller, `no${name}`)]).toEqual(['x', 216]);
    expect(names(caller)).toEqual(all);
    all.forEach((name, index) => rename(caller, 2 + index, `re${name}`));
    for (const name of all) caller.must('I$Delete', { x: `re${name}` });
  }

  test.for([false, true])('grows in step with the number of files (held for the debugger: %s)', (held) => {
    const [few, many] = [10, 40].map((count) => {
      const folder = new MemoryFolder();
      const system = systemOn(folder, held);
      exercise(system.first, count);
      system.machine.shutDown();
      expect(folder.tree).toEqual({});
      return folder.cost;
    });
    expect(many).toBeLessThanOrEqual(4 * few);
  });

  test('is one listing of a real folder', ({ sandbox }) => {
    const folder = new ConfinedFolder(sandbox.folder);
    const list = vi.spyOn(folder, 'list');
    exercise(systemOn(folder).first, 10);
    expect([list.mock.calls.length, fs.readdirSync(sandbox.folder)]).toEqual([1, []]);
  });
});

describe("another program's changes", () => {
  test("are seen at once, among the guest's own", () => {
    const step = fc.tuple(fc.constantFrom('guest', 'host', 'look'), fc.constantFrom('Aa', 'Bb', 'Cc', 'Dd'));
    fc.assert(
      fc.property(fc.array(step, { maxLength: 20 }), (steps) => {
        const folder = new MemoryFolder();
        const { first } = systemOn(folder);
        for (const [who, name] of steps) {
          const exists = name in folder.tree;
          if (who === 'look') expect(contentOf(first, name.toLowerCase())).toBe(exists ? name : 216);
          else if (who === 'host' && exists) folder.delete(name);
          else if (who === 'host') folder.put(name, name);
          else if (exists) first.must('I$Delete', { x: name.toUpperCase() });
          else make(first, name, name);
        }
        expect(names(first).filter(Boolean).sort()).toEqual(Object.keys(folder.tree).sort());
      }),
      { numRuns: 25 },
    );
  });

  test("are seen by name, and in a listing after a flush, even if the folder's time does not show them", () => {
    const folder = Object.assign(new MemoryFolder(FILES), { tickMilliseconds: 0 });
    const { first, setup } = systemOn(folder);
    make(first, 'mine');
    folder.put('new', 'theirs');
    expect(first.call('I$Create', { d: 0x0203, x: 'new' })).toEqual({ error: 218 });
    folder.delete('note');
    make(first, 'note');
    folder.put('a late one', 'late');
    setup.mounts[0].medium.flush();
    expect(names(first)).toEqual(['SUB', 'note', 'mine', 'new', 'a_late_one']);
  });

  test('cannot take a name by which the guest knows another file', () => {
    const folder = new MemoryFolder({ 'a b': 'first' });
    const { first } = systemOn(folder);
    expect(contentOf(first, 'a_b')).toBe('first');
    folder.put('a_b', 'second');
    expect(names(first).map((name) => contentOf(first, name))).toEqual(['first', 'second']);
  });

  test('fail a read of a file that has gone', () => {
    const folder = new MemoryFolder(FILES);
    const { first } = systemOn(folder);
    const path = first.open('note');
    folder.delete('note');
    expect(first.read(path, 1)).toEqual({ error: 216 });
  });
});

test('names match exactly if they can, and those that OS-9 cannot take get near ones', () => {
  const { first } = systemOn(
    new MemoryFolder({ a_b: '1', 'a b': '2', 'a+b': '3', ab: '4', AB: '5', '\x1b[m': '6', '@': '7' }),
  );
  expect(names(first)).toEqual(['x_m', 'x_', 'AB', 'a_b_2', 'a_b_3', 'a_b', 'ab']);
  expect(['ab', 'AB', 'Ab', 'A_B_2', '/h@'].map((name) => contentOf(first, name))).toEqual(['4', '5', '5', '2', 216]);
});

describe.for([false, true])('held for the debugger: %s', (held) => {
  function start(files: Record<string, string | null> = FILES) {
    const folder = new MemoryFolder(files);
    const system = systemOn(folder, held);
    const stored = () => {
      system.machine.shutDown();
      return folder.tree;
    };
    return { folder, first: system.first, stored };
  }

  test('a directory starts with .. and ., and their sectors let pwd climb', () => {
    const { first } = start();
    const [up, self, sub] = entries(first);
    expect([up, self.name, sub.name]).toEqual([{ name: '..', sector: self.sector }, '.', 'SUB']);
    expect(
      entries(first, 'SUB')
        .slice(0, 2)
        .map(({ sector }) => sector),
    ).toEqual([self.sector, sub.sector]);
    expect(new Set([...entries(first), ...entries(first, 'SUB')].map(({ sector }) => sector)).size).toBe(4);
    expect([contentOf(first, 'SUB/../../note'), contentOf(first, 'SUB/./inner')]).toEqual(['text', 'in']);
    expect(['..', '.', 'SUB'].map((name) => first.options(first.open(name, LIST))[0x1d])).toEqual([0, 32, 64]);
  });

  test('a directory can be read from any byte', () => {
    const { first } = start();
    const path = first.open('.', Mode.directory | Mode.update);
    const whole = first.read(path, 999) as string;
    first.seek(path, 65);
    expect([whole.length, first.read(path, 34)]).toEqual([128, whole.slice(65, 99)]);
  });

  test('an entry keeps its place when another is deleted, and a new one takes the first free place', () => {
    const { first } = start({ a: '', b: '', c: '' });
    for (const name of ['b', 'a']) first.must('I$Delete', { x: name });
    expect(names(first)).toEqual(['', '', 'c']);
    expect(first.options(first.create('z'))[0x1d]).toBe(64);
    expect(names(first)).toEqual(['z', '', 'c']);
  });

  test('files are written, cut, extended, made and deleted', () => {
    const { first, stored } = start();
    const path = first.open('note', Mode.update);
    first.seek(path, 3);
    first.write(path, 'TRA');
    first.must('I$SetStt', { a: path, b: SS.Size, x: 0, u: 5 });
    first.must('I$SetStt', { a: path, b: SS.Size, x: 0, u: 7 });
    first.seek(path, 0);
    first.write(path, 'N');
    expect(first.read(path, 99)).toBe('exTR\0\0');
    first.must('I$MakDir', { b: 0x3f, x: 'NEW' });
    make(first, 'NEW/file', 'made');
    first.must('I$Delete', { x: 'SUB/inner' });
    expect([names(first, 'NEW'), contentOf(first, 'NEW/file'), contentOf(first, 'SUB/inner')]).toEqual([
      ['file'],
      'made',
      216,
    ]);
    expect(stored()).toEqual({ note: 'NexTR\0\0', SUB: null, NEW: null, 'NEW/file': 'made' });
  });

  test('writing a name into a directory renames the file, and nothing else may be written there', () => {
    const { first, stored } = start({ ...FILES, 'z z': '' });
    expect([rename(first, 2, 'TOP'), rename(first, 3, 'NOTE'), rename(first, 4, 'z_z')]).toEqual([{}, {}, {}]);
    expect([contentOf(first, 'top/inner'), contentOf(first, 'SUB/inner')]).toEqual(['in', 216]);
    const refused = [
      [3, 'top'],
      [3, 'a b'],
      [1, 'dot'],
      [5, 'absent'],
      [3, 'x'.repeat(32)],
      [3, 'x'.repeat(33)],
    ] as const;
    expect(refused.map(([slot, name]) => rename(first, slot, name).error)).toEqual([218, 235, 214, 214, 214, 214]);
    const path = first.open('.', Mode.directory | Mode.update);
    first.seek(path, 96);
    const record = first.read(path, 32) as string;
    first.seek(path, 97);
    expect(first.write(path, `a${record.slice(2)}`)).toEqual({});
    expect(stored()).toEqual({ NaTE: 'text', TOP: null, 'TOP/inner': 'in', 'z z': '' });
  });

  test('a descriptor gives the size and date, and attributes that suit the content', () => {
    const { first, folder } = start({ ...FILES, program: textOf(moduleOf('program')), fixed: 'x' });
    folder.item('fixed').writable = false;
    expect(descriptor(first, 'note')).toEqual([0x0b, 0, 0, 86, 5, 1, 13, 45, 1, 0, 0, 0, 4, 86, 5, 1]);
    expect([descriptor(first, 'program')[0], descriptor(first, 'fixed')[0]]).toEqual([0x2f, 0x09]);
    expect(descriptor(first, 'SUB', LIST)).toMatchObject({ 0: 0xbf, 12: 96 });
    expect(first.call('I$Open', { a: Mode.write, x: 'fixed' })).toEqual({ error: 214 });
    expect(first.options(first.open('note'))[0]).toBe(1);
    expect(first.call('I$GetStt', { a: 3, b: SS.FDInf, x: BUFFER, y: 16, u: 999 })).toEqual({ error: 241 });
    expect(first.call('I$SetStt', { a: 3, b: 3 })).toEqual({ error: 208 });
  });

  test("the attributes and owner that a guest gives are kept, and a date becomes the host's", () => {
    const { first, folder, stored } = start();
    const before = folder.item('SUB/inner').modified;
    first.poke(BUFFER, [0x07, 0, 9, 90, 2, 3, 4, 5]);
    first.must('I$SetStt', { a: first.open('note', Mode.update), b: SS.FD, x: BUFFER });
    first.must('I$SetStt', { a: first.open('SUB/inner'), b: SS.Attr, x: 0x01 });
    expect(descriptor(first, 'note').slice(0, 8)).toEqual([0x07, 0, 9, 90, 2, 3, 4, 5]);
    first.become(7).create('mine', 0x13);
    expect(descriptor(first, 'mine').slice(0, 3)).toEqual([0x13, 0, 7]);
    stored();
    expect([folder.item('note').modified, folder.item('SUB/inner').modified]).toEqual([
      new Date(1990, 1, 3, 4, 5),
      before,
    ]);
  });

  test('only an empty directory other than the root can become a file, to be deleted', () => {
    const { first, stored } = start();
    const setAttributes = (name: string, mode: number, attributes: number) => {
      const path = first.open(name, mode);
      const { error } = first.call('I$SetStt', { a: path, b: SS.Attr, x: attributes });
      first.must('I$Close', { a: path });
      return error;
    };
    expect([
      setAttributes('note', Mode.read, 0x83),
      setAttributes('SUB', LIST, 3),
      setAttributes('SUB', LIST, 0x83),
    ]).toEqual([214, 238, undefined]);
    first.must('I$Delete', { x: 'SUB/inner' });
    expect(setAttributes('SUB', LIST, 3)).toBeUndefined();
    for (const name of ['SUB', 'note']) first.must('I$Delete', { x: name });
    expect([setAttributes('.', LIST, 3), stored()]).toEqual([238, {}]);
  });

  test('a file cannot grow past 256 MiB, or have a name that OS-9 cannot take', () => {
    const { first, stored } = start();
    const path = first.open('note', Mode.update);
    first.seek(path, 256 * 1024 * 1024);
    expect(first.write(path, 'x')).toEqual({ error: 248 });
    expect(first.call('I$SetStt', { a: path, b: SS.Size, x: 0x1000, u: 1 })).toEqual({ error: 248 });
    expect(first.call('I$Create', { d: 0x0203, x: 'x'.repeat(30) })).toEqual({ error: 235 });
    expect(stored()).toEqual(FILES);
  });
});

test('host files are let go of when a name is looked up, a written file is closed, and the machine flushes', () => {
  const folder = new MemoryFolder(FILES);
  const { first, setup } = systemOn(folder);
  const steps = [
    () => first.open('note', Mode.update),
    () => first.must('I$Close', { a: 3 }),
    () => setup.mounts[0].medium.flush(),
  ];
  for (const step of steps) {
    folder.releases = 0;
    step();
    expect(folder.releases).toBeGreaterThan(0);
  }
});

describe('under the debugger', () => {
  test('the host is left alone until the end, and a snapshot takes changes back', () => {
    const folder = new MemoryFolder(FILES);
    const system = systemOn(folder, true);
    const { first, machine, setup } = system;
    make(first, 'kept', 'yes');
    const snapshot = machine.snapshot();
    system.elapsed = 3_600_000;
    make(first, 'undone');
    first.write(first.open('note', Mode.write), 'NEXT');
    first.must('I$Delete', { x: 'kept' });
    setup.mounts[0].medium.flush();
    expect([folder.tree, descriptor(first, 'note')[6]]).toEqual([FILES, NOW.getHours() + 1]);
    folder.put('theirs', '');
    snapshot.restore();
    expect([names(first), contentOf(first, 'note')]).toEqual([['SUB', 'note', 'kept'], 'text']);
    machine.shutDown();
    machine.shutDown();
    expect(folder.tree).toEqual({ ...FILES, kept: 'yes', theirs: '' });
  });

  test.for([
    ['note', (caller: Caller) => caller.write(caller.open('note', Mode.write), 'mine'), { note_2: 'mine' }],
    ['SUB/new', (caller: Caller) => make(caller, 'SUB/new', 'mine'), { 'SUB/new_2': 'mine' }],
    ['other', (caller: Caller) => rename(caller, 3, 'other'), {}],
  ] as const)('both sides are kept if another program has written %s meanwhile', ([name, change, rescued]) => {
    const folder = new MemoryFolder(FILES);
    const { first, machine } = systemOn(folder, true);
    make(first, 'harmless', 'a');
    change(first);
    folder.put(name, 'same');
    make(first, 'later', 'b');
    expect(() => machine.shutDown()).toThrow(`${name} was changed by something else`);
    expect(folder.tree).toEqual({ ...FILES, [name]: 'same', harmless: 'a', later: 'b', ...rescued });
  });

  test('at most 64 MiB are held', () => {
    const { first } = systemOn(new MemoryFolder(FILES), true);
    const resize = (mebibytes: number) =>
      first.call('I$SetStt', { a: first.create(`f${mebibytes}`), b: SS.Size, x: 16 * mebibytes, u: 0 });
    expect([resize(20), resize(13), resize(12)]).toEqual([{}, { error: 248 }, {}]);
    expect(first.write(first.create('more'), 'x')).toEqual({ error: 248 });
  });
});

test('the built-in commands work in a host folder', () => {
  const folder = new MemoryFolder(FILES);
  const line = 'chd sub; pwd; copy inner ../copy; chd ..; rename note memo; deldir sub; free';
  const mounts = [{ name: 'h', medium: new FolderMedium(folder) }];
  const { output } = new Guest(os9Machine.shell(true), { mounts, dataDirectory: '/h', arguments: line }).finish();
  expect([output, folder.tree]).toEqual([
    expect.stringMatching(/^\/h\/SUB\n\/h is a folder/),
    { copy: 'in', memo: 'text' },
  ]);
});
