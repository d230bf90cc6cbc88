// A process's path numbers, which are OS-9's file descriptors: small numbers that stand for open paths. Several
// numbers, in one process or many, may lead to the same Path, which is closed when the last of them is.
import { CR } from '../../../../common/text';
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { BLOCKED, type Blocked, type Process } from '../process';
import type { Path } from './path';

export const StandardPath = { input: 0, output: 1, error: 2 } as const;

/** Returns the path that a number stands for, and throws if the number is not open. */
export function pathOf(process: Process, number: number): Path {
  const path = process.paths[number];
  if (!path) throw new Os9Error('BPNum', `path ${number} is not open`);
  return path;
}

/** Counts one more holder of the path, and returns it for the caller to put into a path table. */
export function sharePath<Shared extends Path | undefined>(path: Shared): Shared {
  if (path) path.holders++;
  return path;
}

/**
 * Opens a path under the lowest free number, which shells rely on for redirection, and returns that number.
 * If no number is free, `open` is not called.
 */
export function addPath(process: Process, open: () => Path): number {
  const number = process.paths.indexOf(undefined);
  if (number < 0) throw new Os9Error('PthFul');
  process.paths[number] = sharePath(open());
  return number;
}

/** Counts one holder fewer, and closes the path if that was the last. */
export function releasePath(path: Path): void {
  path.holders--;
  if (path.holders === 0) path.close();
}

export function closePath(process: Process, number: number): void {
  const path = pathOf(process, number);
  process.paths[number] = undefined;
  releasePath(path);
}

/** Carries out I$Read, or I$ReadLn if `line` is set. */
export function readPath(process: Process, path: Path, count: number, line: boolean): Uint8Array | Blocked {
  if (!(path.mode & (Attribute.read | Attribute.execute)))
    throw new Os9Error('BMode', `${path.name} is not open for reading`);
  return path.read(process, count, line);
}

/** Carries out I$Write, or I$WritLn if `line` is set, and returns how many bytes were written. */
export function writePath(process: Process, path: Path, bytes: Uint8Array, line: boolean): number | Blocked {
  if (!(path.mode & Attribute.write)) throw new Os9Error('BMode', `${path.name} is not open for writing`);
  const record = line ? firstLine(bytes) : bytes;
  if (path.write(process, record, line) === BLOCKED) return BLOCKED;
  return record.length;
}

/** Returns the bytes up to and including the first CR, or all of them if there is none. */
export function firstLine(bytes: Uint8Array): Uint8Array {
  const lineEnd = bytes.indexOf(CR);
  return lineEnd < 0 ? bytes : bytes.subarray(0, lineEnd + 1);
}
