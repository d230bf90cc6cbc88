// The two location counters of the absolute dialect, `*` for code and `.` for data, as values for expressions.
// `Output` holds their numbers, which assume the widest form for every instruction whose size is still open. This file
// adds the terms that say which of those instructions an address depends on (see sizes.ts): all since the last origin.
import { add, based, constant, negate, type Certainty, type Value } from '../value';
import type { Output } from './output';
import type { Sizes } from './sizes';

export type Counter = 'code' | 'data';

/** After its opcode, an indexed instruction at its widest has a postbyte and a word. */
const WIDEST_INDEXED_OPERAND = 3;

export class Counters {
  /** How many sizes were open when each counter was last set. */
  private openAtOrigin: Record<Counter, number> = { code: 0, data: 0 };
  /** A counter is no longer `known` once it has been set or moved by a value that may change. */
  private certainty: Record<Counter, Certainty> = { code: 'known', data: 'known' };
  /** Where the code counter stood before the current line. */
  private lineStart = 0;

  constructor(
    private readonly output: Output,
    private readonly sizes: Sizes,
  ) {}

  current(counter: Counter): Value {
    return this.addressAt(counter, this.output[counter], this.sizes.openCount);
  }

  /**
   * In an operand, `*` and `.` keep their values from the start of the line, however many bytes the line has emitted.
   */
  atLineStart(counter: Counter): Value {
    const emitted = this.followsCode(counter) ? this.output.code - this.lineStart : 0;
    return this.addressAt(counter, this.output[counter] - emitted, this.sizes.openCount);
  }

  /** The end of the indexed instruction whose opcode has just been emitted, if that instruction's size is left open. */
  get widestEnd(): Value {
    return this.addressAt('code', this.output.code + WIDEST_INDEXED_OPERAND, this.sizes.openCount + 1);
  }

  dependsOnOpenSizes(counter: Counter): boolean {
    return this.followsCode(counter) && this.sizes.openCount !== this.openAtOrigin[counter];
  }

  beginLine(): void {
    this.lineStart = this.output.code;
  }

  /** Obeys `org`, which inside a module sets only the data counter. */
  setOrigin({ number, terms, certainty }: Value): void {
    this.output.setOrigin(number);
    this.certainty.data = terms.length > 0 ? 'wide' : certainty;
    if (this.output.module) return;
    this.certainty.code = this.certainty.data;
    this.openAtOrigin = { code: this.sizes.openCount, data: this.sizes.openCount };
  }

  /** Both counters start from 0 in a module, even if the one before was never ended. */
  beginModule(): void {
    this.output.module = undefined;
    this.setOrigin(constant(0));
    this.output.module = { start: this.output.length };
    this.beginLine();
  }

  /** The data counter goes on from where the module left it, so the module's instructions do not affect it. */
  endModule(start: number): void {
    this.output.endModule(start);
    this.openAtOrigin.data = this.sizes.openCount;
  }

  /** How many bytes bring the code counter to a multiple of `unit`. */
  padding(unit: number): number {
    if (this.dependsOnOpenSizes('code')) this.markUncertain('code');
    return (unit - (this.output.code % unit)) % unit;
  }

  /** Notes that a counter moves by an amount that may yet change. Outside a module, the other counter moves with it. */
  markUncertain(counter: Counter): void {
    if (this.output.module) this.certainty[counter] = 'wide';
    else this.certainty = { code: 'wide', data: 'wide' };
  }

  /** Whether emitted bytes move the counter, as they do all but the data counter of a module. */
  private followsCode(counter: Counter): boolean {
    return counter === 'code' || !this.output.module;
  }

  /** The value of an address that has `openCount` open sizes before it in the source. */
  private addressAt(counter: Counter, address: number, openCount: number): Value {
    const certainty = this.certainty[counter];
    const openAtOrigin = this.openAtOrigin[counter];
    if (openCount === openAtOrigin || !this.followsCode(counter)) return constant(address, certainty);
    const here = based(this.sizes.baseAfter(openCount), address, certainty);
    if (openAtOrigin === 0) return here;
    const origin = based(this.sizes.baseAfter(openAtOrigin), 0, 'known');
    return add(here, negate(origin));
  }
}
