// Runs the built-in commands, a step for each request that their module makes.
import { latin1Text } from '../../../common/bytes';
import { inColumns } from '../../../common/format';
import { UsageError } from '../../../common/usage';
import { UserError } from '../../../common/user-error';
import { isOs9Error, Os9Error } from '../../../formats/os9/errors';
import { StandardPath } from '../kernel/io/path-table';
import { parsePathlist } from '../kernel/io/pathlist';
import type { Kernel } from '../kernel/kernel';
import { BLOCKED, type Blocked, type Process } from '../kernel/process';
import type { Commands } from './commands/command';
import { FILE_COMMANDS } from './commands/file-commands';
import { SYSTEM_COMMANDS } from './commands/system-commands';
import { TOOL_COMMANDS } from './commands/tool-commands';
import { GuestFiles } from './guest-files';
import { LAUNCHER } from './modules';
import { Abandon, afterFailure, NEW_SHELL, takeShellStep, type ShellState, type ShellStep } from './shell/shell';
import { ShellSyntaxError } from './shell/syntax';
import { say, sayLines, takeStep, type Step } from './steps';

interface Script {
  steps: (Step | ShellStep)[];
  shell?: ShellState;
  /** Set once it is only saying why it has failed. */
  failedWith?: number;
}

const SHELL = 'shell';
const SHELL_USAGE =
  'shell: runs commands. ; in turn, & beside, ! piped, ( ) grouped; < > >> redirect input, output, errors; #nK memory. Its own: chd chx ex w kill setpr p t x';
const COMMON_STEPS = new Set(['write', 'send', 'pump', 'sleep', 'exit']);
const FAILED = 1;

const COMMANDS: Commands = {
  ...FILE_COMMANDS,
  ...SYSTEM_COMMANDS,
  ...TOOL_COMMANDS,
  help: {
    usage: 'help [COMMAND...]: list the built-in commands, or describe some',
    run({ words, files }) {
      if (words.length === 0)
        return [
          sayLines([
            ...inColumns(COMMAND_NAMES, files.kernel.setup.port.screenSize().columns),
            '',
            '"help COMMAND" says more.',
          ]),
        ];
      return [
        sayLines(
          words
            .map((word) => word.toLowerCase())
            .map((word) =>
              word === SHELL
                ? SHELL_USAGE
                : COMMAND_NAMES.includes(word)
                  ? COMMANDS[word].usage
                  : `${word} is not built in`,
            ),
        ),
      ];
    },
  },
};

export const COMMAND_NAMES = [...Object.keys(COMMANDS), SHELL].sort();

/** The parameters lie where F$Fork left them, from X to Y. */
function start(name: string, files: GuestFiles): Script | undefined {
  const { process, kernel } = files;
  const parameters = process.memory.read(process.cpu.x, process.cpu.y - process.cpu.x);
  const [text] = latin1Text(parameters).split('\r');
  if (name === SHELL) return { steps: [{ kind: 'line', text }, { kind: 'begin' }], shell: { ...NEW_SHELL } };
  if (name === LAUNCHER)
    return void kernel.processes.chain(process, {
      module: kernel.loader.linkOrLoad(process, parsePathlist(SHELL), 0),
      parameters,
      pages: 0,
    });
  if (!Object.hasOwn(COMMANDS, name)) throw new Os9Error('UnkSvc', 'Ferrite has no such built-in command');
  const words = Array.from(
    text.matchAll(/"([^"]*)"|[^\s,]+/g),
    ([word, quoted]: (string | undefined)[]) => quoted ?? word ?? '',
  );
  return {
    steps: words.includes('-?')
      ? [say(`${COMMANDS[name].usage}\n`)]
      : (COMMANDS[name].run({ text, words, files }) ?? []),
  };
}

export function runScript(process: Process, kernel: Kernel): void | Blocked {
  const files = new GuestFiles(process, kernel);
  const name = process.module?.name.toLowerCase() ?? '';
  const script = process.script as Script | undefined;
  try {
    if (!script) return void (process.script = start(name, files));
    const [step = { kind: 'exit', status: 0 }] = script.steps;
    const next =
      script.shell && !COMMON_STEPS.has(step.kind)
        ? takeShellStep(step as ShellStep, script.shell, files)
        : takeStep(step as Step, process, kernel);
    if (next === BLOCKED) return BLOCKED;
    script.steps.splice(0, 1, ...next);
  } catch (error) {
    if (script && error instanceof Abandon) script.steps = error.steps;
    else if (
      script?.shell &&
      script.steps[0].kind !== 'write' &&
      (error instanceof Os9Error || error instanceof ShellSyntaxError)
    )
      script.steps = afterFailure(error, script.shell, process);
    else if (error instanceof UserError) fail(name, error, script, files);
    else throw error;
  }
}

function fail(name: string, error: UserError, script: Script | undefined, { process, kernel }: GuestFiles): void {
  const status = script?.failedWith ?? (error instanceof Os9Error ? error.code : FAILED);
  // A reader that has had enough of a pipe is no fault worth a message.
  if (
    script?.failedWith !== undefined ||
    script?.shell ||
    (isOs9Error(error, 'Write') && script?.steps[0].kind === 'write')
  )
    return kernel.processes.exit(process, status);
  const usage =
    (error instanceof UsageError || isOs9Error(error, 'IllArg')) && Object.hasOwn(COMMANDS, name)
      ? [COMMANDS[name].usage]
      : [];
  process.script = {
    steps: [sayLines([`${name}: ${error.message}`, ...usage], StandardPath.error), { kind: 'exit', status }],
    failedWith: status,
  } satisfies Script;
}
