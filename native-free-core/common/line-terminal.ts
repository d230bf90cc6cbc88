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
const UNSHOWN = '?'.charCodeAt(0);
const RUB_OUT = [Key.backspace, SPACE, Key.backspace];
const isContinuation = (byte: number | undefined): boolean => ((byte ?? 0) & 0xc0) === 0x80;

const BELL = 0x07;
const LAST_C1_CONTROL = 0x9f;
/** In UTF-8 a C1 control, such as CSI or OSC, is this byte and then its own code. */
const C1_LEAD = 0xc2;
/** After that lead, this byte makes an upside-down question mark. */
const UNSHOWN_C1 = 0xbf;

/** What a screen is sent in place of a byte that follows `previous`. */
function harmless(byte: number, previous: number): number {
  if (byte < SPACE) return byte >= BELL && byte <= CR ? byte : UNSHOWN;
  if (!isContinuation(byte) || byte > LAST_C1_CONTROL) return byte;
  if (previous === C1_LEAD) return UNSHOWN_C1;
  return previous > Key.delete ? byte : UNSHOWN;
}

/** For machines that know nothing of terminals: at a keyboard, lines are echoed and edited before the guest gets them. */
export class LineTerminal {
  ended = false;
  interrupted = false;
  private waiting: number[] = [];
  private taken = 0;
  private line: number[] = [];
  private lastWritten = 0;

  constructor(private readonly port: MachinePort) {}

  /** Undefined if there is none yet, or will be none. */
  read(): number | undefined {
    return this.taken < this.waiting.length ? this.waiting[this.taken++] : undefined;
  }

  receive(bytes: Uint8Array): void {
    this.waiting = this.waiting.slice(this.taken);
    this.taken = 0;
    if (this.port.streams.input !== 'terminal') return bytes.forEach((byte) => this.waiting.push(byte));
    // Arrow and function keys send sequences that mean nothing here.
    if (bytes[0] !== Key.escape)
      this.port.write('output', Uint8Array.from([...bytes].flatMap((byte) => this.press(byte))));
  }

  /** A screen gets CR before LF, and no code that could reprogram it. */
  write(bytes: Uint8Array, channel: 'output' | 'error' = 'output'): void {
    if (bytes.length === 0) return;
    if (this.port.streams[channel] !== 'terminal') return this.port.write(channel, bytes);
    const shown: number[] = [];
    for (const byte of bytes) {
      if (byte === LF) shown.push(CR);
      shown.push(harmless(byte, this.lastWritten));
      this.lastWritten = shown[shown.length - 1];
    }
    this.port.write(channel, Uint8Array.from(shown));
  }

  /** Returns the echo. */
  private press(key: number): number[] {
    if (key === Key.interrupt) this.interrupted = true;
    if (key === Key.endOfFile && this.line.length === 0) this.ended = true;
    if (key === Key.eraseLine) return this.line.splice(0).flatMap((byte) => (isContinuation(byte) ? [] : RUB_OUT));
    if (key === Key.backspace || key === Key.delete) {
      while (isContinuation(this.line.at(-1))) this.line.pop();
      return this.line.pop() === undefined ? [] : RUB_OUT;
    }
    if (key === CR || key === LF || key === Key.endOfFile) {
      this.waiting = this.waiting.concat(this.line.splice(0), key === Key.endOfFile ? [] : [LF]);
      return key === Key.endOfFile ? [] : [CR, LF];
    }
    if (key < SPACE && key !== Key.tab) return [];
    this.line.push(key);
    return [key];
  }
}

/** The status of a program that was stopped with Ctrl-C. */
export const INTERRUPTED = 130;
