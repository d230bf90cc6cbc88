// Starts a Basic09 program, which the kernel cannot run by itself. A source needs Basic09 and a packed procedure needs
// RunB, and both are Microware's, so they must come from one of the user's drives. The interpreter becomes the
// machine's first process, under a supervisor:
//
//   source-supervisor.ts   loads and runs a source, and turns errors into diagnostics
//   packed-supervisor.ts   gives RunB's errors their meaning
import { decode } from '../../../chips/m6809/disassembler';
import { roundUp } from '../../../common/bytes';
import type { MachineSetup } from '../../../common/machine';
import { baseName } from '../../../common/source-files';
import type { Interpreted, Program } from '../../../common/toolchain';
import { ADVICE_TO_OPEN_DISK, UserError } from '../../../common/user-error';
import {
  isPacked,
  Language,
  LANGUAGE_MASK,
  ModuleType,
  PACKED_BASIC09,
  readModule,
  readModules,
  TYPE_MASK,
  type Module,
} from '../../../formats/os9/module';
import { parsePathlist } from '../../../formats/os9/pathlist';
import { argumentList } from '../../../toolchains/basic09/arguments';
import { isSameName, namesRunBy, parametersOf } from '../../../toolchains/basic09/procedures';
import { MAX_LINE_LENGTH } from '../../../toolchains/basic09/syntax';
import { MEMORY_TOP, PAGE_SIZE } from '../kernel/address-space';
import { findCommand, moduleFileOn } from '../kernel/io/search';
import { MAX_MODULE_FILE_BYTES } from '../kernel/loader';
import type { Startup } from '../kernel/startup';
import { CPU } from '../profile';
import { PackedSupervisor } from './packed-supervisor';
import { SourceSupervisor } from './source-supervisor';

/** This is the most that Basic09 can have on a real machine, and so the most that it is known to work with. */
const MAX_WORKSPACE_BYTES = 40 * 1024;
/** This is left free for modules whose names are known only when the program runs. */
const SPARE_MODULE_BYTES = 8 * 1024;
/** RunB needs this for its own variables and stacks, beside those of the procedures. */
const RUNB_OWN_BYTES = 4 * 1024;
const MAX_OPENING_INSTRUCTIONS = 200;

/** The interpreter, and all that the machine needs in order to start it. */
export interface InterpreterStart {
  program: Program;
  changes: Pick<MachineSetup, 'arguments' | 'settings'>;
  startup: Startup;
}

/** Returns undefined unless the program is Basic09, as source or packed. */
export function basic09Start(program: Program, setup: MachineSetup): InterpreterStart | undefined {
  if (program.interpreted) return sourceStart(program.interpreted, setup);
  return isPacked(program.bytes) ? packedStart(program, setup) : undefined;
}

function sourceStart({ units: procedures, modules: neighbours }: Interpreted, setup: MachineSetup): InterpreterStart {
  const [main] = procedures;
  const basic09 = requireInterpreter('Basic09', `${baseName(main.file)} is Basic09 source`, setup);
  const command = `run ${main.name}${argumentList(setup.arguments, parametersOf(main))}`;
  if (command.length > MAX_LINE_LENGTH)
    throw new UserError(`the arguments do not fit in Basic09's command line of ${MAX_LINE_LENGTH} characters`);

  const inMemory = neighbours.flatMap((bytes) => readModules(bytes, 'a packed procedure'));
  const isKnown = (name: string): boolean => [...procedures, ...inMemory].some((each) => isSameName(each.name, name));
  const wanted = [...new Set(procedures.flatMap(namesRunBy))].filter((name) => !isKnown(name));
  const found = wanted.map((name) => findSubroutine(name, setup));
  const linked = [...inMemory, ...found.filter((module) => module !== undefined)];
  // A packed procedure may run others in its turn.
  const mayLinkMore = found.includes(undefined) || linked.some(({ typeLanguage }) => typeLanguage === PACKED_BASIC09);
  const room = roomBeside([readModule(basic09.bytes, basic09.name), ...linked]);
  const workspace = Math.min(MAX_WORKSPACE_BYTES, room - (mayLinkMore ? SPARE_MODULE_BYTES : 0));

  return {
    program: basic09,
    changes: { arguments: '', settings: settingsFor(basic09, setup) },
    startup: { pages: pagesIn(workspace), modules: linked, supervisor: new SourceSupervisor(procedures, command) },
  };
}

function packedStart(packed: Program, setup: MachineSetup): InterpreterStart {
  const runB = requireInterpreter('RunB', `${packed.name} is packed Basic09`, setup);
  const modules = readModules(packed.bytes, packed.name);
  const main = modules.find(({ name }) => isSameName(name, packed.name)) ?? modules[0];
  // RunB never asks for more memory. It gets what the procedures declare, and at least half of what is free.
  const room = roomBeside([readModule(runB.bytes, runB.name), ...modules]);
  const declared = modules.reduce((sum, { storage }) => sum + storage, RUNB_OWN_BYTES);
  const workspace = Math.min(MAX_WORKSPACE_BYTES, room, Math.max(declared, room / 2));

  return {
    program: runB,
    changes: { arguments: main.name + argumentList(setup.arguments), settings: settingsFor(runB, setup) },
    startup: { pages: pagesIn(workspace), modules: [packed], supervisor: new PackedSupervisor(packed.name) },
  };
}

function roomBeside(modules: readonly Module[]): number {
  return modules.reduce((room, { size }) => room - roundUp(size, PAGE_SIZE), MEMORY_TOP);
}

function pagesIn(bytes: number): number {
  return Math.max(0, Math.floor(bytes / PAGE_SIZE));
}

function requireInterpreter(name: string, reason: string, setup: MachineSetup): Program {
  const bytes = readCommand(name, setup);
  if (bytes) return { name, bytes };
  throw new UserError(
    `${reason}, and no open disk has ${name} to run it. ` +
      `${ADVICE_TO_OPEN_DISK} that has it, such as a NitrOS-9 system disk (for the command: --system IMAGE).`,
  );
}

/** Reads a file of modules from the execution directory, or else from any drive. */
function readCommand(name: string, { mounts, executionDirectory }: MachineSetup): Uint8Array | undefined {
  const home = executionDirectory === undefined ? undefined : parsePathlist(executionDirectory);
  const mount = mounts.find((other) => isSameName(other.name, home?.device ?? ''));
  const location = (mount && home && moduleFileOn(mount, [...home.names, name])) ?? findCommand(mounts, name);
  return location?.mount.medium.read(location.entry.id, 0, MAX_MODULE_FILE_BYTES).slice();
}

/** Subroutines such as inkey are often merged into an interpreter's file, to share its block of memory. */
function findSubroutine(name: string, setup: MachineSetup): Module | undefined {
  for (const file of [name, 'Basic09', 'RunB']) {
    const bytes = readCommand(file, setup);
    const module = bytes && readModules(bytes, file).find((other) => isSameName(other.name, name));
    if (module?.crcIsGood && (module.typeLanguage & TYPE_MASK) === ModuleType.Sbrtn) return module;
  }
  return undefined;
}

/** The user has not chosen the interpreter, and so gets the processor that it needs, unless one has been set. */
function settingsFor({ name, bytes }: Program, { settings }: MachineSetup): MachineSetup['settings'] {
  if (settings[CPU.key] !== undefined || !needs6309(readModule(bytes, name))) return settings;
  return { ...settings, [CPU.key]: '6309' };
}

/** The 6309's editions clear their memory with its own instructions, before they call any routine. */
function needs6309({ bytes, entry, typeLanguage }: Module): boolean {
  if ((typeLanguage & LANGUAGE_MASK) === Language.Obj6309) return true;
  let address = entry;
  for (let count = 0; count < MAX_OPENING_INSTRUCTIONS; count++) {
    const decoded = decode(bytes, address, '6309');
    if (!decoded) return false;
    const { mnemonic, processor } = decoded.instruction;
    if (processor === '6309') return true;
    // What follows a call or a jump may be data.
    if (/^(l?bsr|l?bra|jsr|jmp|rts|swi)/.test(mnemonic)) return false;
    address += decoded.length;
  }
  return false;
}
