// Copies files and whole trees between the host and disk images, in any direction. A copy has two halves that know
// nothing of each other: `hostItems` or `diskItems` lists the source as Items, and `copyToHost` or `copyIntoVolume`
// writes them.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { byteSize } from '@core/common/format';
import { convertLineEnds, type LineEnd } from '@core/common/text';
import { UserError } from '@core/common/user-error';
import type { FileProperties } from '@core/disks/rbf/volume/entries';
import { contentOf, makeDirectory, MAX_DEPTH, writeFile, type TreeNode } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { walk } from '@core/disks/rbf/volume/walk';
import { Attribute, isDirectory } from '@core/formats/os9/attributes';
import { dateFrom } from '@core/formats/os9/dates';
import { isOs9Error, Os9Error } from '@core/formats/os9/errors';
import { fileDates } from '@core/formats/rbf/file-descriptor';
import { hostName } from '@core/formats/rbf/names';
import { joinPath } from '@core/formats/rbf/paths';
import { onHost } from './host-errors';
import { createHostFile, isSameHostFile, readHostFile, realPathOf, saveHostFile, statOf } from './host-files';
import { fixedTime } from './time';
import { requireNoDiskAt } from './whole-images';

export const MAX_ITEMS = 200_000;
/** Hard links let a small image describe a huge tree, so a copy may be only this many times the size of its image. */
const MAX_EXPANSION = 4;
const Unix = { read: 4, write: 2, execute: 1, ownerShift: 6 };
/** OS-9's public permissions lie this many bits above the owner's. */
const PUBLIC_SHIFT = 3;

/** A file or directory to be copied. In a list, a directory comes before what is in it. */
export interface Item {
  /** The path from the top of what is being copied. It is empty for the top itself. */
  names: string[];
  /** What messages call the item. */
  source: string;
  directory: boolean;
  size: number;
  properties: Partial<FileProperties>;
  /** The content is read only when it is needed, so that a large tree need not fit in memory. */
  read(): Uint8Array;
}

export interface CopyOptions {
  replace?: boolean;
  /** The host paths of the images that the items come from. An image may store a file of its own name. */
  sourceImages?: readonly string[];
  /** Says which files get the line ends of where they are going. */
  convertLineEnds?: (bytes: Uint8Array) => boolean;
  /** This is told of the progress, and may throw to cancel the copy. */
  onItem?: (done: number, total: number) => void;
}

/** OS-9 has no permissions for a group, so the owner's and the others' are taken from a Unix mode. */
function attributesOf(mode: number): number {
  return permissionsOf(mode >> Unix.ownerShift) | (permissionsOf(mode) << PUBLIC_SHIFT);
}

function permissionsOf(unixBits: number): number {
  let attributes = 0;
  if (unixBits & Unix.read) attributes |= Attribute.read;
  if (unixBits & Unix.write) attributes |= Attribute.write;
  if (unixBits & Unix.execute) attributes |= Attribute.execute;
  return attributes;
}

function propertiesOfHostFile(stats: fs.Stats): Partial<FileProperties> {
  const date = fixedTime() ?? stats.mtime;
  return { ...fileDates(date), attributes: attributesOf(stats.mode) };
}

/** Lists a host file, or a folder with all that is under it. Symbolic links are followed. */
export function hostItems(top: string): Item[] {
  const items: Item[] = [];

  /** `ancestors` has the real paths of the folders that lead here. */
  function visit(file: string, names: string[], ancestors: readonly string[]): void {
    const stats = onHost(file, () => fs.statSync(file));
    const directory = stats.isDirectory();
    // A pipe or a device is copied only if the user has named it.
    if (names.length > 0 && !stats.isFile() && !directory) return;
    if (names.length > MAX_DEPTH || items.length >= MAX_ITEMS)
      throw new UserError(`${top} has too many files, or nests them too deep, for a disk`);
    const properties = directory ? {} : propertiesOfHostFile(stats);
    items.push({ names, source: file, directory, size: stats.size, properties, read: () => readHostFile(file, stats) });
    if (!directory) return;

    const realPath = realPathOf(file);
    if (ancestors.includes(realPath)) throw new UserError(`${file} is a link to a folder that it is in`);
    const children = onHost(file, () => fs.readdirSync(file)).sort();
    for (const name of children) visit(path.join(file, name), [...names, name], [...ancestors, realPath]);
  }

  visit(top, [], []);
  return items;
}

/** Lists a file or a tree on a disk. What cannot be reached is handed to `onProblem`, and the rest is still listed. */
export function diskItems(volume: Volume, top: TreeNode, onProblem: (message: string) => void): Item[] {
  const maxBytes = MAX_EXPANSION * volume.driver.getStat('SS_DSize') * volume.sectorSize;
  let bytesRead = 0;
  function readWithinLimit(node: TreeNode, source: string): Uint8Array {
    const bytes = contentOf(volume, node);
    bytesRead += bytes.length;
    if (bytesRead <= maxBytes) return bytes;
    throw new Os9Error(
      'Full',
      `${source}: the files add up to more than ${byteSize(maxBytes)}, far more than the image holds`,
    );
  }

  const items: Item[] = [];
  let names: string[] = [];
  for (const { node, depth, file, problem } of walk(volume, top)) {
    const source = `${volume.driver.name},${node.path.slice(1)}`;
    if (problem) onProblem(`${source}: ${problem.message}`);
    if (!file) continue;
    // The walk is depth first, so the previous item's names start with those of this one's directory.
    if (depth > 0) names = [...names.slice(0, depth - 1), node.entry.name];
    const { attributes, owner, modified, created, size } = file;
    const properties = { attributes, owner, modified, created };
    items.push({
      names,
      source,
      directory: isDirectory(file),
      size,
      properties,
      read: () => readWithinLimit(node, source),
    });
  }
  return items;
}

function contentToWrite(item: Item, lineEnd: LineEnd, options: CopyOptions): Uint8Array {
  const bytes = item.read();
  return options.convertLineEnds?.(bytes) ? convertLineEnds(bytes, lineEnd) : bytes;
}

/** This must be called inside one change of the disk, so that all of the items arrive or none. */
export function copyIntoVolume(
  volume: Volume,
  items: readonly Item[],
  destination: string,
  options: CopyOptions,
): void {
  /** The files that this copy has written, by their paths in lower case. */
  const written = new Map<string, Item>();
  for (const [index, item] of items.entries()) {
    options.onItem?.(index, items.length);
    // Such a name would be taken for a path, and lead elsewhere.
    if (item.names.some((name) => name.includes('/') || /^\.*$/.test(name)))
      throw new Os9Error('BNam', `${item.source}: OS-9 cannot take that name`);
    const target = item.names.reduce(joinPath, destination);
    if (item.directory) {
      makeDirectory(volume, target, item.properties);
      continue;
    }
    const earlier = written.get(target.toLowerCase());
    if (earlier)
      throw new Os9Error('CEF', `${earlier.source} and ${item.source} would have the same name, as OS-9 ignores case`);
    written.set(target.toLowerCase(), item);
    writeFile(volume, target, contentToWrite(item, '\r', options), { ...item.properties, replace: options.replace });
  }
}

/** No name on a disk can lead out of `destination`. A file that fails is handed to `onProblem`, and the rest go on. */
export function copyToHost(
  items: readonly Item[],
  destination: string,
  options: CopyOptions,
  onProblem: (error: UserError) => void,
): void {
  /** The host path of the latest item at each depth, which is the folder of the items that follow one level down. */
  const latestAtDepth = [destination];
  const usedPaths = new Set<string>();
  for (const [index, item] of items.entries()) {
    options.onItem?.(index, items.length);
    const depth = item.names.length;
    if (depth > 0) latestAtDepth[depth] = claimHostPath(latestAtDepth[depth - 1], item.names[depth - 1], usedPaths);
    try {
      saveItem(item, latestAtDepth[depth], options);
    } catch (error) {
      const isOutOfRoom = isOs9Error(error, 'Full');
      if (!(error instanceof UserError) || isOutOfRoom) throw error;
      onProblem(error);
    }
  }
}

/** Two names on a disk may become one on the host, which may ignore case too. The later one then gets a number. */
function claimHostPath(folder: string, name: string, usedPaths: Set<string>): string {
  const wanted = path.join(folder, hostName(name, process.platform === 'win32'));
  let target = wanted;
  for (let copy = 2; usedPaths.has(target.toLowerCase()); copy++) target = `${wanted}_${copy}`;
  usedPaths.add(target.toLowerCase());
  return target;
}

function saveItem(item: Item, target: string, options: CopyOptions): void {
  if (item.directory) {
    onHost(target, () => fs.mkdirSync(target, { recursive: true }));
    return;
  }
  const bytes = contentToWrite(item, os.EOL as LineEnd, options);
  const modified = item.properties.modified && dateFrom(item.properties.modified);
  const wasNew = createHostFile(target, bytes, modified);
  if (wasNew) return;
  if (!options.replace && statOf(target)?.isFile()) throw new Os9Error('CEF', `${target}: it already exists`);
  requireNoDiskAt(target, bytes);
  if (options.sourceImages?.some((image) => isSameHostFile(image, target)))
    throw new UserError(`${target} is the image that is being read, so it was not replaced`);
  saveHostFile(target, bytes, { modified });
}
