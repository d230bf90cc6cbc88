// The entry point of the `ferrite` command. It finds the subcommand, runs it, and turns whatever that throws into a
// message and an exit status. The commands call the core directly; only `serve` starts the workbench's host.
import modules from 'node:module';
import { unknownName, UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import { version } from '../../package.json';
import { needsRestart, restart } from './address-space';
import { COMMANDS, findCommand } from './commands';
import { complain, OutputClosed, print } from './output';

const STATUS_FAILED = 1;
const STATUS_USAGE = 2;
/** This is EX_SOFTWARE of the BSD exit statuses. */
const STATUS_BUG = 70;
const HELP_FLAGS = ['--help', '-?', '-help'];

function overview(): string {
  const rows = Object.entries(COMMANDS).map(
    ([name, { summary, aliases = [] }]) => `  ${[name, ...aliases].join(', ').padEnd(16)}${summary}`,
  );
  return [
    'Usage: ferrite COMMAND [arguments]',
    '',
    ...rows,
    '',
    'IMAGE,PATH names a file inside a disk image. "ferrite COMMAND --help" says more.',
  ].join('\n');
}

/** Returns the exit status. */
async function dispatch([name = '--help', ...args]: string[]): Promise<number> {
  if (name === 'help' && args.length > 0) return dispatch([...args, '--help']);
  if (name === '--version' || name === '-v') {
    print(version);
    return 0;
  }
  if ([...HELP_FLAGS, '-h', 'help'].includes(name)) {
    print(overview());
    return 0;
  }
  return runCommand(name, args);
}

async function runCommand(name: string, args: string[]): Promise<number> {
  const listed = findCommand(name);
  if (!listed) throw unknownName('command', name, Object.keys(COMMANDS));
  if (listed.runsGuests && needsRestart()) return restart();
  const { command } = await listed.load();
  const ownArgs = command.passesArgumentsOn ? args.slice(0, 1) : args;
  if (ownArgs.some((arg) => HELP_FLAGS.includes(arg))) {
    print(command.help);
    return 0;
  }
  return command.run(args);
}

/** Tells the user what went wrong with the command `name`, and returns the exit status. */
function explain(error: unknown, name: string): number {
  if (error instanceof OutputClosed) return 0;
  if (error instanceof UsageError) {
    const helpCommand = name in COMMANDS ? `ferrite ${name} --help` : 'ferrite --help';
    complain(`${error.message}\nSee "${helpCommand}".`);
    return STATUS_USAGE;
  }
  if (error instanceof UserError) {
    complain(error.message);
    return STATUS_FAILED;
  }
  complain(`this is a bug in Ferrite; please report it.\n${error instanceof Error ? error.stack : String(error)}`);
  return STATUS_BUG;
}

// Node 22 and later can keep the code that they have compiled, which makes the next start quicker.
(modules as { enableCompileCache?: () => unknown }).enableCompileCache?.();

const args = process.argv.slice(2);
void dispatch(args)
  .catch((error: unknown) => explain(error, args[0]))
  .then((status) => {
    process.exitCode = status;
  });
