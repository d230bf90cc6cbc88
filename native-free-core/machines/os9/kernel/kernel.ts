import { printable } from '../../../common/format';
import type { MachineSetup, Mount } from '../../../common/machine';
import type { Tracer } from './calls/tracer';
import { Clock } from './clock';
import { Devices } from './io/devices';
import { Loader } from './loader';
import { ModuleDirectory } from './module-directory';
import type { Blocked, Process } from './process';
import { ProcessTable } from './process-table';

/** What the system disk adds to the kernel. */
export interface BuiltIns {
  /** Devices that are there unless the user mounts something under their names. */
  mounts: readonly Mount[];
  /** Modules that are always in memory. */
  resident: readonly Uint8Array[];
  /** The module of a command that is part of Ferrite. */
  command(name: string): Uint8Array | undefined;
  /** Files that guests have left on the system disk, which is lost with the machine. */
  unkeptFiles(): string[];
  /** The request by which such a module has its next step taken. */
  request: number;
  step: (process: Process, kernel: Kernel) => void | Blocked;
}

/** The system's state: what every service request works on. */
export class Kernel {
  readonly modules = new ModuleDirectory();
  readonly processes = new ProcessTable(this.modules);
  readonly clock: Clock;
  readonly devices: Devices;
  readonly loader: Loader;
  /** Process 0 means a bell. */
  alarm: { time: number; process: number; signal: number } | undefined;
  /** Set by a call that stays blocked but may have let another go on. */
  shouldRetryCalls = false;
  tracer: Tracer | undefined;

  constructor(
    readonly setup: MachineSetup,
    readonly builtIns: BuiltIns,
  ) {
    this.clock = new Clock(setup.port);
    this.devices = new Devices({
      port: setup.port,
      processes: this.processes,
      clock: this.clock,
      mounts: () => this.mounts,
      onPipeMove: () => (this.shouldRetryCalls = true),
    });
    this.loader = new Loader(this.modules, this.devices, (name) => builtIns.command(name));
    for (const module of builtIns.resident) this.modules.link(this.modules.load(module, 'a resident module'));
  }

  get mounts(): readonly Mount[] {
    return [...this.setup.mounts, ...this.builtIns.mounts];
  }

  /** A message from Ferrite itself, on the main terminal. */
  report(message: string): void {
    const { port } = this.setup;
    port.write(
      'error',
      new TextEncoder().encode(`ferrite: ${printable(message)}${port.streams.error === 'terminal' ? '\r\n' : '\n'}`),
    );
  }
}
