// A plan says what to build and how to run it. It is made from a project's ferrite.json, or from one source alone.
import path from 'node:path';
import type { Diagnostic } from '@core/common/diagnostics';
import type { MachineProfile } from '@core/common/machine';
import type { SettingValues } from '@core/common/settings';
import { stemOf } from '@core/common/source-files';
import type { Build, BuildRequest } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { suggestName } from '@core/formats/rbf/names';
import type { GpmStep } from '@core/project/preprocess';
import type { ProjectFile } from '@core/project/project-file';
import { defaultMachineFor, MACHINE_PROFILES, toolchainOfSource } from '@core/targets/targets';
import type { Files } from '../platform/files';
import { now } from '../platform/time';
import { buildCache } from './build-cache';

export const PROJECT_FILE = 'ferrite.json';
const MAX_PROGRAM_NAME = 29;

/** A plan is plain data, and every path in it is ready to open. */
export interface Plan extends Omit<BuildRequest, 'files' | 'now' | 'purpose' | 'cache' | 'onProgress'> {
  /** The project's ferrite.json. A lone source has none. */
  projectFile?: string;
  gpm?: GpmStep;
  output: string;
  /** A directory in an image, as `IMAGE,DIRECTORY`, that a build also puts the program in. */
  install?: string;
  machine: MachineProfile;
  settings: SettingValues;
  /** Host paths by device name. */
  mounts: Record<string, string>;
  arguments?: string;
}

/** A fault in a ferrite.json. */
export class ProjectError extends UserError {
  constructor(readonly diagnostics: Diagnostic[]) {
    super(`${diagnostics[0].file}:${diagnostics[0].line}: ${diagnostics[0].message}`);
  }
}

/** Undefined if the folder has no ferrite.json. */
export async function readProject(folder: string, files: Files): Promise<ProjectFile | undefined> {
  const file = files.find(folder, PROJECT_FILE);
  if (file === undefined) return undefined;
  // The schema library is slow to load, and a lone source does not need it.
  const { parseProjectFile } = await import('@core/project/project-file');
  const { project, diagnostics } = parseProjectFile(files.read(file), file, MACHINE_PROFILES);
  if (!project) throw new ProjectError(diagnostics);
  return project;
}

/** Undefined if the folder has no ferrite.json. */
export async function planProject(folder: string, files: Files): Promise<Plan | undefined> {
  const project = await readProject(folder, files);
  if (!project) return undefined;
  const resolve = (name: string): string =>
    path.isAbsolute(name) ? name : path.join(folder, name.replaceAll('\\', '/'));
  const existing = (name: string): string => files.find(folder, name) ?? resolve(name);

  // Start-up code comes first in the link order, but is not what the program is called after.
  const mainSource = project.sources.find((source) => !/^(root|cstart)\./i.test(source)) ?? project.sources[0];
  const name = project.name ?? programName(mainSource);
  const toolchain = toolchainOfSource(project.sources[0]);
  const mounts = Object.entries(project.mounts ?? {}).map(([device, file]) => [device, existing(file)] as const);
  return {
    projectFile: existing(PROJECT_FILE),
    name,
    moduleName: project.name ?? toolchain.moduleNameFor?.(name),
    folder,
    sources: project.sources.map(existing),
    libraries: project.libraries?.map(existing),
    options: { ...project.options, includeFolders: project.options?.includeFolders?.map(resolve) },
    gpm: project.gpm && { ...project.gpm, macros: project.gpm.macros?.map(existing) },
    output: resolve(project.output ?? name + toolchain.programExtension),
    install: project.install && resolve(project.install),
    machine: defaultMachineFor(toolchain),
    settings: project.machine ?? {},
    mounts: Object.fromEntries(mounts),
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

export async function buildPlan(
  plan: Plan,
  files: Files,
  purpose?: BuildRequest['purpose'],
  onProgress?: BuildRequest['onProgress'],
): Promise<Build> {
  const toolchain = await toolchainOfSource(plan.sources[0], files).load();
  const request = { ...plan, files, now: now(), purpose, cache: buildCache, onProgress };
  if (!plan.gpm) return toolchain.build(request);
  const { buildThroughGpm } = await import('@core/project/preprocess');
  return buildThroughGpm(toolchain, request, plan.gpm);
}

function programName(source: string): string {
  return suggestName(stemOf(source), MAX_PROGRAM_NAME);
}
