// The product's CPU, on a memory that the test owns, in the shape in which the model has it.
import type { Bus } from '@core/chips/m6809/bus';
import { createCpu, Mark, type Halt } from '@core/chips/m6809/cpu';
import { FlatBus } from '@core/chips/m6809/flat-bus';
import { pushEntireFrame } from '@core/chips/m6809/frames';
import { PagedBus } from '@core/chips/m6809/paged-bus';
import type { Outcome, Registers } from './model/mc6809';
import { PROCESSORS, type Processor } from './samples';

export const ADDRESSINGS = ['flat', 'paged'] as const;
type Addressing = (typeof ADDRESSINGS)[number];
export const FORMS = PROCESSORS.flatMap((processor) =>
  ADDRESSINGS.map((addressing) => [processor, addressing] as const),
);

export interface Probes {
  breakpoints?: number[];
  watched?: number[];
  /** The cycles that are spent at each address from `base` on are added to the costs. */
  profile?: { costs: Float64Array; base: number };
}

/**
 * A bus, with the bytes that its CPU sees in order of address. `locate` gives an address's index in marks and costs.
 */
interface Bench {
  bus: Bus;
  pieces: Uint8Array[];
  locate(address: number): number;
}

/** The CPU gets the middle one of three spaces, so that a wrong base shows. */
function flatBench(processor: Processor): Bench {
  const bus = new FlatBus(processor, 3);
  bus.select(1);
  return { bus, pieces: [bus.bytesOf(1)], locate: (address) => address };
}

/** No two pages are neighbours in RAM. The I/O window's handlers pass each access on to the RAM beneath. */
function pagedBench(processor: Processor): Bench {
  const blocks = [0xff, 3, 0x80, 0, 0x41, 7, 5, 0x20];
  const bus: PagedBus = new PagedBus(processor, 2 * 1024 * 1024, {
    start: 0xff00,
    read: (address) => bus.ram[bus.locate(address)],
    write(address, value) {
      bus.ram[bus.locate(address)] = value;
    },
  });
  blocks.forEach((block, page) => bus.mapPage(page, block));
  const pieces = blocks.map((block) => bus.ram.subarray(block * 0x2000, (block + 1) * 0x2000));
  return { bus, pieces, locate: (address) => blocks[address >> 13] * 0x2000 + (address % 0x2000) };
}

/** The tests make CPUs by the thousand, so those of one form take turns on one bus. */
const benches = new Map<string, Bench>();

function benchFor(processor: Processor, addressing: Addressing) {
  const key = `${processor} ${addressing}`;
  if (!benches.has(key)) benches.set(key, addressing === 'flat' ? flatBench(processor) : pagedBench(processor));
  return benches.get(key)!;
}

export class ProductCpu {
  private readonly cpu;
  private readonly bench;

  constructor(
    registers: Partial<Registers>,
    private readonly memory: Uint8Array,
    processor: Processor = '6809',
    addressing: Addressing = 'flat',
  ) {
    this.cpu = Object.assign(createCpu(), registers);
    this.bench = benchFor(processor, addressing);
  }

  get registers(): Registers {
    const { a, b, dp, cc, x, y, u, s, pc, e, f, v, md } = this.cpu;
    return { a, b, dp, cc, x, y, u, s, pc, e, f, v, md };
  }

  /** Runs on the plain interpreter, or with `probes` on the debugger's. The counts go on from any earlier run. */
  run(budget: number, probes?: Probes): Outcome {
    const { cpu, memory } = this;
    const { bus, pieces } = this.bench;
    const { length } = pieces[0];
    pieces.forEach((piece, index) => piece.set(memory.subarray(index * length, (index + 1) * length)));
    bus.setProbing(probes !== undefined);
    const stop = probes ? this.probe(budget, probes) : this.spend(budget);
    pieces.forEach((piece, index) => memory.set(piece, index * length));
    return { registers: this.registers, cycles: cpu.cycles, instructions: cpu.instructions, stop };
  }

  interrupt(handler: number) {
    pushEntireFrame(this.cpu, (address, value) => this.memory.set([value], address));
    this.cpu.pc = handler;
  }

  private spend(budget: number) {
    const { cpu } = this;
    const end = cpu.cycles + budget;
    let halt: Halt = 'budget';
    while (halt === 'budget' && cpu.cycles < end) halt = this.bench.bus.execute(cpu, end - cpu.cycles);
    return halt;
  }

  private probe(budget: number, { breakpoints = [], watched = [], profile }: Probes) {
    const { bus, locate } = this.bench;
    const { marks, costs } = bus;
    const { costs: totals = [], base = 0 } = profile ?? {};
    const profiled = Array.from(totals, (_, offset) => locate(base + offset)).slice(0, 0x10000 - base);
    for (const location of profiled) costs[location] = 0;
    for (const address of breakpoints) marks[locate(address)] |= Mark.breakpoint;
    for (const address of watched) marks[locate(address)] |= Mark.watched;

    const halt = this.spend(budget);

    for (const address of [...breakpoints, ...watched]) marks[locate(address)] = 0;
    for (const [offset, location] of profiled.entries()) totals[offset] += costs[location];
    return halt;
  }
}
