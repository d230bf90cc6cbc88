// What the flat and the paged bus have in common: a WebAssembly memory, and the generated interpreters that run on it.
// The guest's RAM lies in that memory, so a run copies nothing but the registers.
//
// A snapshot of a machine (common/snapshots.ts) copies every typed array that it finds in the fields of the machine's
// objects. The `#` fields here are hidden from it, since they hold nothing of the guest's state between two runs.
import { latin1Bytes } from '../../common/bytes';
import { HALTS, type Cpu, type Halt } from './cpu';
import type { Processor } from './instructions';
import { Cell, layoutOf, nameOf, type Addressing, type Form, type Layout } from './workspace';

/** The JavaScript engine swaps in its optimised code only between calls, so no call may be long. */
const MAX_SLICE_CYCLES = 100_000;
const WASM_PAGE_BYTES = 0x10000;

/** What a generated module exports; see generator/interpreter.ts. */
interface Interpreter {
  run(cycles: number): number;
  load(address: number): number;
  store(address: number, value: number): void;
}

/** The generated modules in base 64, by the names of their forms. */
type Sources = Record<string, string>;

interface BusDesign {
  addressing: Addressing;
  sources: Sources;
  ramBytes: number;
  /** The functions that the modules import. */
  hostFunctions?: WebAssembly.ModuleImports;
}

/** Each form is compiled when it is first wanted, and then serves every bus. */
const compiledModules = new Map<string, WebAssembly.Module>();

function compiledModule(form: Form, sources: Sources): WebAssembly.Module {
  const name = nameOf(form);
  let module = compiledModules.get(name);
  if (!module) {
    module = new WebAssembly.Module(latin1Bytes(atob(sources[name])) as Uint8Array<ArrayBuffer>);
    compiledModules.set(name, module);
  }
  return module;
}

export abstract class Bus {
  readonly #design: BusDesign;
  readonly #memory: WebAssembly.Memory;
  readonly #layout: Layout;
  readonly #cells: Int32Array;
  readonly #plain: Interpreter;
  #probing: Interpreter | undefined;
  #current: Interpreter;

  protected constructor(
    readonly processor: Processor,
    design: BusDesign,
  ) {
    this.#design = design;
    this.#layout = layoutOf(design.addressing);
    const pages = Math.ceil((this.#layout.ram + design.ramBytes) / WASM_PAGE_BYTES);
    this.#memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.#cells = new Int32Array(this.#memory.buffer, this.#layout.cells, Object.keys(Cell).length);
    this.#plain = this.instantiate(false);
    this.#current = this.#plain;
  }

  /**
   * Runs one slice of whole instructions, and at least one, until `budget` cycles are spent. A slice may be shorter
   * than its budget, so a caller that wants all of the time calls again for the rest.
   */
  execute(cpu: Cpu, budget: number): Halt {
    const cells = this.#cells;
    const is6309 = this.processor === '6309';
    copyIn(cpu, cells);
    if (is6309) copyIn6309(cpu, cells);
    const spent = this.#current.run(Math.min(budget, MAX_SLICE_CYCLES));
    copyOut(cells, cpu);
    if (is6309) copyOut6309(cells, cpu);
    cpu.cycles += spent;
    cpu.instructions += cells[Cell.count];
    return HALTS[cells[Cell.halt]];
  }

  /** Reads a byte as an instruction would. */
  read(address: number): number {
    return this.#current.load(address);
  }

  /** Writes a byte as an instruction would, and returns whether a probing bus is watching that address. */
  write(address: number, value: number): boolean {
    this.#current.store(address, value);
    return HALTS[this.#cells[Cell.halt]] === 'watchpoint';
  }

  /**
   * While an I/O handler runs, this is the slice's time up to the end of the current instruction. Otherwise it is 0.
   */
  get cyclesIntoSlice(): number {
    return this.#cells[Cell.slice] - this.#cells[Cell.left];
  }

  /** Lets an I/O handler make the current instruction the last of its slice. */
  endSlice(): void {
    this.#cells[Cell.slice] = this.cyclesIntoSlice;
    this.#cells[Cell.left] = 0;
  }

  /** While an interrupt is requested, a slice ends after any instruction that may have unmasked it. */
  setInterruptRequested(isRequested: boolean): void {
    this.#cells[Cell.isInterruptRequested] = Number(isRequested);
  }

  /** The length of the instruction that caused the last halt. An illegal one counts up to its undefined byte. */
  get haltLength(): number {
    return this.#cells[Cell.haltLength];
  }

  /** A probing bus is slower, but obeys `marks` and counts `costs`. */
  setProbing(isProbing: boolean): void {
    if (!isProbing) {
      this.#current = this.#plain;
      return;
    }
    this.#probing ??= this.instantiate(true);
    this.#current = this.#probing;
  }

  /** While it follows calls, a probing bus ends its slice after each call or return, and at each marked routine. */
  setFollowingCalls(isFollowing: boolean): void {
    this.#cells[Cell.isFollowingCalls] = Number(isFollowing);
  }

  /** The owner sets the `Mark`s of each location here. workspace.ts says what a location is. */
  get marks(): Uint8Array {
    return new Uint8Array(this.#memory.buffer, this.#layout.marks, this.#layout.locations);
  }

  /** Each instruction's cycles are added here, at its location. The owner clears the counts before they overflow. */
  get costs(): Int32Array {
    return new Int32Array(this.#memory.buffer, this.#layout.costs, this.#layout.locations);
  }

  protected get buffer(): ArrayBuffer {
    return this.#memory.buffer;
  }

  protected setCell(index: number, value: number): void {
    this.#cells[index] = value;
  }

  private instantiate(isProbing: boolean): Interpreter {
    const { addressing, sources, hostFunctions } = this.#design;
    const module = compiledModule({ processor: this.processor, addressing, isProbing }, sources);
    const host = { memory: this.#memory, ...hostFunctions };
    return new WebAssembly.Instance(module, { host }).exports as unknown as Interpreter;
  }
}

// The registers are copied one by one, because a loop over their names would take longer than a short slice does.

function copyIn(cpu: Cpu, cells: Int32Array): void {
  cells[Cell.a] = cpu.a;
  cells[Cell.b] = cpu.b;
  cells[Cell.dp] = cpu.dp;
  cells[Cell.cc] = cpu.cc;
  cells[Cell.x] = cpu.x;
  cells[Cell.y] = cpu.y;
  cells[Cell.u] = cpu.u;
  cells[Cell.s] = cpu.s;
  cells[Cell.pc] = cpu.pc;
}

function copyIn6309(cpu: Cpu, cells: Int32Array): void {
  cells[Cell.e] = cpu.e;
  cells[Cell.f] = cpu.f;
  cells[Cell.v] = cpu.v;
  cells[Cell.md] = cpu.md;
  cells[Cell.transferAddress] = cpu.transferAddress;
}

function copyOut(cells: Int32Array, cpu: Cpu): void {
  cpu.a = cells[Cell.a];
  cpu.b = cells[Cell.b];
  cpu.dp = cells[Cell.dp];
  cpu.cc = cells[Cell.cc];
  cpu.x = cells[Cell.x];
  cpu.y = cells[Cell.y];
  cpu.u = cells[Cell.u];
  cpu.s = cells[Cell.s];
  cpu.pc = cells[Cell.pc];
}

function copyOut6309(cells: Int32Array, cpu: Cpu): void {
  cpu.e = cells[Cell.e];
  cpu.f = cells[Cell.f];
  cpu.v = cells[Cell.v];
  cpu.md = cells[Cell.md];
  cpu.transferAddress = cells[Cell.transferAddress];
}
