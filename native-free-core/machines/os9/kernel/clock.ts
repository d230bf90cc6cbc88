import type { MachinePort } from '../../../common/machine';
import { TICKS_PER_SECOND } from '../../../formats/os9/requests';

export const TICK_MILLISECONDS = 1000 / TICKS_PER_SECOND;

/** The guest's time. Setting it does not touch the host's clock, nor anything that is asleep. */
export class Clock {
  private offset = 0;

  constructor(private readonly port: MachinePort) {}

  get milliseconds(): number {
    return this.port.now().getTime();
  }

  get date(): Date {
    return new Date(this.milliseconds + this.offset);
  }

  set date(date: Date) {
    this.offset = date.getTime() - this.milliseconds;
  }

  after(ticks: number): number {
    return this.milliseconds + ticks * TICK_MILLISECONDS;
  }

  ticksUntil(deadline: number): number {
    return Math.max(0, Math.ceil((deadline - this.milliseconds) / TICK_MILLISECONDS));
  }
}
