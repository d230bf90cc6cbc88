// What the subcommands of `ferrite disk` share: their contract, the reading of operands such as `work.dsk,CMDS/dir`,
// and the printing of results as text or JSON.
import { UsageError } from '@core/common/usage';
import { parseOwner } from '@core/disks/rbf/describe/files';
import type { Disk } from '@core/disks/rbf/disk';
import { locate, type TreeNode } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { Os9Error } from '@core/formats/os9/errors';
import type { DiskSystem } from '@core/formats/rbf/descriptor';
import { splitImagePath, type Files } from '../../platform/files';
import { statOf } from '../../platform/host-files';
import type { OpenOptions } from '../../platform/image-file';
import { print, printJson } from '../output';

export interface Context {
  files: Files;
  /** Whether the user has asked for results as JSON. */
  json: boolean;
  /** How `files` opens images, for a subcommand that opens one by itself. */
  opening: OpenOptions;
}

export interface Subcommand {
  summary: string;
  /** This follows "Usage: ferrite disk NAME", and has the operands, then the options, and an example. */
  help: string;
  /** Returns the exit status, if it is not 0. */
  run(args: string[], context: Context): number | void;
}

/** A path on a disk. Nothing need exist there. */
export interface Place {
  disk: Disk;
  path: string;
}

/** Opens the image of an operand `IMAGE,PATH`. A bare `IMAGE` means its root. */
export function placeOf(operand: string, { files }: Context): Place {
  const inside = splitImagePath(operand);
  if (!inside && !statOf(operand)) throw new Os9Error('PNNF', `${operand}: no such disk image`);
  return { disk: files.disk(inside?.image ?? operand), path: inside?.inner ?? '' };
}

/** Does the same as `placeOf`, for a subcommand that would do harm if a bare image were taken for its root. */
export function placeInside(operand: string, context: Context): Place {
  if (!splitImagePath(operand)) throw new UsageError(`"${operand}" is not in a disk image; write IMAGE,PATH`);
  return placeOf(operand, context);
}

/** Finds the file or directory that an operand names, which must exist. */
export function nodeOf(operand: string, context: Context): { volume: Volume; node: TreeNode } {
  const { disk, path } = placeOf(operand, context);
  return { volume: disk.volume, node: locate(disk.volume, path) };
}

/**
 * Does the work for each operand. All the operands on one image make a single change, which happens whole or not at
 * all.
 */
export function changeEach(
  operands: readonly string[],
  context: Context,
  work: (volume: Volume, path: string) => void,
): void {
  const places = operands.map((operand) => placeInside(operand, context));
  const disks = new Set(places.map(({ disk }) => disk));
  for (const disk of disks) {
    const placesOnDisk = places.filter((place) => place.disk === disk);
    disk.change('Change', (volume) => {
      for (const { path } of placesOnDisk) work(volume, path);
    });
  }
}

/** Prints results as text or, with --json, as one value: the result itself, or a list if there are several. */
export function show<Result>({ json }: Context, results: readonly Result[], lines: (result: Result) => string[]): void {
  if (json) printJson(results.length === 1 ? results[0] : results);
  else print(results.flatMap(lines));
}

export const SYSTEM_NAMES: Record<DiskSystem, string> = { '6809': 'OS-9/6809', '68k': 'OS-9/68000' };

/** Lays out one field of a drive table or a descriptor as a row of a table. */
export function fieldRow({ name, text, meaning }: { name: string; text: string; meaning?: string }): string {
  const row = `  ${name.padEnd(11)}${text.padStart(9)}`;
  return meaning === undefined ? row : `${row}  ${meaning}`;
}

/** Reads the value of -o, as properties that can be spread into a file's. */
export function ownerOption(text: string | undefined): { owner?: number } {
  if (text === undefined) return {};
  const owner = parseOwner(text);
  if (owner === undefined) throw new UsageError(`an owner is a number up to 65535, or GROUP.USER, not "${text}"`);
  return { owner };
}
