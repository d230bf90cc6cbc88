// The small functions on an image's bytes, at their edges.
import { expect, test } from 'vitest';
import { rawContainer } from '@core/disks/containers/container';
import { isAllBlank, isBlank } from '@core/disks/storage/filler';
import {
  chunksOf,
  growingChange,
  inverseOf,
  overlay,
  sliceOf,
  type ImageChange,
} from '@core/disks/storage/image-store';
import { decodeJournal, encodeJournal } from '@core/disks/storage/journal';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { overwrite } from '@core/disks/storage/overwrite';
import { filled, joined, poked } from '@test/disks';
import { bytesOf, hexOf, textOf } from '@test/files';

const MIB = 1024 * 1024;
const storeOf = (text: string) => new MemoryStore('', bytesOf(text));
const patch = (offset: number, text: string) => ({ offset, bytes: bytesOf(text) });

test('a blank sector has one of four fillers throughout, and the next may have another', () => {
  const bytes = Array.from({ length: 256 }, (_, byte) => byte);
  expect(bytes.filter((byte) => isBlank(filled(128, byte)))).toEqual([0x00, 0xe5, 0xf6, 0xff]);
  expect(isBlank(joined(filled(128, 0xe5), filled(128, 0), filled(5, 0xff)))).toBe(true);
  for (const offset of [0, 1, 127, 128, 255]) expect(isBlank(poked(filled(256, 0xe5), [offset, 1, 0]))).toBe(false);
});

test('a large image is read a mebibyte at a time, to its last byte', () => {
  const store = new MemoryStore('', new Uint8Array(MIB + 1));
  const chunks = (end: number) =>
    Array.from(chunksOf(sliceOf(store, 0, end)), ({ offset, bytes }) => `${offset}+${bytes.length}`);
  expect([chunks(MIB), chunks(MIB + 1), isAllBlank(store)]).toEqual([[`0+${MIB}`], [`0+${MIB}`, `${MIB}+1`], true]);
  store.bytes[MIB] = 1;
  expect(isAllBlank(store)).toBe(false);
});

test('a slice ends where it is told to, or with its image', () => {
  const store = storeOf('abcdef');
  const slice = sliceOf(store, 1, 4);
  expect([slice.read(0, 9), slice.read(1, 1), slice.read(1, 9), slice.read(4, 2)].map(textOf)).toEqual([
    'bcd',
    'c',
    'cd',
    '',
  ]);
  expect([slice, sliceOf(store, 2), sliceOf(store, 2, 99), sliceOf(store, 9)].map(({ size }) => size)).toEqual([
    3, 4, 4, 0,
  ]);
});

test('patches are laid over just the part that they meet', () => {
  const patches = [patch(8, 'abc'), patch(12, 'd'), patch(14, 'efg'), patch(2, 'x'), patch(30, 'y')];
  expect(textOf(overlay(bytesOf('.....'), 10, patches))).toBe('c.d.e');
});

test('a change grows an image only if it reaches past the end', () => {
  expect([2, 4].map((offset) => growingChange([patch(offset, 'ab')], 5).size)).toEqual([5, 6]);
});

test('the inverse of a change has the bytes that it replaces or cuts off, and no others', () => {
  const inverse = (change: ImageChange) => inverseOf(change, storeOf('abcd'));
  expect(inverse({ patches: [patch(1, 'x')], size: 3 })).toEqual({ patches: [patch(1, 'b'), patch(3, 'd')], size: 4 });
  expect(inverse({ patches: [patch(3, 'xy'), patch(5, 'z')], size: 6 })).toEqual({ patches: [patch(3, 'd')], size: 4 });
});

test('a store in memory grows, shrinks, and takes a change back', () => {
  const store = storeOf('abcd');
  const undo = store.commit({ patches: [patch(0, 'x')], size: 2 });
  expect([textOf(store.bytes), store.refresh()]).toEqual(['xb', false]);
  store.applyUnjournaled([undo, { patches: [patch(5, 'z')], size: 6 }]);
  expect(textOf(store.bytes)).toBe('abcd\0z');
});

test('a journal is written in the documented layout, and one with another start is not read', () => {
  const journal = encodeJournal({ undo: { size: 3, patches: [] }, redo: { size: 4, patches: [patch(2, 'ab')] } });
  const fields = [
    hexOf(bytesOf('FERRITEJ')),
    '01',
    '000000000003 00000000',
    '000000000004 00000001',
    '000000000002 00000002 6162',
  ];
  expect(hexOf(journal.subarray(0, -4))).toBe(fields.join('').replaceAll(' ', ''));
  expect(decodeJournal(poked(journal, [0, 1, 0], [8, 1, 2]))).toBeUndefined();
  for (const length of [5, 12, 13]) expect(decodeJournal(journal.subarray(0, length))).toBeUndefined();
});

test.each([
  [0, 32 * MIB, true],
  [0, 32 * MIB + 1, false],
  [32 * MIB + 256, 256, true],
  [32 * MIB + 257, 256, false],
])('replacing %i bytes by %i goes through the journal whole: %s', (size, length, isOneCommit) => {
  const calls: string[] = [];
  const fake = { size, commit: () => calls.push('commit'), applyUnjournaled: () => calls.push('apply') };
  const store = fake as unknown as MemoryStore;
  overwrite(store, rawContainer(store), filled(256, 1), length, length);
  expect(calls.join() === 'commit').toBe(isOneCommit);
});
