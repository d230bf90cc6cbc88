// Gives the processes their turns on the CPU, and serves what they stop for: a system call, a wait or a fault.
//
// As in OS-9, the ready process with the greatest age runs next. A process ages while others run, and its age goes back
// to its priority when it is chosen. A turn is measured in cycles, never by the host's clock, so that where `run` is
// cut short makes no difference to what the processes do. The debugger's replay depends on that.
import { isProbing, type Probes } from '../../../common/processor';
import { Flag, type Halt } from '../../../chips/m6809/cpu';
import { ErrorCode } from '../../../formats/os9/errors';
import { Request } from '../../../formats/os9/requests';
import { dispatch } from './calls/dispatch';
import { divisionByZero, illegalInstruction, unhandledSwi, type Fault } from './faults';
import type { Kernel } from './kernel';
import { watchKernel, type Prober } from './probing';
import { block, type Process, type SoftwareInterrupt } from './process';

/** A turn is about one clock tick of a Color Computer 3, unless the process is alone. */
const TURN_CYCLES = 30_000;
const LONE_TURN_CYCLES = 500_000;
/** No instruction is quicker than this, so a budget of n times as many cycles runs n instructions at most. */
const MIN_INSTRUCTION_CYCLES = { '6809': 2, '6309': 1 };
/** What a system call counts against the budget, so that a loop of nothing but calls still gives the host a turn. */
const CALL_COST = 2_000;

/** What the scheduler needs of the machine that it is part of. */
interface Owner {
  prober: Prober;
  isFinished(): boolean;
  betweenTurns(): void;
  onFault(process: Process, fault: Fault): void;
}

interface Turn {
  process: Process;
  cyclesLeft: number;
  /** The number of processes when the turn began. A fork or an exit ends the turn. */
  processCount: number;
}

export class Scheduler {
  cycles = 0;
  instructions = 0;
  turn: Turn | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly owner: Owner,
  ) {}

  /** Stops before instruction number `position` at the latest. The result is `idle` when no process can go on. */
  run(budget: number, position: number, probes: Probes): 'budget' | 'idle' | 'breakpoint' | 'watchpoint' {
    const { bus, processes } = this.kernel;
    const minCycles = MIN_INSTRUCTION_CYCLES[bus.processor];
    const isWatching = probes.watched.length > 0;
    bus.setProbing(isProbing(probes));

    let cyclesLeft = budget;
    while (!this.owner.isFinished()) {
      const hasKernelWritten = isWatching ? watchKernel(processes.all, probes) : undefined;
      const turn = this.prepareTurn();
      if (hasKernelWritten?.()) return 'watchpoint';
      if (!turn) return 'idle';
      if (cyclesLeft <= 0 || this.instructions >= position) break;

      const { process } = turn;
      const cycles = Math.min(cyclesLeft, turn.cyclesLeft, minCycles * (position - this.instructions));
      process.memory.loadSharedModules();
      const halt = this.execute(process, cycles, probes);
      const cost = process.cpu.cycles + costOfHalt(process, halt);
      cyclesLeft -= cost;
      turn.cyclesLeft -= cost;

      const hasCallWritten = isWatching ? watchKernel(processes.all, probes) : undefined;
      this.serve(process, halt);
      process.memory.saveSharedModules();
      if (halt === 'breakpoint' || halt === 'watchpoint') return halt;
      if (hasCallWritten?.()) return 'watchpoint';
    }
    return 'budget';
  }

  /** Runs a slice of the process's own code. The process's CPU is left with the counts of that slice alone. */
  private execute(process: Process, budget: number, probes: Probes): Halt {
    const { bus } = this.kernel;
    const { cpu, memory } = process;
    cpu.cycles = 0;
    cpu.instructions = 0;
    bus.select(memory.spaceOnBus);
    const halt = isProbing(probes) ? this.owner.prober.execute(process, probes, budget) : bus.execute(cpu, budget);
    this.cycles += cpu.cycles;
    this.instructions += cpu.instructions;
    return halt;
  }

  /**
   * Does all that comes before the next instruction, such as delivering a signal, and returns whose turn it then is.
   */
  private prepareTurn(): Turn | undefined {
    const { kernel } = this;
    while (!this.owner.isFinished()) {
      const { turn } = this;
      if (turn && this.canContinue(turn)) {
        if (turn.process.signal === undefined) return turn;
        kernel.processes.deliverSignal(turn.process);
      } else {
        this.turn = this.nextTurn();
        if (!this.turn && !kernel.shouldRetryCalls) break;
      }
    }
    return undefined;
  }

  private canContinue({ process, cyclesLeft, processCount }: Turn): boolean {
    const isActive = !process.wait && process.status === undefined;
    return isActive && cyclesLeft > 0 && this.kernel.processes.all.length === processCount;
  }

  private nextTurn(): Turn | undefined {
    const { kernel } = this;
    this.owner.betweenTurns();
    kernel.shouldRetryCalls = false;

    const { alive } = kernel.processes;
    const ready: Process[] = [];
    for (const process of alive) if (this.tryToWake(process)) ready.push(process);
    if (ready.length === 0) return undefined;

    const next = ready.reduce((oldest, process) => (process.age > oldest.age ? process : oldest));
    for (const process of ready) process.age++;
    next.age = next.priority;
    return {
      process: next,
      cyclesLeft: alive.length === 1 ? LONE_TURN_CYCLES : TURN_CYCLES,
      processCount: kernel.processes.all.length,
    };
  }

  /** Tries a blocked system call again, or ends a wait whose time has come. Returns whether the process can run. */
  private tryToWake(process: Process): boolean {
    if (process.status !== undefined) return false;
    if (process.call !== undefined) {
      process.memory.loadSharedModules();
      const isFinished = dispatch(process, this.kernel);
      process.memory.saveSharedModules();
      return isFinished;
    }
    const deadline = process.signal === undefined ? process.wait?.deadline : undefined;
    if (deadline !== undefined && this.kernel.clock.ticksUntil(deadline) > 0) return false;
    process.wait = undefined;
    return true;
  }

  /** Does what the kernel does about the instruction at which a process stopped. */
  private serve(process: Process, halt: Halt): void {
    const { bus, clock } = this.kernel;
    switch (halt) {
      case 'swi':
      case 'swi2':
      case 'swi3':
        this.serveSoftwareInterrupt(process, halt);
        break;
      case 'sync':
      case 'cwai':
        // These wait for an interrupt, and the next one would be the clock's.
        block(process, 'sleep', { deadline: clock.after(1) });
        break;
      case 'illegal':
        this.abort(process, illegalInstruction(process, bus.processor));
        break;
      case 'divisionByZero':
        this.abort(process, divisionByZero(process, bus.haltLength));
        break;
      case 'budget':
      case 'breakpoint':
      case 'watchpoint':
        break;
    }
  }

  /** A process may have its own handler for each SWI. Otherwise SWI2 is a system call, whose code is the next byte. */
  private serveSoftwareInterrupt(process: Process, mnemonic: SoftwareInterrupt): void {
    const { cpu, memory } = process;
    const handler = process.swiHandlers[mnemonic];
    if (handler !== undefined) {
      memory.enterHandler(cpu, handler);
      if (mnemonic === 'swi') cpu.cc |= Flag.irqMask | Flag.firqMask;
    } else if (mnemonic === 'swi2') {
      process.call = memory.bytes[cpu.pc];
      cpu.pc = (cpu.pc + 1) & 0xffff;
      dispatch(process, this.kernel);
    } else this.abort(process, unhandledSwi(process, mnemonic, this.kernel.bus.haltLength));
  }

  private abort(process: Process, fault: Fault): void {
    this.owner.onFault(process, fault);
    this.kernel.processes.exit(process, ErrorCode.PrcAbt);
  }
}

/**
 * Gives the cycles that the kernel's work is counted as. A write also counts its bytes, to bound the output of one run.
 */
function costOfHalt({ cpu, memory }: Process, halt: Halt): number {
  if (halt === 'budget' || halt === 'breakpoint' || halt === 'watchpoint') return 0;
  const request = memory.bytes[cpu.pc];
  const isWrite = halt === 'swi2' && (request === Request.I$Write || request === Request.I$WritLn);
  return CALL_COST + (isWrite ? cpu.y : 0);
}
