import modules from 'node:module';
import type { Tool } from '@core/common/tool';
import { UserError } from '@core/common/user-error';
import { version } from '../../package.json';
import { unknownName, UsageError } from '@core/common/usage';
import { needsRestart, restart } from './address-space';
import type { Command } from './command';
import { complain, OutputClosed, print } from './output';

interface Entry {
  summary: string;
  aliases?: string[];
  runsGuests?: boolean;
  /** Each command is loaded only when it is wanted, so that all of them start quickly. */
  load(): Promise<{ command: Command }>;
}

async function tool(wanted: Tool): Promise<{ command: Command }> {
  return { command: (await import('./tool-host')).commandOf(wanted) };
}

const COMMANDS: Record<string, Entry> = {
  run: { summary: 'Build a source if need be, and run it', runsGuests: true, load: () => import('./run') },
  shell: {
    summary: 'An OS-9 prompt, with disk images on /d0, /d1, ...',
    runsGuests: true,
    load: () => import('./shell'),
  },
  build: { summary: 'Build a project, and install it in its disk image', load: () => import('./build') },
  serve: { summary: 'Open the workbench in a browser', runsGuests: true, load: () => import('./serve') },
  disk: { summary: 'List, copy, format, check and repair OS-9 disk images', load: () => import('./disk/disk') },
  cc: {
    summary: 'The C compiler',
    aliases: ['cc1', 'cc2'],
    load: async () => tool((await import('@core/toolchains/os9/commands/cc')).cc),
  },
  'c.prep': {
    summary: 'Its preprocessor alone',
    load: async () => tool((await import('@core/toolchains/os9/commands/c-phases')).cPrep),
  },
  'c.comp': {
    summary: 'Its compiler proper',
    load: async () => tool((await import('@core/toolchains/os9/commands/c-phases')).cComp),
  },
  'c.pass1': {
    summary: 'The first half of c.comp',
    load: async () => tool((await import('@core/toolchains/os9/commands/c-phases')).cPass1),
  },
  'c.pass2': {
    summary: 'The second half of c.comp',
    load: async () => tool((await import('@core/toolchains/os9/commands/c-phases')).cPass2),
  },
  'c.opt': {
    summary: 'Its assembly optimiser',
    load: async () => tool((await import('@core/toolchains/os9/commands/c-phases')).cOpt),
  },
  rma: {
    summary: 'The relocating macro assembler',
    load: async () => tool((await import('@core/toolchains/os9/commands/rma')).rma),
  },
  'c.asm': {
    summary: "The same, writing the C compiler's older objects",
    load: async () => tool((await import('@core/toolchains/os9/commands/rma')).cAsm),
  },
  rlink: {
    summary: 'The linker',
    aliases: ['c.link'],
    load: async () => tool((await import('@core/toolchains/os9/commands/rlink')).rlink),
  },
  asm: {
    summary: 'The absolute assembler, for mod/emod sources',
    load: async () => tool((await import('@core/toolchains/os9/commands/asm')).asm),
  },
  lib: {
    summary: 'Make or list a library',
    load: async () => tool((await import('@core/toolchains/os9/commands/lib')).lib),
  },
  ident: {
    summary: 'Describe modules',
    load: async () => tool((await import('@core/toolchains/os9/commands/ident')).ident),
  },
  rdump: {
    summary: 'Describe object files and libraries',
    load: async () => tool((await import('@core/toolchains/os9/commands/rdump')).rdump),
  },
  dis: { summary: 'Disassemble modules and UM programs', load: async () => tool((await import('./dis')).dis) },
  umasm: {
    summary: "The Universal Machine's assembler",
    load: async () => tool((await import('@core/toolchains/umasm/command')).umasm),
  },
  gpm: {
    summary: 'The General Purpose Macrogenerator',
    load: async () => tool((await import('@core/toolchains/elliott/commands/gpm')).gpm),
  },
  sir: {
    summary: "The Elliott 903's assembler",
    load: async () => tool((await import('@core/toolchains/elliott/commands/sir')).sir),
  },
  lowl: {
    summary: 'Translate LOWL into SIR',
    load: async () => tool((await import('@core/toolchains/elliott/commands/lowl')).lowl),
  },
};

const STATUS_FAILED = 1;
const STATUS_USAGE = 2;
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

async function dispatch([name = '--help', ...args]: string[]): Promise<number> {
  if (name === 'help' && args.length > 0) return dispatch([...args, '--help']);
  if (name === '--version' || name === '-v') print(version);
  else if ([...HELP_FLAGS, '-h', 'help'].includes(name)) print(overview());
  else {
    const entry = Object.entries(COMMANDS).find(
      ([key, { aliases = [] }]) => key === name || aliases.includes(name),
    )?.[1];
    if (!entry) throw unknownName('command', name, Object.keys(COMMANDS));
    if (entry.runsGuests && needsRestart()) return restart();
    const { command } = await entry.load();
    const asksForHelp = command.passesArgumentsOn
      ? HELP_FLAGS.includes(args[0])
      : args.some((arg) => HELP_FLAGS.includes(arg));
    if (!asksForHelp) return command.run(args);
    print(command.help);
  }
  return 0;
}

function explain(error: unknown, name: string): number {
  if (error instanceof OutputClosed) return 0;
  if (error instanceof UsageError) {
    complain(`${error.message}\nSee "ferrite ${name in COMMANDS ? `${name} ` : ''}--help".`);
    return STATUS_USAGE;
  }
  if (error instanceof UserError) {
    complain(error.message);
    return STATUS_FAILED;
  }
  complain(`this is a bug in Ferrite; please report it.\n${error instanceof Error ? error.stack : String(error)}`);
  return STATUS_BUG;
}

// From Node 22 on, what has been compiled once is kept for the next start.
(modules as { enableCompileCache?: () => unknown }).enableCompileCache?.();

const args = process.argv.slice(2);
void dispatch(args)
  .catch((error: unknown) => explain(error, args[0]))
  .then((status) => (process.exitCode = status));
