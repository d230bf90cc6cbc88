// A line discipline for machines that know nothing of terminals, and only read and write single bytes. At a keyboard, a
// line is echoed and can be edited before the guest gets it, as in a Unix terminal's cooked mode. Up and Down recall
// earlier lines.
import { latin1Text } from './bytes';
import { splitKeys, type SpecialKey } from './keys';
import { LineHistory } from './line-history';
import type { MachinePort } from './machine';
import { CR, LF } from './text';

const Key = {
  interrupt: 0x03,
  endOfFile: 0x04,
  backspace: 0x08,
  tab: 0x09,
  eraseLine: 0x15,
  escape: 0x1b,
  delete: 0x7f,
};
const SPACE = 0x20;
const BELL = 0x07;
const QUESTION_MARK = 0x3f;
/** These codes erase the character before the cursor. */
const RUB_OUT = [Key.backspace, SPACE, Key.backspace];

const LAST_C1_CONTROL = 0x9f;
/** In UTF-8 a C1 control, such as CSI or OSC, is this byte and then its own code. */
const C1_LEAD = 0xc2;
/** After that lead, this byte makes an upside-down question mark. */
const INVERTED_QUESTION_MARK = 0xbf;

/** Whether the byte is the second or a later one of a character in UTF-8. */
function isContinuation(byte: number | undefined): boolean {
  return byte !== undefined && (byte & 0xc0) === 0x80;
}

/**
 * Returns what a screen is sent in place of a byte that follows `previous`. Only the codes from BEL to CR may control
 * it.
 */
function harmless(byte: number, previous: number): number {
  if (byte < SPACE) return byte >= BELL && byte <= CR ? byte : QUESTION_MARK;
  if (!isContinuation(byte) || byte > LAST_C1_CONTROL) return byte;
  if (previous === C1_LEAD) return INVERTED_QUESTION_MARK;
  return previous > Key.delete ? byte : QUESTION_MARK;
}

export class LineTerminal {
  /** The input has ended, though some of it may still be waiting to be read. */
  ended = false;
  /** The user has pressed Ctrl-C. */
  interrupted = false;
  /** The input that is ready for the guest, which has read the first `taken` bytes of it. */
  private waiting: number[] = [];
  private taken = 0;
  /** The line that is being typed. */
  private line: number[] = [];
  private readonly history = new LineHistory();
  private lastWritten = 0;

  constructor(private readonly port: MachinePort) {}

  /** Returns the next byte of input, or undefined if none is ready. */
  read(): number | undefined {
    return this.taken < this.waiting.length ? this.waiting[this.taken++] : undefined;
  }

  /** Takes input from the host. Keys are edited and echoed, and a pipe's bytes pass straight to the guest. */
  receive(bytes: Uint8Array): void {
    this.waiting = this.waiting.slice(this.taken);
    this.taken = 0;
    if (this.port.streams.input !== 'terminal') {
      for (const byte of bytes) this.waiting.push(byte);
      return;
    }
    const keys = splitKeys(latin1Text(bytes));
    // A key that is pressed with Alt comes after an Escape, and means nothing here.
    if (keys[0] === String.fromCharCode(Key.escape)) return;
    const echo = keys.flatMap((key) => (typeof key === 'string' ? this.press(key.charCodeAt(0)) : this.recall(key)));
    this.port.write('output', Uint8Array.from(echo));
  }

  /** Passes on the guest's output. A screen gets CR before LF, and no code that could reprogram it. */
  write(bytes: Uint8Array, channel: 'output' | 'error' = 'output'): void {
    if (bytes.length === 0) return;
    if (this.port.streams[channel] !== 'terminal') {
      this.port.write(channel, bytes);
      return;
    }
    const shown: number[] = [];
    for (const byte of bytes) {
      if (byte === LF) shown.push(CR);
      this.lastWritten = harmless(byte, this.lastWritten);
      shown.push(this.lastWritten);
    }
    this.port.write(channel, Uint8Array.from(shown));
  }

  /** Acts on a key, and returns its echo. */
  private press(key: number): number[] {
    switch (key) {
      case Key.interrupt:
        this.interrupted = true;
        return [];
      case Key.endOfFile:
        // As on Unix, Ctrl-D hands over a part of a line, and ends the input only when the line is empty.
        if (this.line.length === 0) this.ended = true;
        this.submitLine();
        return [];
      case CR:
      case LF:
        this.history.add(this.line);
        this.line.push(LF);
        this.submitLine();
        return [CR, LF];
      case Key.backspace:
      case Key.delete:
        while (isContinuation(this.line.at(-1))) this.line.pop();
        return this.line.pop() === undefined ? [] : RUB_OUT;
      case Key.eraseLine:
        return this.eraseLine();
      default:
        if (key < SPACE && key !== Key.tab) return [];
        this.line.push(key);
        return [key];
    }
  }

  /** Acts on Up or Down, and returns the echo. */
  private recall({ name }: SpecialKey): number[] {
    const recalled = name === 'up' || name === 'down' ? this.history.recall(name, this.line) : undefined;
    if (!recalled) return [];
    const erasure = this.eraseLine();
    this.line = recalled;
    return [...erasure, ...recalled];
  }

  private eraseLine(): number[] {
    return this.line.splice(0).flatMap((byte) => (isContinuation(byte) ? [] : RUB_OUT));
  }

  private submitLine(): void {
    this.waiting = this.waiting.concat(this.line);
    this.line = [];
  }
}

/** The exit status of a program that was stopped with Ctrl-C, as a Unix shell gives it. */
export const INTERRUPTED = 130;
