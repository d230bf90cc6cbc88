// Selects addressing modes. The 6809 can add a constant or an accumulator to an index register as part of any access,
// so a sum of words is left as an operand wherever that is shorter than adding in D:
//
//   p->next    with p in U    2,u
//   p[i]       for chars      ldd i / ... d,u
//   *p++                      ,u+
import { changes, D, X } from '../code/effects';
import { indexed, isOffsettable, op, shifted, type Operand } from '../code/instruction';
import { byteWithin, isConstant } from '../ir/build';
import { incrementOf, isSum, variableOf, type Address, type Binary, type Expression } from '../ir/ir';
import { arithmetic } from './arithmetic';
import type { Selector } from './selector';
import { offsettable, suitsIndexRegister, toD, toIndex, type Located, type Value } from './value';

/** Returns the operand for a named object. The frame is reached from S, data from Y, and code relative to PC. */
export function addressOperand({ storage, offset }: Address): Operand {
  const { space, label } = storage;
  if (space === 'frame') return { ...indexed('s', offset), slot: storage };
  return { ...indexed(space === 'code' ? 'pc' : 'y', offset), symbol: label, wide: space === 'direct' };
}

/** Returns the register of a variable that `node` adds `step` to, if it does just that. */
function registerSteppedBy(node: Expression, step: number): Operand['base'] {
  const increment = incrementOf(node);
  return increment && isConstant(increment, step) ? variableOf(node)?.register : undefined;
}

/** Recognises `p++` and `--p` on a register, as auto-increment and auto-decrement for an access of `size` bytes. */
function autoStepped(address: Expression, size: number): Operand | undefined {
  // The parser builds `p++` as `(p = p + size) - size`.
  const isPostIncrement = isSum(address) && isConstant(address.right, -size);
  const step = isPostIncrement ? size : -size;
  const base = registerSteppedBy(isPostIncrement ? address.left : address, step);
  return base && { ...indexed(base), step };
}

/** Selects what an address points at. `size` is that of the one access to be made, or 0 if there will be several. */
export function locate(selector: Selector, address: Expression, size: number): Located {
  if (address.kind === 'constant') return { code: [], operand: { mode: 'extended', offset: address.value } };
  if (address.kind === 'address' && address.storage.space === 'direct')
    return { code: [], operand: { mode: 'direct', symbol: address.storage.label, offset: address.offset } };
  const operand = size > 0 ? autoStepped(address, size) : undefined;
  return operand ? { code: [], operand } : pointedAt(selector.value(address, 'x'));
}

/** Returns the operand that a pointer points at, loading the pointer into X if it is in no index register. */
export function pointedAt(value: Value): Located {
  const { code, address, register } = value;
  if (address) return { code, operand: address };
  return register && register !== 'd'
    ? { code, operand: indexed(register) }
    : { code: toIndex(value), operand: indexed('x') };
}

/** Selects an index for an accumulator offset. The processor extends B's sign itself, so a signed byte stays a byte. */
function indexOf(selector: Selector, node: Expression): { value: Value; size: number; accumulator: 'b' | 'd' } {
  const within = byteWithin(node);
  return within?.signed
    ? { value: selector.value(within.byte), size: 1, accumulator: 'b' }
    : { value: selector.value(node), size: 2, accumulator: 'd' };
}

const isRegisterVariable = (node: Expression): boolean =>
  node.kind === 'load' && variableOf(node)?.register !== undefined;

/** Says how well an operand of a sum would serve as the base register. The higher is the better. */
function rankAsBase(node: Expression): number {
  if (isRegisterVariable(node)) return 2;
  return node.kind === 'load' || node.kind === 'assign' ? 1 : 0;
}

/** Selects `left + offset`, as `offset,x` unless the sum is wanted in D and `left` goes there more easily. */
function withConstantOffset(selector: Selector, node: Binary, offset: number, prefer: 'd' | 'x'): Value {
  const value = selector.value(node.left, prefer);
  if (prefer === 'd' && !suitsIndexRegister(value))
    return arithmetic(selector, node, [value, selector.value(node.right)]);
  const located = pointedAt(value);
  const { code, operand } = isOffsettable(located.operand) ? located : offsettable(located);
  return { code, address: shifted(operand, offset) };
}

/** Selects `index + &array`. */
function intoNamedArray(selector: Selector, index: Expression, array: Address): Value {
  const { value, size, accumulator } = indexOf(selector, index);
  const loading = toD(value, size);
  const base = addressOperand(array);
  // `leax d,y` and then `array,x` leaves D free, and lets a member's offset be added to the symbol.
  if (base.base === 'y')
    return { code: [...loading, op('leax', { ...indexed('y'), accumulator })], address: { ...base, base: 'x' } };
  return { code: [...loading, op('leax', base)], address: { ...indexed('x'), accumulator } };
}

/** Selects a sum of two computed values, with one in an index register and the other in an accumulator. */
function withAccumulatorOffset(selector: Selector, node: Binary, prefer: 'd' | 'x'): Value {
  const { left, right } = node;
  const isRightTheBase = rankAsBase(right) > rankAsBase(left);
  const base = selector.value(isRightTheBase ? right : left, 'x');
  const { value, size, accumulator } = indexOf(selector, isRightTheBase ? left : right);
  if (prefer === 'd' && value.operand && size === 2) return arithmetic(selector, node, [base, value]);

  const loadIndex = toD(value, size);
  if (base.register === 'u' || base.register === 'y')
    return { code: [...base.code, ...loadIndex], address: { ...indexed(base.register), accumulator } };
  const loadBase = toIndex(base);
  const address = { ...indexed('x'), accumulator };
  if (!changes(loadBase, D)) return { code: [...loadIndex, ...loadBase], address };
  if (!changes(loadIndex, X)) return { code: [...loadBase, ...loadIndex], address };
  // Each would destroy the other, so the two are added by way of the stack.
  return arithmetic(selector, node, [base, size === 1 ? { code: [...loadIndex, op('sex')], register: 'd' } : value]);
}

/** Selects a sum of words. `prefer` is `x` if the sum is to be used as an address. */
export function sum(selector: Selector, node: Binary, prefer: 'd' | 'x'): Value {
  const { left, right } = node;
  if (right.kind === 'constant') return withConstantOffset(selector, node, right.value, prefer);
  if (right.kind === 'address') return intoNamedArray(selector, left, right);
  if (prefer === 'd' && !isRegisterVariable(left) && !isRegisterVariable(right)) return arithmetic(selector, node);
  return withAccumulatorOffset(selector, node, prefer);
}
