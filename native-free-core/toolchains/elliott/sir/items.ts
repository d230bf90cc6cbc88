// SIR's syntax: a text becomes a list of items, each with its place.
import type { Diagnostic, Place } from '../../../common/diagnostics';
import { inAscii, sirCode } from '../../../formats/paper-tape/telecode';
import { MODULE, order, SIGN, WORD_MASK } from '../../../chips/elliott903/words';

export const SIGNIFICANT_CHARACTERS = 6;
const GROUP_CHARACTERS = 3;
const MOST_DIGITS = 6;
const LAST_FUNCTION = 15;

export interface Position extends Place {
  column: number;
  sourceText: string;
}

export type Address = { offset: number } & ({ from: 'zero' | 'here' | 'block' } | { from: 'name'; name: string });

type Content =
  | { kind: 'label'; name: string; value?: number }
  | { kind: 'constant'; value: number }
  | { kind: 'instruction'; fn: number; modified: boolean; operand: Address | { literal: number } }
  | { kind: 'block'; names: { name: string; subGlobal: boolean }[] }
  | { kind: 'skip' | 'option'; value: number }
  | { kind: 'patch' | 'trigger'; address: Address }
  | { kind: 'restore' | 'start' | 'end' };

export type Item = Content & { at: Position; text: string };

class Mistake extends Error {}

class Scanner {
  index = 0;
  private line = 1;
  private lineStart = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  get position(): Position {
    const { text, file } = this;
    for (let end; (end = text.indexOf('\n', this.lineStart)) >= 0 && end < this.index; this.line++)
      this.lineStart = end + 1;
    const end = text.indexOf('\n', this.lineStart);
    return {
      file,
      line: this.line,
      column: this.index - this.lineStart + 1,
      sourceText: text.slice(this.lineStart, end < 0 ? undefined : end),
    };
  }

  /** The pattern must be sticky. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.index;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.index = pattern.lastIndex;
    return match;
  }

  /** Returns whether anything follows. A halt code only makes the operator enter again, so it is layout too. */
  skipLayout(): boolean {
    while (this.take(/[\s\0\x14\x7f]+|\([^)]*\)\)?/y));
    return this.index < this.text.length;
  }

  item(): Content {
    const name = this.name();
    if (name !== undefined) return { kind: 'label', name, value: this.take(/=/y) && this.number(2 * SIGN) };
    const value = this.constant();
    if (value !== undefined) return { kind: 'constant', value };
    const fn = this.function();
    if (fn) return { kind: 'instruction', ...fn, operand: this.literal() ?? this.address() };
    const mark = this.take(/[^]/y)?.[0] ?? '';
    switch (mark) {
      case '[':
        return this.block();
      case '>':
      case '*':
        this.take(/\+/y);
        return { kind: mark === '>' ? 'skip' : 'option', value: this.number(SIGN) };
      case '^': {
        const module = this.take(/"/y) ? MODULE : 0;
        this.take(/\+/y);
        const address = this.address(SIGN);
        return { kind: 'patch', address: { ...address, offset: address.offset + module } };
      }
      case "'":
        if (this.function()?.fn !== 8)
          throw new Mistake('E1: the only instruction that can be obeyed during assembly is a jump to the start');
        return { kind: 'trigger', address: this.address() };
      case '$':
      case '<':
      case '%':
        return { kind: mark === '$' ? 'restore' : mark === '<' ? 'start' : 'end' };
      case '(':
        throw new Mistake('E1: this comment has no end');
      default:
        throw new Mistake(
          sirCode(mark) === undefined
            ? `E8: SIR has no character ${JSON.stringify(mark)}`
            : `E1: nothing starts with ${mark}`,
        );
    }
  }

  private name(): string | undefined {
    return this.take(/[a-z][a-z\d]*/iy)?.[0]
      .slice(0, SIGNIFICANT_CHARACTERS)
      .toUpperCase();
  }

  private number(limit: number): number {
    const digits = this.take(/\d+/y)?.[0];
    if (digits === undefined) throw new Mistake('E1: a number is expected');
    if (Number(digits) >= limit) throw new Mistake(`E6: ${digits} is too big; the most is ${limit - 1}`);
    return Number(digits);
  }

  private function(): { fn: number; modified: boolean } | undefined {
    const match = this.take(/(\/?)(\d+)[ \t]*/y);
    if (match && Number(match[2]) > LAST_FUNCTION)
      throw new Mistake(`E0: there is no function ${match[2]}; a number needs its sign`);
    return match && { fn: Number(match[2]), modified: match[1] !== '' };
  }

  private constant(): number | undefined {
    const sign = this.take(/[+-]/y)?.[0];
    if (sign) {
      const digits = this.take(/\.(\d+)/y)?.[1];
      if (digits && digits.length > MOST_DIGITS) throw new Mistake('E6: a fraction has at most six digits');
      const size = digits ? Math.floor((Number(digits) * SIGN) / 10 ** digits.length) : this.number(SIGN);
      return (sign === '-' ? -size : size) & WORD_MASK;
    }
    const digits = this.take(/&(\d*)/y)?.[1];
    if (digits !== undefined && !/^[0-7]{1,6}$/.test(digits))
      throw new Mistake('E2: an octal number has from one to six digits, each under 8');
    if (digits !== undefined) return parseInt(digits, 8);
    return this.take(/[\\#](.{0,3})/y)?.[1]
      .padEnd(GROUP_CHARACTERS)
      .split('')
      .reduce((word, character) => {
        const code = sirCode(character === '\t' ? ' ' : character);
        if (code === undefined) throw new Mistake(`E2: a group cannot hold ${JSON.stringify(character)}`);
        return (word << 6) | code;
      }, 0);
  }

  private literal(): { literal: number } | undefined {
    if (!this.take(/=/y)) {
      const literal = this.constant();
      return literal === undefined ? undefined : { literal };
    }
    const fn = this.function();
    if (!fn || this.name() !== undefined)
      throw new Mistake('E0: after = comes an instruction whose address is a number');
    return { literal: order(fn.fn, this.number(MODULE), fn.modified) };
  }

  private address(limit = MODULE): Address {
    const offset = (): number => Number(this.take(/[+-]\d+/y)?.[0] ?? 0);
    const name = this.name();
    if (name !== undefined) return { from: 'name', name, offset: offset() };
    if (this.take(/;/y)) return { from: 'here', offset: offset() };
    if (!/\d/.test(this.text[this.index] ?? '')) throw new Mistake('E1: an address is expected, on the same line');
    return { offset: this.number(limit), from: this.take(/;/y) ? 'block' : 'zero' };
  }

  private block(): Content {
    const names = [];
    while (this.skipLayout() && this.text[this.index] !== ']') {
      const subGlobal = this.take(/"/y) !== undefined;
      const name = this.name();
      if (name === undefined) throw new Mistake('E4: a listed name must start with a letter');
      names.push({ name, subGlobal });
    }
    if (!this.take(/\]/y)) throw new Mistake('E4: this list of names has no ]');
    return { kind: 'block', names };
  }
}

/** Whether it ends with a name or a `;` that a signed number could have been added to. */
function couldTakeOffset(content: Content, written: string): boolean {
  const address = 'operand' in content ? content.operand : 'address' in content ? content.address : undefined;
  return (
    address !== undefined && 'from' in address && ['name', 'here'].includes(address.from) && !/[+-]\d+$/.test(written)
  );
}

/** An item with a mistake is left out, with the rest of its line. */
export function* itemsOf(source: string, file: string, report: (diagnostic: Diagnostic) => void): Generator<Item> {
  const text = inAscii(source);
  const scanner = new Scanner(text, file);
  while (scanner.skipLayout()) {
    const [at, start] = [scanner.position, scanner.index];
    try {
      const content = scanner.item();
      const written = source.slice(start, scanner.index);
      if (/[\w.]$/.test(written) && !written.match(/[\\£#]/) && !scanner.take(/(?=[\s\0(\x14]|$)/y))
        throw new Mistake(`E1: ${written} cannot be followed by ${text[scanner.index]}`);
      const number = couldTakeOffset(content, written) && scanner.take(/[ \t]+(?=([+-]\d+))/y)?.[1];
      if (number)
        report({
          severity: 'warning',
          message: `${number} is a word of its own; to add it to the address, write ${written}${number}`,
          ...scanner.position,
        });
      yield Object.assign(content, { at, text: written });
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      report({ severity: 'error', message: error.message, ...at });
      scanner.take(text[start] === '[' ? /[^\]]*\]?/y : /.*/y);
    }
  }
}
