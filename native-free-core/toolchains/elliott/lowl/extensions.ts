// What the GPM macro processor needs in addition, to run pass two of the LOWL translator (macros.gpm): other warning
// characters, strings in single quotes, the sign flag, and built-in macros for constants and characters.
//
// At run time, a character takes a whole word, whose top bits give its class (section 3.5 of Thimbleby's report):
//
//   a digit    its value, 0 to 9       a letter    &600000 + ASCII       any other    &500000 + ASCII with parity
//
// The text of a message is packed instead, with three of SIR's six-bit codes to a word.
import { LF } from '../../../common/text';
import { numberIn, type BuiltIn } from '../gpm/built-ins';
import { Fault } from '../gpm/calls';
import type { Gpm, GpmOptions } from '../gpm/gpm';
import {
  inAscii,
  packSirCodes,
  SIR_CODE_BITS,
  SIR_NEWLINE,
  sirCharacter,
  sirCode,
  withParity,
} from '../../../formats/paper-tape/telecode';
import { octal, SIGN } from '../../../chips/elliott903/words';

const LETTER = 0o600000;
const PUNCTUATION = 0o500000;
/** A new line is CR, as punctuation. */
const NEWLINE = 0o500215;
/** The number of chains in ML/I's table of names. */
const HASH_SIZE = 32;

const CODES_PER_WORD = 3;
const MESSAGE_END = 2;
/** In a message, the two codes after this one are a character's ASCII, the high half first. */
const MESSAGE_ESCAPE = 63;
/** SIR's codes for these characters are taken for other uses in a message, or would not print as the same character. */
const NEEDS_ESCAPE = /["^_`]/;

/** Gives the characters of a string that is written in single quotes. */
function asciiOf(quoted: string): string[] {
  const text = /^'(.*)'$/s.exec(inAscii(quoted))?.[1];
  if (text === undefined) throw new Fault('INVALID CALL', `a string in quotes is expected, not ${quoted}`);
  const foreign = /[^\0-\x7f]/u.exec(text)?.[0];
  if (foreign) throw new Fault('INVALID CALL', `900 telecode has no "${foreign}"`);
  return [...text];
}

/** Gives the word that holds a character at run time. In LOWL's strings, `$` stands for a new line. */
function characterWord(character: string): number {
  const code = character.charCodeAt(0);
  if (/\d/.test(character)) return Number(character);
  if (character === '$' || code === LF) return NEWLINE;
  if (/[a-z]/i.test(character)) return LETTER + code;
  return PUNCTUATION + withParity(code);
}

const characterConstant = (character: string): string => `&${octal(characterWord(character))}`;

function messageCodes(character: string): number[] {
  if (character === '$') return [SIR_NEWLINE];
  const code = NEEDS_ESCAPE.test(character) ? undefined : sirCode(character);
  if (code !== undefined) return [code];
  const ascii = character.charCodeAt(0);
  return [MESSAGE_ESCAPE, ascii >> SIR_CODE_BITS, ascii & ((1 << SIR_CODE_BITS) - 1)];
}

/**
 * Writes three codes as a SIR constant: a legible character group if that would assemble to them, and else in octal.
 */
function packedConstant(codes: readonly number[]): string {
  const group = codes.map(sirCharacter).join('');
  return /[\^_]/.test(group) ? `&${octal(packSirCodes(codes))}` : `£${group}`;
}

function messageConstants(characters: readonly string[]): string[] {
  const codes = [...characters.flatMap(messageCodes), MESSAGE_END];
  while (codes.length % CODES_PER_WORD !== 0) codes.push(0);
  const constants: string[] = [];
  for (let start = 0; start < codes.length; start += CODES_PER_WORD) {
    constants.push(packedConstant(codes.slice(start, start + CODES_PER_WORD)));
  }
  return constants;
}

function emitWords(gpm: Gpm, constants: readonly string[]): void {
  for (const constant of constants) gpm.emit(` ${constant}\n`);
}

const TEXT_MACROS: Record<string, BuiltIn> = {
  /** `:STR,'text';` yields a word of SIR for each character. */
  STR: (gpm) => emitWords(gpm, asciiOf(gpm.text(1)).map(characterConstant)),

  /** `:MESSX,'text';` yields the words of a packed message. */
  MESSX: (gpm) => emitWords(gpm, messageConstants(asciiOf(gpm.text(1)))),

  /** `:character,'c';` yields the character's word, for use as a literal. */
  character(gpm) {
    const characters = asciiOf(gpm.text(1));
    if (characters.length !== 1) throw new Fault('INVALID CALL', `${gpm.text(1)} is not one character`);
    gpm.emit(characterConstant(characters[0]));
  },

  /** `:hashof,'name';` yields the name's hash. MDFIND, in runtime/ml1.sir, must work it out in the same way. */
  hashof(gpm) {
    const words = asciiOf(gpm.text(1)).map(characterWord);
    gpm.emit(String((words[0] + words[words.length - 1] + words.length) % HASH_SIZE));
  },
};

/** LOWL predefines the words in a number (LNM), in a character (LCH) and in the hash table (LHV). LICH is 1 / LCH. */
export const PREDEFINED_CONSTANTS = { LNM: 1, LCH: 1, LICH: 1, LHV: HASH_SIZE };

/** Makes the macros that know the program's named constants. */
function numberMacros(): Record<string, BuiltIn> {
  const constants = new Map(Object.entries(PREDEFINED_CONSTANTS));

  function valueOf(text: string): number {
    const value = /^-?\d+$/.test(text) ? Number(text) : constants.get(text);
    if (value === undefined) throw new Fault('BAD NUMBER', `${text} is no number, and no IDENT names it`);
    if (Math.abs(value) >= SIGN) throw new Fault('BAD NUMBER', `${text} does not fit in a word`);
    return value;
  }

  /** Evaluates a sum of products, such as `2*LNM-LCH`. */
  function sumOf(text: string): number {
    let sum = 0;
    for (const term of text.split(/(?=[+-])/)) {
      const factors = term.replace(/^[+-]/, '').split('*');
      const product = factors.reduce((value, factor) => value * valueOf(factor), 1);
      sum += term.startsWith('-') ? -product : product;
    }
    return sum;
  }

  return {
    /** `:S,n;` yields the value of a number or of a constant's name. */
    S: (gpm) => gpm.emit(String(valueOf(gpm.text(1)))),
    OF: (gpm) => gpm.emit(String(sumOf(gpm.text(1)))),
    IDENT(gpm) {
      constants.set(gpm.text(1), valueOf(gpm.text(2)));
    },
    /** `:signed,n;` yields the number with the sign that SIR requires of a constant. */
    signed: (gpm) => gpm.emit(String(numberIn(gpm.text(1))).replace(/^\d/, '+$&')),
  };
}

/** The accumulator holds minus LOWL's register A, or zero, or A itself. The macro A has its arguments in this order. */
const SIGNS = ['N', 'Z', 'P'] as const;
const INVERSE = { N: 'P', Z: 'Z', P: 'N' } as const;
const NEGATE_ACCUMULATOR = ' 2 +0\n';

/**
 * The 903 can only subtract the accumulator from a word, which leaves minus the result that LOWL wants. The sign flag
 * tracks that during translation, so that an instruction to negate is needed only where the true value is.
 */
class SignFlag {
  sign: (typeof SIGNS)[number] = 'P';

  /** `@N`, `@Z` and `@P` set the flag and `@I` inverts it. `@B` yields whatever code makes the accumulator hold A. */
  obey(letter: string): string {
    const wasNegative = this.sign === 'N';
    if (letter === 'N' || letter === 'Z' || letter === 'P') this.sign = letter;
    else if (letter === 'I') this.sign = INVERSE[this.sign];
    else if (letter === 'B') this.sign = 'P';
    else throw new Fault('INVALID CALL', `there is no flag order @${letter}`);
    return letter === 'B' && wasNegative ? NEGATE_ACCUMULATOR : '';
  }
}

/** The options hold the flag and the constants, so each run of the GPM needs new ones. */
export function lowlExtensions(): GpmOptions {
  const flag = new SignFlag();
  return {
    // A call begins with a colon, which leaves `$` free for LOWL's strings and SIR's patches.
    characters: ':<,;?!>',
    flag: '@',
    literal: "'",
    onFlag: (letter) => flag.obey(letter),
    builtIns: {
      /** `:A,negative,zero,positive;` evaluates one of its arguments, by the flag. */
      A: () => 1 + SIGNS.indexOf(flag.sign),
      ...numberMacros(),
      ...TEXT_MACROS,
    },
  };
}
