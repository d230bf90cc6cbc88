// The expression of #if, which is worked out in long integers.
import { characterValue, integerValue } from '../front/literals';
import { PRECEDENCE } from '../front/precedence';
import type { Macros } from './macros';
import type { Reporter, Token } from './token';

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
  '&&': (left, right) => left && right !== 0,
  '||': (left, right) => left !== 0 || right !== 0,
};

function resolveDefined(tokens: readonly Token[], macros: Macros): Token[] {
  const resolved: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.text !== 'defined') resolved.push(token);
    else {
      const bracketed = tokens[index + 1]?.text === '(';
      const name = tokens[index + (bracketed ? 2 : 1)]?.text ?? '';
      resolved.push({ ...token, kind: 'number', text: macros.find(name) ? '1' : '0' });
      index += bracketed ? 3 : 1;
    }
  }
  return resolved;
}

export function conditionHolds(directive: Token, written: Token[], macros: Macros, reporter: Reporter): boolean {
  const tokens = macros.expand(resolveDefined(written, macros)).reverse();
  if (tokens.length > MAX_TOKENS) reporter.fail(directive, `the condition has more than ${MAX_TOKENS} parts`);
  const expect = (text: string): void => {
    const token = tokens.pop();
    if (token?.text !== text) reporter.fail(token ?? directive, `${text} expected`);
  };

  /** The part being read cannot affect the result, so it may divide by zero. */
  let isPassedOver = false;

  function passedOverIf(condition: boolean, read: () => number): number {
    const before = isPassedOver;
    isPassedOver ||= condition;
    const value = read();
    isPassedOver = before;
    return value;
  }

  function operand(): number {
    const token = tokens.pop() ?? reporter.fail(directive, 'expression missing');
    if (token.kind === 'name') return 0;
    if (token.kind === 'number') return integerValue(token, reporter).value | 0;
    if (token.kind === 'character') return characterValue(token, reporter, false);
    if (token.text === '!') return Number(operand() === 0);
    if (token.text === '~') return ~operand();
    if (token.text === '-') return -operand() | 0;
    if (token.text === '+') return operand();
    if (token.text !== '(') reporter.fail(token, 'operand expected');
    const value = choice();
    expect(')');
    return value;
  }

  function binary(least: number): number {
    let value = operand();
    for (let level; (level = PRECEDENCE.get(tokens.at(-1)?.text ?? '') ?? 0) >= least;) {
      const operator = tokens.pop() ?? directive;
      const tighter = level + 1;
      const right = passedOverIf(operator.text === (value ? '||' : '&&'), () => binary(tighter));
      if (right === 0 && /[/%]/.test(operator.text) && !isPassedOver) reporter.fail(operator, 'divide by zero');
      value = Number(BINARY[operator.text](value, right)) | 0;
    }
    return value;
  }

  function choice(): number {
    const test = binary(1);
    if (tokens.at(-1)?.text !== '?') return test;
    tokens.pop();
    const yes = passedOverIf(test === 0, choice);
    expect(':');
    const no = passedOverIf(test !== 0, choice);
    return test ? yes : no;
  }

  const value = choice();
  if (tokens.length > 0) reporter.fail(tokens[tokens.length - 1], 'syntax error in the condition');
  return value !== 0;
}
