// The list of the subcommands of `ferrite`. Each is loaded only when it is wanted, so that all of them start quickly.
import type { Tool } from '@core/common/tool';
import type { Command } from './command';

export interface ListedCommand {
  /** The summary is the command's line in `ferrite --help`. */
  summary: string;
  aliases?: string[];
  /** The command may run a machine, and so may need more address space; see address-space.ts. */
  runsGuests?: boolean;
  load(): Promise<{ command: Command }>;
}

/** Makes a command of one of the core's tools. */
async function tool(wanted: Tool): Promise<{ command: Command }> {
  const { commandOf } = await import('./tool-host');
  return { command: commandOf(wanted) };
}

export const COMMANDS: Record<string, ListedCommand> = {
  run: { summary: 'Build a source if need be, and run it', runsGuests: true, load: () => import('./run') },
  shell: {
    summary: 'An OS-9 prompt, with disk images on /d0, /d1, ...',
    runsGuests: true,
    load: () => import('./shell'),
  },
  boot: { summary: 'Boot a disk image on a Color Computer', load: () => import('./boot') },
  drivewire: { summary: 'Serve disk images to a Color Computer or an emulator', load: () => import('./drivewire') },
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

export function findCommand(name: string): ListedCommand | undefined {
  for (const [key, listed] of Object.entries(COMMANDS)) {
    if (key === name || listed.aliases?.includes(name)) return listed;
  }
  return undefined;
}
