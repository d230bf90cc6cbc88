// The debugger's expressions are C's, without assignments and calls, and with `$1F`, `byte(x)` and `word(x)`.
import { UserError } from '../common/user-error';
import { cell, type Scope, type Value } from './values';

export type Expression = (scope: Scope) => Value;

const MAX_TOKENS = 200;
const TOKEN = /\$[\da-f]+|'.'|[%\w][\w$@]*|->|[<>=!]=|&&|\|\||<<|>>|\S/gi;
const test = (holds: (a: number, b: number) => unknown) => (a: number, b: number) => (holds(a, b) ? 1 : 0);
/** From the loosest to the tightest. */
const LEVELS: Record<string, (left: number, right: number) => number>[] = [
  { '||': test((a, b) => a || b) },
  { '&&': test((a, b) => a && b) },
  { '|': (a, b) => (a | b) >>> 0 },
  { '^': (a, b) => (a ^ b) >>> 0 },
  { '&': (a, b) => (a & b) >>> 0 },
  { '==': test((a, b) => a === b), '!=': test((a, b) => a !== b) },
  {
    '<': test((a, b) => a < b),
    '<=': test((a, b) => a <= b),
    '>': test((a, b) => a > b),
    '>=': test((a, b) => a >= b),
  },
  { '<<': (a, b) => a * 2 ** b, '>>': (a, b) => Math.floor(a / 2 ** b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  {
    '*': (a, b) => a * b,
    '/': (a, b) => (Number.isInteger(a) && Number.isInteger(b) ? Math.trunc(a / b) : a / b),
    '%': (a, b) => a % b,
  },
];
const PREFIXES: Record<string, (value: Value, scope: Scope) => Value> = {
  '-': (value, scope) => ({ number: -scope.numberOf(value) }),
  '!': (value, scope) => ({ number: Number(scope.numberOf(value) === 0) }),
  '~': (value, scope) => ({ number: ~scope.numberOf(value) }),
  '*': (value, scope) => scope.element(value, 0),
  '&': ({ address, number }) => ({ number: address ?? number ?? fail('a register has no address') }),
};

function fail(message: string): never {
  throw new UserError(message);
}

class Parser {
  constructor(readonly tokens: string[]) {}

  binary(level = 0): Expression {
    if (level === LEVELS.length) return this.unary();
    let whole = this.binary(level + 1);
    while (Object.hasOwn(LEVELS[level], this.tokens[0])) {
      const [operator = '', left, right] = [this.tokens.shift(), whole, this.binary(level + 1)];
      whole = (scope) => {
        const [first, second] = [left(scope), scope.numberOf(right(scope))];
        const steps = '+-'.includes(operator) && (first.type?.kind === 'pointer' || first.type?.kind === 'array');
        const number = LEVELS[level][operator](
          scope.numberOf(first),
          steps ? second * (scope.element(first, 0).type?.size ?? 1) : second,
        );
        return { number, type: steps && first.type?.kind === 'pointer' ? first.type : undefined };
      };
    }
    return whole;
  }

  private take(token: string): boolean {
    return this.tokens[0] === token && this.tokens.shift() !== undefined;
  }

  private closedBy(token: string): Expression {
    const inner = this.binary();
    return this.take(token) ? inner : fail(`${token} is missing`);
  }

  private unary(): Expression {
    if (!Object.hasOwn(PREFIXES, this.tokens[0])) return this.postfix(this.primary());
    const [prefix, operand] = [PREFIXES[this.tokens.shift() ?? ''], this.unary()];
    return (scope) => prefix(operand(scope), scope);
  }

  private postfix(whole: Expression): Expression {
    if (this.take('[')) {
      const index = this.closedBy(']');
      return this.postfix((scope) => scope.element(whole(scope), scope.numberOf(index(scope))));
    }
    if (!this.take('.') && !this.take('->')) return whole;
    const name = this.tokens.shift() ?? '';
    return this.postfix((scope) => {
      const value = whole(scope);
      const members = scope.partsOf(value.type?.kind === 'structure' ? value : scope.element(value, 0), 0);
      return members.find(([suffix]) => suffix === `.${name}`)?.[1] ?? fail(`there is no member ${name}`);
    });
  }

  private primary(): Expression {
    const token = this.tokens.shift() ?? fail('the expression ends too soon');
    if (token === '(') return this.closedBy(')');
    if ((token === 'byte' || token === 'word') && this.take('(')) {
      const address = this.closedBy(')');
      return (scope) => ({
        address: scope.numberOf(address(scope)),
        type: cell(token === 'word' && scope.processor.wordBits === 8 ? 2 : 1),
      });
    }
    if (/^%?[a-z_]/i.test(token)) return (scope) => scope.named(token);
    const number = /^'.'$/.test(token) ? token.charCodeAt(1) : Number(token.replace('$', '0x'));
    return Number.isNaN(number) ? fail(`${token} is not expected here`) : () => ({ number });
  }
}

/** Throws a UserError for bad syntax. What it returns throws one for a name or an address that is not there. */
export function parseExpression(text: string): Expression {
  const parser = new Parser(text.replace(/%(?![a-z])/gi, '% ').match(TOKEN) ?? []);
  if (parser.tokens.length > MAX_TOKENS) fail(`an expression has at most ${MAX_TOKENS} parts`);
  const expression = parser.binary();
  return parser.tokens.length > 0 ? fail(`${parser.tokens[0]} is not expected here`) : expression;
}
