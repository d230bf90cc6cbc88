// When a machine runs: how much in one slice, and how long it waits before the next.
import type { Machine, Pause } from '@core/common/machine';

/** The cycles in one slice at full speed. They take a few milliseconds, so that Stop and keys are seen at once. */
const FULL_SPEED_BUDGET = 2_000_000;
const PACED_SLICE_MILLISECONDS = 10;
/** A machine that has waited, for a key perhaps, does not get to catch up by more than this. */
const MAX_CREDIT_MILLISECONDS = 50;
/** A timer that is set for longer than this fires at once. */
const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Holds one machine to a clock rate. */
export class Pacer {
  /** Without a rate, the machine runs as fast as the host can. */
  megahertz: number | undefined;
  /** The time at which the real machine would have done the cycles so far. */
  private due = 0;
  private cycles = 0;

  get budget(): number {
    return this.megahertz ? Math.ceil(this.megahertz * 1000 * PACED_SLICE_MILLISECONDS) : FULL_SPEED_BUDGET;
  }

  /** How many milliseconds to wait, unless input comes, before the machine runs on. */
  delay(machine: Machine, pause: Pause): number {
    const { cycles = 0 } = machine.statistics();
    const spent = cycles - this.cycles;
    this.cycles = cycles;
    if (!this.megahertz) return wantedDelay(pause);
    const time = performance.now();
    this.due = Math.max(this.due, time - MAX_CREDIT_MILLISECONDS) + spent / (this.megahertz * 1000);
    return Math.max(wantedDelay(pause), this.due - time);
  }
}

function wantedDelay(pause: Pause): number {
  if (pause.reason === 'input') return Infinity;
  return pause.reason === 'sleep' ? pause.milliseconds : 0;
}

/** A wait that can be cut short. It costs no CPU, and even one of no length lets messages and signals in. */
export class Rest {
  wake: () => void = () => undefined;

  until(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      if (milliseconds === 0) {
        setImmediate(resolve);
        return;
      }
      const timer =
        milliseconds === Infinity ? undefined : setTimeout(resolve, Math.min(milliseconds, MAX_TIMER_MILLISECONDS));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
