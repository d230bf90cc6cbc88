// The Elliott's multiply, divide and shift. They work on the accumulator A and its extension Q as one double-length
// register, in which a number is a signed fraction. Each register has 18 bits:
//
//   A: sign, 17 high bits | Q: 17 low bits, 1 spare bit        A shift moves all 36.
import { SIGN, signed, WORD_BITS, WORD_MASK } from '../../chips/elliott903/words';

type Registers = { a: number; q: number };

/** Sets AQ to A times the operand. The hardware leaves the old sign of A in the spare bit of Q. */
export function multiply(registers: Registers, operand: number): void {
  const { a } = registers;
  // The product has up to 35 bits, so its high part is taken by division and its low part by a 32-bit multiply.
  const high = Math.floor((signed(a) * signed(operand)) / SIGN);
  const low = Math.imul(signed(a), signed(operand));
  registers.a = high & WORD_MASK;
  registers.q = ((low << 1) & WORD_MASK) | (a & SIGN ? 1 : 0);
}

/**
 * Divides AQ, and leaves the quotient in A with its lowest bit set and in Q with that bit clear. This is non-restoring
 * division, step by step as the hardware does it, which also gives its results for an overflow or a divisor of 0.
 */
export function divide(registers: Registers, divisor: number): void {
  let { a } = registers;
  let q = registers.q & ~1;
  let remainder = a;
  for (let step = 0; step < WORD_BITS; step++) {
    const subtracts = ((remainder ^ divisor) & SIGN) === 0;
    remainder = (subtracts ? a - divisor : a + divisor) & WORD_MASK;
    if (subtracts) q++;
    a = ((remainder << 1) | (q >> (WORD_BITS - 1))) & WORD_MASK;
    q = (q << 1) & WORD_MASK;
  }
  registers.a = (q + 1) & WORD_MASK;
  registers.q = q;
}

/** Shifts AQ to the left if `places` is positive, and otherwise to the right, copying the sign. */
export function shift(registers: Registers, places: number): void {
  let { a, q } = registers;
  let remaining = Math.min(Math.abs(places), 2 * WORD_BITS);
  // JavaScript shifts only 32 bits, so the 36 are moved by at most one word at a time.
  while (remaining > 0) {
    const by = Math.min(remaining, WORD_BITS);
    remaining -= by;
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
