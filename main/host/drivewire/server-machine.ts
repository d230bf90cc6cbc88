// The DriveWire server as a machine that has nothing but drives and terminals. As a session it then has its tabs, its
// Stop and its hold on the disks like any other. The main terminal is the server's log.
//
// A client is answered the moment that its bytes arrive. The session's slices only carry the terminals' text to the
// page.
import { MAIN_TERMINAL, type Device, type MachineInput } from '@core/common/devices';
import { printable } from '@core/common/format';
import type { Machine, MachinePort, Pause, Statistics } from '@core/common/machine';
import type { Processor } from '@core/common/processor';
import type { Snapshot } from '@core/common/snapshots';
import { UserError } from '@core/common/user-error';
import { Hub } from '@core/disks/drivewire/hub';
import { terminalsOn } from '@core/disks/drivewire/terminal';
import type { ServedDrive } from './served-drive';

/** A client cannot be held back, so what it prints beyond this while the page is still drawing is dropped. */
const MAX_UNDRAWN_BYTES = 4 * 1024 * 1024;
const RED = '\x1b[31m';
const PLAIN = '\x1b[0m';

export interface ServerSetup {
  /** The disk of each of the client's drives. */
  drives: readonly (ServedDrive | undefined)[];
  /** There is something new for the session to show. */
  wake(): void;
  onShutDown(): void;
}

export class ServerMachine implements Machine {
  readonly hub: Hub;
  private undrawnBytes = 0;
  private failure: { error: unknown } | undefined;

  constructor(
    private readonly port: MachinePort,
    private readonly setup: ServerSetup,
  ) {
    this.hub = new Hub({
      images: setup.drives,
      terminals: { ...terminalsOn(port), write: (id, bytes) => this.write(id, bytes) },
      now: () => port.now(),
      log: (message, isFailure) => this.log(message, isFailure),
    });
  }

  log(message: string, isFailure = false): void {
    const text = isFailure ? RED + printable(message) + PLAIN : printable(message);
    this.write(MAIN_TERMINAL, Buffer.from(`${text}\r\n`));
  }

  /** Ends the session, because its link has failed. */
  fail(error: unknown): void {
    this.failure ??= { error };
    this.setup.wake();
  }

  run(): Pause {
    this.undrawnBytes = 0;
    if (!this.failure) return { reason: 'sleep', milliseconds: Infinity, wantsInput: false };
    const { error } = this.failure;
    if (error instanceof UserError) return { reason: 'exit', status: 1, message: error.message };
    throw error;
  }

  runTo(): Pause {
    return this.run();
  }

  statistics(): Statistics {
    return { instructions: 0 };
  }

  shutDown(): void {
    this.setup.onShutDown();
  }

  processors(): Processor[] {
    return [];
  }

  snapshot(): Snapshot {
    throw new Error('a DriveWire server cannot go back, since its clients are outside');
  }

  /** The server cannot see what a client has open, so every drive counts as being in use. */
  devices(): Device[] {
    const drives = this.setup.drives.flatMap((served, number): Device[] => {
      if (!served) return [];
      const usage = (): { openFiles: number; inUse: boolean } => ({ openFiles: 0, inUse: true });
      return [{ kind: 'drive', id: `drive${number}`, title: `Drive ${number}`, medium: served.drive.medium, usage }];
    });
    return [{ kind: 'terminal', id: MAIN_TERMINAL, title: 'DriveWire' }, ...this.hub.terminals(), ...drives];
  }

  input(event: MachineInput): void {
    if (event.kind === 'bytes') this.hub.type(event.device, event.bytes);
  }

  private write(id: string, bytes: Uint8Array): void {
    this.undrawnBytes += bytes.length;
    if (this.undrawnBytes <= MAX_UNDRAWN_BYTES) this.port.write(id, bytes);
    this.setup.wake();
  }
}
