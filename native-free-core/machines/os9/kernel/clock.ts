// The kernel's clock. A guest may set the date, which changes neither the host's clock nor the length of any sleep.
import type { MachinePort } from '../../../common/machine';
import { TICKS_PER_SECOND } from '../../../formats/os9/requests';

export const TICK_MILLISECONDS = 1000 / TICKS_PER_SECOND;

export class Clock {
  /** The milliseconds by which the guest's date is ahead of the host's. */
  private offset = 0;

  constructor(private readonly port: MachinePort) {}

  /** The host's time, by which sleeps and other waits are measured. */
  get milliseconds(): number {
    return this.port.now().getTime();
  }

  /** The guest's date and time of day. */
  get date(): Date {
    return new Date(this.milliseconds + this.offset);
  }

  set date(date: Date) {
    this.offset = date.getTime() - this.milliseconds;
  }

  /** Gives the deadline that is this many of OS-9's clock ticks from now. */
  after(ticks: number): number {
    return this.milliseconds + ticks * TICK_MILLISECONDS;
  }

  ticksUntil(deadline: number): number {
    return Math.max(0, Math.ceil((deadline - this.milliseconds) / TICK_MILLISECONDS));
  }
}
