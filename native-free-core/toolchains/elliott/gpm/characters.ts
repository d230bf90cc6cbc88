// Converts between text and the codes that the GPM macro processor scans. A warning character is one that means
// something to the GPM, such as the `$` that begins a call, and the user may choose which characters those are. Each is
// given a negative code, called a mark, so that the scanner tells it from plain text by the sign alone.
import { LF } from '../../../common/text';
import { UserError } from '../../../common/user-error';
import { HALT_CHARACTER } from '../../../formats/paper-tape/telecode';

export const Mark = {
  /** `$` begins a call. */
  call: -1,
  /** `<` opens a quotation. */
  open: -2,
  /** `,` begins the next argument. */
  next: -3,
  /** `;` ends a call, and so applies the macro. */
  apply: -4,
  /** `?` and the character after it stand for an argument. */
  parameter: -5,
  /** `!` removes the line ends after it, so that a source can be laid out freely. */
  layout: -6,
  /** `>` closes a quotation. */
  close: -7,
  /** The halt code ends a tape. */
  halt: -8,
  /** The flag character calls `GpmOptions.onFlag`. Only the LOWL translator has one. */
  flag: -9,
  /**
   * A DEF that is evaluated inside an argument leaves this there, which makes the argument unusable. It is never
   * written.
   */
  definition: -10,
  /** Blank tape and erased rows are skipped. */
  ignored: -11,
} as const;

/** The usual characters for the first seven marks, in their order. */
export const USUAL_CHARACTERS = '$<,;?!>';
/** ASCII's NUL and DEL are what blank tape and an erased row read as. */
const IGNORED_CODES = [0x00, 0x7f];

export interface Alphabet {
  /**
   * Seven characters in the order of USUAL_CHARACTERS, and perhaps an eighth for the halt code. A space leaves one out.
   */
  characters?: string;
  flag?: string;
  /** Between two of this character on a line, nothing is a warning character. */
  literal?: string;
}

/** Mark -1 is first in a list of the marks, -2 is second, and so on. */
const indexOfMark = (mark: number): number => -1 - mark;
const markAtIndex = (index: number): number => -1 - index;

export class Characters {
  /** The character of each mark, in the marks' order. */
  private readonly written: string[];
  /** The mark of each warning character, by the character's code. */
  private readonly marks = new Map<number, number>(IGNORED_CODES.map((code) => [code, Mark.ignored]));
  private readonly literal: number;

  constructor({ characters = USUAL_CHARACTERS, flag = ' ', literal = '' }: Alphabet) {
    if (![7, 8].includes(characters.length) || /[\d+-]/.test(characters))
      throw new UserError(
        `the warning characters are seven, in the order of ${USUAL_CHARACTERS}, and none is a digit or a sign`,
      );
    const withHalt = characters.length === USUAL_CHARACTERS.length ? characters + HALT_CHARACTER : characters;
    this.written = [...withHalt, flag];
    this.literal = literal.charCodeAt(0);
    this.written.forEach((character, index) => {
      if (this.marks.has(character.charCodeAt(0)))
        throw new UserError(`WARNING CHARACTERS EQUAL: ${character} is given two meanings`);
      if (character !== ' ') this.marks.set(character.charCodeAt(0), markAtIndex(index));
    });
  }

  /** Gives one code for each character, so that an offset is the same in the text and in the codes. */
  read(text: string): Int32Array {
    const codes = new Int32Array(text.length);
    let isLiteral = false;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === this.literal) isLiteral = !isLiteral;
      else if (code === LF) isLiteral = false;
      codes[index] = isLiteral ? code : (this.marks.get(code) ?? code);
    }
    return codes;
  }

  write(codes: Int32Array): string {
    let text = '';
    for (const code of codes) text += code >= 0 ? String.fromCharCode(code) : (this.written[indexOfMark(code)] ?? '');
    return text;
  }

  /** Gives the code of the character that a mark is written as, or 0 for a mark that has no written form. */
  codeOf(mark: number): number {
    return this.written[indexOfMark(mark)]?.charCodeAt(0) ?? 0;
  }
}
