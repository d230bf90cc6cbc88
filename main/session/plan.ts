// A plan says what to build and how to run it. It is made from a project's ferrite.json, from what has been worked out
// for a folder that has none, or from one source alone.
import path from 'node:path';
import type { Diagnostic } from '@core/common/diagnostics';
import type { MachineProfile } from '@core/common/machine';
import type { SettingValues } from '@core/common/settings';
import type { Build, BuildOptions, BuildRequest } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { namesakeOf, programName } from '@core/project/draft';
import { namingForeign } from '@core/project/foreign';
import { isPattern } from '@core/project/paths';
import type { GpmStep } from '@core/project/preprocess';
import type { ProjectFile } from '@core/project/project-file';
import type { Question } from '@core/project/questions';
import { expandSources, mainSourceOf } from '@core/project/source-patterns';
import { Survey } from '@core/project/survey';
import type { WorkedOut } from '@core/project/work-out';
import { defaultMachineFor, MACHINE_PROFILES, toolchainOfSource } from '@core/targets/targets';
import { splitImagePath, type Files } from '../platform/files';
import { foldersOf, pathIn } from '../platform/folders';
import { now } from '../platform/time';
import { buildCache } from './build-cache';
import { workContextFor } from './surveying';

export const PROJECT_FILE = 'ferrite.json';

/** A plan is plain data, and every path in it is ready to open. */
export interface Plan extends Omit<BuildRequest, 'files' | 'namesIn' | 'now' | 'purpose' | 'cache' | 'onProgress'> {
  /** The project's ferrite.json, if it has one. */
  projectFile?: string;
  /** What has been worked out, if no ferrite.json lists the sources. */
  workedOut?: WorkedOut;
  /** The choices that came up on the way. The program must not run while one of them has no answer. */
  questions?: Question[];
  gpm?: GpmStep;
  output: string;
  /** A directory in an image, as `IMAGE,DIRECTORY`, that a build also puts the program in. */
  install?: string;
  machine: MachineProfile;
  settings: SettingValues;
  /** Host paths by device name. */
  mounts: Record<string, string>;
  /** The disk image whose own system the program runs on. */
  boot?: string;
  arguments?: string;
}

/** A ferrite.json that has been read. */
export interface Project {
  folder: string;
  file: string;
  settings: ProjectFile;
}

/** A fault in a ferrite.json. */
export class ProjectError extends UserError {
  constructor(readonly diagnostics: Diagnostic[]) {
    const [{ file, line, message }] = diagnostics;
    super(`${line === undefined ? file : `${file}:${line}`}: ${message}`);
  }
}

/** Undefined if the folder has no ferrite.json. */
export async function readProject(folder: string, files: Files): Promise<Project | undefined> {
  const file = files.find(folder, PROJECT_FILE);
  if (file === undefined) return undefined;
  // The schema library is slow to load, and a lone source does not need it.
  const { parseProjectFile } = await import('@core/project/project-file');
  const { project, diagnostics } = parseProjectFile(files.read(file), file, MACHINE_PROFILES);
  if (!project) throw new ProjectError(diagnostics);
  return { folder, file, settings: project };
}

/** The project must list its sources. */
export async function planProject({ folder, file, settings }: Project, files: Files): Promise<Plan> {
  const { sources: written = [], options } = settings;
  if (!written.some(isPattern)) {
    const main = namesakeOf(written);
    return { ...planOf({ ...settings, sources: written }, main, folder, files), projectFile: file };
  }

  const survey = new Survey(await workContextFor(files, [], written), folder);
  try {
    const sources = expandSources(written, survey, options);
    const main = isPattern(namesakeOf(written)) ? mainSourceOf(sources, survey, options) : namesakeOf(written);
    return { ...planOf({ ...settings, sources }, main, folder, files), projectFile: file };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new ProjectError([{ severity: 'error', message: error.message, file }]);
  }
}

/** `partial` is a ferrite.json that lists no sources. What it does say counts before what has been worked out. */
export function planWorkedOut(workedOut: WorkedOut, partial: Project | undefined, files: Files): Plan {
  const { folder, settings, main, questions } = workedOut;
  const name = partial?.settings.name ?? settings.name;
  const plan = { ...planOf({ ...settings, name }, main, folder, files), workedOut, questions };
  if (!partial) return plan;

  const stated = planOf({ ...partial.settings, name, sources: [main] }, main, partial.folder, files);
  const { gpm, output, install, mounts, boot } = stated;
  return {
    ...plan,
    projectFile: partial.file,
    libraries: [...new Set([...(stated.libraries ?? []), ...(plan.libraries ?? [])])],
    options: mergedOptions(plan.options, stated.options),
    settings: stated.settings,
    arguments: stated.arguments,
    gpm,
    output,
    install,
    mounts,
    boot,
  };
}

function mergedOptions(found: BuildOptions = {}, stated: BuildOptions = {}): BuildOptions {
  return {
    ...found,
    ...stated,
    includeFolders: [...new Set([...(stated.includeFolders ?? []), ...(found.includeFolders ?? [])])],
    defines: { ...found.defines, ...stated.defines },
    sourceDefines: { ...found.sourceDefines, ...stated.sourceDefines },
  };
}

/** `main` is the source that the program is called after, unless the project names it. */
function planOf(
  project: Omit<ProjectFile, 'version'> & { sources: string[] },
  main: string,
  folder: string,
  files: Files,
): Plan {
  const resolve = (name: string): string => pathIn(folder, name);
  const existing = (name: string): string => files.find(folder, name) ?? resolve(name);
  // A project inside a disk image names other images from the host's folder that its own lies in.
  const image = splitImagePath(folder)?.image;
  const hostFolder = image === undefined ? folder : path.dirname(image);
  const onHost = (name: string): string => files.find(hostFolder, name) ?? pathIn(hostFolder, name);

  const name = project.name ?? programName(main);
  const sources = project.sources.map(existing);
  const toolchain = toolchainOfSource(sources[0], files);
  const { includeFolders, sourceDefines = {} } = project.options ?? {};
  return {
    name,
    moduleName: project.name ?? toolchain.moduleNameFor?.(name),
    folder,
    sources,
    libraries: project.libraries?.map(existing),
    options: {
      ...project.options,
      includeFolders: includeFolders?.map(resolve),
      sourceDefines: Object.fromEntries(Object.entries(sourceDefines).map(([file, own]) => [existing(file), own])),
    },
    gpm: project.gpm && { ...project.gpm, macros: project.gpm.macros?.map(existing) },
    output: resolve(project.output ?? name + toolchain.programExtension),
    install: project.install && pathIn(hostFolder, project.install),
    machine: defaultMachineFor(toolchain),
    settings: project.machine ?? {},
    mounts: Object.fromEntries(Object.entries(project.mounts ?? {}).map(([device, file]) => [device, onHost(file)])),
    boot: project.boot && onHost(project.boot),
    arguments: project.arguments,
  };
}

/** Relative paths in the source, and the output's, start in `folder`. */
export function planSource(source: string, folder: string): Plan {
  const name = programName(source);
  const toolchain = toolchainOfSource(source);
  return {
    name,
    moduleName: toolchain.moduleNameFor?.(name),
    folder,
    sources: [source],
    output: name + toolchain.programExtension,
    machine: defaultMachineFor(toolchain),
    settings: {},
    mounts: {},
  };
}

export function openQuestionOf({ questions = [] }: Plan): Question | undefined {
  return questions.find(({ answer }) => answer === undefined);
}

export function buildRequestOf(plan: Plan, files: Files): BuildRequest {
  const namesIn = (folder: string): string[] =>
    foldersOf(files)
      .list(folder)
      .map(({ name }) => name);
  return { ...plan, files, namesIn, now: now(), cache: buildCache };
}

export async function buildPlan(
  plan: Plan,
  files: Files,
  purpose?: BuildRequest['purpose'],
  onProgress?: BuildRequest['onProgress'],
): Promise<Build> {
  const toolchain = await toolchainOfSource(plan.sources[0], files).load();
  const request = { ...buildRequestOf(plan, files), purpose, onProgress };
  if (plan.gpm) {
    const { buildThroughGpm } = await import('@core/project/preprocess');
    return buildThroughGpm(toolchain, request, plan.gpm);
  }
  const build = toolchain.build(request);
  return { ...build, diagnostics: namingForeign(build.diagnostics, plan.sources, files) };
}

/** Adds to a plan what its build has found out. The project's own settings count first. */
export function withDialect(plan: Plan, { dialect }: Build): Plan {
  if (!dialect) return plan;
  const pragmas = [...(plan.options?.pragmas ?? []), ...dialect.pragmas];
  return { ...plan, options: { ...plan.options, pragmas }, settings: { ...dialect.settings, ...plan.settings } };
}
