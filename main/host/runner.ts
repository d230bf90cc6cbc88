// The workbench's sessions. Several run at once, each under an id that stands for its tab in the page, and at most one
// of them is under the debugger. A call that names no session means the chosen one: the newest, or the one that the
// user has since turned to.
import { isControlInput } from '@core/common/controls';
import type { Device, MachineInput } from '@core/common/devices';
import { UserError } from '@core/common/user-error';
import type { Breakpoint, Debugger } from '@core/debugger/debugger';
import type { Launch } from '../session/launch';
import { Sessions } from '../session/sessions';
import type { MachineEvents, MachineState, Remote } from './api';
import { DebugImages } from './debug-images';
import type { Drives } from './disks/drives';
import { WatchedSession, type ScreenSize, type SessionContext, type SessionOrder } from './watched-session';

export const MAX_SESSIONS = 16;

export class Runner implements SessionContext {
  readonly sessions = new Sessions();
  readonly images = new DebugImages();
  breakpoints: Breakpoint[] = [];
  megahertz: number | undefined;
  tracing = false;
  /** A session stays here after its end, until its tab is closed or taken by another. */
  private readonly watched = new Map<number, WatchedSession>();
  private chosenId = 0;
  private nextId = 1;
  /** A session's terminal has this size until the page has measured it. */
  private defaultScreen: ScreenSize = { columns: 80, rows: 24 };

  constructor(
    readonly events: Remote<MachineEvents>,
    readonly drives: Drives,
  ) {}

  get state(): MachineState {
    return this.named()?.state ?? { running: false };
  }

  get debugger(): Debugger | undefined {
    return this.debugged?.session.debugger;
  }

  /** The session that is running under the debugger. */
  get debugged(): WatchedSession | undefined {
    return [...this.watched.values()].find(({ session }) => session.isRunning && session.debugger);
  }

  named(id = this.chosenId): WatchedSession | undefined {
    return this.watched.get(id);
  }

  /** A machine that has ended shows its devices only if it can be resumed from its panel. */
  devices(id?: number): Device[] {
    const session = this.named(id)?.session;
    return session?.isRunning || session?.canResume ? session.machine.devices() : [];
  }

  start(launch: Launch, order: SessionOrder): void {
    const replaced = this.replacedBy(order);
    replaced?.session.stop();
    if (order.mode !== 'run') this.debugged?.session.stop();
    if (this.sessions.all.length >= MAX_SESSIONS)
      throw new UserError(`${MAX_SESSIONS} programs are running already. Close the tab of one, and try again.`);

    const id = replaced?.id ?? this.nextId++;
    const repeats = order.mode === 'repeat' && replaced?.order.key === order.key ? replaced.record : undefined;
    const watched = new WatchedSession(id, launch, { ...order, repeats }, replaced?.screen ?? this.defaultScreen, this);
    this.watched.set(id, watched);
    this.chosenId = id;
    watched.start(false);
  }

  choose(id: number): void {
    if (this.watched.has(id)) this.chosenId = id;
  }

  /** Without an id, this stops every session. */
  stop(id?: number): void {
    if (id === undefined) this.sessions.stopAll();
    else this.named(id)?.session.stop();
  }

  close(id: number): void {
    this.stop(id);
    this.watched.delete(id);
  }

  input(event: MachineInput, id?: number): void {
    const watched = this.named(id);
    if (event.kind === 'bytes' || event.kind === 'end' || event.kind === 'reset' || isControlInput(event)) {
      if (watched?.session.isRunning) watched.type(event);
      return;
    }
    if (!watched || !this.devices(id).some((device) => device.id === event.device))
      throw new UserError('Run a program on a machine that has this control first.');
    watched.operate(event);
  }

  debug(order: (debugging: Debugger) => void): void {
    this.debugged?.debug(order);
  }

  /** Without an id, the size holds for the chosen session and for all that start later. */
  setScreenSize(size: ScreenSize, id?: number): void {
    if (id === undefined) this.defaultScreen = size;
    const watched = this.named(id);
    if (watched) watched.screen = size;
  }

  setSpeed(megahertz: number | undefined): void {
    this.megahertz = megahertz;
    for (const watched of this.watched.values()) watched.applySettings();
  }

  setTracing(on: boolean): void {
    this.tracing = on;
    for (const watched of this.watched.values()) watched.applySettings();
  }

  /**
   * Run replaces that program's own last run, and Boot that disk's. Nothing else is ever ended to make room, since a
   * shell or an interpreter may hold work that is not saved; but the tab of a session that has ended is used again, so
   * that tabs do not pile up.
   */
  private replacedBy({ origin, key }: SessionOrder): WatchedSession | undefined {
    const alike = [...this.watched.values()].filter(({ order }) => order.origin === origin);
    const ownLastRun = origin === 'run' || origin === 'boot' ? alike.find(({ order }) => order.key === key) : undefined;
    return ownLastRun ?? alike.find(({ session }) => !session.isRunning);
  }
}
