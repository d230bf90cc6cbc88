// The small pieces from which the instructions' text is put together. The text uses these variables:
//
//   a b dp x y u s pc   the 6809's registers
//   e f v md            the 6309's further registers; `native` is md's lowest bit
//   ea m r              the effective address, the operand and the result
//   start               the address of the instruction
//   slice               the length of the slice in cycles
//   left                the cycles that the slice has still to run
//
// CC is kept in pieces, each in the form that is cheapest to set, and is put together only when it is read:
//
//   nz         the last result, shifted so that its sign is bit 15. Z is set if the low 16 bits are 0. N is set if
//              bit 15 or bit 16 is, and bit 16 is there so that a CC with both N and Z can be held
//   overflow   V, in bit 15
//   carry      C, as 0 or 1
//   half       H, in bit 4
//   efi        E, F and I, in their places
import { HALTS, type Halt } from '../cpu';
import type { Processor, Timing } from '../instructions';
import { isByteRegister, ZERO_REGISTER } from '../postbytes';

export const NEGATIVE = '((nz & 0x18000) !== 0)';
export const ZERO = '((nz & 0xffff) === 0)';
export const OVERFLOW = '((overflow & 0x8000) !== 0)';

const FETCHING = `
  function fetchByte() {
    const value = readCode(pc);
    pc = (pc + 1) & 0xffff;
    return value;
  }
  function fetchWord() {
    const value = (readCode(pc) << 8) | readCode((pc + 1) & 0xffff);
    pc = (pc + 2) & 0xffff;
    return value;
  }`;

const REGISTERS = `
  function setD(value) { a = value >> 8; b = value & 0xff; }
  function setW(value) { e = value >> 8; f = value & 0xff; }
  function getCc() {
    return efi | ((half & 0x10) << 1) | (${NEGATIVE} << 3) | (${ZERO} << 2) | ((overflow >> 14) & 2) | carry;
  }
  function unpackCc(value) {
    efi = value & 0xd0;
    half = value >> 1;
    nz = ((value & 8) << 13) | (~value & 4);
    overflow = value << 14;
    carry = value & 1;
  }
  function setCc(value) {
    unpackCc(value);
    if (isInterruptRequested) endSlice();
  }
  function setZeroOnly(value) { nz = (${NEGATIVE} << 16) | (value !== 0); }`;

/** The functions that the text of any instruction may call, besides those of seam.ts. */
export const PRIMITIVES = `${FETCHING} ${REGISTERS}
  function endSlice() { slice -= left; left = 0; }`;

// The remaining functions each give a piece of text: an expression, or whole statements.

export const wrap = (expression: string): string => `((${expression}) & 0xffff)`;
export const signedByte = (expression: string): string => `((${expression} << 24) >> 24)`;
export const signedWord = (expression: string): string => `((${expression} << 16) >> 16)`;

/** Adds to a 16-bit register. */
export function advance(register: string, amount: number | string): string {
  return set(register, wrap(`${get(register)} + ${amount}`));
}

export function get(register: string): string {
  if (register === 'd') return '((a << 8) | b)';
  if (register === 'w') return '((e << 8) | f)';
  if (register === 'cc') return 'getCc()';
  if (register === ZERO_REGISTER) return '0';
  return register;
}

/** The value must already fit the register. */
export function set(register: string, value: string): string {
  if (register === 'd') return `setD(${value});`;
  if (register === 'w') return `setW(${value});`;
  if (register === 'cc') return `setCc(${value});`;
  if (register === ZERO_REGISTER) return '';
  return `${register} = ${value};`;
}

export function push(stack: string, register: string): string {
  if (isByteRegister(register)) return `${advance(stack, -1)} write(${stack}, ${get(register)});`;
  return `${advance(stack, -2)} writeWord(${stack}, ${get(register)});`;
}

export function pull(stack: string, register: string): string {
  if (isByteRegister(register)) return set(register, `read(${stack})`) + advance(stack, 1);
  return set(register, `readWord(${stack})`) + advance(stack, 2);
}

/** Spends some cycles, whose number on a 6309 may depend on its mode. */
export function spend(processor: Processor, { cycles, nativeCycles }: Timing): string {
  const saved = processor === '6309' ? cycles - nativeCycles : 0;
  if (saved !== 0) return `left -= ${cycles} - native * ${saved};`;
  return cycles === 0 ? '' : `left -= ${cycles};`;
}

/** Gives the cases of a switch. Values whose statements are the same share one copy of them. */
export function switchCases(cases: readonly (readonly [value: number, statements: string])[]): string {
  const labels = new Map<string, string>();
  for (const [value, statements] of cases) labels.set(statements, `${labels.get(statements) ?? ''} case ${value}:`);
  return Array.from(labels, ([statements, label]) => `${label} ${statements}`).join('\n');
}

/** Ends the slice after the current instruction, and tells the bus why. */
export function halt(reason: Halt): string {
  return `halt = ${HALTS.indexOf(reason)}; endSlice();`;
}

/** Abandons an instruction. It must have changed nothing but PC, and have given back any cycles that it spent. */
export const ILLEGAL = `${halt('illegal')} break instruction;`;
