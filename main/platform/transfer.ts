// Copies files and whole trees between the host and disk images, in any direction.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { byteSize } from '@core/common/format';
import { convertLineEnds, type LineEnd } from '@core/common/text';
import { UserError } from '@core/common/user-error';
import { Attribute, isDirectory } from '@core/formats/os9/attributes';
import { dateBytes, dateFrom } from '@core/formats/os9/dates';
import { Os9Error } from '@core/formats/os9/errors';
import type { FileProperties } from '@core/disks/rbf/volume/entries';
import { FD } from '@core/formats/rbf/file-descriptor';
import { hostName } from '@core/formats/rbf/names';
import { joinPath } from '@core/formats/rbf/paths';
import { contentOf, makeDirectory, MAX_DEPTH, writeFile, type TreeNode } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { walk } from '@core/disks/rbf/volume/walk';
import { onHost } from './host-errors';
import { createHostFile, readHostFile, realPathOf, saveHostFile, statOf } from './host-files';
import { fixedTime } from './time';
import { requireNoDiskAt } from './whole-images';

export const MAX_ITEMS = 200_000;
/** Hard links let a small image describe a huge tree. */
const MOST_EXPANSION = 4;
const PUBLIC_SHIFT = 3;

/** A file or directory to be copied. A directory comes before what is in it. */
export interface Item {
  /** From the top of what is being copied; empty for the top itself. */
  names: string[];
  /** What messages call it. */
  source: string;
  directory: boolean;
  size: number;
  properties: Partial<FileProperties>;
  read(): Uint8Array;
}

export interface CopyOptions {
  replace?: boolean;
  /** Says which files get the line ends of where they are going. */
  convertLineEnds?: (bytes: Uint8Array) => boolean;
  /** May throw, to cancel. */
  onItem?: (done: number, total: number) => void;
}

function attributesOf(mode: number): number {
  const bits = (unix: number): number =>
    (unix & 4 ? Attribute.read : 0) | (unix & 2 ? Attribute.write : 0) | (unix & 1 ? Attribute.execute : 0);
  return bits(mode >> 6) | (bits(mode) << PUBLIC_SHIFT);
}

export function hostItems(top: string): Item[] {
  const items: Item[] = [];
  const visit = (file: string, names: string[], above: readonly string[]): void => {
    const stats = onHost(file, () => fs.statSync(file));
    if (names.length > 0 && !stats.isFile() && !stats.isDirectory()) return;
    if (names.length > MAX_DEPTH || items.length >= MAX_ITEMS)
      throw new UserError(`${top} has too many files, or nests them too deep, for a disk`);
    const date = fixedTime() ?? stats.mtime;
    const dates = { modified: dateBytes(date, FD.FD_DAT[1]), created: dateBytes(date, FD.FD_Creat[1]) };
    const directory = stats.isDirectory();
    items.push({
      names,
      source: file,
      directory,
      size: stats.size,
      properties: directory ? {} : { ...dates, attributes: attributesOf(stats.mode) },
      read: () => readHostFile(file, stats),
    });
    if (!directory) return;
    const real = realPathOf(file);
    if (above.includes(real)) throw new UserError(`${file} is a link to a folder that it is in`);
    for (const name of onHost(file, () => fs.readdirSync(file)).sort())
      visit(path.join(file, name), [...names, name], [...above, real]);
  };
  visit(top, [], []);
  return items;
}

/** What cannot be reached on a damaged volume is handed to `onProblem`, and the rest is still listed. */
export function diskItems(volume: Volume, top: TreeNode, onProblem: (message: string) => void): Item[] {
  const items: Item[] = [];
  const trail: string[] = [];
  const limit = MOST_EXPANSION * volume.driver.getStat('SS_DSize') * volume.sectorSize;
  let total = 0;
  for (const { node, depth, file, problem } of walk(volume, top)) {
    const source = `${volume.driver.name},${node.path.slice(1)}`;
    if (problem) onProblem(`${source}: ${problem.message}`);
    if (!file) continue;
    if (depth > 0) trail.splice(depth - 1, Infinity, node.entry.name);
    const { attributes, owner, modified, created, size } = file;
    const read = (): Uint8Array => {
      const bytes = contentOf(volume, node);
      if ((total += bytes.length) > limit)
        throw new Os9Error(
          'Full',
          `${source}: the files add up to more than ${byteSize(limit)}, far more than the image holds`,
        );
      return bytes;
    };
    items.push({
      names: trail.slice(0, depth),
      source,
      directory: isDirectory(file),
      size,
      properties: { attributes, owner, modified, created },
      read,
    });
  }
  return items;
}

function content(item: Item, lineEnd: LineEnd, options: CopyOptions): Uint8Array {
  const bytes = item.read();
  return options.convertLineEnds?.(bytes) ? convertLineEnds(bytes, lineEnd) : bytes;
}

/** To be called inside one change of the disk, so that all of it arrives or none. */
export function copyIntoVolume(
  volume: Volume,
  items: readonly Item[],
  destination: string,
  options: CopyOptions,
): void {
  const written = new Map<string, Item>();
  items.forEach((item, index) => {
    options.onItem?.(index, items.length);
    const target = item.names.reduce(joinPath, destination);
    if (item.names.some((name) => name.includes('/') || /^\.*$/.test(name)))
      throw new Os9Error('BNam', `${item.source}: OS-9 cannot take that name`);
    if (item.directory) return void makeDirectory(volume, target, item.properties);
    const twin = written.get(target.toLowerCase());
    if (twin)
      throw new Os9Error('CEF', `${twin.source} and ${item.source} would have the same name, as OS-9 ignores case`);
    written.set(target.toLowerCase(), item);
    writeFile(volume, target, content(item, '\r', options), { ...item.properties, replace: options.replace });
  });
}

/** No name on a disk can lead out of `destination`. A file that fails is handed to `onProblem`, and the rest go on. */
export function copyToHost(
  items: readonly Item[],
  destination: string,
  options: CopyOptions,
  onProblem: (error: UserError) => void,
): void {
  const folders = [destination];
  const used = new Set<string>();
  items.forEach((item, index) => {
    options.onItem?.(index, items.length);
    const depth = item.names.length;
    let target = destination;
    if (depth > 0) {
      const wanted = path.join(folders[depth - 1], hostName(item.names[depth - 1], process.platform === 'win32'));
      target = wanted;
      for (let copy = 2; used.has(target.toLowerCase()); copy++) target = `${wanted}_${copy}`;
      used.add(target.toLowerCase());
    }
    folders[depth] = target;
    try {
      if (item.directory) return void onHost(target, () => fs.mkdirSync(target, { recursive: true }));
      const bytes = content(item, os.EOL as LineEnd, options);
      const modified = item.properties.modified && dateFrom(item.properties.modified);
      if (createHostFile(target, bytes, modified)) return;
      if (!options.replace && statOf(target)?.isFile()) throw new Os9Error('CEF', `${target}: it already exists`);
      requireNoDiskAt(target, bytes);
      saveHostFile(target, bytes, { modified });
    } catch (error) {
      if (!(error instanceof UserError) || (error instanceof Os9Error && error.kind === 'Full')) throw error;
      onProblem(error);
    }
  });
}
