// Turns the stages of a job into processes.
import { latin1Bytes } from '../../../../common/bytes';
import { Attribute, isDirectory, TEXT_ATTRIBUTES } from '../../../../formats/os9/attributes';
import { isOs9Error, Os9Error } from '../../../../formats/os9/errors';
import { Language, ModuleType, startsWithModule } from '../../../../formats/os9/module';
import { FilePath } from '../../kernel/io/file-path';
import type { Path } from '../../kernel/io/path';
import { releasePath, sharePath, StandardPath } from '../../kernel/io/path-table';
import { parsePathlist } from '../../kernel/io/pathlist';
import type { LoadedModule } from '../../kernel/module-directory';
import type { Process } from '../../kernel/process';
import type { Launch } from '../../kernel/process-table';
import type { GuestFiles } from '../guest-files';
import type { Redirection, Stage } from './syntax';

const PACKED_BASIC09 = ModuleType.Sbrtn | Language.ICode;
const SCRIPT_OPTIONS = '-p x';

export function replacePath(process: Process, number: number, path: Path): void {
  const old = process.paths[number];
  process.paths[number] = sharePath(path);
  if (old) releasePath(old);
}

function openRedirection({ kernel, process }: GuestFiles, { paths, file, existing }: Redirection): Path {
  const pathlist = parsePathlist(file);
  const reads = paths.includes(StandardPath.input);
  if (reads)
    return kernel.devices.open(process, pathlist, paths.length > 1 ? Attribute.read | Attribute.write : Attribute.read);
  try {
    return kernel.devices.create(process, pathlist, Attribute.write, TEXT_ATTRIBUTES);
  } catch (error) {
    if (!existing || !isOs9Error(error, 'CEF')) throw error;
  }
  const path = kernel.devices.open(process, pathlist, Attribute.write);
  if (path instanceof FilePath && existing === 'append') path.seek(path.medium.status(path.id).size);
  else if (path instanceof FilePath) path.medium.resize(path.id, 0);
  return path;
}

export function redirect(files: GuestFiles, target: Process, redirections: readonly Redirection[]): void {
  for (const redirection of redirections) {
    const path = openRedirection(files, redirection);
    for (const number of redirection.paths) replacePath(target, number, path);
  }
}

/** A module in memory, else a file in the execution directory, else a program or a script in the data directory. */
export function resolve(
  files: GuestFiles,
  { name, parameters, pages, redirections }: Stage,
): Launch & Pick<Stage, 'redirections'> {
  const { kernel, process } = files;
  const launch = (module: LoadedModule, text: string, more: Redirection[] = []): ReturnType<typeof resolve> => ({
    module,
    parameters: latin1Bytes(`${text}\r`),
    pages,
    redirections: [...redirections, ...more],
  });
  const named = (other: string): LoadedModule => kernel.loader.linkOrLoad(process, parsePathlist(other), 0);

  let module: LoadedModule;
  try {
    module = named(name);
  } catch (error) {
    const location = error instanceof Os9Error ? files.tryLocate(name) : undefined;
    if (!location || isDirectory(files.describe(location))) throw error;
    if (!startsWithModule(location.mount.medium.read(location.entry.id, 0, 2))) {
      return launch(named('shell'), `${SCRIPT_OPTIONS} ${parameters}`, [
        { paths: [StandardPath.input], file: name, existing: undefined },
      ]);
    }
    if (isOs9Error(error, 'FNA') && !(files.describe(location).attributes & Attribute.execute)) throw error;
    module = kernel.modules.load(files.read(name), name);
  }
  if (module.typeLanguage !== PACKED_BASIC09) return launch(module, parameters);
  kernel.modules.dropIfUnused(module);
  const quoted =
    parameters === '' || parameters.startsWith('(')
      ? parameters
      : `(${parameters
          .split(/\s+/)
          .map((word) => (word.startsWith('"') ? word : `"${word}"`))
          .join(',')})`;
  return launch(named('RunB'), `${name}${quoted}`);
}

/** Returns the processes, first to last. If a stage cannot start, none is left running. */
export function startJob(files: GuestFiles, stages: readonly Stage[]): Process[] {
  const { kernel, process } = files;
  const children: Process[] = [];
  try {
    let pipe: Path | undefined;
    for (const [index, stage] of stages.entries()) {
      const launch = resolve(files, stage);
      const child = kernel.processes.fork(process, launch);
      children.push(child);
      if (pipe) replacePath(child, StandardPath.input, pipe);
      pipe =
        index < stages.length - 1
          ? kernel.devices.open(process, parsePathlist('/pipe'), Attribute.read | Attribute.write)
          : undefined;
      if (pipe) replacePath(child, StandardPath.output, pipe);
      redirect(files, child, launch.redirections);
    }
    return children;
  } catch (error) {
    for (const child of children) {
      child.parent = 0;
      kernel.processes.exit(child, 0);
    }
    throw error;
  }
}
