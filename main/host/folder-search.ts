import fs from 'node:fs';
import path from 'node:path';
import { matchesInFiles, matchesInText, MOST_SEARCHED_BYTES, type Match, type Query } from '@core/common/search';
import { BUILT_IN_SOURCES } from '@core/targets/files';
import { readHostFile, statOf } from '../platform/host-files';
import type { BuildOrder } from './api';

export const HIDDEN = /^\.|^node_modules$|\.ferrite-(journal|lock)$/;
const MOST_FILES = 10_000;

/** The nearest first. Links are not followed. */
export function filesUnder(root: string): string[] {
  const [files, folders]: string[][] = [[], [root]];
  for (const folder of folders) {
    if (files.length + folders.length > MOST_FILES) break;
    let entries: fs.Dirent[] = [];
    try {
      entries = fs.readdirSync(folder, { withFileTypes: true });
    } catch {
      // A folder that cannot be read has nothing to offer.
    }
    for (const entry of entries.filter(({ name }) => !HIDDEN.test(name)))
      if (entry.isFile() || entry.isDirectory()) (entry.isFile() ? files : folders).push(path.join(folder, entry.name));
  }
  return files;
}

/** The editor's text counts in place of what is saved. The built-in headers come last. */
export function searchFolder(root: string | undefined, query: Query, unsaved: BuildOrder['unsaved']): Match[] {
  const saved = (root === undefined ? [] : filesUnder(root)).filter(
    (file) => !Object.hasOwn(unsaved, file) && (statOf(file)?.size ?? 0) <= MOST_SEARCHED_BYTES,
  );
  const inTexts = (texts: Iterable<[string, string]>): Match[] =>
    [...texts].flatMap(([file, text]) => matchesInText(file, text, query));
  return [
    ...inTexts(Object.entries(unsaved)),
    ...matchesInFiles(
      saved.map((file) => [file, () => readHostFile(file)]),
      query,
    ),
    ...inTexts(BUILT_IN_SOURCES),
  ];
}
