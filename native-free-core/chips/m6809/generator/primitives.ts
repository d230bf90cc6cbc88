// Pieces of the generated interpreter's text. They speak of its local variables:
//   a b dp x y u s pc   the registers
//   nz   the last result, moved up to end at bit 15. Z: its low 16 bits are 0. N: bit 15 or bit 16 is set,
//        so that a CC with both N and Z can be held
//   v    overflow, in bit 15        c   carry, 0 or 1        h   half carry, in bit 4
//   efi  the E, F and I bits of CC
//   ea   the effective address      m   the operand          r   the result
//   left the cycles left to run
import type { Halt } from '../cpu';
import { isByteRegister } from '../postbytes';
import { HALTS } from '../workspace';

export const NEGATIVE = '(nz & 0x18000) !== 0';
export const ZERO = '(nz & 0xffff) === 0';
export const OVERFLOW = '(v & 0x8000) !== 0';

export const wrap = (expression: string): string => `(${expression}) & 0xffff`;
export const signedByte = (expression: string): string => `((${expression} << 24) >> 24)`;
export const wordAt = (address: string): string => `((memory[${address}] << 8) | memory[${wrap(`${address} + 1`)}])`;
export const advance = (register: string, amount: number | string): string =>
  `${register} = ${wrap(`${register} + ${amount}`)};`;

export const fetchByte = (into: string): string => `${into} = memory[pc]; ${advance('pc', 1)}`;
export const fetchWord = (into: string): string => `${into} = ${wordAt('pc')}; ${advance('pc', 2)}`;

export function storeWord(address: string, value: string): string {
  return `memory[${address}] = ${value} >> 8; memory[${wrap(`${address} + 1`)}] = ${value};`;
}

export function get(register: string): string {
  if (register === 'd') return '((a << 8) | b)';
  if (register !== 'cc') return register;
  return `(efi | ((h & 0x10) << 1) | (${NEGATIVE} ? 8 : 0) | (${ZERO} ? 4 : 0) | ((v >> 14) & 2) | c)`;
}

/** `value` is a variable that already fits the register. */
export function set(register: string, value: string): string {
  if (register === 'd') return `a = ${value} >> 8; b = ${value} & 0xff;`;
  if (register !== 'cc') return `${register} = ${value};`;
  return `efi = ${value} & 0xd0; h = ${value} >> 1; nz = ((${value} & 8) << 13) | (~${value} & 4); v = ${value} << 14; c = ${value} & 1;`;
}

/** Sets Z from a value and leaves N alone. */
export const setZeroOnly = (value: string): string => `nz = (${NEGATIVE} ? 0x10000 : 0) | (${value} === 0 ? 0 : 1);`;

export function push(stack: string, register: string): string {
  return isByteRegister(register)
    ? `${advance(stack, -1)} memory[${stack}] = ${get(register)};`
    : `${advance(stack, -2)} ${storeWord(stack, register)}`;
}

export function pull(stack: string, register: string): string {
  return isByteRegister(register)
    ? `r = memory[${stack}]; ${advance(stack, 1)} ${set(register, 'r')}`
    : `${register} = ${wordAt(stack)}; ${advance(stack, 2)}`;
}

export const haltCode = (reason: Halt): number => HALTS.indexOf(reason);
export const halt = (reason: Halt): string => `halt = ${haltCode(reason)}; break running;`;
export const ILLEGAL = halt('illegal');
