// One program on one machine, with or without the debugger. A session runs in slices of a few milliseconds and lets the
// event loop turn between them, so that it can always be stopped, and so that several can share a thread.
import { devicesOfKind, isDriveInput, type MachineInput } from '@core/common/devices';
import {
  isEnding,
  type Ending,
  type Machine,
  type MachinePort,
  type MachineSetup,
  type Pause,
} from '@core/common/machine';
import type { Debugger } from '@core/debugger/debugger';
import { HeldControls } from './held-controls';
import type { Launch } from './launch';
import { Pacer, Rest } from './pacer';
import { keepsRealTime, RealTime } from './real-time';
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
  /** A machine that keeps real time is paced by this instead, with or without the debugger. */
  readonly realTime: RealTime | undefined;
  private readonly controls = new HeldControls();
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
    this.realTime = keepsRealTime(this.machine) ? new RealTime(this.machine) : undefined;
  }

  get isRunning(): boolean {
    return this.run !== undefined;
  }

  /** Whether the last slice was new to the machine, and took as long as on the real one. Only that is worth hearing. */
  get isInRealTime(): boolean {
    return this.realTime?.isHurrying === false && this.isAtPresent;
  }

  /** Whether the machine is running where it has not been before. */
  private get isAtPresent(): boolean {
    if (!this.debugger) return true;
    const { isPaused, history } = this.debugger;
    return !isPaused && !history.isSilent && history.position >= history.present;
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

  /**
   * Returns whether the input has been passed on. Input in the past discards the future, which a pointer that happens
   * to cross the screen must not do.
   */
  input(event: MachineInput): boolean {
    const isDelivered = this.isAtPresent || !this.controls.isIncidental(event, this.machine.devices());
    this.controls.note(event, isDelivered);
    if (!isDelivered) return false;
    // The debugger does not record a disk that goes in or out, since its history starts anew there.
    if (isDriveInput(event)) this.machine.input(event);
    else (this.debugger ?? this.machine).input(event);
    this.realTime?.noteLife();
    this.wake();
    return true;
  }

  setFlatOut(on: boolean): void {
    if (this.realTime) this.realTime.isFlatOut = on;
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
    const { machine, debugger: debugging, realTime } = this;
    const pacer = debugging ? new Pacer() : this.pacer;
    let showing: Promise<void> | undefined;
    while (this.run === run) {
      const pause = realTime ? this.runInRealTime(realTime) : (debugging?.run() ?? machine.run(pacer.budget));
      // One slice's output may be on its way while the next is made.
      const earlier = showing;
      showing = run.observer.onSlice(pause);
      if (isEnding(pause)) return this.finish(run, pause);
      const delay = realTime && pause.reason === 'budget' ? realTime.endSlice() : pacer.delay(machine, pause);
      await Promise.all([run.rest.until(delay), earlier]);
    }
  }

  /** A search of the past runs as fast as the host can, and the time for which the debugger pauses is not made up. */
  private runInRealTime(realTime: RealTime): Pause {
    const { machine, debugger: debugging, controls } = this;
    if (debugging && (debugging.isPaused || debugging.history.isSilent)) {
      realTime.restart();
      return debugging.run();
    }
    if (debugging && this.isAtPresent)
      for (const input of controls.takeCorrections(machine.devices())) debugging.input(input);
    realTime.isHeld = controls.isHolding;
    const budget = realTime.startSlice();
    if (budget === 0) return { reason: 'budget' };
    const pause = (debugging ?? machine).run(budget);
    if (debugging?.isPaused) realTime.restart();
    return pause;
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
