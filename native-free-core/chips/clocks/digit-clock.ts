// OKI's clock chips, the MSM6242 and the MSM5832, which have a register of four bits for each decimal digit of the
// time. They differ in where they keep the weekday. Both run in 24 hours here, and the year's tens go on past 9, which
// is how OS-9's drivers set them for this century.
import type { Calendar, TimeFields } from './calendar';

export type DigitChip = 'msm6242' | 'msm5832';
type Digit = [field: keyof TimeFields, weight: 1 | 10];

const digitsOf = (...fields: (keyof TimeFields)[]): Digit[] =>
  fields.flatMap((field): Digit[] => [
    [field, 1],
    [field, 10],
  ]);
const TIME = digitsOf('second', 'minute', 'hour');
const DATE = digitsOf('day', 'month', 'year');
const REGISTERS: Record<DigitChip, Digit[]> = {
  msm6242: [...TIME, ...DATE, ['weekday', 1]],
  msm5832: [...TIME, ['weekday', 1], ...DATE],
};
const NIBBLE = 0x0f;
/** The upper bits of the hours' and the days' tens are flags, for 24 hours and for a leap year. */
const TENS_BESIDE_FLAGS = 0x03;

export class DigitClock {
  /** The registers past the digits control the chip. They read as 0, which says that it is not busy. */
  private digit: Digit | undefined = undefined;

  constructor(private readonly calendar: Calendar) {}

  select(chip: DigitChip, register: number): void {
    this.digit = REGISTERS[chip].at(register & NIBBLE);
  }

  read(): number {
    if (!this.digit) return 0;
    const [field, weight] = this.digit;
    const value = this.calendar.read()[field];
    return weight === 1 ? value % 10 : Math.floor(value / 10) & NIBBLE;
  }

  write(byte: number): void {
    if (!this.digit) return;
    const [field, weight] = this.digit;
    const fields = this.calendar.edit();
    const ones = fields[field] % 10;
    if (weight === 1) fields[field] += (byte & NIBBLE) - ones;
    else fields[field] = ones + 10 * (byte & (field === 'hour' || field === 'day' ? TENS_BESIDE_FLAGS : NIBBLE));
  }
}
