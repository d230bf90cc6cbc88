// What casts and `sizeof` do in the debugger's expressions, and the other ways of looking at memory as a type.
import { UserError } from '../common/user-error';
import type { Scope, Value } from './scope';
import type { ValueType } from './value-types';

const FLOAT_MANTISSA_BITS = 24;
const MAX_STRING = 256;
const CARRIAGE_RETURN = 13;
const MAX_ASCII = 0x7f;
const MAX_BYTE = 0xff;

/** Returns a value as C sees it, where a constant has a type. */
export const seenByC = (value: Value): Value => value.inC?.() ?? value;

/**
 * A cast to a number or a pointer converts as the compiler does. C has no cast to an array or a structure, and here one
 * looks at memory as that type.
 */
export function cast(scope: Scope, type: ValueType, operand: Value): Value {
  const { model } = scope;
  if (type.kind === 'opaque') throw new UserError(`${type.name} has no value to show`);
  if (type.kind === 'array' || type.kind === 'structure') return { type, address: scope.placeOf(operand) };

  const value = seenByC(operand);
  const number = scope.numberOf(value);
  if (!Number.isFinite(number)) throw new UserError('the number is too large');
  if (type.kind === 'real') return { type, number: type.name === 'float' ? asFloat(number) : number };
  if (type.kind === 'pointer' && value.type?.kind === 'real') throw new UserError('a real number is no address');
  // The address of a word in another segment is wider than any pointer.
  if (type.kind === 'pointer' && scope.targetOf(value)) return { type, number };
  // Microware C rounds a real number towards minus infinity.
  return { type, number: model.wrapped(Math.floor(number), type) };
}

/** A double becomes a float by losing the low bits of its mantissa, with no rounding. */
function asFloat(number: number): number {
  const rounded = Math.fround(number);
  if (!Number.isFinite(rounded)) throw new UserError('the number is too large');
  if (Math.abs(rounded) <= Math.abs(number)) return rounded;
  const unit = 2 ** (Math.ceil(Math.log2(Math.abs(rounded))) - FLOAT_MANTISSA_BITS);
  return rounded - Math.sign(rounded) * unit;
}

export function sizeOfType(scope: Scope, type: ValueType): Value {
  const isIncomplete = type.size === 0 && (type.kind !== 'structure' || type.members.length === 0);
  if (isIncomplete) throw new UserError(`the size of ${type.name} is not known`);
  return sizeValue(scope, type.size);
}

/** The size of a label is that of its data. Any other number without a type counts as an int. */
export function sizeOfValue(scope: Scope, value: Value): Value {
  const type = value.labelled ?? seenByC(value).type;
  if (type) return sizeOfType(scope, type);
  const register = scope.processor.registers().find(({ name }) => name === value.register);
  return sizeValue(scope, register ? Math.ceil(register.bits / scope.model.cellBits) : scope.model.int.size);
}

/** As in the compiler, a size is an int unless it is too large for one. */
function sizeValue({ model }: Scope, size: number): Value {
  const types = [model.int, model.integer('int', false), model.integer('long')];
  return { number: size, type: types.find((type) => model.wrapped(size, type) === size) };
}

/**
 * Finds the string that starts at a place. Within a label's text, it is the rest of that text. Any other ends as OS-9's
 * do: before a zero, or with a carriage return or a character whose top bit is set.
 */
export function stringAt(scope: Scope, start: Value): Value {
  const { model, processor } = scope;
  const address = scope.placeOf(start);
  const label = scope.textAround(address);
  if (label) return { address, type: model.typeOf({ ...label, length: label.address + label.length - address }) };

  let length = 0;
  let isLast = false;
  while (length < MAX_STRING && !isLast) {
    const code = processor.read(address + length) ?? 0;
    if (code === 0 || code > MAX_BYTE) break;
    isLast = model.hasBytes && (code === CARRIAGE_RETURN || code > MAX_ASCII);
    length++;
  }
  return { address, type: model.typeOf({ itemSize: 1, length, text: { isMarked: model.hasBytes } }) };
}

export function segmentAt(scope: Scope, identifier: Value): Value {
  const id = scope.numberOf(identifier);
  const segment = scope.processor.segment?.(id);
  if (!segment) throw new UserError(`segment ${id} is not mapped`);
  return { address: segment.address, type: scope.model.arrayOf(scope.model.untyped('word'), segment.length) };
}
