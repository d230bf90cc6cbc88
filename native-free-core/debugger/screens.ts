// What a program has printed on each of its terminals, as the history keeps it beside each snapshot: the end of the
// text, so that the terminal can be drawn again, and its whole length, so that a character can be named by its offset.
import { concatBytes } from '../common/bytes';
import { MAIN_TERMINAL } from '../common/devices';

/** At least this much of the end of each terminal's output can be shown again. At most twice as much is kept. */
const SCREEN_CHARACTERS = 32 * 1024;
/** The estimated size of one copy of the screens, at two bytes for each character. */
export const SCREENS_BYTES = 4 * SCREEN_CHARACTERS;

const DECODER = new TextDecoder('utf-8', { ignoreBOM: true });
/** In UTF-8, a byte of at least each of these values starts a character of two, three and four bytes. */
const LEAD_BYTES = [0xc0, 0xe0, 0xf0];
const FIRST_CONTINUATION = 0x80;

/** Counts the bytes at the end that are the start of a character whose rest is still to come. */
function unfinishedLength(bytes: Uint8Array): number {
  for (let length = 1; length <= Math.min(LEAD_BYTES.length, bytes.length); length++) {
    const byte = bytes[bytes.length - length];
    if (byte >= LEAD_BYTES[length - 1]) return length;
    const isContinuation = byte >= FIRST_CONTINUATION && byte < LEAD_BYTES[0];
    if (!isContinuation) break;
  }
  return 0;
}

/** Each record is keyed by a terminal's channel. */
export class Screens {
  constructor(
    readonly texts: Record<string, string> = {},
    private readonly lengths: Record<string, number> = {},
    /** A streaming decoder cannot be copied, so the bytes that one would hold back are kept here. */
    private readonly unfinished: Record<string, Uint8Array | undefined> = {},
  ) {}

  /** Returns how many characters have been printed on a terminal since the start of the run. */
  lengthOf(channel: string): number {
    return this.lengths[channel] ?? 0;
  }

  /** The text is the same however the bytes are divided between writes, as they are differently in each replay. */
  write(stream: string, written: Uint8Array): void {
    // Errors share the main screen.
    const channel = stream === 'error' ? MAIN_TERMINAL : stream;
    const earlier = this.unfinished[channel];
    const bytes = earlier ? concatBytes([earlier, written]) : written;
    const end = bytes.length - unfinishedLength(bytes);
    this.unfinished[channel] = end < bytes.length ? bytes.slice(end) : undefined;

    const added = DECODER.decode(bytes.subarray(0, end));
    const text = (this.texts[channel] ?? '') + added;
    this.texts[channel] = text.length > 2 * SCREEN_CHARACTERS ? text.slice(-SCREEN_CHARACTERS) : text;
    this.lengths[channel] = this.lengthOf(channel) + added.length;
  }

  copy(): Screens {
    return new Screens({ ...this.texts }, { ...this.lengths }, { ...this.unfinished });
  }
}
