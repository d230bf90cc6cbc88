// Decides what is meant when a user names a file or a folder to build or run. The command line and the window both ask
// here.
//
// A folder, or a ferrite.json, means that project. Any other file means the nearest project, in its folder or one
// above, that lists it as a source or includes it. A file that no project uses is built alone.
import path from 'node:path';
import { latin1Text } from '@core/common/bytes';
import { baseName } from '@core/common/source-files';
import { ifReadable, UserError } from '@core/common/user-error';
import { isSameFile, splitImagePath, type Files } from '../platform/files';
import { statOf } from '../platform/host-files';
import { buildPlan, planProject, planSource, PROJECT_FILE, type Plan } from './plan';

/**
 * `currentFolder` is where relative paths start if the entry is built alone. Throws a ProjectError for a faulty
 * project.
 */
export async function planFor(entry: string, files: Files, currentFolder: string): Promise<Plan> {
  if (splitImagePath(entry)) return planSource(entry, currentFolder);
  const isFolder = statOf(entry)?.isDirectory() ?? false;
  if (isFolder || path.basename(entry).toLowerCase() === PROJECT_FILE) {
    const folder = isFolder ? entry : path.dirname(entry);
    const plan = await planProject(folder, files);
    if (!plan) throw new UserError(`${path.resolve(folder)} has no ${PROJECT_FILE}; add one, or name a source file`);
    return plan;
  }

  const projects = await projectsAbove(entry, files);
  const listing = projects.find(({ sources }) => sources.some((source) => isSameFile(source, entry)));
  if (listing) return listing;
  for (const project of projects) if (await includesFile(project, entry, files)) return project;
  return planSource(entry, currentFolder);
}

/** The nearest project comes first. */
async function projectsAbove(entry: string, files: Files): Promise<Plan[]> {
  const [beside, ...above] = foldersUpFrom(path.dirname(entry));
  const plans = [await planProject(beside, files)];
  for (const folder of above) {
    if (!files.mayRead(folder)) break;
    try {
      plans.push(await planProject(folder, files));
    } catch (error) {
      // A faulty project further up must not stop the work on a file that it has nothing to do with.
      if (!(error instanceof UserError) || projectMentions(folder, entry, files)) throw error;
    }
  }
  return plans.filter((plan) => plan !== undefined);
}

/** The folders stay relative if the first is, so that messages name files as the user does. */
function foldersUpFrom(folder: string): string[] {
  const parent = path.join(folder, '..');
  return path.resolve(parent) === path.resolve(folder) ? [folder] : [folder, ...foldersUpFrom(parent)];
}

function projectMentions(folder: string, entry: string, files: Files): boolean {
  const file = files.find(folder, PROJECT_FILE);
  const text = file === undefined ? undefined : ifReadable(() => latin1Text(files.read(file)));
  return text?.toLowerCase().includes(baseName(entry).toLowerCase()) ?? false;
}

/** Only the toolchain knows what a source includes, so the project is checked while its reads are noted. */
async function includesFile(project: Plan, entry: string, files: Files): Promise<boolean> {
  const read = await files.noteReads(() => buildPlan(project, files, 'check'));
  return read.some((file) => isSameFile(file, entry));
}
