// An open path to a terminal or printer: reading, writing and the status calls, as OS-9's manager of character devices,
// SCF, does them. The path owns the options, which terminal.ts lists. The input queue belongs to the Terminal.
//
// On the host, the other end may be a real screen and keyboard, or a pipe or file. Only the first gets echo, line
// editing and paging.
import { CR, LF } from '../../../../common/text';
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { SCF_OPTIONS, Status } from '../../../../formats/os9/requests';
import type { Clock } from '../clock';
import { block, type Blocked, type Process } from '../process';
import { SCREEN_ORDERS, SCREEN_QUERIES } from './graphics';
import { isEmacs } from './keyboard';
import { editLine, editWithSpecialKey, newLine, upperCase } from './line-editor';
import type { Path } from './path';
import { isKey, option, type Terminal, type TerminalOutput } from './terminal';

const MAX_EDITED_LINE_LENGTH = 256;
/** SS.Opt sets the options from the one after the device class up to and including XOFF. */
const FIRST_CHANGEABLE_OPTION = 1;
const CHANGEABLE_OPTIONS_END = SCF_OPTIONS.XOFF[0] + 1;
/** SS.Ready reports the number of waiting bytes in B. */
const MAX_REPORTED_WAITING = 0xff;
const MAX_REPORTED_SCREEN_SIZE = 0x7f;
/** The status calls of a CoCo 3's window that a terminal can serve: SS.ScTyp, and SS.Tone, which stays silent. */
const WindowStatus = { screenType: 0x93, tone: 0x98 };
const TEXT_SCREEN_OF_80_COLUMNS = 2;
/** This status call is Ferrite's own. It gives the terminal's type in A, for the C library's `getenv("TERM")`. */
const TERMINAL_TYPE_STATUS = 0xfe;
const TERMINAL_TYPE_NUMBERS = { coco: 0, auto: 1, ansi: 1, vt52: 2 };

/** Whether what is written to a path appears on a screen, rather than in a file or pipe. */
export const isScreen = (path: Path | undefined): boolean => path instanceof TerminalPath && path.isScreen;

export class TerminalPath implements Path {
  readonly mode = Attribute.read | Attribute.write;
  readonly device: string;
  readonly name: string;
  holders = 0;
  private previousLine: number[] = [];

  constructor(
    readonly terminal: Terminal,
    private readonly output: TerminalOutput,
    readonly options: Uint8Array,
    private readonly clock: Clock,
  ) {
    this.device = terminal.name;
    this.name = `/${terminal.name}`;
  }

  get isScreen(): boolean {
    return this.output.kind === 'terminal';
  }

  read(process: Process, count: number, line: boolean): Uint8Array | Blocked {
    const { terminal, options } = this;
    // A read that is merely being tried again must not take the keyboard's signals from a process that has written
    // since.
    if (!process.wait || terminal.waiting > 0) this.claim(process);
    terminal.linesOnPage = 0;
    const received = process.wait?.received ?? [];
    const isEdited = line && this.hasKeyboard;
    const limit = isEdited ? Math.min(count, MAX_EDITED_LINE_LENGTH) : count;
    const edit = { line: received, previous: this.previousLine, limit, options };
    // A line that is not echoed may be a password, or a game's way to wait for a key.
    const history = isEdited && option(options, 'EKO') ? terminal.historyOf(process) : undefined;
    if (!process.wait) history?.rewind();
    while (received.length < limit) {
      const key = terminal.next();
      if (typeof key === 'object') {
        if (history) this.echo(process, editWithSpecialKey(edit, key, history));
        else terminal.spellOut(key, process);
        continue;
      }
      if (key === undefined && !terminal.ended) return block(process, 'input', { path: this, received });
      if (received.length === 0 && (key === undefined || isKey(options, 'EOF', key))) throw new Os9Error('EOF');
      if (key === undefined) break;

      if (isEdited) {
        this.echo(process, editLine(edit, key));
      } else {
        received.push(key);
        // MicroEMACS draws what is typed itself, but a public copy of its source never switches off the echo: a wrapped
        // line has left that statement inside a comment. A terminal of a chosen type does just as it is told.
        const drawsItsKeys = this.terminal.context.terminalType === 'auto' && isEmacs(process);
        if (this.hasKeyboard && !drawsItsKeys) this.echo(process, [key]);
      }
      const endsPipedLine = line && !this.hasKeyboard && key === CR;
      if (isKey(options, 'EOR', key) || endsPipedLine) break;
    }
    if (line && received.length > 1) this.previousLine = received.slice(0, -1);
    if (history) {
      history.add(received.slice(0, -1));
      terminal.noteLineEntered(process);
    }
    return Uint8Array.from(received);
  }

  write(process: Process, bytes: Uint8Array, line: boolean): void | Blocked {
    const { terminal } = this;
    this.claim(process);
    if (terminal.paused && !terminal.ended) return block(process, 'output', { path: this });
    const request = terminal.send(process, this.output, line ? this.formatLine(bytes) : bytes);
    if (request) terminal.refuseGraphics(process, request);
    if (line && bytes.at(-1) === CR) this.countLineOnPage();
  }

  seek(): void {}

  getStat(process: Process, code: number): void | Blocked {
    const { terminal } = this;
    const { cpu } = process;
    const { port, terminalType } = terminal.context;
    if (SCREEN_QUERIES.includes(code)) terminal.refuseGraphics(process, 'query');
    const isPiped = !this.hasKeyboard;
    const mayStillArrive = isPiped && terminal.waiting === 0 && !terminal.ended;
    switch (code) {
      case Status.Ready: {
        // Piped input is fetched only when it is wanted, so give it a tick to arrive.
        const deadline = process.wait?.deadline ?? this.clock.after(1);
        if (mayStillArrive && this.clock.milliseconds < deadline)
          return block(process, 'input', { path: this, deadline });
        terminal.dropDeadKeys(process);
        if (terminal.waiting === 0) throw new Os9Error('NotRdy');
        cpu.b = Math.min(terminal.waiting, MAX_REPORTED_WAITING);
        return;
      }
      case Status.EOF:
        if (mayStillArrive) return block(process, 'input', { path: this });
        if (isPiped && terminal.waiting === 0) throw new Os9Error('EOF');
        cpu.b = 0;
        return;
      case Status.ScSiz: {
        const { columns, rows } = port.screenSize();
        cpu.x = Math.min(columns, MAX_REPORTED_SCREEN_SIZE);
        cpu.y = Math.min(rows, MAX_REPORTED_SCREEN_SIZE);
        return;
      }
      case WindowStatus.screenType:
        if (terminalType !== 'auto' && terminalType !== 'coco') throw new Os9Error('UnkSvc');
        cpu.a = TEXT_SCREEN_OF_80_COLUMNS;
        return;
      case TERMINAL_TYPE_STATUS:
        cpu.a = TERMINAL_TYPE_NUMBERS[terminalType];
        return;
      default:
        throw new Os9Error('UnkSvc');
    }
  }

  setStat(process: Process, code: number): void {
    const { terminal } = this;
    const { cpu, memory } = process;
    if (SCREEN_ORDERS.includes(code)) terminal.refuseGraphics(process, 'screen');
    switch (code) {
      case Status.Opt: {
        const given = memory.read(cpu.x, CHANGEABLE_OPTIONS_END);
        this.options.set(given.subarray(FIRST_CHANGEABLE_OPTION), FIRST_CHANGEABLE_OPTION);
        this.claim(process);
        return;
      }
      case Status.SSig:
        // The process asks for a signal when input arrives. SS.Relea withdraws that request.
        terminal.inputSignal = { process: process.id, signal: cpu.x & 0xff };
        terminal.announceInput();
        return;
      case Status.Relea:
        if (terminal.inputSignal?.process === process.id) terminal.inputSignal = undefined;
        return;
      case WindowStatus.tone:
        return;
      default:
        throw new Os9Error('UnkSvc');
    }
  }

  close(): void {}

  private get hasKeyboard(): boolean {
    return this.terminal.inputKind === 'terminal';
  }

  /** Makes the process the one that the keyboard's interrupt and quit keys signal. */
  private claim(process: Process): void {
    this.terminal.lastUser = { process: process.id, options: this.options };
  }

  private echo(process: Process, bytes: number[]): void {
    if (option(this.options, 'EKO') && this.isScreen) this.terminal.send(process, this.output, Uint8Array.from(bytes));
  }

  /** With the pause option on, output stops after each full page until a key is pressed. */
  private countLineOnPage(): void {
    const { terminal, options } = this;
    if (!option(options, 'PAU') || !this.isScreen || !this.hasKeyboard) return;
    terminal.linesOnPage++;
    if (terminal.linesOnPage < option(options, 'PAG')) return;
    terminal.linesOnPage = 0;
    terminal.paused = true;
  }

  /** Applies the options that I$WritLn obeys: upper case, a line feed after CR, and padding with NULs. */
  private formatLine(bytes: Uint8Array): Uint8Array {
    const { options } = this;
    const cased = option(options, 'UPC') ? bytes.map(upperCase) : bytes;
    // On the host, the line feed that a screen needs would be a second line end.
    if (this.output.kind === 'text') return cased.map((byte) => (byte === LF ? CR : byte));
    if (!this.isScreen) return cased;

    const padding = new Array<number>(option(options, 'NUL')).fill(0);
    const expand = (byte: number): number[] => {
      if (byte === CR) return [...newLine(options), ...padding];
      return byte === LF ? [CR, LF] : [byte];
    };
    return Uint8Array.from([...cased].flatMap(expand));
  }
}
