// What the report adds to the GPM for pass two: literal strings, the sign flag, and some built-in macros.
import { LF } from '../../../common/text';
import { numberIn } from '../gpm/built-ins';
import { Fault } from '../gpm/calls';
import type { GpmOptions } from '../gpm/gpm';
import { inAscii, SIR_NEWLINE, sirCode, withParity } from '../../../formats/paper-tape/telecode';
import { octal, SIGN } from '../../../chips/elliott903/words';

const LETTER = 0o600000;
const PUNCTUATION = 0o500000;
const NEWLINE = 0o500215;
const HASH_SIZE = 32;
const MESSAGE_END = 2;
/** In a message, the two codes after this one are a character's ASCII, the high half first. */
const MESSAGE_ESCAPE = 63;
const SIGNS = 'NZP';

function asciiOf(quoted: string): string[] {
  const text = /^'(.*)'$/s.exec(inAscii(quoted))?.[1];
  if (text === undefined) throw new Fault('INVALID CALL', `a string in quotes is expected, not ${quoted}`);
  const foreign = /[^\0-\x7f]/u.exec(text)?.[0];
  if (foreign) throw new Fault('INVALID CALL', `900 telecode has no "${foreign}"`);
  return [...text];
}

/** Section 3.5 of the report: the top bits say whether it is a digit, a letter or neither. */
function unpacked(character: string): number {
  const code = character.charCodeAt(0);
  if (/\d/.test(character)) return Number(character);
  return character === '$' || code === LF
    ? NEWLINE
    : /[a-z]/i.test(character)
      ? LETTER + code
      : PUNCTUATION + withParity(code);
}

function packed(characters: string[]): string[] {
  const codes = characters.flatMap((character) => {
    const code = character === '$' ? SIR_NEWLINE : /["^_`]/.test(character) ? undefined : sirCode(character);
    return code ?? [MESSAGE_ESCAPE, character.charCodeAt(0) >> 6, character.charCodeAt(0) & 63];
  });
  codes.push(MESSAGE_END, 0, 0);
  return Array.from({ length: Math.floor(codes.length / 3) }, (_, word) => {
    const three = codes.slice(3 * word, 3 * word + 3);
    const group = three.map((code) => (code === SIR_NEWLINE ? '↑' : String.fromCharCode(code + 0x20))).join('');
    return /[\^_]/.test(group) ? `&${octal(three.reduce((value, code) => (value << 6) | code))}` : `£${group}`;
  });
}

export function lowlExtensions(): GpmOptions {
  const constants = new Map(Object.entries({ LNM: 1, LCH: 1, LICH: 1, LHV: HASH_SIZE }));
  let sign = 'P';
  const valueOf = (text: string): number => {
    const value = /^-?\d+$/.test(text) ? Number(text) : constants.get(text);
    if (value === undefined) throw new Fault('BAD NUMBER', `${text} is no number, and no IDENT names it`);
    if (Math.abs(value) >= SIGN) throw new Fault('BAD NUMBER', `${text} does not fit in a word`);
    return value;
  };
  const sumOf = (text: string): number =>
    text.split(/(?=[+-])/).reduce(
      (sum, term) =>
        sum +
        term
          .replace(/^[+-]/, '')
          .split('*')
          .reduce((product, factor) => product * valueOf(factor), term.startsWith('-') ? -1 : 1),
      0,
    );
  return {
    characters: ':<,;?!>',
    flag: '@',
    literal: "'",
    onFlag(letter) {
      const wasNegative = sign === 'N';
      if (!/[NZPIB]/.test(letter)) throw new Fault('INVALID CALL', `there is no flag order @${letter}`);
      sign = letter === 'B' ? 'P' : letter === 'I' ? SIGNS[2 - SIGNS.indexOf(sign)] : letter;
      return letter === 'B' && wasNegative ? ' 2 +0\n' : '';
    },
    builtIns: {
      A: () => 1 + SIGNS.indexOf(sign),
      S: (gpm) => gpm.emit(String(valueOf(gpm.text(1)))),
      OF: (gpm) => gpm.emit(String(sumOf(gpm.text(1)))),
      IDENT: (gpm) => void constants.set(gpm.text(1), valueOf(gpm.text(2))),
      signed: (gpm) => gpm.emit(String(numberIn(gpm.text(1))).replace(/^\d/, '+$&')),
      STR: (gpm) =>
        gpm.emit(
          asciiOf(gpm.text(1))
            .map((character) => ` &${octal(unpacked(character))}\n`)
            .join(''),
        ),
      MESSX: (gpm) =>
        gpm.emit(
          packed(asciiOf(gpm.text(1)))
            .map((word) => ` ${word}\n`)
            .join(''),
        ),
      character(gpm) {
        const characters = asciiOf(gpm.text(1));
        if (characters.length !== 1) throw new Fault('INVALID CALL', `${gpm.text(1)} is not one character`);
        gpm.emit(`&${octal(unpacked(characters[0]))}`);
      },
      // MDFIND, in ML/I's run-time system, must agree.
      hashof(gpm) {
        const codes = asciiOf(gpm.text(1)).map(unpacked);
        gpm.emit(String((codes[0] + codes[codes.length - 1] + codes.length) % HASH_SIZE));
      },
    },
  };
}
