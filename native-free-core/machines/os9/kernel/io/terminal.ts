// A terminal or printer: the queue of what has been typed, the keys that act at once, and the way out to the host.
// Every path that is open to the device (terminal-path.ts) shares one Terminal. Its type decides the screen codes that
// it understands (screen-codes.ts) and the keys that it sends (keyboard.ts).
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
import { LineHistory } from '../../../../common/line-history';
import type { SpecialKey } from '../../../../common/keys';
import type { MachineNotice, MachinePort, StreamKind } from '../../../../common/machine';
import { PipedText } from '../../../../common/piped-text';
import { CR, LF } from '../../../../common/text';
import { OPTIONS_SIZE, SCF_OPTIONS, Signal, type ScfOption } from '../../../../formats/os9/requests';
import type { GraphicsRequest } from '../../../../formats/os9/screen/coco-codes';
import { pipedRequest, ScreenCodes } from '../../../../formats/os9/screen/screen-codes';
import type { TerminalType } from '../../profile';
import type { Process } from '../process';
import type { ProcessTable } from '../process-table';
import { graphicsError, graphicsNotice } from './graphics';
import { codesOf, isEmacs, translateKeys, type Key, type Keyboard } from './keyboard';

/** What a terminal needs from the rest of the kernel. */
export interface TerminalContext {
  port: MachinePort;
  processes: ProcessTable;
  terminalType: TerminalType;
  notify(notice: MachineNotice): void;
}

/** Where a path's output goes: a channel of the machine's port, and what the host has connected to that. */
export interface TerminalOutput {
  channel: string;
  kind: StreamKind;
}

/** What a terminal keeps for each process that has written to it. */
interface Writer {
  /** Each output channel has its own translator, since each may be part of the way through a code. */
  screens: Map<string, ScreenCodes>;
  hasAskedForGraphics: boolean;
}

export const isPrinter = (name: string): boolean => name.startsWith('p');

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
  private typed: Key[] = [];
  private taken = 0;
  private readonly pipedText = new PipedText();
  private readonly writers = new Map<Process, Writer>();
  /** Each program has its own lines, by its name, so that a shell's commands do not turn up in Basic09. */
  private readonly histories = new Map<string, LineHistory>();

  constructor(
    readonly name: string,
    readonly inputKind: StreamKind,
    readonly context: TerminalContext,
  ) {}

  /** How many bytes or keys of input have not been read yet. */
  get waiting(): number {
    return this.typed.length - this.taken;
  }

  /** Takes the next byte or special key, if there is one. */
  next(): Key | undefined {
    if (this.waiting === 0) return undefined;
    const key = this.typed[this.taken];
    this.taken++;
    return key;
  }

  /** Puts a special key back at the head of the queue, as the codes that the process expects of it. */
  spellOut(key: SpecialKey, process: Process): void {
    this.typed.splice(this.taken, 0, ...codesOf(key, this.keyboardFor(process)));
  }

  /** Drops the special keys that would send the process nothing, so that they do not count as waiting input. */
  dropDeadKeys(process: Process): void {
    const isDead = (key: Key): boolean =>
      typeof key !== 'number' && codesOf(key, this.keyboardFor(process)).length === 0;
    while (this.waiting > 0 && isDead(this.typed[this.taken])) this.taken++;
  }

  historyOf({ module }: Process): LineHistory {
    const program = module?.name.toLowerCase() ?? '';
    const history = this.histories.get(program) ?? new LineHistory();
    this.histories.set(program, history);
    return history;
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
    this.context.processes.notify(this.inputSignal.process, this.inputSignal.signal);
    this.inputSignal = undefined;
  }

  /**
   * Passes output to the host, in the form that suits what is connected to the channel. Returns the request for
   * graphics that was among it, if there was one.
   */
  send(process: Process, { channel, kind }: TerminalOutput, bytes: Uint8Array): GraphicsRequest | undefined {
    const { port, terminalType } = this.context;
    // A printer has codes of its own, some of which look like a screen's.
    const mayAskForGraphics = !isPrinter(this.name) && (terminalType === 'auto' || terminalType === 'coco');
    if (kind !== 'terminal') {
      const request = kind === 'text' && mayAskForGraphics ? pipedRequest(bytes) : undefined;
      if (!request) port.write(channel, kind === 'text' ? bytes.map(exchangeLineEnds) : bytes);
      return request;
    }
    const { screens } = this.writerFor(process);
    const screen = screens.get(channel) ?? new ScreenCodes(terminalType);
    screens.set(channel, screen);
    port.write(channel, new TextEncoder().encode(screen.translate(bytes)));
    const request = screen.takeRequest();
    return mayAskForGraphics ? request : undefined;
  }

  /** A line that the user enters may start another program in the same process, as it does in Basic09. */
  noteLineEntered(process: Process): void {
    this.writerFor(process).hasAskedForGraphics = false;
  }

  /** Fails a request for graphics. The user is told only of a process's first. */
  refuseGraphics(process: Process, request: GraphicsRequest | 'query'): never {
    const writer = this.writerFor(process);
    if (!writer.hasAskedForGraphics) this.context.notify(graphicsNotice(this.name));
    writer.hasAskedForGraphics = true;
    throw graphicsError(request);
  }

  private writerFor(process: Process): Writer {
    const known = this.writers.get(process);
    if (known) return known;
    for (const other of this.writers.keys()) if (other.status !== undefined) this.writers.delete(other);
    const writer = { screens: new Map<string, ScreenCodes>(), hasAskedForGraphics: false };
    this.writers.set(process, writer);
    return writer;
  }

  /** With the type `auto`, a program gets the keys of the terminal whose codes it has used, or else the CoCo's. */
  private keyboardFor(process: Process): Keyboard {
    const { terminalType } = this.context;
    if (terminalType !== 'auto') return terminalType;
    if (isEmacs(process)) return 'emacs';
    const screens = [...(this.writers.get(process)?.screens.values() ?? [])];
    return screens.find(({ dialect }) => dialect !== undefined)?.dialect ?? 'coco';
  }

  private queueText(text: Uint8Array): void {
    for (const byte of text) this.typed.push(byte === LF ? CR : byte);
  }

  /** Acts on a key that takes effect at once, and queues any other. A key that ends a pause is not queued. */
  private press(key: Key): void {
    if (typeof key !== 'number') {
      if (this.paused) this.paused = false;
      else this.typed.push(key);
      return;
    }
    const options = this.lastUser?.options ?? defaultOptions('terminal');
    // A screen editor switches off the pause key, and wants Ctrl-S and Ctrl-Q too. A CoCo's keyboard never takes those.
    const hasFlowControl = option(options, 'PSC') !== 0;
    if (isKey(options, 'INT', key)) this.interrupt(Signal.Intrpt);
    else if (isKey(options, 'QUT', key)) this.interrupt(Signal.Abort);
    else if (isKey(options, 'PSC', key) || (hasFlowControl && isKey(options, 'XOFF', key))) this.paused = true;
    else if (this.paused || (hasFlowControl && isKey(options, 'XON', key))) this.paused = false;
    else this.typed.push(key);
  }

  /** Discards what has been typed ahead, and signals the process that is using the terminal. */
  private interrupt(signal: number): void {
    const { processes } = this.context;
    this.typed = [];
    this.paused = false;
    const lastUser = this.lastUser && processes.find(this.lastUser.process);
    // When the last user has ended, whoever reads from this keyboard is the one that the user means.
    const target = lastUser ?? processes.alive.findLast(({ paths }) => paths[0]?.device === this.name);
    if (target) processes.notify(target.id, signal);
  }
}
