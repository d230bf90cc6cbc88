// The calls that work on an open path.
import { expect } from 'vitest';
import { fileAt, treeOf } from '@test/disks';
import { BUFFER, ended, Mode, type Caller, type Cases } from '@test/system-calls';

const SS = {
  Opt: 0,
  Ready: 1,
  Size: 2,
  Reset: 3,
  WTrk: 4,
  Pos: 5,
  EOF: 6,
  SQD: 0x0c,
  DevNm: 0x0e,
  FD: 0x0f,
  Attr: 0x1c,
  RsBit: 0x1e,
  FDInf: 0x20,
  ScSiz: 0x26,
};

export const PATH_CASES: Cases = {
  I$Seek: {
    'moves to X:U, even beyond the end'({ first }) {
      const path = first.open('data');
      expect([first.call('I$Seek', { a: path, x: 0, u: 7 }), first.read(path, 9)]).toEqual([{}, '789']);
      first.seek(path, 0x89ab_cdef);
      expect([first.read(path, 1), first.call('I$GetStt', { a: path, b: SS.Pos })]).toEqual([
        { error: 211 },
        { x: 0x89ab, u: 0xcdef },
      ]);
    },
    'does nothing on other devices, and needs a path'({ first }) {
      const paths = [0, first.open('/pipe'), first.open('/nil'), 9];
      expect(paths.map((a) => first.call('I$Seek', { a }))).toEqual([{}, {}, {}, { error: 201 }]);
    },
  },

  I$Read: {
    'reads past a CR, may fall short, and fails only when there is nothing'({ first }) {
      const path = first.open('lines');
      first.poke(BUFFER, '........');
      expect([first.call('I$Read', { a: path, x: BUFFER, y: 99 }), first.peek(BUFFER, 8)]).toEqual([
        { y: 7 },
        'one\rtwo.',
      ]);
      expect([first.read(path, 0), first.read(path, 1)]).toEqual(['', { error: 211 }]);
    },
    'needs a mode that reads or executes'({ first }) {
      expect([first.read(first.open('data', Mode.write), 1), first.read(first.open('child', Mode.execute), 1)]).toEqual(
        [{ error: 203 }, '\x87'],
      );
    },
    'wraps round the end of memory'({ first }) {
      first.must('I$Read', { a: first.open('data'), x: 0xffff, y: 3 });
      expect([first.peek(0xffff, 1), first.peek(0, 3)]).toEqual(['0', '12\0']);
    },
  },

  I$ReadLn: {
    'stops after a CR or at the limit, and gives a last line as it is'({ first }) {
      const path = first.open('lines');
      expect([2, 99, 99, 99].map((limit) => first.read(path, limit, 'I$ReadLn'))).toEqual([
        'on',
        'e\r',
        'two',
        { error: 211 },
      ]);
    },
  },

  I$Write: {
    'writes every byte as it is, and extends the file'({ first, disk }) {
      const path = first.open('data', Mode.write);
      first.seek(path, 8);
      expect([first.write(path, 'a\rb'), first.write(path, '\n')]).toEqual([{}, {}]);
      first.seek(path, 99);
      first.write(path, '');
      expect(treeOf(disk)['/data']).toBe('01234567a\rb\n');
    },
    'needs a mode that writes, and room'({ first }) {
      expect(first.write(first.open('data'), 'x')).toEqual({ error: 203 });
      const path = first.create('large');
      first.seek(path, 200_000);
      expect(first.write(path, 'x')).toEqual({ error: 248 });
    },
  },

  I$WritLn: {
    'stops after the first CR or at the limit, and adds nothing'({ first, disk }) {
      const path = first.create('new');
      expect([
        first.write(path, 'ab\rcd\r', 'I$WritLn'),
        first.write(path, '\rx', 'I$WritLn'),
        first.write(path, 'ef', 'I$WritLn'),
      ]).toEqual([{ y: 3 }, { y: 1 }, {}]);
      expect(treeOf(disk)['/new']).toBe('ab\r\ref');
    },
  },

  I$GetStt: {
    'SS.Opt gives the class of any path'({ first }) {
      const paths = [0, first.open('data'), first.open('/pipe')];
      expect(paths.map((path) => first.options(path)[0])).toEqual([0, 1, 2]);
      expect(first.options(paths[2]).slice(1)).toEqual(Array(31).fill(0));
    },
    "SS.Opt gives a file's attributes, sector, directory and place there"({ first, disk }) {
      const file = fileAt(disk, 'DIR/inner');
      const directory = fileAt(disk, 'DIR');
      expect(first.options(first.open('DIR/inner')).slice(0x13, 0x1e)).toEqual([
        0x0b,
        0,
        0,
        file.lsn,
        0,
        0,
        directory.lsn,
        0,
        0,
        0,
        64,
      ]);
      expect(first.deviceName(first.word(BUFFER + 0x1e), 2)).toBe(ended('d0'));
      first.options(0);
      expect(first.deviceName(first.word(BUFFER + 0x1b), 4)).toBe(ended('term'));
    },
    'SS.DevNm gives the device of any path'({ first }) {
      for (const [name, device] of [
        ['data', 'd0'],
        ['/PIPE', 'pipe'],
        ['/nil', 'nil'],
        ['/T2', 't2'],
      ]) {
        expect(first.call('I$GetStt', { a: first.open(name), b: SS.DevNm, x: BUFFER })).toEqual({});
        expect(first.peek(BUFFER, device.length)).toBe(ended(device));
      }
    },
    'SS.Ready, SS.Size and SS.EOF answer for a file'({ first }) {
      const a = first.open('data');
      const get = (b: number) => first.call('I$GetStt', { a, b });
      first.seek(a, 9);
      expect([get(SS.Ready), get(SS.Size), get(SS.EOF), get(SS.ScSiz)]).toEqual([
        { b: 0 },
        { x: 0, u: 10 },
        { b: 0 },
        { error: 208 },
      ]);
      first.seek(a, 10);
      expect(get(SS.EOF)).toEqual({ error: 211 });
    },
    "SS.FD gives the first Y bytes of the file's descriptor, and SS.FDInf those of any"({ first, disk }) {
      const a = first.open('data');
      first.poke(BUFFER, Array<number>(257).fill(0xee));
      expect(first.call('I$GetStt', { a, b: SS.FD, x: BUFFER, y: 13 })).toEqual({});
      expect(first.bytes(BUFFER, 14)).toEqual([0x0b, 0, 0, 86, 5, 1, 13, 45, 1, 0, 0, 0, 10, 0xee]);
      const other = { a, b: SS.FDInf, x: BUFFER, u: fileAt(disk, 'lines').lsn };
      expect([first.call('I$GetStt', { ...other, y: 13 }), first.bytes(BUFFER + 12, 2)]).toEqual([{}, [7, 0xee]]);
      expect([first.call('I$GetStt', { ...other, y: 0 }), first.bytes(BUFFER + 255, 2)]).toEqual([{}, [0, 0xee]]);
      expect(first.call('I$GetStt', { ...other, y: 0x0101 })).toEqual({ error: 241 });
    },
    '/nil is at its end and never ready, and takes anything'({ first }) {
      const a = first.open('/nil', Mode.update);
      expect([SS.EOF, SS.Ready, SS.Size].map((b) => first.call('I$GetStt', { a, b }).error)).toEqual([211, 246, 208]);
      expect([first.write(a, 'x'), first.read(a, 1), first.call('I$SetStt', { a })]).toEqual([{}, { error: 211 }, {}]);
    },
  },

  I$SetStt: {
    "SS.Opt changes a file's options, but not those that say what it is"({ first }) {
      const path = first.open('data');
      const before = first.options(path);
      first.setOptions(path, { 0: 9, 1: 9, 2: 9, 0x12: 9, 0x13: 9 });
      expect(first.options(path)).toEqual(Object.assign(before, { 2: 9, 0x12: 9 }));
    },
    'SS.Size cuts or extends a file that is open for writing'({ first, disk }) {
      const a = first.open('data', Mode.write);
      expect([first.call('I$SetStt', { a, b: SS.Size, x: 0, u: 4 }), treeOf(disk)['/data']]).toEqual([{}, '0123']);
      first.must('I$SetStt', { a, b: SS.Size, x: 1, u: 2 });
      expect(first.call('I$GetStt', { a, b: SS.Size })).toEqual({ x: 1, u: 2 });
      expect(first.call('I$SetStt', { a: first.open('lines'), b: SS.Size, x: 0, u: 0 })).toEqual({ error: 203 });
    },
    'SS.FD takes attributes from the owner, dates from a writer, and the owner from a writing super user'({
      first,
      disk,
    }) {
      const owner = first.fork().become(1);
      const stranger = first.fork().become(2);
      const tries = [
        [first, Mode.write],
        [first, Mode.read],
        [owner, Mode.write],
        [owner, Mode.read],
        [stranger, Mode.write],
        [stranger, Mode.read],
      ] as const;
      const results = tries.map(([caller, mode], index) => {
        owner.touch(`f${index}`, 0x1b);
        caller.poke(BUFFER, [0x3f, 0, 9, 90, 1, 2, 3, 4, 5, 0, 0, 0, 6, 91, 7, 8]);
        const { error } = caller.call('I$SetStt', { a: caller.open(`f${index}`, mode), b: SS.FD, x: BUFFER });
        const file = fileAt(disk, `f${index}`);
        return error ?? [file.attributes, file.owner, file.modified[0], file.created[2], file.size];
      });
      expect(results).toEqual([
        [0x3f, 9, 90, 8, 0],
        [0x3f, 1, 86, 1, 0],
        [0x3f, 1, 90, 8, 0],
        [0x3f, 1, 86, 1, 0],
        [0x1b, 1, 90, 8, 0],
        203,
      ]);
    },
    'SS.Attr is for the owner and the super user'({ first, disk }) {
      const owner = first.fork().become(1);
      const stranger = first.fork().become(2);
      owner.touch('new', 0x1b);
      const set = (caller: Caller, x: number) =>
        caller.call('I$SetStt', { a: caller.open('new'), b: SS.Attr, x }).error ?? fileAt(disk, 'new').attributes;
      expect([set(first, 0xff09), set(owner, 0x0f), set(stranger, 0x3f)]).toEqual([0x09, 0x0f, 214]);
    },
    "a drive's own codes go to the drive, and others are unknown"({ first, disk }) {
      const a = first.open('@', Mode.update);
      expect(
        [SS.Reset, SS.SQD, SS.WTrk, SS.RsBit, SS.ScSiz].map((b) => first.call('I$SetStt', { a, b, x: 0 })),
      ).toEqual([{}, {}, {}, {}, { error: 208 }]);
      disk.formatInhibited = true;
      expect(first.call('I$SetStt', { a, b: SS.WTrk })).toEqual({ error: 255 });
    },
  },

  I$Close: {
    'frees the number, and the file with its last duplicate'({ first }) {
      const path = first.open('data');
      const twin = first.must('I$Dup', { a: path }).a;
      expect([first.call('I$Close', { a: path }), first.call('I$Close', { a: path })]).toEqual([{}, { error: 201 }]);
      expect(first.call('I$Delete', { x: 'data' })).toEqual({ error: 253 });
      first.must('I$Close', { a: twin });
      first.must('I$Delete', { x: 'data' });
    },
    "gives back a file's spare sectors when its last writer closes"({ first, disk }) {
      const sectors = () => fileAt(disk, 'new').segments.reduce((sum, segment) => sum + segment.sectors, 0);
      const paths = [first.create('new'), first.open('new', Mode.write), first.open('new')];
      first.write(paths[0], 'x');
      first.must('I$Close', { a: paths[0] });
      expect(sectors()).toBeGreaterThan(1);
      first.must('I$Close', { a: paths[1] });
      expect(sectors()).toBe(1);
    },
  },
};
