// What to build when a user names a source or a folder.
import path from 'node:path';
import type { Diagnostic } from '@core/common/diagnostics';
import { stemOf } from '@core/common/source-files';
import type { Build, BuildRequest, Program } from '@core/common/target';
import { UserError } from '@core/common/user-error';
import { moduleNameFor } from '@core/toolchains/os9/build/module-name';
import { PROGRAM_ATTRIBUTES } from '@core/formats/os9/attributes';
import type { GpmStep } from '@core/project/preprocess';
import type { ProjectFile } from '@core/project/project-file';
import { suggestName } from '@core/formats/rbf/names';
import { joinPath } from '@core/formats/rbf/paths';
import { makeDirectory, writeFile } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { targetOfSource, type ListedTarget } from '@core/targets/targets';
import { splitImagePath, type Files } from '../platform/files';
import { realPathOf, statOf } from '../platform/host-files';
import { now } from '../platform/time';

export const PROJECT_FILE = 'ferrite.json';
const MAX_PROGRAM_NAME = 29;

/** Every path in it is ready to open. */
export interface Plan extends Omit<BuildRequest, 'files' | 'now'> {
  target: ListedTarget;
  output: string;
  install?: string;
  mounts: Record<string, string>;
  arguments?: string;
  gpm?: GpmStep;
  machine?: ProjectFile['machine'];
}

/** A fault in `ferrite.json`. */
export class ProjectError extends UserError {
  constructor(readonly diagnostics: Diagnostic[]) {
    super(`${diagnostics[0].file}:${diagnostics[0].line}: ${diagnostics[0].message}`);
  }
}

export async function readProject(folder: string, files: Files): Promise<ProjectFile | undefined> {
  const file = files.find(folder, PROJECT_FILE);
  if (file === undefined) return undefined;
  // The schema library is slow to load, and a lone source does not need it.
  const { parseProjectFile } = await import('@core/project/project-file');
  const { project, diagnostics } = parseProjectFile(files.read(file), file);
  if (!project) throw new ProjectError(diagnostics);
  return project;
}

export function planProject(project: ProjectFile, folder: string, files: Files): Plan {
  const resolve = (name: string): string =>
    path.isAbsolute(name) ? name : path.join(folder, name.replaceAll('\\', '/'));
  const existing = (name: string): string => files.find(folder, name) ?? resolve(name);
  const name =
    project.name ??
    programName(project.sources.find((source) => !/^(root|cstart)\./i.test(source)) ?? project.sources[0]);
  const target = targetOfSource(project.sources[0]);
  return {
    name,
    moduleName: project.name ?? moduleNameFor(name),
    folder,
    target,
    sources: project.sources.map(existing),
    libraries: project.libraries?.map(existing),
    options: { ...project.options, includeFolders: project.options?.includeFolders?.map(resolve) },
    output: resolve(project.output ?? name + target.programExtension),
    install: project.install && resolve(project.install),
    mounts: Object.fromEntries(Object.entries(project.mounts ?? {}).map(([device, file]) => [device, existing(file)])),
    arguments: project.arguments,
    machine: project.machine,
    gpm: project.gpm && { ...project.gpm, macros: project.gpm.macros?.map(existing) },
  };
}

export function planSource(source: string, folder: string): Plan {
  const [name, target] = [programName(source), targetOfSource(source)];
  return {
    name,
    moduleName: moduleNameFor(name),
    folder,
    target,
    sources: [source],
    output: name + target.programExtension,
    mounts: {},
  };
}

export function includesSource({ sources }: Plan, source: string): boolean {
  return sources.some((listed) => realPathOf(listed) === realPathOf(source));
}

/** A folder is its project. A source is built with the project beside it if that lists it, and else alone. */
export async function planFor(file: string, files: Files): Promise<Plan> {
  const isProject = statOf(file)?.isDirectory() || path.basename(file).toLowerCase() === PROJECT_FILE;
  const folder = statOf(file)?.isDirectory() ? file : files.folderOf(file);
  const project = splitImagePath(file) ? undefined : await readProject(folder, files);
  if (isProject && !project)
    throw new UserError(`${path.resolve(folder)} has no ${PROJECT_FILE}; add one, or name a source file`);
  const plan = project && planProject(project, folder, files);
  return plan && (isProject || includesSource(plan, file)) ? plan : planSource(file, '.');
}

export async function buildPlan(plan: Plan, files: Files): Promise<Build> {
  const [target, request] = [await plan.target.load(), { ...plan, files, now: now() }];
  return plan.gpm
    ? (await import('@core/project/preprocess')).buildThroughGpm(target, request, plan.gpm)
    : target.build(request);
}

/** Makes the directory if need be. Returns the program's path in the image. */
export function installProgram(volume: Volume, directory: string, { name, bytes }: Program): string {
  return writeFile(volume, joinPath(makeDirectory(volume, directory).path, name), bytes, {
    replace: true,
    attributes: PROGRAM_ATTRIBUTES,
  }).path;
}

function programName(source: string): string {
  return suggestName(stemOf(source), MAX_PROGRAM_NAME);
}
