// The way into the kernel's I/O system.
//
// An OS-9 program names a file or device by a pathlist, such as `/d1/CMDS/dir` or `/term` (formats/os9/pathlist.ts).
// Opening one gives a Path (path.ts), which the process knows by a small number (path-table.ts). This file picks the
// kind of path:
//
//   /d1, /dd, ...          a file on a mounted medium; OS-9 calls this class of device RBF   file-manager.ts
//   /term, /t1, /w1, /p    a terminal, window or printer; OS-9 calls this class SCF          terminal-path.ts
//   /pipe                  a new pipe                                                        pipe.ts
//   /nil                   the null device                                                   null-path.ts
//
// A medium is a disk image, or a host folder that is made to look like a disk (folder-medium.ts).
//
// No call here ever waits. One that cannot finish returns BLOCKED, with its progress noted in `process.wait`, and the
// scheduler makes the same call again later. A call that fails throws an Os9Error, whose code the program receives.
import type { Mount, StreamKind } from '../../../../common/machine';
import { Os9Error } from '../../../../formats/os9/errors';
import type { Pathlist } from '../../../../formats/os9/pathlist';
import type { Clock } from '../clock';
import type { DirectoryRef, Process } from '../process';
import { FileManager } from './file-manager';
import { OpenFiles } from './locks';
import { NullPath } from './null-path';
import type { Path } from './path';
import { Pipe } from './pipe';
import type { Drives } from './search';
import { defaultOptions, isPrinter, Terminal, type TerminalContext } from './terminal';
import { TerminalPath } from './terminal-path';

/** OS-9's name for the main terminal. */
export const TERM = 'term';
/** Serial terminals, windows and printers need no setting up: each comes into being when it is first opened. */
const OTHER_TERMINAL = /^(t[1-9]|w([1-9]|1[0-5])?|p1?)$/;

/** What the I/O system needs from the rest of the kernel. */
export interface DeviceContext extends TerminalContext {
  clock: Clock;
  mounts(): readonly Mount[];
  /** The same mounts, by whose they are. */
  drives(): Drives;
  /** Is called when bytes enter or leave a pipe, which may let a blocked process go on. */
  onPipeMove(): void;
}

/** Runs `work`, and puts the pathlist before the message of any Os9Error that it throws. */
export function withNamedErrors<Result>({ text }: Pathlist, work: () => Result): Result {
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
    this.files = new FileManager(
      this.openFiles,
      (name) => this.mount(name),
      () => context.drives(),
    );
    this.terminals.set(TERM, new Terminal(TERM, context.port.streams.input, context));
  }

  /** Finds a mounted medium by its device name, in any letter case. */
  mount(name: string): Mount | undefined {
    return this.context.mounts().find((mount) => mount.name.toLowerCase() === name.toLowerCase());
  }

  exists(name: string): boolean {
    if (this.mount(name)) return true;
    const lowerCase = name.toLowerCase();
    return [TERM, 'pipe', 'nil'].includes(lowerCase) || OTHER_TERMINAL.test(lowerCase);
  }

  /**
   * Opens paths 0 to 2 for the first process. Those on a screen share their options, as duplicates of one path would.
   */
  standardPaths(): Path[] {
    const { port, clock } = this.context;
    const { streams } = port;
    const screenOptions = defaultOptions('terminal');
    const open = (kind: StreamKind, channel: 'output' | 'error'): Path => {
      const options = kind === 'terminal' ? screenOptions : defaultOptions(kind);
      return new TerminalPath(this.terminal(TERM), { channel, kind: streams[channel] }, options, clock);
    };
    // When the host's standard output is redirected, the echo of what the user types must not end up in it.
    const echoChannel = streams.input === 'terminal' && streams.output !== 'terminal' ? 'error' : 'output';
    return [open(streams.input, echoChannel), open(streams.output, 'output'), open(streams.error, 'error')];
  }

  open(process: Process, pathlist: Pathlist, mode: number): Path {
    return withNamedErrors(
      pathlist,
      () => this.openCharacterDevice(pathlist) ?? this.files.open(process, pathlist, mode),
    );
  }

  /** Creates a file and opens it. On a device that holds no files, creating is the same as opening. */
  create(process: Process, pathlist: Pathlist, mode: number, attributes: number): Path {
    return withNamedErrors(
      pathlist,
      () => this.openCharacterDevice(pathlist) ?? this.files.create(process, pathlist, mode, attributes),
    );
  }

  delete(process: Process, pathlist: Pathlist, mode: number): void {
    withNamedErrors(pathlist, () => this.files.delete(process, pathlist, mode));
  }

  makeDirectory(process: Process, pathlist: Pathlist, attributes: number): void {
    withNamedErrors(pathlist, () => this.files.makeDirectory(process, pathlist, attributes));
  }

  /** Finds a directory, to be a process's data or execution directory. */
  directory(process: Process, pathlist: Pathlist, mode: number): DirectoryRef {
    return withNamedErrors(pathlist, () => this.files.directory(process, pathlist, mode));
  }

  /** Opens a terminal, a pipe or the null device. Returns undefined if the pathlist names none of those. */
  private openCharacterDevice({ device, names }: Pathlist): Path | undefined {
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

  /** Returns the terminal of that name, which is made on first use. */
  private terminal(name: string): Terminal {
    const existing = this.terminals.get(name);
    if (existing) return existing;
    const { port } = this.context;
    const terminal = new Terminal(name, port.streams.others, this.context);
    terminal.ended = port.streams.others !== 'terminal' || isPrinter(name);
    this.terminals.set(name, terminal);
    // An empty write tells the machine's owner that there is a new screen to show.
    port.write(name, new Uint8Array(0));
    return terminal;
  }
}
