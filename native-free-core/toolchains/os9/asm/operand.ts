// Reads the operand of a 6809 instruction that addresses memory. instruction.ts turns the result into bytes.
//
//   address    name   <name   >name
//   offset     5,x    <5,x    name,pcr
//   register   ,x     ,x+     ,--x     a,x
//
// An operand in square brackets is indirect: it gives the place where the real address is stored.
import type { IndexFormName } from '../../../chips/m6809/encoder';
import type { Processor } from '../../../chips/m6809/instructions';
import { INDEX_REGISTERS } from '../../../chips/m6809/postbytes';
import type { Scanner } from './scanner';
import { constant, type Value } from './value';

/** The size in bits that a `<<`, `<` or `>` before the expression demands. */
export type ForcedBits = 5 | 8 | 16 | undefined;

export interface AddressOperand {
  kind: 'address';
  value: Value;
  forced: ForcedBits;
  indirect: boolean;
  /** Where the expression starts in the line. */
  start: number;
}

export interface OffsetOperand {
  kind: 'offset';
  value: Value;
  forced: ForcedBits;
  indirect: boolean;
  /**
   * With `pcr` the value is a target to be reached. With `pc` it is a target or a plain offset, as the dialect says.
   */
  register: string;
  /** Whether the offset is written as the one character `0`, which lwasm treats unlike any other zero. */
  literalZero: boolean;
}

/** An indexed operand that has no expression, and so is wholly described by its postbyte. */
export interface RegisterOperand {
  kind: 'register';
  form: IndexFormName;
  indirect: boolean;
  register: string;
}

export type Operand = AddressOperand | OffsetOperand | RegisterOperand;

export interface OperandContext {
  readonly scanner: Scanner;
  readonly processor: Processor;
  expression(): Value;
}

/** The accumulators that can serve as an offset. Each has a name of one letter. */
const ACCUMULATORS = { '6809': 'abd', '6309': 'abdefw' };

export function isProgramCounter(register: string): boolean {
  return register === 'pcr' || register === 'pc';
}

export function parseOperand(context: OperandContext): Operand {
  const { scanner } = context;
  const indirect = scanner.take('[');
  const operand = parseInsideBrackets(context, indirect);
  if (indirect) scanner.expect(']', 'bracket missing');
  if (operand.kind !== 'address' && !scanner.atEnd) scanner.fail('illegal addressing mode');
  return operand;
}

function parseInsideBrackets(context: OperandContext, indirect: boolean): Operand {
  const { scanner } = context;
  if (scanner.take(',')) return parseWithoutOffset(context, indirect);
  if (scanner.text[scanner.position + 1] === ',') {
    const accumulator = scanner.next.toLowerCase();
    if (ACCUMULATORS[context.processor].includes(accumulator)) {
      scanner.position += 2;
      const register = readIndexRegister(context, false);
      return { kind: 'register', form: accumulator as IndexFormName, indirect, register };
    }
  }
  return parseWithExpression(context, indirect);
}

/** Reads an address, or an offset and its register. */
function parseWithExpression(context: OperandContext, indirect: boolean): Operand {
  const { scanner } = context;
  const forced = readForcedBits(scanner);
  if (forced && scanner.next === '[') scanner.fail('illegal addressing mode: write the < or > inside the bracket');
  const start = scanner.position;
  // In `<,x` the offset is a zero of the forced size.
  const value = forced && scanner.next === ',' ? constant(0) : context.expression();
  const literalZero = scanner.position === start + 1 && scanner.text[start] === '0';
  if (!scanner.take(',')) return { kind: 'address', value, forced, indirect, start };
  return { kind: 'offset', value, forced, indirect, register: readIndexRegister(context, true), literalZero };
}

function readForcedBits(scanner: Scanner): ForcedBits {
  if (scanner.take('>')) return 16;
  if (!scanner.take('<')) return undefined;
  return scanner.take('<') ? 5 : 8;
}

/** Reads what follows a comma that has nothing before it. */
function parseWithoutOffset(context: OperandContext, indirect: boolean): Operand {
  const { scanner } = context;
  if (scanner.take('-')) {
    const form = scanner.take('-') ? 'decrementTwice' : 'decrement';
    return { kind: 'register', form, indirect, register: readIndexRegister(context, false) };
  }
  const register = readIndexRegister(context, true);
  // The program counter has no form without an offset.
  if (isProgramCounter(register))
    return { kind: 'offset', value: constant(0), forced: undefined, indirect, register, literalZero: false };
  if (!scanner.take('+')) return { kind: 'register', form: 'noOffset', indirect, register };
  const form = scanner.take('+') ? 'incrementTwice' : 'increment';
  return { kind: 'register', form, indirect, register };
}

function readIndexRegister(context: OperandContext, mayBeProgramCounter: boolean): string {
  const { scanner } = context;
  const { position } = scanner;
  const name = scanner.word().toLowerCase();
  if (INDEX_REGISTERS.includes(name)) return name;
  if (name === 'w' && context.processor === '6309') return name;
  if (mayBeProgramCounter && isProgramCounter(name)) return name;
  return scanner.fail('illegal index register', position);
}
