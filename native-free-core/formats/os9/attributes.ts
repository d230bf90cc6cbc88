// The attribute byte of an OS-9 file, and the letters by which people read and change it. The access mode with which a
// program opens a file has the same bits. The low three are the owner's rights, and the next three everyone else's.
//
//   bit   7          6            5    4    3    2        1      0
//         d          s            pe   pw   pr   e        w      r
//         directory  single user  public ...     execute  write  read
import { UsageError } from '../../common/usage';

export const Attribute = {
  read: 0x01,
  write: 0x02,
  execute: 0x04,
  publicRead: 0x08,
  publicWrite: 0x10,
  publicExecute: 0x20,
  singleUser: 0x40,
  directory: 0x80,
} as const;

// These are the attributes that Ferrite gives to the files and directories which it makes.
export const TEXT_ATTRIBUTES = Attribute.read | Attribute.write | Attribute.publicRead;
export const PROGRAM_ATTRIBUTES = TEXT_ATTRIBUTES | Attribute.execute | Attribute.publicExecute;
export const DIRECTORY_ATTRIBUTES = PROGRAM_ATTRIBUTES | Attribute.publicWrite | Attribute.directory;

export function isDirectory({ attributes }: { attributes: number }): boolean {
  return (attributes & Attribute.directory) !== 0;
}

/** Shows attributes as OS-9's `dir` does, with a dash for each bit that is clear: `d-ewrewr`. */
export function formatAttributes(attributes: number): string {
  return [...'dsewrewr'].map((letter, index) => (attributes & (0x80 >> index) ? letter : '-')).join('');
}

const ATTRIBUTE_WORDS: Readonly<Record<string, number>> = {
  r: Attribute.read,
  w: Attribute.write,
  e: Attribute.execute,
  pr: Attribute.publicRead,
  pw: Attribute.publicWrite,
  pe: Attribute.publicExecute,
  s: Attribute.singleUser,
};

/** Matches a run of letters, with the `n` (not) and the `p` (public) that may come before them. */
const LETTER_GROUP = /(n?)(p?)([ewrs]+)/g;

/** Applies words such as `pe`, `npw` and `ewr`: `n` clears the letters after it, and `p` makes them the public's. */
export function changeAttributes(attributes: number, words: readonly string[]): number {
  let result = attributes;
  for (const word of words) {
    for (const [, not, scope, letters] of letterGroupsOf(word)) {
      const bits = bitsOf(scope, letters);
      result = not ? result & ~bits : result | bits;
    }
  }
  return result;
}

/** Dashes, commas and blanks may stand between the groups of a word, but nothing else may. */
function letterGroupsOf(word: string): RegExpMatchArray[] {
  const lowerCase = word.toLowerCase();
  const groups = [...lowerCase.matchAll(LETTER_GROUP)];
  const understood = groups.map(([text]) => text).join('');
  if (understood !== lowerCase.replace(/[-, ]/g, ''))
    throw new UsageError(`"${word}" is no attribute; use r, w, e or s, with p for public and n for not`);
  return groups;
}

function bitsOf(scope: string, letters: string): number {
  let bits = 0;
  // The single-user bit has no public form.
  for (const letter of letters) bits |= ATTRIBUTE_WORDS[letter === 's' ? letter : scope + letter];
  return bits;
}
