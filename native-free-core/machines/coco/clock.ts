// The machine's time. The master clock runs at the colour carrier's 3,579,545 Hz, and the processor takes four ticks for
// a cycle or, at its fast speed, two. The clock turns the processor's count of cycles into ticks, and keeps the alarms.
import type { Mpu } from '../../chips/m6809/mpu';
import type { Alarm, Timebase } from '../../common/alarms';

export const TICKS_PER_SECOND = 3_579_545;
const SLOW_CYCLE_TICKS = 4;
const FAST_CYCLE_TICKS = 2;

interface AlarmState {
  due: number;
  ring(): void;
}

export class Clock implements Timebase {
  private ticksPerCycle = SLOW_CYCLE_TICKS;
  /** The moment of the last change of speed, in both measures. */
  private baseTick = 0;
  private baseCycle = 0;
  private readonly alarms: AlarmState[] = [];

  constructor(private readonly mpu: Mpu) {}

  get now(): number {
    return this.baseTick + (this.mpu.now - this.baseCycle) * this.ticksPerCycle;
  }

  /** The processor's count of cycles at which the next alarm is due. */
  get nextCycle(): number {
    return this.cycleAt(this.earliest().due);
  }

  alarm(ring: () => void): Alarm {
    const state = { due: Infinity, ring };
    this.alarms.push(state);
    return {
      setFor: (tick) => {
        state.due = tick;
        this.mpu.stopAt(this.cycleAt(tick));
      },
      cancel: () => {
        state.due = Infinity;
      },
    };
  }

  setFast(isFast: boolean): void {
    const ticksPerCycle = isFast ? FAST_CYCLE_TICKS : SLOW_CYCLE_TICKS;
    if (ticksPerCycle === this.ticksPerCycle) return;
    this.baseTick = this.now;
    this.baseCycle = this.mpu.now;
    this.ticksPerCycle = ticksPerCycle;
    this.mpu.stopAt(this.nextCycle);
  }

  ringDueAlarms(): void {
    let next = this.earliest();
    while (next.due <= this.now) {
      next.due = Infinity;
      next.ring();
      next = this.earliest();
    }
  }

  private earliest(): AlarmState {
    let earliest = this.alarms[0];
    for (const alarm of this.alarms) if (alarm.due < earliest.due) earliest = alarm;
    return earliest;
  }

  /** Gives the processor's count of cycles at a tick, if it keeps its present speed. */
  cycleAt(tick: number): number {
    return this.baseCycle + Math.ceil((tick - this.baseTick) / this.ticksPerCycle);
  }
}
