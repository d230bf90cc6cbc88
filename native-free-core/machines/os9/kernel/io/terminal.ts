// A terminal or printer: the queue of what has been typed, the keys that act at once, and the way out to the host.
// Every path that is open to the device (terminal-path.ts) shares one Terminal.
//
// Each path has its own option bytes, which go by OS-9's names. SCF_OPTIONS gives their offsets and defaults.
//
//   Settings                                        Keys
//   UPC  force upper case                           BSP  backspace
//   BSO  erase with backspace, space, backspace     DEL  delete the line
//   DLO  delete a line by starting a new one        EOR  end the record, usually Enter
//   EKO  echo what is typed                         EOF  end the file
//   ALF  add a line feed after CR                   RPR  reprint the line
//   NUL  how many NULs follow a line                DUP  recall the last line
//   PAU  pause after each page                      INT, QUT   send the interrupt or the abort signal
//   PAG  lines on a page                            PSC, XOFF  pause the output
//   BSE  what is echoed for a backspace             XON  resume the output
//   OVF  what is echoed when the line is full
import type { MachinePort, StreamKind } from '../../../../common/machine';
import { PipedText } from '../../../../common/piped-text';
import { CR, LF } from '../../../../common/text';
import { OPTIONS_SIZE, SCF_OPTIONS, Signal, type ScfOption } from '../../../../formats/os9/requests';
import type { ProcessTable } from '../process-table';
import { translateKeys } from './keyboard';
import { ScreenCodes } from './screen-codes';

/** Reads one of a terminal path's option bytes. */
export const option = (options: Uint8Array, name: ScfOption): number => options[SCF_OPTIONS[name][0]];

/** Whether `byte` is the key that an option names. A key that is set to 0 is switched off. */
export const isKey = (options: Uint8Array, name: ScfOption, byte: number): boolean =>
  byte !== 0 && byte === option(options, name);

/**
 * Returns a new path's options. A pipe or file on the host has nobody to echo to, and no keys with special meanings.
 */
export function defaultOptions(kind: StreamKind): Uint8Array {
  const options = new Uint8Array(OPTIONS_SIZE);
  for (const [name, [offset, value]] of Object.entries(SCF_OPTIONS))
    if (kind === 'terminal' || name === 'EOR' || name === 'PAG') options[offset] = value;
  return options;
}

/** OS-9 ends a line with CR and the host with LF. Exchanging the two, rather than replacing one, loses nothing. */
function exchangeLineEnds(byte: number): number {
  if (byte === CR) return LF;
  return byte === LF ? CR : byte;
}

export class Terminal {
  /**
   * Keyboard signals go to the last process that used the terminal, and the options of its path say which keys send
   * them.
   */
  lastUser: { process: number; options: Uint8Array } | undefined;
  /** A signal that a process has asked to be sent, once, when input is waiting or has ended. */
  inputSignal: { process: number; signal: number } | undefined;
  /** Whether the host has said that no more input will come. */
  ended = false;
  /** While output is paused, writers block. */
  paused = false;
  linesOnPage = 0;
  /** The input queue. Its first `taken` bytes have been read already. */
  private typed: number[] = [];
  private taken = 0;
  private readonly pipedText = new PipedText();
  /** Each output channel has its own translator, since each may be part of the way through a code. */
  private readonly screens = new Map<string, ScreenCodes>();

  constructor(
    readonly name: string,
    readonly inputKind: StreamKind,
    readonly port: MachinePort,
    private readonly processes: ProcessTable,
  ) {}

  /** How many bytes of input have not been read yet. */
  get waiting(): number {
    return this.typed.length - this.taken;
  }

  /** Takes the next byte of input, if there is one. */
  next(): number | undefined {
    if (this.waiting === 0) return undefined;
    const byte = this.typed[this.taken];
    this.taken++;
    return byte;
  }

  /**
   * Accepts input from the host: keys from a keyboard, text whose line ends become CRs, or bytes that stay as they are.
   */
  receive(bytes: Uint8Array): void {
    this.typed = this.typed.slice(this.taken);
    this.taken = 0;
    if (this.inputKind === 'terminal') {
      for (const key of translateKeys(bytes)) this.press(key);
    } else if (this.inputKind === 'text') {
      this.queueText(this.pipedText.push(bytes));
    } else {
      for (const byte of bytes) this.typed.push(byte);
    }
    this.announceInput();
  }

  end(): void {
    this.queueText(this.pipedText.end());
    this.ended = true;
    this.announceInput();
  }

  /** Sends the input signal, if one has been asked for and is due. */
  announceInput(): void {
    if (!this.inputSignal || (this.waiting === 0 && !this.ended)) return;
    this.processes.notify(this.inputSignal.process, this.inputSignal.signal);
    this.inputSignal = undefined;
  }

  /** Passes output to the host, in the form that suits what is connected to the channel. */
  send(channel: string, kind: StreamKind, bytes: Uint8Array): void {
    if (kind !== 'terminal') return this.port.write(channel, kind === 'text' ? bytes.map(exchangeLineEnds) : bytes);
    const screen = this.screens.get(channel) ?? new ScreenCodes();
    this.screens.set(channel, screen);
    this.port.write(channel, new TextEncoder().encode(screen.translate(bytes)));
  }

  private queueText(text: Uint8Array): void {
    for (const byte of text) this.typed.push(byte === LF ? CR : byte);
  }

  /** Acts on a key that takes effect at once, and queues any other. A key that ends a pause is not queued. */
  private press(key: number): void {
    const options = this.lastUser?.options ?? defaultOptions('terminal');
    if (isKey(options, 'INT', key)) this.interrupt(Signal.Intrpt);
    else if (isKey(options, 'QUT', key)) this.interrupt(Signal.Abort);
    else if (isKey(options, 'PSC', key) || isKey(options, 'XOFF', key)) this.paused = true;
    else if (this.paused || isKey(options, 'XON', key)) this.paused = false;
    else this.typed.push(key);
  }

  /** Discards what has been typed ahead, and signals the process that is using the terminal. */
  private interrupt(signal: number): void {
    this.typed = [];
    this.paused = false;
    const lastUser = this.lastUser && this.processes.find(this.lastUser.process);
    // When the last user has ended, whoever reads from this keyboard is the one that the user means.
    const target = lastUser ?? this.processes.alive.findLast(({ paths }) => paths[0]?.device === this.name);
    if (target) this.processes.notify(target.id, signal);
  }
}
