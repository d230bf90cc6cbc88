import { placed } from '@core/common/debug-info';
import type { Ending, Machine, MachinePort, MachineSetup, Mount, Operation } from '@core/common/machine';
import type { Medium } from '@core/common/medium';
import type { Program, Target } from '@core/common/target';
import { messageOf, UserError } from '@core/common/user-error';
import { Debugger, type Breakpoint } from '@core/debugger/debugger';
import { Pacer, Rest } from '../session/pacer';
import type { MachineEvents, MachineState, Remote, RunMode } from './api';
import type { Drives } from './disks/drives';
import { Outbox } from './outbox';

export interface Launch extends Pick<
  MachineSetup,
  'arguments' | 'dataDirectory' | 'executionDirectory' | 'memory' | 'model'
> {
  target: Target;
  program: Program;
  /** They come before the open disks. */
  mounts: Mount[];
  mode?: RunMode;
}

interface Session {
  program: Program;
  machine: Machine;
  debugger?: Debugger;
}

/** Runs one machine at a time, in slices, so that this thread can always be told to stop it. */
export class Runner {
  state: MachineState = { running: false };
  screen = { columns: 80, rows: 24 };
  breakpoints: Breakpoint[] = [];
  readonly pacer = new Pacer();
  private session: Session | undefined;
  /** A machine with a control panel can be started again from it. */
  private ended: Session | undefined;
  private tracing = false;
  /** The debugger has been told something, and the page has not yet seen the result. */
  private owesView = false;
  private readonly rest = new Rest();
  private readonly outbox: Outbox;

  constructor(
    private readonly events: Remote<MachineEvents>,
    private readonly drives: Drives,
  ) {
    this.outbox = new Outbox(events);
  }

  get machine(): Machine | undefined {
    return (this.session ?? this.ended)?.machine;
  }

  get debugger(): Debugger | undefined {
    return this.session?.debugger;
  }

  start({ target, program, mounts, mode = 'run', ...launch }: Launch): void {
    this.stop();
    const port: MachinePort = {
      streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
      write: (channel, bytes) => this.outbox.write(channel, bytes),
      now: () => new Date(),
      screenSize: () => this.screen,
    };
    const { all } = this.drives;
    const setup: MachineSetup = {
      ...launch,
      port,
      get mounts() {
        return [...mounts, ...all];
      },
    };
    const options = {
      breakpoints: mode === 'debug' ? this.breakpoints : [],
      profile: mode === 'profile',
      stopwatch: () => performance.now(),
    };
    const debugging = mode === 'run' ? undefined : new Debugger(target, program, setup, options);
    this.owesView = true;
    this.begin(
      { program, debugger: debugging, machine: debugging?.history.machine ?? target.createMachine(program, setup) },
      false,
    );
  }

  stop(): void {
    if (this.session) this.finish(this.session, { reason: 'stopped' });
  }

  sendInput(channel: string, text: string): void {
    (this.debugger ?? this.session?.machine)?.sendInput(Buffer.from(text), channel === 'output' ? undefined : channel);
    this.rest.wake();
  }

  /** Tells the debugger something. The page is shown the result when the program has paused. */
  debug(order: (session: Debugger) => void): void {
    const session = this.debugger;
    if (!session) return;
    order(session);
    if (session.history.isSilent) this.outbox.noteScreens(session.history.screens);
    this.owesView = true;
    this.rest.wake();
  }

  operate(operation: Operation): void {
    const { session, ended } = this;
    if (!this.machine?.operate) throw new UserError('Run an Elliott program first.');
    if (session?.debugger) throw new UserError('The control panel cannot be used while the debugger has the machine.');
    this.machine.operate(operation);
    if (!session && ended && operation.kind !== 'load') this.begin(ended, true);
    this.rest.wake();
  }

  setTracing(on: boolean): void {
    this.tracing = on;
    this.session?.machine.trace?.(
      on ? (line) => this.debugger?.history.isSilent || this.outbox.trace(line) : undefined,
    );
  }

  openFiles(medium: Medium): number {
    return this.session?.machine.usage?.(medium).openFiles ?? 0;
  }

  isUsing(medium: Medium): boolean {
    return this.debugger !== undefined || (this.session?.machine.usage?.(medium).inUse ?? false);
  }

  private begin(session: Session, resumed: boolean): void {
    [this.session, this.ended] = [session, undefined];
    this.setTracing(this.tracing);
    this.announce({
      running: true,
      name: session.program.name,
      waiting: false,
      debugging: session.debugger !== undefined,
      resumed,
    });
    void this.drive(session).catch((error: unknown) =>
      this.finish(session, { reason: 'fault', message: `this is a bug in Ferrite: ${messageOf(error)}` }),
    );
  }

  private async drive(session: Session): Promise<void> {
    const { machine } = session;
    // The debugger sets its own pace.
    const pacer = session.debugger ? new Pacer() : this.pacer;
    let drawing: Promise<void> | undefined;
    pacer.restart();
    while (this.session === session) {
      const pause = session.debugger?.run() ?? machine.run(pacer.budget);
      // One batch may be on its way while the next is made.
      const earlier = drawing;
      drawing = this.outbox.send();
      if (pause.reason === 'exit' || pause.reason === 'fault') return this.finish(session, pause);
      const isPaused = session.debugger?.isPaused ?? false;
      if (session.debugger && isPaused && this.owesView) this.showPause(session.debugger);
      const { state } = this;
      if (state.running && !isPaused && state.waiting !== (pause.reason === 'input'))
        this.announce({ ...state, waiting: !state.waiting });
      await Promise.all([this.rest.until(pacer.delay(machine, pause)), earlier]);
    }
  }

  private showPause(session: Debugger): void {
    this.owesView = false;
    this.outbox.rewindScreens(session.history.screens);
    this.setTracing(this.tracing);
    this.drives.noteHeldChanges();
    void this.events.debugPaused(session.view());
    this.showProfile(session);
  }

  private showProfile(session: Debugger | undefined): void {
    const profile = session?.profile();
    if (profile) void this.events.profiled(profile);
  }

  private finish(session: Session, ending: Ending | { reason: 'stopped' }): void {
    if (this.session !== session) return;
    const { machine, program } = session;
    [this.session, this.ended] = [undefined, machine.panel && !session.debugger ? session : undefined];
    this.rest.wake();
    try {
      machine.shutDown();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      void this.events.notice('error', error.message);
    }
    void this.outbox.send();
    this.showProfile(session.debugger);
    const told = ending.reason === 'fault' ? { ...ending, message: placed(ending, program.debug, true) } : ending;
    this.announce({ running: false, name: program.name, ending: told, ...machine.statistics() });
  }

  private announce(state: MachineState): void {
    this.state = state;
    void this.events.machineChanged(state);
  }
}
