// The calls that name a file or a device.
import { expect } from 'vitest';
import { faultsOf, fileAt, treeOf } from '@test/disks';
import { ended, Mode, TEXT, type Caller, type Cases } from '@test/system-calls';

const LIST = Mode.directory | Mode.read;
const past = (name: string) => TEXT.x + name.length;

/** Undefined if it can be opened. */
function openError(caller: Caller, name: string, mode = Mode.read) {
  const { error } = caller.call('I$Open', { a: mode, x: name });
  if (error === undefined) caller.must('I$Close', { a: caller.cpu.a });
  return error;
}

export const FILE_CASES: Cases = {
  I$Attach: {
    'gives an entry that leads to the name of the device'({ first }) {
      const entries = ['D0', 'term', 'nil', 'pipe'].map((x) => {
        const { u = 0, ...others } = first.call('I$Attach', { a: Mode.update, x });
        expect(others).toEqual({ x: past(x) });
        return u;
      });
      expect(entries.map((entry) => first.deviceName(entry, 2))).toEqual([ended('d0'), 'te', 'ni', 'pi']);
      expect([first.must('I$Attach', { x: 'd0' }).u, Math.min(...entries)]).toEqual([entries[0], 0xfe00]);
      expect(first.deviceName(first.must('I$Attach', { x: 't1' }).u, 2)).toBe(ended('t1'));
      expect(first.cpu.u).toBeLessThan(0xff00);
    },
    'knows the devices that there are'({ first }) {
      const known = ['t9', 'W', 'w7', 'p', 'p1', 'dd', 'r0', 'TERM'];
      const unknown = ['d1', 't0', 't10', 'xt1', 'p2', ''];
      expect([...known, ...unknown].filter((x) => first.call('I$Attach', { x }).error === 221)).toEqual(unknown);
    },
  },

  I$Detach: {
    'succeeds, and leaves the device usable'({ first }) {
      const { u } = first.must('I$Attach', { x: 'd0' });
      expect([first.call('I$Detach', { u }), openError(first, '/d0/data')]).toEqual([{}, undefined]);
    },
  },

  I$Dup: {
    'gives the lowest free number, which shares the position'({ first }) {
      const path = first.open('data');
      first.must('I$Close', { a: 1 });
      expect([first.call('I$Dup', { a: path }), first.read(1, 2), first.read(path, 2)]).toEqual([{ a: 1 }, '01', '23']);
    },
    'fails without a path, or with sixteen'({ first }) {
      expect([first.call('I$Dup', { a: 3 }), first.call('I$Dup', { a: 16 })]).toEqual([{ error: 201 }, { error: 201 }]);
      for (let path = 3; path < 16; path++) expect(first.call('I$Dup', { a: 0 })).toEqual({ a: path });
      expect([first.call('I$Dup', { a: 0 }), first.call('I$Create', { d: 0x0203, x: 'new' })]).toEqual([
        { error: 200 },
        { error: 200 },
      ]);
      first.must('I$Close', { a: 3 });
      expect(openError(first, 'new')).toBe(216);
    },
  },

  I$Create: {
    'makes an empty file of the caller, which is never a directory'({ first, disk }) {
      expect(first.become(0x0102).call('I$Create', { a: Mode.write, b: 0x9b, x: 'DIR/New' })).toEqual({
        a: 3,
        x: past('DIR/New'),
      });
      expect(fileAt(disk, 'DIR/New')).toMatchObject({ attributes: 0x1b, owner: 0x0102, size: 0 });
    },
    'uses the execution directory if the mode says so'({ first, disk }) {
      first.must('I$Create', { a: Mode.write | Mode.execute, b: 7, x: 'new' });
      expect(treeOf(disk)['/CMDS/new']).toBe('');
    },
    'never replaces anything'({ first, disk }) {
      const names = ['DATA', 'DIR', '/d0', 'absent/x', 'data/x', '/d9/x'];
      expect(names.map((x) => first.call('I$Create', { d: 0x0203, x }).error)).toEqual([218, 218, 218, 216, 214, 221]);
      expect(treeOf(disk)['/data']).toBe('0123456789');
    },
    'needs permission to write the directory'({ first }) {
      first.must('I$MakDir', { b: 0x0b, x: 'MINE' });
      expect(first.become(1).call('I$Create', { d: 0x0203, x: 'MINE/x' })).toEqual({ error: 214 });
    },
    'opens a terminal or a pipe'({ first }) {
      expect(['/term', '/pipe', '/nil'].map((x) => first.call('I$Create', { d: 0x0203, x }).a)).toEqual([3, 4, 5]);
    },
  },

  I$Open: {
    'passes spaces before a pathlist, and one comma and spaces after it'({ first }) {
      expect(first.call('I$Open', { a: Mode.read, x: '  data,  next' })).toEqual({ a: 3, x: past('  data,  ') });
      expect(first.must('I$Open', { a: Mode.read, x: `${ended('data')}/next` }).x).toBe(past('data'));
      expect(first.must('I$Open', { a: Mode.read, x: '/d0@ next' }).x).toBe(past('/d0@ '));
    },
    'follows names in any case, devices and dots'({ first }) {
      first.must('I$MakDir', { b: 0x3f, x: 'DIR/DEEP' });
      const names = [
        'dir/INNER',
        '/D0/dir/inner',
        './DIR/../DIR/inner',
        'DIR/DEEP/.../DIR/inner',
        'DIR/DEEP/..../DIR/inner',
      ];
      expect(names.map((name) => first.read(first.open(name), 9))).toEqual(Array(5).fill('in'));
      expect([openError(first, 'DIR/', LIST), openError(first, 'DIR/ x', LIST), openError(first, 'a...')]).toEqual([
        undefined,
        undefined,
        216,
      ]);
      expect(openError(first, '...a')).toBe(216);
    },
    'refuses a bad pathlist'({ first }) {
      const names = ['', '/', '*', '/@', 'data/*', 'DIR//inner', '/term/x', 'absent', 'data/x', '/d9/x'];
      expect(names.map((name) => openError(first, name))).toEqual([215, 215, 215, 215, 215, 215, 215, 216, 214, 221]);
    },
    'takes @ for the raw disk only after a device or alone'({ first }) {
      expect(['/d0@', '@', '/d0\xc0'].map((name) => first.read(first.open(name), 3))).toEqual(
        Array(3).fill('\0\x02\x76'),
      );
      expect([first.read(first.open('data@'), 2), openError(first, `${ended('/d0')}@`)]).toEqual(['01', 214]);
    },
    'needs the directory bit of the mode to agree with the file'({ first }) {
      expect([openError(first, 'DIR'), openError(first, 'data', LIST), openError(first, 'DIR', LIST)]).toEqual([
        214,
        214,
        undefined,
      ]);
    },
    "gives the owner and the super user both sets of permissions, and others the public's"({ first }) {
      const owner = first.fork().become(1);
      const stranger = first.fork().become(2);
      owner.touch('private', 0x03);
      owner.touch('drop', 0x10);
      const allowed = (name: string) =>
        [first, owner, stranger].map((caller) =>
          [Mode.read, Mode.write, Mode.execute].filter((mode) => !openError(caller, `/d0/${name}`, mode)),
        );
      expect(allowed('private')).toEqual([[1, 2], [1, 2], []]);
      expect(allowed('drop')).toEqual([[2], [2], [2]]);
      expect(openError(first, 'text', Mode.write | Mode.execute)).toBeUndefined();
    },
    'lets only the super user through a directory that cannot be read'({ first }) {
      first.must('I$MakDir', { b: 0x02, x: 'SHUT' });
      first.touch('SHUT/x', 0x1b);
      expect([openError(first, 'SHUT/x'), openError(first.become(1), 'SHUT/x')]).toEqual([undefined, 214]);
    },
    'allows one path to a file that is single-user by its attribute or by either mode'({ first }) {
      first.create('single', 0x43);
      first.open('data', Mode.read | Mode.share);
      first.open('lines');
      expect([
        openError(first, 'single'),
        openError(first, 'data'),
        openError(first, 'lines', Mode.read | Mode.share),
      ]).toEqual([253, 253, 253]);
    },
    'refuses to write a protected disk, but lets a directory and @ be opened for update'({ first, disk }) {
      disk.writeProtected = true;
      expect([openError(first, 'data', Mode.write), openError(first, 'data')]).toEqual([242, undefined]);
      expect([openError(first, 'DIR', LIST | Mode.write), openError(first, '@', Mode.update)]).toEqual([
        undefined,
        undefined,
      ]);
    },
  },

  I$MakDir: {
    'makes a directory of .. and .'({ first, disk, machine }) {
      expect(first.call('I$MakDir', { b: 0x1b, x: 'NEW' })).toEqual({ x: past('NEW') });
      expect(first.call('I$MakDir', { b: 0x1b, x: 'new' })).toEqual({ error: 218 });
      expect(first.read(first.open('NEW', LIST), 99)).toMatch(/^\.\xae\0{27}[^]{3}\xae\0{28}[^]{3}$/);
      machine.shutDown();
      expect([fileAt(disk, 'NEW').attributes, faultsOf(disk)]).toEqual([0x9b, []]);
    },
  },

  I$ChgDir: {
    'changes the data directory, the execution directory or both'({ first }) {
      const reached = [Mode.read, Mode.write, Mode.execute, Mode.read | Mode.execute].map((a) => {
        const child = first.fork();
        expect(child.call('I$ChgDir', { a, x: '/d0/DIR' })).toEqual({ x: past('/d0/DIR') });
        return [openError(child, 'inner'), openError(child, 'inner', Mode.write | Mode.execute)];
      });
      expect(reached).toEqual([
        [undefined, 216],
        [undefined, 216],
        [216, undefined],
        [undefined, undefined],
      ]);
      expect(openError(first, 'data')).toBeUndefined();
    },
    'needs a directory that may be read, but not one that may be written'({ first }) {
      first.must('I$MakDir', { b: 0x03, x: 'SHUT' });
      first.must('I$MakDir', { b: 0x0b, x: 'OPEN' });
      first.become(1);
      expect(
        ['data', 'absent', 'SHUT', 'OPEN'].map((x) => first.call('I$ChgDir', { a: Mode.update, x }).error),
      ).toEqual([214, 216, 214, undefined]);
    },
  },

  I$Delete: {
    'deletes a file of the data directory'({ first, disk }) {
      expect(first.call('I$Delete', { a: Mode.execute, x: 'DATA lines' })).toEqual({ x: past('DATA ') });
      expect([treeOf(disk)['/data'], treeOf(disk)['/lines'], faultsOf(disk)]).toEqual([undefined, 'one\rtwo', []]);
    },
    'refuses what is missing, no file, open or not to be written'({ first }) {
      first.touch('fixed', 0x01);
      first.open('lines');
      const names = ['absent', 'DIR', '.', '@', 'lines', 'fixed'];
      expect(names.map((x) => first.call('I$Delete', { x }).error)).toEqual([216, 214, 214, 214, 253, 214]);
    },
  },

  I$DeletX: {
    'looks in the directory that the mode selects'({ first, disk }) {
      expect(first.call('I$DeletX', { a: Mode.read, x: 'text' })).toEqual({ error: 216 });
      expect([first.call('I$DeletX', { a: Mode.execute, x: 'text' }), treeOf(disk)['/CMDS/text']]).toEqual([
        { x: past('text') },
        undefined,
      ]);
    },
  },
};
