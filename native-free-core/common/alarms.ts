// How the chips of a machine keep time. A chip never counts cycles itself: it sets an alarm for the moment of its next
// event, and the machine runs its processor up to the earliest alarm. Time is in ticks of the machine's master clock.

export interface Alarm {
  /** Makes the alarm ring once, when the time has reached `tick`. This replaces any earlier setting. */
  setFor(tick: number): void;
  cancel(): void;
}

export interface Timebase {
  readonly now: number;
  /** Alarms are made when a machine is put together. Two that are due at the same tick ring in the order of making. */
  alarm(ring: () => void): Alarm;
}
