// A process's path numbers.
import { CR } from '../../../../common/text';
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { BLOCKED, type Blocked, type Process } from '../process';
import type { Path } from './path';

export const StandardPath = { input: 0, output: 1, error: 2 } as const;

export function pathOf(process: Process, number: number): Path {
  const path = process.paths[number];
  if (!path) throw new Os9Error('BPNum', `path ${number} is not open`);
  return path;
}

export function sharePath<Shared extends Path | undefined>(path: Shared): Shared {
  if (path) path.holders++;
  return path;
}

/** Takes the lowest free number, which shells rely on for redirection. Nothing is opened if there is none. */
export function addPath(process: Process, open: () => Path): number {
  const number = process.paths.indexOf(undefined);
  if (number < 0) throw new Os9Error('PthFul');
  process.paths[number] = sharePath(open());
  return number;
}

export function releasePath(path: Path): void {
  if (--path.holders === 0) path.close();
}

export function closePath(process: Process, number: number): void {
  const path = pathOf(process, number);
  process.paths[number] = undefined;
  releasePath(path);
}

export function readPath(process: Process, path: Path, count: number, line: boolean): Uint8Array | Blocked {
  if (!(path.mode & (Attribute.read | Attribute.execute)))
    throw new Os9Error('BMode', `${path.name} is not open for reading`);
  return path.read(process, count, line);
}

/** Returns how many bytes were written. */
export function writePath(process: Process, path: Path, bytes: Uint8Array, line: boolean): number | Blocked {
  if (!(path.mode & Attribute.write)) throw new Os9Error('BMode', `${path.name} is not open for writing`);
  const record = line ? firstLine(bytes) : bytes;
  return path.write(process, record, line) === BLOCKED ? BLOCKED : record.length;
}

/** Up to and including the first CR, or all if there is none. */
export function firstLine(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.indexOf(CR) + 1 || bytes.length);
}
