// Makes `ferrite run` and `ferrite build` incremental from one start to the next, by giving the build cache a folder.
import fs from 'node:fs';
import type { Build } from '@core/common/toolchain';
import { CacheFolder, cacheFolderPath } from '../platform/cache-folder';
import type { Files } from '../platform/files';
import { buildCache } from '../session/build-cache';
import { buildPlan, type Plan } from '../session/plan';

let store: CacheFolder | undefined;

/** This comes before a project is worked out, since the outlines of its sources are kept as well. */
export function useKeptBuilds(): void {
  const folder = cacheFolderPath();
  store = folder === undefined ? undefined : new CacheFolder(folder, edition());
  buildCache.store = store;
}

/** A program of one source has nothing to reuse after an edit, so its build writes nothing to the folder. */
export async function buildKeeping(plan: Plan, files: Files): Promise<Build> {
  const build = await buildPlan(plan, files);
  if (plan.sources.length > 1) store?.write();
  return build;
}

/**
 * The names of Ferrite's bundles hold hashes of their code, so no other version's entries are taken. The current folder
 * keeps apart projects whose relative paths are alike.
 */
function edition(): string {
  return JSON.stringify([fs.readdirSync(__dirname).sort(), process.versions.v8, process.cwd()]);
}
