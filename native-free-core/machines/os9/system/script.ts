// Runs the built-in commands. A command's stub module makes one request over and over, and each time the kernel calls
// `runScript`. The first call starts the command, which returns a list of steps (steps.ts). That list is the process's
// script, and each later call carries out the step at its head. built-ins.ts gives an overview.
import { latin1Text } from '../../../common/bytes';
import { inColumns } from '../../../common/format';
import { UsageError } from '../../../common/usage';
import { UserError } from '../../../common/user-error';
import { isOs9Error, Os9Error } from '../../../formats/os9/errors';
import { parsePathlist } from '../../../formats/os9/pathlist';
import { StandardPath } from '../kernel/io/path-table';
import type { Kernel } from '../kernel/kernel';
import { BLOCKED, type Blocked, type Process } from '../kernel/process';
import type { Commands, Invocation } from './commands/command';
import { FILE_COMMANDS } from './commands/file-commands';
import { SYSTEM_COMMANDS } from './commands/system-commands';
import { TOOL_COMMANDS } from './commands/tool-commands';
import { GuestFiles } from './guest-files';
import { ANY_MODULE_TYPE, LAUNCHER } from './modules';
import {
  afterFailure,
  isShellStep,
  LineAbandoned,
  NEW_SHELL,
  takeShellStep,
  type ShellState,
  type ShellStep,
} from './shell/shell';
import { ShellSyntaxError } from './shell/syntax';
import { say, sayLines, takeStep, type Step } from './steps';

interface Script {
  steps: (Step | ShellStep)[];
  /** Only the shell has state besides its steps. */
  shell?: ShellState;
  /** Once the command has failed, this is its exit status, and the remaining steps only print the reason. */
  failedWith?: number;
}

const SHELL = 'shell';
const SHELL_USAGE =
  'shell: runs commands. ; in turn, & beside, ! piped, ( ) grouped; < > >> redirect input, output, errors; #nK memory. Its own: chd chx ex w kill setpr p t x';
/** The exit status for a failure that has no OS-9 error code. */
const GENERAL_FAILURE = 1;

const COMMANDS: Commands = {
  ...FILE_COMMANDS,
  ...SYSTEM_COMMANDS,
  ...TOOL_COMMANDS,
  help: { usage: 'help [COMMAND...]: list the built-in commands, or describe some', run: help },
};

export const COMMAND_NAMES = [...Object.keys(COMMANDS), SHELL].sort();

function help({ words, files }: Invocation): Step[] {
  if (words.length > 0) return [sayLines(words.map((word) => usageOf(word.toLowerCase())))];
  const names = inColumns(COMMAND_NAMES, files.kernel.setup.port.screenSize().columns);
  return [sayLines([...names, '', '"help COMMAND" says more.'])];
}

function usageOf(name: string): string {
  if (name === SHELL) return SHELL_USAGE;
  return Object.hasOwn(COMMANDS, name) ? COMMANDS[name].usage : `${name} is not built in`;
}

/** Starts the built-in command that the process's module is named for, or takes its next step. */
export function runScript(process: Process, kernel: Kernel): void | Blocked {
  const files = new GuestFiles(process, kernel);
  const name = process.module?.name.toLowerCase() ?? '';
  const script = process.script as Script | undefined;
  try {
    if (script) return advance(script, files);
    process.script = start(name, files);
  } catch (error) {
    if (script && recoverShell(error, script, process)) return;
    if (!(error instanceof UserError)) throw error;
    fail(name, error, script, files);
  }
}

/** Returns the command's script. The launcher has none, since it replaces itself with the shell. */
function start(name: string, files: GuestFiles): Script | undefined {
  const { process, kernel } = files;
  // A new process finds its parameters between the addresses in X and Y.
  const parameters = process.memory.read(process.cpu.x, process.cpu.y - process.cpu.x);
  const [text] = latin1Text(parameters).split('\r');
  if (name === SHELL) return { steps: [{ kind: 'line', text }, { kind: 'begin' }], shell: { ...NEW_SHELL } };
  if (name === LAUNCHER) {
    const module = kernel.loader.linkOrLoad(process, parsePathlist(SHELL), ANY_MODULE_TYPE);
    kernel.processes.chain(process, { module, parameters, pages: 0 });
    return undefined;
  }
  if (!Object.hasOwn(COMMANDS, name)) throw new Os9Error('UnkSvc', 'Ferrite has no such built-in command');
  const command = COMMANDS[name];
  const words = splitWords(text);
  if (words.includes('-?')) return { steps: [say(`${command.usage}\n`)] };
  return { steps: command.run({ text, words, files }) ?? [] };
}

/** Splits at spaces and commas. A quoted string is one word, without its quotes. */
function splitWords(text: string): string[] {
  return Array.from(text.matchAll(/"([^"]*)"|[^\s,]+/g), (match) => match.at(1) ?? match[0]);
}

/**
 * Takes the first step, and puts in its place the steps that it leads to. A command with no steps left has succeeded.
 */
function advance(script: Script, files: GuestFiles): void | Blocked {
  const step = script.steps.at(0) ?? { kind: 'exit', status: 0 };
  const next =
    script.shell && isShellStep(step)
      ? takeShellStep(step, script.shell, files)
      : takeStep(step as Step, files.process, files.kernel);
  if (next === BLOCKED) return BLOCKED;
  script.steps.splice(0, 1, ...next);
}

/** A shell outlives a failed line: it drops the rest of the line and reports. Returns false for any other failure. */
function recoverShell(error: unknown, script: Script, process: Process): boolean {
  if (error instanceof LineAbandoned) {
    script.steps = error.steps;
    return true;
  }
  // A shell that cannot write has no way to report anything.
  if (!script.shell || script.steps[0].kind === 'write') return false;
  if (!(error instanceof Os9Error || error instanceof ShellSyntaxError)) return false;
  script.steps = afterFailure(error, script.shell, process);
  return true;
}

/** Ends a command that has failed, after printing the reason where that is possible and of use. */
function fail(name: string, error: UserError, script: Script | undefined, { process, kernel }: GuestFiles): void {
  // If printing the reason has failed in turn, the first failure's status stands.
  if (script?.failedWith !== undefined) return kernel.processes.exit(process, script.failedWith);
  const status = error instanceof Os9Error ? error.code : GENERAL_FAILURE;
  // A reader that has had enough of a pipe is no fault worth a message.
  const isBrokenPipe = isOs9Error(error, 'Write') && script?.steps[0].kind === 'write';
  if (script?.shell || isBrokenPipe) return kernel.processes.exit(process, status);

  const lines = [`${name}: ${error.message}`];
  const isMisuse = error instanceof UsageError || isOs9Error(error, 'IllArg');
  if (isMisuse && Object.hasOwn(COMMANDS, name)) lines.push(COMMANDS[name].usage);
  process.script = {
    steps: [sayLines(lines, StandardPath.error), { kind: 'exit', status }],
    failedWith: status,
  } satisfies Script;
}
