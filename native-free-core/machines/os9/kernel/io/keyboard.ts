// Turns what a modern terminal sends into the keys that an OS-9 program expects.
import { characterByte } from '../../../../common/text';

const ARROWS: Record<string, string | undefined> = { A: '\x0c', B: '\x0a', C: '\x09', D: '\x08' };
const SPECIAL_KEY = /\x1b[[O][\d;]*([A-Za-z~])|\r?\n|\x7f/g;

/** Escape is OS-9's end-of-file key, so the sequences of other keys must not get through. */
export function translateKeys(bytes: Uint8Array): number[] {
  const text = new TextDecoder().decode(bytes).replace(SPECIAL_KEY, (key, last: string | undefined) => {
    if (last !== undefined) return ARROWS[last] ?? '';
    return key === '\x7f' ? '\b' : '\r';
  });
  return Array.from(text, (character) => characterByte(character) ?? '?'.charCodeAt(0));
}
