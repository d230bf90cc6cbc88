// Cuts one of the debugger's expressions into tokens, and hands them to the parsers of expressions and of type names.
import { UserError } from '../common/user-error';

/** The limit also bounds the depth of the parsers' recursion. */
const MAX_TOKENS = 200;
const TOKEN_FORMS = [
  /\$[\da-f]+/, // a hexadecimal number
  /'(?:\\\d+|\\x[\da-f]+|\\?.)'/, // a character
  /(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+/, // a real number
  /\w[\w$@]*/, // a name, or any other number
  /->|--|\+\+|::|[<>=!]=|&&|\|\||<<|>>/, // an operator of two characters
  /\S/,
];
const TOKEN = new RegExp(TOKEN_FORMS.map(({ source }) => source).join('|'), 'gi');

export const isName = (token: string): boolean => /^[a-z_]/i.test(token);

export class Tokens {
  private readonly tokens: string[];
  private position = 0;

  constructor(text: string) {
    this.tokens = text.match(TOKEN) ?? [];
    if (this.tokens.length > MAX_TOKENS) throw new UserError(`an expression has at most ${MAX_TOKENS} parts`);
  }

  /** Past the end, a token is empty. */
  peek(ahead = 0): string {
    return this.tokens.at(this.position + ahead) ?? '';
  }

  next(): string {
    const token = this.peek();
    if (token === '') throw new UserError('the expression ends too soon');
    this.position++;
    return token;
  }

  /** A name that is missing is left to fail as one that is not known. */
  optionalName(): string {
    return this.peek() === '' ? '' : this.next();
  }

  accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.position++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw new UserError(`${token} is missing`);
  }

  /** Given how far ahead an opening bracket is, says how far ahead the token after its partner is. */
  pastBrackets(ahead: number): number {
    let depth = 0;
    let index = ahead;
    do {
      const token = this.peek(index);
      if (token === '(' || token === '[') depth++;
      if (token === ')' || token === ']') depth--;
      index++;
    } while (depth > 0 && this.peek(index) !== '');
    return index;
  }
}
