import type { MachinePort, Mount } from '../../../../common/machine';
import { Os9Error } from '../../../../formats/os9/errors';
import type { Clock } from '../clock';
import type { Process } from '../process';
import type { ProcessTable } from '../process-table';
import { FileManager } from './file-manager';
import { OpenFiles } from './locks';
import { NullPath } from './null-path';
import type { Path } from './path';
import type { Pathlist } from './pathlist';
import { Pipe } from './pipe';
import { defaultOptions, Terminal } from './terminal';
import { TerminalPath } from './terminal-path';

/** OS-9's name for the main terminal. */
export const TERM = 'term';
const OTHER_TERMINAL = /^(t[1-9]|w[1-9]?|p1?)$/;

export const isPrinter = (name: string): boolean => name.startsWith('p');

export interface DeviceContext {
  port: MachinePort;
  processes: ProcessTable;
  clock: Clock;
  mounts(): readonly Mount[];
  onPipeMove(): void;
}

/** Puts a pathlist before the message of whatever `work` throws. */
export function about<Result>({ text }: Pathlist, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Os9Error) error.message = `${text}: ${error.message}`;
    throw error;
  }
}

/** Finds the device that a pathlist means, and opens paths on it. */
export class Devices {
  readonly openFiles: OpenFiles;
  readonly files: FileManager;
  readonly terminals = new Map<string, Terminal>();

  constructor(private readonly context: DeviceContext) {
    this.openFiles = new OpenFiles(context.processes, context.clock);
    this.files = new FileManager(this.openFiles, (name) => this.mount(name));
    this.terminals.set(TERM, new Terminal(TERM, context.port.streams.input, context.port, context.processes));
  }

  mount(name: string): Mount | undefined {
    return this.context.mounts().find((mount) => mount.name.toLowerCase() === name.toLowerCase());
  }

  exists(name: string): boolean {
    return (
      this.mount(name) !== undefined ||
      [TERM, 'pipe', 'nil'].includes(name.toLowerCase()) ||
      OTHER_TERMINAL.test(name.toLowerCase())
    );
  }

  /** Paths 0 to 2. On a screen they share their options, as duplicates of one path would. */
  standardPaths(): Path[] {
    const { streams } = this.context.port;
    const screenOptions = defaultOptions('terminal');
    return (['input', 'output', 'error'] as const).map((stream) => {
      const channel =
        stream === 'error' || (stream === 'input' && streams.output !== 'terminal' && streams.input === 'terminal')
          ? 'error'
          : 'output';
      const options = streams[stream] === 'terminal' ? screenOptions : defaultOptions(streams[stream]);
      return new TerminalPath(this.terminal(TERM), { channel, kind: streams[channel] }, options, this.context.clock);
    });
  }

  open(process: Process, pathlist: Pathlist, mode: number): Path {
    return about(pathlist, () => this.characterPath(pathlist) ?? this.files.open(process, pathlist, mode));
  }

  create(process: Process, pathlist: Pathlist, mode: number, attributes: number): Path {
    return about(
      pathlist,
      () => this.characterPath(pathlist) ?? this.files.create(process, pathlist, mode, attributes),
    );
  }

  private characterPath({ device, names }: Pathlist): Path | undefined {
    if (device === undefined || this.mount(device) || !this.exists(device)) return undefined;
    if (names.length > 0) throw new Os9Error('BPNam', `/${device} holds no files`);
    const { port, processes, clock } = this.context;
    const name = device.toLowerCase();
    if (name === 'pipe') return new Pipe(processes, () => this.context.onPipeMove());
    if (name === 'nil') return new NullPath();
    const output =
      name === TERM ? { channel: 'output', kind: port.streams.output } : { channel: name, kind: port.streams.others };
    return new TerminalPath(this.terminal(name), output, defaultOptions(output.kind), clock);
  }

  private terminal(name: string): Terminal {
    const { port, processes } = this.context;
    let terminal = this.terminals.get(name);
    if (!terminal) {
      terminal = new Terminal(name, port.streams.others, port, processes);
      this.terminals.set(name, terminal);
      terminal.ended = port.streams.others !== 'terminal' || isPrinter(name);
      // Tells the owner that there is a new screen to show.
      port.write(name, new Uint8Array(0));
    }
    return terminal;
  }
}
