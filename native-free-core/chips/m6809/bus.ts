// Runs a CPU on the generated interpreters. Its 64K is copied in and out, which takes a few microseconds and leaves
// the machine's state as plain data.
import { latin1Bytes } from '../../common/bytes';
import { ADDRESS_SPACE, type Cpu, type Halt } from './cpu';
import { INTERPRETERS } from './interpreters.generated';
import { ARRAYS, caseOf, Cell, HALTS, PAGES, RUNNABLE } from './workspace';

/** The engine swaps in better code only between calls, so none may be long. */
const MAX_CYCLES_AT_ONCE = 100_000;

interface Engine {
  plain: () => void;
  probing: () => void;
  memory: Uint8Array;
  marks: Uint8Array;
  costs: Int32Array;
  cells: Int32Array;
}

let started: Engine | undefined;

/** One engine serves every CPU. It is compiled when it is first wanted. */
function sharedEngine(): Engine {
  started ??= startEngine();
  return started;
}

function startEngine(): Engine {
  const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
  const module = new WebAssembly.Module(latin1Bytes(atob(INTERPRETERS)) as Uint8Array<ArrayBuffer>);
  const { buffer } = memory;
  const indexed = new Uint8Array(buffer, ARRAYS.indexed.address);
  for (const instruction of RUNNABLE) indexed[caseOf(instruction)] = Number(instruction.mode === 'indexed');
  return {
    ...(new WebAssembly.Instance(module, { host: { memory } }).exports as Pick<Engine, 'plain' | 'probing'>),
    memory: new Uint8Array(buffer, ARRAYS.memory.address, ADDRESS_SPACE),
    marks: new Uint8Array(buffer, ARRAYS.marks.address, ADDRESS_SPACE),
    costs: new Int32Array(buffer, ARRAYS.costs.address, ADDRESS_SPACE),
    cells: new Int32Array(buffer, ARRAYS.cells.address, Object.keys(Cell).length),
  };
}

function run(
  { cells, memory: copy }: Engine,
  interpret: () => void,
  cpu: Cpu,
  memory: Uint8Array,
  budget: number,
): Halt {
  copy.set(memory);
  cells[Cell.a] = cpu.a;
  cells[Cell.b] = cpu.b;
  cells[Cell.dp] = cpu.dp;
  cells[Cell.cc] = cpu.cc;
  cells[Cell.x] = cpu.x;
  cells[Cell.y] = cpu.y;
  cells[Cell.u] = cpu.u;
  cells[Cell.s] = cpu.s;
  cells[Cell.pc] = cpu.pc;
  cells[Cell.count] = cells[Cell.halt] = 0;
  let left = budget;
  while (left > 0 && HALTS[cells[Cell.halt]] === 'budget') {
    const slice = Math.min(left, MAX_CYCLES_AT_ONCE);
    cells[Cell.left] = slice;
    interpret();
    left -= slice - cells[Cell.left];
  }
  cpu.a = cells[Cell.a];
  cpu.b = cells[Cell.b];
  cpu.dp = cells[Cell.dp];
  cpu.cc = cells[Cell.cc];
  cpu.x = cells[Cell.x];
  cpu.y = cells[Cell.y];
  cpu.u = cells[Cell.u];
  cpu.s = cells[Cell.s];
  cpu.pc = cells[Cell.pc];
  cpu.cycles += budget - left;
  cpu.instructions += cells[Cell.count];
  memory.set(copy);
  return HALTS[cells[Cell.halt]];
}

/** Runs whole instructions until `budget` cycles (a whole number, at most 2^30) are spent. `memory` holds 64K. */
export function execute(cpu: Cpu, memory: Uint8Array, budget: number): Halt {
  const engine = sharedEngine();
  return run(engine, engine.plain, cpu, memory, budget);
}

export interface CpuProbes {
  /** A set of `Mark`s for each address. */
  marks: Uint8Array;
  /** Gains the cycles of the instructions from `base` on. */
  profile?: { costs: Float64Array; base: number };
}

/** As `execute`, but slower: it also stops before a breakpoint and after a write to a watched address. */
export function executeProbing(cpu: Cpu, memory: Uint8Array, budget: number, { marks, profile }: CpuProbes): Halt {
  const engine = sharedEngine();
  engine.marks.set(marks);
  engine.cells[Cell.counts] = Number(profile !== undefined);
  if (!profile) return run(engine, engine.probing, cpu, memory, budget);
  const { costs, base } = profile;
  const spent = engine.costs.subarray(base, base + costs.length).fill(0);
  const halt = run(engine, engine.probing, cpu, memory, budget);
  for (let offset = 0; offset < spent.length; offset++) costs[offset] += spent[offset];
  return halt;
}
