// The debugger's expressions are C's, without assignments and calls, and with `$1F`, `byte(x)`, `word(x)` and `::x`.
import { UserError } from '../common/user-error';
import { BINARY_LEVELS, combine, PREFIXES, REAL } from './operators';
import { cell, type Scope, type Value } from './scope';

export type Expression = (scope: Scope) => Value;

const MAX_TOKENS = 200;
const TOKEN = /\$[\da-f]+|'(?:\\\d+|\\?.)'|\d+\.\d+|\w[\w$@]*|->|--|\+\+|::|[<>=!]=|&&|\|\||<<|>>|\S/gi;
/** As Microware C has them: a new line is a carriage return. */
const ESCAPES: Record<string, number | undefined> = { n: 13, r: 13, l: 10, t: 9, b: 8, f: 12 };

function fail(message: string): never {
  throw new UserError(message);
}

function literalOf(token: string): number {
  const [, escaped, plain] = /^'(?:\\(.+)|(.))'$/.exec(token) ?? ([] as (string | undefined)[]);
  if (plain !== undefined) return plain.charCodeAt(0);
  if (escaped !== undefined)
    return /^\d/.test(escaped) ? parseInt(escaped, 8) : (ESCAPES[escaped] ?? escaped.charCodeAt(0));
  return /^0[0-7]+$/.test(token) ? parseInt(token, 8) : Number(token.replace('$', '0x'));
}

class Parser {
  constructor(readonly tokens: string[]) {}

  binary(level = 0): Expression {
    if (level === BINARY_LEVELS.length) return this.unary();
    let whole = this.binary(level + 1);
    while (BINARY_LEVELS[level].includes(this.tokens[0])) {
      const left = whole;
      const operator = this.tokens.shift() ?? '';
      const right = this.binary(level + 1);
      whole = (scope) => combine(scope, operator, left(scope), () => right(scope));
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
    if (token === '::') {
      const global = this.tokens.shift() ?? fail('the expression ends too soon');
      return (scope) => scope.named(global, true);
    }
    const name = token === '%' ? token + (this.tokens.shift() ?? '') : token;
    if (/^%?[a-z_]/i.test(name)) return (scope) => scope.named(name);
    const number = literalOf(token);
    if (Number.isNaN(number)) fail(`${token} is not expected here`);
    const type = /^\d+\./.test(token) ? REAL : undefined;
    return () => ({ number, type });
  }
}

/** Throws a UserError for bad syntax. What it returns throws one for a name or an address that is not there. */
export function parseExpression(text: string): Expression {
  const parser = new Parser(text.match(TOKEN) ?? []);
  if (parser.tokens.length > MAX_TOKENS) fail(`an expression has at most ${MAX_TOKENS} parts`);
  const expression = parser.binary();
  return parser.tokens.length > 0 ? fail(`${parser.tokens[0]} is not expected here`) : expression;
}
