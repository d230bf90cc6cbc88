// The code and data counters of one pass, as values in expressions. While the sizes of some instructions are open, an
// address is its value with them all at their widest, less what those since the last origin may save.
import { add, based, constant, negate, type Certainty, type Value } from '../value';
import type { Output } from './output';
import type { Sizes } from './sizes';

export type Counter = 'code' | 'data';

export class Counters {
  /** How many sizes were open when each counter was last set, and whether each can be relied on. */
  private openAtOrigin: Record<Counter, number> = { code: 0, data: 0 };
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

  /** `*` and `.` keep the value that they had at the start of the line, however many bytes it has given since. */
  atLineStart(counter: Counter): Value {
    const { output, sizes } = this;
    const emitted = counter === 'data' && output.module ? 0 : output.code - this.lineStart;
    return this.addressAt(counter, output[counter] - emitted, sizes.openCount);
  }

  /** The end of an indexed instruction whose opcode has been given, at its widest: a postbyte and a word further on. */
  get widestEnd(): Value {
    return this.addressAt('code', this.output.code + 3, this.sizes.openCount + 1);
  }

  beginLine(): void {
    this.lineStart = this.output.code;
  }

  origin({ number, terms, certainty }: Value): void {
    this.output.origin(number);
    this.certainty.data = terms.length > 0 ? 'wide' : certainty;
    if (this.output.module) return;
    this.certainty.code = this.certainty.data;
    this.openAtOrigin = { code: this.sizes.openCount, data: this.sizes.openCount };
  }

  /** The data counter goes on from where the module left it. */
  endModule(start: number): void {
    this.output.endModule(start);
    this.openAtOrigin.data = this.sizes.openCount;
  }

  /** How many bytes bring the code counter to a multiple of the unit. */
  padding(unit: number): number {
    if (this.current('code').terms.length > 0) this.doubt('code');
    return (unit - (this.output.code % unit)) % unit;
  }

  /** The counter is to move by an amount that may yet change. Outside a module the other one moves with it. */
  doubt(counter: Counter): void {
    if (this.output.module) this.certainty[counter] = 'wide';
    else this.certainty = { code: 'wide', data: 'wide' };
  }

  private addressAt(counter: Counter, address: number, open: number): Value {
    const { sizes } = this;
    const certainty = this.certainty[counter];
    const openAtOrigin = this.openAtOrigin[counter];
    if (open === openAtOrigin || (counter === 'data' && this.output.module)) return constant(address, certainty);
    const here = based(sizes.stretch(open), address, certainty);
    return openAtOrigin === 0 ? here : add(here, negate(based(sizes.stretch(openAtOrigin), 0, 'known')));
  }
}
