// The table of processes, and the events of a process's life: its start, its signals and its end.
import { Flag, ModeBit, setD } from '../../../chips/m6809/cpu';
import type { FlatBus } from '../../../chips/m6809/flat-bus';
import { ErrorCode, Os9Error } from '../../../formats/os9/errors';
import { Language, LANGUAGE_MASK, ModuleType, TYPE_MASK } from '../../../formats/os9/module';
import { Signal } from '../../../formats/os9/requests';
import { HOW_TO_CHOOSE_6309 } from '../profile';
import { AddressSpace, PAGE_SIZE } from './address-space';
import { closePath, sharePath } from './io/path-table';
import type { LoadedModule, ModuleDirectory } from './module-directory';
import { block, createProcess, SUPER_USER, type Blocked, type Process } from './process';

export const MAX_PROCESSES = 64;
/** Every process has an address space, and F$Chain prepares a new one before it gives up the old. */
export const MAX_ADDRESS_SPACES = MAX_PROCESSES + 1;

/** Process 1 is the system's own. */
const FIRST_ID = 2;
/** A child inherits standard input, output and error. */
const INHERITED_PATHS = 3;
/** NitrOS-9 for the 6309 sets these bits as it boots, and its programs count on the native mode's stack frame. */
const MODE_OF_6309 = ModeBit.native | ModeBit.firqStacksAll;

/** A program to start, as F$Fork and F$Chain are given it. */
export interface Launch {
  module: LoadedModule;
  parameters: Uint8Array;
  /** The data area gets at least this many pages of 256 bytes. */
  pages: number;
}

/** A process holds one pending signal. A wake-up gives way to any other, and any gives way to a kill. */
function accepts(target: Process, signal: number): boolean {
  return target.signal === undefined || target.signal === Signal.Wake || signal === Signal.Kill;
}

export class ProcessTable {
  /** A process that has ended stays here until its parent has waited for it. */
  all: Process[] = [];
  onExit: ((process: Process, name: string) => void) | undefined;

  constructor(
    private readonly modules: ModuleDirectory,
    private readonly bus: FlatBus,
  ) {}

  get alive(): Process[] {
    return this.all.filter(({ status }) => status === undefined);
  }

  /** Finds a process that has not ended. */
  find(id: number): Process | undefined {
    return this.all.find((process) => process.id === id && process.status === undefined);
  }

  /** Finds a process that `caller` may signal or give a priority: one of the same user's, or any for the super user. */
  owned(caller: Process, id: number): Process {
    const process = this.find(id);
    if (!process || (caller.user !== SUPER_USER && caller.user !== process.user)) throw new Os9Error('IPrcID');
    return process;
  }

  fork(parent: Process | undefined, launch: Launch): Process {
    if (this.all.length >= MAX_PROCESSES) {
      this.modules.dropIfUnused(launch.module);
      throw new Os9Error('PrcFul');
    }
    let id = FIRST_ID;
    while (this.all.some((process) => process.id === id)) id++;
    const child = createProcess(id, this.loadProgram(launch), parent);
    this.start(child, launch);
    for (let number = 0; number < INHERITED_PATHS; number++) child.paths[number] = sharePath(parent?.paths[number]);
    this.all.push(child);
    return child;
  }

  /** Gives a process a new program. If that fails, the process still has its old one. */
  chain(process: Process, launch: Launch): void {
    const oldModule = process.module;
    process.memory.saveSharedModules();
    process.memory = this.loadProgram(launch, oldModule);
    if (oldModule && oldModule !== launch.module) this.modules.unlink(oldModule);
    process.intercept = undefined;
    process.swiHandlers = {};
    process.script = undefined;
    process.supervisor = undefined;
    this.start(process, launch);
  }

  exit(process: Process, status: number): void {
    if (process.status !== undefined) return;
    process.status = status;
    process.wait = undefined;
    process.call = undefined;
    closeAllPaths(process);
    if (process.module) this.modules.unlink(process.module);
    this.onExit?.(process, process.module?.name ?? '');
    for (const child of this.all) if (child.parent === process.id) child.parent = 0;
    // Nobody will wait for an ended process whose parent has gone.
    this.all = this.all.filter((other) => other.status === undefined || this.find(other.parent));
  }

  /** Returns a child that has ended, and takes that child out of the table. */
  waitForChild(process: Process): Process | Blocked {
    const children = this.all.filter(({ parent }) => parent === process.id);
    if (children.length === 0) throw new Os9Error('NoChld');
    const ended = children.find(({ status }) => status !== undefined);
    if (!ended) return block(process, 'child');
    this.all = this.all.filter((other) => other !== ended);
    return ended;
  }

  send(target: Process, signal: number): void {
    if (!accepts(target, signal)) throw new Os9Error('USigP');
    target.signal = signal;
  }

  /** Sends a signal for a device, which has nobody to tell if the process is gone or has a signal pending. */
  notify(id: number, signal: number): void {
    const target = this.find(id);
    if (target && accepts(target, signal)) target.signal = signal;
  }

  /** Acts on the pending signal of a process that is about to run its own code. */
  deliverSignal(process: Process): void {
    const { signal, intercept, cpu } = process;
    process.signal = undefined;
    if (signal === undefined || signal === Signal.Wake) return;
    if (signal === Signal.Kill) this.exit(process, ErrorCode.PrcAbt);
    else if (!intercept) this.exit(process, signal);
    else {
      process.supervisor?.onSignal?.(signal);
      process.memory.enterHandler(cpu, intercept.handler);
      cpu.b = signal;
      cpu.u = intercept.data;
    }
  }

  /** Makes the address space for a program, and links the program's module unless that is `alreadyLinked`. */
  private loadProgram({ module, parameters, pages }: Launch, alreadyLinked?: LoadedModule): AddressSpace {
    try {
      this.checkExecutable(module);
      const memory = this.newAddressSpace();
      memory.map(module);
      memory.setDataSize(Math.max(module.storage, pages * PAGE_SIZE, 1));
      if (parameters.length >= memory.dataSize)
        throw new Os9Error(
          'IForkP',
          `the arguments do not fit in the ${memory.dataSize} bytes of ${module.name}'s data area`,
        );
      if (module !== alreadyLinked) this.modules.link(module);
      return memory;
    } catch (error) {
      this.modules.dropIfUnused(module);
      throw error;
    }
  }

  private checkExecutable({ name, typeLanguage }: LoadedModule): void {
    const { processor } = this.bus;
    const type = typeLanguage & TYPE_MASK;
    const language = typeLanguage & LANGUAGE_MASK;
    const isProgram = type === ModuleType.Prgrm || type === ModuleType.Systm;
    if (!isProgram || (language !== Language.Objct && language !== Language.Obj6309))
      throw new Os9Error('NEMod', `${name} is not a ${processor} program module`);
    if (language === Language.Obj6309 && processor === '6809')
      throw new Os9Error('NEMod', `${name} is a module for the 6309; ${HOW_TO_CHOOSE_6309}`);
  }

  private newAddressSpace(): AddressSpace {
    let space = 0;
    while (this.all.some(({ memory }) => memory.spaceOnBus === space)) space++;
    return new AddressSpace(this.bus, space);
  }

  /**
   * Sets a process up as OS-9 does for a program's entry. The parameters are at the top of the data area, with X and S
   * at their first byte and their length in D. U and DP point at the bottom of the data area, and Y at its top.
   */
  private start(process: Process, { module, parameters }: Launch): void {
    const { cpu, memory } = process;
    const parametersAddress = memory.dataSize - parameters.length;
    process.module = module;
    memory.write(parametersAddress, parameters);
    setD(cpu, parameters.length);
    cpu.x = parametersAddress;
    cpu.s = parametersAddress;
    cpu.u = 0;
    cpu.dp = 0;
    cpu.y = memory.dataSize;
    cpu.pc = ((memory.addressOf(module) ?? 0) + module.entry) & 0xffff;
    cpu.cc = Flag.entire;
    process.start = { pc: cpu.pc, pointer: cpu.s };
    cpu.md = this.bus.processor === '6309' ? MODE_OF_6309 : 0;
  }
}

/** A file that fails to close gives its error to a process that would otherwise have ended with status 0. */
function closeAllPaths(process: Process): void {
  for (const [number, path] of process.paths.entries()) {
    try {
      if (path) closePath(process, number);
    } catch (error) {
      if (!(error instanceof Os9Error)) throw error;
      process.status ||= error.code;
      process.lastError = { code: error.code, message: error.message };
    }
  }
}
