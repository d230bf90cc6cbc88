// Helpers for tests of the disk layers: images and disks in memory, and ways to look into them and to damage them.
import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { isDirectory } from '@core/formats/os9/attributes';
import { checkVolume } from '@core/disks/rbf/check/check';
import { describeFinding, SEVERITY } from '@core/disks/rbf/check/findings';
import type { ContainerFormat } from '@core/disks/containers/container';
import { inContainer, newImage } from '@core/disks/rbf/convert';
import { Disk } from '@core/disks/rbf/disk';
import { ImageDriver } from '@core/disks/rbf/driver/image-driver';
import { formatVolume } from '@core/disks/rbf/format';
import type { FormatOptions } from '@core/disks/rbf/format-options';
import type { ImageStore } from '@core/disks/storage/image-store';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { parentPath } from '@core/formats/rbf/paths';
import { contentOf, locate, makeDirectory, rootOf, writeFile } from '@core/disks/rbf/volume/tree';
import { walk } from '@core/disks/rbf/volume/walk';
import { bytesOf, NOW, textOf } from './files';

export const blankImage = (options: FormatOptions = {}, container: ContainerFormat = 'raw', fullLength = true) =>
  new Uint8Array(Buffer.concat([...newImage(formatVolume(options, NOW), container, fullLength)]));

export const diskOn = (store: ImageStore, offset?: number) => new Disk(new ImageDriver(store, offset), () => NOW);

export function open(image: Uint8Array, offset?: number) {
  const store = new MemoryStore('test.dsk', new Uint8Array(image));
  return Object.assign(diskOn(store, offset), { store });
}

export function put(disk: Disk, files: Record<string, string | Uint8Array>) {
  disk.change('put', (volume) => {
    for (const [path, content] of Object.entries(files)) {
      makeDirectory(volume, parentPath(path));
      writeFile(volume, path, bytesOf(content), { replace: true });
    }
  });
}

export function diskWith(files: Record<string, string | Uint8Array>, options: FormatOptions = {}) {
  const disk = open(blankImage(options));
  put(disk, files);
  return disk;
}

/** Every path below the root with its content, which for a directory is null. */
export function treeOf({ volume }: Disk) {
  const steps = [...walk(volume, rootOf(volume))].slice(1);
  return Object.fromEntries(
    steps.map(({ node, file }) => [node.path, file && isDirectory(file) ? null : textOf(contentOf(volume, node))]),
  );
}

export const fileAt = ({ volume }: Disk, path: string) => volume.descriptor(locate(volume, path).entry.id);

export const faultsOf = ({ volume }: Disk) =>
  checkVolume(volume)
    .findings.filter(({ kind }) => SEVERITY[kind] !== 'note')
    .map(describeFinding);

export const joined = (...parts: Uint8Array[]) => new Uint8Array(Buffer.concat(parts));
export const filled = (length: number, byte: number) => new Uint8Array(length).fill(byte);

/** An image from test/fixtures/disks. */
export const fixtureImage = (name: string) =>
  new Uint8Array(gunzipSync(fs.readFileSync(`${import.meta.dirname}/../fixtures/disks/${name}.gz`)));

export const converted = (disk: ReturnType<typeof open>, format: ContainerFormat) =>
  joined(...inContainer(disk.store, disk.volume.id, format));

/** A copy with big-endian numbers written into it. */
export function poked(image: Uint8Array, ...pokes: [offset: number, size: number, value: number][]) {
  const copy = Buffer.from(image);
  for (const [offset, size, value] of pokes) copy.writeUIntBE(value, offset, size);
  return new Uint8Array(copy);
}

/** A copy of a raw image with these clusters marked as used in a bitmap that starts at byte 256. */
export function marked(image: Uint8Array, first: number, count: number) {
  const copy = image.slice();
  for (let cluster = first; cluster < first + count; cluster++) copy[256 + (cluster >> 3)] |= 0x80 >> (cluster & 7);
  return copy;
}

/**
 * A copy of a raw image with a Disk BASIC side on the first of its sides: track 17, and START.BAS in granules 34 and
 * 35, which are track 18. Granule 36 is free for BASIC, and the others are kept for OS-9. The bitmap is left as it is.
 */
export function withBasicSide(image: Uint8Array, sides = 1) {
  const copy = Buffer.from(image);
  const track = (number: number) => number * sides * 18 * 256;
  const [table, directory] = [track(17) + 256, track(17) + 512];
  copy.fill(0xff, track(17), track(17) + 18 * 256).fill(0xc9, table, table + 68);
  copy.set([35, 0xc1, 0xff], table + 34);
  copy.fill(0, directory, directory + 32).write('START   BAS\x00\xff\x22\x00\x0c', directory, 'latin1');
  copy.write('10 PRINT 42\r', track(18));
  return new Uint8Array(copy);
}

export const sameImage = (left: Uint8Array, right: Uint8Array) => Buffer.compare(left, right) === 0;

/** The tree that the image holds, without the disk's pending changes. */
export const stored = (disk: ReturnType<typeof open>) => treeOf(open(disk.store.bytes));

/** Changes the image as another program would. */
export function changeOutside(disk: ReturnType<typeof open>, work: (other: ReturnType<typeof open>) => void) {
  const other = open(disk.store.bytes);
  work(other);
  disk.store.bytes = other.store.bytes;
  let isNew = true;
  disk.store.refresh = () => {
    const wasNew = isNew;
    isNew = false;
    return wasNew;
  };
}

/** The number of the OS-9 error that `work` throws, if it throws. */
export function codeOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    return Reflect.get(error as object, 'code');
  }
}
