// The parser of UMASM, the Universal Machine's assembly language (see assemble.ts). It takes the tokens of one
// statement, after its labels and once macros have been expanded, and gives its syntax tree. It works by recursive
// descent, and most methods are named after their rules in grammar.ts.
import { REGISTERS, VALUE_LIMIT } from '../../chips/um/instructions';
import { bytesOfLiteral, StatementError, type Token } from './tokens';

/** A number, or a label with that number added. */
export type Constant = { kind: 'constant'; value: number; label?: Token };
/** Memory is written `m[segment][index]`, where the segment is given by a register. */
export type Location = { kind: 'register'; register: number } | { kind: 'memory'; segment: number; index: Value };
export type Value =
  | Constant
  | Location
  | { kind: 'binary'; operator: string; left: Value; right: Value }
  | { kind: 'unary'; operator: string; operand: Value };
/** Whatever can stand on the right of `:=`. A string is one to be put in a new segment. */
export type Source = Value | { kind: 'input' } | { kind: 'map'; size: Value } | { kind: 'string'; bytes: number[] };

/** The fields `segment`, `link` and `stack` are the numbers of registers. */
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
  `if m goto map segment nand xor string unmap input output in program using off here halt words push pop on
   stack`.split(/\s+/),
);
const BINARY = new Set('+ - * / nand & | xor mod'.split(' '));
const MULTIPLYING = ['*', '/', 'mod'];
const RELATION = /^([!=]=|[<>]=?s)$/;
/** The limit on `if` within `if` and `m[]` within `m[]`, taken together. */
const MAX_NESTING = 6;

export const constant = (value: number): Constant => ({ kind: 'constant', value: value | 0 });
type Word = Pick<Token, 'kind' | 'text'>;
const isRegister = (token: Word | undefined): boolean => token?.kind === 'name' && /^r\d+$/.test(token.text);
export const isIdentifier = <Given extends Word>(token: Given | undefined): token is Given & { kind: 'name' } =>
  token?.kind === 'name' && !token.text.startsWith('.') && !RESERVED.has(token.text) && !isRegister(token);

/** Gives the value of a number or a character. A leading zero does not make a number octal. */
function valueOfLiteral(token: Token): number {
  if (token.kind === 'character') {
    const bytes = bytesOfLiteral(token);
    if (bytes.length !== 1) throw new StatementError(token, `${token.text} is not one byte`);
    return bytes[0];
  }
  if (!/^(\d+|0x[\da-f]+)$/i.test(token.text)) throw new StatementError(token, `${token.text} is not a number`);
  return Number(token.text);
}

/** An operand of a statement. It is a sum if a number is added to its register or label, or taken from it. */
interface Operand {
  value: Value;
  isSum: boolean;
  /** The operand as a warning shows it, with brackets round a sum. */
  text: string;
}

export class Parser {
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly warn: (at: Token, message: string) => void,
    private readonly onLabel?: (label: Token) => void,
  ) {}

  statement(): Statement {
    const statement = this.tokens[0].text.startsWith('.') ? this.directive() : this.instructionStatement();
    if (this.position < this.tokens.length) this.expected('the end of the statement');
    return statement;
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.position + ahead);
  }

  private next(): Token {
    return this.tokens[this.position++];
  }

  /** Moves past the next token if it has this text. */
  private accept(text: string): boolean {
    if (this.peek()?.text !== text) return false;
    this.position++;
    return true;
  }

  private expected(what: string): never {
    const token = this.peek();
    const last = this.tokens[this.tokens.length - 1];
    if (!token) throw new StatementError({ ...last, column: last.column + last.text.length }, `${what} expected`);
    // The lexer leaves a quote as a token of its own only if it has no partner.
    if (/^['"]$/.test(token.text)) throw new StatementError(token, 'this literal is not closed');
    throw new StatementError(token, `${what} expected, not "${token.text}"`);
  }

  private expect(...texts: string[]): void {
    for (const text of texts) if (!this.accept(text)) this.expected(`"${text}"`);
  }

  private nested<Result>(work: () => Result): Result {
    this.nesting++;
    if (this.nesting > MAX_NESTING)
      throw new StatementError(this.tokens[this.position - 1], `this nests more than ${MAX_NESTING} deep`);
    const result = work();
    this.nesting--;
    return result;
  }

  private register(): number {
    if (!isRegister(this.peek())) this.expected('a register');
    const token = this.next();
    const register = Number(token.text.slice(1));
    if (register >= REGISTERS) throw new StatementError(token, `there is no ${token.text}: the registers are r0 to r7`);
    return register;
  }

  private registers(): number[] {
    const registers = [this.register()];
    while (this.accept(',')) registers.push(this.register());
    return registers;
  }

  private string(): number[] {
    if (this.peek()?.kind !== 'string') this.expected('a string');
    return bytesOfLiteral(this.next());
  }

  /** Whether a number, with or without a minus sign, starts so many tokens ahead. */
  private startsNumber(ahead: number): boolean {
    const hasSign = this.peek(ahead)?.text === '-';
    const kind = this.peek(hasSign ? ahead + 1 : ahead)?.kind;
    return kind === 'number' || kind === 'character';
  }

  private startsLvalue(): boolean {
    return this.peek()?.text === 'm' || isRegister(this.peek());
  }

  private number(): number {
    if (!this.startsNumber(0)) this.expected('a value');
    const sign = this.accept('-') ? -1 : 1;
    const token = this.next();
    const size = valueOfLiteral(token);
    if (size >= 2 ** 32) throw new StatementError(token, `${token.text} does not fit in 32 bits`);
    return sign * size;
  }

  /** Reads the `+ k` or `- k` that may follow a label or a register. */
  private offset(): number | undefined {
    const sign = this.peek()?.text;
    if ((sign !== '+' && sign !== '-') || !this.startsNumber(1)) return undefined;
    this.position++;
    const number = this.number();
    return sign === '-' ? -number : number;
  }

  private constant(): Constant {
    const label = this.peek();
    if (!isIdentifier(label)) return constant(this.number());
    this.position++;
    this.onLabel?.(label);
    return { ...constant(this.offset() ?? 0), label };
  }

  private lvalue(): Location {
    if (!this.accept('m')) return { kind: 'register', register: this.register() };
    this.expect('[');
    const segment = this.register();
    this.expect(']', '[');
    const index = this.nested(() => this.rvalue());
    this.expect(']');
    return { kind: 'memory', segment, index };
  }

  private rvalue(): Value {
    if (!this.startsLvalue()) {
      const known = this.constant();
      if (!known.label || Math.abs(known.value) < VALUE_LIMIT) return known;
      // No single instruction can load an address so far from its label, so the sum is made at run time.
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

  /** Reads the right side of an assignment. */
  private source(): Source {
    if (this.accept('input')) {
      this.expect('(', ')');
      return { kind: 'input' };
    }
    if (this.accept('map')) return this.newSegment();
    const first = this.peek()?.text;
    const isUnary = first === '~' || (first === '-' && !this.startsNumber(0));
    return isUnary ? this.unary() : this.binary();
  }

  private newSegment(): Source {
    this.expect('segment', '(');
    if (this.accept('string')) {
      const bytes = this.string();
      this.expect(')');
      return { kind: 'string', bytes };
    }
    const size = this.rvalue();
    this.expect('words', ')');
    return { kind: 'map', size };
  }

  private unary(): Value {
    const operator = this.next();
    const { value, isSum, text } = this.operand();
    if (isSum) this.warnOfGrouping(operator, operator.text + text);
    return { kind: 'unary', operator: operator.text, operand: value };
  }

  /** Reads one operand, or two with an operator between them. */
  private binary(): Value {
    const start = this.tokens[this.position];
    const left = this.operand();
    if (!BINARY.has(this.peek()?.text ?? '')) return left.value;
    const operator = this.next().text;
    const right = this.operand();
    const multipliesSum = MULTIPLYING.includes(operator) && (left.isSum || right.isSum);
    const subtractsSum = operator === '-' && right.isSum;
    if (multipliesSum || subtractsSum) this.warnOfGrouping(start, `${left.text} ${operator} ${right.text}`);
    return { kind: 'binary', operator, left: left.value, right: right.value };
  }

  private instructionStatement(): Statement {
    const instruction = this.instruction();
    const using = this.accept('using') ? this.registers() : [];
    return { kind: 'instruction', instruction, using };
  }

  private instruction(): Instruction {
    if (this.accept('halt')) return { kind: 'halt' };
    if (this.accept('unmap')) return { kind: 'unmap', segment: this.segment() };
    if (this.accept('output')) return this.output();
    if (this.accept('push')) return this.push();
    if (this.accept('pop')) return this.pop();
    if (this.accept('goto')) return this.goto();
    if (this.accept('if')) return this.conditional();
    if (!this.startsLvalue()) this.expected('a statement');
    const target = this.lvalue();
    this.expect(':=');
    return { kind: 'assign', target, source: this.source() };
  }

  /** Reads `m[rN]`, which stands for a whole segment, and returns the register. */
  private segment(): number {
    this.expect('m', '[');
    const register = this.register();
    this.expect(']');
    return register;
  }

  private output(): Instruction {
    const values = this.peek()?.kind === 'string' ? this.string().map(constant) : [this.rvalue()];
    return { kind: 'output', values };
  }

  private push(): Instruction {
    const value = this.rvalue();
    this.expect('on', 'stack');
    return { kind: 'push', value, stack: this.register() };
  }

  private pop(): Instruction {
    if (this.accept('stack')) return { kind: 'pop', stack: this.register() };
    const target = this.lvalue();
    this.expect('off', 'stack');
    return { kind: 'pop', target, stack: this.register() };
  }

  private goto(): Instruction {
    // An older spelling of `goto *rN in program m[rM]` has no star.
    const loadsProgram = this.accept('*') || this.peek(1)?.text === 'in';
    if (loadsProgram) {
      const register = this.register();
      this.expect('in', 'program');
      return { kind: 'goto', target: { kind: 'register', register }, segment: this.segment() };
    }
    const target = this.rvalue();
    const link = this.accept('linking') ? this.register() : undefined;
    return { kind: 'goto', target, link };
  }

  private conditional(): Instruction {
    this.expect('(');
    const left = this.rvalue();
    if (!RELATION.test(this.peek()?.text ?? '')) this.expected('one of == != <s >s <=s >=s');
    const relation = this.next().text;
    const right = this.rvalue();
    this.expect(')');
    const then = this.nested(() => this.instruction());
    return { kind: 'if', relation, left, right, then };
  }

  private directive(): Statement {
    const token = this.next();
    switch (token.text) {
      case '.section':
        if (this.peek()?.kind !== 'name') this.expected("the section's name");
        return { kind: 'section', name: this.next().text };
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
      case '.endm':
        throw new StatementError(token, '.endm without .macro');
      default:
        throw new StatementError(token, `there is no directive ${token.text}`);
    }
  }
}
