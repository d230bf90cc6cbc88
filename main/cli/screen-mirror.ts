// Shows a machine's text screen on this process's standard output, and types standard input on its keyboard.
//
// A terminal is redrawn as the screen changes, in real time. A pipe is given the whole screen each time that the guest
// has come to rest. Piped input is typed only then too, a line at a time, and its end stops the machine.
import { devicesOfKind, MAIN_TERMINAL, type DisplayDevice, type MachineInput } from '@core/common/devices';
import { printable } from '@core/common/format';
import type { Activity, Machine, MachinePort, Pause } from '@core/common/machine';
import { PipedText } from '@core/common/piped-text';
import { keyboardInputs } from '@core/common/terminal-keys';
import { LF } from '@core/common/text';
import type { Launch } from '../session/launch';
import { MachineLayer, withLayer, type CreateInner } from '../session/machine-layer';
import { rowsOf } from '../session/script-run';

const CLEAR_SCREEN = '\x1b[H\x1b[2J';
const CLEAR_TO_LINE_END = '\x1b[K';
const cursorTo = (row: number, column: number): string => `\x1b[${row + 1};${column + 1}H`;
/** A guest that is never idle, such as a game, counts as at rest when its text has stood for this many frames. */
const STILL_FRAMES = 300;
const IDLE_MILLISECONDS = 100;
const STOP_HINT = 'Ctrl-] stops the machine';

export function withScreenMirror(launch: Launch): Launch {
  return withLayer(launch, (port, create) => new ScreenMirror(port, create));
}

class ScreenMirror extends MachineLayer {
  protected readonly machine: Machine;
  private readonly display: DisplayDevice;
  /** The rows that the terminal shows, or that the pipe was last given. */
  private shown: string[] = [];
  private shownSize = '';
  /** The screen's text, and the frame since which neither that nor the disks have stirred. */
  private still = { text: '', since: 0 };
  private readonly pipedText = new PipedText();
  private piped: Uint8Array = new Uint8Array(0);
  private isInputEnded = false;

  constructor(
    private readonly port: MachinePort,
    create: CreateInner,
  ) {
    super();
    this.machine = create();
    [this.display] = devicesOfKind(this.machine.devices(), 'display');
  }

  activity(): Activity {
    const hasPipedWork = this.piped.length > 0 || this.isInputEnded;
    return hasPipedWork ? 'hurrying' : (this.machine.activity?.() ?? 'busy');
  }

  budgetFor(microseconds: number): number {
    return this.machine.budgetFor?.(microseconds) ?? microseconds;
  }

  run(budget: number): Pause {
    const { streams } = this.port;
    const pause = this.machine.run(budget);
    const rows = rowsOf(this.display);
    const isAtRest = this.noteRest(rows) || pause.reason !== 'budget';
    if (streams.output === 'terminal') this.draw(rows);
    else if (isAtRest) this.print(rows);
    if (pause.reason !== 'budget' || !isAtRest || streams.input === 'terminal') return pause;

    if (this.piped.length > 0) this.typeLine();
    else if (this.isInputEnded) return { reason: 'exit', status: 0 };
    else return { reason: 'sleep', milliseconds: IDLE_MILLISECONDS, wantsInput: true };
    return pause;
  }

  override input(event: MachineInput): void {
    if (event.device !== MAIN_TERMINAL) return this.machine.input(event);
    if (event.kind === 'bytes' && this.port.streams.input === 'terminal') return this.type(event.bytes);
    this.isInputEnded = event.kind === 'end';
    const text = event.kind === 'bytes' ? this.pipedText.push(event.bytes) : this.pipedText.end();
    this.piped = Buffer.concat([this.piped, text]);
  }

  override devices(): ReturnType<Machine['devices']> {
    return [{ kind: 'terminal', id: MAIN_TERMINAL, title: 'Terminal' }, ...this.machine.devices()];
  }

  /** The last screen stays in sight, with the host's prompt under it. */
  override shutDown(): void {
    if (this.port.streams.output === 'terminal') {
      const lastRow = this.shown.findLastIndex((row) => row !== '' && row !== STOP_HINT);
      this.write(`${cursorTo(Math.max(0, lastRow), 0)}\r\n\x1b[J`);
    }
    this.machine.shutDown();
  }

  private noteRest(rows: readonly string[]): boolean {
    const text = rows.join('\n');
    const activity = this.machine.activity?.();
    if (text !== this.still.text || activity === 'hurrying') this.still = { text, since: this.display.frames() };
    return activity === 'idle' || this.display.frames() - this.still.since >= STILL_FRAMES;
  }

  private type(bytes: Uint8Array): void {
    for (const input of keyboardInputs(bytes)) this.machine.input(input);
    this.still.since = this.display.frames();
  }

  private typeLine(): void {
    const length = this.piped.indexOf(LF) + 1 || this.piped.length;
    this.type(this.piped.subarray(0, length));
    this.piped = this.piped.subarray(length);
  }

  private print(rows: string[]): void {
    if (rows.join('\n') === this.shown.join('\n')) return;
    this.shown = rows;
    this.write(`${rows.map(printable).join('\n').trimEnd()}\n\n`);
  }

  /** A terminal that is too small shows the rows down to the last that is in use. */
  private draw(screen: readonly string[]): void {
    const { rows: height, columns: width } = this.port.screenSize();
    const lastUsed = screen.findLastIndex((row) => row !== '');
    const first = Math.max(0, lastUsed + 1 - height);
    const rows = [...screen, '', STOP_HINT].slice(first, first + height).map((row) => printable(row).slice(0, width));
    const size = `${width} ${height} ${rows.length}`;
    let codes = size === this.shownSize ? '' : CLEAR_SCREEN;
    if (size !== this.shownSize) this.shown = [];
    for (const [index, row] of rows.entries())
      if (row !== this.shown[index]) codes += cursorTo(index, 0) + CLEAR_TO_LINE_END + row;
    this.shown = rows;
    this.shownSize = size;
    // The guest draws its own cursor, which is mostly at the end of its text.
    const cursorRow = Math.max(0, lastUsed - first);
    if (codes !== '') this.write(codes + cursorTo(cursorRow, rows[cursorRow].length));
  }

  private write(text: string): void {
    this.port.write(MAIN_TERMINAL, Buffer.from(text));
  }
}
