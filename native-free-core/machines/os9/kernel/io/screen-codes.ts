// Turns what a guest sends to its screen into UTF-8 and ANSI codes. CoCo codes are translated; of a guest's own
// ANSI codes only those that draw get through, so that it cannot retitle, query or reprogram the user's terminal.

const ESC = 0x1b;
const CSI = '\x1b[';
/** Coordinates are sent with a space added. */
const COORDINATE_BIAS = 0x20;
const MAX_ANSI_LENGTH = 32;
/** What may follow CSI. `3J` is left out because it erases the user's scrollback. */
const DRAWING_SEQUENCE = /^([\d;]*[@A-HK-MPfmrsu]|0?[0-2]?J|\?(7|25)[hl])$/;

const PLAIN: Record<number, string | undefined> = {
  0x01: `${CSI}H`,
  0x03: `\r${CSI}K`,
  0x04: `${CSI}K`,
  0x06: `${CSI}C`,
  0x07: '\x07',
  0x08: '\b',
  0x09: `${CSI}A`,
  0x0a: '\n',
  0x0b: `${CSI}J`,
  0x0c: `${CSI}2J${CSI}H`,
  0x0d: '\r',
};

const PREFIXED: Record<number, Record<number, string | undefined> | undefined> = {
  0x05: { 0x20: `${CSI}?25l`, 0x21: `${CSI}?25h` },
  0x1f: {
    0x20: `${CSI}7m`,
    0x21: `${CSI}27m`,
    0x22: `${CSI}4m`,
    0x23: `${CSI}24m`,
    0x24: `${CSI}5m`,
    0x25: `${CSI}25m`,
    0x30: `${CSI}L`,
    0x31: `${CSI}M`,
  },
};
const POSITION_CURSOR = 0x02;

/** How many parameter bytes follow each of the CoCo 3's window commands. */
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
const Window = { define: 0x20, load: 0x2b, foreground: 0x32, background: 0x33, bold: 0x3d };
/** A buffer load has nine parameter bytes, the last two of which count the data that follows. */
const LOAD_HEADER = 11;
/** The default palette (white, blue, black, green, red, yellow, magenta, cyan) as ANSI colours. */
const PALETTE = [7, 4, 0, 2, 1, 3, 5, 6];

export class ScreenCodes {
  /** The start of a code whose rest has not come yet. */
  private pending: number[] = [];

  translate(bytes: Uint8Array): string {
    let text = '';
    for (const byte of bytes) {
      if (this.pending.length === 0 && byte >= 0x20) {
        if (byte < 0x7f || byte >= 0xa0) text += String.fromCharCode(byte);
        continue;
      }
      this.pending.push(byte);
      const translated = complete(this.pending);
      if (translated === undefined) continue;
      text += translated;
      this.pending = [];
    }
    return text;
  }
}

/** Undefined while more bytes are needed. */
function complete(code: readonly number[]): string | undefined {
  const [first, second, third] = code;
  if (first === ESC && code.length < 2) return undefined;
  if (first === ESC) return second === CSI.charCodeAt(1) ? ansi(code) : windowCommand(code);
  if (first === POSITION_CURSOR) {
    const place = (byte: number): number => Math.max(0, byte - COORDINATE_BIAS) + 1;
    return code.length < 3 ? undefined : `${CSI}${place(third)};${place(second)}H`;
  }
  const family = PREFIXED[first];
  if (family) return code.length < 2 ? undefined : (family[second] ?? '');
  return PLAIN[first] ?? '';
}

function ansi(code: readonly number[]): string | undefined {
  const body = String.fromCharCode(...code.slice(2));
  if (/^[\d;?]*$/.test(body)) return code.length < MAX_ANSI_LENGTH ? undefined : '';
  return DRAWING_SEQUENCE.test(body) ? CSI + body : '';
}

function windowCommand(code: readonly number[]): string | undefined {
  const [, command, value] = code;
  if (command === Window.load)
    return code.length < LOAD_HEADER || code.length < LOAD_HEADER + code[LOAD_HEADER - 2] * 256 + code[LOAD_HEADER - 1]
      ? undefined
      : '';
  const hasBorder = command === Window.define && value !== 0 && value !== 0xff;
  if (code.length < 2 + (WINDOW_PARAMETERS[command] ?? 0) + Number(hasBorder)) return undefined;
  if (command === Window.foreground) return `${CSI}3${PALETTE[value % PALETTE.length]}m`;
  if (command === Window.background) return `${CSI}4${PALETTE[value % PALETTE.length]}m`;
  return command === Window.bold ? `${CSI}${value ? 1 : 22}m` : '';
}
