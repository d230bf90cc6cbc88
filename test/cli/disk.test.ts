import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { expect } from 'vitest';
import { writeFile } from '@core/disks/rbf/volume/tree';
import { openDisk } from '@main/platform/image-file';
import { FERRITE, type Sandbox } from '@test/command';
import { diskWith, fileAt, open, put, treeOf } from '@test/disks';
import { noise } from '@test/files';
import { test } from '@test/sandboxed';

const disk = (sandbox: Sandbox, line: string) => sandbox.run('disk', ...line.split(' '));
const start = (sandbox: Sandbox, ...args: string[]) =>
  spawn(process.execPath, [FERRITE, ...args], { cwd: sandbox.folder });
const treeIn = (sandbox: Sandbox, image: string) => treeOf(open(new Uint8Array(sandbox.read(image))));

test("the commands of NitrOS-9's makefiles build a disk", ({ sandbox }) => {
  sandbox.write('startup', 'echo\r\nhello\n');
  sandbox.write('prog', noise(700));
  sandbox.write('track', 'OS');
  for (const line of [
    'format -e -t40 -ds -dd -q n.dsk -nNitrOS-9',
    'padrom 4608 track',
    'gen n.dsk -b=prog -t=track',
    'makdir n.dsk,CMDS n.dsk,SYS/DEEP',
    'copy -o=0 prog n.dsk,CMDS',
    'copy -o=0 -l startup n.dsk,startup',
    'attr -q -pe -npw -pr -e -w -r n.dsk,CMDS/prog',
    'rename n.dsk,CMDS/prog shell',
    'dsave -e -r n.dsk,CMDS n.dsk,SYS',
    'dcheck n.dsk',
  ])
    disk(sandbox, line);
  expect(sandbox.read('n.dsk')).toHaveLength(368_640);
  expect(treeIn(sandbox, 'n.dsk')['/startup']).toBe('echo\rhello\r');
  expect(disk(sandbox, 'dir n.dsk,SYS').split('\n').slice(2).join(' ').trim()).toMatch(/^DEEP +shell$/);
  expect(disk(sandbox, 'attr n.dsk,CMDS/shell')).toContain('--e-rewr');
  expect(sandbox.try(['disk', 'copy', 'startup', 'n.dsk,']).status).toBe(218);
});

test('deleting, undeleting, moving and converting keep a file whole', ({ sandbox }) => {
  sandbox.disk('w.dsk', { note: 'text\n', 'DIR/x': '' });
  for (const line of ['del w.dsk,note', 'undelete w.dsk,note', 'move w.dsk,note w.dsk,DIR', 'convert w.dsk w.dmk'])
    disk(sandbox, line);
  disk(sandbox, 'touch -m=1986-05-01 w.dmk,DIR/note');
  disk(sandbox, 'dsave -e -l w.dmk, out');
  expect(String(sandbox.read('out/DIR/note'))).toBe('text\n');
  expect(fs.statSync(sandbox.path('out/DIR/note')).mtime).toEqual(new Date(1986, 4, 1));
  expect(JSON.stringify(JSON.parse(disk(sandbox, 'dir --json w.dmk,DIR')))).toContain('"note"');
});

test('damage fails the check, and a repair waits to be told', ({ sandbox }) => {
  const image = diskWith({ file: noise(5000) }).store.bytes.fill(0, 258, 259);
  sandbox.write('bad.dsk', image);
  expect(sandbox.try(['disk', 'dcheck', 'bad.dsk']).status).toBe(1);
  expect(sandbox.try(['disk', 'repair', 'bad.dsk']).status).not.toBe(0);
  expect(Buffer.compare(sandbox.read('bad.dsk'), image)).toBe(0);
  disk(sandbox, 'repair -y bad.dsk');
  expect(disk(sandbox, 'dcheck bad.dsk')).toContain('intact');
});

test('hostile names and loops stay inside the chosen folder', ({ sandbox }) => {
  const hostile = diskWith({ 'DIR/aaaa': 'one', 'DIR/loop': '', bbbbbb: 'two' });
  const image = Buffer.from(hostile.store.bytes);
  image.write('../\xf8', image.indexOf('aaa\xe1', 0, 'latin1'), 'latin1');
  image.write('/tmp/\xf9', image.indexOf('bbbbb\xe2', 0, 'latin1'), 'latin1');
  image.writeUIntBE(fileAt(hostile, 'DIR').lsn, image.indexOf('loo\xf0', 0, 'latin1') + 29, 3);
  sandbox.write('h.dsk', image);
  expect(sandbox.try(['disk', 'dsave', '-e', 'h.dsk,', 'out']).stderr).toMatch(/loop.*leads back/);
  const written = fs.readdirSync(sandbox.folder, { recursive: true }).sort();
  expect(written).toEqual(['h.dsk', 'out', 'out/DIR', 'out/DIR/.._x', 'out/_tmp_y']);
});

test('writers that start together all get their files in', async ({ sandbox }) => {
  sandbox.disk('w.dsk');
  const names = ['a', 'b', 'c', 'd'];
  for (const name of names) sandbox.write(name, name.repeat(9000));
  await Promise.all(names.map((name) => once(start(sandbox, 'disk', 'copy', name, 'w.dsk,'), 'exit')));
  expect(treeIn(sandbox, 'w.dsk')).toEqual(Object.fromEntries(names.map((name) => [`/${name}`, name.repeat(9000)])));
});

test("another program's change is seen, and never written over", ({ sandbox }) => {
  const ours = openDisk(sandbox.disk('w.dsk'));
  put(ours, { first: '1' });
  disk(sandbox, 'makdir w.dsk,THEIRS');
  put(ours, { second: '2' });
  expect(Object.keys(treeOf(ours))).toEqual(['/first', '/THEIRS', '/second']);
  ours.stage((volume) => writeFile(volume, 'late', noise(9)));
  disk(sandbox, 'makdir w.dsk,AGAIN');
  expect(() => ours.close()).toThrow(/changed by another program/);
  expect(Object.keys(treeIn(sandbox, 'w.dsk'))).toEqual(['/first', '/THEIRS', '/second', '/AGAIN']);
});

test.skipIf(process.platform === 'win32')(
  'a writer that is killed leaves the image old or new',
  async ({ sandbox }) => {
    disk(sandbox, 'format -l100000 w.dsk');
    sandbox.write('big', noise(15_000_000));
    const old = sandbox.read('w.dsk');
    const writer = start(sandbox, 'disk', 'copy', 'big', 'w.dsk,');
    const ended = once(writer, 'exit');
    while (writer.exitCode === null && fs.statSync(sandbox.path('w.dsk')).size === old.length) await setImmediate();
    writer.kill('SIGKILL');
    await ended;
    disk(sandbox, 'dcheck w.dsk');
    if (!sandbox.read('w.dsk').equals(old)) disk(sandbox, 'cmp big w.dsk,big');
    disk(sandbox, 'makdir w.dsk,AFTER');
    expect(fs.readdirSync(sandbox.folder).sort()).toEqual(['big', 'w.dsk']);
  },
);

test.skipIf(process.platform === 'win32')('a host that has no room leaves the image as it was', ({ sandbox }) => {
  disk(sandbox, 'format -t80 -ds w.dsk');
  sandbox.write('file', noise(60_000));
  disk(sandbox, 'copy file w.dsk,first');
  const old = sandbox.read('w.dsk');
  // The smaller limit stops the journal, and the larger the image. They count blocks of 512 bytes.
  for (const limit of [20, 200]) {
    const script = `trap '' XFSZ; ulimit -f ${limit}; exec "$0" "$1" disk copy file w.dsk,second`;
    const { stderr } = spawnSync('sh', ['-c', script, process.execPath, FERRITE], { cwd: sandbox.folder });
    expect(String(stderr)).toMatch(/w\.dsk was not changed/);
    expect(sandbox.read('w.dsk').equals(old)).toBe(true);
    expect(fs.readdirSync(sandbox.folder).sort()).toEqual(['file', 'w.dsk']);
  }
});
