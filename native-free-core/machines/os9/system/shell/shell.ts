// The built-in shell. Like any built-in command it is a list of steps; these are the kinds that only it has.
import { latin1Text } from '../../../../common/bytes';
import { CR, LF } from '../../../../common/text';
import { Attribute } from '../../../../formats/os9/attributes';
import { isOs9Error, Os9Error } from '../../../../formats/os9/errors';
import { Signal } from '../../../../formats/os9/requests';
import { errorLine } from '../../kernel/calls/utility-calls';
import { about } from '../../kernel/io/devices';
import { FilePath } from '../../kernel/io/file-path';
import { pathOf, readPath, StandardPath } from '../../kernel/io/path-table';
import { parsePathlist } from '../../kernel/io/pathlist';
import { isScreen, TerminalPath } from '../../kernel/io/terminal-path';
import { BLOCKED, type Blocked, type Process } from '../../kernel/process';
import type { GuestFiles } from '../guest-files';
import { say, sayLines, type Step } from '../steps';
import { redirect, resolve, startJob } from './launching';
import { parseCommandLine, ShellSyntaxError, type Statement } from './syntax';

export type ShellStep =
  | Statement
  | { kind: 'line'; text: string }
  /** Ends the shell if its parameters ran a command, and otherwise starts reading. */
  | { kind: 'begin' }
  | { kind: 'prompt' }
  | { kind: 'read' }
  /** Until all of `children` have ended, or any one if there are none. The last one's status counts. */
  | { kind: 'wait'; children: number[]; last: number; failure?: Failure };

interface Failure {
  code: number;
  message?: string;
}

export interface ShellState {
  prompts: boolean;
  echoes: boolean;
  exitsOnError: boolean;
  immortal: boolean;
  ranCommand: boolean;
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

const LINE_LIMIT = 256;
const SYNTAX_STATUS = 1;
const SWITCHES = { p: 'prompts', t: 'echoes', x: 'exitsOnError' } as const;
const tell = (text: string): Step => say(text, StandardPath.error);

/** A failure that the shell has already put into steps, which replace the rest of the line. */
export class Abandon extends Error {
  constructor(readonly steps: Steps) {
    super();
  }
}

export function takeShellStep(step: ShellStep, shell: ShellState, files: GuestFiles): Steps | Blocked {
  const { process, kernel } = files;
  switch (step.kind) {
    case 'line':
      return parseCommandLine(step.text);
    case 'begin':
      shell.reading = true;
      return shell.ranCommand
        ? [{ kind: 'exit', status: 0 }]
        : [...(shell.prompts ? [tell('\nShell\n')] : []), { kind: 'prompt' }];
    case 'prompt':
      return [...(shell.prompts ? [tell('\nOS9:')] : []), { kind: 'read' }];
    case 'read':
      return readLine(shell, process);
    case 'job': {
      shell.ranCommand = true;
      const children = startJob(files, step.stages).map(({ id }) => id);
      const last = children[children.length - 1];
      return step.background ? [tell(`&${String(last).padStart(3, '0')}\n`)] : [{ kind: 'wait', children, last }];
    }
    case 'ex': {
      const launch = resolve(files, step.stage);
      redirect(files, process, launch.redirections);
      kernel.processes.chain(process, launch);
      return [];
    }
    case 'wait':
      return waitStep(step, shell, files);
    case 'own':
      return ownCommand(step.name, step.operands, shell, files);
  }
}

/** What the shell does in place of the rest of a line that has failed. */
export function afterFailure(error: Failure | ShellSyntaxError, shell: ShellState, process: Process): Steps {
  const syntax = error instanceof ShellSyntaxError;
  const status = syntax ? SYNTAX_STATUS : error.code;
  // Scripts and their logs get only the bare number that they expect.
  const cause =
    error.message && isScreen(process.paths[StandardPath.error]) ? [sayLines([error.message], StandardPath.error)] : [];
  if (shell.exitsOnError || !shell.reading) {
    process.lastError = { code: status, message: error.message ?? '' };
    return [...(syntax ? [tell('WHAT?\n')] : []), { kind: 'exit', status }];
  }
  return [sayLines([syntax ? 'WHAT?' : errorLine(status).trimEnd()], StandardPath.error), ...cause, { kind: 'prompt' }];
}

function readLine(shell: ShellState, process: Process): Steps | Blocked {
  try {
    const bytes = readPath(process, pathOf(process, StandardPath.input), LINE_LIMIT, true);
    if (bytes === BLOCKED && takeSignal(process) !== undefined) return [tell('\n'), { kind: 'prompt' }];
    if (bytes === BLOCKED) return BLOCKED;
    const text = commandText(bytes, process);
    return [...(shell.echoes ? [tell(`${text}\n`)] : []), { kind: 'line', text }, { kind: 'prompt' }];
  } catch (error) {
    if (!(error instanceof Os9Error)) throw error;
    const input = process.paths[StandardPath.input];
    if (shell.immortal && input instanceof TerminalPath && !input.terminal.ended) return [{ kind: 'prompt' }];
    return [
      ...(shell.prompts ? [tell('eof\n')] : []),
      { kind: 'exit', status: isOs9Error(error, 'EOF') ? 0 : error.code },
    ];
  }
}

/** A script that was saved on the host may start with a byte-order mark, and have LFs, at which a read does not stop. */
function commandText(bytes: Uint8Array, process: Process): string {
  const input = process.paths[StandardPath.input];
  let line = bytes;
  if (input instanceof FilePath && bytes.includes(LF) && !bytes.includes(CR)) {
    line = bytes.subarray(0, bytes.indexOf(LF) + 1);
    input.seek(input.position - (bytes.length - line.length));
  }
  return latin1Text(line).replace(/^\xef\xbb\xbf|[\r\n]/g, '');
}

/** The shell catches every signal that can be caught. */
export function takeSignal(process: Process): number | undefined {
  const { signal } = process;
  if (signal === Signal.Kill) return undefined;
  process.signal = undefined;
  return signal === Signal.Wake ? undefined : signal;
}

function waitStep(
  step: ShellStep & { kind: 'wait' },
  shell: ShellState,
  { process, kernel }: GuestFiles,
): Steps | Blocked {
  const signal = takeSignal(process);
  if (signal !== undefined && step.children.length === 0) return [];
  if (signal !== undefined) for (const id of step.children) kernel.processes.notify(id, signal);
  kernel.shouldRetryCalls ||= signal !== undefined;
  const child = kernel.processes.waitForChild(process);
  if (child === BLOCKED) return BLOCKED;

  const { id, status = 0, lastError } = child;
  const children = step.children.filter((other) => other !== id);
  const counts = (id === step.last || step.children.length === 0) && status !== 0;
  const failure = counts
    ? { code: status, message: lastError?.code === status ? lastError.message : undefined }
    : step.failure;
  if (children.length > 0) return [{ ...step, children, failure }];
  if (failure) throw new Abandon(afterFailure(failure, shell, process));
  return [];
}

function ownCommand(name: string, [first, second]: string[], shell: ShellState, files: GuestFiles): Steps {
  const { process, kernel } = files;
  const number = (text: string): number => {
    if (!/^\d+$/.test(text) || Number(text) > 0xff) throw new ShellSyntaxError(`${name} takes a number up to 255`);
    return Number(text);
  };
  if (name === 'w') return [{ kind: 'wait', children: [], last: 0 }];
  if (name === 'kill') kernel.processes.send(kernel.processes.owned(process, number(first)), Signal.Kill);
  else if (name === 'setpr') kernel.processes.owned(process, number(first)).priority = number(second);
  else if (name === 'i=') {
    redirect(files, process, [{ paths: Object.values(StandardPath), file: first, existing: undefined }]);
    shell.immortal = true;
  } else if (name.startsWith('c')) {
    const [pathlist, data] = [parsePathlist(first), name.endsWith('d')];
    process[data ? 'dataDirectory' : 'executionDirectory'] = about(pathlist, () =>
      kernel.devices.files.directory(process, pathlist, data ? Attribute.read : Attribute.execute),
    );
  } else shell[SWITCHES[name.slice(-1) as keyof typeof SWITCHES]] = !name.startsWith('-');
  return [];
}
