// The workbench's end of one session: it passes what the guest and the debugger do on to the page, under the id by
// which the page knows the session's tab. runner.ts keeps the list of them.
import { isControlInput } from '@core/common/controls';
import { placed } from '@core/common/debug-info';
import { devicesOfKind, type MachineInput } from '@core/common/devices';
import { printable } from '@core/common/format';
import { isEnding, type MachinePort, type MachineSetup, type Pause } from '@core/common/machine';
import { messageOf, UserError } from '@core/common/user-error';
import { Debugger, type Breakpoint } from '@core/debugger/debugger';
import type { Launch } from '../session/launch';
import { Session, type SessionEnding } from '../session/session';
import type { Sessions } from '../session/sessions';
import type { MachineEvents, MachineState, Remote, RunMode, ScreenInfo, SessionOrigin } from './api';
import type { DebugImages } from './debug-images';
import type { Drives } from './disks/drives';
import { Outbox } from './outbox';
import { Repeat, RunRecord } from './repeat';
import { ScreenFeed } from './screen-feed';

const MAX_NAMED_CHARACTERS = 12;

export type ScreenSize = ReturnType<MachinePort['screenSize']>;

/** What all the sessions of the workbench have in common. */
export interface SessionContext {
  events: Remote<MachineEvents>;
  drives: Drives;
  sessions: Sessions;
  breakpoints: Breakpoint[];
  images: DebugImages;
  /** Undefined is as fast as the host can. */
  megahertz: number | undefined;
  tracing: boolean;
}

/** What the user asked for in starting a session. */
export interface SessionOrder {
  origin: SessionOrigin;
  /** Tells one program from another, so that Run can replace its own last run. */
  key: string;
  mode: RunMode;
  /** The record of the plain run that this one repeats. */
  repeats?: RunRecord;
}

export class WatchedSession {
  readonly session: Session;
  readonly record = new RunRecord();
  /** Only a machine that has a display has this. */
  readonly feed: ScreenFeed | undefined;
  state: MachineState = { running: false };
  /** The debugger has been told something, and the page has not yet seen the result. */
  private owesView = true;
  private shownEarliest = 0;
  /** The page was last shown a program at its end, and has said so on the terminal. */
  private showsEnd = false;
  private readonly outbox: Outbox;
  private readonly repeat: Repeat | undefined;

  constructor(
    readonly id: number,
    launch: Launch,
    readonly order: SessionOrder,
    public screen: ScreenSize,
    private readonly context: SessionContext,
  ) {
    const { mode, repeats } = order;
    this.repeat = repeats && new Repeat(repeats);
    this.outbox = new Outbox(id, context.events, (channel) => this.titleOf(channel));
    const port: MachinePort = {
      streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
      write: (channel, bytes) => {
        this.outbox.write(channel, bytes);
        this.record.noteOutput(bytes);
      },
      now: () => this.repeat?.now() ?? new Date(),
      screenSize: () => this.screen,
      notify: (notice) => void context.events.machineNotice(notice, id),
    };
    // A machine with a screen of its own runs a whole system, in which any module may turn up.
    const isSystem = launch.machineType.deviceKinds.includes('display');
    const createDebugger = (setup: MachineSetup): Debugger =>
      new Debugger(launch.machineType, launch.program, setup, {
        breakpoints: mode === 'debug' ? context.breakpoints : [],
        images: [...(launch.program.furtherImages ?? []), ...(isSystem && mode === 'debug' ? context.images.all : [])],
        profile: mode === 'profile',
        pausesAtEnd: mode !== 'profile',
        isRepeat: mode === 'repeat',
        stopwatch: () => performance.now(),
      });
    this.session = new Session(launch, port, mode === 'run' ? undefined : createDebugger);
    // A boot has no first line to stop at, and its start can be gone back to like any other moment.
    if (order.origin === 'boot' && this.session.debugger?.isPaused) this.session.debugger.move({ kind: 'continue' });
    const devices = this.session.machine.devices();
    const display = devicesOfKind(devices, 'display').at(0);
    this.feed = display && new ScreenFeed(id, context.events, display, devicesOfKind(devices, 'sound').at(0));
  }

  /** `resumed` says that the machine goes on from where it ended, so that the page keeps what its terminals show. */
  start(resumed: boolean): void {
    const { session, context } = this;
    this.applySettings();
    const { name } = session.launch.program;
    this.announce({ running: true, name, waiting: false, debugging: session.debugger !== undefined, resumed });
    let crash: SessionEnding | undefined;
    context.sessions.start(session, {
      onSlice: (pause) => this.showSlice(pause),
      onError: (error) => {
        if (error instanceof UserError) void context.events.notice('error', error.message);
        else crash = { reason: 'fault', message: `this is a bug in Ferrite: ${messageOf(error)}` };
      },
      onEnd: (ending) => this.showEnd(crash ?? session.debugger?.exit ?? ending),
    });
  }

  /** Passes on what the user has typed. At a paused program, that may start a new future, which the page must see. */
  type(event: MachineInput): void {
    // What a guest makes of its own keyboard and mouse depends on the very frame, which a repeat cannot match.
    if (isControlInput(event) || event.kind === 'reset') this.record.isOperated = true;
    else this.record.noteInput(event);
    if (event.kind === 'type') this.warnOfUntypable(event.text);
    const isDelivered = this.session.input(event);
    if (isDelivered && this.session.debugger) this.owesView = true;
  }

  /** Works a control other than a terminal. A panel's controls also start a machine that has ended. */
  operate(event: MachineInput): void {
    const { session } = this;
    if (session.debugger) throw new UserError('The control panel cannot be used while the debugger has the machine.');
    this.record.isOperated = true;
    session.input(event);
    const isPanel = devicesOfKind(session.machine.devices(), 'panel').some(({ id }) => id === event.device);
    if (!session.isRunning && isPanel) this.start(true);
  }

  /** Puts a disk in a drive, or takes one out. A run cannot be repeated past that. */
  changeDisk(event: MachineInput): void {
    this.record.isOperated = true;
    this.session.input(event);
  }

  /** Tells the debugger something. The page is shown the result when the program has paused. */
  debug(order: (debugging: Debugger) => void): void {
    const debugging = this.session.debugger;
    if (!debugging) return;
    const { screens } = debugging;
    order(debugging);
    if (debugging.history.isSilent) this.outbox.noteScreens(screens);
    this.owesView = true;
    this.session.wake();
  }

  /** Gives the machine the speed and the tracing that the user has chosen. */
  applySettings(): void {
    const { session, context } = this;
    session.pacer.megahertz = context.megahertz;
    const listener = (line: string): void => {
      if (!session.debugger?.history.isSilent) this.outbox.trace(line);
    };
    for (const trace of devicesOfKind(session.machine.devices(), 'trace'))
      trace.listen(context.tracing ? listener : undefined);
  }

  private warnOfUntypable(text: string): void {
    const missing = devicesOfKind(this.session.machine.devices(), 'keyboard').flatMap((keys) => keys.untypable(text));
    if (missing.length === 0) return;
    const named = printable(missing.slice(0, MAX_NAMED_CHARACTERS).join(' '));
    void this.context.events.notice(
      'info',
      `The machine has no keys for these characters, which were left out: ${named}`,
    );
  }

  private showSlice(pause: Pause): Promise<void> | undefined {
    const drawn = this.outbox.send();
    if (isEnding(pause)) return drawn;
    this.showScreen();
    const { state } = this;
    const debugging = this.session.debugger;
    const waiting = !this.repeat?.feed(this.session, pause) && pause.reason === 'input';
    if (debugging?.isPaused) {
      // A change to a booted machine's disk makes the history start anew, even while it is paused.
      if (this.owesView || debugging.history.earliest !== this.shownEarliest) this.showPause(debugging);
    } else if (state.running && state.waiting !== waiting) this.announce({ ...state, waiting });
    return drawn;
  }

  /** While the debugger searches the past, the screen stays as it was. */
  private showScreen(): void {
    const { session, feed } = this;
    if (session.debugger?.isPaused || session.debugger?.history.isSilent) feed?.dropSound();
    else if (feed?.afterSlice(session.isInRealTime)) session.realTime?.noteLife();
  }

  private showPause(debugging: Debugger): void {
    this.owesView = false;
    this.shownEarliest = debugging.history.earliest;
    const view = debugging.view();
    this.outbox.rewindScreens(debugging.screens, this.showsEnd && !view.end);
    this.showsEnd = view.end !== undefined;
    this.feed?.sendPicture();
    if (this.repeat) {
      // A repeat passes the breakpoints on its way to the end, and heeds them from its first pause on.
      debugging.setBreakpoints(this.context.breakpoints);
      const warning = this.repeat.warningAt(view, this.record);
      if (warning) void this.context.events.notice('error', warning);
    }
    // Going back restores the machine as it was, with or without a tracer.
    this.applySettings();
    this.context.drives.noteHeldChanges();
    void this.context.events.debugPaused(view);
    this.showProfile();
  }

  private showProfile(): void {
    const profile = this.session.debugger?.profile();
    if (profile) void this.context.events.profiled(profile);
  }

  private showEnd(ending: SessionEnding): void {
    const { launch, machine } = this.session;
    const { program, machineType } = launch;
    void this.outbox.send();
    this.feed?.sendPicture();
    this.showProfile();
    this.announce({
      running: false,
      name: program.name,
      ending: ending.reason === 'fault' ? { ...ending, message: placed(ending, program.debug, true) } : ending,
      statusMeaning: ending.reason === 'exit' ? machineType.describeStatus?.(ending.status) : undefined,
      canRepeat:
        this.order.mode === 'run' && !program.interpreted && ending.reason !== 'stopped' && this.record.isWhole,
      ...machine.statistics(),
    });
  }

  private titleOf(channel: string): string {
    return this.session.machine.devices().find(({ id }) => id === channel)?.title ?? channel;
  }

  private describeScreen(): ScreenInfo {
    const devices = this.session.machine.devices();
    return {
      specialKeys: devicesOfKind(devices, 'keyboard').at(0)?.specialKeys ?? [],
      sticks: devicesOfKind(devices, 'joysticks').at(0)?.sticks ?? [],
      hasPointer: devices.some(({ kind }) => kind === 'pointer'),
      hasSound: devices.some(({ kind }) => kind === 'sound'),
      bootedDrive: this.order.origin === 'boot' ? this.order.key : undefined,
    };
  }

  private announce(state: MachineState): void {
    this.state = { ...state, session: this.id, origin: this.order.origin, screen: this.feed && this.describeScreen() };
    void this.context.events.machineChanged(this.state);
  }
}
