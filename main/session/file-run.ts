// A run that takes its input from a file, or has its output compared with one, or both.
//
// All of this happens in a layer round the machine, which to its owner is a machine like any other. The file is fed in
// a piece at a time whenever the program waits for input, and how much has been fed and printed is part of each
// snapshot. So the debugger can take such a run backwards, and knows nothing of the files.
import { MAIN_TERMINAL, type MachineInput } from '@core/common/devices';
import { LineTerminal } from '@core/common/line-terminal';
import {
  isEnding,
  type Ending,
  type Machine,
  type MachineNotice,
  type MachinePort,
  type Pause,
  type Stop,
  type StreamKind,
} from '@core/common/machine';
import type { Probes } from '@core/common/processor';
import { GraphSnapshot, JointSnapshot, type Snapshot } from '@core/common/snapshots';
import { firstDifference, showDifference } from './difference';
import type { Launch } from './launch';
import { MachineLayer, withLayer, type CreateInner } from './machine-layer';

const PIECE_BYTES = 4096;
/** A program that prints this much more than twice what is expected has failed, and may well be in a loop. */
export const MAX_SURPLUS_BYTES = 64 * 1024;
const STATUS_FAILED = 1;

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

/** It is plain data, so that it can be sent to the thread that has the machine. */
export interface RunFiles {
  input?: NamedFile;
  expected?: NamedFile;
  /** Passes and compares every byte untouched, as a machine without text streams does in any case. */
  raw?: boolean;
}

/**
 * Returns a launch whose machine uses the files. At its end it gives its port a notice that it has passed or failed.
 */
export function withFiles(launch: Launch, files: RunFiles): Launch {
  if (!files.input && !files.expected) return launch;
  const kind = files.raw || launch.machineType.hasByteStreams ? 'raw' : 'text';
  return withLayer(launch, (port, create) => new FileRun(files, kind, port, create));
}

function wantsInput(stop: Stop): boolean {
  return stop.reason === 'input' || (stop.reason === 'sleep' && stop.wantsInput);
}

class FileRun extends MachineLayer {
  protected readonly machine: Machine;
  private readonly inputBytes: Uint8Array | undefined;
  /** What has been printed, as far as it fits. Going back only shortens this, since a replay prints the same again. */
  private readonly output: Uint8Array;
  /** The part of this layer that goes into snapshots. `screen` makes the program's plain output fit for a terminal. */
  private readonly state: { fed: number; isInputEnded: boolean; printed: number; screen: LineTerminal };

  constructor(
    private readonly files: RunFiles,
    private readonly kind: StreamKind,
    private readonly port: MachinePort,
    create: CreateInner,
  ) {
    super();
    const { input, expected } = files;
    // The echo of a keyboard would be taken for output, so a run that is compared has none.
    this.inputBytes = input?.bytes ?? (port.streams.input === 'terminal' ? new Uint8Array(0) : undefined);
    this.output = new Uint8Array(expected ? 2 * expected.bytes.length + MAX_SURPLUS_BYTES : 0);
    this.state = { fed: 0, isInputEnded: false, printed: 0, screen: new LineTerminal(port) };
    const streams = {
      ...port.streams,
      input: this.inputBytes ? kind : port.streams.input,
      output: expected ? kind : port.streams.output,
    };
    this.machine = create({ port: { ...port, streams, write: (channel, bytes) => this.write(channel, bytes) } });
  }

  run(budget: number): Pause {
    const pause = this.machine.run(budget);
    if (isEnding(pause)) return this.judge(pause);
    if (this.state.printed > this.output.length)
      return this.judge({ reason: 'exit', status: STATUS_FAILED, message: 'it printed far too much, and was stopped' });
    return wantsInput(pause) && this.feed() ? { reason: 'budget' } : pause;
  }

  override runTo(position: number, probes: Probes): Stop {
    let stop = this.machine.runTo(position, probes);
    while (wantsInput(stop) && this.feed()) stop = this.machine.runTo(position, probes);
    return isEnding(stop) ? this.judge(stop) : stop;
  }

  override snapshot(earlier?: Snapshot): Snapshot {
    const takeOwn = (): Snapshot => new GraphSnapshot(this.state, (object) => object === this.port);
    return new JointSnapshot([(part) => this.machine.snapshot(part), takeOwn], earlier);
  }

  /** What is typed at the main terminal is dropped while a file stands in for its keyboard. */
  override input(event: MachineInput): void {
    if (!this.inputBytes || event.device !== MAIN_TERMINAL) this.machine.input(event);
  }

  /** Gives the machine the next piece of the input, or else its end. Returns false if there is nothing left to give. */
  private feed(): boolean {
    const { inputBytes, state, machine } = this;
    if (!inputBytes || state.isInputEnded) return false;
    const bytes = inputBytes.slice(state.fed, state.fed + PIECE_BYTES);
    state.fed += bytes.length;
    state.isInputEnded = bytes.length === 0;
    machine.input(
      state.isInputEnded ? { device: MAIN_TERMINAL, kind: 'end' } : { device: MAIN_TERMINAL, kind: 'bytes', bytes },
    );
    return true;
  }

  private write(channel: string, bytes: Uint8Array): void {
    const { state, output } = this;
    if (!this.files.expected || channel !== MAIN_TERMINAL) return this.port.write(channel, bytes);
    if (state.printed < output.length) output.set(bytes.subarray(0, output.length - state.printed), state.printed);
    state.printed += bytes.length;
    state.screen.write(bytes);
  }

  private judge(ending: Ending): Ending {
    const { expected } = this.files;
    if (expected) this.port.notify?.(this.verdictOn(ending, expected));
    return ending;
  }

  private verdictOn(ending: Ending, { name, bytes }: NamedFile): MachineNotice {
    const difference = firstDifference(bytes, this.output.subarray(0, this.state.printed), this.kind === 'raw');
    if (difference) {
      const message = `The output differs from ${name} at line ${difference.line}, column ${difference.column}.`;
      return { kind: 'failed', message, details: showDifference(difference) };
    }
    if (ending.reason === 'exit' && ending.status === 0)
      return { kind: 'passed', message: `The output matches ${name}.` };
    const outcome = ending.reason === 'exit' ? `ended with status ${ending.status}` : 'crashed';
    return { kind: 'failed', message: `The output matches ${name}, but the program ${outcome}.` };
  }
}
