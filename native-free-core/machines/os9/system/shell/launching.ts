// Starts the programs of a command line for the built-in shell (shell.ts): finds what each name means, forks the
// processes, and connects their pipes and redirections.
import { latin1Bytes } from '../../../../common/bytes';
import { Attribute, isDirectory, TEXT_ATTRIBUTES } from '../../../../formats/os9/attributes';
import { isOs9Error, Os9Error } from '../../../../formats/os9/errors';
import { PACKED_BASIC09, startsWithModule } from '../../../../formats/os9/module';
import { parsePathlist } from '../../../../formats/os9/pathlist';
import { argumentList } from '../../../../toolchains/basic09/arguments';
import { FilePath } from '../../kernel/io/file-path';
import type { Path } from '../../kernel/io/path';
import { releasePath, sharePath, StandardPath } from '../../kernel/io/path-table';
import type { LoadedModule } from '../../kernel/module-directory';
import type { Process } from '../../kernel/process';
import type { Launch } from '../../kernel/process-table';
import type { GuestFiles } from '../guest-files';
import { ANY_MODULE_TYPE } from '../modules';
import type { Redirection, Stage } from './syntax';

/** A shell that runs a script does not prompt, and exits at the first error. */
const SCRIPT_OPTIONS = '-p x';
/** The first two bytes of a file show whether it holds a module. */
const MODULE_SYNC_BYTES = 2;

/** What the kernel needs to start a stage's process, and the redirections that the process then gets. */
export interface ResolvedStage extends Launch {
  redirections: Redirection[];
}

function replacePath(process: Process, number: number, path: Path): void {
  const old = process.paths[number];
  process.paths[number] = sharePath(path);
  if (old) releasePath(old);
}

function openRedirection({ kernel, process }: GuestFiles, { paths, file, existing }: Redirection): Path {
  const pathlist = parsePathlist(file);
  if (paths.includes(StandardPath.input)) {
    const isAlsoOutput = paths.length > 1;
    return kernel.devices.open(process, pathlist, isAlsoOutput ? Attribute.read | Attribute.write : Attribute.read);
  }
  try {
    return kernel.devices.create(process, pathlist, Attribute.write, TEXT_ATTRIBUTES);
  } catch (error) {
    if (!existing || !isOs9Error(error, 'CEF')) throw error;
  }
  // The file exists, and the command line has said what to do about that.
  const path = kernel.devices.open(process, pathlist, Attribute.write);
  if (path instanceof FilePath) {
    if (existing === 'append') path.seek(path.medium.status(path.id).size);
    else path.medium.resize(path.id, 0);
  }
  return path;
}

/** Opens the redirections' files, with the shell's own directories, as standard paths of `target`. */
export function redirect(files: GuestFiles, target: Process, redirections: readonly Redirection[]): void {
  for (const redirection of redirections) {
    const path = openRedirection(files, redirection);
    for (const number of redirection.paths) replacePath(target, number, path);
  }
}

/** Works out which module runs a stage, and with what parameters. A script needs a shell, and Basic09 needs RunB. */
export function resolveStage(files: GuestFiles, { name, parameters, pages, redirections }: Stage): ResolvedStage {
  function launch(module: LoadedModule, text: string): ResolvedStage {
    return { module, parameters: latin1Bytes(`${text}\r`), pages, redirections };
  }

  const program = findProgram(files, name);
  if (program === 'script') {
    const shell = launch(linkOrLoad(files, 'shell'), `${SCRIPT_OPTIONS} ${parameters}`);
    const scriptAsInput: Redirection = { paths: [StandardPath.input], file: name, existing: undefined };
    return { ...shell, redirections: [...redirections, scriptAsInput] };
  }
  if (program.typeLanguage !== PACKED_BASIC09) return launch(program, parameters);
  // RunB loads the procedure for itself.
  files.kernel.modules.dropIfUnused(program);
  return launch(linkOrLoad(files, 'RunB'), name + argumentList(parameters));
}

function linkOrLoad({ kernel, process }: GuestFiles, name: string): LoadedModule {
  return kernel.loader.linkOrLoad(process, parsePathlist(name), ANY_MODULE_TYPE);
}

/**
 * Looks for a module in memory, then a file in the execution directory, then a program or script in the data directory.
 */
function findProgram(files: GuestFiles, name: string): LoadedModule | 'script' {
  try {
    return linkOrLoad(files, name);
  } catch (error) {
    const location = error instanceof Os9Error ? files.tryLocate(name) : undefined;
    if (!location) throw error;
    const file = files.describe(location);
    if (isDirectory(file)) throw error;
    const start = location.mount.medium.read(location.entry.id, 0, MODULE_SYNC_BYTES);
    if (!startsWithModule(start)) return 'script';
    // A program that was refused for lack of the execute attribute must not get in by being read as data.
    if (isOs9Error(error, 'FNA') && !(file.attributes & Attribute.execute)) throw error;
    return files.kernel.modules.load(files.read(name), name);
  }
}

/** Starts a pipeline, and returns its processes, first to last. If a stage cannot start, none is left running. */
export function startJob(files: GuestFiles, stages: readonly Stage[]): Process[] {
  const { kernel, process } = files;
  const children: Process[] = [];
  try {
    let pipe: Path | undefined;
    for (const [index, stage] of stages.entries()) {
      const launch = resolveStage(files, stage);
      const child = kernel.processes.fork(process, launch);
      children.push(child);
      if (pipe) replacePath(child, StandardPath.input, pipe);
      if (index < stages.length - 1) {
        pipe = kernel.devices.open(process, parsePathlist('/pipe'), Attribute.read | Attribute.write);
        replacePath(child, StandardPath.output, pipe);
      }
      redirect(files, child, launch.redirections);
    }
    return children;
  } catch (error) {
    for (const child of children) {
      // A child with no parent leaves no status behind for a later wait to find.
      child.parent = 0;
      kernel.processes.exit(child, 0);
    }
    throw error;
  }
}
