// The state of the whole OS-9 system, on which every system call works. os9-machine.ts has the account of the kernel.
import { printable } from '../../../common/format';
import type { MachineSetup, Mount } from '../../../common/machine';
import { choiceOf } from '../../../common/settings';
import { FlatBus } from '../../../chips/m6809/flat-bus';
import { CPU, TERMINAL } from '../profile';
import type { Tracer } from './calls/tracer';
import { Clock } from './clock';
import { Devices } from './io/devices';
import { Loader } from './loader';
import { ModuleDirectory } from './module-directory';
import type { Blocked, Process } from './process';
import { MAX_ADDRESS_SPACES, ProcessTable } from './process-table';

/** What Ferrite's own system disk and commands (../system/) add to the kernel. */
export interface BuiltIns {
  /** Devices that are there unless the user mounts something under their names. */
  mounts: readonly Mount[];
  /** Modules that are always in memory. */
  resident: readonly Uint8Array[];
  /** Gives the module of a built-in command. Such a module is only a stub, and the command's work is done by `step`. */
  command(name: string): Uint8Array | undefined;
  /** Lists the files that guests have left on the system disk, which is lost with the machine. */
  unkeptFiles(): string[];
  /** The code of the system call by which a stub has `step` take its command's next step. */
  request: number;
  step: (process: Process, kernel: Kernel) => void | Blocked;
}

export class Kernel {
  readonly modules = new ModuleDirectory();
  /** The bus holds the memory of every process, and runs their code. */
  readonly bus: FlatBus;
  readonly processes: ProcessTable;
  readonly clock: Clock;
  readonly devices: Devices;
  readonly loader: Loader;
  /** The system's one alarm, from F$Alarm. If its process is 0, it rings the bell and sends no signal. */
  alarm: { time: number; process: number; signal: number } | undefined;
  /** A system call sets this when it stays blocked itself but may have let another blocked call go on. */
  shouldRetryCalls = false;
  tracer: Tracer | undefined;

  constructor(
    readonly setup: MachineSetup,
    readonly builtIns: BuiltIns,
  ) {
    this.bus = new FlatBus(choiceOf(CPU, setup.settings), MAX_ADDRESS_SPACES);
    this.processes = new ProcessTable(this.modules, this.bus);
    this.clock = new Clock(setup.port);
    this.devices = new Devices({
      port: setup.port,
      terminalType: choiceOf(TERMINAL, setup.settings),
      notify: (notice) => (setup.port.notify ? setup.port.notify(notice) : this.report(notice.message)),
      processes: this.processes,
      clock: this.clock,
      mounts: () => this.mounts,
      drives: () => ({ user: setup.mounts, builtIn: builtIns.mounts }),
      onPipeMove: () => {
        this.shouldRetryCalls = true;
      },
    });
    this.loader = new Loader(this.modules, this.devices, (name) => builtIns.command(name));
    for (const module of builtIns.resident) this.modules.link(this.modules.load(module, 'a resident module'));
  }

  get mounts(): readonly Mount[] {
    return [...this.setup.mounts, ...this.builtIns.mounts];
  }

  /** Writes a message from Ferrite itself on the main terminal. */
  report(message: string): void {
    const { port } = this.setup;
    const lineEnd = port.streams.error === 'terminal' ? '\r\n' : '\n';
    port.write('error', new TextEncoder().encode(`ferrite: ${printable(message)}${lineEnd}`));
  }
}
