// Basic09 and the system disk at the command line.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { basic09Source, packedModule, standInBasic09, standInRunB } from '@test/basic09';
import { Sandbox } from '@test/command';
import { diskWith } from '@test/disks';

const box = new Sandbox();
afterAll(() => box.remove());

beforeAll(() => {
  const files = {
    'CMDS/basic09': standInBasic09('subscript.b09'),
    'CMDS/runb': standInRunB(),
    'SYS/motd': 'Welcome\r',
  };
  box.write('system.dsk', diskWith(files).store.bytes);
  box.write(
    'work.dsk',
    diskWith({ 'SRC/subscript': basic09Source('subscript.b09').replaceAll('\n', '\r') }).store.bytes,
  );
  box.write('subscript.b09', basic09Source('subscript.b09'));
  box.write('games/maze', packedModule('Maze'));
});

test.each(['subscript.b09', 'work.dsk,SRC/subscript'])('an error in %s is printed as a diagnostic', (file) => {
  const before = [box.read('system.dsk'), box.read('work.dsk')];
  const { status, stdout, stderr } = box.try(['run', '--mount', '/d1=system.dsk', file]);
  expect([status, stdout]).toEqual([55, 'before\n']);
  expect(stderr.split('\n')[0]).toBe(`${file}:9:10: error: subscript out of range (error 55)`);
  expect([box.read('system.dsk').equals(before[0]), box.read('work.dsk').equals(before[1])]).toEqual([true, true]);
});

test('a source on a disk finds the Basic09 of that disk, and an argument keeps its spaces', () => {
  box.write(
    'own.dsk',
    diskWith({ 'CMDS/basic09': standInBasic09('greet.b09'), 'SRC/greet': basic09Source('greet.b09') }).store.bytes,
  );
  expect(box.try(['run', 'own.dsk,SRC/greet', 'Ada L', '-7', '200', '3'], 'Leeds\n')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Ada L of Leeds'),
  });
});

test('without Basic09 the command says what is needed, and build writes nothing', () => {
  expect(box.try(['run', 'subscript.b09'])).toMatchObject({ status: 1, stderr: expect.stringContaining('--system') });
  expect(box.try(['build', 'subscript.b09']).stderr).toContain('no program to write');
  expect(box.has('subscript')).toBe(false);
});

test('a packed procedure on the host runs under the RunB of the system disk', () => {
  expect(box.run('run', '--system', 'system.dsk', 'games/maze', 'easy')).toBe('Maze("easy")\n');
});

test('--system gives /dd, on which a shell with no other disk starts', () => {
  expect(box.run('shell', '--system', 'system.dsk', '-c', 'list /dd/sys/motd', 'work.dsk')).toBe('Welcome\n');
  expect(box.run('shell', '--system', 'system.dsk', '-c', 'list sys/motd')).toBe('Welcome\n');
  expect(box.try(['shell', '--system', 'system.dsk', '--mount', '/DD=work.dsk']).stderr).toContain('cannot both');
});
