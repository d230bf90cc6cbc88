// One program on one machine, with or without the debugger. A session runs in slices of a few milliseconds and lets the
// event loop turn between them, so that it can always be stopped, and so that several can share a thread.
import { devicesOfKind, type MachineInput } from '@core/common/devices';
import {
  isEnding,
  type Ending,
  type Machine,
  type MachinePort,
  type MachineSetup,
  type Pause,
} from '@core/common/machine';
import type { Debugger } from '@core/debugger/debugger';
import type { Launch } from './launch';
import { Pacer, Rest } from './pacer';
import { SessionMedia } from './shared-media';

export type SessionEnding = Ending | { reason: 'stopped' };

/** How a session reaches its user. */
export interface SessionObserver {
  /** Is told of each slice. If it returns a promise, the machine gets at most one slice ahead of that. */
  onSlice(pause: Pause): Promise<void> | undefined;
  /** Is told of an error in a slice, in `onSlice`, or in storing the guest's changes. The session then ends. */
  onError(error: unknown): void;
  /** Is told once for each start, when the guest's files have been closed. */
  onEnd(ending: SessionEnding): void;
}

/** One stretch from a start to an end. A machine with a panel can have several. */
interface Run {
  observer: SessionObserver;
  rest: Rest;
}

export class Session {
  readonly machine: Machine;
  readonly debugger: Debugger | undefined;
  /** The pacer holds the machine to a clock rate. The debugger is never held back. */
  readonly pacer = new Pacer();
  private readonly media: SessionMedia;
  private run: Run | undefined;

  /** The debugger is slow to load, so a caller that wants one passes the means to make it. */
  constructor(
    readonly launch: Launch,
    port: MachinePort,
    createDebugger?: (setup: MachineSetup) => Debugger,
  ) {
    const media = new SessionMedia(createDebugger !== undefined);
    this.media = media;
    const setup: MachineSetup = {
      ...launch.setup,
      port,
      get mounts() {
        return launch.setup.mounts.map((mount) => media.mountFor(mount));
      },
    };
    try {
      this.debugger = createDebugger?.(setup);
      this.machine = this.debugger?.history.machine ?? launch.machineType.create(launch.program, setup);
    } catch (error) {
      media.giveBack();
      throw error;
    }
  }

  get isRunning(): boolean {
    return this.run !== undefined;
  }

  /** A machine with a control panel can be started again after it has ended, unless the debugger had it. */
  get canResume(): boolean {
    return !this.debugger && this.launch.machineType.deviceKinds.includes('panel');
  }

  start(observer: SessionObserver): void {
    const run = { observer, rest: new Rest() };
    this.run = run;
    this.drive(run).catch((error: unknown) => {
      if (this.run === run) observer.onError(error);
      this.finish(run, { reason: 'stopped' });
    });
  }

  /** When this returns, the guest's changes have been stored. */
  stop(): void {
    if (this.run) this.finish(this.run, { reason: 'stopped' });
  }

  input(event: MachineInput): void {
    (this.debugger ?? this.machine).input(event);
    this.wake();
  }

  /** Ends the input of every terminal, as the end of a pipe does. */
  endInput(): void {
    for (const { id } of devicesOfKind(this.machine.devices(), 'terminal')) this.input({ device: id, kind: 'end' });
  }

  /** Cuts a wait short, because there is something new for the machine or the debugger to do. */
  wake(): void {
    this.run?.rest.wake();
  }

  private async drive(run: Run): Promise<void> {
    const { machine, debugger: debugging } = this;
    const pacer = debugging ? new Pacer() : this.pacer;
    let showing: Promise<void> | undefined;
    while (this.run === run) {
      const pause = debugging?.run() ?? machine.run(pacer.budget);
      // One slice's output may be on its way while the next is made.
      const earlier = showing;
      showing = run.observer.onSlice(pause);
      if (isEnding(pause)) return this.finish(run, pause);
      await Promise.all([run.rest.until(pacer.delay(machine, pause)), earlier]);
    }
  }

  private finish(run: Run, ending: SessionEnding): void {
    if (this.run !== run) return;
    this.run = undefined;
    run.rest.wake();
    try {
      this.machine.shutDown();
    } catch (error) {
      run.observer.onError(error);
    }
    this.media.giveBack();
    run.observer.onEnd(ending);
  }
}
