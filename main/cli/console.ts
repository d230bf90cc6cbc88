// Runs a session on this process's standard streams. The console is the machine's port: it collects the guest's output
// and writes it after each slice of the run, and it hands the guest keys or piped bytes. At a keyboard it puts the
// terminal in raw mode, so that the guest's own line editing and control keys work.
import { MAIN_TERMINAL, PUNCH } from '@core/common/devices';
import { byteSize, printable } from '@core/common/format';
import type { Ending, MachineNotice, MachinePort, Pause, StreamKind } from '@core/common/machine';
import { LF } from '@core/common/text';
import { UserError } from '@core/common/user-error';
import { ScreenCodes } from '@core/formats/os9/screen/screen-codes';
import { plain } from '../platform/host-files';
import type { Session, SessionEnding } from '../session/session';
import { isTerminal, OutputClosed, STDERR, STDIN, STDOUT, write } from './output';

/** Ctrl-] stops the run. Every other key belongs to the guest, Ctrl-C included. */
const QUIT_KEY = 0x1d;
/** These signals stop the run in good order, with the exit status that a shell would give for each. */
const STOP_SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
/**
 * These codes undo what a guest may have left: the whole screen scrolls, lines wrap, attributes are off and the cursor
 * is on.
 */
const RESET_SCREEN = '\x1b7\x1b[r\x1b8\x1b[?7h\x1b[0m\x1b[?25h';
const MAX_PUNCHED_BYTES = 64 * 1024 * 1024;
const ESC = 0x1b;
const HOW_TO_SEE_GRAPHICS = 'To run it on a booted Color Computer, add --boot IMAGE with an OS-9 system disk.';
const FALLBACK_SCREEN = { columns: 80, rows: 24 };

export interface ConsoleOptions {
  raw: boolean;
  punchFile?: string;
  /** Where a file stands in for the keyboard, that stays as it is, so that Ctrl-C stops the run. */
  hasKeyboard: boolean;
  /** The exit status after Ctrl-], where that is the usual way to end. */
  quitStatus?: number;
}

export class Console {
  readonly port: MachinePort;
  /** The run's output has been compared with a file, and has not passed. */
  hasFailed = false;
  private readonly punchFile: string | undefined;
  private readonly hasKeyboard: boolean;
  private readonly quitStatus: number;
  /** Whether the last thing written to a screen stopped in the middle of a line. */
  private isLineOpen = false;
  /** The output that is not yet written. It is all for one descriptor, so that the two streams keep their order. */
  private pending: { descriptor: number; parts: Uint8Array[] } = { descriptor: STDOUT, parts: [] };
  /** The descriptors that have been sent an escape code, and may need a reset at the end. */
  private readonly styled = new Set<number>();
  private readonly otherScreens = new Map<string, ScreenCodes>();
  private listening = false;
  private stopStatus = 0;
  private readonly punchedParts: Uint8Array[] = [];
  private punchedBytes = 0;

  constructor({ raw, punchFile, hasKeyboard, quitStatus = STOP_SIGNALS.SIGINT }: ConsoleOptions) {
    this.quitStatus = quitStatus;
    this.punchFile = punchFile;
    this.hasKeyboard = hasKeyboard;
    const piped = raw ? 'raw' : 'text';
    const kind = (descriptor: number): StreamKind => (isTerminal(descriptor) ? 'terminal' : piped);
    const streams = { input: kind(STDIN), output: kind(STDOUT), error: kind(STDERR), others: piped } as const;
    this.port = {
      streams,
      write: (channel, bytes) => this.receive(channel, bytes),
      now: () => new Date(),
      screenSize: () => (streams.output === 'terminal' && process.stdout.columns ? process.stdout : FALLBACK_SCREEN),
      notify: (notice) => this.notify(notice),
    };
  }

  /** Returns all that the guest has punched. The punch is only captured if there is a file for it. */
  get punched(): Uint8Array {
    return Buffer.concat(this.punchedParts);
  }

  /** Writes a line of Ferrite's own on standard error, in turn with the guest's output. */
  remark(line: string): void {
    this.queue(STDERR, Buffer.from(printable(line) + (this.port.streams.error === 'terminal' ? '\r\n' : '\n')));
  }

  /** Runs the session to its end. However it ends, the terminal is put back as it was. */
  async drive(session: Session): Promise<Ending> {
    const handlers = Object.entries(STOP_SIGNALS).map(
      ([signal, status]) => [signal, () => this.stop(session, status)] as const,
    );
    for (const [signal, handler] of handlers) process.on(signal, handler);
    const keyboard = this.hasKeyboard && this.port.streams.input === 'terminal';
    try {
      if (keyboard) this.listen(session).setRawMode(true).resume();
      const ending = await new Promise<SessionEnding>((onEnd, onError) =>
        session.start({ onSlice: (pause) => void this.afterSlice(session, pause), onError, onEnd }),
      );
      this.flush();
      return ending.reason === 'stopped' ? { reason: 'exit', status: this.stopStatus } : ending;
    } finally {
      for (const [signal, handler] of handlers) process.off(signal, handler);
      if (keyboard) process.stdin.setRawMode(false);
      if (this.listening) process.stdin.destroy();
      const screen = [...this.styled].find(isTerminal);
      if (screen !== undefined) write(screen, RESET_SCREEN);
    }
  }

  private notify({ kind, message, details = [] }: MachineNotice): void {
    if (kind === 'failed') this.hasFailed = true;
    if (this.isLineOpen && this.port.streams.error === 'terminal') this.remark('');
    for (const line of [`ferrite: ${message}`, ...details]) this.remark(line);
    if (kind === 'graphics') this.remark(HOW_TO_SEE_GRAPHICS);
  }

  private afterSlice(session: Session, pause: Pause): void {
    this.flush();
    // A pipe is read only when the guest wants more, so that a long one is not swallowed whole.
    if (pause.reason === 'input' || (pause.reason === 'sleep' && pause.wantsInput)) this.listen(session).resume();
  }

  private listen(session: Session): typeof process.stdin {
    if (this.listening) return process.stdin;
    this.listening = true;
    return process.stdin
      .on('end', () => session.endInput())
      .on('error', () => session.endInput())
      .on('data', (chunk: Buffer) => this.passOnInput(session, chunk));
  }

  private passOnInput(session: Session, chunk: Buffer): void {
    const isKeyboard = this.port.streams.input === 'terminal';
    if (isKeyboard && chunk.includes(QUIT_KEY)) {
      this.stop(session, this.quitStatus);
      return;
    }
    if (!isKeyboard) process.stdin.pause();
    session.input({ device: MAIN_TERMINAL, kind: 'bytes', bytes: plain(chunk) });
  }

  private stop(session: Session, status: number): void {
    this.stopStatus = status;
    session.stop();
  }

  private receive(channel: string, bytes: Uint8Array): void {
    if (channel === PUNCH) this.punch(bytes);
    else this.queue(channel === 'error' ? STDERR : STDOUT, this.filtered(channel, bytes));
  }

  private punch(bytes: Uint8Array): void {
    this.punchedBytes += bytes.length;
    if (this.punchedBytes > MAX_PUNCHED_BYTES)
      throw new UserError(`${this.punchFile}: the program has punched more than ${byteSize(MAX_PUNCHED_BYTES)}`);
    this.punchedParts.push(bytes);
  }

  /**
   * A guest's other terminals and printers join standard output. The machine takes them for pipes, so where standard
   * output is a screen their codes have to be translated here.
   */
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
    const kind = descriptor === STDOUT ? this.port.streams.output : this.port.streams.error;
    if (kind === 'terminal' && bytes.length > 0) this.isLineOpen = bytes.at(-1) !== LF;
    if (bytes.includes(ESC)) this.styled.add(descriptor);
  }

  private flush(): void {
    const { descriptor, parts } = this.pending;
    if (parts.length === 0) return;
    this.pending.parts = [];
    const isStillRead = write(descriptor, Buffer.concat(parts));
    if (!isStillRead) throw new OutputClosed();
  }
}
