// Makes and replaces whole image files on the host, for `format`, `convert` and the workbench, and keeps any other
// write from replacing an image by mistake. An image that exists is changed in place, under its lock and through its
// journal.
import fs from 'node:fs';
import path from 'node:path';
import { concatBytes } from '@core/common/bytes';
import { ifReadable, UserError } from '@core/common/user-error';
import { rawContainer } from '@core/disks/containers/container';
import { newImage } from '@core/disks/rbf/convert';
import { describeContents } from '@core/disks/rbf/neighbours';
import { formatInPlace, type FormatRequest } from '@core/disks/rbf/reformat';
import type { JournaledStore } from '@core/disks/storage/journaled-store';
import { MemoryStore } from '@core/disks/storage/memory-store';
import { MAX_JOURNALED_BYTES, overwrite } from '@core/disks/storage/overwrite';
import { onHost } from './host-errors';
import { realPathOf, saveHostFile, statOf } from './host-files';
import { JOURNAL_ENDING, withStore, type OpenOptions } from './image-file';
import { removeAbandonedFiles } from './temporary-files';

/** No volume fits in less. */
const MIN_IMAGE_BYTES = 1024;
const CHUNK_BYTES = 1024 * 1024;

/** Formats a new or an old image. Returns phrases that name what the file holds outside the new volume. */
export function formatImage(file: string, request: FormatRequest, options: OpenOptions = {}): string[] {
  const { volume, container, fullLength, offset = 0 } = request;
  const stats = statOf(file);
  if (stats?.isFile()) {
    removeAbandonedFiles(path.dirname(realPathOf(file)));
    return withLockedStore(file, options, (store) => formatInPlace(store, request));
  }
  if (offset > 0 && stats)
    throw new UserError(`${file} is no ordinary file, so a volume cannot be put at an offset in it`);
  if (offset > 0 && container !== 'raw') throw new UserError(`${file}: only a raw image can be made with an offset`);
  createImage(file, afterZeros(offset, newImage(volume, container, fullLength)));
  return [];
}

function* afterZeros(length: number, content: Iterable<Uint8Array>): Generator<Uint8Array> {
  for (let done = 0; done < length; done += CHUNK_BYTES) yield new Uint8Array(Math.min(CHUNK_BYTES, length - done));
  yield* content;
}

/** Makes or replaces a whole image, of about `size` bytes. One that the journal can hold is replaced in place. */
export function saveImage(file: string, content: Iterable<Uint8Array>, size: number, options: OpenOptions = {}): void {
  if (!statOf(file)?.isFile()) {
    createImage(file, content);
    return;
  }
  withLockedStore(file, options, (store) => {
    if (size > MAX_JOURNALED_BYTES) {
      saveHostFile(file, content, { durable: true });
      return;
    }
    const bytes = concatBytes([...content]);
    overwrite(store, rawContainer(store), bytes, bytes.length, bytes.length);
  });
}

/** Runs `work` on a writable image that no other Ferrite can change meanwhile. */
function withLockedStore<Result>(file: string, options: OpenOptions, work: (store: JournaledStore) => Result): Result {
  return withStore(file, options, (store) => {
    store.requireWritable();
    return store.exclusively(() => {
      // The image may have changed while the lock was awaited.
      store.refresh();
      return work(store);
    });
  });
}

/** The journal of an earlier image of this name must not be played over the new one. */
function createImage(file: string, content: Iterable<Uint8Array>): void {
  if (!statOf(file)) onHost(file, () => fs.rmSync(realPathOf(file) + JOURNAL_ENDING, { force: true }));
  saveHostFile(file, content, { durable: true });
}

/** Names the parts of a disk image: a volume first, and then all else. Any other file has no parts. */
export function contentsOfImage(file: string): string[] {
  const stats = statOf(file);
  if (!stats?.isFile() || stats.size < MIN_IMAGE_BYTES) return [];
  return ifReadable(() => withStore(file, { readOnly: true }, describeContents)) ?? [];
}

/**
 * A slip such as `-o work.dsk` for `-o work.dsk,CMDS/x` must not cost a disk. Only another image may replace one, and
 * only if it has as many parts.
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
