// The main terminal of a program on a booted system: a copy of what the program writes to its console, and a way in for
// standard input.
//
// At a terminal, keys go to the machine's keyboard, so that the guest's own line editing and signals work. From a pipe
// or a file, the program's reads are answered directly, since every byte must arrive as it is, and then the end.
import { Flag, type Cpu } from '../../../chips/m6809/cpu';
import { concatBytes, latin1Text } from '../../../common/bytes';
import { MAIN_TERMINAL } from '../../../common/devices';
import type { Machine, MachinePort } from '../../../common/machine';
import { PipedText } from '../../../common/piped-text';
import { keyboardInputs } from '../../../common/terminal-keys';
import { CR, LF } from '../../../common/text';
import { ErrorCode } from '../../../formats/os9/errors';
import { Request } from '../../../formats/os9/requests';
import { ESC } from '../../../formats/os9/screen/ansi-codes';
import { pipedRequest, ScreenCodes } from '../../../formats/os9/screen/screen-codes';
import type { SystemCall } from '../kernel/system-call';
import { answer, answerWithError } from './calls';

export type Stream = 'output' | 'error';

const MAX_REPORTED_WAITING = 0xff;
const RUB_OUT = '\b \b';

export class ProgramTerminal {
  /** A read has found the pipe empty. `polling` is a program that has only asked whether there is input. */
  hunger: 'waiting' | 'polling' | undefined;
  private piped: Uint8Array = new Uint8Array(0);
  private isEnded = false;
  private readonly pipedText = new PipedText();
  private readonly screens = { output: new ScreenCodes(), error: new ScreenCodes() };
  private hasAskedForGraphics = false;
  /** While a line is being read with echo, this is what the terminal shows of it. */
  private echoed: string | undefined;
  readonly #port: MachinePort;
  readonly #machine: Pick<Machine, 'input'>;

  constructor(port: MachinePort, machine: Pick<Machine, 'input'>) {
    this.#port = port;
    this.#machine = machine;
  }

  get isPiped(): boolean {
    return this.#port.streams.input !== 'terminal';
  }

  write(stream: Stream, bytes: Uint8Array, isLine: boolean): void {
    const port = this.#port;
    const channel = stream === 'output' ? MAIN_TERMINAL : stream;
    const kind = port.streams[stream];
    if (kind === 'raw') return port.write(channel, bytes);
    if (kind === 'terminal') {
      const expanded = isLine ? [...bytes].flatMap((byte) => (byte === CR || byte === LF ? [CR, LF] : [byte])) : bytes;
      return port.write(channel, new TextEncoder().encode(this.screens[stream].translate(expanded)));
    }
    // Drawing is no part of a program's text.
    this.hasAskedForGraphics ||= pipedRequest(bytes) !== undefined;
    if (this.hasAskedForGraphics && (bytes[0] === ESC || pipedRequest(bytes))) return;
    const lineFeed = isLine ? LF : CR;
    const converted = bytes.map((byte) => {
      if (byte === CR) return LF;
      return byte === LF ? lineFeed : byte;
    });
    port.write(channel, converted);
  }

  receive(bytes: Uint8Array): void {
    this.hunger = undefined;
    if (this.isPiped) return this.queue(this.#port.streams.input === 'text' ? this.pipedText.push(bytes) : bytes);
    for (const input of keyboardInputs(bytes)) {
      this.#machine.input(input);
      if (input.kind === 'type') this.echo(input.text);
    }
  }

  end(): void {
    this.hunger = undefined;
    this.queue(this.pipedText.end());
    this.isEnded = true;
  }

  /** Answers a read from the pipe. Returns false if that has to wait for more. */
  serveRead(call: SystemCall, cpu: Cpu): boolean {
    const wanted = this.piped.subarray(0, call.registers.y);
    const endsAtLine = call.request === Request.I$ReadLn || this.#port.streams.input === 'text';
    const lineEnd = endsAtLine ? wanted.indexOf(CR) : -1;
    if (lineEnd < 0 && wanted.length < call.registers.y && !this.isEnded) {
      this.hunger = 'waiting';
      return false;
    }
    const bytes = lineEnd < 0 ? wanted : wanted.subarray(0, lineEnd + 1);
    if (bytes.length === 0 && call.registers.y > 0) answerWithError(cpu, ErrorCode.EOF);
    else answer(call, cpu, bytes);
    this.piped = this.piped.subarray(bytes.length);
    return true;
  }

  /** Answers SS.Ready for the pipe. Returns false if it is empty but may yet have more. */
  serveReady(cpu: Cpu): boolean {
    if (this.piped.length > 0) {
      cpu.b = Math.min(this.piped.length, MAX_REPORTED_WAITING);
      cpu.cc &= ~Flag.carry;
    } else if (!this.isEnded) this.hunger = 'polling';
    return this.hunger === undefined;
  }

  /** The guest echoes on its own screen, by no call that could be heard. So the terminal has to do the same itself. */
  beginEcho(): void {
    if (this.#port.streams.output === 'terminal') this.echoed = '';
  }

  /** Shows what a read has really given, which may have been edited, or typed on the machine's own screen. */
  endEcho(read: Uint8Array): void {
    const { echoed } = this;
    if (echoed === undefined) return;
    this.echoed = undefined;
    const text = latin1Text(read).replace(/[^ -~\r]/g, '');
    const shown = text.startsWith(echoed) ? text.slice(echoed.length) : RUB_OUT.repeat(echoed.length) + text;
    this.show(shown.replace('\r', '\r\n'));
  }

  private echo(typed: string): void {
    const [line] = typed.split('\r');
    for (const character of line) {
      if (this.echoed === undefined) return;
      if (character === '\b' && this.echoed !== '') {
        this.echoed = this.echoed.slice(0, -1);
        this.show(RUB_OUT);
      } else if (/[ -~]/.test(character)) {
        this.echoed += character;
        this.show(character);
      }
    }
  }

  private show(text: string): void {
    if (text !== '') this.#port.write(MAIN_TERMINAL, new TextEncoder().encode(text));
  }

  private queue(bytes: Uint8Array): void {
    const isText = this.#port.streams.input === 'text';
    this.piped = concatBytes([this.piped, isText ? bytes.map((byte) => (byte === LF ? CR : byte)) : bytes]);
  }
}
