// No command drops a volume, or leaves a half-made file or change in sight.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { expect } from 'vitest';
import { encodeJournal } from '@core/disks/storage/journal';
import { FERRITE, type Sandbox } from '@test/command';
import { blankImage, diskWith, fixtureImage, joined, open, sameImage, treeOf } from '@test/disks';
import { started } from '@test/hosting';
import { test } from '@test/sandboxed';

const disk = (sandbox: Sandbox, line: string) => sandbox.try(['disk', ...line.split(' ')]);
const FLOPPY = 161_280;
const CARD = joined(diskWith({ one: 'one\r' }, { name: 'One' }).store.bytes, diskWith({ two: 'two\r' }).store.bytes);
const isPosix = process.platform !== 'win32';

test('format changes one volume of a card, in the file that an emulator and a hard link hold', ({ sandbox }) => {
  const card = sandbox.write('card', CARD);
  fs.linkSync(card, sandbox.path('link'));
  const emulator = fs.openSync(card, 'r');
  expect(disk(sandbox, `format -nFresh --offset=${FLOPPY} card`).stdout).toContain(
    'Kept the 157.5 KiB before the volume',
  );
  for (const bytes of [fs.readFileSync(emulator), sandbox.read('link')].map((bytes) => new Uint8Array(bytes)))
    expect([bytes.length, treeOf(open(bytes)), open(bytes, FLOPPY).volume.id.name]).toEqual([
      2 * FLOPPY,
      { '/one': 'one\r' },
      'Fresh',
    ]);
  fs.closeSync(emulator);
});

test('format keeps a hard link to an image that is too large for the journal', ({ sandbox }) => {
  sandbox.disk('a', { file: 'secret' });
  fs.linkSync(sandbox.path('a'), sandbox.path('b'));
  disk(sandbox, 'format -e -l140000 a');
  expect([sandbox.read('b').length, sandbox.read('b').includes('secret'), disk(sandbox, 'dcheck b').status]).toEqual([
    140_000 * 256,
    false,
    0,
  ]);
  disk(sandbox, 'format -e a');
  expect([sandbox.read('b').length, disk(sandbox, 'dcheck b').status]).toEqual([FLOPPY, 0]);
});

test.for([
  ['disk format -t80 card', 'would overwrite the volume'],
  ['disk format --offset=-1 card', 'cannot be negative'],
  ['disk convert -r other.dsk card', '1 more OS-9 volume'],
  ['disk copy -r p.c card', 'is a disk image'],
  ['disk copy -r card,one card', 'is a disk image'],
  ['disk copy -r other.dsk card', '1 more OS-9 volume'],
  ['disk dsave -e -r other.dsk, .', 'is a disk image'],
  ['disk descriptor other.dsk -o=card', 'is a disk image'],
  ['cc p.c -f=card', 'is a disk image'],
  ['cc p.c -f=basic', 'is a disk image'],
  ['run --stats card p.c', 'is a disk image'],
])('%s is refused', ([line, cause], { sandbox }) => {
  sandbox.write('card', CARD);
  sandbox.write('basic', fixtureImage('imgtool-basic.dsk'));
  sandbox.write('other.dsk', diskWith({ card: 'text' }).store.bytes);
  sandbox.write('p.c', 'main() {}');
  const { status, stderr } = sandbox.try(line.split(' '));
  expect([status === 0, stderr]).toEqual([false, expect.stringContaining(cause)]);
  expect([sameImage(sandbox.read('card'), CARD), sandbox.read('basic').length]).toEqual([true, FLOPPY]);
});

test('no command replaces the image that it is reading', ({ sandbox }) => {
  const image = diskWith({ 'work.dsk': blankImage({ cylinders: 2 }), note: 'text\r' }).store.bytes;
  fs.linkSync(sandbox.write('work.dsk', image), sandbox.path('link'));
  for (const line of ['dsave -e -r work.dsk, .', 'copy -r work.dsk,work.dsk .', 'convert -r --to=dmk work.dsk link']) {
    const { status } = disk(sandbox, line);
    expect([line, status !== 0, sameImage(sandbox.read('work.dsk'), image)]).toEqual([line, true, true]);
  }
  expect(sandbox.read('note').toString()).toBe('text\r');
});

test('convert says what it leaves out, and writes nothing under the name of another format', ({ sandbox }) => {
  sandbox.write('card', CARD);
  expect(disk(sandbox, 'convert card a.dmk')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('1 more OS-9 volume'),
  });
  for (const line of ['convert card a.td0', 'format a.td0', 'format good.dsk a.td0'])
    expect(disk(sandbox, line).stderr).toContain('a.td0 is named like a Teledisk image');
  expect(fs.readdirSync(sandbox.folder).sort()).toEqual(['a.dmk', 'card']);
  expect([disk(sandbox, 'convert --force a.dmk card').status, sandbox.read('card').length]).toEqual([0, FLOPPY]);
});

test.skipIf(!isPosix)('what a killed format leaves is removed by the next save in that folder', async ({ sandbox }) => {
  const writer = spawn(process.execPath, [FERRITE, 'disk', 'format', '-e', '-l4000000', 'big.dsk'], {
    cwd: sandbox.folder,
  });
  const ended = once(writer, 'exit');
  while (writer.exitCode === null && fs.readdirSync(sandbox.folder).length === 0) await setImmediate();
  writer.kill('SIGKILL');
  await ended;
  const inUse = [`.ferrite-${process.pid}-a@${os.hostname()}`, '.ferrite-4194305-a@elsewhere', '.ferrite-notes'];
  for (const name of [...inUse, '.ferrite-4194305-released']) sandbox.write(name, '');
  disk(sandbox, 'format other.dsk');
  expect(fs.readdirSync(sandbox.folder).sort()).toEqual([...inUse, 'other.dsk'].sort());
});

/** An image whose last change got as far as its directory entry, and the journal of that change. */
function writeHalfMade(sandbox: Sandbox, lockHolder: string) {
  const [old, changed] = [blankImage(), diskWith({ half: 'made' }).store.bytes];
  const change = (bytes: Uint8Array) => ({
    size: bytes.length,
    patches: [{ offset: 0, bytes: bytes.subarray(0, 4096) }],
  });
  sandbox.write('w.dsk.ferrite-journal', encodeJournal({ undo: change(old), redo: change(changed) }));
  sandbox.write('w.dsk.ferrite-lock', lockHolder);
  return sandbox.write('w.dsk', joined(changed.subarray(0, 1024), old.subarray(1024)));
}

test("under another host's lock a half-made change is hidden, and a writer is told whose lock it is", ({ sandbox }) => {
  writeHalfMade(sandbox, '4242 some host');
  expect(disk(sandbox, 'dir w.dsk,')).toMatchObject({ status: 0, stdout: expect.not.stringContaining('half') });
  for (const line of ['makdir w.dsk,NEW', 'format w.dsk'])
    expect(disk(sandbox, line).stderr).toMatch(/process 4242 on some host.*delete .*w\.dsk\.ferrite-lock/);
  fs.rmSync(sandbox.path('w.dsk.ferrite-lock'));
  disk(sandbox, 'makdir w.dsk,NEW');
  expect(treeOf(open(new Uint8Array(sandbox.read('w.dsk'))))).toEqual({ '/NEW': null });
});

test('a long wait for a running Ferrite is not silent', async ({ sandbox }) => {
  writeHalfMade(sandbox, `${process.pid} ${os.hostname()}`);
  const writer = spawn(process.execPath, [FERRITE, 'disk', 'makdir', 'w.dsk,NEW'], { cwd: sandbox.folder });
  expect(String(await once(writer.stderr, 'data'))).toContain(`waiting for another Ferrite (process ${process.pid}`);
  fs.rmSync(sandbox.path('w.dsk.ferrite-lock'));
  expect(await once(writer, 'exit')).toEqual([0, null]);
});

test('a half-made change that cannot be hidden is told to a reader', ({ sandbox }) => {
  const image = writeHalfMade(sandbox, '4242 elsewhere');
  fs.writeFileSync(image, fs.readFileSync(image).fill(1, 4000, 4001));
  expect(disk(sandbox, 'dir w.dsk,').stderr).toContain('a change to it was interrupted');
});

test("the workbench's copy of an image has no half-made change, and names what a conversion lacks", async ({
  sandbox,
}) => {
  const { api } = await started(sandbox, writeHalfMade(sandbox, '4242 elsewhere'), sandbox.write('card.img', CARD));
  expect(sameImage((await api.exportImage('d1', null)).bytes, blankImage())).toBe(true);
  expect((await api.exportImage('d2', 'dmk')).losses).toEqual([expect.stringContaining('1 more OS-9 volume')]);
  for (const name of ['new.hfe', 'new.dmk'])
    await expect(api.newDisk(name, {}, 'raw')).rejects.toThrow(`${name} is named like`);
});
