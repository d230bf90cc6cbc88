// Joins project/, which works out projects and knows no toolchain by name, to the host's files and to the toolchains.
import { extensionOf } from '@core/common/source-files';
import { MAX_SURVEYED_BYTES } from '@core/project/tree';
import type { WorkContext } from '@core/project/work-out';
import { SOURCE_TOOLCHAINS, toolchainOfSource, type ListedToolchain } from '@core/targets/targets';
import type { Files } from '../platform/files';
import { foldersOf } from '../platform/folders';
import { buildCache } from './build-cache';

/** With `sources`, only their toolchains are loaded, which spares a command the start-up time of the others. */
export async function workContextFor(
  files: Files,
  choices: readonly string[],
  sources?: readonly string[],
): Promise<WorkContext> {
  const folders = foldersOf(files);
  // A file with no extension is known by its text. Reading every other unknown file as well would be slow.
  const listedFor = (file: string): ListedToolchain =>
    toolchainOfSource(
      file,
      extensionOf(file) === '' && folders.sizeOf(file) <= MAX_SURVEYED_BYTES ? folders : undefined,
    );
  const wanted = sources ? new Set(sources.map(listedFor)) : SOURCE_TOOLCHAINS;
  const loaded = new Map(await Promise.all([...wanted].map(async (each) => [each, await each.load()] as const)));
  return { files: folders, toolchainOf: (file) => loaded.get(listedFor(file)), cache: buildCache, choices };
}
