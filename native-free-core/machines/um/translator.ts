// The Universal Machine's just-in-time compiler. It counts the interpreter's jumps, has the hot targets translated into
// WebAssembly (block.ts) a batch at a time, and runs that code.
//
// A program may store into its own code, and half of all stores do go to segment 0. When a translated word is written,
// the blocks that hold it are dropped, and the word is *volatile* from then on: no later translation relies on it.
import { REGISTERS } from '../../chips/um/instructions';
import { moduleOf, type WasmFunction } from '../../common/wasm';
import { BlockTranslator, MAX_BLOCK_WORDS, type BlockContext, type ProgramLayout } from './block';
import type { CallTracker } from './call-tracker';
import { Cell } from './layout';
import { SERVICES } from './services';
import { LOCALS, Signature, SIGNATURES } from './signatures';
import type { Store } from './store';

export interface Tuning {
  /** An address is translated after this many jumps to it. The most that can be counted is 255. */
  hotThreshold: number;
  /**
   * At least this many instructions are interpreted between batches, as few large modules cost less than many small.
   */
  batchInterval: number;
}

export const DEFAULT_TUNING: Tuning = { hotThreshold: 250, batchInterval: 100_000 };
/** The more that has been translated, the less a batch is likely to gain, so each so many blocks add one interval. */
const BLOCKS_PER_INTERVAL = 32;
/** A function table cannot shrink. Past this size, all translated code is dropped and a new start is made. */
const MAX_SLOTS = 200_000;
/** The rest of a long run of instructions is not added to a batch of this size. */
const MAX_BATCH_BLOCKS = 4096;
const ALL_REGISTERS = 0xff;

/** Returns the words that a segment 0 of this length needs after it, for the two tables of `ProgramLayout`. */
export const extraWords = (length: number): number => length + Math.ceil(length / 4);

/** A place where translated code may leave the block at `start`, just before the instruction at `address`. */
interface Exit {
  start: number;
  address: number;
  /** The block was translated for a register being 0, and that register is not. */
  isWrongGuess: boolean;
}

export class Translator {
  layout!: ProgramLayout;
  /** The function table is made with the first batch, since a program that is soon replaced never needs one. */
  private table: WebAssembly.Table | undefined;
  private enter: ((slot: number) => number) | undefined;
  /** For each address, the number of jumps to it, up to the threshold. */
  private jumpCounts = new Uint8Array(0);
  /** For each address, a bit for each register that has been other than 0 at a jump to it. */
  private nonZero = new Uint8Array(0);
  private readonly volatile = new Set<number>();
  /** The end of each block, by its start. */
  private readonly blockEnds = new Map<number, number>();
  /** Translated code reports an exit by its index here. Index 0 stands for none. */
  private exits!: Exit[];
  /** The hot addresses that wait for the next batch. */
  private pending!: number[];
  private interpretedAtLastBatch = 0;
  private breakpoints: ReadonlySet<number> = new Set();

  constructor(
    private readonly store: Store,
    private readonly tuning: Tuning,
    private readonly calls?: CallTracker,
  ) {
    this.reset();
  }

  /** Drops all translated code. This must be called whenever segment 0 is new, or has moved. */
  reset(): void {
    const base = this.store.baseOf(0);
    const length = this.store.lengthOf(0);
    this.layout = { length, code: 4 * base, slots: 4 * (base + length), translated: 4 * (base + 2 * length) };
    // If nothing was translated the tables are 0 already, and pages that are never touched cost no memory.
    if (this.enter) this.clearTables();
    this.table = undefined;
    this.enter = undefined;
    // A program may load small segments millions of times, so nothing is allocated or cleared without need.
    this.jumpCounts = zeroed(this.jumpCounts, length);
    this.nonZero = zeroed(this.nonZero, length);
    if (this.volatile.size > 0) this.volatile.clear();
    if (this.blockEnds.size > 0) this.blockEnds.clear();
    this.exits = [{ start: 0, address: 0, isWrongGuess: false }];
    this.pending = [];
  }

  /** Translated code has the addresses of segment 0 built in, so it is dropped if compaction has moved the segment. */
  resetIfMoved(): void {
    if (this.layout.code !== 4 * this.store.baseOf(0)) this.reset();
  }

  /** Blocks end before each breakpoint, which leaves the instruction there to the interpreter. */
  setBreakpoints(breakpoints: ReadonlySet<number>): void {
    if (breakpoints === this.breakpoints) return;
    this.breakpoints = breakpoints;
    for (const address of breakpoints) this.dropBlocksAt(address);
  }

  /** Notes that a word of segment 0 has been changed, or may be, and drops the blocks that rely on it. */
  markVolatile(address: number): void {
    const { bytes } = this.store;
    this.volatile.add(address);
    if (bytes[this.layout.translated + address] === 0) return;
    bytes[this.layout.translated + address] = 0;
    this.dropBlocksAt(address);
  }

  /** Counts a jump to an address. Returns whether there is a block there, for `run` to enter. */
  noteJump(address: number): boolean {
    const { words } = this.store;
    if (words[(this.layout.slots >> 2) + address] !== 0) return true;
    let mask = 0;
    for (let register = 0; register < REGISTERS; register++) {
      if (words[Cell.registers + register] !== 0) mask |= 1 << register;
    }
    this.nonZero[address] |= mask;
    if (this.jumpCounts[address] < this.tuning.hotThreshold) {
      this.jumpCounts[address]++;
      if (this.jumpCounts[address] === this.tuning.hotThreshold) this.pending.push(address);
    }
    return false;
  }

  /**
   * Translates the pending addresses if it is time to. `interpreted` counts all the instructions interpreted so far.
   */
  translateIfDue(interpreted: number): void {
    if (this.pending.length === 0) return;
    const interval = this.tuning.batchInterval * (1 + this.blockEnds.size / BLOCKS_PER_INTERVAL);
    if (interpreted - this.interpretedAtLastBatch < interval) return;
    this.interpretedAtLastBatch = interpreted;
    this.table ??= new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
    if (this.table.length > MAX_SLOTS) this.reset();
    else this.translateBatch(this.table);
  }

  /** Runs translated code from the counter, if there is any, for at most `fuel` instructions. Returns how many ran. */
  run(fuel: number): number {
    const { words } = this.store;
    const pc = words[Cell.pc] >>> 0;
    const slot = pc < this.layout.length ? words[this.layout.slots / 4 + pc] : 0;
    if (slot === 0) return 0;
    words[Cell.fuel] = fuel;
    this.enter?.(slot);
    const inWholeBlocks = fuel - words[Cell.fuel];

    if (words[Cell.exit] === 0) {
      // The code has jumped to an address that has no block.
      if (words[Cell.pc] >>> 0 < this.layout.length) this.noteJump(words[Cell.pc]);
      return inWholeBlocks;
    }
    const { start, address, isWrongGuess } = this.exits[words[Cell.exit]];
    words[Cell.pc] = address;
    words[Cell.exit] = 0;
    if (isWrongGuess) {
      // Noting the jump records the register that is not 0, so the next translation will not make the same guess.
      this.drop(start);
      this.noteJump(start);
    }
    return inWholeBlocks + address - start;
  }

  /** Calls `restore`, which puts back a snapshot of the store, and keeps each block whose words come back the same. */
  keepBlocksAcross(restore: () => void): void {
    const { store } = this;
    const base = this.layout.code / 4;
    const { length } = this.layout;
    const blocks = Array.from(this.blockEnds, ([start, end]) => ({
      start,
      slot: store.words[base + length + start],
      code: store.words.slice(base + start, base + end),
    }));

    restore();
    // The snapshot has brought back the tables as they once were, with slots of blocks that may be gone.
    this.clearTables();
    if (store.baseOf(0) !== base || store.lengthOf(0) !== length) return this.reset();
    for (const { start, slot, code } of blocks) {
      store.words[base + length + start] = slot;
      this.markTranslated(start, start + code.length);
      if (code.some((word, index) => word !== store.words[base + start + index])) this.drop(start);
    }
  }

  /** Makes one module of all the pending blocks, and adds its functions to the table. */
  private translateBatch(table: WebAssembly.Table): void {
    const { store, layout } = this;
    const firstSlot = table.length;
    const functions: WasmFunction[] = [...SERVICES];
    const starts = new Set(this.pending.splice(0));
    for (const start of starts) {
      const likelyZero = ALL_REGISTERS & ~this.nonZero[start];
      const { code, end, nonZeroAtCut } = new BlockTranslator(this.contextFor(start), start, likelyZero).translate();
      if (end === start) continue;
      store.words[layout.slots / 4 + start] = firstSlot + functions.length;
      this.markTranslated(start, end);
      this.blockEnds.set(start, end);
      functions.push({ signature: Signature.block, locals: LOCALS, code });
      // The rest of a long run is as hot as its start, so it joins this batch. The loop visits what is added to the
      // Set.
      if (nonZeroAtCut !== undefined && !this.blockEnds.has(end) && starts.size < MAX_BATCH_BLOCKS) {
        this.nonZero[end] |= nonZeroAtCut;
        starts.add(end);
      }
    }
    table.grow(functions.length);
    const module = new WebAssembly.Module(moduleOf(SIGNATURES, functions, firstSlot));
    const { exports } = new WebAssembly.Instance(module, { host: { memory: store.memory, table } });
    this.enter ??= exports.enter as (slot: number) => number;
  }

  private contextFor(start: number): BlockContext {
    return {
      layout: this.layout,
      words: this.store.words,
      // A jump that the debugger follows is left to the interpreter, just as a breakpoint is.
      isBreakpoint: (address) => this.breakpoints.has(address) || this.calls?.follows(address) === true,
      isVolatile: (address) => this.volatile.has(address),
      markVolatile: (address) => this.markVolatile(address),
      exitAt: (address, isWrongGuess) => {
        this.exits.push({ start, address, isWrongGuess });
        return this.exits.length - 1;
      },
    };
  }

  private clearTables(): void {
    const length = this.store.lengthOf(0);
    const tables = this.store.baseOf(0) + length;
    this.store.words.fill(0, tables, tables + extraWords(length));
  }

  private markTranslated(start: number, end: number): void {
    for (let address = start; address < end; address++) {
      this.store.bytes[this.layout.translated + address] = this.volatile.has(address) ? 0 : 1;
    }
  }

  /** Blocks may overlap, since a jump into the middle of one starts another. */
  private dropBlocksAt(address: number): void {
    for (let start = address; start > address - MAX_BLOCK_WORDS; start--) {
      const end = this.blockEnds.get(start);
      if (end !== undefined && end > address) this.drop(start);
    }
  }

  private drop(start: number): void {
    this.store.words[this.layout.slots / 4 + start] = 0;
    this.jumpCounts[start] = 0;
    this.blockEnds.delete(start);
  }
}

/** Returns an array whose first `length` bytes are 0, which is the given one if that is long enough. */
function zeroed(array: Uint8Array<ArrayBuffer>, length: number): Uint8Array<ArrayBuffer> {
  return array.length >= length ? array.fill(0, 0, length) : new Uint8Array(length);
}
