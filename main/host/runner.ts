import type { Ending, Machine, MachinePort, MachineSetup, Mount } from '@core/common/machine';
import type { Medium } from '@core/common/medium';
import type { Program, Target } from '@core/common/target';
import { messageOf, UserError } from '@core/common/user-error';
import { Pacer, Rest } from '../platform/pacer';
import type { MachineEvents, MachineState, Remote } from './api';
import type { Drives } from './disks/drives';

/** A trace of a busy guest would outgrow any window. */
const MOST_TRACED_AT_ONCE = 500;

export interface Launch extends Pick<MachineSetup, 'arguments' | 'dataDirectory' | 'executionDirectory'> {
  target: Target;
  program: Program;
  /** They come before the open disks. */
  mounts: Mount[];
}

/** Runs one machine at a time, in slices, so that this thread can always be told to stop it. */
export class Runner {
  state: MachineState = { running: false };
  screen = { columns: 80, rows: 24 };
  readonly pacer = new Pacer();
  machine: Machine | undefined;
  private tracing = false;
  private readonly rest = new Rest();
  private batches: { channel: string; text: string }[] = [];
  private traced: string[] = [];

  constructor(
    private readonly events: Pick<Remote<MachineEvents>, 'machineChanged' | 'output' | 'notice'>,
    private readonly drives: Drives,
  ) {}

  start({ target, program, mounts, ...setup }: Launch): void {
    this.stop();
    const port: MachinePort = {
      streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
      write: (channel, bytes) => this.queue(channel === 'error' ? 'output' : channel, Buffer.from(bytes).toString()),
      now: () => new Date(),
      screenSize: () => this.screen,
    };
    const { all } = this.drives;
    const machine = (this.machine = target.createMachine(program, {
      ...setup,
      port,
      get mounts() {
        return [...mounts, ...all];
      },
    }));
    this.setTracing(this.tracing);
    this.announce({ running: true, name: program.name, waiting: false });
    void this.drive(machine).catch((error: unknown) =>
      this.finish(machine, { reason: 'fault', message: `this is a bug in Ferrite: ${messageOf(error)}` }),
    );
  }

  stop(): void {
    if (this.machine) this.finish(this.machine, { reason: 'stopped' });
  }

  sendInput(channel: string, text: string): void {
    this.machine?.sendInput(Buffer.from(text), channel === 'output' ? undefined : channel);
    this.rest.wake();
  }

  setTracing(on: boolean): void {
    this.tracing = on;
    this.machine?.trace?.(on ? (line) => void this.traced.push(line) : undefined);
  }

  openFiles(medium: Medium): number {
    return this.machine?.usage?.(medium).openFiles ?? 0;
  }

  isUsing(medium: Medium): boolean {
    return this.machine?.usage?.(medium).inUse ?? false;
  }

  private async drive(machine: Machine): Promise<void> {
    let drawing: Promise<void> | undefined;
    this.pacer.restart();
    while (this.machine === machine) {
      const pause = machine.run(this.pacer.budget);
      // One batch may be on its way while the next is made.
      const earlier = drawing;
      drawing = this.send();
      if (pause.reason === 'exit' || pause.reason === 'fault') return this.finish(machine, pause);
      const { state } = this;
      if (state.running && state.waiting !== (pause.reason === 'input'))
        this.announce({ ...state, waiting: !state.waiting });
      await Promise.all([this.rest.until(this.pacer.delay(machine, pause)), earlier]);
    }
  }

  private finish(machine: Machine, ending: Ending | { reason: 'stopped' }): void {
    if (this.machine !== machine) return;
    this.machine = undefined;
    this.rest.wake();
    try {
      machine.shutDown();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      void this.events.notice('error', error.message);
    }
    void this.send();
    this.announce({ running: false, name: this.state.name, ending, cycles: machine.statistics().cycles });
  }

  private queue(channel: string, text: string): void {
    const last = this.batches.at(-1);
    if (last?.channel === channel) last.text += text;
    else this.batches.push({ channel, text });
  }

  private send(): Promise<void> | undefined {
    const { batches, traced } = this;
    if (batches.length + traced.length === 0) return undefined;
    this.batches = [];
    this.traced = [];
    const skipped = traced.length - MOST_TRACED_AT_ONCE;
    return this.events.output(
      batches,
      skipped > 0 ? [`... ${skipped} calls are not shown`, ...traced.slice(skipped)] : traced,
    );
  }

  private announce(state: MachineState): void {
    this.state = state;
    void this.events.machineChanged(state);
  }
}
