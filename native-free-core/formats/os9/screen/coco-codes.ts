// The screen codes of the Color Computer (CoCo), as ANSI codes for a modern terminal. A code is one of:
//
//   $01 to $0D        a control character, such as $0C to clear the screen
//   $02 x y           move the cursor
//   $05 n, $1F n      show or hide the cursor; set an attribute, or insert or delete a line
//   $0F to $1D ...    a graphics command for the CoCo 1 and 2's video chip, the VDG
//   ESC n ...         a CoCo 3 window command, with parameter bytes; only colours and bold have an effect here
//   $80 to $FF        a VDG block: bits 6 to 4 are its colour, and bits 3 to 0 light its four quarters
//
// A terminal shows only text, so a code that asks for graphics is reported to the caller instead.
import { CLEAR_SCREEN, CSI, cursorTo, ESC } from './ansi-codes';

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
  0x0c: CLEAR_SCREEN,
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
export const POSITION_CURSOR = 0x02;

/** This VDG command is followed by a mode, 0 or 1, and a colour. */
export const DISPLAY_GRAPHICS = 0x0f;
const VDG_MODES = 2;
const VDG_COLOURS = 16;
/** How many parameter bytes follow each of the VDG's commands that draw. */
const VDG_PARAMETERS: Record<number, number | undefined> = {
  0x10: 1,
  0x11: 1,
  0x15: 2,
  0x16: 2,
  0x17: 2,
  0x18: 2,
  0x19: 2,
  0x1a: 1,
  0x1c: 1,
};
/** The blocks by their lit quarters, from bit 3 down: top left, top right, bottom left, bottom right. */
const BLOCKS = ' ▗▖▄▝▐▞▟▘▚▌▙▀▜▛█';
/** Green, yellow, blue, red, buff, cyan, magenta and orange, among a modern terminal's 256 colours. */
const BLOCK_COLOURS = [46, 226, 21, 160, 231, 44, 201, 208];
const BLACK = 16;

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
  0x53: 2,
  0x54: 4,
};
const WindowCommand = { define: 0x20, load: 0x2b, foreground: 0x32, background: 0x33, bold: 0x3d };
/** The commands that draw points, lines, boxes and curves. The two before them only move the pen. */
const DRAWING_COMMANDS = { first: 0x42, last: 0x54 };
const GRAPHICS_SCREEN_TYPES = [5, 6, 7, 8];
/** A window of one of these screen types goes on an existing screen, so its definition has no border colour. */
const EXISTING_SCREEN_TYPES = [0x00, 0xff];
/** A buffer load has ESC, the command and nine parameter bytes, the last two of which count the data that follows. */
const LOAD_HEADER_SIZE = 11;
/** The default palette (white, blue, black, green, red, yellow, magenta, cyan) as ANSI colours. */
const PALETTE = [7, 4, 0, 2, 1, 3, 5, 6];

/** A program asks for a graphics `screen`, or is `drawing` as if it had one. */
export type GraphicsRequest = 'screen' | 'drawing';

/** What a code comes to: ANSI text, which may be empty; a request; or undefined while more bytes are needed. */
export type Translation = string | { request: GraphicsRequest } | undefined;

/** A window is at most 640 by 200, so the high byte of a coordinate, or of a step backwards, is close to 0. */
export const couldStartCoordinate = (byte: number): boolean => byte <= 0x02 || byte >= 0xfd;

export class CocoCodes {
  /** The ANSI numbers of the colours that the guest has chosen, to go back to after a block. */
  private foreground = 39;
  private background = 49;
  /** Until a program has asked for VDG graphics, the codes of those commands are taken for stray bytes. */
  private hasAskedForVdg = false;

  translate(code: readonly number[]): Translation {
    const [first, second, third] = code;
    if (first === ESC) return this.translateWindowCommand(code);
    if (first === POSITION_CURSOR) return code.length < 3 ? undefined : cursorTo(third, second);
    const family = TWO_BYTE_CODES[first];
    if (family) return code.length < 2 ? undefined : (family[second] ?? '');
    if (first === DISPLAY_GRAPHICS) return this.translateDisplayGraphics(code);
    const parameters = this.hasAskedForVdg ? VDG_PARAMETERS[first] : undefined;
    if (parameters !== undefined) return code.length > parameters ? { request: 'drawing' } : undefined;
    return ONE_BYTE_CODES[first] ?? '';
  }

  block(byte: number): string {
    const colour = BLOCK_COLOURS[(byte >> 4) & 7];
    return `${CSI}38;5;${colour};48;5;${BLACK}m${BLOCKS[byte & 0x0f]}${CSI}${this.foreground};${this.background}m`;
  }

  private translateDisplayGraphics(code: readonly number[]): Translation {
    if (code.length < 3) return undefined;
    const [, mode, colour] = code;
    if (mode >= VDG_MODES || colour >= VDG_COLOURS) return '';
    this.hasAskedForVdg = true;
    return { request: 'screen' };
  }

  private translateWindowCommand(code: readonly number[]): Translation {
    if (code.length < windowCommandLength(code)) return undefined;
    const [, command, value] = code;
    switch (command) {
      case WindowCommand.define:
        return GRAPHICS_SCREEN_TYPES.includes(value) ? { request: 'screen' } : '';
      case WindowCommand.foreground:
        this.foreground = 30 + PALETTE[value % PALETTE.length];
        return `${CSI}${this.foreground}m`;
      case WindowCommand.background:
        this.background = 40 + PALETTE[value % PALETTE.length];
        return `${CSI}${this.background}m`;
      case WindowCommand.bold:
        return value ? `${CSI}1m` : `${CSI}22m`;
      default: {
        const draws = command >= DRAWING_COMMANDS.first && command <= DRAWING_COMMANDS.last;
        return draws && couldStartCoordinate(value) ? { request: 'drawing' } : '';
      }
    }
  }
}

/** Whether a byte may follow the VDG's command to display graphics. */
export const isVdgMode = (byte: number): boolean => byte < VDG_MODES;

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
