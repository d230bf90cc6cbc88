// Function 15: the peripherals, the end of a level, and the 905's extra orders.
import { ADDRESS_MASK, Fn, functionOf, MODIFIER, SIGN, WORD_MASK } from '../../chips/elliott903/words';
import { TIME_UNITS_PER_MICROSECOND } from '../../chips/elliott903/models';
import type { PaperTape } from './paper-tape';
import type { State } from './state';

const Order = {
  read: 2048,
  keyboard: 2052,
  punch: 6144,
  print: 6148,
  terminate: 7168,
  skipIfStandardised: 7169,
  countAndSkip: 7170,
  keys: 7171,
  aToQ: 7172,
  qToA: 7173,
  aToB: 7174,
  bToA: 7175,
  relative: 7176,
  absolute: 7177,
} as const;
/** A 903 looks at none of the low four bits of a terminate order. */
const LAST_TERMINATE_OF_903 = 7183;
const BUSY_MICROSECONDS = { reader: 4000, punch: 9000, teleprinter: 100_000 };
const ROW_BITS = 7;

export class Transput {
  /** When each device is next free. */
  private readonly freeAt = { reader: 0, punch: 0, teleprinter: 0 };

  constructor(
    private readonly state: State,
    private readonly tape: PaperTape,
  ) {}

  /** Obeys the instruction at S, unless it has to wait or cannot. */
  obey(): 'done' | 'wait' | { failure: string } {
    const { state, tape } = this;
    const { store, model, s } = state;
    const word = store[s];
    const isModified = (word & MODIFIER) !== 0;
    const code = (word + (isModified ? store[state.registersAt + 1] : 0)) & ADDRESS_MASK;
    if (functionOf(word) === Fn.shift) return noDevice(state, word, code);

    if (code === Order.read || code === Order.keyboard) {
      const row = code === Order.read ? tape.readTape() : tape.readKeyboard();
      if (row === 'wait' || typeof row === 'object') return row;
      if (row === 'empty')
        return {
          failure:
            code === Order.read
              ? `the reader is empty: ${tape.reelName} has run out`
              : 'the teleprinter has no more input',
        };
      state.a = ((state.a << ROW_BITS) | row) & WORD_MASK;
      this.waitFor(code === Order.read ? 'reader' : 'teleprinter');
    } else if (code === Order.punch) {
      tape.punch(state.a & 0xff);
      this.waitFor('punch');
    } else if (code === Order.print) {
      tape.print(state.a & 0xff);
      this.waitFor('teleprinter');
    } else if (code < Order.terminate || code > (model.name === '903' ? LAST_TERMINATE_OF_903 : Order.absolute))
      return noDevice(state, word, code);

    state.s++;
    state.instructions++;
    state.time += model.times[Fn.transput] + (isModified ? model.modification : 0);
    if (code === Order.terminate || (code > Order.terminate && model.name === '903')) state.terminate();
    else if (code > Order.terminate) this.extraOrder(code);
    return 'done';
  }

  private extraOrder(code: number): void {
    const { state } = this;
    const { a, store } = state;
    const b = state.registersAt + 1;
    if (code === Order.skipIfStandardised) state.s += Number(a === 0 || ((a ^ (a << 1)) & SIGN) !== 0);
    else if (code === Order.countAndSkip)
      state.s += Number(((store[b] = (store[b] + 1) & WORD_MASK) & ADDRESS_MASK) === 0);
    else if (code === Order.keys) state.a = state.keys;
    else if (code === Order.aToQ) state.q = (a << 1) & WORD_MASK;
    else if (code === Order.qToA) state.a = state.q >> 1;
    else if (code === Order.aToB) store[b] = a;
    else if (code === Order.bToA) state.a = store[b];
    else state.absolute = code === Order.absolute;
  }

  private waitFor(device: keyof typeof BUSY_MICROSECONDS): void {
    const { state, freeAt } = this;
    state.time = Math.max(state.time, freeAt[device]);
    freeAt[device] = state.time + BUSY_MICROSECONDS[device] * TIME_UNITS_PER_MICROSECOND;
  }
}

function noDevice({ model }: State, word: number, code: number): { failure: string } {
  return { failure: `${functionOf(word)} ${code} is for a device that this ${model.name} does not have` };
}
