// Parses the debugger's expressions, which are used for conditions, variables and addresses. They are C's, without
// assignments, calls and casts, and with four additions: `$1F` is hexadecimal, `%a` is a register, `::x` is a global,
// and `byte(x)` and `word(x)` read memory.
//
// The parser is recursive descent. In place of a syntax tree it builds a function, so that a breakpoint's condition is
// parsed once and then worked out at each pass. What the operators do is in operators.ts.
import { UserError } from '../common/user-error';
import { applyBinary, BINARY_LEVELS, PREFIX_OPERATORS, REAL } from './operators';
import { untypedCells, type Scope, type Value } from './scope';

/** An expression throws a UserError for a name or an address that is not there. */
export type Expression = (scope: Scope) => Value;

/** The limit also bounds the depth of the parser's recursion. */
const MAX_TOKENS = 200;
const TOKEN_FORMS = [
  /\$[\da-f]+/, // a hexadecimal number
  /'(?:\\\d+|\\?.)'/, // a character
  /\d+\.\d+/, // a real number
  /\w[\w$@]*/, // a name, or any other number
  /->|--|\+\+|::|[<>=!]=|&&|\|\||<<|>>/, // an operator of two characters
  /\S/,
];
const TOKEN = new RegExp(TOKEN_FORMS.map(({ source }) => source).join('|'), 'gi');
/** The escapes are Microware C's, in which a new line is a carriage return and `\l` is a line feed. */
const ESCAPES: Record<string, number | undefined> = { n: 13, r: 13, l: 10, t: 9, b: 8, f: 12 };

/** Throws a UserError for bad syntax. */
export function parseExpression(text: string): Expression {
  const tokens = text.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS) throw new UserError(`an expression has at most ${MAX_TOKENS} parts`);
  return new Parser(tokens).whole();
}

class Parser {
  /** Tokens are removed from the front as they are used. */
  constructor(private readonly tokens: string[]) {}

  whole(): Expression {
    const expression = this.binary();
    if (this.tokens.length > 0) throw new UserError(`${this.tokens[0]} is not expected here`);
    return expression;
  }

  // binary = tighter (operator tighter)*, where `tighter` is the next level of precedence and finally `unary`
  private binary(level = 0): Expression {
    if (level === BINARY_LEVELS.length) return this.unary();
    let expression = this.binary(level + 1);
    while (BINARY_LEVELS[level].includes(this.tokens[0])) {
      const left = expression;
      const operator = this.next();
      const right = this.binary(level + 1);
      expression = (scope) => applyBinary(scope, operator, left(scope), () => right(scope));
    }
    return expression;
  }

  // unary = ("+" | "-" | "!" | "~" | "*" | "&") unary | postfix
  private unary(): Expression {
    if (!Object.hasOwn(PREFIX_OPERATORS, this.tokens[0])) return this.postfix();
    const apply = PREFIX_OPERATORS[this.next()];
    const operand = this.unary();
    return (scope) => apply(operand(scope), scope);
  }

  // postfix = primary ("[" binary "]" | "." name | "->" name)*
  private postfix(): Expression {
    let expression = this.primary();
    for (;;) {
      if (this.accept('[')) expression = subscript(expression, this.closedBy(']'));
      else if (this.accept('.') || this.accept('->')) expression = member(expression, this.optionalName());
      else return expression;
    }
  }

  // primary = "(" binary ")" | ("byte" | "word") "(" binary ")" | "::" name | "%"? name | literal
  private primary(): Expression {
    const token = this.next();
    if (token === '(') return this.closedBy(')');
    if ((token === 'byte' || token === 'word') && this.accept('(')) return memoryAt(token, this.closedBy(')'));
    if (token === '::') {
      const global = this.next();
      return (scope) => scope.lookUpGlobal(global);
    }
    const name = token === '%' ? token + this.optionalName() : token;
    if (/^%?[a-z_]/i.test(name)) return (scope) => scope.lookUp(name);
    return literal(token);
  }

  private closedBy(bracket: string): Expression {
    const inner = this.binary();
    if (!this.accept(bracket)) throw new UserError(`${bracket} is missing`);
    return inner;
  }

  private accept(token: string): boolean {
    if (this.tokens[0] !== token) return false;
    this.tokens.shift();
    return true;
  }

  private next(): string {
    const token = this.tokens.shift();
    if (token === undefined) throw new UserError('the expression ends too soon');
    return token;
  }

  /** A name that is missing is left to fail as one that is not known. */
  private optionalName(): string {
    return this.tokens.shift() ?? '';
  }
}

function subscript(whole: Expression, index: Expression): Expression {
  return (scope) => scope.element(whole(scope), scope.numberOf(index(scope)));
}

/** Either of `.` and `->` is taken for the other, since the type says which is meant. */
function member(whole: Expression, name: string): Expression {
  return (scope) => {
    const value = whole(scope);
    const structure = value.type?.kind === 'structure' ? value : scope.element(value, 0);
    const found = scope.partsOf(structure, 0).find(({ suffix }) => suffix === `.${name}`);
    if (!found) throw new UserError(`there is no member ${name}`);
    return found.value;
  };
}

/** A word is two cells on a machine of bytes, and one cell on any other. */
function memoryAt(width: 'byte' | 'word', address: Expression): Expression {
  return (scope) => {
    const size = width === 'word' && scope.processor.wordBits === 8 ? 2 : 1;
    return { address: scope.numberOf(address(scope)), type: untypedCells(size) };
  };
}

function literal(token: string): Expression {
  const number = literalValue(token);
  if (Number.isNaN(number)) throw new UserError(`${token} is not expected here`);
  const type = /^\d+\./.test(token) ? REAL : undefined;
  return () => ({ number, type });
}

/** Returns NaN for a token that is no literal. */
function literalValue(token: string): number {
  const quoted = /^'(.+)'$/.exec(token)?.[1];
  if (quoted !== undefined) return characterCode(quoted);
  if (/^0[0-7]+$/.test(token)) return parseInt(token, 8);
  return Number(token.replace('$', '0x'));
}

/** `quoted` is one character, or a backslash with a letter or with octal digits. */
function characterCode(quoted: string): number {
  if (quoted.length === 1) return quoted.charCodeAt(0);
  const escape = quoted.slice(1);
  if (/^\d/.test(escape)) return parseInt(escape, 8);
  return ESCAPES[escape] ?? escape.charCodeAt(0);
}
