// Parses the debugger's expressions, which are used for conditions, variables and addresses. They are C's, without
// assignments and calls, and with some additions: `$1F` is hexadecimal, `%a` is a register, `::x` is a global,
// `byte(x)`, `word(x)` and `string(x)` read memory, and `m[x]` is a segment on a machine that has them.
//
// The parser is recursive descent. In place of a syntax tree it builds a function, so that a breakpoint's condition is
// parsed once and then worked out at each pass. What the operators do is in operators.ts and casts.ts.
import { UserError } from '../common/user-error';
import { cast, segmentAt, sizeOfType, sizeOfValue, stringAt } from './casts';
import { literal } from './literals';
import { applyBinary, BINARY_LEVELS, choose, PREFIX_OPERATORS } from './operators';
import type { Scope, Value } from './scope';
import { isName, Tokens } from './tokens';
import { typeAhead, TypeParser, type TypeAhead } from './type-name';

/** An expression throws a UserError for a name or an address that is not there. */
export type Expression = (scope: Scope) => Value;

/** Matches the start of a token that can begin an operand, and cannot be an operator between two. */
const OPERAND_START = /^([\w$'(~]|!$|::|\.\d)/;

/**
 * Throws a UserError for bad syntax. Whether `(a) - b` is a cast depends on what `a` means where the program has
 * paused, so an expression with such a name is parsed again for each set of meanings that it meets.
 */
export function parseExpression(text: string): Expression {
  const doubtful = new Set<string>();
  const withoutTypedefs = new Parser(text, (name) => {
    doubtful.add(name);
    return false;
  }).whole();
  if (doubtful.size === 0) return withoutTypedefs;

  const parsed = new Map([['', withoutTypedefs]]);
  return (scope) => {
    const typedefs = [...doubtful].filter((name) => scope.isTypeName(name));
    const key = typedefs.join();
    const expression = parsed.get(key) ?? new Parser(text, (name) => typedefs.includes(name)).whole();
    parsed.set(key, expression);
    return expression(scope);
  };
}

class Parser {
  private readonly tokens: Tokens;
  private readonly types: TypeParser;

  constructor(
    text: string,
    private readonly isTypeName: (name: string) => boolean,
  ) {
    this.tokens = new Tokens(text);
    this.types = new TypeParser(this.tokens, () => this.conditional());
  }

  whole(): Expression {
    const expression = this.conditional();
    if (this.tokens.peek() !== '') throw new UserError(`${this.tokens.peek()} is not expected here`);
    return expression;
  }

  // conditional = binary ("?" conditional ":" conditional)?
  private conditional(): Expression {
    const test = this.binary();
    if (!this.tokens.accept('?')) return test;
    const yes = this.closedBy(':');
    const no = this.conditional();
    return (scope) => choose(scope, test(scope), yes, no);
  }

  // binary = tighter (operator tighter)*, where `tighter` is the next level of precedence and finally `unary`
  private binary(level = 0): Expression {
    if (level === BINARY_LEVELS.length) return this.unary();
    let expression = this.binary(level + 1);
    while (BINARY_LEVELS[level].includes(this.tokens.peek())) {
      const left = expression;
      const operator = this.tokens.next();
      const right = this.binary(level + 1);
      expression = (scope) => applyBinary(scope, operator, left(scope), () => right(scope));
    }
    return expression;
  }

  // unary = "sizeof" sizeof | (bracketed-type | "+" | "-" | "!" | "~" | "*" | "&") unary | postfix
  private unary(): Expression {
    const { tokens } = this;
    if (tokens.accept('sizeof')) return this.sizeof();
    const ahead = typeAhead(tokens);
    if (ahead && (OPERAND_START.test(tokens.peek(ahead.end)) || this.isType(ahead))) {
      const type = this.types.bracketedType();
      const operand = this.unary();
      return (scope) => cast(scope, type(scope), operand(scope));
    }
    if (!Object.hasOwn(PREFIX_OPERATORS, tokens.peek())) return this.postfix();
    const apply = PREFIX_OPERATORS[tokens.next()];
    const operand = this.unary();
    return (scope) => apply(operand(scope), scope);
  }

  // sizeof = bracketed-type | unary
  private sizeof(): Expression {
    const ahead = typeAhead(this.tokens);
    if (ahead && this.isType(ahead)) {
      const type = this.types.bracketedType();
      return (scope) => sizeOfType(scope, type(scope));
    }
    const operand = this.unary();
    return (scope) => sizeOfValue(scope, operand(scope.forTypesOnly()));
  }

  // postfix = primary ("[" conditional "]" | "." name | "->" name)*
  private postfix(): Expression {
    const { tokens } = this;
    let expression = this.primary();
    for (;;) {
      if (tokens.accept('[')) expression = subscript(expression, this.closedBy(']'));
      else if (tokens.accept('.') || tokens.accept('->')) expression = member(expression, tokens.optionalName());
      else return expression;
    }
  }

  // primary = ("byte" | "word" | "string")? "(" conditional ")" | "m" "[" conditional "]" | "::" name | "%"? name |
  // literal
  private primary(): Expression {
    const { tokens } = this;
    const token = tokens.next();
    if (token === '(') return this.closedBy(')');
    if ((token === 'byte' || token === 'word') && tokens.accept('(')) return memoryAt(token, this.closedBy(')'));
    if (token === 'string' && tokens.accept('(')) {
      const start = this.closedBy(')');
      return (scope) => stringAt(scope, start(scope));
    }
    if (token === 'm' && tokens.accept('[')) return segmentOrElement(this.closedBy(']'));
    if (token === '::') {
      const global = tokens.next();
      return (scope) => scope.lookUpGlobal(global);
    }
    const name = token === '%' ? token + tokens.optionalName() : token;
    if (isName(name.replace('%', ''))) return (scope) => scope.lookUp(name);
    return literal(token);
  }

  private closedBy(token: string): Expression {
    const inner = this.conditional();
    this.tokens.expect(token);
    return inner;
  }

  private isType({ doubtfulName }: TypeAhead): boolean {
    return doubtfulName === undefined || this.isTypeName(doubtfulName);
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

function memoryAt(width: 'byte' | 'word', address: Expression): Expression {
  return (scope) => ({ address: scope.addressIn(address(scope)), type: scope.model.untyped(width) });
}

/** On a machine without segments, `m` is a name like any other. */
function segmentOrElement(index: Expression): Expression {
  const element = subscript((scope) => scope.lookUp('m'), index);
  return (scope) => (scope.processor.segment ? segmentAt(scope.evaluating, index(scope.evaluating)) : element(scope));
}
