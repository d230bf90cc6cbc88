import { UsageError } from '../../common/usage';

/** The bits of a file's attributes, which are also those of an access mode. */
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

export const TEXT_ATTRIBUTES = Attribute.read | Attribute.write | Attribute.publicRead;
export const PROGRAM_ATTRIBUTES = TEXT_ATTRIBUTES | Attribute.execute | Attribute.publicExecute;
export const DIRECTORY_ATTRIBUTES = PROGRAM_ATTRIBUTES | Attribute.publicWrite | Attribute.directory;

export function isDirectory({ attributes }: { attributes: number }): boolean {
  return (attributes & Attribute.directory) !== 0;
}

/** As `dir` shows them: `d-ewrewr`. */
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

/** Applies words such as `pe`, `npw` and `ewr`: `n` clears the letters after it, and `p` makes them the public's. */
export function changeAttributes(attributes: number, words: readonly string[]): number {
  for (const word of words) {
    const parts = [...word.toLowerCase().matchAll(/(n?)(p?)([ewrs]+)/g)];
    if (parts.map(([text]) => text).join('') !== word.toLowerCase().replace(/[-, ]/g, ''))
      throw new UsageError(`"${word}" is no attribute; use r, w, e or s, with p for public and n for not`);
    for (const [, not, scope, letters] of parts) {
      const bits = [...letters].reduce(
        (sum, letter) => sum | ATTRIBUTE_WORDS[letter === 's' ? letter : scope + letter],
        0,
      );
      attributes = not ? attributes & ~bits : attributes | bits;
    }
  }
  return attributes;
}
