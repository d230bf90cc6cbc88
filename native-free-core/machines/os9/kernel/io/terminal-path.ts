import type { StreamKind } from '../../../../common/machine';
import { CR, LF } from '../../../../common/text';
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { SCF_OPTIONS, Status } from '../../../../formats/os9/requests';
import type { Clock } from '../clock';
import { block, type Blocked, type Process } from '../process';
import { editLine, newLine, upperCase } from './line-editor';
import type { Path } from './path';
import { isKey, option, type Terminal } from './terminal';

const MAX_LINE = 256;
const CHANGEABLE_OPTIONS = SCF_OPTIONS.XOFF[0] + 1;

export interface TerminalOutput {
  channel: string;
  kind: StreamKind;
}

export const isScreen = (path: Path | undefined): boolean => path instanceof TerminalPath && path.isScreen;

/** SCF: a path to a terminal or printer. */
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
    // A read that is merely being tried again must not take the keyboard's signals from a process that has written since.
    if (!process.wait || terminal.waiting > 0) this.claim(process);
    terminal.linesOnPage = 0;
    const received = process.wait?.received ?? [];
    const typed = terminal.inputKind === 'terminal';
    const limit = line && typed ? Math.min(count, MAX_LINE) : count;
    while (received.length < limit) {
      const key = terminal.next();
      if (key === undefined && !terminal.ended) return block(process, 'input', { path: this, received });
      if (key === undefined || (received.length === 0 && isKey(options, 'EOF', key))) {
        if (received.length === 0) throw new Os9Error('EOF');
        break;
      }
      if (line && typed) this.echo(editLine({ line: received, previous: this.previousLine, limit, options }, key));
      else {
        received.push(key);
        if (typed) this.echo([key]);
      }
      if (isKey(options, 'EOR', key) || (line && !typed && key === CR)) break;
    }
    if (line && received.length > 1) this.previousLine = received.slice(0, -1);
    return Uint8Array.from(received);
  }

  write(process: Process, bytes: Uint8Array, line: boolean): void | Blocked {
    const { terminal, options } = this;
    this.claim(process);
    if (terminal.paused && !terminal.ended) return block(process, 'output', { path: this });
    this.send(line ? this.edited(bytes) : bytes);
    if (
      !line ||
      bytes.at(-1) !== CR ||
      !option(options, 'PAU') ||
      this.output.kind !== 'terminal' ||
      terminal.inputKind !== 'terminal'
    )
      return;
    if (++terminal.linesOnPage >= option(options, 'PAG')) {
      terminal.linesOnPage = 0;
      terminal.paused = true;
    }
  }

  seek(): void {}

  getStat(process: Process, code: number): void | Blocked {
    const { terminal } = this;
    const { cpu } = process;
    const piped = terminal.inputKind !== 'terminal';
    const awaited = piped && terminal.waiting === 0 && !terminal.ended;
    switch (code) {
      case Status.Ready: {
        // Piped input is fetched only when it is wanted, so give it a tick to arrive.
        const deadline = process.wait?.deadline ?? this.clock.after(1);
        if (awaited && this.clock.milliseconds < deadline) return block(process, 'input', { path: this, deadline });
        if (terminal.waiting === 0) throw new Os9Error('NotRdy');
        cpu.b = Math.min(terminal.waiting, 0xff);
        return;
      }
      case Status.EOF:
        if (awaited) return block(process, 'input', { path: this });
        if (piped && terminal.waiting === 0) throw new Os9Error('EOF');
        cpu.b = 0;
        return;
      case Status.ScSiz: {
        const { columns, rows } = terminal.port.screenSize();
        cpu.x = Math.min(columns, 0x7f);
        cpu.y = Math.min(rows, 0x7f);
        return;
      }
      default:
        throw new Os9Error('UnkSvc');
    }
  }

  setStat(process: Process, code: number): void {
    const { terminal } = this;
    if (code === Status.Opt) {
      this.options.set(process.memory.read(process.cpu.x, CHANGEABLE_OPTIONS).subarray(1), 1);
      this.claim(process);
    } else if (code === Status.SSig) {
      terminal.inputSignal = { process: process.id, signal: process.cpu.x & 0xff };
      terminal.announceInput();
    } else if (code === Status.Relea) {
      if (terminal.inputSignal?.process === process.id) terminal.inputSignal = undefined;
    } else throw new Os9Error('UnkSvc');
  }

  close(): void {}

  private claim(process: Process): void {
    this.terminal.lastUser = { process: process.id, options: this.options };
  }

  private send(bytes: Uint8Array): void {
    this.terminal.send(this.output.channel, this.output.kind, bytes);
  }

  private echo(bytes: number[]): void {
    if (option(this.options, 'EKO') && this.output.kind === 'terminal') this.send(Uint8Array.from(bytes));
  }

  private edited(bytes: Uint8Array): Uint8Array {
    const { options } = this;
    const cased = option(options, 'UPC') ? bytes.map(upperCase) : bytes;
    // On the host, the line feed that a screen needs would be a second line end.
    if (this.output.kind !== 'terminal')
      return this.output.kind === 'text' ? cased.map((byte) => (byte === LF ? CR : byte)) : cased;
    const padding = new Array<number>(option(options, 'NUL')).fill(0);
    const expanded = (byte: number): number[] => {
      if (byte === CR) return [...newLine(options), ...padding];
      return byte === LF ? [CR, LF] : [byte];
    };
    return Uint8Array.from([...cased].flatMap(expanded));
  }
}
