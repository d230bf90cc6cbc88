// The text of the operations that come in a family, such as ADDA, ADDD and ADDW: one operation on registers of either
// width. primitives.ts explains the variables, and how the flags are held.
import type { BINARY_COLUMNS, UNARY_COLUMNS } from '../instructions';

export type UnaryOperation = keyof typeof UNARY_COLUMNS;
export type BinaryOperation = keyof typeof BINARY_COLUMNS;
export type Bits = 8 | 16;

/** Moves a value's sign to bit 15, where `nz` and `overflow` keep it. */
const aligned = (value: string, bits: Bits): string => (bits === 8 ? `(${value}) << 8` : value);

/** Works out the result `r` from the operand `m`, and sets the flags. */
export function unary(operation: UnaryOperation, bits: Bits): string {
  const mask = (1 << bits) - 1;
  const topBit = bits - 1;
  const overflow = (value: string): string => `overflow = ${aligned(value, bits)};`;
  const results: Record<UnaryOperation, string> = {
    neg: `r = -m & ${mask}; ${overflow('m & r')} carry = m !== 0;`,
    com: `r = m ^ ${mask}; overflow = 0; carry = 1;`,
    lsr: 'r = m >> 1; carry = m & 1;',
    ror: `r = (m >> 1) | (carry << ${topBit}); carry = m & 1;`,
    asr: `r = (m >> 1) | (m & ${1 << topBit}); carry = m & 1;`,
    asl: `r = (m << 1) & ${mask}; ${overflow('m ^ r')} carry = m >> ${topBit};`,
    rol: `r = ((m << 1) | carry) & ${mask}; ${overflow('m ^ r')} carry = m >> ${topBit};`,
    dec: `r = (m - 1) & ${mask}; ${overflow('m & ~r')}`,
    inc: `r = (m + 1) & ${mask}; ${overflow('~m & r')}`,
    tst: 'r = m; overflow = 0;',
    clr: 'r = 0; overflow = 0; carry = 0;',
  };
  return `${results[operation]} nz = ${aligned('r', bits)};`;
}

/**
 * Works out the result `r` from the register's value `old` and the operand `m`, and sets the flags. Only an addition of
 * bytes sets H. `carryIn` is what ADC adds and SBC subtracts.
 */
export function binary(operation: BinaryOperation, bits: Bits, old: string, carryIn = 'carry'): string {
  const logic = (result: string): string => `r = ${result}; overflow = 0;`;
  const carryOut = `carry = (r >> ${bits}) & 1; r &= ${(1 << bits) - 1};`;
  const halfCarry = bits === 8 ? `half = ${old} ^ m ^ r;` : '';
  const add = (result: string): string =>
    `r = ${result}; overflow = ${aligned(`(${old} ^ r) & (m ^ r)`, bits)}; ${halfCarry} ${carryOut}`;
  const subtract = (result: string): string =>
    `r = ${result}; overflow = ${aligned(`(${old} ^ m) & (${old} ^ r)`, bits)}; ${carryOut}`;
  const results: Record<BinaryOperation, string> = {
    ld: logic('m'),
    and: logic(`${old} & m`),
    bit: logic(`${old} & m`),
    or: logic(`${old} | m`),
    eor: logic(`${old} ^ m`),
    add: add(`${old} + m`),
    adc: add(`${old} + m + ${carryIn}`),
    sub: subtract(`${old} - m`),
    cmp: subtract(`${old} - m`),
    sbc: subtract(`${old} - m - ${carryIn}`),
  };
  return `${results[operation]} nz = ${aligned('r', bits)};`;
}

/** These operations set the flags and throw their result away. */
export function onlySetsFlags(operation: UnaryOperation | BinaryOperation): boolean {
  return operation === 'tst' || operation === 'cmp' || operation === 'bit';
}
