// Runs a machine on this process's standard streams.
import type { Ending, Machine, MachinePort, StreamKind } from '@core/common/machine';
import { ScreenCodes } from '@core/machines/os9/kernel/io/screen-codes';
import { plain } from '../platform/host-files';
import { Pacer, Rest } from '../session/pacer';
import { isTerminal, OutputClosed, STDERR, STDIN, STDOUT, write } from './output';

/** Ctrl-]. Every other key belongs to the guest, Ctrl-C included. */
const QUIT_KEY = 0x1d;
const STOP_SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
/** Whatever the guest left: the whole screen scrolls, long lines wrap, attributes are off and the cursor is on. */
const RESET_SCREEN = '\x1b7\x1b[r\x1b8\x1b[?7h\x1b[0m\x1b[?25h';
const ESC = 0x1b;
const FALLBACK_SCREEN = { columns: 80, rows: 24 };

export class Console {
  readonly port: MachinePort;
  private pending: { descriptor: number; parts: Uint8Array[] } = { descriptor: STDOUT, parts: [] };
  /** The descriptors that have been sent an escape code. */
  private readonly styled = new Set<number>();
  private readonly otherScreens = new Map<string, ScreenCodes>();
  private listening = false;
  private stopStatus: number | undefined;
  private readonly rest = new Rest();

  constructor(raw: boolean) {
    const piped = raw ? 'raw' : 'text';
    const kind = (descriptor: number): StreamKind => (isTerminal(descriptor) ? 'terminal' : piped);
    const streams = { input: kind(STDIN), output: kind(STDOUT), error: kind(STDERR), others: piped } as const;
    this.port = {
      streams,
      write: (channel, bytes) => this.queue(channel === 'error' ? STDERR : STDOUT, this.filtered(channel, bytes)),
      now: () => new Date(),
      screenSize: () => (streams.output === 'terminal' && process.stdout.columns ? process.stdout : FALLBACK_SCREEN),
    };
  }

  /** However it ends, the guest's files are closed and the terminal is put back. */
  async drive(machine: Machine, megahertz?: number): Promise<Ending> {
    const handlers = Object.entries(STOP_SIGNALS).map(([signal, status]) => [signal, () => this.stop(status)] as const);
    for (const [signal, handler] of handlers) process.on(signal, handler);
    const keyboard = this.port.streams.input === 'terminal';
    try {
      if (keyboard) this.listen(machine).setRawMode(true).resume();
      return await this.loop(machine, new Pacer(megahertz));
    } finally {
      for (const [signal, handler] of handlers) process.off(signal, handler);
      if (keyboard) process.stdin.setRawMode(false);
      if (this.listening) process.stdin.destroy();
      machine.shutDown();
      const screen = [...this.styled].find(isTerminal);
      if (screen !== undefined) write(screen, RESET_SCREEN);
    }
  }

  private async loop(machine: Machine, pacer: Pacer): Promise<Ending> {
    while (this.stopStatus === undefined) {
      const pause = machine.run(pacer.budget);
      this.flush();
      if (pause.reason === 'exit' || pause.reason === 'fault') return pause;
      // A pipe is read only when the guest wants more, so that a long one is not swallowed whole.
      if (pause.reason === 'input' || (pause.reason === 'sleep' && pause.wantsInput)) this.listen(machine).resume();
      await this.rest.until(pacer.delay(machine, pause));
    }
    return { reason: 'exit', status: this.stopStatus };
  }

  private listen(machine: Machine): typeof process.stdin {
    if (this.listening) return process.stdin;
    this.listening = true;
    const end = (): void => {
      machine.endInput();
      this.rest.wake();
    };
    return process.stdin
      .on('end', end)
      .on('error', end)
      .on('data', (chunk: Buffer) => {
        if (this.port.streams.input !== 'terminal') process.stdin.pause();
        else if (chunk.includes(QUIT_KEY)) return this.stop(STOP_SIGNALS.SIGINT);
        machine.sendInput(plain(chunk));
        this.rest.wake();
      });
  }

  private stop(status: number): void {
    this.stopStatus = status;
    this.rest.wake();
  }

  /** A guest's other terminals and printers join standard output. The machine takes them for pipes, even if that is a screen. */
  private filtered(channel: string, bytes: Uint8Array): Uint8Array {
    if (channel === 'output' || channel === 'error' || this.port.streams.output !== 'terminal') return bytes;
    const screen = this.otherScreens.get(channel) ?? new ScreenCodes();
    this.otherScreens.set(channel, screen);
    return Buffer.from(screen.translate(bytes));
  }

  private queue(descriptor: number, bytes: Uint8Array): void {
    if (descriptor !== this.pending.descriptor) this.flush();
    this.pending.descriptor = descriptor;
    this.pending.parts.push(bytes);
    if (bytes.includes(ESC)) this.styled.add(descriptor);
  }

  private flush(): void {
    const { descriptor, parts } = this.pending;
    if (parts.length > 0 && !write(descriptor, Buffer.concat(parts.splice(0)))) throw new OutputClosed();
  }
}
