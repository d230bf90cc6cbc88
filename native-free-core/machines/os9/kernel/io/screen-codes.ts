// Turns what a guest sends to its screen into text and ANSI codes for a modern terminal. A code is one of:
//
//   $01 to $0D        a control character of the Color Computer (CoCo), such as $0C to clear the screen
//   $02 x y           move the cursor
//   $05 n, $1F n      show or hide the cursor; set an attribute, or insert or delete a line
//   ESC n ...         a CoCo 3 window command, with parameter bytes; only colours and bold have an effect here
//   ESC [ ...         an ANSI sequence
//
// Of a guest's own ANSI sequences only those that draw get through, so that it cannot retitle, query or reprogram the
// user's terminal.

const ESC = 0x1b;
const SPACE = 0x20;
const DELETE = 0x7f;
/** The codes from DELETE up to this one are controls on a modern terminal, and are dropped. */
const NO_BREAK_SPACE = 0xa0;
/** ANSI's Control Sequence Introducer. */
const CSI = '\x1b[';
/** Coordinates are sent with a space added. */
const COORDINATE_BIAS = 0x20;
const MAX_ANSI_LENGTH = 32;
/** Matches what may follow CSI. `3J` is left out because it erases the user's scrollback. */
const DRAWING_SEQUENCE = /^([\d;]*[@A-HK-MPfmrsu]|0?[0-2]?J|\?(7|25)[hl])$/;

const ONE_BYTE_CODES: Record<number, string | undefined> = {
  0x01: `${CSI}H`, // home
  0x03: `\r${CSI}K`, // erase the line
  0x04: `${CSI}K`, // erase to the end of the line
  0x06: `${CSI}C`, // cursor right
  0x07: '\x07', // bell
  0x08: '\b', // cursor left
  0x09: `${CSI}A`, // cursor up
  0x0a: '\n', // cursor down
  0x0b: `${CSI}J`, // erase to the end of the screen
  0x0c: `${CSI}2J${CSI}H`, // clear the screen
  0x0d: '\r', // carriage return
};

const TWO_BYTE_CODES: Record<number, Record<number, string | undefined> | undefined> = {
  0x05: {
    0x20: `${CSI}?25l`, // hide the cursor
    0x21: `${CSI}?25h`, // show the cursor
  },
  0x1f: {
    0x20: `${CSI}7m`, // reverse video on
    0x21: `${CSI}27m`, // reverse video off
    0x22: `${CSI}4m`, // underline on
    0x23: `${CSI}24m`, // underline off
    0x24: `${CSI}5m`, // blink on
    0x25: `${CSI}25m`, // blink off
    0x30: `${CSI}L`, // insert a line
    0x31: `${CSI}M`, // delete a line
  },
};
const POSITION_CURSOR = 0x02;

/**
 * How many parameter bytes follow each of the CoCo 3's window commands, so that one with no effect is skipped whole.
 */
const WINDOW_PARAMETERS: Record<number, number | undefined> = {
  0x20: 7,
  0x22: 7,
  0x25: 4,
  0x29: 4,
  0x2a: 2,
  0x2c: 10,
  0x2d: 6,
  0x2e: 2,
  0x2f: 1,
  0x31: 2,
  0x32: 1,
  0x33: 1,
  0x34: 1,
  0x35: 1,
  0x36: 1,
  0x39: 2,
  0x3a: 2,
  0x3c: 1,
  0x3d: 1,
  0x3f: 1,
  0x40: 4,
  0x41: 4,
  0x42: 4,
  0x43: 4,
  0x44: 4,
  0x45: 4,
  0x46: 4,
  0x47: 4,
  0x48: 4,
  0x49: 4,
  0x4a: 4,
  0x4b: 4,
  0x4e: 4,
  0x50: 2,
  0x51: 4,
  0x52: 12,
};
const WindowCommand = { define: 0x20, load: 0x2b, foreground: 0x32, background: 0x33, bold: 0x3d };
/** A window of one of these screen types goes on an existing screen, so its definition has no border colour. */
const EXISTING_SCREEN_TYPES = [0x00, 0xff];
/** A buffer load has ESC, the command and nine parameter bytes, the last two of which count the data that follows. */
const LOAD_HEADER_SIZE = 11;
/** The default palette (white, blue, black, green, red, yellow, magenta, cyan) as ANSI colours. */
const PALETTE = [7, 4, 0, 2, 1, 3, 5, 6];

/** The translator for one screen. It keeps state because a code may be split between two writes. */
export class ScreenCodes {
  /** The start of a code whose rest has not come yet. */
  private pending: number[] = [];

  translate(bytes: Uint8Array): string {
    let text = '';
    for (const byte of bytes) {
      if (this.pending.length === 0 && byte >= SPACE) {
        if (byte < DELETE || byte >= NO_BREAK_SPACE) text += String.fromCharCode(byte);
        continue;
      }
      this.pending.push(byte);
      const translated = translateCode(this.pending);
      if (translated === undefined) continue;
      text += translated;
      this.pending = [];
    }
    return text;
  }
}

/** Like the functions below, returns undefined while more bytes are needed, and '' for a code with no effect. */
function translateCode(code: readonly number[]): string | undefined {
  const [first, second] = code;
  if (first === POSITION_CURSOR) return translateCursorPosition(code);
  const family = TWO_BYTE_CODES[first];
  if (first !== ESC && !family) return ONE_BYTE_CODES[first] ?? '';
  if (code.length < 2) return undefined;
  if (family) return family[second] ?? '';
  return second === CSI.charCodeAt(1) ? filterAnsi(code) : translateWindowCommand(code);
}

function translateCursorPosition(code: readonly number[]): string | undefined {
  if (code.length < 3) return undefined;
  const [, column, row] = code;
  // ANSI counts rows and columns from 1.
  const coordinate = (byte: number): number => Math.max(0, byte - COORDINATE_BIAS) + 1;
  return `${CSI}${coordinate(row)};${coordinate(column)}H`;
}

function filterAnsi(code: readonly number[]): string | undefined {
  const body = String.fromCharCode(...code.slice(CSI.length));
  const hasOnlyParameters = /^[\d;?]*$/.test(body);
  if (hasOnlyParameters) return code.length < MAX_ANSI_LENGTH ? undefined : '';
  return DRAWING_SEQUENCE.test(body) ? CSI + body : '';
}

function translateWindowCommand(code: readonly number[]): string | undefined {
  if (code.length < windowCommandLength(code)) return undefined;
  const [, command, value] = code;
  switch (command) {
    case WindowCommand.foreground:
      return `${CSI}3${PALETTE[value % PALETTE.length]}m`;
    case WindowCommand.background:
      return `${CSI}4${PALETTE[value % PALETTE.length]}m`;
    case WindowCommand.bold:
      return value ? `${CSI}1m` : `${CSI}22m`;
    default:
      return '';
  }
}

/** Returns the length of a whole window command, as far as the bytes that have come so far can tell. */
function windowCommandLength(code: readonly number[]): number {
  const [, command, screenType] = code;
  if (command === WindowCommand.load) {
    if (code.length < LOAD_HEADER_SIZE) return LOAD_HEADER_SIZE;
    const dataLength = code[LOAD_HEADER_SIZE - 2] * 256 + code[LOAD_HEADER_SIZE - 1];
    return LOAD_HEADER_SIZE + dataLength;
  }
  const length = 2 + (WINDOW_PARAMETERS[command] ?? 0);
  const hasBorderColour = command === WindowCommand.define && !EXISTING_SCREEN_TYPES.includes(screenType);
  return hasBorderColour ? length + 1 : length;
}
