// The selector's result for a byte or a word, and the ways to move one. A value is computed only as far as costs
// nothing, so that whoever uses it can choose where it goes. The variable `n`, for instance, is just the operand `n,s`
// with no code, and its user may make that `ldd n,s`, `ldx n,s` or `addd n,s`.
import { changes, D, X } from '../code/effects';
import {
  immediate,
  indexed,
  isOffsettable,
  registerOp,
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

/** The branch that is taken, after a comparison, when each relation holds. */
export const BRANCHES: Readonly<Record<Relation, [signed: string, unsigned: string]>> = {
  eq: ['beq', 'beq'],
  ne: ['bne', 'bne'],
  lt: ['blt', 'blo'],
  le: ['ble', 'bls'],
  gt: ['bgt', 'bhi'],
  ge: ['bge', 'bhs'],
};

/** After `code` has run, exactly one of the other three fields says where the value is. */
export interface Value {
  code: Code;
  /** The value is in this register. A byte is in B, which goes by the name `d` here. */
  register?: 'd' | IndexRegister;
  /** The value is what this operand holds, in memory or as an immediate. */
  operand?: Operand;
  /** The value is this operand's address, which `lea` would compute. */
  address?: Operand;
}

/** After `code` has run, `operand` reaches the object. */
export interface Located {
  code: Code;
  operand: Operand;
}

export const inRegister = (code: Code, register: Value['register'] = 'd'): Value => ({ code, register });

/** Whether a value is in X, Y or U, or is an address that `lea` can put there. */
export const suitsIndexRegister = ({ register, address }: Value): boolean =>
  address !== undefined || (register !== undefined && register !== 'd');
/**
 * Calls a routine of the run-time library, which takes `pops` bytes off the stack and reads the registers in `passes`.
 */
export const helperCall = (name: string, pops = 0, passes = D | X): Instruction => ({
  ...toLabel('bsr', name),
  pops,
  passes,
});

/** Returns the code that leaves a value in D, or in B if `size` is 1. */
export function toD({ code, register, operand, address }: Value, size = 2): Code {
  if (operand) return [...code, op(size === 1 ? 'ldb' : 'ldd', operand)];
  if (!address) return register === 'd' ? code : [...code, registerOp('tfr', register ?? '', 'd')];
  // There is no `lea` into D, so an address is either made in X or added up from its base.
  const { base = '', offset, symbol, slot, accumulator } = address;
  if (slot || accumulator || base === 'pc') return [...code, op('leax', address), registerOp('tfr', 'x', 'd')];
  const baseInD = [...code, registerOp('tfr', base, 'd')];
  return offset === 0 && !symbol ? baseInD : [...baseInD, op('addd', { ...immediate(offset), symbol })];
}

/** Returns the code that leaves a word in an index register. */
export function toIndex({ code, register, operand, address }: Value, target: IndexRegister = 'x'): Code {
  if (operand) return [...code, op(`ld${target}`, operand)];
  if (register === 'd') return [...code, registerOp('tfr', 'd', target)];
  const source = address ?? indexed(register);
  const isThere = source.base === target && source.offset === 0 && !source.symbol && isOffsettable(source);
  return isThere ? code : [...code, op(`lea${target}`, source)];
}

/** Puts a word in whichever register takes it most easily. */
export function toRegister(value: Value, prefer: 'd' | 'x' = 'd'): Required<Pick<Value, 'code' | 'register'>> {
  if (value.register) return { code: value.code, register: value.register };
  return value.address || prefer === 'x'
    ? { code: toIndex(value), register: 'x' }
    : { code: toD(value), register: 'd' };
}

export function toStack(value: Value, size = 2): Code {
  if (size === 1) return [...toD(value, 1), registerOp('pshs', 'b')];
  const { code, register } = toRegister(value);
  return [...code, registerOp('pshs', register)];
}

/** Turns an operand such as `d,u` into `,x`, so that D is free for something else. */
export function withoutAccumulator({ code, operand }: Located): Located {
  return operand.accumulator ? { code: [...code, op('leax', operand)], operand: indexed('x') } : { code, operand };
}

/** Makes an operand one whose bytes can be reached separately, by doing its indexing or its stepping beforehand. */
export function offsettable(located: Located): Located {
  const { code, operand } = withoutAccumulator(located);
  const { step, base } = operand;
  if (!step) return { code, operand };
  // After an increment, the object lies behind the register. After a decrement, the register points at it.
  return { code: [...code, op(`lea${base ?? ''}`, indexed(base, step))], operand: indexed(base, Math.min(0, -step)) };
}

/** Returns `size` bytes of an operand that has `whole` bytes, starting `start` bytes from its high end. */
export function partOf(operand: Operand, start: number, size: number, whole: number): Operand {
  if (operand.mode !== 'immediate') return shifted(operand, start);
  const unusedBits = 32 - 8 * size;
  return immediate(((operand.offset >> (8 * (whole - start - size))) << unusedBits) >> unusedBits);
}

/** Whether a value can be made an operand while D holds something else. */
export const preservesD = ({ code, operand }: Value): boolean => operand !== undefined && !changes(code, D);

/**
 * Prepares a two-operand instruction: puts `left` in D, and returns `right` as the operand. If computing either would
 * destroy the other, `right` waits on the stack, and the operand pops it.
 */
export function asOperands(left: Value, right: Value, size: number): Located {
  const loading = toD(left, size);
  const { code, operand } = right;
  if (operand && preservesD(right)) return { code: [...loading, ...code], operand };
  if (!operand || changes(loading, X)) return { code: [...toStack(right, size), ...loading], operand: popped(size) };
  const early = withoutAccumulator({ code, operand });
  return { code: [...early.code, ...loading], operand: early.operand };
}
