// Sums, as addressing modes where that is shorter than adding in D.
import { changes, D, X } from '../code/effects';
import { indexed, isPlain, op, shifted, type Operand } from '../code/instruction';
import { byteWithin, isConstant } from '../ir/build';
import { variableOf, type Address, type Binary, type Expression } from '../ir/ir';
import { arithmetic } from './arithmetic';
import type { Selector } from './selector';
import { plain, toD, toIndex, type Located, type Value } from './value';

export function addressOperand({ storage, offset }: Address): Operand {
  const { space, label } = storage;
  if (space === 'frame') return { ...indexed('s', offset), slot: storage };
  return { ...indexed(space === 'code' ? 'pc' : 'y', offset), symbol: label, wide: space === 'direct' };
}

/** The register that an assignment moves by `step`, if it does just that. */
function stepped(node: Expression, step: number): Operand['base'] {
  const variable = variableOf(node);
  if (node.kind !== 'assign' || node.value.kind !== 'binary' || node.value.operator !== 'add') return undefined;
  const { left, right } = node.value;
  return left.kind === 'load' && variableOf(left) === variable && isConstant(right, step)
    ? variable?.register
    : undefined;
}

/** What an address points at. `size` is that of the one access that will be made, or 0 if there will be several. */
export function locate(selector: Selector, address: Expression, size: number): Located {
  if (address.kind === 'constant') return { code: [], operand: { mode: 'extended', offset: address.value } };
  if (address.kind === 'address' && address.storage.space === 'direct')
    return { code: [], operand: { mode: 'direct', symbol: address.storage.label, offset: address.offset } };
  const isTakenBack = address.kind === 'binary' && address.operator === 'add' && isConstant(address.right, -size);
  const step = isTakenBack ? size : -size;
  const base = size > 0 && stepped(isTakenBack ? address.left : address, step);
  if (base) return { code: [], operand: { ...indexed(base), step } };
  return pointedAt(selector.value(address, 'x'));
}

export function pointedAt(value: Value): Located {
  const { code, address, register } = value;
  if (address) return { code, operand: address };
  return register && register !== 'd'
    ? { code, operand: indexed(register) }
    : { code: toIndex(value), operand: indexed('x') };
}

/** An index in an accumulator. A signed byte needs no extending. */
function indexOf(selector: Selector, node: Expression): { value: Value; size: number; accumulator: 'b' | 'd' } {
  const within = byteWithin(node);
  return within?.signed
    ? { value: selector.value(within.byte), size: 1, accumulator: 'b' }
    : { value: selector.value(node), size: 2, accumulator: 'd' };
}

export function sum(selector: Selector, node: Binary, prefer: 'd' | 'x'): Value {
  const { left, right } = node;
  if (right.kind === 'constant') {
    const value = selector.value(left, prefer);
    const isIndexed = value.address !== undefined || (value.register ?? 'd') !== 'd';
    if (!isIndexed && prefer === 'd') return arithmetic(selector, node, [value, selector.value(right)]);
    const located = pointedAt(value);
    const { code, operand } = isPlain(located.operand) ? located : plain(located);
    return { code, address: shifted(operand, right.value) };
  }
  if (right.kind === 'address') {
    const { value, size, accumulator } = indexOf(selector, left);
    const base = addressOperand(right);
    // Adding Y first leaves the symbol to take any member's offset, and D free.
    if (base.base === 'y')
      return {
        code: [...toD(value, size), op('leax', { ...indexed('y'), accumulator })],
        address: { ...base, base: 'x' },
      };
    return { code: [...toD(value, size), op('leax', base)], address: { ...indexed('x'), accumulator } };
  }
  const isVariable = (part: Expression): boolean => part.kind === 'load' && variableOf(part)?.register !== undefined;
  if (prefer === 'd' && !isVariable(left) && !isVariable(right)) return arithmetic(selector, node);

  const rank = (part: Expression): number =>
    isVariable(part) ? 2 : Number(part.kind === 'load' || part.kind === 'assign');
  const [pointer, offset] = rank(right) > rank(left) ? [right, left] : [left, right];
  const base = selector.value(pointer, 'x');
  const { value, size, accumulator } = indexOf(selector, offset);
  if (prefer === 'd' && value.operand && size === 2) return arithmetic(selector, node, [base, value]);
  const index = toD(value, size);
  if (base.register === 'u' || base.register === 'y')
    return { code: [...base.code, ...index], address: { ...indexed(base.register), accumulator } };
  const pointing = toIndex(base);
  const address = { ...indexed('x'), accumulator };
  if (!changes(pointing, D)) return { code: [...index, ...pointing], address };
  if (!changes(index, X)) return { code: [...pointing, ...index], address };
  return arithmetic(selector, node, [base, size === 1 ? { code: [...index, op('sex')], register: 'd' } : value]);
}
