// Reads and writes plain files on the host, with the care that Node's own calls leave to the caller: a limit on size,
// reads and writes that may be partial, and saving in such a way that a file is never left half written.
import fs from 'node:fs';
import path from 'node:path';
import { byteSize } from '@core/common/format';
import { UserError } from '@core/common/user-error';
import { errorCode, isLockedOut, onHost } from './host-errors';
import { temporaryFileIn } from './temporary-files';

export const MAX_FILE_BYTES = 1024 ** 3;
/** On Windows a virus scanner may hold a file for a moment, so a rename is tried again after each of these pauses. */
const RENAME_PAUSES_MILLISECONDS = process.platform === 'win32' ? [10, 40, 150, 400] : [];
const ANY_WRITE_PERMISSION = 0o222;

/** Returns undefined for anything that cannot be reached, for whatever reason. */
export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Returns the absolute path with every symbolic link followed, as far as the path exists. */
export function realPathOf(file: string): string {
  const absolute = path.resolve(file);
  try {
    return fs.realpathSync.native(absolute);
  } catch {
    const parent = path.dirname(absolute);
    return parent === absolute ? absolute : path.join(realPathOf(parent), path.basename(absolute));
  }
}

/** Whether two paths lead to one file, by symbolic or by hard links. */
export function isSameHostFile(left: string, right: string): boolean {
  const identityOf = (file: string): string => {
    const stats = statOf(file) && fs.statSync(file, { bigint: true });
    // Some network drives give every file the number 0.
    return stats?.isFile() && stats.ino !== 0n ? `${stats.dev}:${stats.ino}` : realPathOf(file);
  };
  return identityOf(left) === identityOf(right);
}

/** Both arguments must be real paths. A folder is inside itself. */
export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** Reads a whole file. `known` saves looking at the file again, if the caller has just done so. */
export function readHostFile(file: string, known?: fs.Stats): Uint8Array {
  return onHost(file, () => {
    const stats = known ?? fs.statSync(file);
    // A device such as /dev/zero has no end.
    if (stats.isCharacterDevice() && file !== '/dev/stdin' && file !== '/dev/null')
      throw new UserError(`${file} is a device, not a file`);
    if (stats.size > MAX_FILE_BYTES)
      throw new UserError(`${file} is too large: the limit is ${byteSize(MAX_FILE_BYTES)}`);
    return plain(fs.readFileSync(file));
  });
}

/** Returns a Buffer's bytes as a plain array, since a Buffer's `slice` shares memory where the core expects a copy. */
export function plain(buffer: Buffer): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}

/** Reads `length` bytes, or as many as the file has. */
export function readAt(descriptor: number, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let done = 0;
  while (done < length) {
    const count = fs.readSync(descriptor, bytes, done, length - done, position + done);
    if (count === 0) break;
    done += count;
  }
  return bytes.subarray(0, done);
}

/** Writes all the bytes. A position of null means the file's own, which is the only kind that a pipe has. */
export function writeAt(descriptor: number, position: number | null, bytes: Uint8Array): void {
  let done = 0;
  while (done < bytes.length) {
    const at = position === null ? null : position + done;
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, at);
  }
}

/** Opens a file for the length of `work`. */
export function withOpen<Result>(file: string, flags: string, work: (descriptor: number) => Result): Result {
  const descriptor = fs.openSync(file, flags);
  try {
    return work(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/**
 * Makes a new file directly, which is quicker than a save when there is no old content to protect. Returns false if the
 * name is taken.
 */
export function createHostFile(file: string, bytes: Uint8Array, modified?: Date): boolean {
  function fillOrRemove(descriptor: number): void {
    try {
      writeAt(descriptor, null, bytes);
      if (modified) fs.futimesSync(descriptor, modified, modified);
    } catch (error) {
      fs.rmSync(file, { force: true });
      throw error;
    }
  }

  return onHost(file, () => {
    try {
      withOpen(file, 'wx', fillOrRemove);
      return true;
    } catch (error) {
      if (errorCode(error) === 'EEXIST') return false;
      throw error;
    }
  });
}

export interface SaveOptions {
  /** Whether to wait until the bytes are on the host's disk. That is for what a user could not simply make again. */
  durable?: boolean;
  modified?: Date;
}

/** Makes or replaces a file. It is written beside its place and then renamed, so that it is never seen half written. */
export function saveHostFile(
  file: string,
  content: Uint8Array | Iterable<Uint8Array>,
  { durable, modified }: SaveOptions = {},
): void {
  const fill = (descriptor: number): void => {
    for (const part of content instanceof Uint8Array ? [content] : content) writeAt(descriptor, null, part);
  };
  onHost(file, () => {
    // A stream that the shell has sent to a file is written to, not replaced.
    if (/^\/dev\/(std|fd\/)/.test(file)) return withOpen(file, 'a', fill);
    const old = statOf(file);
    // So is a pipe or a device.
    if (old && !old.isFile()) return withOpen(file, 'w', fill);
    if (old && !isWritable(file, old)) throw new UserError(`${file} is read-only`);
    // A symbolic link stays, and the file that it leads to is replaced.
    const target = old ? realPathOf(file) : file;
    const temporary = temporaryFileIn(path.dirname(target));
    try {
      withOpen(temporary, 'wx', (descriptor) => {
        fill(descriptor);
        if (old) fs.fchmodSync(descriptor, old.mode);
        if (modified) fs.futimesSync(descriptor, modified, modified);
        if (durable) fs.fsyncSync(descriptor);
      });
      renameWithRetries(temporary, target);
    } catch (error) {
      fs.rmSync(temporary, { force: true });
      throw error;
    }
  });
}

function renameWithRetries(from: string, to: string): void {
  for (const milliseconds of RENAME_PAUSES_MILLISECONDS) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (!isLockedOut(error)) throw error;
      sleep(milliseconds);
    }
  }
  fs.renameSync(from, to);
}

/** A file with no write bits is meant to be left alone, even by a user whom the host would let write. */
export function isWritable(file: string, stats: fs.Stats): boolean {
  try {
    fs.accessSync(file, fs.constants.W_OK);
    return (stats.mode & ANY_WRITE_PERMISSION) !== 0;
  } catch {
    return false;
  }
}

/** Makes a new or removed name in a folder last through a power cut, where the host can. */
export function syncFolder(folder: string): void {
  try {
    withOpen(folder, 'r', fs.fsyncSync);
  } catch (error) {
    if (!['EISDIR', 'EPERM', 'EINVAL', 'EACCES', 'ENOTSUP'].includes(errorCode(error) ?? '')) throw error;
  }
}

/** Blocks the thread. File access here is synchronous throughout, so there is no event loop to wait on. */
export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
