// Decides what to translate and when, and forgets what has been written over.
import { moduleOf, type WasmFunction } from '../../common/wasm';
import { BlockTranslator, MOST_BLOCK_WORDS, type BlockContext, type ProgramLayout } from './block';
import { Cell } from './layout';
import { SERVICES } from './services';
import type { Store } from './store';
import { LOCALS, Signature, SIGNATURES } from './signatures';

export interface Tuning {
  /** Jumps to a place before it is worth translating. */
  hot: number;
  /** Instructions to interpret between batches, since few large modules cost less than many small ones. */
  patience: number;
}
export const USUAL_TUNING: Tuning = { hot: 250, patience: 100_000 };
/** Past this, all translated code is dropped and a new start is made. */
const MOST_SLOTS = 200_000;
/** The more that has been translated, the less a further batch is likely to gain. */
const BLOCKS_FOR_PATIENCE = 32;
/** The rest of a long run is not added to a batch of this size. */
const MAX_BATCH_BLOCKS = 4096;
const ALL_REGISTERS = 0xff;

/** The words that segment 0 needs after it, for the tables that translated code reads. */
export const extraWords = (length: number): number => length + Math.ceil(length / 4);

/** A program may load small segments millions of times, and clearing an array is quicker than making one. */
const zeroed = (array: Uint8Array<ArrayBuffer>, length: number): Uint8Array<ArrayBuffer> =>
  array.length >= length ? array.fill(0, 0, length) : new Uint8Array(length);

interface Exit {
  start: number;
  address: number;
  isWrongGuess: boolean;
}

export class Translator {
  layout!: ProgramLayout;
  /** Made with the first batch, as a program that is soon replaced never has one. */
  private table: WebAssembly.Table | undefined;
  private enter: ((slot: number) => number) | undefined;
  private heat = new Uint8Array(0);
  /** For each place jumped to, the registers that have been seen to be other than 0 there. */
  private nonZero = new Uint8Array(0);
  /** Words that the program stores into. No translation counts on one, so none is marked as translated. */
  private readonly changeable = new Set<number>();
  private readonly ends = new Map<number, number>();
  private exits!: Exit[];
  private waiting!: number[];
  private lastBatch = 0;
  private breakpoints: ReadonlySet<number> = new Set();

  constructor(
    private readonly store: Store,
    private readonly tuning: Tuning,
  ) {}

  /** For when segment 0 is new, or has moved. */
  reset(): void {
    const { store } = this;
    const [base, length] = [store.baseOf(0), store.lengthOf(0)];
    this.layout = { length, code: 4 * base, slots: 4 * (base + length), translated: 4 * (base + 2 * length) };
    // Untouched pages cost nothing, and a large program leaves most of them so.
    if (this.enter) store.words.fill(0, base + length, base + length + extraWords(length));
    this.table = undefined;
    this.enter = undefined;
    this.heat = zeroed(this.heat, length);
    this.nonZero = zeroed(this.nonZero, length);
    if (this.changeable.size > 0) this.changeable.clear();
    if (this.ends.size > 0) this.ends.clear();
    this.exits = [{ start: 0, address: 0, isWrongGuess: false }];
    this.waiting = [];
  }

  /** Translated code has the addresses of segment 0 built in, so it is dropped if compaction has moved the segment. */
  followProgram(): void {
    if (this.layout.code !== 4 * this.store.baseOf(0)) this.reset();
  }

  setBreakpoints(breakpoints: ReadonlySet<number>): void {
    if (breakpoints === this.breakpoints) return;
    this.breakpoints = breakpoints;
    for (const address of breakpoints) this.dropBlocksAt(address);
  }

  /** The word at `address` has been changed. */
  overwritten(address: number): void {
    const { bytes } = this.store;
    this.changeable.add(address);
    if (bytes[this.layout.translated + address] === 0) return;
    bytes[this.layout.translated + address] = 0;
    this.dropBlocksAt(address);
  }

  /** Notes a jump that the interpreter has made. Returns whether `run` has something to do. */
  arrive(address: number): boolean {
    const { words } = this.store;
    if (words[(this.layout.slots >> 2) + address] !== 0) return true;
    let mask = 0;
    for (let register = 0; register < 8; register++) if (words[Cell.registers + register] !== 0) mask |= 1 << register;
    this.nonZero[address] |= mask;
    if (this.heat[address] < this.tuning.hot && ++this.heat[address] === this.tuning.hot) this.waiting.push(address);
    return false;
  }

  /** `interpreted` counts all the instructions that have been. */
  translateIfDue(interpreted: number): void {
    if (
      this.waiting.length === 0 ||
      interpreted - this.lastBatch < this.tuning.patience * (1 + this.ends.size / BLOCKS_FOR_PATIENCE)
    )
      return;
    this.lastBatch = interpreted;
    this.table ??= new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
    if (this.table.length > MOST_SLOTS) return this.reset();
    const { store, layout, table } = this;
    const firstSlot = table.length;
    const functions: WasmFunction[] = [...SERVICES];
    const starts = new Set(this.waiting.splice(0));
    for (const start of starts) {
      const { code, end, nonZeroAtCut } = new BlockTranslator(
        this.contextFor(start),
        start,
        ALL_REGISTERS & ~this.nonZero[start],
      ).translate();
      if (end === start) continue;
      store.words[layout.slots / 4 + start] = firstSlot + functions.length;
      this.markTranslated(start, end);
      this.ends.set(start, end);
      functions.push({ signature: Signature.block, locals: LOCALS, code });
      // The rest of a long run is as hot as its start, so it joins this batch.
      if (nonZeroAtCut !== undefined && !this.ends.has(end) && starts.size < MAX_BATCH_BLOCKS) {
        this.nonZero[end] |= nonZeroAtCut;
        starts.add(end);
      }
    }
    table.grow(functions.length);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(moduleOf(SIGNATURES, functions, firstSlot)), {
      host: { memory: store.memory, table },
    });
    this.enter ??= exports.enter as (slot: number) => number;
  }

  /** Runs translated code from the counter, if there is any, for at most `fuel` instructions. Returns how many ran. */
  run(fuel: number): number {
    const { words } = this.store;
    const pc = words[Cell.pc] >>> 0;
    const slot = pc < this.layout.length ? words[this.layout.slots / 4 + pc] : 0;
    if (slot === 0) return 0;
    words[Cell.fuel] = fuel;
    this.enter?.(slot);
    const done = fuel - words[Cell.fuel];
    if (words[Cell.exit] === 0) {
      if (words[Cell.pc] >>> 0 < this.layout.length) this.arrive(words[Cell.pc]);
      return done;
    }
    const { start, address, isWrongGuess } = this.exits[words[Cell.exit]];
    [words[Cell.pc], words[Cell.exit]] = [address, 0];
    if (isWrongGuess) {
      this.drop(start);
      this.arrive(start);
    }
    return done + address - start;
  }

  /** Keeps the translations across `restore`, as far as segment 0 comes back the same. */
  across(restore: () => void): void {
    const { store, layout } = this;
    const [base, { length }] = [layout.code / 4, layout];
    const before = Array.from(this.ends, ([start, end]) => ({
      start,
      slot: store.words[base + length + start],
      code: store.words.slice(base + start, base + end),
    }));
    restore();
    const isSame = store.baseOf(0) === base && store.lengthOf(0) === length;
    store.words.fill(
      0,
      store.baseOf(0) + store.lengthOf(0),
      store.baseOf(0) + store.lengthOf(0) + extraWords(store.lengthOf(0)),
    );
    if (!isSame) return this.reset();
    for (const { start, slot, code } of before) {
      store.words[base + length + start] = slot;
      this.markTranslated(start, start + code.length);
      if (code.some((word, index) => word !== store.words[base + start + index])) this.drop(start);
    }
  }

  private contextFor(start: number): BlockContext {
    return {
      layout: this.layout,
      words: this.store.words,
      isBreakpoint: (address) => this.breakpoints.has(address),
      isChangeable: (address) => this.changeable.has(address),
      storesInto: (address) => this.overwritten(address),
      exitAt: (address, isWrongGuess) => this.exits.push({ start, address, isWrongGuess }) - 1,
    };
  }

  private markTranslated(start: number, end: number): void {
    for (let address = start; address < end; address++)
      this.store.bytes[this.layout.translated + address] = Number(!this.changeable.has(address));
  }

  private dropBlocksAt(address: number): void {
    for (let start = address; start > address - MOST_BLOCK_WORDS; start--)
      if ((this.ends.get(start) ?? -1) > address) this.drop(start);
  }

  private drop(start: number): void {
    this.store.words[this.layout.slots / 4 + start] = this.heat[start] = 0;
    this.ends.delete(start);
  }
}
