// Lists and searches the files of the project's folder, for Go to File and for Search. It runs on a build thread.
import fs from 'node:fs';
import path from 'node:path';
import { matchesInFiles, matchesInText, MAX_SEARCHED_BYTES, type Match, type Query } from '@core/common/search';
import { BUILT_IN_SOURCES } from '@core/targets/files';
import { readHostFile, statOf } from '../platform/host-files';
import type { BuildOrder } from './api';

/** The workbench does not show or search dot files, packages, or the journal and the lock beside a disk image. */
export const HIDDEN = /^\.|^node_modules$|\.ferrite-(journal|lock)$/;
const MAX_FILES = 10_000;

/**
 * Lists a tree breadth first, so that the files nearest the root are found before the limit is. Links are not followed.
 */
export function filesUnder(root: string): string[] {
  const files: string[] = [];
  const folders = [root];
  // The loop also visits the folders that are added while it runs.
  for (const folder of folders) {
    if (files.length + folders.length > MAX_FILES) break;
    for (const entry of visibleEntries(folder)) {
      if (entry.isFile()) files.push(path.join(folder, entry.name));
      if (entry.isDirectory()) folders.push(path.join(folder, entry.name));
    }
  }
  return files;
}

/** A folder that cannot be read counts as empty. */
function visibleEntries(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !HIDDEN.test(name));
  } catch {
    return [];
  }
}

/** The editor's text counts in place of what is saved. The matches in the built-in headers come last. */
export function searchFolder(root: string | undefined, query: Query, unsaved: BuildOrder['unsaved']): Match[] {
  const files = root === undefined ? [] : filesUnder(root);
  const readers = files
    .filter((file) => !Object.hasOwn(unsaved, file) && (statOf(file)?.size ?? 0) <= MAX_SEARCHED_BYTES)
    .map((file): [string, () => Uint8Array] => [file, () => readHostFile(file)]);
  const inTexts = (texts: Iterable<[string, string]>): Match[] =>
    [...texts].flatMap(([file, text]) => matchesInText(file, text, query));
  return [...inTexts(Object.entries(unsaved)), ...matchesInFiles(readers, query), ...inTexts(BUILT_IN_SOURCES)];
}
