// The built-in shell, which behaves as OS-9's own does. Like any built-in command it is a list of steps (../steps.ts),
// and this file has the kinds of step that only the shell takes. Each step is replaced by those that it leads to:
//
//   prompt  ->  write "OS9:", read
//   read    ->  line, prompt
//   line    ->  the line's statements (syntax.ts)
//   job     ->  wait, once its processes have been started (launching.ts)
//
// The shell first runs its own parameters as a line. It reads commands only if that line started no program.
import { latin1Text } from '../../../../common/bytes';
import { CR, LF } from '../../../../common/text';
import { Attribute } from '../../../../formats/os9/attributes';
import { errorLine, isOs9Error, Os9Error } from '../../../../formats/os9/errors';
import { parsePathlist } from '../../../../formats/os9/pathlist';
import { Signal } from '../../../../formats/os9/requests';
import { FilePath } from '../../kernel/io/file-path';
import { pathOf, readPath, StandardPath } from '../../kernel/io/path-table';
import { isScreen, TerminalPath } from '../../kernel/io/terminal-path';
import { BLOCKED, type Blocked, type DirectoryRef, type Process } from '../../kernel/process';
import type { GuestFiles } from '../guest-files';
import { say, sayLines, type Step } from '../steps';
import { redirect, resolveStage, startJob } from './launching';
import { parseCommandLine, ShellSyntaxError, type Statement } from './syntax';

export type ShellStep =
  | Statement
  | { kind: 'line'; text: string }
  /** Ends the shell if its parameters ran a command, and otherwise starts reading. */
  | { kind: 'begin' }
  | { kind: 'prompt' }
  | { kind: 'read' }
  | WaitStep;

/** Waits until all of `children` have ended. With no children named, as for the command `w`, it waits for any one. */
interface WaitStep {
  kind: 'wait';
  children: number[];
  /** The ID of the pipeline's last process, whose status is the job's. */
  last: number;
  /** The last process's failure is kept here until the others have ended too. */
  failure?: Failure;
}

interface Failure {
  code: number;
  message?: string;
}

export interface ShellState {
  /** The commands `p`, `t` and `x` turn these three on, and `-p`, `-t` and `-x` turn them off. */
  prompts: boolean;
  echoes: boolean;
  exitsOnError: boolean;
  /** An immortal shell, which `i=` makes, does not end at the end-of-file key. */
  immortal: boolean;
  ranCommand: boolean;
  /** Whether the shell has finished with its parameters, and takes its lines from standard input. */
  reading: boolean;
}

export const NEW_SHELL: ShellState = {
  prompts: true,
  echoes: false,
  exitsOnError: false,
  immortal: false,
  ranCommand: false,
  reading: false,
};

type Steps = (Step | ShellStep)[];

const MAX_LINE_LENGTH = 256;
const SYNTAX_ERROR_STATUS = 1;
/** Process IDs and priorities are single bytes. */
const MAX_NUMBER = 0xff;
const SWITCHES = { p: 'prompts', t: 'echoes', x: 'exitsOnError' } as const;
const SHELL_STEP_KINDS = new Set<string>([
  'job',
  'ex',
  'builtin',
  'line',
  'begin',
  'prompt',
  'read',
  'wait',
] satisfies ShellStep['kind'][]);

export const isShellStep = (step: Step | ShellStep): step is ShellStep => SHELL_STEP_KINDS.has(step.kind);

/** All that the shell itself prints, prompts included, goes to standard error. */
const tell = (text: string): Step => say(text, StandardPath.error);

/** Is thrown when a job has failed. Its steps report the failure, and replace the rest of the line. */
export class LineAbandoned extends Error {
  constructor(readonly steps: Steps) {
    super();
  }
}

/** Carries out one of the shell's steps, and returns the steps that take its place. */
export function takeShellStep(step: ShellStep, shell: ShellState, files: GuestFiles): Steps | Blocked {
  const { process, kernel } = files;
  switch (step.kind) {
    case 'line':
      return parseCommandLine(step.text);
    case 'begin':
      shell.reading = true;
      if (shell.ranCommand) return [{ kind: 'exit', status: 0 }];
      return [...tellIf(shell.prompts, '\nShell\n'), { kind: 'prompt' }];
    case 'prompt':
      return [...tellIf(shell.prompts, '\nOS9:'), { kind: 'read' }];
    case 'read':
      return readLine(shell, process);
    case 'job': {
      shell.ranCommand = true;
      const children = startJob(files, step.stages).map(({ id }) => id);
      const last = children[children.length - 1];
      return step.background ? [tell(`&${String(last).padStart(3, '0')}\n`)] : [{ kind: 'wait', children, last }];
    }
    case 'ex': {
      const launch = resolveStage(files, step.stage);
      redirect(files, process, launch.redirections);
      kernel.processes.chain(process, launch);
      return [];
    }
    case 'wait':
      return waitStep(step, shell, files);
    case 'builtin':
      return runBuiltin(step.name, step.operands, shell, files);
  }
}

/** Returns the steps that replace the rest of a failed line: a report and a new prompt, or else the shell's exit. */
export function afterFailure(error: Failure | ShellSyntaxError, shell: ShellState, process: Process): Steps {
  const isSyntaxError = error instanceof ShellSyntaxError;
  const status = isSyntaxError ? SYNTAX_ERROR_STATUS : error.code;
  if (shell.exitsOnError || !shell.reading) {
    process.lastError = { code: status, message: error.message ?? '' };
    return [...tellIf(isSyntaxError, 'WHAT?\n'), { kind: 'exit', status }];
  }
  const steps: Steps = [sayLines([isSyntaxError ? 'WHAT?' : errorLine(status).trimEnd()], StandardPath.error)];
  // Only a person at a screen is told the cause. Scripts and their logs get the bare number that they expect.
  if (error.message && isScreen(process.paths[StandardPath.error]))
    steps.push(sayLines([error.message], StandardPath.error));
  return [...steps, { kind: 'prompt' }];
}

function tellIf(condition: boolean, text: string): Step[] {
  return condition ? [tell(text)] : [];
}

function readLine(shell: ShellState, process: Process): Steps | Blocked {
  try {
    const bytes = readPath(process, pathOf(process, StandardPath.input), MAX_LINE_LENGTH, true);
    if (bytes === BLOCKED) {
      // A signal, such as the interrupt key's, abandons what has been typed and brings a new prompt.
      const signal = takeSignal(process);
      return signal === undefined ? BLOCKED : [tell('\n'), { kind: 'prompt' }];
    }
    const text = commandText(bytes, process);
    return [...tellIf(shell.echoes, `${text}\n`), { kind: 'line', text }, { kind: 'prompt' }];
  } catch (error) {
    if (!(error instanceof Os9Error)) throw error;
    const input = process.paths[StandardPath.input];
    if (shell.immortal && input instanceof TerminalPath && !input.terminal.ended) return [{ kind: 'prompt' }];
    return [...tellIf(shell.prompts, 'eof\n'), { kind: 'exit', status: isOs9Error(error, 'EOF') ? 0 : error.code }];
  }
}

/**
 * Returns the text of a line that has been read. A script that was saved on the host may start with a byte-order mark,
 * and may end its lines with LFs. A read does not stop at those, so the file is wound back to just after the first.
 */
function commandText(bytes: Uint8Array, process: Process): string {
  const input = process.paths[StandardPath.input];
  let line = bytes;
  if (input instanceof FilePath && bytes.includes(LF) && !bytes.includes(CR)) {
    line = bytes.subarray(0, bytes.indexOf(LF) + 1);
    input.seek(input.position - (bytes.length - line.length));
  }
  return latin1Text(line).replace(/^\xef\xbb\xbf|[\r\n]/g, '');
}

/**
 * Takes the pending signal, so that it does not end the shell. A kill cannot be caught, and a wake-up means nothing.
 */
function takeSignal(process: Process): number | undefined {
  const { signal } = process;
  if (signal === Signal.Kill) return undefined;
  process.signal = undefined;
  return signal === Signal.Wake ? undefined : signal;
}

function waitStep(step: WaitStep, shell: ShellState, { process, kernel }: GuestFiles): Steps | Blocked {
  const waitsForAny = step.children.length === 0;
  const signal = takeSignal(process);
  if (signal !== undefined) {
    // A signal ends the command `w`. During a job it is passed on to the job's processes.
    if (waitsForAny) return [];
    for (const id of step.children) kernel.processes.notify(id, signal);
    kernel.shouldRetryCalls = true;
  }
  const child = kernel.processes.waitForChild(process);
  if (child === BLOCKED) return BLOCKED;

  const { id, status = 0, lastError } = child;
  let { failure } = step;
  if (status !== 0 && (id === step.last || waitsForAny))
    failure = { code: status, message: lastError?.code === status ? lastError.message : undefined };
  const children = step.children.filter((other) => other !== id);
  if (children.length > 0) return [{ ...step, children, failure }];
  if (failure) throw new LineAbandoned(afterFailure(failure, shell, process));
  return [];
}

/** Runs one of the commands that the shell carries out itself, without starting a process. */
function runBuiltin(name: string, [first, second]: string[], shell: ShellState, files: GuestFiles): Steps {
  const { process, kernel } = files;
  switch (name) {
    case 'w':
      return [{ kind: 'wait', children: [], last: 0 }];
    case 'kill':
      kernel.processes.send(kernel.processes.owned(process, parseNumber(first, name)), Signal.Kill);
      break;
    case 'setpr': {
      const target = kernel.processes.owned(process, parseNumber(first, name));
      target.priority = parseNumber(second, name);
      break;
    }
    case 'i=':
      redirect(files, process, [{ paths: Object.values(StandardPath), file: first, existing: undefined }]);
      shell.immortal = true;
      break;
    case 'chd':
    case 'cd':
      process.dataDirectory = findDirectory(files, first, Attribute.read);
      break;
    case 'chx':
    case 'cx':
      process.executionDirectory = findDirectory(files, first, Attribute.execute);
      break;
    default: {
      // What remains is a switch's letter, with a minus before it to turn it off.
      const letter = name.slice(-1) as keyof typeof SWITCHES;
      shell[SWITCHES[letter]] = !name.startsWith('-');
    }
  }
  return [];
}

function parseNumber(text: string, command: string): number {
  if (!/^\d+$/.test(text) || Number(text) > MAX_NUMBER)
    throw new ShellSyntaxError(`${command} takes a number up to ${MAX_NUMBER}`);
  return Number(text);
}

function findDirectory({ process, kernel }: GuestFiles, path: string, mode: number): DirectoryRef {
  const pathlist = parsePathlist(path);
  return kernel.devices.directory(process, pathlist, mode);
}
