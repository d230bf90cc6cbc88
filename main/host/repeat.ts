// Lets a user go back from the wrong answer of a plain run, which has no history.
//
// A plain run is left as it is: optimised, paced, and writing straight to its disks. Only what is typed at it is noted,
// with the time. To go back, the program is built for the debugger and run again, with the same keys and its clock set
// back. The repeat stores nothing, so no file is changed twice. It can still go another way than the first run, as when
// that has changed a file that it reads, so the two are compared by what they print.
import { createHash } from 'node:crypto';
import type { MachineInput } from '@core/common/devices';
import type { Pause } from '@core/common/machine';
import type { DebugView } from '@core/debugger/debugger';
import type { Session } from '../session/session';

/** A run that has been sent more than this many bytes of input cannot be repeated. */
export const MAX_RECORDED_INPUT = 1024 * 1024;
/** Each record counts for this many bytes besides its own. */
const RECORD_BYTES = 16;

export class RunRecord {
  readonly startTime = Date.now();
  readonly inputs: { input: MachineInput; time: number }[] = [];
  /** The machine's control panel, or its own keyboard or mouse, has been used. A repeat cannot do the same. */
  isOperated = false;
  private inputBytes = 0;
  private readonly output = createHash('sha1');

  get isWhole(): boolean {
    return !this.isOperated && this.inputBytes <= MAX_RECORDED_INPUT;
  }

  get outputDigest(): string {
    return this.output.copy().digest('hex');
  }

  noteInput(input: MachineInput): void {
    this.inputBytes += RECORD_BYTES + (input.kind === 'bytes' ? input.bytes.length : 0);
    if (this.isWhole) this.inputs.push({ input, time: Date.now() });
  }

  noteOutput(bytes: Uint8Array): void {
    this.output.update(bytes);
  }
}

/** Plays the part of the user and of the clock in a run that repeats a recorded one. */
export class Repeat {
  private sentInputs = 0;
  private hasPaused = false;
  /** How far the program's clock is behind the real one, in milliseconds. */
  private lag: number;

  constructor(private readonly original: RunRecord) {
    this.lag = Date.now() - original.startTime;
  }

  now(): Date {
    return new Date(Date.now() - this.lag);
  }

  /** Is called after each slice, and returns whether the program is being given input. */
  feed(session: Session, pause: Pause): boolean {
    const { debugger: debugging } = session;
    if (!debugging || debugging.isPaused) return false;
    const { isSilent, position, present } = debugging.history;
    const input = isSilent || position < present ? undefined : this.dueInput(pause);
    if (!input) return false;
    session.input(input);
    // The session is about to rest, and can be woken only once it does.
    queueMicrotask(() => session.wake());
    return true;
  }

  /** Compares the two runs, if the repeat has gone straight to its end. */
  warningAt({ end }: DebugView, own: RunRecord): string | undefined {
    const isFirstPause = !this.hasPaused;
    this.hasPaused = true;
    if (!isFirstPause || !end || own.outputDigest === this.original.outputDigest) return undefined;
    return 'The repeat did not print just what the first run did. A file, the timing or the source may have changed, or a variable may lack a first value.';
  }

  /** Returns the next input if its time has come. A program that waits for it gets it at once, and its clock jumps. */
  private dueInput(pause: Pause): MachineInput | undefined {
    const next = this.original.inputs.at(this.sentInputs);
    if (!next) return undefined;
    const lagOfInput = Date.now() - next.time;
    if (pause.reason !== 'input' && lagOfInput < this.lag) return undefined;
    this.lag = Math.min(this.lag, lagOfInput);
    this.sentInputs++;
    return next.input;
  }
}
