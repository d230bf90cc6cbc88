// Evaluates the condition of `#if` and `#elif`. `defined` is resolved first, then macros are expanded, and what is left
// is parsed by recursive descent and computed in 32-bit integers. A name that is no macro counts as 0.
import { characterValue, integerValue } from '../front/literals';
import { PRECEDENCE } from '../front/precedence';
import type { Macros } from './macros';
import type { Reporter, Token } from './token';

/** The parser recurses, so a condition's length is limited to what the host's stack surely holds. */
const MAX_TOKENS = 1000;

const BINARY: Record<string, (left: number, right: number) => number | boolean> = {
  '*': Math.imul,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '<<': (left, right) => left << right,
  '>>': (left, right) => left >> right,
  '<': (left, right) => left < right,
  '>': (left, right) => left > right,
  '<=': (left, right) => left <= right,
  '>=': (left, right) => left >= right,
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '&': (left, right) => left & right,
  '^': (left, right) => left ^ right,
  '|': (left, right) => left | right,
  '&&': (left, right) => left !== 0 && right !== 0,
  '||': (left, right) => left !== 0 || right !== 0,
};

/** Replaces each `defined NAME` and `defined(NAME)` with 1 or 0. */
function resolveDefined(tokens: readonly Token[], macros: Macros): Token[] {
  const resolved: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.text !== 'defined') {
      resolved.push(token);
      continue;
    }
    const bracketed = tokens[index + 1]?.text === '(';
    const name = tokens.at(index + (bracketed ? 2 : 1));
    resolved.push({ ...token, kind: 'number', text: name && macros.isDefined(name) ? '1' : '0' });
    index += bracketed ? 3 : 1;
  }
  return resolved;
}

class Evaluator {
  private position = 0;
  /** The part being read cannot affect the result, as after `0 &&`, so it may divide by zero. */
  private isUnused = false;

  constructor(
    private readonly directive: Token,
    private readonly tokens: readonly Token[],
    private readonly reporter: Reporter,
  ) {}

  evaluate(): number {
    const value = this.conditional();
    const extra = this.peek();
    if (extra) this.reporter.fail(extra, 'syntax error in the condition');
    return value;
  }

  private peek(): Token | undefined {
    return this.tokens.at(this.position);
  }

  private expect(text: string): void {
    const token = this.peek();
    if (token?.text !== text) this.reporter.fail(token ?? this.directive, `${text} expected`);
    this.position++;
  }

  private unusedIf(condition: boolean, read: () => number): number {
    const before = this.isUnused;
    this.isUnused = before || condition;
    const value = read();
    this.isUnused = before;
    return value;
  }

  /** conditional: binary ("?" conditional ":" conditional)? */
  private conditional(): number {
    const test = this.binary(1);
    if (this.peek()?.text !== '?') return test;
    this.position++;
    const yes = this.unusedIf(test === 0, () => this.conditional());
    this.expect(':');
    const no = this.unusedIf(test !== 0, () => this.conditional());
    return test ? yes : no;
  }

  /** binary: unary (binary-operator binary)*, for the operators whose precedence is at least `minPrecedence` */
  private binary(minPrecedence: number): number {
    let left = this.unary();
    for (;;) {
      const operator = this.peek();
      const precedence = PRECEDENCE.get(operator?.text ?? '') ?? 0;
      if (!operator || precedence < minPrecedence) return left;
      this.position++;
      const shortCircuits = operator.text === (left === 0 ? '&&' : '||');
      const right = this.unusedIf(shortCircuits, () => this.binary(precedence + 1));
      if (right === 0 && /[/%]/.test(operator.text) && !this.isUnused) this.reporter.fail(operator, 'divide by zero');
      left = Number(BINARY[operator.text](left, right)) | 0;
    }
  }

  /** unary: name | number | character | ("!" | "~" | "-" | "+") unary | "(" conditional ")" */
  private unary(): number {
    const { reporter } = this;
    const token = this.peek() ?? reporter.fail(this.directive, 'expression missing');
    this.position++;
    if (token.kind === 'name') return 0;
    if (token.kind === 'number') return integerValue(token, reporter).value | 0;
    if (token.kind === 'character') return characterValue(token, reporter, false);
    if (token.text === '!') return Number(this.unary() === 0);
    if (token.text === '~') return ~this.unary();
    if (token.text === '-') return -this.unary() | 0;
    if (token.text === '+') return this.unary();
    if (token.text !== '(') reporter.fail(token, 'operand expected');
    const value = this.conditional();
    this.expect(')');
    return value;
  }
}

/** Whether the condition that is `written` after `directive` is true. An error in it throws `Abandoned`. */
export function conditionHolds(directive: Token, written: Token[], macros: Macros, reporter: Reporter): boolean {
  const tokens = macros.expand(resolveDefined(written, macros));
  if (tokens.length > MAX_TOKENS) reporter.fail(directive, `the condition has more than ${MAX_TOKENS} parts`);
  // The names that are left are no macros, but would count if they were.
  for (const token of tokens) if (token.written) macros.isDefined(token);
  return new Evaluator(directive, tokens, reporter).evaluate() !== 0;
}
