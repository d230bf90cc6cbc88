// The functions that work on A and Q together.
import { SIGN, signed, WORD_BITS, WORD_MASK } from '../../chips/elliott903/words';

type Registers = { a: number; q: number };

export function multiply(registers: Registers, operand: number): void {
  const { a } = registers;
  registers.a = Math.floor((signed(a) * signed(operand)) / SIGN) & WORD_MASK;
  registers.q = ((Math.imul(signed(a), signed(operand)) << 1) & WORD_MASK) | (a & SIGN ? 1 : 0);
}

/** Step by step, as the machine does it, which also gives its results for an overflow or a divisor of 0. */
export function divide(registers: Registers, divisor: number): void {
  let { a } = registers;
  let q = registers.q & ~1;
  let result = a;
  for (let step = 0; step < WORD_BITS; step++) {
    const subtracts = ((result ^ divisor) & SIGN) === 0;
    result = (subtracts ? a - divisor : a + divisor) & WORD_MASK;
    if (subtracts) q++;
    a = ((result << 1) | (q >> (WORD_BITS - 1))) & WORD_MASK;
    q = (q << 1) & WORD_MASK;
  }
  registers.a = (q + 1) & WORD_MASK;
  registers.q = q;
}

/** To the left if `places` is positive. */
export function shift(registers: Registers, places: number): void {
  let { a, q } = registers;
  for (let left = Math.min(Math.abs(places), 2 * WORD_BITS), by; left > 0; left -= by) {
    by = Math.min(left, WORD_BITS);
    if (places > 0) {
      a = ((a << by) | (q >> (WORD_BITS - by))) & WORD_MASK;
      q = (q << by) & WORD_MASK;
    } else {
      q = ((q >> by) | (a << (WORD_BITS - by))) & WORD_MASK;
      a = (signed(a) >> by) & WORD_MASK;
    }
  }
  registers.a = a;
  registers.q = q;
}
