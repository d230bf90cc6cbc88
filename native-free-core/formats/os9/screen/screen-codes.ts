// Turns what a guest sends to its screen into text and ANSI codes for a modern terminal. The guest speaks one of three
// dialects: the Color Computer's (coco-codes.ts), ANSI or the VT52's (ansi-codes.ts).
//
// With the terminal type `auto`, each program is understood in the dialect that it turns out to use. The way in which
// it moves the cursor settles that, and until then the three hardly overlap. The exceptions are:
//
//   $09             a tab, unless the program has used another of the CoCo's codes, where it is "cursor up"
//   $80 and up      Latin-1, or on the same condition the CoCo's blocks
//   ESC A to ESC K  the VT52's commands, but the CoCo 3's drawing commands if coordinates follow
import {
  ESC,
  filterSequence,
  isAnsiEscape,
  PLAIN_CONTROLS,
  translateAnsiEscape,
  translateVt52Escape,
  VT52_POSITION,
} from './ansi-codes';
import {
  CocoCodes,
  couldStartCoordinate,
  DISPLAY_GRAPHICS,
  isVdgMode,
  POSITION_CURSOR,
  type GraphicsRequest,
  type Translation,
} from './coco-codes';

export type Dialect = 'coco' | 'ansi' | 'vt52';

const TAB = 0x09;
const SPACE = 0x20;
const DELETE = 0x7f;
/** The codes from DELETE up to this one are controls on a modern terminal, and are dropped. */
const NO_BREAK_SPACE = 0xa0;
/** Home, the cursor's shape, clearing the screen and attributes. No other terminal gives these codes a meaning. */
const COCO_SIGNS = [0x01, 0x05, 0x0c, 0x1f];
/** The letters after ESC that mean something to both a VT52 and a CoCo 3. */
const SHARED_COMMANDS = 'ABCDEHIJK';
/** Saving and restoring the cursor, and choosing a character set, which a program may do before it moves the cursor. */
const ONLY_ANSI_COMMANDS = '78(';
/** A drawing command has two coordinates of two bytes each. */
const COORDINATE_BYTES = 4;
/** A write to a pipe that is longer than this is taken for data. */
const MAX_PIPED_REQUEST_BYTES = 32;

/** The translator for one program's output to one screen. It keeps state because a code may be split between writes. */
export class ScreenCodes {
  /** With the type `auto`, this is undefined until the program has given itself away. */
  dialect: Dialect | undefined;
  private request: GraphicsRequest | undefined;
  /** The start of a code whose rest has not come yet. */
  private pending: number[] = [];
  /** The bytes so far after one of the shared commands, for as long as they could be its coordinates. */
  private afterSharedCommand: number[] | undefined;
  private readonly coco = new CocoCodes();

  constructor(private readonly type: Dialect | 'auto' = 'auto') {
    this.dialect = type === 'auto' ? undefined : type;
  }

  translate(bytes: Iterable<number>): string {
    let text = '';
    for (const byte of bytes) text += this.afterSharedCommand ? this.takeCoordinate(byte) : this.take(byte);
    return text;
  }

  /** Returns the first request for graphics that has been translated since the last call, if there was one. */
  takeRequest(): GraphicsRequest | undefined {
    const { request } = this;
    this.request = undefined;
    return request;
  }

  private take(byte: number): string {
    // A stray $0F, which shifts in on other terminals, must not swallow the text after it.
    if (this.pending.length === 1 && this.pending[0] === DISPLAY_GRAPHICS && !isVdgMode(byte)) this.pending = [];
    if (this.pending.length === 0 && byte >= SPACE) return this.character(byte);
    this.pending.push(byte);
    const translation =
      this.pending[0] === ESC ? this.translateEscape(this.pending) : this.translateControl(this.pending);
    if (translation === undefined) return '';
    this.pending = [];
    if (typeof translation === 'string') return translation;
    this.request ??= translation.request;
    return '';
  }

  private character(byte: number): string {
    if (byte > DELETE && this.dialect === 'coco') return this.coco.block(byte);
    return byte < DELETE || byte >= NO_BREAK_SPACE ? String.fromCharCode(byte) : '';
  }

  private translateControl(code: readonly number[]): Translation {
    const [first] = code;
    if (this.type === 'ansi' || this.type === 'vt52') return PLAIN_CONTROLS[first] ?? '';
    if (first === POSITION_CURSOR) this.dialect = 'coco';
    if (COCO_SIGNS.includes(first)) this.dialect ??= 'coco';
    if (first === TAB && this.dialect !== 'coco') return '\t';
    return this.coco.translate(code);
  }

  private translateEscape(code: readonly number[]): Translation {
    if (code.length < 2) return undefined;
    const command = String.fromCharCode(code[1]);
    if (command === '[') return this.translateSequence(code);
    if (this.type === 'ansi') return translateAnsiEscape(code);
    if (this.type === 'coco') return this.coco.translate(code);

    if (command === VT52_POSITION) this.dialect = 'vt52';
    if (this.dialect === 'vt52') return translateVt52Escape(code);
    if (this.dialect === 'ansi' && isAnsiEscape(command)) return translateAnsiEscape(code);
    if (this.dialect === 'coco') return this.coco.translate(code);
    if (SHARED_COMMANDS.includes(command)) {
      // An erasure cannot wait to see what follows. If coordinates do, the program had no screen to spoil.
      this.afterSharedCommand = [];
      return translateVt52Escape(code);
    }
    return ONLY_ANSI_COMMANDS.includes(command) ? translateAnsiEscape(code) : this.coco.translate(code);
  }

  /** Every type of terminal takes the ANSI sequences that draw, since they mean nothing else to any. */
  private translateSequence(code: readonly number[]): Translation {
    const text = filterSequence(code);
    if (this.type === 'auto' && text !== undefined && /[Hf]$/.test(text)) this.dialect = 'ansi';
    return text;
  }

  private takeCoordinate(byte: number): string {
    const bytes = [...(this.afterSharedCommand ?? []), byte];
    const isHighByte = bytes.length % 2 === 1;
    const isCoordinate = !isHighByte || couldStartCoordinate(byte);
    this.afterSharedCommand = isCoordinate && bytes.length < COORDINATE_BYTES ? bytes : undefined;
    if (!isCoordinate) return this.translate(bytes);
    // A slow terminal is sent NULs after an erasure, to give it time.
    if (bytes.length === COORDINATE_BYTES && bytes.some((other) => other !== 0)) this.request ??= 'drawing';
    return '';
  }
}

/** A pipe may carry any data, so only a short write that starts with a request counts as one. */
export function pipedRequest(bytes: Uint8Array): GraphicsRequest | undefined {
  const [first] = bytes;
  if ((first !== ESC && first !== DISPLAY_GRAPHICS) || bytes.length > MAX_PIPED_REQUEST_BYTES) return undefined;
  const codes = new ScreenCodes();
  codes.translate(bytes);
  return codes.takeRequest();
}
