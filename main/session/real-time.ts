// The pace of a machine that has a clock and a screen of its own. It hurries through booting and disk work, keeps real
// time a frame at a go, and runs only a few times a second while its guest is idle.
//
// The machine is never ahead of the real one by more than a frame, so input takes effect at once. An idle machine falls
// behind instead, and does the frames that it owes when it is next woken.
import type { Machine } from '@core/common/machine';

/** A hurrying machine is asked again after this much of its own time, so that a game does not start unseen. */
const HURRIED_SLICE_MILLISECONDS = 100;
const IDLE_REST_MILLISECONDS = 100;
/** A machine that the host has held up does not get to catch up by more than this. */
const MAX_LAG_MILLISECONDS = 150;
/** A guest that sleeps between the frames of an animation looks idle, so it counts as busy for this long after each. */
const LIVELY_MILLISECONDS = 200;
/** A timer may fire this much too soon. */
const TIMER_SLACK_MILLISECONDS = 2;

export type RealTimeMachine = Pick<Machine, 'statistics'> & Required<Pick<Machine, 'activity' | 'budgetFor'>>;

export class RealTime {
  /** The user wants the machine to hurry whenever it has anything to do. */
  isFlatOut = false;
  /** A key or a button is down. The guest times those, and would repeat a key hundreds of times if it hurried. */
  isHeld = false;
  /** Whether the last slice was run as fast as the host can. */
  isHurrying = false;
  /** The real time at which the real machine would be where this one is. It is infinite until the first slice. */
  private due = Infinity;
  private sliceStart = 0;
  private livelyUntil = 0;

  constructor(
    private readonly machine: RealTimeMachine,
    private readonly stopwatch: () => number = () => performance.now(),
  ) {}

  /** The user has done something, or the machine has shown or played something. */
  noteLife(): void {
    this.livelyUntil = this.stopwatch() + LIVELY_MILLISECONDS;
  }

  /** The debugger has paused the machine or moved it, so that it is neither early nor late. */
  restart(): void {
    this.due = Infinity;
  }

  /** Returns the budget of the next slice. It is 0 if the machine has been woken before its time. */
  startSlice(): number {
    const now = this.stopwatch();
    this.sliceStart = this.machineTime;
    this.isHurrying = this.shouldHurry();
    if (this.isHurrying || this.due === Infinity) this.due = now;
    if (this.isHurrying) return this.machine.budgetFor(HURRIED_SLICE_MILLISECONDS * 1000);
    if (this.due > now + TIMER_SLACK_MILLISECONDS) return 0;
    this.due = Math.max(this.due, now - MAX_LAG_MILLISECONDS);
    return this.machine.budgetFor(Math.max(0, now - this.due) * 1000);
  }

  /** Returns how many milliseconds to wait before the next slice. */
  endSlice(): number {
    if (this.due === Infinity) return 0;
    if (!this.isHurrying) this.due += this.machineTime - this.sliceStart;
    if (this.isHurrying || this.shouldHurry()) return 0;
    const rest = this.isIdle() ? IDLE_REST_MILLISECONDS : 0;
    return Math.max(0, this.due + rest - this.stopwatch());
  }

  /** The machine's own time, in milliseconds. */
  private get machineTime(): number {
    return (this.machine.statistics().microseconds ?? 0) / 1000;
  }

  private isIdle(): boolean {
    return !this.isHeld && this.machine.activity() === 'idle' && this.stopwatch() >= this.livelyUntil;
  }

  private shouldHurry(): boolean {
    if (this.isHeld) return false;
    const activity = this.machine.activity();
    return activity === 'hurrying' || (this.isFlatOut && activity === 'busy');
  }
}

export function keepsRealTime(machine: Machine): machine is Machine & RealTimeMachine {
  return machine.activity !== undefined && machine.budgetFor !== undefined;
}
