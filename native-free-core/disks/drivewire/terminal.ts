// A terminal at the host's end of a virtual channel, or the paper of the printer. OS-9 ends a line with CR alone, and
// its descriptors for the channels leave the echo to the terminal, so both are made up for here.
import { latin1Bytes, latin1Text } from '../../common/bytes';
import type { TerminalDevice } from '../../common/devices';
import { splitKeys } from '../../common/keys';
import type { MachinePort, StreamKind } from '../../common/machine';
import { CR, LF } from '../../common/text';

/** Where the terminals lead. The members are functions, so that a snapshot does not follow them out of the machine. */
export interface TerminalHost {
  outputKind(id: string): StreamKind;
  inputKind(): StreamKind;
  write(id: string, bytes: Uint8Array): void;
}

export function terminalsOn(port: MachinePort): TerminalHost {
  return {
    outputKind: () => port.streams.others,
    inputKind: () => port.streams.others,
    write: (id, bytes) => port.write(id, bytes),
  };
}

/** The offsets of some of SCF's options, which the client sends when a path is opened and when they are changed. */
const Option = { echo: 4, endOfRecord: 11, endOfFile: 12 } as const;

const ESCAPE = '\x1b';
const BACKSPACE = '\b';
const DELETE = '\x7f';
const ERASE_LINE = '\x18';
const RUB_OUT = '\b \b';
const FORM_FEED = '\f';

/** Of the ANSI codes, a screen gets only those that move the cursor, erase or colour. The others could reprogram it. */
const HARMLESS_CODE = /^\x1b\[[\d;]*[A-DHJKfm]$/;
const UNFINISHED_CODE = /^\x1b(\[[\d;?]{0,16})?$/;
const SHOWN = /[\x07-\x09 -~\xa0-\xff]/;
const PRINTING = /[ -~\xa0-\xff]/;

export class Terminal {
  /** The terminal has been written to, and so is one of the machine's devices. */
  isShown = false;
  private followsCr = false;
  private inputFollowsCr = false;
  /** The start of an ANSI code whose end has not come yet. */
  private code = '';
  private hasClientEchoed = false;
  private isReadingLines = true;
  private endsFileAtEscape = true;
  /** The number of characters that have been echoed on the line that is being typed. */
  private echoed = 0;

  constructor(
    readonly device: TerminalDevice,
    private readonly host: TerminalHost,
  ) {}

  /** Forgets the options of the last path. */
  reset(): void {
    this.hasClientEchoed = false;
    this.isReadingLines = true;
    this.endsFileAtEscape = true;
  }

  /** A client that has echoed and then stops is asking for a password, so the echo is not taken over from it. */
  noteOptions(options: Uint8Array): void {
    this.hasClientEchoed ||= options[Option.echo] !== 0;
    this.isReadingLines = options[Option.endOfRecord] !== 0 && options[Option.endOfFile] !== 0;
    this.endsFileAtEscape = options[Option.endOfFile] === ESCAPE.charCodeAt(0);
  }

  /** Passes on the client's output. Even an empty write makes the terminal appear. */
  write(bytes: Uint8Array): void {
    const { id } = this.device;
    const kind = this.host.outputKind(id);
    this.isShown = true;
    if (kind === 'raw') {
      this.host.write(id, bytes.slice());
      return;
    }
    const text = latin1Text(bytes.filter((byte) => !this.isSecondOfLineEnd(byte))).replaceAll('\r', '\n');
    if (kind === 'text') this.host.write(id, latin1Bytes(text));
    else this.show(Array.from(text, (character) => this.forScreen(character)).join(''));
  }

  /**
   * Returns the bytes that the client is to get for some keys or piped bytes, and echoes keys if the client does not.
   */
  type(bytes: Uint8Array): Uint8Array {
    const kind = this.host.inputKind();
    if (kind === 'raw') return bytes;
    if (kind === 'text') return this.withCrLineEnds(bytes);
    const typed = splitKeys(new TextDecoder().decode(this.withCrLineEnds(bytes))).map((key) => {
      if (typeof key === 'string') return key === DELETE ? BACKSPACE : key.replace(/[\u{100}-\u{10ffff}]/u, '?');
      // A special key starts with an Escape, at which a shell would end.
      if (!this.endsFileAtEscape) return key.sequence;
      return key.name === 'left' ? BACKSPACE : '';
    });
    if (this.isReadingLines && !this.hasClientEchoed) this.show(typed.map((key) => this.echoOf(key)).join(''));
    return latin1Bytes(typed.join(''));
  }

  private withCrLineEnds(bytes: Uint8Array): Uint8Array {
    const kept = bytes.filter((byte) => {
      const isSecond = byte === LF && this.inputFollowsCr;
      this.inputFollowsCr = byte === CR;
      return !isSecond;
    });
    return kept.map((byte) => (byte === LF ? CR : byte));
  }

  private isSecondOfLineEnd(byte: number): boolean {
    const isSecond = byte === LF && this.followsCr;
    this.followsCr = byte === CR;
    return isSecond;
  }

  private forScreen(character: string): string {
    if (character === '\n' || character === FORM_FEED) {
      this.code = '';
      return '\r\n';
    }
    if (character === ESCAPE) this.code = '';
    else if (this.code === '') return SHOWN.test(character) ? character : '';
    const code = this.code + character;
    this.code = UNFINISHED_CODE.test(code) ? code : '';
    return HARMLESS_CODE.test(code) ? code : '';
  }

  private echoOf(key: string): string {
    if (key === '\r') {
      this.echoed = 0;
      return '\r\n';
    }
    if (key === BACKSPACE || key === ERASE_LINE) {
      const erased = key === BACKSPACE ? Math.min(1, this.echoed) : this.echoed;
      this.echoed -= erased;
      return RUB_OUT.repeat(erased);
    }
    if (key.length > 1 || !PRINTING.test(key)) return '';
    this.echoed++;
    return key;
  }

  private show(text: string): void {
    this.host.write(this.device.id, new TextEncoder().encode(text));
  }
}
