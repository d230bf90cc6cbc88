// Takes a script's steps at a machine. This is a layer round the machine, so a session runs and stops it like any other.
// It runs unthrottled: where a guest would sleep, its clock is put forward instead.
import { devicesOfKind, MAIN_TERMINAL, type DisplayDevice, type MachineInput } from '@core/common/devices';
import { printable } from '@core/common/format';
import {
  isEnding,
  type Ending,
  type Machine,
  type MachineNotice,
  type MachinePort,
  type Pause,
} from '@core/common/machine';
import { UserError } from '@core/common/user-error';
import type { Launch } from './launch';
import { MachineLayer, withLayer, type CreateInner } from './machine-layer';
import type { Script, Step } from './script';
import type { Goal, Operator } from './script-steps';

/** A step that is not met in this much of the machine's own time has failed. */
export const MAX_STEP_SECONDS = 120;
const STATUS_FAILED = 1;
/** A machine that has no time of its own is taken to do this many cycles in a second, or else this many instructions. */
const CYCLES_PER_SECOND = 1_790_000;
const INSTRUCTIONS_PER_SECOND = 10_000_000;
/** A machine without frames runs for this budget between two looks at whether a step is met. */
const LOOK_BUDGET = 30_000;
const SLICE_MILLISECONDS = 10;
const MAX_TRANSCRIPT_LENGTH = 16 * 1024;
const TERMINAL_ROWS = 24;
const ANSI_CODE = /\x1b(?:\[[\d;?]*[ -/]*[@-~]|[78])|\r/g;

export type SaveFile = (file: string, bytes: Uint8Array) => void;

export function withScript(launch: Launch, script: Script, save: SaveFile): Launch {
  return withLayer(launch, (port, create) => new ScriptRun(script, port, create, save));
}

/** Gives a display's rows of text, or a line that says why there are none. */
export function rowsOf(display: DisplayDevice): string[] {
  return display.text()?.map((row) => row.trimEnd()) ?? [`(The screen shows graphics: ${display.mode()}.)`];
}

class ScriptRun extends MachineLayer implements Operator {
  override readonly machine: Machine;
  readonly display: DisplayDevice | undefined;
  transcript = '';
  private stepIndex = 0;
  private pending: { goal: Goal; deadline: number } | undefined;
  /** Why the machine last paused, unless it has had input since. */
  private pause: Pause = { reason: 'budget' };
  /** How the program has ended, on a machine that has stayed up after it. */
  private programEnding: Ending | undefined;
  private sleptMilliseconds = 0;
  private readonly decoder = new TextDecoder();

  constructor(
    private readonly script: Script,
    private readonly port: MachinePort,
    create: CreateInner,
    readonly save: SaveFile,
  ) {
    super();
    const ownPort: MachinePort = {
      ...port,
      streams: { ...port.streams, input: 'terminal' },
      write: (channel, bytes) => this.write(channel, bytes),
      now: () => new Date(port.now().getTime() + this.sleptMilliseconds),
      notify: (notice) => this.notify(notice),
    };
    this.machine = create({ port: ownPort, staysUp: true });
    this.display = devicesOfKind(this.machine.devices(), 'display').at(0);
  }

  get seconds(): number {
    const { microseconds, cycles, instructions } = this.machine.statistics();
    const running = cycles === undefined ? instructions / INSTRUCTIONS_PER_SECOND : cycles / CYCLES_PER_SECOND;
    return (microseconds === undefined ? running : microseconds / 1e6) + this.sleptMilliseconds / 1000;
  }

  get isIdle(): boolean {
    const { pause } = this;
    if (pause.reason === 'sleep') return pause.wantsInput;
    return pause.reason === 'input' || pause.reason === 'exit' || this.machine.activity?.() === 'idle';
  }

  screen(): string[] {
    return this.display ? rowsOf(this.display) : this.transcript.trimEnd().split('\n').slice(-TERMINAL_ROWS);
  }

  print(lines: readonly string[]): void {
    const lineBreak = /[^\n]$/.test(this.transcript) ? '\n' : '';
    this.port.write(MAIN_TERMINAL, Buffer.from(lineBreak + lines.map((line) => `${printable(line)}\n`).join('')));
  }

  override input(event: MachineInput): void {
    if (isEnding(this.pause)) throw new UserError('the program has ended');
    this.machine.input(event);
    this.pause = { reason: 'budget' };
  }

  run(): Pause {
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    do {
      const step = this.script.steps.at(this.stepIndex);
      if (!step) return this.programEnding ?? (isEnding(this.pause) ? this.pause : { reason: 'exit', status: 0 });
      const obstacle = this.advance(step);
      if (obstacle !== undefined) return this.fail(step, obstacle);
    } while (performance.now() < sliceEnd);
    return { reason: 'budget' };
  }

  /** Takes a step a little further. Returns why it can never be met, if that has become clear. */
  private advance({ action }: Step): string | undefined {
    try {
      const goal = this.pending?.goal ?? action(this);
      if (!goal || goal.isMet()) {
        this.pending = undefined;
        this.stepIndex++;
        return undefined;
      }
      this.pending ??= { goal, deadline: goal.takesItsTime ? Infinity : this.seconds + MAX_STEP_SECONDS };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return error.message;
    }
    const { pause, machine } = this;
    if (pause.reason === 'fault') return 'the machine has stopped';
    if (pause.reason === 'exit') return `the program has ended, with status ${pause.status}`;
    if (pause.reason === 'input') return 'the program is waiting for input';
    if (this.seconds >= this.pending.deadline) return 'two minutes have passed on the machine';
    if (pause.reason === 'sleep') this.sleptMilliseconds += Math.min(Math.max(1, pause.milliseconds), 1000);
    this.pause = machine.run(machine.budgetFor?.(0) ?? LOOK_BUDGET);
    return undefined;
  }

  private fail({ place, text }: Step, obstacle: string): Ending {
    const ending = isEnding(this.pause) ? this.pause : this.programEnding;
    const details = [...(ending?.message?.split('\n') ?? []), ...this.screen()];
    while (details.at(-1) === '') details.pop();
    this.port.notify?.({ kind: 'failed', message: `${place}: "${text}" was not met: ${obstacle}.`, details });
    return { reason: 'exit', status: STATUS_FAILED };
  }

  private write(channel: string, bytes: Uint8Array): void {
    this.port.write(channel, bytes);
    const text = this.decoder.decode(bytes, { stream: true }).replace(ANSI_CODE, '');
    this.transcript = this.transcript.slice(-MAX_TRANSCRIPT_LENGTH) + text;
  }

  private notify(notice: MachineNotice): void {
    if (notice.ending) this.programEnding = notice.ending;
    else this.port.notify?.(notice);
  }
}
