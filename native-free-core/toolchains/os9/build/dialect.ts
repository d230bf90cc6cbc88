// Tells which of the two assemblers a source is written for: RMA's sources have a `psect`, and lwasm's have a `mod`.
import { extensionOf } from '../../../common/source-files';

/** Matches a line that is no comment, and has `psect` or `mod` as its mnemonic, with or without a label before that. */
const OPENING_LINE = /^(?![ \t]*[*;])(?:[^\s:]*:[ \t]*|\S*[ \t]+)(psect|mod)(?=\s|$)/im;

/** The file's extension decides only if the text has neither directive, as when that is in an included file. */
export function dialectOf(text: string, path: string): 'relocating' | 'absolute' {
  const directive = OPENING_LINE.exec(text)?.[1].toLowerCase();
  const isAbsolute = directive ? directive === 'mod' : extensionOf(path) === '.asm';
  return isAbsolute ? 'absolute' : 'relocating';
}
