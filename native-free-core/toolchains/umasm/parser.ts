// One statement of UMASM. Each method is named after its rule in grammar.ts.
import { REGISTERS, VALUE_LIMIT } from '../../chips/um/instructions';
import { bytesOfLiteral, Mistake, type Token } from './tokens';

/** A number, or a label with that number added. */
export type Constant = { kind: 'constant'; value: number; label?: Token };
export type Location = { kind: 'register'; register: number } | { kind: 'memory'; segment: number; index: Value };
export type Value =
  | Constant
  | Location
  | { kind: 'binary'; operator: string; left: Value; right: Value }
  | { kind: 'unary'; operator: string; operand: Value };
export type Source = Value | { kind: 'input' } | { kind: 'map'; size: Value } | { kind: 'string'; bytes: number[] };

export type Instruction =
  | { kind: 'assign'; target: Location; source: Source }
  | { kind: 'unmap'; segment: number }
  | { kind: 'output'; values: Value[] }
  | { kind: 'goto'; target: Value; link?: number; segment?: number }
  | { kind: 'if'; relation: string; left: Value; right: Value; then: Instruction }
  | { kind: 'push'; value: Value; stack: number }
  | { kind: 'pop'; target?: Location; stack: number }
  | { kind: 'halt' };

export type Statement =
  | { kind: 'instruction'; instruction: Instruction; using: number[] }
  | { kind: 'section'; name: string }
  | { kind: 'data'; values: Constant[] }
  | { kind: 'space'; words: number }
  | { kind: 'zero' | 'temps'; registers: number[] };

const RESERVED = new Set(
  'if m goto map segment nand xor string unmap input output in program using off here halt words push pop on stack'.split(
    ' ',
  ),
);
const BINARY = new Set('+ - * / nand & | xor mod'.split(' '));
const MULTIPLYING = ['*', '/', 'mod'];
const MAX_NESTING = 6;

export const constant = (value: number): Constant => ({ kind: 'constant', value: value | 0 });
const isRegister = (token: Token | undefined): boolean => token?.kind === 'name' && /^r\d+$/.test(token.text);
export const isIdentifier = (token: Token | undefined): token is Token & { kind: 'name' } =>
  token?.kind === 'name' && !token.text.startsWith('.') && !RESERVED.has(token.text) && !isRegister(token);

/** An operand of a statement. It is a sum if a number is added to its register or label, or taken from it. */
interface Operand {
  value: Value;
  isSum: boolean;
  /** With brackets round a sum. */
  text: string;
}

export class Parser {
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly warn: (at: Token, message: string) => void,
  ) {}

  statement(): Statement {
    const statement = this.tokens[0].text.startsWith('.')
      ? this.directive()
      : {
          kind: 'instruction' as const,
          instruction: this.instruction(),
          using: this.accept('using') ? this.registers() : [],
        };
    if (this.position < this.tokens.length) this.expected('the end of the statement');
    return statement;
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.position + ahead);
  }

  private accept(text: string): boolean {
    return this.peek()?.text === text && ++this.position > 0;
  }

  private expected(what: string): never {
    const [token, last] = [this.peek(), this.tokens[this.tokens.length - 1]];
    if (!token) throw new Mistake({ ...last, column: last.column + last.text.length }, `${what} expected`);
    throw new Mistake(
      token,
      /^['"]$/.test(token.text) ? 'this literal is not closed' : `${what} expected, not "${token.text}"`,
    );
  }

  private expect(...texts: string[]): void {
    for (const text of texts) if (!this.accept(text)) this.expected(`"${text}"`);
  }

  private before<Result>(result: Result, ...texts: string[]): Result {
    this.expect(...texts);
    return result;
  }

  private nested<Result>(work: () => Result): Result {
    if (++this.nesting > MAX_NESTING)
      throw new Mistake(this.tokens[this.position - 1], `this nests more than ${MAX_NESTING} deep`);
    const result = work();
    this.nesting--;
    return result;
  }

  private register(): number {
    const token = isRegister(this.peek()) ? this.tokens[this.position++] : this.expected('a register');
    if (Number(token.text.slice(1)) >= REGISTERS)
      throw new Mistake(token, `there is no ${token.text}: the registers are r0 to r7`);
    return Number(token.text.slice(1));
  }

  private registers(): number[] {
    const registers = [this.register()];
    while (this.accept(',')) registers.push(this.register());
    return registers;
  }

  private string(): number[] {
    return bytesOfLiteral(this.peek()?.kind === 'string' ? this.tokens[this.position++] : this.expected('a string'));
  }

  private startsNumber(ahead: number): boolean {
    const kind = this.peek(ahead + Number(this.peek(ahead)?.text === '-'))?.kind;
    return kind === 'number' || kind === 'character';
  }

  private number(): number {
    if (!this.startsNumber(0)) this.expected('a value');
    const sign = this.accept('-') ? -1 : 1;
    const token = this.tokens[this.position++];
    const bytes = token.kind === 'character' ? bytesOfLiteral(token) : undefined;
    if (bytes ? bytes.length !== 1 : !/^(\d+|0x[\da-f]+)$/i.test(token.text))
      throw new Mistake(token, `${token.text} is not ${bytes ? 'one byte' : 'a number'}`);
    const value = sign * (bytes?.[0] ?? Number(token.text));
    if (value >= 2 ** 32 || value <= -(2 ** 32)) throw new Mistake(token, `${token.text} does not fit in 32 bits`);
    return value;
  }

  /** The number after a + or -, if there is one. */
  private offset(): number | undefined {
    const sign = { '+': 1, '-': -1 }[this.peek()?.text ?? ''];
    if (sign === undefined || !this.startsNumber(1)) return undefined;
    this.position++;
    return sign * this.number();
  }

  private constant(): Constant {
    const label = this.peek();
    if (!isIdentifier(label)) return constant(this.number());
    this.position++;
    return { ...constant(this.offset() ?? 0), label };
  }

  private lvalue(): Location {
    if (!this.accept('m')) return { kind: 'register', register: this.register() };
    this.expect('[');
    const segment = this.before(this.register(), ']', '[');
    return {
      kind: 'memory',
      segment,
      index: this.before(
        this.nested(() => this.rvalue()),
        ']',
      ),
    };
  }

  private rvalue(): Value {
    if (this.peek()?.text !== 'm' && !isRegister(this.peek())) {
      const known = this.constant();
      if (!known.label || Math.abs(known.value) < VALUE_LIMIT) return known;
      // No single instruction can load such an address.
      return { kind: 'binary', operator: '+', left: { ...known, value: 0 }, right: constant(known.value) };
    }
    const location = this.lvalue();
    const offset = location.kind === 'register' ? this.offset() : undefined;
    return offset === undefined ? location : { kind: 'binary', operator: '+', left: location, right: constant(offset) };
  }

  private operand(): Operand {
    const start = this.position;
    const value = this.rvalue();
    const tokens = this.tokens.slice(start, this.position);
    const isSum = value.kind === 'binary' || (isIdentifier(tokens[0]) && tokens.length > 1);
    const text = tokens.map((token) => token.text).join(isSum ? ' ' : '');
    return { value, isSum, text: isSum ? `(${text})` : text };
  }

  /** The grammar binds `rN + k` and `label + k` more tightly than any operator, which arithmetic does not. */
  private warnOfGrouping(at: Token, reading: string): void {
    this.warn(at, `this is read as ${reading}, not by the usual rules of arithmetic; split it into two statements`);
  }

  private source(): Source {
    if (this.accept('input')) return this.before({ kind: 'input' }, '(', ')');
    if (this.accept('map')) {
      this.expect('segment', '(');
      return this.accept('string')
        ? this.before({ kind: 'string', bytes: this.string() }, ')')
        : this.before({ kind: 'map', size: this.rvalue() }, 'words', ')');
    }
    const sign = this.peek()?.text ?? '';
    const at = this.tokens[this.position];
    if (sign === '~' || (sign === '-' && !this.startsNumber(0))) {
      this.position++;
      const { value, isSum, text } = this.operand();
      if (isSum) this.warnOfGrouping(at, sign + text);
      return { kind: 'unary', operator: sign, operand: value };
    }
    const left = this.operand();
    const operator = this.peek()?.text ?? '';
    if (!BINARY.has(operator) || !this.accept(operator)) return left.value;
    const right = this.operand();
    if (MULTIPLYING.includes(operator) ? left.isSum || right.isSum : operator === '-' && right.isSum)
      this.warnOfGrouping(at, `${left.text} ${operator} ${right.text}`);
    return { kind: 'binary', operator, left: left.value, right: right.value };
  }

  private instruction(): Instruction {
    if (this.accept('halt')) return { kind: 'halt' };
    if (this.accept('unmap')) {
      this.expect('m', '[');
      return this.before({ kind: 'unmap', segment: this.register() }, ']');
    }
    if (this.accept('output'))
      return { kind: 'output', values: this.peek()?.kind === 'string' ? this.string().map(constant) : [this.rvalue()] };
    if (this.accept('push'))
      return { kind: 'push', value: this.before(this.rvalue(), 'on', 'stack'), stack: this.register() };
    if (this.accept('pop'))
      return {
        kind: 'pop',
        target: this.accept('stack') ? undefined : this.before(this.lvalue(), 'off', 'stack'),
        stack: this.register(),
      };
    if (this.accept('goto')) {
      // An older spelling of the jump to another program has no star.
      if (!this.accept('*') && this.peek(1)?.text !== 'in')
        return { kind: 'goto', target: this.rvalue(), link: this.accept('linking') ? this.register() : undefined };
      const register = this.before(this.register(), 'in', 'program', 'm', '[');
      return this.before({ kind: 'goto', target: { kind: 'register', register }, segment: this.register() }, ']');
    }
    if (this.accept('if')) {
      this.expect('(');
      const left = this.rvalue();
      const relation = this.peek()?.text ?? '';
      if (!/^([!=]=|[<>]=?s)$/.test(relation) || !this.accept(relation)) this.expected('one of == != <s >s <=s >=s');
      return {
        kind: 'if',
        relation,
        left,
        right: this.before(this.rvalue(), ')'),
        then: this.nested(() => this.instruction()),
      };
    }
    if (this.peek()?.text !== 'm' && !isRegister(this.peek())) this.expected('a statement');
    return { kind: 'assign', target: this.before(this.lvalue(), ':='), source: this.source() };
  }

  private directive(): Statement {
    const token = this.tokens[this.position++];
    switch (token.text) {
      case '.section':
        return {
          kind: 'section',
          name: this.peek()?.kind === 'name' ? this.tokens[this.position++].text : this.expected("the section's name"),
        };
      case '.data':
        return { kind: 'data', values: [this.constant()] };
      case '.string':
        return { kind: 'data', values: [...this.string(), -1].map(constant) };
      case '.space':
        return { kind: 'space', words: this.number() >>> 0 };
      case '.zero':
        return { kind: 'zero', registers: this.accept('off') ? [] : [this.register()] };
      case '.temps':
      case '.temp':
        return { kind: 'temps', registers: this.accept('off') ? [] : this.registers() };
      default:
        throw new Mistake(
          token,
          token.text === '.endm' ? '.endm without .macro' : `there is no directive ${token.text}`,
        );
    }
  }
}
