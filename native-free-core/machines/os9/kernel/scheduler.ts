import { hex } from '../../../common/format';
import { isProbing, type Probes } from '../../../common/processor';
import { Flag, interrupt, type Halt } from '../../../chips/m6809/cpu';
import { execute } from '../../../chips/m6809/bus';
import { INSTRUCTIONS, PREFIXES } from '../../../chips/m6809/instructions';
import { ErrorCode } from '../../../formats/os9/errors';
import { Request } from '../../../formats/os9/requests';
import { dispatch } from './calls/dispatch';
import type { Kernel } from './kernel';
import { watchKernel, type Prober } from './probing';
import { block, type Process } from './process';

/** About one tick of a CoCo 3. */
const TURN_CYCLES = 30_000;
const LONE_TURN_CYCLES = 500_000;
/** No instruction is quicker. */
const LEAST_CYCLES = 2;
/** What a request counts against the budget, so that a loop of nothing but requests still comes up for air. */
const REQUEST_COST = 2_000;
const INTERRUPT_INSTRUCTION_BYTES = { swi: 1, swi2: 2, swi3: 2 };
/** These also count each byte, to bound the output of one `run`. */
const WRITES: number[] = [Request.I$Write, Request.I$WritLn];

interface Owner {
  prober: Prober;
  isFinished(): boolean;
  betweenTurns(): void;
  onCrash(process: Process, message: string, address: number): void;
}

/** Gives the processes their turns on the CPU. Where `run` is cut short makes no difference to what they do. */
export class Scheduler {
  cycles = 0;
  instructions = 0;
  /** `population` is the number of processes when the turn began. */
  turn: { process: Process; left: number; population: number } | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly owner: Owner,
  ) {}

  /** Stops before instruction number `position` at the latest. `idle`: no process can go on. */
  run(budget: number, position: number, probes: Probes): 'budget' | 'idle' | 'breakpoint' | 'watchpoint' {
    const probing = isProbing(probes);
    for (let left = budget; !this.owner.isFinished();) {
      const hasWritten = probes.watched.length > 0 ? watchKernel(this.kernel.processes.all, probes) : undefined;
      const turn = this.settle();
      if (hasWritten?.()) return 'watchpoint';
      if (!turn) return 'idle';
      if (left <= 0 || this.instructions >= position) break;

      const { process } = turn;
      const { cpu, memory } = process;
      const cycles = Math.min(left, turn.left, LEAST_CYCLES * (position - this.instructions));
      cpu.cycles = cpu.instructions = 0;
      memory.exchange('in');
      const halt = probing ? this.owner.prober.execute(process, probes, cycles) : execute(cpu, memory.bytes, cycles);
      this.cycles += cpu.cycles;
      this.instructions += cpu.instructions;
      const isProbe = halt === 'breakpoint' || halt === 'watchpoint';
      const written = halt === 'swi2' && WRITES.includes(memory.bytes[cpu.pc]) ? cpu.y : 0;
      const spent = cpu.cycles + (halt === 'budget' || isProbe ? 0 : REQUEST_COST + written);
      left -= spent;
      turn.left -= spent;
      const callHasWritten = hasWritten && watchKernel(this.kernel.processes.all, probes);
      if (!isProbe) this.handle(process, halt);
      memory.exchange('out');
      if (isProbe) return halt;
      if (callHasWritten?.()) return 'watchpoint';
    }
    return 'budget';
  }

  /** Does all that comes before the next instruction, and returns whose that is. */
  private settle(): Scheduler['turn'] {
    const { processes } = this.kernel;
    while (!this.owner.isFinished()) {
      const { turn } = this;
      const goesOn =
        turn &&
        turn.left > 0 &&
        !turn.process.wait &&
        turn.process.status === undefined &&
        processes.all.length === turn.population;
      if (goesOn && turn.process.signal === undefined) return turn;
      if (goesOn) processes.deliverSignal(turn.process);
      else this.turn = this.nextTurn();
      if (!this.turn && !this.kernel.shouldRetryCalls) break;
    }
    return undefined;
  }

  private nextTurn(): Scheduler['turn'] {
    const { kernel } = this;
    this.owner.betweenTurns();
    kernel.shouldRetryCalls = false;
    const { alive } = kernel.processes;
    const ready = alive.filter((process) => this.isReady(process));
    if (ready.length === 0) return undefined;
    const next = ready.reduce((oldest, process) => (process.age > oldest.age ? process : oldest));
    for (const process of ready) process.age++;
    next.age = next.priority;
    return {
      process: next,
      left: alive.length === 1 ? LONE_TURN_CYCLES : TURN_CYCLES,
      population: kernel.processes.all.length,
    };
  }

  private isReady(process: Process): boolean {
    if (process.status !== undefined) return false;
    if (process.call !== undefined) {
      process.memory.exchange('in');
      const finished = dispatch(process, this.kernel);
      process.memory.exchange('out');
      return finished;
    }
    if (
      process.wait?.deadline !== undefined &&
      process.signal === undefined &&
      this.kernel.clock.ticksUntil(process.wait.deadline) > 0
    )
      return false;
    process.wait = undefined;
    return true;
  }

  private handle(process: Process, halt: Exclude<Halt, 'breakpoint' | 'watchpoint'>): void {
    const { cpu, memory } = process;
    if (halt === 'budget') return;
    // The next interrupt would be the clock's.
    if (halt === 'sync' || halt === 'cwai')
      return void block(process, 'sleep', { deadline: this.kernel.clock.after(1) });
    if (halt === 'illegal') return this.crash(process, `illegal ${describeIllegal(memory.read(cpu.pc, 3))}`, cpu.pc);
    const handler = process.swiHandlers[halt];
    if (handler !== undefined) {
      interrupt(cpu, memory.bytes, handler);
      if (halt === 'swi') cpu.cc |= Flag.irqMask | Flag.firqMask;
    } else if (halt === 'swi2') {
      process.call = memory.bytes[cpu.pc];
      cpu.pc = (cpu.pc + 1) & 0xffff;
      dispatch(process, this.kernel);
    } else
      this.crash(
        process,
        `${halt.toUpperCase()} with no handler`,
        (cpu.pc - INTERRUPT_INSTRUCTION_BYTES[halt]) & 0xffff,
      );
  }

  private crash(process: Process, what: string, address: number): void {
    const place = process.memory.describe(address);
    const outside = place.startsWith('$') ? `, outside the module ${process.module?.name ?? ''}` : '';
    this.owner.onCrash(process, `${what} at ${place}${outside}`, address);
    this.kernel.processes.exit(process, ErrorCode.PrcAbt);
  }
}

function describeIllegal(bytes: Uint8Array): string {
  const length = PREFIXES.includes(bytes[0]) ? 2 : 1;
  const opcode = length === 2 ? (bytes[0] << 8) | bytes[1] : bytes[0];
  const known = INSTRUCTIONS.find((instruction) => instruction.opcode === opcode);
  if (known?.processor === '6809') return `postbyte $${hex(bytes[length], 2)} for ${known.mnemonic}`;
  return `opcode $${hex(opcode, 2)}${known ? ` (${known.mnemonic}, which only the 6309 has)` : ''}`;
}
