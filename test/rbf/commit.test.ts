import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '@core/common/user-error';
import { decodeJournal, encodeJournal } from '@core/rbf/storage/journal';
import { JournaledStore, type ImageFile } from '@core/rbf/storage/journaled-store';
import { blankImage, diskOn, open, put, treeOf } from '@test/disks';
import { bytesOf, hexOf, noise } from '@test/files';
import { damaged, mayRefuse } from '@test/fuzzing';

/** A host file whose `failAt`th write is torn. `dead`: nothing works after that, as when the process is killed. */
class FaultyFile implements ImageFile {
  name = 'test.dsk';
  journalName = 'test.dsk.journal';
  readOnlyReason: string | undefined;
  journal: Uint8Array | undefined;
  failAt = Infinity;
  dead = false;
  steps = 0;

  constructor(public bytes: Uint8Array) {}

  private step(whole: () => void, torn = () => {}) {
    const step = this.steps++;
    if (step < this.failAt || (step > this.failAt && !this.dead)) return whole();
    if (step === this.failAt) torn();
    throw new UserError('the host disk is full');
  }

  private resize(size: number) {
    this.bytes = new Uint8Array(Buffer.concat([this.bytes], size));
  }

  private store(offset: number, bytes: Uint8Array) {
    this.resize(Math.max(this.bytes.length, offset + bytes.length));
    this.bytes.set(bytes, offset);
  }

  stamp = () => hexOf(this.bytes);
  size = () => this.bytes.length;
  read = (offset: number, length: number) => this.bytes.slice(offset, offset + length);
  write = (offset: number, bytes: Uint8Array) =>
    this.step(
      () => this.store(offset, bytes),
      () => this.store(offset, bytes.subarray(0, bytes.length / 2)),
    );
  setSize = (size: number) => this.step(() => this.resize(size));
  sync = () => this.step(() => {});
  readJournal = () => this.journal;
  writeJournal = (bytes: Uint8Array) =>
    this.step(
      () => (this.journal = bytes),
      () => (this.journal = bytes.subarray(0, bytes.length / 2)),
    );
  removeJournal = () => this.step(() => (this.journal = undefined));
  lock() {}
  unlock() {}
  close() {}
}

const CHANGE = { 'DIR/new': noise(5000), kept: noise(900, 2) };
const mount = (file: FaultyFile) => diskOn(new JournaledStore(file));

function images(container: 'raw' | 'imd' | 'dmk') {
  const disk = open(blankImage({ cylinders: 5 }, container, false));
  put(disk, { kept: 'old', other: noise(2000) });
  const old = disk.store.bytes.slice();
  const file = new FaultyFile(old.slice());
  put(mount(file), CHANGE);
  return { old, changed: file.bytes, steps: file.steps };
}

function interrupted(image: Uint8Array, failAt: number, dead: boolean) {
  const file = Object.assign(new FaultyFile(image.slice()), { failAt, dead });
  expect(() => put(mount(file), CHANGE)).toThrow(/test\.dsk was not changed: the host disk is full/);
  return Object.assign(file, { failAt: Infinity, steps: 0 });
}

test.each(['raw', 'imd', 'dmk'] as const)('%s: a commit killed at any write is wholly old or new', (container) => {
  const { old, changed, steps } = images(container);
  const outcomes = new Set<string>();
  for (let failAt = 0; failAt < steps; failAt++) {
    const file = interrupted(old, failAt, true);
    // The recovery is killed too, the first time.
    mount(Object.assign(file, { failAt: 1 }));
    mount(Object.assign(file, { failAt: Infinity }));
    expect(file.journal).toBeUndefined();
    outcomes.add(hexOf(file.bytes));
  }
  expect(outcomes).toEqual(new Set([old, changed].map(hexOf)));
});

test('a write that fails is taken back at once', () => {
  const { old, steps } = images('raw');
  for (let failAt = 0; failAt < steps; failAt++)
    expect(interrupted(old, failAt, false)).toMatchObject({ bytes: old, journal: undefined });
});

test('a read-only image with a broken commit reads as it was, and is left alone', () => {
  const { old } = images('raw');
  const file = Object.assign(interrupted(old, 3, true), { readOnlyReason: 'the file is read-only' });
  expect(treeOf(mount(file))).toEqual(treeOf(open(old)));
  expect(file.steps).toBe(0);
});

test('a journal is not played over what another program has written since', () => {
  const file = interrupted(images('raw').old, 3, true);
  file.bytes[256] ^= 0x55;
  const bytes = file.bytes.slice();
  expect(() => put(mount(file), { a: 'a' })).toThrow(/another program has written/);
  expect(file.bytes).toEqual(bytes);
});

test('a journal of format 1 is taken back', () => {
  // Built from the description in docs/disks.md: the bytes "ab" at offset 1 were being replaced by "cd".
  const change = (text: string) => `000000000004 00000001 000000000001 00000002 ${hexOf(bytesOf(text))}`;
  const body = Buffer.from(
    `${hexOf(bytesOf('FERRITEJ'))} 01 ${change('ab')} ${change('cd')}`.replaceAll(' ', ''),
    'hex',
  );
  const checksum = Buffer.alloc(4);
  checksum.writeInt32BE(body.reduce((hash, byte) => Math.imul(hash ^ byte, 16777619), 2166136261));
  const file = Object.assign(new FaultyFile(bytesOf('.cb.')), { journal: Buffer.concat([body, checksum]) });
  expect(new JournaledStore(file).read(0, 4)).toEqual(bytesOf('.ab.'));
});

test('a damaged journal is never taken for another', () => {
  const change = (seed: number) => ({ size: 1000, patches: [{ offset: 256, bytes: noise(20, seed) }] });
  const journal = { undo: change(1), redo: change(2) };
  expect(decodeJournal(encodeJournal(journal))).toEqual(journal);
  fc.assert(
    fc.property(damaged(encodeJournal(journal)), (bytes) => {
      expect([undefined, journal]).toContainEqual(mayRefuse(() => decodeJournal(bytes)));
    }),
    { numRuns: 2000 },
  );
});
