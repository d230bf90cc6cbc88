// The parser for SIR, the Elliott 903's assembly language (see assemble.ts). SIR is a free sequence of items, with
// white space and (comments) between them, and the first character of an item tells its kind:
//
//   LOOP  SIZE=6          a label; a name with a value        [A B "C]   a block's shared names; C is sub-global
//   4 X   /4 X+1          an instruction; a modified one      >5         skip five words
//   +12  -.5  &17  £ABC   constants: an integer, a fraction,  ^100  $    patch: go on at 100; and come back
//                         octal, and three characters         <  '8 X    two ways to give the starting address
//   4 +12   4 =8 0        instructions with literals          *16  %     options; the end of a program
//
// An address is a number, a name, `;+1` (from this word) or `3;` (from the start of the block). The parser sees the
// text in ASCII, in which `£` is a backslash and `↑` is `^`.
import type { Diagnostic, Place } from '../../../common/diagnostics';
import { inAscii, packSirCodes, sirCode } from '../../../formats/paper-tape/telecode';
import { Fn, MODULE, order, SIGN, WORD_MASK } from '../../../chips/elliott903/words';

/** Only this many characters of a name count. */
export const SIGNIFICANT_CHARACTERS = 6;
const GROUP_CHARACTERS = 3;
const MAX_FRACTION_DIGITS = 6;
const LAST_FUNCTION = 15;
/**
 * Blank tape, erased rows and halt codes are all skipped, as are comments. A halt code only made the operator restart.
 */
const LAYOUT = /[\s\0\x14\x7f]+|\([^)]*\)\)?/y;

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

/** A syntax error in one item. */
class ItemError extends Error {}

class Scanner {
  index = 0;
  private line = 1;
  private lineStart = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  /** The scanner only moves forwards, so the count of lines carries on from the last time that it was asked for. */
  get position(): Position {
    const { text, file } = this;
    let end = text.indexOf('\n', this.lineStart);
    while (end >= 0 && end < this.index) {
      this.line++;
      this.lineStart = end + 1;
      end = text.indexOf('\n', this.lineStart);
    }
    return {
      file,
      line: this.line,
      column: this.index - this.lineStart + 1,
      sourceText: text.slice(this.lineStart, end < 0 ? undefined : end),
    };
  }

  /** Moves past the pattern if it matches here. The pattern must be sticky. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.index;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.index = pattern.lastIndex;
    return match;
  }

  /** Returns whether anything follows. */
  skipLayout(): boolean {
    let skipped = this.take(LAYOUT);
    while (skipped) skipped = this.take(LAYOUT);
    return this.index < this.text.length;
  }

  item(): Content {
    const name = this.name();
    if (name !== undefined) {
      const value = this.take(/=/y) ? this.number(WORD_MASK + 1) : undefined;
      return { kind: 'label', name, value };
    }
    const value = this.constant();
    if (value !== undefined) return { kind: 'constant', value };
    const fn = this.function();
    if (fn) return { kind: 'instruction', ...fn, operand: this.literal() ?? this.address() };
    return this.directive();
  }

  private directive(): Content {
    const mark = this.take(/[^]/y)?.[0] ?? '';
    switch (mark) {
      case '[':
        return this.block();
      case '>':
      case '*':
        this.take(/\+/y);
        return { kind: mark === '>' ? 'skip' : 'option', value: this.number(SIGN) };
      case '^': {
        // A double quote adds 8192 to the address.
        const module = this.take(/"/y) ? MODULE : 0;
        this.take(/\+/y);
        const address = this.address(SIGN);
        return { kind: 'patch', address: { ...address, offset: address.offset + module } };
      }
      case "'":
        if (this.function()?.fn !== Fn.jump)
          throw new ItemError('E1: the only instruction that can be obeyed during assembly is a jump to the start');
        return { kind: 'trigger', address: this.address() };
      case '$':
        return { kind: 'restore' };
      case '<':
        return { kind: 'start' };
      case '%':
        return { kind: 'end' };
      case '(':
        throw new ItemError('E1: this comment has no end');
      default:
        throw new ItemError(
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

  /** Reads an unsigned integer, which must be below the limit. */
  private number(limit: number): number {
    const digits = this.take(/\d+/y)?.[0];
    if (digits === undefined) throw new ItemError('E1: a number is expected');
    if (Number(digits) >= limit) throw new ItemError(`E6: ${digits} is too big; the most is ${limit - 1}`);
    return Number(digits);
  }

  private function(): { fn: number; modified: boolean } | undefined {
    const match = this.take(/(\/?)(\d+)[ \t]*/y);
    if (match && Number(match[2]) > LAST_FUNCTION)
      throw new ItemError(`E0: there is no function ${match[2]}; a number needs its sign`);
    return match && { fn: Number(match[2]), modified: match[1] !== '' };
  }

  private constant(): number | undefined {
    return this.signedNumber() ?? this.octalNumber() ?? this.characterGroup();
  }

  /** A fraction is held as its value times 2^17, cut towards zero. */
  private signedNumber(): number | undefined {
    const sign = this.take(/[+-]/y)?.[0];
    if (!sign) return undefined;
    const fraction = this.take(/\.(\d+)/y)?.[1];
    if (fraction && fraction.length > MAX_FRACTION_DIGITS) throw new ItemError('E6: a fraction has at most six digits');
    const size = fraction ? Math.floor((Number(fraction) * SIGN) / 10 ** fraction.length) : this.number(SIGN);
    return (sign === '-' ? -size : size) & WORD_MASK;
  }

  private octalNumber(): number | undefined {
    const digits = this.take(/&(\d*)/y)?.[1];
    if (digits === undefined) return undefined;
    if (!/^[0-7]{1,6}$/.test(digits))
      throw new ItemError('E2: an octal number has from one to six digits, each under 8');
    return parseInt(digits, 8);
  }

  /** A group is the next three characters, whatever they are. If the line ends sooner, spaces make up the number. */
  private characterGroup(): number | undefined {
    const group = this.take(/[\\#](.{0,3})/y)?.[1];
    if (group === undefined) return undefined;
    const characters = group.padEnd(GROUP_CHARACTERS).split('');
    const codes = characters.map((character) => {
      const code = sirCode(character === '\t' ? ' ' : character);
      if (code === undefined) throw new ItemError(`E2: a group cannot hold ${JSON.stringify(character)}`);
      return code;
    });
    return packSirCodes(codes);
  }

  /** A literal is a constant, or `=` and an instruction, in the place of an address. */
  private literal(): { literal: number } | undefined {
    if (!this.take(/=/y)) {
      const literal = this.constant();
      return literal === undefined ? undefined : { literal };
    }
    const fn = this.function();
    if (!fn || this.name() !== undefined)
      throw new ItemError('E0: after = comes an instruction whose address is a number');
    return { literal: order(fn.fn, this.number(MODULE), fn.modified) };
  }

  private address(limit = MODULE): Address {
    const offset = (): number => Number(this.take(/[+-]\d+/y)?.[0] ?? 0);
    const name = this.name();
    if (name !== undefined) return { from: 'name', name, offset: offset() };
    if (this.take(/;/y)) return { from: 'here', offset: offset() };
    if (!/\d/.test(this.text[this.index] ?? '')) throw new ItemError('E1: an address is expected, on the same line');
    const number = this.number(limit);
    return { offset: number, from: this.take(/;/y) ? 'block' : 'zero' };
  }

  private block(): Content {
    const names = [];
    while (this.skipLayout() && this.text[this.index] !== ']') {
      const subGlobal = this.take(/"/y) !== undefined;
      const name = this.name();
      if (name === undefined) throw new ItemError('E4: a listed name must start with a letter');
      names.push({ name, subGlobal });
    }
    if (!this.take(/\]/y)) throw new ItemError('E4: this list of names has no ]');
    return { kind: 'block', names };
  }
}

function addressIn(content: Content): Address | undefined {
  if ('address' in content) return content.address;
  if ('operand' in content && 'from' in content.operand) return content.operand;
  return undefined;
}

/** Whether an item ends with a name or a `;` that a signed number could have been added to. */
function couldTakeOffset(content: Content, written: string): boolean {
  const from = addressIn(content)?.from;
  return (from === 'name' || from === 'here') && !/[+-]\d+$/.test(written);
}

/**
 * An item that ends with a letter or a digit must be set apart from the next, unless it ends with a character group.
 */
function needsSeparator(written: string): boolean {
  return /[\w.]$/.test(written) && !/[\\£#]/.test(written);
}

/**
 * Parses a source. An item with an error is reported and left out, with the rest of its line or of its list of names.
 */
export function* itemsOf(source: string, file: string, report: (diagnostic: Diagnostic) => void): Generator<Item> {
  const text = inAscii(source);
  const scanner = new Scanner(text, file);
  while (scanner.skipLayout()) {
    const at = scanner.position;
    const start = scanner.index;
    try {
      const content = scanner.item();
      const written = source.slice(start, scanner.index);
      if (needsSeparator(written) && !scanner.take(/(?=[\s\0(\x14]|$)/y))
        throw new ItemError(`E1: ${written} cannot be followed by ${text[scanner.index]}`);
      // `8 WRITE +1` is legal, as two words, but is nearly always meant as `8 WRITE+1`.
      const strayOffset = couldTakeOffset(content, written) ? scanner.take(/[ \t]+(?=([+-]\d+))/y)?.[1] : undefined;
      if (strayOffset) {
        const message = `${strayOffset} is a word of its own; to add it to the address, write ${written}${strayOffset}`;
        report({ severity: 'warning', message, ...scanner.position });
      }
      yield Object.assign(content, { at, text: written });
    } catch (error) {
      if (!(error instanceof ItemError)) throw error;
      report({ severity: 'error', message: error.message, ...at });
      scanner.take(text[start] === '[' ? /[^\]]*\]?/y : /.*/y);
    }
  }
}
