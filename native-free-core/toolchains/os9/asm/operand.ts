// The operand of an instruction that addresses memory.
import type { IndexFormName } from '../../../chips/m6809/encoder';
import type { Processor } from '../../../chips/m6809/instructions';
import { INDEX_REGISTERS } from '../../../chips/m6809/postbytes';
import type { Scanner } from './scanner';
import { constant, type Value } from './value';

/** What `<<`, `<` or `>` asks for, in bits. */
export type Forced = 5 | 8 | 16 | undefined;

export interface AddressOperand {
  kind: 'address';
  value: Value;
  forced: Forced;
  indirect: boolean;
  /** The expression as it is written. */
  text: string;
}

export interface OffsetOperand {
  kind: 'offset';
  value: Value;
  forced: Forced;
  indirect: boolean;
  /** `pcr` is relative to the program; `pc` may be a plain offset, as the dialect has it. */
  register: string;
  /** The offset is the one character `0`. */
  literalZero: boolean;
}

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

const ACCUMULATORS = { '6809': 'abd', '6309': 'abdefw' };

export function parseOperand(context: OperandContext): Operand {
  const { scanner } = context;
  const indirect = scanner.take('[');
  const operand = parseInner(context, indirect);
  if (indirect) scanner.expect(']', 'bracket missing');
  if (operand.kind !== 'address' && !scanner.atEnd) scanner.fail('illegal addressing mode');
  return operand;
}

function parseInner(context: OperandContext, indirect: boolean): Operand {
  const { scanner } = context;
  const { text, position } = scanner;
  if (scanner.take(',')) return parseStep(context, indirect);
  if (text[position + 1] === ',' && ACCUMULATORS[context.processor].includes(text[position].toLowerCase())) {
    scanner.position += 2;
    return {
      kind: 'register',
      form: text[position].toLowerCase() as IndexFormName,
      indirect,
      register: indexRegister(context, false),
    };
  }
  const forced = scanner.take('>') ? 16 : !scanner.take('<') ? undefined : scanner.take('<') ? 5 : 8;
  if (forced && scanner.next === '[') scanner.fail('illegal addressing mode: write the < or > inside the bracket');
  const start = scanner.position;
  const value = forced && scanner.next === ',' ? constant(0) : context.expression();
  const literalZero = scanner.position === start + 1 && text[start] === '0';
  if (!scanner.take(','))
    return { kind: 'address', value, forced, indirect, text: text.slice(start, scanner.position) };
  return { kind: 'offset', value, forced, indirect, register: indexRegister(context, true), literalZero };
}

/** What follows a comma that has nothing before it. */
function parseStep(context: OperandContext, indirect: boolean): Operand {
  const { scanner } = context;
  const before = !scanner.take('-') ? undefined : scanner.take('-') ? 'decrementTwice' : 'decrement';
  const register = indexRegister(context, !before);
  if (register.startsWith('pc'))
    return { kind: 'offset', value: constant(0), forced: undefined, indirect, register, literalZero: false };
  const form = before ?? (!scanner.take('+') ? 'noOffset' : scanner.take('+') ? 'incrementTwice' : 'increment');
  return { kind: 'register', form, indirect, register };
}

function indexRegister({ scanner, processor }: OperandContext, mayBeCounter: boolean): string {
  const { position } = scanner;
  const name = scanner.word().toLowerCase();
  if (
    INDEX_REGISTERS.includes(name) ||
    (name === 'w' && processor === '6309') ||
    (mayBeCounter && (name === 'pcr' || name === 'pc'))
  )
    return name;
  return scanner.fail('illegal index register', position);
}
