// The Dallas DS1315 "phantom" clock, which is reached a bit at a time. It sleeps until it has been sent a key of 64
// bits. The next 64 accesses then read or write its eight registers, lowest bit first, each as two decimal digits.
import type { Calendar, TimeFields } from './calendar';

const KEY = [0xc5, 0x3a, 0xa3, 0x5c, 0xc5, 0x3a, 0xa3, 0x5c];
/** The first register holds hundredths of a second, which OS-9 does not use. */
const REGISTERS = [undefined, 'second', 'minute', 'hour', 'weekday', 'day', 'month', 'year'] as const;
const BITS = 64;

const bitOf = (bytes: ArrayLike<number>, index: number): number => (bytes[index >> 3] >> (index & 7)) & 1;
const toBcd = (value: number): number => (Math.floor(value / 10) << 4) | (value % 10);
const fromBcd = (byte: number): number => (byte >> 4) * 10 + (byte & 0x0f);

export class Ds1315 {
  /** The registers, while the chip is awake. */
  private registers: Uint8Array | undefined = undefined;
  /** How many bits of the key, or of the registers, have passed. */
  private position = 0;
  private hasBeenWritten = false;

  constructor(private readonly calendar: Calendar) {}

  /** A read of the sleeping chip gives nothing, and makes it look for the key from the start. */
  readBit(): number | undefined {
    const { registers } = this;
    if (!registers) {
      this.position = 0;
      return undefined;
    }
    const bit = bitOf(registers, this.position);
    this.advance(registers);
    return bit;
  }

  writeBit(bit: number): void {
    const { registers, position } = this;
    if (!registers) {
      this.position = bit === bitOf(KEY, position) ? position + 1 : 0;
      if (this.position === BITS) this.wake();
      return;
    }
    if (bit !== bitOf(registers, position)) registers[position >> 3] ^= 1 << (position & 7);
    this.hasBeenWritten = true;
    this.advance(registers);
  }

  private wake(): void {
    const now = this.calendar.read();
    // This chip counts the days of the week from 1.
    const time: TimeFields = { ...now, weekday: now.weekday + 1 };
    this.registers = Uint8Array.from(REGISTERS, (field) => (field ? toBcd(time[field]) : 0));
    this.position = 0;
    this.hasBeenWritten = false;
  }

  private advance(registers: Uint8Array): void {
    this.position++;
    if (this.position < BITS) return;
    this.position = 0;
    this.registers = undefined;
    if (!this.hasBeenWritten) return;
    const time = this.calendar.edit();
    REGISTERS.forEach((field, index) => {
      if (field) time[field] = fromBcd(registers[index]);
    });
  }
}
