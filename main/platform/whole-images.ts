// Makes and replaces whole image files, and keeps other writes from replacing one by mistake.
import fs from 'node:fs';
import path from 'node:path';
import { concatBytes } from '@core/common/bytes';
import { ifReadable, UserError } from '@core/common/user-error';
import { rawContainer } from '@core/disks/containers/container';
import { newImage } from '@core/disks/rbf/convert';
import { describeContents } from '@core/disks/rbf/neighbours';
import { formatInPlace, type FormatRequest } from '@core/disks/rbf/reformat';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { MAX_JOURNALED_BYTES, overwrite } from '@core/disks/storage/overwrite';
import { onHost } from './host-errors';
import { realPathOf, saveHostFile, statOf } from './host-files';
import { JOURNAL_ENDING, withStore, type OpenOptions } from './image-file';
import { removeAbandonedFiles } from './temporary-files';

const SMALLEST_IMAGE_BYTES = 1024;
const ZEROS_AT_ONCE = 1024 * 1024;

/** Returns what the file holds outside the new volume, in words. */
export function formatImage(file: string, request: FormatRequest, options: OpenOptions = {}): string[] {
  const { volume, container, fullLength, offset = 0 } = request;
  const stats = statOf(file);
  if (stats?.isFile()) {
    removeAbandonedFiles(path.dirname(realPathOf(file)));
    return withStore(file, options, (store) => {
      store.requireWritable();
      return store.exclusively(() => {
        store.refresh();
        return formatInPlace(store, request);
      });
    });
  }
  if (offset > 0 && stats)
    throw new UserError(`${file} is no ordinary file, so a volume cannot be put at an offset in it`);
  if (offset > 0 && container !== 'raw') throw new UserError(`${file}: only a raw image can be made with an offset`);
  createImage(file, afterZeros(offset, newImage(volume, container, fullLength)));
  return [];
}

function* afterZeros(length: number, content: Iterable<Uint8Array>): Generator<Uint8Array> {
  for (let done = 0; done < length; done += ZEROS_AT_ONCE) yield new Uint8Array(Math.min(ZEROS_AT_ONCE, length - done));
  yield* content;
}

/** Makes or replaces a whole image, of about `size` bytes. One that the journal can hold is replaced in place. */
export function saveImage(file: string, content: Iterable<Uint8Array>, size: number, options: OpenOptions = {}): void {
  if (!statOf(file)?.isFile()) return createImage(file, content);
  withStore(file, options, (store) => {
    store.requireWritable();
    store.exclusively(() => {
      store.refresh();
      if (size > MAX_JOURNALED_BYTES) return saveHostFile(file, content, { durable: true });
      const bytes = concatBytes([...content]);
      overwrite(store, rawContainer(store), bytes, bytes.length, bytes.length);
    });
  });
}

/** The journal of an earlier image of this name must not be played over the new one. */
function createImage(file: string, content: Iterable<Uint8Array>): void {
  if (!statOf(file)) onHost(file, () => fs.rmSync(realPathOf(file) + JOURNAL_ENDING, { force: true }));
  saveHostFile(file, content, { durable: true });
}

/** The parts of a disk image, in words: a volume first, and then all else. Empty for any other file. */
export function contentsOfImage(file: string): string[] {
  const stats = statOf(file);
  if (!stats?.isFile() || stats.size < SMALLEST_IMAGE_BYTES) return [];
  return ifReadable(() => withStore(file, { readOnly: true }, describeContents)) ?? [];
}

/**
 * A slip such as `-o work.dsk` for `-o work.dsk,CMDS/x` must not cost a disk. Only another image may replace one, and only
 * if it has as many parts.
 */
export function requireNoDiskAt(output: string, replacement?: Uint8Array): void {
  const parts = contentsOfImage(output);
  if (parts.length === 0) return;
  const newParts = replacement ? describeContents(new MemoryStore(output, replacement)) : [];
  if (newParts.length === 0)
    throw new UserError(`${output} is a disk image, so it was not replaced. A file in it is named like ${output},NAME`);
  if (newParts.length < parts.length)
    throw new UserError(`${output} was not replaced, since it holds ${parts.join(', and ')}. Delete it first`);
}
