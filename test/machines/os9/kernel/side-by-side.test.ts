// Sessions that share a disk or a folder, with the workbench's own changes and the debugger among them.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { locate, move, remove, setProperties, writeFile } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { codeOf, put, treeOf } from '@test/disks';
import { bytesOf } from '@test/files';
import { close, contentOf, MEDIA, namesIn, save, sessionOn, startRename } from '@test/shared-media';
import { Mode, type Caller } from '@test/system-calls';

const [NOT_FOUND, EXISTS, BUSY, DEADLOCK] = [216, 218, 253, 254];
const KINDS = ['disk', 'folder'] as const;
const ROOT_NAMES = ['a', 'b', 'c'];
const NAMES = [...ROOT_NAMES, 'D/a', 'D/b'];

describe.for(KINDS)('on a %s', (kind) => {
  function pair() {
    const shared = MEDIA[kind]();
    const [one, two] = [sessionOn(shared.medium), sessionOn(shared.medium)];
    return { ...shared, one, two };
  }

  test('what one session has open, or is in, the other cannot delete', () => {
    const { one, two } = pair();
    const path = one.first.open('D/a');
    expect(two.first.call('I$Delete', { x: 'D/a' }).error).toBe(BUSY);
    expect(two.first.call('I$Open', { a: Mode.read | Mode.share, x: 'D/a' }).error).toBe(BUSY);
    close(one.first, path);
    two.first.must('I$Delete', { x: 'D/a' });

    one.first.must('I$ChgDir', { a: Mode.read, x: 'D' });
    const directory = two.first.open('D', Mode.directory | Mode.update);
    const makeFile = () => two.first.call('I$SetStt', { a: directory, b: 0x1c, x: 3 }).error;
    expect(makeFile()).toBe(BUSY);
    one.machine.shutDown();
    expect(makeFile()).toBeUndefined();
  });

  test.for([
    ['deleted the file', BUSY, (other: Caller) => other.must('I$Delete', { x: 'a' })],
    [
      'put another file in its slot',
      BUSY,
      (other: Caller) => [other.must('I$Delete', { x: 'a' }), save(other, 'z', 'z')],
    ],
    ['renamed the file', BUSY, (other: Caller) => startRename(other, 'a', 'z')()],
    ['taken the new name', EXISTS, (other: Caller) => save(other, 'c', 'theirs')],
  ] as const)('a rename fails if the other session has %s half-way through it', ([, error, interfere]) => {
    const { one, two, medium, tree, faults } = pair();
    const finish = startRename(one.first, 'a', 'c');
    interfere(two.first);
    medium.flush();
    const before = tree();
    expect(finish()).toBe(error);
    medium.flush();
    expect([tree(), faults()]).toEqual([before, []]);
  });

  test("a session waits for the other's lock without hanging, and a deadlock between them is refused", () => {
    const { one, two } = pair();
    const open = ({ first }: typeof one) => ({ a: first.open('a', Mode.update), b: first.open('b', Mode.update) });
    const [mine, theirs] = [open(one), open(two)];
    one.first.read(mine.a, 2);
    two.first.read(theirs.b, 2);
    expect(two.first.read(theirs.a, 2)).toEqual({ blocked: true });
    expect(two.machine.run(1000)).toMatchObject({ reason: 'sleep' });
    expect(one.first.read(mine.b, 2)).toEqual({ error: DEADLOCK });
    one.first.seek(mine.a, 0);
    one.first.write(mine.a, 'FI');
    expect(two.first.received(two.first.retry())).toBe('FI');
  });

  test('guests and the workbench, in any order, see one set of files and leave it sound', () => {
    const step = fc.record({
      who: fc.nat(2),
      what: fc.constantFrom(
        ...(['create', 'open', 'write', 'write', 'resize', 'close', 'delete', 'look', 'rename', 'flush'] as const),
        ...(['paneSave', 'paneDelete', 'paneMove'] as const),
      ),
      name: fc.constantFrom(...NAMES),
      other: fc.constantFrom(...ROOT_NAMES),
      at: fc.nat(3000),
      length: fc.integer({ min: 1, max: 600 }),
    });
    const property = fc.property(fc.array(step, { minLength: 30, maxLength: 80 }), (steps) => {
      const { medium, disk, tree, faults } = MEDIA[kind]();
      const files = new Map(
        Object.entries(tree()).flatMap(([name, text]) => (text === null ? [] : [[name, { text }]])),
      );
      const guests = [0, 1, 2].map(() => ({
        system: sessionOn(medium),
        paths: [] as { path: number; file: { text: string } }[],
        renaming: undefined as { from: string; to: string; file: object; finish(): number | undefined } | undefined,
      }));
      const isOpen = (file: object) => guests.some(({ paths }) => paths.some((open) => open.file === file));
      const rename = (from: string, to: string) => {
        files.set(to, files.get(from)!);
        files.delete(from);
      };

      for (const [index, { who, what, name, other, at, length }] of steps.entries()) {
        const guest = guests[who];
        const caller = guest.system.first;
        const file = files.get(name);
        const text = String.fromCharCode(0x21 + index).repeat(length);
        const open = guest.paths.at(at % Math.max(1, guest.paths.length));
        const refusal = file && isOpen(file) ? BUSY : undefined;
        const inPane = (work: (volume: Volume) => unknown) => codeOf(() => disk?.change('pane', work));
        // A renaming process does nothing else, so the other sessions make the only changes that it has not seen.
        if (guest.renaming && !what.startsWith('pane')) {
          const { from, to, file: meant, finish } = guest.renaming;
          guest.renaming = undefined;
          const error = finish();
          if (files.get(from) === meant && !files.has(to)) expect([undefined, BUSY]).toContain(error);
          if (error !== undefined) continue;
          expect([files.has(from), files.has(to)]).toEqual([true, false]);
          rename(from, to);
        } else if ((what === 'create' || what === 'open') && guest.paths.length < 8) {
          const request = what === 'create' ? 'I$Create' : 'I$Open';
          const { error } = caller.call(request, { a: Mode.update, b: 0x1b, x: name });
          if (what === 'create') expect(error).toBe(file && EXISTS);
          else expect(error).toBe(file ? undefined : NOT_FOUND);
          if (error !== undefined) continue;
          files.set(name, file ?? { text: '' });
          guest.paths.push({ path: caller.cpu.a, file: files.get(name)! });
        } else if (what === 'write' && open) {
          caller.seek(open.path, at);
          caller.must('I$Write', { a: open.path, x: text, y: length });
          // This gives up the lock on the end of the file.
          caller.write(open.path, '');
          open.file.text = open.file.text.padEnd(at, '\0').slice(0, at) + text + open.file.text.slice(at + length);
        } else if (what === 'resize' && open) {
          caller.must('I$SetStt', { a: open.path, b: 2, x: 0, u: at });
          open.file.text = open.file.text.padEnd(at, '\0').slice(0, at);
        } else if (what === 'close' && open) {
          close(caller, open.path);
          guest.paths.splice(guest.paths.indexOf(open), 1);
        } else if (what === 'delete') {
          expect(caller.call('I$Delete', { x: name }).error).toBe(file ? refusal : NOT_FOUND);
          if (!refusal) files.delete(name);
        } else if (what === 'look') {
          expect(contentOf(caller, name)).toBe(file?.text ?? NOT_FOUND);
          const listed = [...namesIn(caller, '.'), ...namesIn(caller, 'D').map((inner) => `D/${inner}`)];
          expect(listed.sort()).toEqual(['D', ...files.keys()].sort());
        } else if (what === 'rename' && file && ROOT_NAMES.includes(name) && !files.has(other)) {
          guest.renaming = { from: name, to: other, file, finish: startRename(caller, name, other) };
        } else if (what === 'flush') {
          medium.flush();
        } else if (what === 'paneSave' && disk) {
          expect(inPane((volume) => writeFile(volume, name, bytesOf(text), { replace: true }))).toBe(refusal);
          if (!refusal) files.set(name, Object.assign(file ?? {}, { text }));
        } else if (what === 'paneDelete' && disk && file) {
          expect(inPane((volume) => remove(volume, locate(volume, name)))).toBe(refusal);
          if (!refusal) files.delete(name);
        } else if (what === 'paneMove' && disk && file && !files.has(other)) {
          expect(inPane((volume) => move(volume, locate(volume, name), other))).toBeUndefined();
          rename(name, other);
        }
      }
      for (const { system } of guests) system.machine.shutDown();
      const expected = Object.fromEntries([...files].map(([name, { text }]) => [name, text]));
      expect([tree(), faults()]).toEqual([{ D: null, ...expected }, []]);
    });
    fc.assert(property, { numRuns: 25 });
  });

  test('a debugged program replays alike whatever others write, and at its end nothing of either is lost', () => {
    const step = fc.record({
      isDebugged: fc.boolean(),
      what: fc.constantFrom('save', 'save', 'delete', 'read', 'rename'),
      name: fc.constantFrom(...NAMES),
      other: fc.constantFrom(...ROOT_NAMES),
      length: fc.nat(150),
    });
    type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;
    function act(caller: Caller, { what, name, other, length }: Step, index: number) {
      if (what === 'save') return save(caller, name, `<${index}>`.repeat(1 + length));
      if (what === 'delete') return caller.call('I$Delete', { x: name }).error;
      if (what === 'read') return contentOf(caller, name);
      const exists = (file: string) => namesIn(caller, '.').includes(file);
      return exists(name) && !exists(other) ? startRename(caller, name, other)() : 'skipped';
    }

    const property = fc.property(fc.array(step, { minLength: 4, maxLength: 16 }), (steps) => {
      const { medium, tree, faults } = MEDIA[kind]();
      const original = tree();
      const debugged = sessionOn(medium.fork(), true);
      // A folder is fixed for the program when it first looks there. What others wrote sooner is simply its input.
      for (const directory of ['.', 'D']) namesIn(debugged.first, directory);
      const start = debugged.machine.snapshot();
      const other = sessionOn(medium);
      const answers = steps.map((step, index) => act((step.isDebugged ? debugged : other).first, step, index));
      other.machine.shutDown();
      const theirs = tree();
      // The other session alone decides what is stored so far.
      const alone = MEDIA[kind]();
      const control = sessionOn(alone.medium);
      for (const [index, step] of steps.entries()) if (!step.isDebugged) act(control.first, step, index);
      control.machine.shutDown();
      expect(theirs).toEqual(alone.tree());

      start.restore();
      const replayed = steps.map((step, index) =>
        step.isDebugged ? act(debugged.first, step, index) : answers[index],
      );
      expect(replayed).toEqual(answers);
      const isWritten = (text: unknown) => steps.some((step, at) => step.isDebugged && `${text}`.startsWith(`<${at}>`));
      const mine = NAMES.map((name) => [name, contentOf(debugged.first, name)] as const).filter(([, text]) =>
        isWritten(text),
      );
      let report = '';
      try {
        debugged.machine.shutDown();
      } catch (error) {
        report = (error as Error).message;
      }

      const merged = tree();
      expect(faults()).toEqual([]);
      for (const [name, text] of Object.entries(theirs)) if (text !== original[name]) expect(merged[name]).toBe(text);
      for (const [name, text] of mine) {
        const storedAs = new RegExp(`(?:^|,)${name} was changed .* stored as (\\S+)\\.$`, 'm').exec(report)?.[1];
        expect(merged[storedAs ?? name]).toBe(text);
      }
      if (steps.every(({ isDebugged, what }) => isDebugged || what === 'read')) expect(report).toBe('');
    });
    fc.assert(property, { numRuns: 25 });
  });

  test("a debugged program's open file cannot be deleted, and it cannot delete another's", () => {
    const { medium, tree } = MEDIA[kind]();
    const [debugged, other] = [sessionOn(medium.fork(), true), sessionOn(medium)];
    debugged.first.open('a');
    other.first.open('b');
    expect(other.first.call('I$Delete', { x: 'a' }).error).toBe(BUSY);
    debugged.first.must('I$Delete', { x: 'b' });
    debugged.first.must('I$MakDir', { b: 0xbf, x: 'NEW' });
    save(debugged.first, 'NEW/out', 'result');
    expect(() => debugged.machine.shutDown()).toThrow(/b was changed .* or is in use, so it was left as it is/);
    expect([tree().b, tree()['NEW/out'], contentOf(other.first, 'NEW/out')]).toEqual(['other', 'result', 'result']);
  });
});

describe('the workbench', () => {
  test('may not undo, or change the properties of an open file, under a guest', () => {
    const { medium, disk } = MEDIA.disk();
    const { first } = sessionOn(medium);
    const path = first.open('a');
    const protect = () => disk.change('', (volume) => setProperties(volume, locate(volume, 'a'), { attributes: 1 }));
    expect([codeOf(protect), codeOf(() => disk.travel('undo'))]).toEqual([BUSY, BUSY]);
    close(first, path);
    expect([codeOf(protect), codeOf(() => disk.travel('undo'))]).toEqual([undefined, undefined]);
  });

  test("shows a debugged program's files beside its own, and can undo without disturbing that program", () => {
    const { medium, disk, tree } = MEDIA.disk();
    put(disk, { late: 'here' });
    const debugged = sessionOn(medium.fork(), true);
    const shown = () => Object.keys(treeOf({ volume: disk.preview() } as typeof disk)).sort();
    save(debugged.first, 'held', 'mine');
    expect(shown()).toEqual(['/D', '/D/a', '/a', '/b', '/held', '/late']);
    disk.travel('undo');
    put(disk, { saved: 'x'.repeat(2000) });
    expect([shown(), contentOf(debugged.first, 'late')]).toEqual([
      ['/D', '/D/a', '/a', '/b', '/held', '/saved'],
      'here',
    ]);
    expect(tree().held).toBeUndefined();
    debugged.machine.shutDown();
    expect([tree().held, tree().late, disk.nextStep('undo')]).toEqual([
      'mine',
      undefined,
      'Changes by a debugged program',
    ]);
  });

  test("is told when a debugged program's changes cannot be merged, and the disk is left as it is", () => {
    const { medium, disk, tree } = MEDIA.disk();
    const debugged = sessionOn(medium.fork(), true);
    const raw = debugged.first.open('@', Mode.update);
    debugged.first.seek(raw, 600 * 256);
    debugged.first.write(raw, 'boot');
    put(disk, { saved: 'x' });
    const before = tree();
    expect(() => debugged.machine.shutDown()).toThrow('were not stored: it wrote raw sectors');
    expect(tree()).toEqual(before);
  });
});
