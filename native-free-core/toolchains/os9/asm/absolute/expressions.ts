// The operators and names of the absolute dialect, for the shared expression parser. As in lwasm, arithmetic is signed
// and has 32 bits.
//
// A name that is not defined, or not yet, is no error here. It gives a value with an `external` term, which survives
// every operator, and the assembler complains only where such a value is needed.
import { readWord, type ExpressionRules, type Operator } from '../expression';
import type { Scanner } from '../scanner';
import { based, constant, joinCertainty, withCertainty, type Value } from '../value';
import type { AbsoluteAssembler } from './absolute-assembler';
import { readNumber } from './numbers';

const DIVIDE: Operator = { precedence: 4, apply: (left, right) => (right === 0 ? NaN : (left / right) | 0) };
const OR: Operator = { precedence: 2, apply: (left, right) => left | right };

const OPERATORS = new Map<string, Operator>([
  ['*', { precedence: 4, apply: Math.imul }],
  ['/', DIVIDE],
  ['\\', DIVIDE],
  ['%', { precedence: 4, apply: (left, right) => (right === 0 ? NaN : (left % right) | 0) }],
  ['+', { precedence: 3 }],
  ['-', { precedence: 3 }],
  ['&', { precedence: 2, apply: (left, right) => left & right }],
  ['^', { precedence: 2, apply: (left, right) => left ^ right }],
  ['|', OR],
  ['!', OR],
  ['&&', { precedence: 1, apply: (left, right) => Number(left !== 0 && right !== 0) }],
  ['||', { precedence: 1, apply: (left, right) => Number(left !== 0 || right !== 0) }],
]);

/** The first undefined name that a value depends on, if there is one. */
export function undefinedNameIn({ terms }: Value): string | undefined {
  // Nearly every value is a plain number, and is spared the loop.
  if (terms.length === 0) return undefined;
  for (const { base } of terms) {
    if (base.kind === 'external') return base.name;
  }
  return undefined;
}

export class AbsoluteExpressionRules implements ExpressionRules {
  readonly operators = OPERATORS;
  /** Whether the expression is that of an `if`, where the pragma `condundefzero` makes an undefined name 0. */
  inCondition = false;
  private readonly undefinedValues = new Map<string, Value>();

  constructor(private readonly assembler: AbsoluteAssembler) {}

  /** primary = "*" | "." | number | name | "sizeof{" name "}" */
  primary(scanner: Scanner): Value {
    const { assembler } = this;
    if (scanner.take('*')) return assembler.counterInOperand('code');
    const number = readNumber(scanner);
    if (number) return number;
    let name = readWord(scanner);
    if (name === '.') return assembler.counterInOperand('data');
    // The size of a struct is an ordinary symbol, whose name includes the braces.
    if (scanner.take('{')) {
      name += `{${scanner.word()}}`;
      scanner.expect('}', 'bracket missing');
    }
    assembler.observer?.use(assembler.keyOf(name), name, scanner.position);
    return this.inCondition && assembler.pragmas.condundefzero ? this.lookUpOrZero(name) : this.lookUp(name);
  }

  operatorResult(number: number, left: Value, right: Value, position: number): Value {
    if (undefinedNameIn(left)) return { ...left, number: number | 0 };
    if (undefinedNameIn(right)) return { ...right, number: number | 0 };
    if (Number.isNaN(number)) this.assembler.error('zero division', position);
    // Terms cannot be carried through a product or a mask, so only a later pass can show how such a result changes.
    const losesTerms = left.terms.length > 0 || right.terms.length > 0;
    return constant(number | 0, losesTerms ? 'wide' : joinCertainty(left, right));
  }

  /** The value that stands for an undefined name. It is the same in every pass, so that it counts as settled. */
  undefinedValue(name: string): Value {
    let value = this.undefinedValues.get(name);
    if (!value) {
      value = based({ kind: 'external', name }, 0, 'wide');
      this.undefinedValues.set(name, value);
    }
    return value;
  }

  private lookUp(name: string): Value {
    const { assembler } = this;
    const { table, pragmas, line } = assembler;
    const symbol = table.use(assembler.keyOf(name));
    if (!symbol) return assembler.systemValue(name, false) ?? this.undefinedValue(name);
    // lwasm defines a line's label after it has sized the operand, so there the label counts as a forward reference.
    const isOwnLabel = table.pass === 1 && symbol.line === line && symbol.role === 'label';
    return isOwnLabel && pragmas.forwardrefmax ? withCertainty(symbol.value, 'wide') : symbol.value;
  }

  private lookUpOrZero(name: string): Value {
    if (!this.assembler.isDefined(name)) return constant(0);
    const value = this.lookUp(name);
    // The name itself is defined, but its equ may use one that is not.
    const missing = undefinedNameIn(value);
    if (missing === undefined) return value;
    this.assembler.decisions.noteTakenAsZero(missing);
    return constant(value.number);
  }
}
