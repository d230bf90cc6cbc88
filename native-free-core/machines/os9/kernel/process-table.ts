// The lives of processes: start, signals and end.
import { Flag, interrupt, setD } from '../../../chips/m6809/cpu';
import { ErrorCode, Os9Error } from '../../../formats/os9/errors';
import { Language, ModuleType } from '../../../formats/os9/module';
import { Signal } from '../../../formats/os9/requests';
import { AddressSpace, PAGE_SIZE } from './address-space';
import { closePath, sharePath } from './io/path-table';
import type { LoadedModule, ModuleDirectory } from './module-directory';
import { block, createProcess, SUPER_USER, type Blocked, type Process } from './process';

export const MAX_PROCESSES = 64;
/** Process 1 is the system's own. */
const FIRST_ID = 2;
const INHERITED_PATHS = 3;
const EXECUTABLE_TYPES: number[] = [ModuleType.Prgrm | Language.Objct, ModuleType.Systm | Language.Objct];

export interface Launch {
  module: LoadedModule;
  parameters: Uint8Array;
  /** The least size of the data area. */
  pages: number;
}

/** A process holds one pending signal. A wake-up gives way to any other, and any gives way to a kill. */
function accepts(target: Process, signal: number): boolean {
  return target.signal === undefined || target.signal === Signal.Wake || signal === Signal.Kill;
}

export class ProcessTable {
  all: Process[] = [];
  onExit: ((process: Process, name: string) => void) | undefined;

  constructor(private readonly modules: ModuleDirectory) {}

  get alive(): Process[] {
    return this.all.filter(({ status }) => status === undefined);
  }

  find(id: number): Process | undefined {
    return this.all.find((process) => process.id === id && process.status === undefined);
  }

  /** A process that `caller` may signal or give a priority. */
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
    const child = createProcess(id, parent);
    this.chain(child, launch);
    for (let number = 0; number < INHERITED_PATHS; number++) child.paths[number] = sharePath(parent?.paths[number]);
    this.all.push(child);
    return child;
  }

  /** Gives a process a new program. If that fails, it still has its old one. */
  chain(process: Process, { module, parameters, pages }: Launch): void {
    const memory = new AddressSpace();
    let address: number;
    try {
      if (!EXECUTABLE_TYPES.includes(module.typeLanguage))
        throw new Os9Error('NEMod', `${module.name} is not a 6809 program module`);
      address = memory.map(module);
      memory.setDataSize(Math.max(module.storage, pages * PAGE_SIZE, 1));
      if (parameters.length >= memory.dataSize)
        throw new Os9Error(
          'IForkP',
          `the arguments do not fit in the ${memory.dataSize} bytes of ${module.name}'s data area`,
        );
      if (module !== process.module) this.modules.link(module);
    } catch (error) {
      this.modules.dropIfUnused(module);
      throw error;
    }
    if (process.module && process.module !== module) this.modules.unlink(process.module);
    process.memory.exchange('out');
    Object.assign(process, { module, memory, intercept: undefined, swiHandlers: {}, script: undefined });

    const start = memory.dataSize - parameters.length;
    memory.write(start, parameters);
    Object.assign(process.cpu, {
      u: 0,
      dp: 0,
      x: start,
      s: start,
      y: memory.dataSize,
      pc: (address + module.entry) & 0xffff,
      cc: Flag.entire,
    });
    setD(process.cpu, parameters.length);
  }

  exit(process: Process, status: number): void {
    if (process.status !== undefined) return;
    process.status = status;
    process.wait = process.call = undefined;
    process.paths.forEach((path, number) => {
      try {
        if (path) closePath(process, number);
      } catch (error) {
        // There is nobody left to tell but the parent.
        if (!(error instanceof Os9Error)) throw error;
        process.status ||= error.code;
        process.lastError = { code: error.code, message: error.message };
      }
    });
    if (process.module) this.modules.unlink(process.module);
    this.onExit?.(process, process.module?.name ?? '');
    for (const child of this.all) if (child.parent === process.id) child.parent = 0;
    this.all = this.all.filter((other) => other.status === undefined || this.find(other.parent));
  }

  /** A child that has ended, which is then forgotten. */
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

  /** For signals from devices, which have nobody to report a pending one to. */
  notify(id: number, signal: number): void {
    const target = this.find(id);
    if (target && accepts(target, signal)) target.signal = signal;
  }

  /** Acts on the pending signal of a process that is about to run its own code. */
  deliverSignal(process: Process): void {
    const { signal, intercept, cpu } = process;
    process.signal = undefined;
    if (signal === undefined || signal === Signal.Wake) return;
    if (signal === Signal.Kill || !intercept)
      return this.exit(process, signal === Signal.Kill ? ErrorCode.PrcAbt : signal);
    interrupt(cpu, process.memory.bytes, intercept.handler);
    cpu.b = signal;
    cpu.u = intercept.data;
  }
}
