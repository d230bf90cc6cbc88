// The model's arithmetic and its condition codes. Every flag is worked out at once, from what the flag means.

export const E = 0x80;
export const H = 0x20;
export const N = 0x08;
export const Z = 0x04;
export const V = 0x02;
export const C = 0x01;

export const signed = (value: number, bits: number) => (value >= 1 << (bits - 1) ? value - (1 << bits) : value);
export const wrapped = (value: number, bits: number) => value & ((1 << bits) - 1);

/** Each of these branches is taken when its opposite is not. */
const OPPOSITES = { RN: 'RA', CC: 'CS', NE: 'EQ', PL: 'MI', VC: 'VS', HI: 'LS', GE: 'LT', GT: 'LE' };

export class Alu {
  constructor(private readonly registers: { cc: number }) {}

  flag(bit: number) {
    return (this.registers.cc & bit) !== 0;
  }

  setFlag(bit: number, isSet: boolean) {
    this.registers.cc = isSet ? this.registers.cc | bit : this.registers.cc & ~bit;
  }

  holds(condition: string): boolean {
    switch (condition) {
      case 'RA':
      case 'SR':
        return true;
      case 'CS':
        return this.flag(C);
      case 'EQ':
        return this.flag(Z);
      case 'MI':
        return this.flag(N);
      case 'VS':
        return this.flag(V);
      case 'LS':
        return this.flag(C) || this.flag(Z);
      case 'LT':
        return this.flag(N) !== this.flag(V);
      case 'LE':
        return this.flag(Z) || this.flag(N) !== this.flag(V);
      default:
        return !this.holds(OPPOSITES[condition]);
    }
  }

  /** The read-modify-write operations. The sheet leaves H undefined after NEG, ASL and ASR; chips keep it. */
  modified(operation: string, value: number, carry: number, bits: number): number {
    const sign = 2 ** (bits - 1);
    switch (operation) {
      case 'NEG':
        return this.subtract(0, value, 0, bits);
      case 'COM':
        this.setFlag(C, true);
        return this.moved(2 * sign - 1 - value, bits);
      case 'CLR':
        this.setFlag(C, false);
        return this.moved(0, bits);
      case 'INC':
        this.setFlag(V, value === sign - 1);
        return this.tested(wrapped(value + 1, bits), bits);
      case 'DEC':
        this.setFlag(V, value === sign);
        return this.tested(wrapped(value - 1, bits), bits);
      case 'ASL':
        return this.shiftLeft(value, 0, bits);
      case 'ROL':
        return this.shiftLeft(value, carry, bits);
      case 'LSR':
        return this.shiftRight(value, 0, bits);
      case 'ASR':
        return this.shiftRight(value, Number(value >= sign), bits);
      case 'ROR':
        return this.shiftRight(value, carry, bits);
      default:
        throw new Error(`the model has no ${operation}`);
    }
  }

  /** Sets N and Z. */
  tested(result: number, bits: number) {
    this.setFlag(N, signed(result, bits) < 0);
    this.setFlag(Z, result === 0);
    return result;
  }

  /** Sets N and Z, and clears V. */
  moved(result: number, bits: number) {
    this.setFlag(V, false);
    return this.tested(result, bits);
  }

  add(left: number, right: number, carry: number, bits: number) {
    const result = wrapped(left + right + carry, bits);
    if (bits === 8) this.setFlag(H, (left % 16) + (right % 16) + carry > 15);
    this.setFlag(C, left + right + carry !== result);
    this.setFlag(V, signed(left, bits) + signed(right, bits) + carry !== signed(result, bits));
    return this.tested(result, bits);
  }

  /** The sheet leaves H undefined after a subtraction; chips keep it. */
  subtract(left: number, right: number, borrow: number, bits: number) {
    const result = wrapped(left - right - borrow, bits);
    this.setFlag(C, left < right + borrow);
    this.setFlag(V, signed(left, bits) - signed(right, bits) - borrow !== signed(result, bits));
    return this.tested(result, bits);
  }

  private shiftLeft(value: number, bitIn: number, bits: number) {
    const topBit = value >> (bits - 1);
    const nextBit = (value >> (bits - 2)) & 1;
    this.setFlag(C, topBit === 1);
    this.setFlag(V, topBit !== nextBit);
    return this.tested(wrapped(value * 2 + bitIn, bits), bits);
  }

  private shiftRight(value: number, bitIn: number, bits: number) {
    this.setFlag(C, value % 2 === 1);
    return this.tested(bitIn * 2 ** (bits - 1) + (value >> 1), bits);
  }

  decimalAdjusted(a: number) {
    const high = a >> 4;
    const low = a % 16;
    let correction = 0;
    if (this.flag(H) || low > 9) correction += 0x06;
    if (this.flag(C) || high > 9 || (high > 8 && low > 9)) correction += 0x60;
    this.setFlag(C, this.flag(C) || a + correction > 0xff);
    const result = this.tested(wrapped(a + correction, 8), 8);
    // The sheet leaves V undefined. Chips give the exclusive OR of N and C.
    this.setFlag(V, this.flag(N) !== this.flag(C));
    return result;
  }
}
