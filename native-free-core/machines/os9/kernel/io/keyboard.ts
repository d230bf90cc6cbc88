// Turns what a modern terminal sends, which is UTF-8 with ANSI escape sequences, into the key codes that an OS-9
// program expects. A Terminal (terminal.ts) passes all that is typed through here.
import { characterByte } from '../../../../common/text';

/** The Color Computer's codes for up, down, right and left, by the last letter of the key's ANSI sequence. */
const ARROWS: Record<string, string | undefined> = { A: '\x0c', B: '\x0a', C: '\x09', D: '\x08' };
/** Matches an ANSI key sequence, whose last character is captured; or a line end; or DEL, which Backspace sends. */
const SPECIAL_KEY = /\x1b[[O][\d;]*([A-Za-z~])|\r?\n|\x7f/g;

/** Returns the key codes. Escape is OS-9's end-of-file key, so a sequence that is no arrow key is dropped whole. */
export function translateKeys(bytes: Uint8Array): number[] {
  const text = new TextDecoder().decode(bytes).replace(SPECIAL_KEY, (key, last: string | undefined) => {
    if (last !== undefined) return ARROWS[last] ?? '';
    return key === '\x7f' ? '\b' : '\r';
  });
  return Array.from(text, (character) => characterByte(character) ?? '?'.charCodeAt(0));
}
