// Works out the command line that starts a program at a booted system's prompt, and puts in place what that needs.
import { decodeFileDescriptor } from '../../../formats/rbf/file-descriptor';
import { concatBytes } from '../../../common/bytes';
import type { Interpreted, Program } from '../../../common/toolchain';
import { UserError } from '../../../common/user-error';
import { isDirectory } from '../../../formats/os9/attributes';
import {
  ModuleType,
  PACKED_BASIC09,
  readModules,
  MODULE_HEADER,
  TYPE_MASK,
  type Module,
} from '../../../formats/os9/module';
import { LAST_CHARACTER } from '../../../formats/os9/names';
import { argumentList } from '../../../toolchains/basic09/arguments';
import { isSameName, namesRunBy, parametersOf } from '../../../toolchains/basic09/procedures';
import { MAX_LINE_LENGTH } from '../../../toolchains/basic09/syntax';
import { DIRECTORY, DIRECTORY_SIZE } from '../kernel/layout';
import type { GuestProcess, KernelTables } from '../kernel/tables';
import { Overlay, type Loan, type Sectors } from './overlay';
import { planLoading } from './system-parts';

/** Basic09 is told to load this empty file, and is then given the source from memory. */
const SOURCE_FILE = 'source.b09';
/** A shell would take a program of such a name for one of its own commands. */
const SHELL_WORDS =
  /^(.|ex|kill|setpr|chd|chx|cd|cx|pause|if|then|else|fi|endif|clrif|goto|onerr|prompt|cls|(var|inc|dec)\..*)$/i;
const FILE_NAME = /^[a-z][\w.]{0,27}$/i;
/** Basic09's memory in K. On Level 2 it has to leave a block of 8K for each subroutine, such as gfx2. */
const Workspace = { level1: 10, level2: 32, level2WithSubroutines: 24 } as const;

export interface Command {
  line: string;
  /** `load` puts a module that is no program, such as a driver, into memory. Its line may have several commands. */
  kind: 'program' | 'packed' | 'source' | 'load';
  /** What to tell the user when a `load` has ended well, if some of its modules were in use already. */
  remark?: string;
  /** For a source: what Basic09 is to be told. */
  basic09?: { load: string; run: string };
  /** These sectors must get their bytes back when the program has been loaded. */
  loans: Loan[];
}

export function prepareCommand(
  program: Program,
  words: string,
  system: { tables: KernelTables; shell: GuestProcess; disk: Sectors },
): Command {
  if (/[\r\n]/.test(words)) throw new UserError("the arguments have a line end in them, which the shell's line cannot");
  const installer = new Installer(system.tables, system.shell, system.disk);
  const command = program.interpreted
    ? sourceCommand(program.interpreted, words, installer)
    : moduleCommand(program, words, installer);
  return { ...command, line: command.line.trimEnd(), loans: installer.overlay.loans };
}

function moduleCommand(program: Program, words: string, installer: Installer): Omit<Command, 'loans'> {
  const modules = readModules(program.bytes, program.name);
  const isPacked = modules[0].typeLanguage === PACKED_BASIC09;
  const main = (isPacked && modules.find(({ name }) => isSameName(name, program.name))) || modules[0];
  if (!isPacked && (main.typeLanguage & TYPE_MASK) !== ModuleType.Prgrm) return loadCommand(modules, words, installer);
  const name = installer.install(main.name, modules, program.bytes);
  return { kind: isPacked ? 'packed' : 'program', line: `${name} ${words}` };
}

/** The words are a command of the user's own, which uses the modules in place of the usual one. */
function loadCommand(modules: readonly Module[], words: string, installer: Installer): Omit<Command, 'loans'> {
  const { fresh, attach, use, remark } = planLoading(modules, installer.tables);
  const file = concatBytes(fresh.map(({ bytes }) => bytes));
  const load = fresh.length > 0 ? [`load ${installer.install(fresh[0].name, fresh, file)}`] : [];
  return { kind: 'load', line: [...load, ...attach, ...(words.trim() === '' ? use : [words])].join(';'), remark };
}

function sourceCommand({ units, modules }: Interpreted, words: string, installer: Installer): Omit<Command, 'loans'> {
  const [main] = units;
  const run = `run ${main.name}${argumentList(words, parametersOf(main))}`;
  if (run.length > MAX_LINE_LENGTH)
    throw new UserError(`the arguments do not fit in Basic09's command line of ${MAX_LINE_LENGTH} characters`);
  const subroutines = new Set(units.flatMap(namesRunBy).filter((name) => !units.some((u) => isSameName(u.name, name))));
  const load = `load ${installer.addToRoot(SOURCE_FILE, new Uint8Array(0))}`;
  for (const bytes of modules) {
    const inFile = readModules(bytes, 'a packed procedure');
    for (const { name } of inFile.filter((module) => subroutines.has(module.name.toLowerCase())))
      installer.install(name, inFile, bytes);
  }
  let kilobytes: number = subroutines.size > 1 ? Workspace.level2WithSubroutines : Workspace.level2;
  if (installer.tables.layout.level === 1) kilobytes = Workspace.level1;
  return { kind: 'source', line: `basic09 #${kilobytes}k`, basic09: { load, run } };
}

class Installer {
  readonly overlay: Overlay;
  /** The devices through which the guest reaches the system disk. A RAM disk may have the same drive number. */
  private readonly devices: { entry: number; name: string }[];

  constructor(
    readonly tables: KernelTables,
    private readonly shell: GuestProcess,
    private readonly disk: Sectors,
  ) {
    this.overlay = new Overlay(disk);
    const { DD_TOT, DD_DIR } = this.overlay.id;
    const inDriveZero = tables.driveTables().filter(({ device }) => device.drive === 0);
    const matching = inDriveZero.filter(({ sectors, rootLsn }) => sectors === DD_TOT && rootLsn === DD_DIR);
    this.devices = (matching.length > 0 ? matching : inDriveZero).map(({ device }) => device);
  }

  /** Puts a file of modules where the shell will find it, and returns the name to type. */
  install(name: string, modules: readonly Module[], bytes: Uint8Array): string {
    const isNameTaken = this.hideOlder(modules);
    const isUsable = FILE_NAME.test(name) && !isNameTaken;
    const directory = this.executionDirectory();
    if (directory === undefined || !isUsable || SHELL_WORDS.test(name))
      return this.addToRoot(isUsable ? name : 'program', bytes);
    this.overlay.addFile(directory, name, bytes);
    return name;
  }

  /** Returns the file's whole pathlist. */
  addToRoot(name: string, bytes: Uint8Array): string {
    const device = this.devices.at(0);
    if (!device) throw new UserError(`the system on ${this.disk.name} no longer uses that disk once it has started`);
    this.overlay.addFile(this.overlay.id.DD_DIR, name, bytes);
    return `/${device.name}/${name}`;
  }

  /** Returns the sector of the shell's execution directory, if that is on the system disk. */
  private executionDirectory(): number | undefined {
    const { system, layout } = this.tables;
    const { device, lsn } = system.fields(this.shell.descriptor + layout.directories + DIRECTORY_SIZE, DIRECTORY);
    const sector = this.devices.some(({ entry }) => entry === device) && lsn > 0 ? this.disk.read(lsn) : undefined;
    return sector && isDirectory(decodeFileDescriptor(sector, lsn)) ? lsn : undefined;
  }

  /**
   * OS-9 prefers a module in memory to a file, so each one that has a new module's name and type is renamed. One of
   * another type, such as the Clock, may be needed as it is. Returns whether there is such a one.
   */
  private hideOlder(modules: readonly Module[]): boolean {
    let isNameTaken = false;
    for (const { name, typeLanguage, memory, address } of this.tables.modules()) {
      const newer = modules.find((module) => isSameName(module.name, name));
      if (!newer) continue;
      if ((newer.typeLanguage & TYPE_MASK) !== (typeLanguage & TYPE_MASK)) {
        isNameTaken = true;
        continue;
      }
      const first = address + memory.field(address, MODULE_HEADER.nameOffset);
      memory.setByte(first, (memory.byte(first) & LAST_CHARACTER) | '_'.charCodeAt(0));
    }
    return isNameTaken;
  }
}
