// A value that has been worked out as far as is free, so that its user can choose where it goes.
import { changes, D, X } from '../code/effects';
import {
  immediate,
  indexed,
  isPlain,
  on,
  op,
  popped,
  shifted,
  toLabel,
  type Code,
  type IndexRegister,
  type Instruction,
  type Operand,
} from '../code/instruction';
import type { Relation } from '../ir/ir';

export const BRANCHES: Readonly<Record<Relation, [signed: string, unsigned: string]>> = {
  eq: ['beq', 'beq'],
  ne: ['bne', 'bne'],
  lt: ['blt', 'blo'],
  le: ['ble', 'bls'],
  gt: ['bgt', 'bhi'],
  ge: ['bge', 'bhs'],
};

/** After `code`, it is in exactly one of the three. A byte in a register is in B, and called `d`. */
export interface Value {
  code: Code;
  register?: 'd' | IndexRegister;
  /** It is the content of this. */
  operand?: Operand;
  /** It is the address of this. */
  address?: Operand;
}

export interface Located {
  code: Code;
  operand: Operand;
}

export const inRegister = (code: Code, register: Value['register'] = 'd'): Value => ({ code, register });
export const helper = (name: string, pops = 0, passes = D | X): Instruction => ({
  ...toLabel('bsr', name),
  pops,
  passes,
});

export function toD({ code, register, operand, address }: Value, size = 2): Code {
  if (operand) return [...code, op(size === 1 ? 'ldb' : 'ldd', operand)];
  if (!address) return register === 'd' ? code : [...code, on('tfr', register ?? '', 'd')];
  const { base = '', offset, symbol, slot, accumulator } = address;
  if (slot || accumulator || base === 'pc') return [...code, op('leax', address), on('tfr', 'x', 'd')];
  return [
    ...code,
    on('tfr', base, 'd'),
    ...(offset === 0 && !symbol ? [] : [op('addd', { ...immediate(offset), symbol })]),
  ];
}

export function toIndex({ code, register, operand, address }: Value, target: IndexRegister = 'x'): Code {
  if (operand) return [...code, op(`ld${target}`, operand)];
  if (register === 'd') return [...code, on('tfr', 'd', target)];
  const source = address ?? indexed(register);
  const isThere = source.base === target && source.offset === 0 && !source.symbol && isPlain(source);
  return isThere ? code : [...code, op(`lea${target}`, source)];
}

/** In whichever register takes it most easily. */
export function toRegister(value: Value, prefer: 'd' | 'x' = 'd'): Required<Pick<Value, 'code' | 'register'>> {
  if (value.register) return { code: value.code, register: value.register };
  return value.address || prefer === 'x'
    ? { code: toIndex(value), register: 'x' }
    : { code: toD(value), register: 'd' };
}

export function toStack(value: Value, size = 2): Code {
  if (size === 1) return [...toD(value, 1), on('pshs', 'b')];
  const { code, register } = toRegister(value);
  return [...code, on('pshs', register)];
}

/** Frees D from the address. */
export function withoutAccumulator({ code, operand }: Located): Located {
  return operand.accumulator ? { code: [...code, op('leax', operand)], operand: indexed('x') } : { code, operand };
}

/** Makes the operand one whose bytes can be reached separately. */
export function plain(located: Located): Located {
  const { code, operand } = withoutAccumulator(located);
  const { step, base } = operand;
  return step
    ? { code: [...code, op(`lea${base ?? ''}`, indexed(base, step))], operand: indexed(base, Math.min(0, -step)) }
    : { code, operand };
}

/** Part of a larger operand, counted in bytes from its high end. */
export function partOf(operand: Operand, start: number, size: number, whole: number): Operand {
  if (operand.mode !== 'immediate') return shifted(operand, start);
  const spare = 32 - 8 * size;
  return immediate(((operand.offset >> (8 * (whole - start - size))) << spare) >> spare);
}

/** Whether it can be an operand while D holds something else. */
export const sparesD = ({ code, operand }: Value): boolean => operand !== undefined && !changes(code, D);

/** Puts `left` in D, with `right` as an operand. That may be on the stack, to be popped by its use. */
export function combined(left: Value, right: Value, size: number): Located {
  const loading = toD(left, size);
  const { code, operand } = right;
  if (operand && sparesD(right)) return { code: [...loading, ...code], operand };
  if (!operand || changes(loading, X)) return { code: [...toStack(right, size), ...loading], operand: popped(size) };
  const early = withoutAccumulator({ code, operand });
  return { code: [...early.code, ...loading], operand: early.operand };
}
