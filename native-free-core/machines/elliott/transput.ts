// The Elliott's function 15, for input and output, or "transput". Its address field is not an address but a code, which
// selects a peripheral, ends the present interrupt level or, on the 905, is one of a few extra register instructions.
import { TIME_UNITS_PER_MICROSECOND } from '../../chips/elliott903/models';
import { ADDRESS_MASK, Fn, functionOf, MODIFIER, SIGN, WORD_MASK } from '../../chips/elliott903/words';
import type { Keyboard } from './keyboard';
import type { TapeOutput, TapeReader } from './paper-tape';
import type { State } from './state';

const Code = {
  read: 2048,
  keyboard: 2052,
  punch: 6144,
  print: 6148,
  terminate: 7168,
  // Only the 905 has the rest.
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
/** A 903 ignores the low four bits of the code to terminate, so every code up to this one means the same. */
const LAST_TERMINATE_OF_903 = 7183;
/** After each row, a device is busy for this long. */
const BUSY_MICROSECONDS = { reader: 4000, punch: 9000, teleprinter: 100_000 };
/** A read shifts A left by seven places and ORs in all eight bits of the row. */
const READ_SHIFT = 7;
const ROW_MASK = 0xff;

/** After `wait`, which means for input, and after a failure, the instruction has not been obeyed. */
type Outcome = 'done' | 'wait' | { failure: string };

export interface Peripherals {
  reader: TapeReader;
  keyboard: Keyboard;
  output: TapeOutput;
}

export class Transput {
  /** The time at which each device is next free. */
  private readonly freeAt = { reader: 0, punch: 0, teleprinter: 0 };

  constructor(
    private readonly state: State,
    private readonly peripherals: Peripherals,
  ) {}

  /** Obeys the instruction at S, unless it has to wait or cannot. */
  obey(): Outcome {
    const { state } = this;
    const { store, model } = state;
    const word = store[state.s];
    const isModified = (word & MODIFIER) !== 0;
    const code = (word + (isModified ? store[state.bAddress] : 0)) & ADDRESS_MASK;
    // Function 14 comes here only as a block transfer, which is for devices such as magnetic tape.
    if (functionOf(word) === Fn.shift) return this.noDevice(Fn.shift, code);

    const lastCode = model.name === '903' ? LAST_TERMINATE_OF_903 : Code.absolute;
    const isTransfer = code < Code.terminate || code > lastCode;
    const outcome = isTransfer ? this.transfer(code) : 'done';
    if (outcome !== 'done') return outcome;

    // S moves on first, because terminating saves it and a skip adds to it.
    state.s++;
    state.instructions++;
    state.time += model.times[Fn.transput] + (isModified ? model.modification : 0);
    if (isTransfer) return 'done';
    if (code === Code.terminate || model.name === '903') state.terminate();
    else this.obeyExtra(code);
    return 'done';
  }

  /** Moves one row between A and a peripheral. */
  private transfer(code: number): Outcome {
    const { output } = this.peripherals;
    switch (code) {
      case Code.read:
        return this.readFrom('reader');
      case Code.keyboard:
        return this.readFrom('teleprinter');
      case Code.punch:
        output.punch(this.state.a & ROW_MASK);
        this.waitFor('punch');
        return 'done';
      case Code.print:
        output.print(this.state.a & ROW_MASK);
        this.waitFor('teleprinter');
        return 'done';
      default:
        return this.noDevice(Fn.transput, code);
    }
  }

  private readFrom(device: 'reader' | 'teleprinter'): Outcome {
    const { reader, keyboard } = this.peripherals;
    const row = device === 'reader' ? reader.read() : keyboard.read();
    if (row === 'empty') {
      if (device === 'reader') return { failure: `the reader is empty: ${reader.reelName} has run out` };
      return { failure: 'the teleprinter has no more input' };
    }
    if (typeof row !== 'number') return row;
    this.state.a = ((this.state.a << READ_SHIFT) | row) & WORD_MASK;
    this.waitFor(device);
    return 'done';
  }

  private obeyExtra(code: number): void {
    const { state } = this;
    const { a, store, bAddress } = state;
    switch (code) {
      case Code.skipIfStandardised:
        // A fraction is standardised, or normalised, when its top two bits differ.
        if (a === 0 || ((a ^ (a << 1)) & SIGN) !== 0) state.s++;
        break;
      case Code.countAndSkip:
        store[bAddress] = (store[bAddress] + 1) & WORD_MASK;
        if ((store[bAddress] & ADDRESS_MASK) === 0) state.s++;
        break;
      case Code.keys:
        state.a = state.keys;
        break;
      case Code.aToQ:
        state.q = (a << 1) & WORD_MASK;
        break;
      case Code.qToA:
        state.a = state.q >> 1;
        break;
      case Code.aToB:
        store[bAddress] = a;
        break;
      case Code.bToA:
        state.a = store[bAddress];
        break;
      default:
        state.absolute = code === Code.absolute;
    }
  }

  /** The processor stands still until the device is free. Only the machine's count of time shows that. */
  private waitFor(device: keyof typeof BUSY_MICROSECONDS): void {
    const { state, freeAt } = this;
    state.time = Math.max(state.time, freeAt[device]);
    freeAt[device] = state.time + BUSY_MICROSECONDS[device] * TIME_UNITS_PER_MICROSECOND;
  }

  private noDevice(fn: number, code: number): Outcome {
    return { failure: `${fn} ${code} is for a device that this ${this.state.model.name} does not have` };
  }
}
