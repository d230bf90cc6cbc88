// The workbench's end of a session: it passes what the guest and the debugger do on to the page.
import { placed } from '@core/common/debug-info';
import { devicesOfKind, type MachineInput } from '@core/common/devices';
import { isEnding, type MachinePort, type MachineSetup, type Pause } from '@core/common/machine';
import { messageOf, UserError } from '@core/common/user-error';
import { Debugger, type Breakpoint } from '@core/debugger/debugger';
import type { Launch } from '../session/launch';
import { Session, type SessionEnding } from '../session/session';
import { Sessions } from '../session/sessions';
import type { MachineEvents, MachineState, Remote, RunMode } from './api';
import type { Drives } from './disks/drives';
import { Outbox } from './outbox';

export class Runner {
  readonly sessions = new Sessions();
  state: MachineState = { running: false };
  screen = { columns: 80, rows: 24 };
  breakpoints: Breakpoint[] = [];
  /** The session that the page shows. It stays after its end if it can be resumed from its panel. */
  shown: Session | undefined;
  private megahertz: number | undefined;
  private tracing = false;
  /** The debugger has been told something, and the page has not yet seen the result. */
  private owesView = false;
  private readonly outbox: Outbox;

  constructor(
    private readonly events: Remote<MachineEvents>,
    private readonly drives: Drives,
  ) {
    this.outbox = new Outbox(events, (channel) => this.titleOf(channel));
  }

  get debugger(): Debugger | undefined {
    return this.shown?.debugger;
  }

  /** The page has one set of terminals, so a new session takes the place of the last. */
  start(launch: Launch, mode: RunMode): void {
    this.sessions.stopAll();
    const port: MachinePort = {
      streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
      write: (channel, bytes) => this.outbox.write(channel, bytes),
      now: () => new Date(),
      screenSize: () => this.screen,
    };
    const createDebugger = (setup: MachineSetup): Debugger =>
      new Debugger(launch.machineType, launch.program, setup, {
        breakpoints: mode === 'debug' ? this.breakpoints : [],
        profile: mode === 'profile',
        stopwatch: () => performance.now(),
      });
    this.owesView = true;
    this.begin(new Session(launch, port, mode === 'run' ? undefined : createDebugger), false);
  }

  /** A panel's controls also start a machine that has ended. */
  input(event: MachineInput): void {
    const session = this.shown;
    const kind = session?.machine.devices().find(({ id }) => id === event.device)?.kind;
    if (event.kind === 'bytes' || event.kind === 'end') {
      if (session?.isRunning) session.input(event);
      return;
    }
    if (!session || kind === undefined) throw new UserError('Run a program on a machine that has this control first.');
    if (session.debugger) throw new UserError('The control panel cannot be used while the debugger has the machine.');
    session.input(event);
    if (!session.isRunning && kind === 'panel') this.begin(session, true);
  }

  /** Tells the debugger something. The page is shown the result when the program has paused. */
  debug(order: (debugging: Debugger) => void): void {
    const debugging = this.debugger;
    if (!debugging) return;
    order(debugging);
    if (debugging.history.isSilent) this.outbox.noteScreens(debugging.history.screens);
    this.owesView = true;
    this.shown?.wake();
  }

  /** Undefined is as fast as the host can. */
  setSpeed(megahertz: number | undefined): void {
    this.megahertz = megahertz;
    if (this.shown) this.shown.pacer.megahertz = megahertz;
  }

  setTracing(on: boolean): void {
    this.tracing = on;
    const listener = (line: string): void => {
      if (!this.debugger?.history.isSilent) this.outbox.trace(line);
    };
    for (const trace of devicesOfKind(this.shown?.machine.devices() ?? [], 'trace'))
      trace.listen(on ? listener : undefined);
  }

  private begin(session: Session, resumed: boolean): void {
    this.shown = session;
    this.setSpeed(this.megahertz);
    this.setTracing(this.tracing);
    const { name } = session.launch.program;
    this.announce({ running: true, name, waiting: false, debugging: session.debugger !== undefined, resumed });
    let crash: SessionEnding | undefined;
    this.sessions.start(session, {
      onSlice: (pause) => this.showSlice(session, pause),
      onError: (error) => {
        if (error instanceof UserError) void this.events.notice('error', error.message);
        else crash = { reason: 'fault', message: `this is a bug in Ferrite: ${messageOf(error)}` };
      },
      onEnd: (ending) => this.showEnd(session, crash ?? ending),
    });
  }

  private showSlice({ debugger: debugging }: Session, pause: Pause): Promise<void> | undefined {
    const drawn = this.outbox.send();
    if (isEnding(pause)) return drawn;
    const { state } = this;
    const waiting = pause.reason === 'input';
    if (debugging?.isPaused) {
      if (this.owesView) this.showPause(debugging);
    } else if (state.running && state.waiting !== waiting) this.announce({ ...state, waiting });
    return drawn;
  }

  private showPause(debugging: Debugger): void {
    this.owesView = false;
    this.outbox.rewindScreens(debugging.history.screens);
    // Going back restores the machine as it was, with or without a tracer.
    this.setTracing(this.tracing);
    this.drives.noteHeldChanges();
    void this.events.debugPaused(debugging.view());
    this.showProfile(debugging);
  }

  private showProfile(debugging: Debugger | undefined): void {
    const profile = debugging?.profile();
    if (profile) void this.events.profiled(profile);
  }

  private showEnd(session: Session, ending: SessionEnding): void {
    const { program, machineType } = session.launch;
    void this.outbox.send();
    this.showProfile(session.debugger);
    if (!session.canResume) this.shown = undefined;
    this.announce({
      running: false,
      name: program.name,
      ending: ending.reason === 'fault' ? { ...ending, message: placed(ending, program.debug, true) } : ending,
      statusMeaning: ending.reason === 'exit' ? machineType.describeStatus?.(ending.status) : undefined,
      ...session.machine.statistics(),
    });
  }

  private titleOf(channel: string): string {
    return this.shown?.machine.devices().find(({ id }) => id === channel)?.title ?? channel;
  }

  private announce(state: MachineState): void {
    this.state = state;
    void this.events.machineChanged(state);
  }
}
