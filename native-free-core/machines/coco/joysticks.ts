// The two joystick ports. Each has two axes and two buttons, and a mouse is a joystick too.
//
// There is no converter to read an axis with. The guest sets the sound's DAC to a guess, and a comparator says whether
// the axis is at or above that, so an axis has 64 positions. The hi-res adapter gets 640 in another way: the guest charges
// a capacitor with the DAC at full, sets it to zero, and counts the time until the comparator changes. The adapter is
// taken to be there whenever a guest does just that.

export const STICK_NAMES = ['Right joystick', 'Left joystick'];
export const Port = { right: 0, left: 1 } as const;

export const MAX_LEVEL = 63;
export const MAX_FINE_POSITION = 639;

/** A guest that searches with the DAC does not leave it at full for this long without a look at the comparator. */
const MIN_CHARGE_CYCLES = 300;
/**
 * The cycles that the ramp takes to reach a position. Each processor's driver counts turns of a loop of its own, and
 * these are the lengths for which it finds the position that was meant.
 */
const RAMPS = { emulation: { start: 2025, step: 12 }, native: { start: 1443, step: 13 } } as const;

/** An axis, as each of the two ways of reading it finds it. */
export interface Axis {
  level: number;
  finePosition: number;
}

export interface Stick {
  x: Axis;
  y: Axis;
  /** Bit 0 is the first button, and bit 1 the second. */
  buttons: number;
}

/** Gives the axis that is this far along, from 0 to 1. */
export function axisAt(fraction: number): Axis {
  return {
    level: Math.min(MAX_LEVEL, Math.floor(fraction * (MAX_LEVEL + 1))),
    finePosition: Math.min(MAX_FINE_POSITION, Math.floor(fraction * (MAX_FINE_POSITION + 1))),
  };
}

const centred = (): Stick => ({ x: axisAt(0.5), y: axisAt(0.5), buttons: 0 });

export interface Processor {
  /** The count of cycles. */
  now(): number;
  isNative(): boolean;
}

export class Joysticks {
  readonly sticks = [centred(), centred()];
  private dac = 0;
  /** The cycle at which the DAC went to full, unless the comparator has been read since. */
  private chargeStart: number | undefined;
  /** The cycle at which the DAC fell to zero after a charge, for as long as it stays there. */
  private rampStart: number | undefined;

  constructor(private readonly processor: Processor) {}

  /** A bit for each of the keyboard's rows that a button pulls low: right 1, left 1, right 2, left 2. */
  get pulledRows(): number {
    const spread = (buttons: number): number => (buttons & 1) | ((buttons & 2) << 1);
    return spread(this.sticks[Port.right].buttons) | (spread(this.sticks[Port.left].buttons) << 1);
  }

  setDac(level: number): void {
    if (level === this.dac) return;
    const now = this.processor.now();
    const isCharged = this.chargeStart !== undefined && now - this.chargeStart >= MIN_CHARGE_CYCLES;
    this.rampStart = level === 0 && isCharged ? now : undefined;
    this.chargeStart = level === MAX_LEVEL ? now : undefined;
    this.dac = level;
  }

  /** Reads the comparator for the axis that the selector has chosen. */
  compare(port: number, axisName: 'x' | 'y'): boolean {
    const axis = this.sticks[port][axisName];
    this.chargeStart = undefined;
    if (this.rampStart === undefined) return axis.level >= this.dac;
    const { start, step } = this.processor.isNative() ? RAMPS.native : RAMPS.emulation;
    return this.processor.now() - this.rampStart >= start + step * axis.finePosition;
  }
}
