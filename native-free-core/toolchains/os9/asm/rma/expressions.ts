// RMA's operators, numbers and names, for the shared expression parser. Arithmetic is unsigned and has 16 bits.
import { digitsValue, readWord, takeCharacter, type ExpressionRules, type Operator } from '../expression';
import type { Scanner } from '../scanner';
import { constant, joinCertainty, type Term, type Value } from '../value';
import type { RelocatingAssembler } from './relocating-assembler';

export const toWord = (value: number): number => value & 0xffff;

function divide(left: number, right: number): number {
  return toWord(right) === 0 ? NaN : Math.floor(toWord(left) / toWord(right));
}

/** Unlike in most languages, and (`&`) and or (`!`) bind most tightly, so `1!2*4` is 12. */
const OPERATORS = new Map<string, Operator>([
  ['&', { precedence: 3, apply: (left, right) => left & right }],
  ['!', { precedence: 3, apply: (left, right) => left | right }],
  ['*', { precedence: 2, apply: Math.imul }],
  ['/', { precedence: 2, apply: divide }],
  ['+', { precedence: 1 }],
  ['-', { precedence: 1 }],
]);

/** The message for a term that stands where only a plain number will do. */
export function illegalTermMessage({ base }: Term): string {
  if (base.kind === 'external') return `illegal external reference: ${base.name} is not defined in this psect`;
  return 'illegal external reference: an address is not known until the program is linked';
}

export class RmaExpressionRules implements ExpressionRules {
  readonly operators = OPERATORS;

  constructor(private readonly assembler: RelocatingAssembler) {}

  /** primary = "*" | "'" character | "$" hexadecimal | "%" binary | decimal | name */
  primary(scanner: Scanner): Value {
    const { position, next } = scanner;
    if (scanner.take('*')) return this.assembler.counter;
    if (scanner.take("'")) return constant(takeCharacter(scanner));
    if (scanner.take('$')) return this.number(scanner.word(), 16, position);
    if (scanner.take('%')) return this.number(scanner.word(), 2, position);
    const word = readWord(scanner);
    return next >= '0' && next <= '9' ? this.number(word, 10, position) : this.lookUp(word, position);
  }

  /** An object file can ask the linker only to add or subtract an address, so other operators need plain numbers. */
  operatorResult(number: number, left: Value, right: Value, position: number): Value {
    const term = left.terms.at(0) ?? right.terms.at(0);
    if (term) this.assembler.error(`${illegalTermMessage(term)}; only + and - work on it`, position);
    else if (Number.isNaN(number)) this.assembler.error('zero division', position);
    return constant(toWord(number), joinCertainty(left, right));
  }

  private number(digits: string, radix: number, position: number): Value {
    const value = digitsValue(digits, radix, this.assembler.scanner, position);
    const kept = toWord(value.number);
    if (kept !== value.number) this.assembler.warn(`this number is cut to 16 bits, ${kept}`, position);
    return value;
  }

  private lookUp(name: string, position: number): Value {
    const { assembler } = this;
    const { names, table } = assembler;
    const key = names.keyOf(name, position);
    assembler.observer?.use(key, name, position + name.length);
    const symbol = table.use(key);
    if (!symbol) return assembler.systemValue(key, true) ?? names.useExternal(key, assembler.line, position);
    const isDefinedEarlier = symbol.pass === table.pass || names.definedUnderIfp1.has(key);
    return isDefinedEarlier ? symbol.value : assembler.forwardValue(symbol.value);
  }
}
