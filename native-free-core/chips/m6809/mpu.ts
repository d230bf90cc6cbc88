// The processor as a chip on a board, which Motorola calls the MPU: a CPU on a bus, with its reset and its three
// interrupt lines. The bus runs the instructions, and this file does all that goes through a vector.
//
// The machine owns time. It runs the MPU until the cycle of its next event, such as the end of a scan line, deals with
// that event, and runs the MPU again. An MPU that waits in SYNC or CWAI skips straight to the event.
import type { Bus } from './bus';
import { createCpu, Flag, getD, isNative, ModeBit, type Cpu, type Halt } from './cpu';
import { pushEntireFrame, pushShortFrame } from './frames';
import { PREFIXES } from './instructions';

/** The address of each handler's address. Only the 6309 has the trap. */
const Vector = {
  trap: 0xfff0,
  swi3: 0xfff2,
  swi2: 0xfff4,
  firq: 0xfff6,
  irq: 0xfff8,
  swi: 0xfffa,
  nmi: 0xfffc,
  reset: 0xfffe,
} as const;

type Interrupt = 'nmi' | 'firq' | 'irq';

const BOTH_MASKS = Flag.irqMask | Flag.firqMask;

/** The flags that the chip sets as it takes each vector. */
const MASKS: Record<VectorName, number> = {
  trap: 0,
  swi3: 0,
  swi2: 0,
  firq: BOTH_MASKS,
  irq: Flag.irqMask,
  swi: BOTH_MASKS,
  nmi: BOTH_MASKS,
  reset: BOTH_MASKS,
};

/** The time to push each kind of frame and fetch the vector. */
const FrameCycles = { short: 10, entire: 19, native: 21 } as const;

const MIN_INSTRUCTION_CYCLES = { '6809': 2, '6309': 1 } as const;

/** The offset of the postbyte in a TFM instruction. */
const TFM_POSTBYTE = 2;

/**
 * The opcodes that are as long with a prefix as without: those that work on an accumulator, and its immediate loads.
 */
const Probe = { firstInherent: 0x40, lastInherent: 0x5f, loads: [0x86, 0xc6] };
const LDW_IMMEDIATE = 0x1086;

/** Why `runUntil` returned. Only a 6809 stops at an `illegal` instruction, since a 6309 traps it. */
export type MpuStop = 'deadline' | 'position' | 'illegal' | 'breakpoint' | 'watchpoint';

export type VectorName = keyof typeof Vector;

/** Looks on while the MPU runs, and changes nothing. Between two of its calls the `Cpu` may be out of date. */
export interface MpuObserver {
  /**
   * A frame has been pushed, and the vector is about to be taken. `stackPointer` is S as it was before the push, and
   * the other registers are still those of the code that has been left.
   */
  onVector(name: VectorName, stackPointer: number): void;
  /** Runs each slice in place of `Bus.execute`, if the observer needs a closer look. */
  execute?: (budget: number) => Halt;
}

export class Mpu {
  readonly cpu: Cpu = createCpu();
  /** The instruction in which the CPU is waiting for an interrupt, if any. */
  waitingIn: 'sync' | 'cwai' | undefined = undefined;
  private isIrqAsserted = false;
  private isFirqAsserted = false;
  private isNmiPending = false;
  private deadline = 0;
  private hasStackedOnWatch = false;
  private stackBeforeFrame = 0;
  /** An observer is no part of the machine's state, so snapshots must not see it. */
  #observer: MpuObserver | undefined;

  constructor(private readonly bus: Bus) {}

  /** The number of cycles so far. In an I/O handler it includes the whole of the current instruction. */
  get now(): number {
    return this.cpu.cycles + this.bus.cyclesIntoSlice;
  }

  observe(observer: MpuObserver | undefined): void {
    this.#observer = observer;
  }

  reset(): void {
    this.cpu.dp = 0;
    this.cpu.md = 0;
    this.waitingIn = undefined;
    this.isNmiPending = false;
    this.takeVector('reset');
  }

  /** IRQ and FIRQ are levels: a device holds its line asserted until the guest has served it. */
  setIrq(isAsserted: boolean): void {
    this.isIrqAsserted = isAsserted;
    if (isAsserted) this.bus.endSlice();
  }

  setFirq(isAsserted: boolean): void {
    this.isFirqAsserted = isAsserted;
    if (isAsserted) this.bus.endSlice();
  }

  /** NMI is an edge: it is taken once, after the current instruction. */
  triggerNmi(): void {
    this.isNmiPending = true;
    this.bus.endSlice();
  }

  /** Lets an I/O handler bring the end of the run forward, when a device has an earlier event. */
  stopAt(cycle: number): void {
    this.deadline = Math.min(this.deadline, cycle);
    this.bus.endSlice();
  }

  /**
   * Runs until `now` has reached the deadline, which the last instruction or interrupt may overshoot. It stops sooner
   * if the next thing to happen is the instruction whose number is `position`.
   */
  runUntil(deadline: number, position = Infinity): MpuStop {
    this.deadline = deadline;
    while (this.cpu.cycles < this.deadline) {
      const stop = this.advance(position);
      if (stop !== undefined) return stop;
    }
    return 'deadline';
  }

  /** Takes an interrupt, waits for one, or runs a slice of instructions. */
  private advance(position: number): MpuStop | undefined {
    const { cpu, bus } = this;
    const isRequested = this.isIrqAsserted || this.isFirqAsserted || this.isNmiPending;
    if (isRequested) {
      // Any request ends a SYNC. If the request is masked, the program simply goes on.
      if (this.waitingIn === 'sync') this.waitingIn = undefined;
      const interrupt = this.unmaskedInterrupt();
      if (interrupt !== undefined) {
        this.takeInterrupt(interrupt);
        return this.stopAfterStacking();
      }
    }
    if (this.waitingIn !== undefined) {
      cpu.cycles = this.deadline;
      return undefined;
    }
    if (cpu.instructions >= position) return 'position';
    bus.setInterruptRequested(isRequested);
    // No instruction is quicker than this, so a slice of so many cycles cannot pass the position.
    const cyclesToPosition = (position - cpu.instructions) * MIN_INSTRUCTION_CYCLES[bus.processor];
    const budget = Math.min(this.deadline - cpu.cycles, cyclesToPosition);
    const halt = this.#observer?.execute?.(budget) ?? bus.execute(cpu, budget);
    return halt === 'budget' ? undefined : this.finishInstruction(halt);
  }

  private unmaskedInterrupt(): Interrupt | undefined {
    const { cc } = this.cpu;
    if (this.isNmiPending) return 'nmi';
    if (this.isFirqAsserted && (cc & Flag.firqMask) === 0) return 'firq';
    if (this.isIrqAsserted && (cc & Flag.irqMask) === 0) return 'irq';
    return undefined;
  }

  private takeInterrupt(interrupt: Interrupt): void {
    const { cpu } = this;
    if (interrupt === 'nmi') this.isNmiPending = false;
    if (cpu.transferAddress === cpu.pc) this.readNextByteOfTransfer();

    if (this.waitingIn === 'cwai') {
      // CWAI has pushed an entire frame already, even for FIRQ, and its cycles include the vector's fetch.
      this.waitingIn = undefined;
    } else if (interrupt === 'firq' && (cpu.md & ModeBit.firqStacksAll) === 0) {
      cpu.cycles += FrameCycles.short;
      this.push(pushShortFrame);
    } else {
      cpu.cycles += this.entireFrameCycles();
      this.push(pushEntireFrame);
    }
    this.takeVector(interrupt);
  }

  /** The chip breaks off a TFM after a read and before its write. A device therefore sees that byte read twice. */
  private readNextByteOfTransfer(): void {
    const { cpu, bus } = this;
    const sourceCode = bus.read((cpu.pc + TFM_POSTBYTE) & 0xffff) >> 4;
    const pointers = [getD(cpu), cpu.x, cpu.y, cpu.u, cpu.s];
    bus.read(pointers[sourceCode]);
  }

  /** Does the part of an instruction that the bus leaves to its owner. */
  private finishInstruction(halt: Exclude<Halt, 'budget'>): MpuStop | undefined {
    const { cpu, bus } = this;
    switch (halt) {
      case 'breakpoint':
      case 'watchpoint':
        return halt;
      case 'sync':
        this.waitingIn = halt;
        break;
      case 'cwai':
        this.push(pushEntireFrame);
        this.waitingIn = halt;
        break;
      case 'swi':
      case 'swi2':
      case 'swi3':
        this.push(pushEntireFrame);
        this.takeVector(halt);
        break;
      case 'divisionByZero':
        this.trap(ModeBit.divisionByZero);
        break;
      case 'illegal':
        if (bus.processor === '6809') return this.skipPrefixOfProbe() ? undefined : halt;
        // The chip spends a cycle on each byte that it fetches, and stacks the address after the last.
        cpu.pc = (cpu.pc + bus.haltLength) & 0xffff;
        cpu.cycles += bus.haltLength;
        cpu.instructions++;
        this.trap(ModeBit.illegalInstruction);
        break;
    }
    return this.stopAfterStacking();
  }

  /**
   * A real 6809 ignores a prefix that makes no instruction, and programs use that to tell it from a 6309: `CLRD` clears
   * only A, and `LDE #` loads A. Any other instruction of the 6309 would go astray, and so is left to stop the run.
   */
  private skipPrefixOfProbe(): boolean {
    const { cpu, bus } = this;
    const next = (cpu.pc + 1) & 0xffff;
    const opcode = bus.read(next);
    const isProbe = (opcode >= Probe.firstInherent && opcode <= Probe.lastInherent) || Probe.loads.includes(opcode);
    const prefix = bus.read(cpu.pc);
    if (!isProbe || !PREFIXES.includes(prefix) || (prefix << 8) + opcode === LDW_IMMEDIATE) return false;
    cpu.pc = next;
    cpu.cycles++;
    cpu.instructions++;
    return true;
  }

  private trap(cause: number): void {
    this.cpu.md |= cause;
    this.cpu.cycles += this.entireFrameCycles();
    this.push(pushEntireFrame);
    this.takeVector('trap');
  }

  private entireFrameCycles(): number {
    return isNative(this.cpu) ? FrameCycles.native : FrameCycles.entire;
  }

  private push(pushFrame: typeof pushEntireFrame): void {
    this.stackBeforeFrame = this.cpu.s;
    pushFrame(this.cpu, (address, value) => {
      if (this.bus.write(address, value)) this.hasStackedOnWatch = true;
    });
  }

  /** A frame that was pushed over a watched address stops the run, as an instruction's write does. */
  private stopAfterStacking(): MpuStop | undefined {
    if (!this.hasStackedOnWatch) return undefined;
    this.hasStackedOnWatch = false;
    return 'watchpoint';
  }

  private takeVector(name: VectorName): void {
    const { cpu, bus } = this;
    this.#observer?.onVector(name, this.stackBeforeFrame);
    cpu.cc |= MASKS[name];
    cpu.pc = (bus.read(Vector[name]) << 8) | bus.read(Vector[name] + 1);
  }
}
