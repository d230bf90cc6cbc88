// `ferrite run`: runs a finished program, or builds a source or a project and runs that. guest.ts does the running.
import type { MachineProfile } from '@core/common/machine';
import { baseName } from '@core/common/source-files';
import type { Program } from '@core/common/toolchain';
import { UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import { isPacked } from '@core/formats/os9/module';
import { BOOT_MACHINE, defaultMachineFor, MACHINE_PROFILES, toolchainOfProgram } from '@core/targets/targets';
import { Files, isSameFile, splitImagePath } from '../platform/files';
import { isFolder } from '../platform/folders';
import { whySystemIsNeeded, withCompanions } from '../session/companions';
import { canRunBooted, requireOwnSettings, type LaunchRequest } from '../session/launch';
import { withDialect } from '../session/plan';
import type { Command } from './command';
import { runGuest } from './guest';
import {
  COMMON_HELP,
  givenOptions,
  machineHelp,
  parseGuestOptions,
  requireOwnOptions,
  type GuestOptions,
} from './guest-options';
import { buildKeeping } from './kept-builds';
import { printText } from './output';
import { CHOOSE_HELP, CHOOSE_OPTION, planOrReport, reportBuild } from './planning';

const MACHINES_HELP = MACHINE_PROFILES.map((machine) => {
  const remark = machine.takesArguments ? ', which take arguments' : '';
  return `For ${machine.name} programs${remark}:\n${machineHelp(machine)}`;
});

export const command: Command = {
  help: `Usage: ferrite run [options] FILE [arguments]

Runs a program. FILE may be a module, a .um or .umz, a tape, a source, which is built first, or a folder.
With no ferrite.json, the sources come from a makefile or a compile script, or else from what the main file needs.
The current folder is the program's data directory, and its status is the exit status.
Ctrl-] stops a program that takes over the keyboard.

${COMMON_HELP}
  --choose NAME       ${CHOOSE_HELP}

${MACHINES_HELP.join('\n\n')}

For OS-9 programs on a booted Color Computer, which can show graphics:
  --boot IMAGE        run it on this disk's own system. The image is not changed
${machineHelp(BOOT_MACHINE)}

Example: ferrite run --mount /d1=work.dsk list.a /d1/startup`,

  passesArgumentsOn: true,

  async run(args) {
    const options = parseGuestOptions(args, { ...CHOOSE_OPTION, '--boot': 'separate' }, true);
    const [file, ...words] = options.require('the file to run', 1);
    const files = new Files();
    const request = requestForProgram(file, words, files);
    if (!request) return buildAndRun(file, words, options, files);
    if (options.has('--choose')) throw new UsageError(`${file} is a finished program, so there is nothing to --choose`);
    const bootImage = options.text('--boot');
    requireOwnOptions(machineFor(request.machine, bootImage), options, words);
    requireSystem({ name: baseName(file), bytes: files.read(file) }, bootImage);
    return runGuest(request, options, files, bootImage);
  },
};

function machineFor(usual: MachineProfile, bootImage: string | undefined): MachineProfile {
  if (bootImage === undefined) return usual;
  if (!canRunBooted(usual))
    throw new UsageError(`only OS-9 programs run on a booted system, and not ${usual.name} ones`);
  return BOOT_MACHINE;
}

function requireSystem(program: Program, bootImage: string | undefined): void {
  const reason = bootImage === undefined ? whySystemIsNeeded(program) : undefined;
  if (reason !== undefined) throw new UserError(`${reason} Name a bootable disk with --boot IMAGE`);
}

/** Returns undefined unless the file is a finished program. */
function requestForProgram(file: string, words: readonly string[], files: Files): LaunchRequest | undefined {
  if (isFolder(file, files)) return undefined;
  const program = { name: baseName(file), bytes: files.read(file) };
  const toolchain = toolchainOfProgram(program.bytes, file);
  if (!toolchain) return undefined;
  const request = { machine: defaultMachineFor(toolchain), arguments: words.join(' '), settings: {}, mounts: [] };
  if (!splitImagePath(file) && !isPacked(program.bytes)) return { ...request, subject: { program } };
  // A program on a disk finds the programs that it starts beside itself, and so does a packed procedure anywhere.
  return { ...request, subject: { stored: program }, executionDirectory: { host: files.folderOf(file) } };
}

async function buildAndRun(
  file: string,
  words: readonly string[],
  options: GuestOptions,
  files: Files,
): Promise<number> {
  const plan = await planOrReport(file, options.all('--choose'), files);
  if (!plan) return 1;
  const bootImage = options.text('--boot') ?? plan.boot;
  requireOwnOptions(machineFor(plan.machine, bootImage), options, words);
  requireOwnSettings(plan);
  const build = await buildKeeping(plan, files);
  if (!reportBuild(plan, build)) return 1;
  const { program, text = '' } = build;
  if (!program) {
    // The text is piped untouched in any case, which is all that --raw asks.
    const unused = givenOptions(options).filter((name) => name !== '--raw' && name !== '--choose');
    if (unused.length > 0)
      throw new UsageError(`${file} makes text, and no program, so there is no machine for ${unused.join(' or ')}`);
    printText(Buffer.from(text));
    return 0;
  }
  requireSystem(program, bootImage);
  // A lone source is run as its module would be, on the processor that the options name.
  const isLoneSource = !plan.projectFile && plan.sources.length === 1 && isSameFile(plan.sources[0], file);
  const request = {
    machine: plan.machine,
    subject: { program: await withCompanions(program, plan, files) },
    arguments: words.length > 0 ? words.join(' ') : (plan.arguments ?? ''),
    settings: isLoneSource ? plan.settings : withDialect(plan, build).settings,
    mounts: Object.entries(plan.mounts),
  };
  if (!program.interpreted) return runGuest(request, options, files, bootImage);
  const typed = words.length > 0 ? { arguments: words.map(quotedIfNeeded).join(' ') } : {};
  return runGuest({ ...request, ...typed, ...directoriesBeside(plan.sources[0], files) }, options, files, bootImage);
}

/** Each word of the host's shell stays one argument. A list in brackets is the interpreter's own form. */
function quotedIfNeeded(word: string): string {
  const isOneArgument = /^\S+$|^\(/.test(word);
  return isOneArgument ? word : `"${word.replaceAll('"', '""')}"`;
}

/** A source on a disk runs there, as in the workbench, so that it finds its data and that disk's interpreter. */
function directoriesBeside(source: string, files: Files): Partial<LaunchRequest> {
  if (!splitImagePath(source)) return {};
  const directory = { host: files.folderOf(source) };
  return { dataDirectory: directory, executionDirectory: directory };
}
