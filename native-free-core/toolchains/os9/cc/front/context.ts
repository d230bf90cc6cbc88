// The state that every part of the parser shares: the position in the tokens, the names in scope, and the translation
// unit being built. It also has the parser's means of reading tokens and of recovering from errors.
import { addressOf } from '../ir/build';
import type { Address, Storage } from '../ir/ir';
import type { CObserver } from '../names';
import { Abandoned, type Reporter, type Token } from '../preprocess/token';
import { Scopes, type Meaning } from './scopes';
import type { TranslationUnit } from './tree';
import { describeType, INT, type Member, type Type } from './types';

/** The parser and the later stages recurse, so nesting is limited to what the host's stack surely holds. */
const MAX_NESTING = 400;

/** The keywords of 1983. Later ones, such as `void`, are recognised by specifiers.ts. */
export const KEYWORDS = new Set(
  `auto break case char continue default direct do double else extern float for goto if int long register return short
   sizeof static struct switch typedef union unsigned while`.split(/\s+/),
);

/**
 * Microware's preprocessor compares only eight characters, so an old source may write `BUFFERSIZE` for a macro that it
 * defines as `BUFFERSIZ`. That shows only when the parser finds the name undeclared. It then throws this, and the file
 * is compiled again with the name taken as the macro.
 */
export class Respelling extends Error {
  constructor(readonly spelling: string) {
    super();
  }
}

export class Context {
  readonly unit: TranslationUnit = {
    code: [],
    data: [],
    literals: new Map(),
    needs: new Set(),
    usesVolatile: false,
    typesAndConstants: [],
  };
  readonly names: Scopes<Meaning>;
  /** The tags of structures and unions. */
  readonly tags: Scopes<Type>;
  /** The members of every structure by name. In the C of 1983, they all share one name space. */
  readonly members: Scopes<Member[]>;
  /**
   * The function being read calls setjmp or has #asm, so its variables must lie where Microware's compiler puts them.
   */
  needsFixedFrame = false;
  private position = 0;
  private nesting = 0;
  private readonly literalsByContent = new Map<string, Storage>();

  constructor(
    private readonly tokens: readonly Token[],
    readonly reporter: Reporter,
    /** The source is held to the language of 1983. */
    readonly strict: boolean,
    readonly newLabel: () => string,
    readonly observer?: CObserver,
  ) {
    this.names = new Scopes(reporter, observer?.clash);
    this.tags = new Scopes(reporter, observer?.clash);
    this.members = new Scopes(reporter, observer?.clash);
  }

  /** Returns a token without consuming it. Past the end there is always the `end` token. */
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

  /** Whether the next token is `text`. */
  sees(text: string): boolean {
    const token = this.peek();
    return token.text === text && token.kind !== 'assembly';
  }

  /** Consumes the next token if it is `text`, and says whether it was. */
  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.next();
    return true;
  }

  /** Consumes `text`, or reports that it is missing. */
  expect(text: string): void {
    if (this.accept(text)) return;
    const { previous } = this;
    const isAtLineEnd = this.peek().line !== previous.line || this.peek().kind === 'end';
    if (text !== ';' || !isAtLineEnd) return this.unexpected(`${text} expected`);
    // A semicolon that is missing at the end of a line is shown there, and parsing goes on as if it were written.
    const isFromMacro = previous.hidden !== undefined;
    const column = isFromMacro ? previous.column : previous.column + previous.text.length;
    this.reporter.error({ ...previous, column }, '; expected');
  }

  /** Consumes an identifier, or fails with `message`. */
  expectName(message = 'identifier missing'): Token {
    return this.isName() ? this.next() : this.unexpected(message);
  }

  /** Reports an error at the next token, and abandons the statement. A stray character is reported as such. */
  unexpected(message: string): never {
    const token = this.peek();
    if (token.kind !== 'other') return this.reporter.fail(token, message);
    const cause = { '"': 'unterminated string', "'": 'unterminated character constant' }[token.text];
    return this.reporter.fail(token, cause ?? `bad character: ${token.text}`);
  }

  /** Whether a token is an identifier, as opposed to a keyword or anything else. */
  isName(token = this.peek()): boolean {
    return token.kind === 'name' && !KEYWORDS.has(token.text);
  }

  /** Notes the use of a feature that the C of 1983 lacks, which is an error with --strict. */
  noteExtension(at: Token, feature: string): void {
    if (this.strict) this.reporter.anachronism(at, feature);
  }

  /**
   * Runs `work` one level deeper. A chain of operators nests as deep as it is long, and gives its length as `weight`.
   */
  nested<Result>(work: () => Result, weight = 1): Result {
    this.nesting += weight;
    if (this.nesting > MAX_NESTING) this.reporter.fatal(this.peek(), `this nests more than ${MAX_NESTING} deep`);
    try {
      return work();
    } finally {
      this.nesting -= weight;
    }
  }

  /** Runs `work` in a new scope for names and tags. */
  scoped<Result>(work: () => Result): Result {
    this.names.enter();
    this.tags.enter();
    const firstLine = this.peek().line;
    this.observer?.enumerations.enter();
    try {
      return work();
    } finally {
      this.keepTypesAndConstants([firstLine, this.previous.line]);
      this.names.leave();
      this.tags.leave();
      this.observer?.enumerations.leave();
    }
  }

  /** Adds what the innermost scope has declared to the unit's `typesAndConstants`. */
  keepTypesAndConstants(lines?: [first: number, last: number]): void {
    const kept = this.unit.typesAndConstants;
    for (const type of this.tags.innermost.values()) kept.push({ name: describeType(type), type, lines });
    for (const [name, meaning] of this.names.innermost) {
      if (meaning.kind === 'typedef') kept.push({ name, type: meaning.type, lines });
      if (meaning.kind === 'enumerator') kept.push({ name, type: INT, value: meaning.value, lines });
    }
  }

  /** Parses a statement or a declaration with `work`. After an error, skips the rest of it and returns undefined. */
  recovering<Result>(work: () => Result): Result | undefined {
    const start = this.position;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
      this.skipStatement(start);
      this.observer?.guess(this.tokens.slice(start, this.position), this);
      return undefined;
    }
  }

  /** Skips to the end of the statement that begins at `start`, going back to there so as to count its braces. */
  private skipStatement(start: number): void {
    const failedAt = this.position;
    let depth = 0;
    this.position = start;
    while (this.peek().kind !== 'end') {
      // This brace closes the enclosing block, whose parser must still see it.
      if (this.sees('}') && depth === 0 && this.position > start) return;
      if (this.observer && depth === 0 && this.position > start && this.position >= failedAt && this.seesInnerBlock())
        return;
      const { text } = this.next();
      if (text === '{') depth++;
      if (text === '}') depth--;
      const ends = text === ';' || (text === '}' && !this.sees(';') && !this.sees('else'));
      if (ends && depth <= 0 && this.position > failedAt) return;
    }
  }

  /** An observer has the block of a faulty `if` or loop parsed all the same, for the sake of the names in it. */
  private seesInnerBlock(): boolean {
    return this.sees('{') && !this.names.atFileLevel && [')', 'else'].includes(this.previous.text);
  }

  /**
   * Stores bytes among the code, and returns their address. Strings are never `shared`, as old programs write into
   * them.
   */
  literal(bytes: number[], shared = false): Address {
    const key = bytes.join();
    const known = shared ? this.literalsByContent.get(key) : undefined;
    const storage = known ?? { space: 'code', label: this.newLabel(), size: bytes.length };
    if (shared) this.literalsByContent.set(key, storage);
    this.unit.literals.set(storage, bytes);
    return addressOf(storage);
  }
}
