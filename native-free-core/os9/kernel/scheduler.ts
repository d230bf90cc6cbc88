import { hex } from '../../common/format';
import { Flag, interrupt, type Halt } from '../../m6809/cpu';
import { execute } from '../../m6809/execute.generated';
import { INSTRUCTIONS } from '../../m6809/instructions';
import { ErrorCode } from '../formats/errors';
import { Request } from '../formats/requests';
import { dispatch } from './calls/dispatch';
import type { Kernel } from './kernel';
import { block, type Process } from './process';

/** About one tick of a CoCo 3. */
const TURN_CYCLES = 30_000;
/** What a request counts against the budget, so that a loop of nothing but requests still comes up for air. */
const REQUEST_COST = 2_000;
const INTERRUPT_INSTRUCTION_BYTES = { swi: 1, swi2: 2, swi3: 2 };
/** These also count each byte, to bound the output of one `run`. */
const WRITES: number[] = [Request.I$Write, Request.I$WritLn];
const PAGE_PREFIXES = [0x10, 0x11];

/** Gives the processes their turns on the CPU. */
export class Scheduler {
  cycles = 0;
  instructions = 0;
  onCrash: ((process: Process, message: string) => void) | undefined;

  constructor(private readonly kernel: Kernel) {}

  /** Returns false if it stopped because no process can go on. */
  run(budget: number, finished: () => boolean): boolean {
    const { kernel } = this;
    for (let left = budget; left > 0 && !finished();) {
      kernel.stirred = false;
      const ready = kernel.processes.alive.filter((process) => this.isReady(process));
      if (ready.length === 0 && !kernel.stirred) return false;
      if (ready.length === 0) {
        left -= REQUEST_COST;
        continue;
      }
      const next = ready.reduce((oldest, process) => (process.age > oldest.age ? process : oldest));
      for (const process of ready) process.age++;
      next.age = next.priority;
      left -= Math.max(this.turn(next, kernel.processes.alive.length === 1 ? left : Math.min(left, TURN_CYCLES)), 1);
    }
    return true;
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

  /** Returns how much of the budget it took. */
  private turn(process: Process, budget: number): number {
    const { cpu } = process;
    const population = this.kernel.processes.all.length;
    let spent = 0;
    process.memory.exchange('in');
    while (
      spent < budget &&
      !process.wait &&
      process.status === undefined &&
      this.kernel.processes.all.length === population
    ) {
      if (process.signal !== undefined) {
        this.kernel.processes.deliverSignal(process);
        continue;
      }
      cpu.cycles = cpu.instructions = 0;
      const halt = execute(cpu, process.memory.bytes, budget - spent);
      this.cycles += cpu.cycles;
      this.instructions += cpu.instructions;
      const written = halt === 'swi2' && WRITES.includes(process.memory.bytes[cpu.pc]) ? cpu.y : 0;
      spent += cpu.cycles + (halt === 'budget' ? 0 : REQUEST_COST + written);
      this.handle(process, halt);
    }
    process.memory.exchange('out');
    return spent;
  }

  private handle(process: Process, halt: Halt): void {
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
    this.onCrash?.(process, `${what} at ${place}${outside}`);
    this.kernel.processes.exit(process, ErrorCode.PrcAbt);
  }
}

function describeIllegal(bytes: Uint8Array): string {
  const length = PAGE_PREFIXES.includes(bytes[0]) ? 2 : 1;
  const opcode = length === 2 ? (bytes[0] << 8) | bytes[1] : bytes[0];
  const known = INSTRUCTIONS.find((instruction) => instruction.opcode === opcode);
  if (known?.processor === '6809') return `postbyte $${hex(bytes[length], 2)} for ${known.mnemonic}`;
  return `opcode $${hex(opcode, 2)}${known ? ` (${known.mnemonic}, which only the 6309 has)` : ''}`;
}
