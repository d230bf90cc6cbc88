// Parses the name of a type, as it stands between the brackets of a cast or of `sizeof`: `unsigned long`,
// `struct point *`, `Row[3]`, `int (*)()`. The length of an array may be any expression.
import { UserError } from '../common/user-error';
import type { Expression } from './expression';
import type { Scope } from './scope';
import { isName, type Tokens } from './tokens';
import type { DataModel, ValueType } from './value-types';

export type TypeExpression = (scope: Scope) => ValueType;
/** Makes a type from the one that a declarator is applied to. */
type Declarator = (base: ValueType, scope: Scope) => ValueType;

const QUALIFIERS = ['const', 'volatile'];
const TAG_WORDS = ['struct', 'union', 'enum'];
const TYPE_WORDS = ['void', 'char', 'short', 'int', 'long', 'float', 'double', 'signed', 'unsigned'];

/** The basic types by their words in alphabetical order, once `signed` and `unsigned` have been taken out. */
const BASIC_TYPES: Record<string, 'void' | 'char' | 'int' | 'long' | 'float' | 'double' | undefined> = {
  '': 'int',
  int: 'int',
  short: 'int',
  'int short': 'int',
  char: 'char',
  long: 'long',
  'int long': 'long',
  float: 'float',
  double: 'double',
  'float long': 'double',
  'double long': 'double',
  void: 'void',
};

/** What a look ahead has found between brackets. */
export interface TypeAhead {
  /** How far ahead the token after the closing bracket is. */
  end: number;
  /** If the tokens could also be an expression, as in `(a[2])`, they are a type only if this is a typedef. */
  doubtfulName?: string;
}

/** Looks whether the next tokens have the form of a type name in brackets. None is used up. */
export function typeAhead(tokens: Tokens): TypeAhead | undefined {
  const first = tokens.peek(1);
  if (tokens.peek() !== '(' || !isName(first)) return undefined;
  const end = tokens.pastBrackets(0);
  if (tokens.peek(end - 1) !== ')') return undefined;

  let index = 1;
  while (isName(tokens.peek(index))) index++;
  const isKeyword = [...QUALIFIERS, ...TAG_WORDS, ...TYPE_WORDS].includes(first);
  if (first === 'sizeof' || (!isKeyword && index > 2 && !QUALIFIERS.includes(tokens.peek(2)))) return undefined;
  let hasStar = false;
  while (index < end - 1) {
    const token = tokens.peek(index);
    const startsParameters = token === '(' && tokens.peek(index - 1) === ')';
    if (token === '[' || startsParameters) index = tokens.pastBrackets(index);
    else if (['*', '(', ')', ...QUALIFIERS].includes(token)) index++;
    else return undefined;
    hasStar ||= token === '*';
  }
  return { end, doubtfulName: isKeyword || hasStar ? undefined : first };
}

export class TypeParser {
  constructor(
    private readonly tokens: Tokens,
    private readonly expression: () => Expression,
  ) {}

  // bracketed-type = "(" specifiers declarator ")"
  bracketedType(): TypeExpression {
    this.tokens.expect('(');
    const base = this.specifiers();
    const declarator = this.declarator();
    this.tokens.expect(')');
    return (scope) => declarator(base(scope), scope);
  }

  // specifiers = type-word+ | ("struct" | "union" | "enum") name | typedef-name, among any qualifiers
  private specifiers(): TypeExpression {
    const words: string[] = [];
    while (isName(this.tokens.peek())) {
      const word = this.tokens.next();
      if (!QUALIFIERS.includes(word)) words.push(word);
    }
    const name = words.join(' ');
    // The compiler makes every enumeration an int.
    if (words.length === 2 && words[0] === 'enum') return ({ model }) => model.int;
    if (words.every((word) => TYPE_WORDS.includes(word))) return basicType(words);
    return (scope) => scope.typeCalled(name);
  }

  // declarator = "*" qualifier* declarator | ("(" declarator ")")? suffix*
  private declarator(): Declarator {
    const { tokens } = this;
    if (tokens.accept('*')) {
      while (QUALIFIERS.includes(tokens.peek())) tokens.next();
      const rest = this.declarator();
      return (base, scope) => rest(scope.model.pointerTo(base), scope);
    }
    if (tokens.peek() !== '(' || tokens.peek(1) === ')') return this.suffixes();
    tokens.next();
    const inner = this.declarator();
    tokens.expect(')');
    const suffixes = this.suffixes();
    return (base, scope) => inner(suffixes(base, scope), scope);
  }

  // suffix = "[" expression "]" | "(" parameters ")"
  private suffixes(): Declarator {
    const { tokens } = this;
    if (tokens.accept('[')) {
      if (tokens.peek() === ']') throw new UserError('the array needs a length, as in char[8]');
      const length = this.expression();
      tokens.expect(']');
      const rest = this.suffixes();
      return (base, scope) => {
        const { evaluating } = scope;
        return scope.model.arrayOf(rest(base, scope), evaluating.numberOf(length(evaluating)));
      };
    }
    if (tokens.peek() !== '(') return (base) => base;
    // A function's parameters make no difference to a pointer to it.
    for (let left = tokens.pastBrackets(0); left > 0; left--) tokens.next();
    return (base, { model }) => model.functionReturning(base);
  }
}

function basicType(words: readonly string[]): (scope: { model: DataModel }) => ValueType {
  const sizeWords = words.filter((word) => !word.endsWith('signed'));
  const name = BASIC_TYPES[sizeWords.sort().join(' ')];
  const signs = words.length - sizeWords.length;
  const isInteger = name === 'char' || name === 'int' || name === 'long';
  if (name === undefined || signs > Number(isInteger)) throw new UserError(`there is no type ${words.join(' ')}`);
  if (isInteger) return ({ model }) => model.integer(name, !words.includes('unsigned'));
  return ({ model }) => (name === 'void' ? { kind: 'opaque', size: 0, name } : model.real(name));
}
