import type { Machine, Pause } from '@core/common/machine';

/** Cycles in one call of `run` at full speed: a few milliseconds, so that Stop and keys are seen at once. */
const FULL_SPEED_BUDGET = 2_000_000;
const PACED_SLICE_MILLISECONDS = 10;
/** A machine that has waited, for a key perhaps, does not get to catch up by more than this. */
const MOST_CREDIT_MILLISECONDS = 50;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Holds a machine to a clock rate. */
export class Pacer {
  private due = 0;
  private cycles = 0;

  /** Without `megahertz` it does not hold back. */
  constructor(public megahertz?: number) {}

  get budget(): number {
    return this.megahertz ? Math.ceil(this.megahertz * 1000 * PACED_SLICE_MILLISECONDS) : FULL_SPEED_BUDGET;
  }

  /** For a new machine. */
  restart(): void {
    this.cycles = this.due = 0;
  }

  /** How many milliseconds to wait, unless input comes, before the machine runs on. */
  delay(machine: Machine, pause: Pause): number {
    const { cycles = 0 } = machine.statistics();
    const spent = cycles - this.cycles;
    this.cycles = cycles;
    const wanted = pause.reason === 'input' ? Infinity : pause.reason === 'sleep' ? pause.milliseconds : 0;
    if (!this.megahertz) return wanted;
    const time = performance.now();
    this.due = Math.max(this.due, time - MOST_CREDIT_MILLISECONDS) + spent / (this.megahertz * 1000);
    return Math.max(wanted, this.due - time);
  }
}

/** A wait that can be cut short. It costs no CPU, and even one of no length lets messages and signals in. */
export class Rest {
  wake: () => void = () => undefined;

  until(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      if (milliseconds === 0) return void setImmediate(resolve);
      const timer =
        milliseconds === Infinity ? undefined : setTimeout(resolve, Math.min(milliseconds, LONGEST_TIMER_MILLISECONDS));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
