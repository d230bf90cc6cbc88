// Plain files on the host.
import fs from 'node:fs';
import path from 'node:path';
import { byteSize } from '@core/common/format';
import { UserError } from '@core/common/user-error';
import { errorCode, isLockedOut, onHost } from './host-errors';
import { temporaryFileIn } from './temporary-files';

export const MAX_FILE_BYTES = 1024 ** 3;
const RENAME_PAUSES = process.platform === 'win32' ? [10, 40, 150, 400] : [];

/** Undefined for anything that cannot be reached. */
export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** With every symbolic link followed, as far as the path exists. */
export function realPathOf(file: string): string {
  const absolute = path.resolve(file);
  try {
    return fs.realpathSync.native(absolute);
  } catch {
    const parent = path.dirname(absolute);
    return parent === absolute ? absolute : path.join(realPathOf(parent), path.basename(absolute));
  }
}

/** Both are real paths. A folder is inside itself. */
export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

export function readHostFile(file: string, known?: fs.Stats): Uint8Array {
  return onHost(file, () => {
    const stats = known ?? fs.statSync(file);
    if (stats.isCharacterDevice() && file !== '/dev/stdin' && file !== '/dev/null')
      throw new UserError(`${file} is a device, not a file`);
    if (stats.size > MAX_FILE_BYTES)
      throw new UserError(`${file} is too large: the limit is ${byteSize(MAX_FILE_BYTES)}`);
    return plain(fs.readFileSync(file));
  });
}

/** A Buffer's `slice` shares memory where the core expects a copy. */
export function plain(buffer: Buffer): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}

export function readAt(descriptor: number, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let done = 0;
  for (let count = -1; done < length && count !== 0; done += count)
    count = fs.readSync(descriptor, bytes, done, length - done, position + done);
  return bytes.subarray(0, done);
}

export function writeAt(descriptor: number, position: number | null, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;)
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position === null ? null : position + done);
}

export function withOpen<Result>(file: string, flags: string, work: (descriptor: number) => Result): Result {
  const descriptor = fs.openSync(file, flags);
  try {
    return work(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The quick way for a file with no old content to protect. Returns false if the name is taken. */
export function createHostFile(file: string, bytes: Uint8Array, modified?: Date): boolean {
  return onHost(file, () => {
    try {
      withOpen(file, 'wx', (descriptor) => {
        try {
          writeAt(descriptor, null, bytes);
          if (modified) fs.futimesSync(descriptor, modified, modified);
        } catch (error) {
          fs.rmSync(file, { force: true });
          throw error;
        }
      });
      return true;
    } catch (error) {
      if (errorCode(error) === 'EEXIST') return false;
      throw error;
    }
  });
}

export interface SaveOptions {
  /** Waits until the bytes are on the host's disk. For what a user could not simply make again. */
  durable?: boolean;
  modified?: Date;
}

/** Makes the file beside its place and renames it in, so that it is never half written. */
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
    if (old && !old.isFile()) return withOpen(file, 'w', fill);
    if (old && !isWritable(file, old)) throw new UserError(`${file} is read-only`);
    const target = old ? realPathOf(file) : file;
    const temporary = temporaryFileIn(path.dirname(target));
    try {
      withOpen(temporary, 'wx', (descriptor) => {
        fill(descriptor);
        if (old) fs.fchmodSync(descriptor, old.mode);
        if (modified) fs.futimesSync(descriptor, modified, modified);
        if (durable) fs.fsyncSync(descriptor);
      });
      renamePatiently(temporary, target);
    } catch (error) {
      fs.rmSync(temporary, { force: true });
      throw error;
    }
  });
}

/** On Windows a virus scanner may hold either file for a moment. */
function renamePatiently(from: string, to: string): void {
  for (const milliseconds of RENAME_PAUSES) {
    try {
      return fs.renameSync(from, to);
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
    return (stats.mode & 0o222) !== 0;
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

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
