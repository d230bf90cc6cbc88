import { Os9Error } from '@core/formats/os9/errors';
import { parseOwner } from '@core/disks/rbf/describe/files';
import type { Disk } from '@core/disks/rbf/disk';
import { locate, type TreeNode } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { splitImagePath, type Files } from '../../platform/files';
import { statOf } from '../../platform/host-files';
import type { OpenOptions } from '../../platform/image-file';
import { UsageError } from '@core/common/usage';
import { print, printJson } from '../output';

export interface Context {
  files: Files;
  json: boolean;
  /** How `files` opens images, for a subcommand that opens one by itself. */
  opening: OpenOptions;
}

export interface Subcommand {
  summary: string;
  /** What follows the subcommand's name, then its options and an example. */
  help: string;
  /** Returns the exit status, if it is not 0. */
  run(args: string[], context: Context): number | void;
}

export interface Place {
  disk: Disk;
  path: string;
}

/** `IMAGE,PATH`; a bare `IMAGE` means its root. */
export function placeOf(operand: string, { files }: Context): Place {
  const inside = splitImagePath(operand);
  if (!inside && !statOf(operand)) throw new Os9Error('PNNF', `${operand}: no such disk image`);
  return { disk: files.disk(inside?.image ?? operand), path: inside?.inner ?? '' };
}

/** For a subcommand that would do harm if a bare image were taken for its root. */
export function placeInside(operand: string, context: Context): Place {
  if (!splitImagePath(operand)) throw new UsageError(`"${operand}" is not in a disk image; write IMAGE,PATH`);
  return placeOf(operand, context);
}

export function nodeOf(operand: string, context: Context): { volume: Volume; node: TreeNode } {
  const { disk, path } = placeOf(operand, context);
  return { volume: disk.volume, node: locate(disk.volume, path) };
}

/** Does the work for all the operands on one image as a single change. */
export function changeEach(
  operands: readonly string[],
  context: Context,
  work: (volume: Volume, path: string) => void,
): void {
  const places = operands.map((operand) => placeInside(operand, context));
  for (const disk of new Set(places.map((place) => place.disk))) {
    disk.change('Change', (volume) =>
      places.filter((place) => place.disk === disk).forEach(({ path }) => work(volume, path)),
    );
  }
}

/** Prints results as text or, with --json, as one value: the result itself, or a list if there are several. */
export function show<Result>({ json }: Context, results: readonly Result[], lines: (result: Result) => string[]): void {
  if (json) printJson(results.length === 1 ? results[0] : results);
  else print(results.flatMap(lines));
}

export function ownerOption(text: string | undefined): { owner?: number } {
  if (text === undefined) return {};
  const owner = parseOwner(text);
  if (owner === undefined) throw new UsageError(`an owner is a number up to 65535, or GROUP.USER, not "${text}"`);
  return { owner };
}
