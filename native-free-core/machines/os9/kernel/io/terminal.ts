import type { MachinePort, StreamKind } from '../../../../common/machine';
import { PipedText } from '../../../../common/piped-text';
import { CR, LF } from '../../../../common/text';
import { OPTIONS_SIZE, SCF_OPTIONS, Signal, type ScfOption } from '../../../../formats/os9/requests';
import type { ProcessTable } from '../process-table';
import { translateKeys } from './keyboard';
import { ScreenCodes } from './screen-codes';

export const option = (options: Uint8Array, name: ScfOption): number => options[SCF_OPTIONS[name][0]];

/** A control character that is set to 0 is switched off. */
export const isKey = (options: Uint8Array, name: ScfOption, byte: number): boolean =>
  byte !== 0 && byte === option(options, name);

/** A pipe or file on the host has nobody to echo to, and no keys with special meanings. */
export function defaultOptions(kind: StreamKind): Uint8Array {
  const options = new Uint8Array(OPTIONS_SIZE);
  for (const [name, [offset, value]] of Object.entries(SCF_OPTIONS))
    if (kind === 'terminal' || name === 'EOR' || name === 'PAG') options[offset] = value;
  return options;
}

function exchangeLineEnds(byte: number): number {
  if (byte === CR) return LF;
  return byte === LF ? CR : byte;
}

/** A character device: what has been typed, and the way to the screen. Paths to it share this. */
export class Terminal {
  /** Keyboard signals go to the last process that used it, by the options of the path that it used. */
  lastUser: { process: number; options: Uint8Array } | undefined;
  /** Sent once when input is waiting, or has ended. */
  inputSignal: { process: number; signal: number } | undefined;
  ended = false;
  paused = false;
  linesOnPage = 0;
  private typed: number[] = [];
  private taken = 0;
  private readonly pipedText = new PipedText();
  private readonly screens = new Map<string, ScreenCodes>();

  constructor(
    readonly name: string,
    readonly inputKind: StreamKind,
    readonly port: MachinePort,
    private readonly processes: ProcessTable,
  ) {}

  get waiting(): number {
    return this.typed.length - this.taken;
  }

  next(): number | undefined {
    return this.waiting > 0 ? this.typed[this.taken++] : undefined;
  }

  receive(bytes: Uint8Array): void {
    this.typed = this.typed.slice(this.taken);
    this.taken = 0;
    if (this.inputKind === 'terminal') for (const key of translateKeys(bytes)) this.press(key);
    else if (this.inputKind === 'text') this.queueText(this.pipedText.push(bytes));
    else for (const byte of bytes) this.typed.push(byte);
    this.announceInput();
  }

  end(): void {
    this.queueText(this.pipedText.end());
    this.ended = true;
    this.announceInput();
  }

  announceInput(): void {
    if (!this.inputSignal || (this.waiting === 0 && !this.ended)) return;
    this.processes.notify(this.inputSignal.process, this.inputSignal.signal);
    this.inputSignal = undefined;
  }

  send(channel: string, kind: StreamKind, bytes: Uint8Array): void {
    if (kind !== 'terminal') return this.port.write(channel, kind === 'text' ? bytes.map(exchangeLineEnds) : bytes);
    const screen = this.screens.get(channel) ?? new ScreenCodes();
    this.screens.set(channel, screen);
    this.port.write(channel, new TextEncoder().encode(screen.translate(bytes)));
  }

  private queueText(text: Uint8Array): void {
    for (const byte of text) this.typed.push(byte === LF ? CR : byte);
  }

  private press(key: number): void {
    const { process = 0, options = defaultOptions('terminal') } = this.lastUser ?? {};
    if (isKey(options, 'INT', key) || isKey(options, 'QUT', key)) {
      const signal = isKey(options, 'INT', key) ? Signal.Intrpt : Signal.Abort;
      this.typed = [];
      this.paused = false;
      // When the last user has ended, whoever waits for this keyboard is the one that the user means.
      const reader =
        this.processes.find(process) ?? this.processes.alive.findLast(({ paths }) => paths[0]?.device === this.name);
      if (reader) this.processes.notify(reader.id, signal);
    } else if (isKey(options, 'PSC', key) || isKey(options, 'XOFF', key)) this.paused = true;
    else if (this.paused || isKey(options, 'XON', key)) this.paused = false;
    else this.typed.push(key);
  }
}
