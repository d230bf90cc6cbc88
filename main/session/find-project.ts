// Decides what is meant when a user names a file or a folder to build or run, on the host or inside a disk image. The
// command line and the window both ask here.
//
// A folder, or a ferrite.json, means that project. Any other file means the nearest project, in its folder or one
// above, that lists it as a source or includes it. Where no ferrite.json lists the sources, they are worked out (see
// project/work-out.ts).
import { latin1Text } from '@core/common/bytes';
import { baseName } from '@core/common/source-files';
import { ifReadable, UserError } from '@core/common/user-error';
import { chooseBelow, tellingSourceIn, workOutFolder, workOutSource } from '@core/project/work-out';
import { isSameFile, splitImagePath, type Files } from '../platform/files';
import { isFolder, nameOf, pathIn } from '../platform/folders';
import { buildPlan, planProject, planWorkedOut, PROJECT_FILE, readProject, type Plan, type Project } from './plan';
import { workContextFor } from './surveying';

/**
 * `currentFolder` is where relative paths start for a source that no project, makefile or script builds. `choices` are
 * the user's answers to the questions of earlier plans. Throws a ProjectError for a faulty project.
 */
export async function planFor(
  entry: string,
  files: Files,
  currentFolder: string,
  choices: readonly string[] = [],
): Promise<Plan> {
  if (isFolder(entry, files)) return planFolder(entry, files, choices);
  const folder = files.folderOf(entry);
  if (nameOf(entry).toLowerCase() === PROJECT_FILE) return planFolder(folder, files, choices);

  const { plans, partial } = await projectsAbove(entry, files);
  const listing = plans.find(({ sources }) => sources.some((source) => isSameFile(source, entry)));
  if (listing) return listing;
  for (const plan of plans) if (await includesFile(plan, entry, files)) return plan;

  const context = { ...(await workContextFor(files, choices, [entry])), stated: partial?.settings.options };
  const name = nameOf(files.find(folder, nameOf(entry)) ?? entry);
  const workedOut = workOutSource(folder, name, currentFolder, context);
  const plan = planWorkedOut(workedOut, partial, files);
  const sources = plan.sources.map((source) => (isSameFile(source, entry) ? entry : source));
  if (workedOut.basis !== undefined || partial) return plan;
  return { ...plan, sources, folder: currentFolder, output: baseName(plan.output) };
}

async function planFolder(folder: string, files: Files, choices: readonly string[]): Promise<Plan> {
  const project = await readProject(folder, files);
  if (project?.settings.sources) return planProject(project, files);
  const context = { ...(await workContextFor(files, choices)), stated: project?.settings.options };
  const workedOut = workOutFolder(folder, context);
  if (workedOut) return planWorkedOut(workedOut, project, files);

  const below = chooseBelow(folder, PROJECT_FILE, context);
  if (!below) return planFor(tellingSourceIn(folder, context), files, folder, choices);
  const inner = await planFolder(below.folder, files, [below.choice, ...choices]);
  const plan = inner.workedOut && !inner.projectFile ? planWorkedOut(inner.workedOut, project, files) : inner;
  // The choice among the folders has answered the inner folder's own question of which program.
  const further = plan.questions?.filter(({ answer }) => answer !== below.choice) ?? [];
  return { ...plan, questions: [...below.questions, ...further] };
}

/** The plans are of the projects that list their sources, the nearest first. `partial` is the nearest of the others. */
async function projectsAbove(entry: string, files: Files): Promise<{ plans: Plan[]; partial?: Project }> {
  const plans: Plan[] = [];
  let partial: Project | undefined;
  for (const [level, folder] of foldersUpFrom(files.folderOf(entry)).entries()) {
    if (level > 0 && !splitImagePath(folder) && !files.mayRead(folder)) break;
    try {
      const project = await readProject(folder, files);
      if (project?.settings.sources) plans.push(await planProject(project, files));
      else partial ??= project;
    } catch (error) {
      // A faulty project further up must not stop the work on a file that it has nothing to do with.
      if (!(error instanceof UserError) || level === 0 || projectMentions(folder, entry, files)) throw error;
    }
  }
  return { plans, partial };
}

/** The folders stay relative if the first is, so that messages name files as the user does. */
function foldersUpFrom(folder: string): string[] {
  return nameOf(folder) === '' ? [folder] : [folder, ...foldersUpFrom(pathIn(folder, '..'))];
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
