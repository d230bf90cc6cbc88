import { posix } from 'node:path';
import type { SourceFiles } from '@core/common/source-files';
import { Os9Error } from '@core/formats/os9/errors';

export const NOW = new Date(1986, 4, 1, 13, 45);

export const bytesOf = (content: string | Uint8Array) =>
  typeof content === 'string' ? new Uint8Array(Buffer.from(content, 'latin1')) : content;
export const textOf = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1');
export const hexOf = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

/** Bytes that look random, but are the same for the same seed. */
export function noise(length: number, seed = 1) {
  const bytes = new Uint8Array(length);
  for (let index = 0; index < length; index++) bytes[index] = (seed = Math.imul(seed, 1664525) + 1013904223) >>> 24;
  return bytes;
}

export function memoryFiles(files: Record<string, string | Uint8Array>): SourceFiles {
  return {
    read(path) {
      if (!(path in files)) throw new Os9Error('PNNF', `${path}: there is no such file`);
      return bytesOf(files[path]);
    },
    folderOf: (path) => posix.dirname(path),
    find: (folder, name) =>
      Object.keys(files).find((path) => path.toLowerCase() === posix.join(folder, name).toLowerCase()),
  };
}
