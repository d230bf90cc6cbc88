// All the contact that the CPU's tests have with the product's CPU.
import { createCpu, interrupt, Mark } from '@core/chips/m6809/cpu';
import { execute, executeProbing } from '@core/chips/m6809/bus';
import type { Outcome, Registers } from './model/mc6809';

export interface Probes {
  breakpoints?: number[];
  watched?: number[];
  /** Gains the cycles that are spent at each address from `base` on. */
  profile?: { costs: Float64Array; base: number };
}

const NO_MARKS = new Uint8Array(0x10000);

function marksOf({ breakpoints = [], watched = [] }: Probes) {
  if (breakpoints.length + watched.length === 0) return NO_MARKS;
  const marks = NO_MARKS.slice();
  for (const address of breakpoints) marks[address] |= Mark.breakpoint;
  for (const address of watched) marks[address] |= Mark.watched;
  return marks;
}

export class ProductCpu {
  private readonly cpu;

  constructor(
    registers: Partial<Registers>,
    private readonly memory: Uint8Array,
  ) {
    this.cpu = Object.assign(createCpu(), registers);
  }

  get registers(): Registers {
    const { a, b, dp, cc, x, y, u, s, pc } = this.cpu;
    return { a, b, dp, cc, x, y, u, s, pc };
  }

  /** Runs on the plain interpreter, or with `probes` on the debugger's. The counts go on from any earlier run. */
  run(budget: number, probes?: Probes): Outcome {
    const { cpu, memory } = this;
    const stop = probes
      ? executeProbing(cpu, memory, budget, { marks: marksOf(probes), profile: probes.profile })
      : execute(cpu, memory, budget);
    return { registers: this.registers, cycles: cpu.cycles, instructions: cpu.instructions, stop };
  }

  interrupt(handler: number) {
    interrupt(this.cpu, this.memory, handler);
  }
}
