// The real OS-9 kernel that runs on a booted machine, as seen from outside. The guest cannot tell that it is watched.
//
//   layout.ts, address-map.ts   where things lie           system-call.ts   what a listener hears of each call
//   tables.ts, modules.ts       the kernel's tables        threads.ts       who has the processor
//
// With no listener and no debugger, the processor has no observer, and nothing here runs at all.
import { mayReturn, PC_BIT, PULS_OPCODE } from '../../../chips/m6809/calls';
import type { Cpu, Halt } from '../../../chips/m6809/cpu';
import type { Mpu, VectorName } from '../../../chips/m6809/mpu';
import type { PagedBus } from '../../../chips/m6809/paged-bus';
import { CALL_LENGTH } from '../../../formats/os9/requests';
import { AddressMap } from './address-map';
import { ProcessState } from './layout';
import { moduleAround, modulesIn, type GuestModule } from './modules';
import { FINAL_REQUESTS, type CallListener, type SystemCall } from './system-call';
import { KernelTables, type FileInUse, type GuestProcess } from './tables';
import { Threads } from './threads';

const RTI_OPCODE = 0x3b;
/** The postbyte of a pull of every register. */
const ALL_REGISTERS = 0xff;
const MAX_CLOSING_STEPS = 3;
/** Level 2's code for entering and leaving the system lies from here up, in every map. */
export const VECTOR_PAGE = 0xfe00;
const SOFTWARE_INTERRUPTS: readonly VectorName[] = ['swi', 'swi2', 'swi3'];

/** Runs one slice of instructions, as `Bus.execute` does. */
export type SliceRunner = (budget: number) => Halt;

export class GuestKernel {
  /** The threads are followed only for the debugger, and while a listener waits for returns. */
  readonly threads: Threads;
  // The `#` fields belong to whoever is looking on, so snapshots must not see them.
  #listeners: readonly CallListener[] = [];
  #modules: readonly GuestModule[] = [];
  #isDebugged = false;
  #runSlice: SliceRunner | undefined;

  constructor(
    readonly bus: PagedBus,
    readonly mpu: Mpu,
  ) {
    this.threads = new Threads(mpu.cpu);
  }

  /** Returns undefined while there is no kernel: early in a boot, and for a boot track that holds something else. */
  tables(): KernelTables | undefined {
    const tables = this.uncheckedTables();
    return tables.isUp ? tables : undefined;
  }

  /** The module directory and the first process exist before the kernel is up. */
  uncheckedTables(): KernelTables {
    return new KernelTables(this.bus.ram);
  }

  /** Whether some process is in the middle of a call of RBF, so that a disk may be only half changed. */
  isInsideRbf(): boolean {
    return this.tables()?.isInsideRbf() ?? false;
  }

  /** Lists the open files and the current directories on a drive. */
  filesInUse(drive: number): FileInUse[] {
    const all = this.tables()?.filesInUse() ?? [];
    return all.filter((file) => file.drive === drive);
  }

  /** Gives the very same array for as long as the directory holds the same modules. */
  modules(): readonly GuestModule[] {
    const earlier = this.#modules;
    const modules = this.uncheckedTables().modules(earlier);
    const isSame = modules.length === earlier.length && modules.every((module, index) => module === earlier[index]);
    if (!isSame) this.#modules = modules;
    return this.#modules;
  }

  /** Tells the listener of each system call, until the function that this returns is called. */
  listen(listener: CallListener): () => void {
    this.#listeners = [...this.#listeners, listener];
    this.updateObserver();
    return () => {
      this.#listeners = this.#listeners.filter((other) => other !== listener);
      this.updateObserver();
    };
  }

  /** Follows the threads from here on, as the debugger needs. */
  followThreads(): void {
    this.#isDebugged = true;
    this.updateObserver();
  }

  /** Lets the debugger run the instructions. Undefined gives that back to the bus. */
  runSlicesWith(runSlice: SliceRunner | undefined): void {
    this.#runSlice = runSlice;
    if (!this.#isDebugged) this.followThreads();
  }

  /** Reads RAM as the processor sees it, and touches no device. */
  byteAt(address: number): number {
    return this.bus.ram[this.bus.locate(address & 0xffff)];
  }

  /** Whether the processor is in a process's own code, as far as the tables and the MMU tell. */
  isInCodeOf(process: GuestProcess, tables: KernelTables): boolean {
    const { bus } = this;
    const { pc } = this.mpu.cpu;
    if (tables.layout.level === 1) return (process.state & ProcessState.inSystem) === 0;
    const isInView = (address: number): boolean => bus.locate(address) === process.memory.locate(address);
    return !process.isSystem && pc < VECTOR_PAGE && isInView(0) && isInView(pc);
  }

  private get isFollowingThreads(): boolean {
    return this.#isDebugged || this.#listeners.some((listener) => listener.onReturn !== undefined);
  }

  private updateObserver(): void {
    if (this.isFollowingThreads) {
      this.mpu.observe({
        onVector: (name, stackPointer) => this.enterSystem(name, stackPointer),
        execute: (budget) => this.executeToReturn(budget),
      });
    } else if (this.#listeners.length > 0) {
      this.mpu.observe({ onVector: (name, stackPointer) => name === 'swi2' && this.announceCall(stackPointer) });
    } else this.mpu.observe(undefined);
  }

  /** Gives the registers with which the code that is taking a vector expects to go on. */
  private registersAt(name: VectorName, stackPointer: number): Cpu {
    const { cpu } = this.mpu;
    return { ...cpu, s: stackPointer, pc: name === 'swi2' ? (cpu.pc + 1) & 0xffff : cpu.pc };
  }

  private announceCall(stackPointer: number): SystemCall {
    const tables = this.uncheckedTables();
    const process = tables.process(tables.currentProcessId);
    const registers = this.registersAt('swi2', stackPointer);
    const address = (registers.pc - CALL_LENGTH) & 0xffff;
    const memory = AddressMap.ofBus(this.bus);
    const call: SystemCall = {
      request: this.byteAt(registers.pc - 1),
      process,
      isFromSystem: !process || !this.isInCodeOf(process, tables),
      address,
      registers,
      memory,
      module: () => moduleAround(modulesIn(memory, this.modules()), address),
    };
    for (const listener of this.#listeners) listener.onCall?.(call);
    return call;
  }

  private enterSystem(name: VectorName, stackPointer: number): void {
    const { threads } = this;
    if (name === 'reset') return threads.restart();
    // A floppy driver uses NMI as a jump out of its loop, and drops the frame.
    if (name === 'nmi' && threads.running.kind !== 'process') return;
    const isRequest = name === 'swi2';
    const call = isRequest && this.#listeners.length > 0 ? this.announceCall(stackPointer) : undefined;
    const process = this.uncheckedTables().currentProcessId;
    const registers = this.registersAt(name, stackPointer);
    threads.enter(process, { registers, call, isInCall: SOFTWARE_INTERRUPTS.includes(name) });
    // The kernel itself calls F$Exit for a process that it kills.
    if (isRequest && FINAL_REQUESTS.includes(this.byteAt(registers.pc - 1))) threads.endProcess(process);
  }

  /**
   * While an interrupt seems to be requested, the bus ends its slice after any instruction that loads CC, as RTI does.
   */
  private executeToReturn(budget: number): Halt {
    const { bus } = this;
    const { cpu } = this.mpu;
    const thread = this.threads.running;
    const isClosing = thread.closingSteps > 0;
    const slice = isClosing ? 1 : budget;
    bus.setInterruptRequested(true);
    const halt = this.#runSlice?.(slice) ?? bus.execute(cpu, slice);
    if (halt !== 'budget') return halt;

    const last = cpu.pc - bus.haltLength;
    const opcode = this.byteAt(last);
    const postbyte = this.byteAt(last + 1);
    // Some kernels that were patched for the 6309 take a frame apart themselves, and end with RTS.
    const pullsFrame = opcode === PULS_OPCODE && (postbyte | PC_BIT) === ALL_REGISTERS;
    if (opcode === RTI_OPCODE || ((isClosing || pullsFrame) && mayReturn(opcode, postbyte))) {
      thread.closingSteps = 0;
      this.noteReturn();
    } else if (pullsFrame) thread.closingSteps = MAX_CLOSING_STEPS;
    else if (isClosing) thread.closingSteps--;
    return halt;
  }

  private noteReturn(): void {
    const { threads } = this;
    const tables = this.uncheckedTables();
    const id = tables.currentProcessId;
    const resumed = threads.resume(id);
    if (resumed?.call) for (const listener of this.#listeners) listener.onReturn?.(resumed.call, this.mpu.cpu);
    if (resumed) return;
    const process = tables.process(id);
    if (process && this.isInCodeOf(process, tables)) threads.enterProcess(id);
    else threads.continueInSystem(id);
  }
}
