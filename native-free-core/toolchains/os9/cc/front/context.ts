// What every part of the parser shares: the place in the tokens, the names in scope and the unit being built.
import { addressOf } from '../ir/build';
import type { Address, Storage } from '../ir/ir';
import { Abandoned, type Reporter, type Token } from '../preprocess/token';
import { Scopes, type Meaning } from './scopes';
import type { TranslationUnit } from './tree';
import type { Member, Type } from './types';

const MAX_NESTING = 400;

const KEYWORDS = new Set(
  `auto break case char continue default direct do double else extern float for goto if int long register return short
   sizeof static struct switch typedef union unsigned while`.split(/\s+/),
);

/** A name that old sources use must mean the macro that it resembles, so the file has to be read again. */
export class Respelling extends Error {
  constructor(readonly spelling: string) {
    super();
  }
}

export class Context {
  readonly unit: TranslationUnit = { code: [], data: [], literals: new Map(), needs: new Set() };
  readonly names: Scopes<Meaning>;
  readonly tags: Scopes<Type>;
  /** The members of every structure, which in the original share one name space. */
  readonly members: Scopes<Member[]>;
  /** The function being read calls setjmp or has #asm. */
  plain = false;
  private position = 0;
  private nesting = 0;
  private readonly literalsByContent = new Map<string, Storage>();

  constructor(
    private readonly tokens: readonly Token[],
    readonly reporter: Reporter,
    readonly strict: boolean,
    readonly newLabel: () => string,
  ) {
    this.names = new Scopes(reporter);
    this.tags = new Scopes(reporter);
    this.members = new Scopes(reporter);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  get previous(): Token {
    return this.peek(this.position > 0 ? -1 : 0);
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  sees(text: string): boolean {
    const token = this.peek();
    return token.text === text && token.kind !== 'assembly';
  }

  accept(text: string): boolean {
    return this.sees(text) && this.next() !== undefined;
  }

  /** A missing mark is shown just after what it should follow. */
  expect(text: string): void {
    if (this.accept(text)) return;
    const { previous } = this;
    const sameLine = this.peek().line === previous.line && this.peek().kind !== 'end';
    if (sameLine || text !== ';') return this.unexpected(`${text} expected`);
    this.reporter.error(
      { ...previous, column: previous.column + (previous.hidden ? 0 : previous.text.length) },
      '; expected',
    );
  }

  unexpected(message: string): never {
    const token = this.peek();
    if (token.kind !== 'other') return this.reporter.fail(token, message);
    const cause = { '"': 'unterminated string', "'": 'unterminated character constant' }[token.text];
    return this.reporter.fail(token, cause ?? `bad character: ${token.text}`);
  }

  isName(token = this.peek()): boolean {
    return token.kind === 'name' && !KEYWORDS.has(token.text);
  }

  /** Notes a feature that the original compiler lacks. */
  modern(at: Token, feature: string): void {
    if (this.strict) this.reporter.anachronism(at, feature);
  }

  /** `weight` is for a chain of operators, which nests as deep as it is long. */
  nested<Result>(work: () => Result, weight = 1): Result {
    if ((this.nesting += weight) > MAX_NESTING)
      this.reporter.fatal(this.peek(), `this nests more than ${MAX_NESTING} deep`);
    try {
      return work();
    } finally {
      this.nesting -= weight;
    }
  }

  scoped<Result>(work: () => Result): Result {
    this.names.enter();
    this.tags.enter();
    try {
      return work();
    } finally {
      this.names.leave();
      this.tags.leave();
    }
  }

  /** After an error in `work`, skips the rest of its statement or declaration. */
  recovering<Result>(work: () => Result): Result | undefined {
    const start = this.position;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
      const failed = this.position;
      let depth = 0;
      for (this.position = start; this.peek().kind !== 'end';) {
        if (this.sees('}') && depth === 0 && this.position > start) break;
        const { text } = this.next();
        depth += Number(text === '{') - Number(text === '}');
        const ends = text === ';' || (text === '}' && !this.sees(';') && !this.sees('else'));
        if (ends && depth <= 0 && this.position > failed) break;
      }
      return undefined;
    }
  }

  /** Strings are not shared, since old programs write into them. */
  literal(bytes: number[], shared = false): Address {
    const key = bytes.join();
    const known = shared ? this.literalsByContent.get(key) : undefined;
    const storage = known ?? { space: 'code', label: this.newLabel(), size: bytes.length };
    if (shared) this.literalsByContent.set(key, storage);
    this.unit.literals.set(storage, bytes);
    return addressOf(storage);
  }
}
