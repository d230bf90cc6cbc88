// Inside the GPM a warning character has a code of its own, whatever it is written as.
import { UserError } from '../../../common/user-error';
import { HALT_CHARACTER } from '../../../formats/paper-tape/telecode';

export const Mark = {
  call: -1,
  open: -2,
  next: -3,
  apply: -4,
  parameter: -5,
  layout: -6,
  close: -7,
  halt: -8,
  /** Only the LOWL translator has one. */
  flag: -9,
  /** What a DEF leaves in an argument. It has no written form. */
  definition: -10,
  /** Runout or rubout. */
  ignored: -11,
} as const;

/** Call, open quote, separator, end of call, parameter, layout and close quote, in Mark's order. */
export const USUAL_CHARACTERS = '$<,;?!>';

export interface Alphabet {
  /** Seven as in USUAL_CHARACTERS, and then perhaps the halt code's. A space leaves one out. */
  characters?: string;
  flag?: string;
  /** Between two of these on a line, nothing is a warning character. */
  literal?: string;
}

export class Characters {
  private readonly written: string[];
  private readonly marks = new Map<number, number>([0, 0x7f].map((code) => [code, Mark.ignored]));
  private readonly literal: number;

  constructor({ characters = USUAL_CHARACTERS, flag = ' ', literal = '' }: Alphabet) {
    if (![7, 8].includes(characters.length) || /[\d+-]/.test(characters))
      throw new UserError(
        `the warning characters are seven, in the order of ${USUAL_CHARACTERS}, and none is a digit or a sign`,
      );
    this.written = [...characters.padEnd(-Mark.halt, HALT_CHARACTER), flag];
    this.literal = literal.charCodeAt(0);
    this.written.forEach((character, index) => {
      if (this.marks.has(character.charCodeAt(0)))
        throw new UserError(`WARNING CHARACTERS EQUAL: ${character} is given two meanings`);
      if (character !== ' ') this.marks.set(character.charCodeAt(0), -1 - index);
    });
  }

  /** One code for each character, so that an offset is the same in both. */
  read(text: string): Int32Array {
    const codes = new Int32Array(text.length);
    for (let index = 0, isLiteral = false; index < text.length; index++) {
      const code = text.charCodeAt(index);
      isLiteral = code === this.literal ? !isLiteral : isLiteral && text[index] !== '\n';
      codes[index] = isLiteral ? code : (this.marks.get(code) ?? code);
    }
    return codes;
  }

  write(codes: Int32Array): string {
    let text = '';
    for (const code of codes) text += code >= 0 ? String.fromCharCode(code) : (this.written[-1 - code] ?? '');
    return text;
  }

  /** 0 for one that is not written. */
  codeOf(mark: number): number {
    return this.written[-1 - mark]?.charCodeAt(0) ?? 0;
  }
}
