// The codes of the two serial terminals that OS-9 programs were most often written for, as ANSI codes for a modern one.
//
//   ESC [ ...         an ANSI sequence, as on a VT100
//   ESC letter        a VT52 command, with the common additions of the Heath H19
//   ESC Y row column  the VT52's way to move the cursor
//
// Of a guest's own ANSI sequences only those that draw get through, so that it cannot retitle, query or reprogram the
// user's terminal. Each function takes the bytes of one code so far. It returns undefined while more are needed, and ''
// for a code that has no effect.

export const ESC = 0x1b;
/** ANSI's Control Sequence Introducer. */
export const CSI = '\x1b[';
export const CLEAR_SCREEN = `${CSI}2J${CSI}H`;
/** The VT52 and the Color Computer both send a coordinate with a space added. */
const COORDINATE_BIAS = 0x20;
const MAX_ANSI_LENGTH = 32;
/** Matches what may follow CSI. `3J` is left out because it erases the user's scrollback. */
const DRAWING_SEQUENCE = /^([\d;]*[@A-HK-MPXdfmrsu]|0?[0-2]?J|\?(7|25)[hl])$/;

/** The control characters from the bell to CR. Both terminals take a vertical tab or a form feed for a line feed. */
export const PLAIN_CONTROLS: Record<number, string | undefined> = {
  0x07: '\x07',
  0x08: '\b',
  0x09: '\t',
  0x0a: '\n',
  0x0b: '\n',
  0x0c: '\n',
  0x0d: '\r',
};

const ANSI_ESCAPES: Record<string, string | undefined> = {
  7: '\x1b7', // save the cursor
  8: '\x1b8', // restore the cursor
  D: '\x1bD', // down, and scroll at the bottom
  E: '\x1bE', // next line
  M: '\x1bM', // up, and scroll at the top
  c: `${CSI}0m${CSI}r${CLEAR_SCREEN}`, // reset
};
/** These choose a character set or a size of line, by one more byte. */
const ANSI_PREFIXES = '()#';

const VT52_ESCAPES: Record<string, string | undefined> = {
  A: `${CSI}A`, // up
  B: `${CSI}B`, // down
  C: `${CSI}C`, // right
  D: `${CSI}D`, // left
  E: CLEAR_SCREEN,
  H: `${CSI}H`, // home
  I: '\x1bM', // up, and scroll at the top
  J: `${CSI}J`, // erase to the end of the screen
  K: `${CSI}K`, // erase to the end of the line
  L: `${CSI}L`, // insert a line
  M: `${CSI}M`, // delete a line
  N: `${CSI}P`, // delete a character
  j: '\x1b7', // save the cursor
  k: '\x1b8', // restore the cursor
  l: `${CSI}2K`, // erase the line
  o: `${CSI}1K`, // erase to the start of the line
  p: `${CSI}7m`, // reverse video on
  q: `${CSI}27m`, // reverse video off
};
export const VT52_POSITION = 'Y';
/** The H19 sets and clears a mode with these and one more byte. */
const VT52_PREFIXES = 'xy';

/** Moves the cursor to coordinates that have the bias. ANSI counts rows and columns from 1. */
export function cursorTo(row: number, column: number): string {
  const coordinate = (byte: number): number => Math.max(0, byte - COORDINATE_BIAS) + 1;
  return `${CSI}${coordinate(row)};${coordinate(column)}H`;
}

/** Translates a code that starts with CSI. */
export function filterSequence(code: readonly number[]): string | undefined {
  const body = String.fromCharCode(...code.slice(CSI.length));
  const hasOnlyParameters = /^[\d;?]*$/.test(body);
  if (hasOnlyParameters) return code.length < MAX_ANSI_LENGTH ? undefined : '';
  return DRAWING_SEQUENCE.test(body) ? CSI + body : '';
}

export function isAnsiEscape(command: string): boolean {
  return command in ANSI_ESCAPES || ANSI_PREFIXES.includes(command);
}

export function translateAnsiEscape(code: readonly number[]): string | undefined {
  const command = String.fromCharCode(code[1]);
  if (ANSI_PREFIXES.includes(command) && code.length < 3) return undefined;
  return ANSI_ESCAPES[command] ?? '';
}

export function translateVt52Escape(code: readonly number[]): string | undefined {
  const command = String.fromCharCode(code[1]);
  if (command === VT52_POSITION) return code.length < 4 ? undefined : cursorTo(code[2], code[3]);
  if (VT52_PREFIXES.includes(command) && code.length < 3) return undefined;
  return VT52_ESCAPES[command] ?? '';
}
