// The two joystick ports. Each has two axes and two buttons, and a mouse is a joystick too.
//
// There is no converter to read an axis with. The guest sets the sound's DAC to a guess, and a comparator says whether
// the axis is at or above that, so an axis has 64 positions. The hi-res adapter gets 640 in another way: the guest
// charges a capacitor with the DAC at full, sets it to zero, and counts the time until the comparator changes. The
// adapter is taken to be there whenever a guest does just that.

export const STICK_NAMES = ['Right joystick', 'Left joystick'];
export const Port = { right: 0, left: 1 } as const;

export const MAX_LEVEL = 63;
export const MAX_FINE_POSITION = 639;

/** This is a second or two, by the processor's speed. */
const IN_USE_CYCLES = 2_000_000;
/** A guest that searches with the DAC does not leave it at full for this long without a look at the comparator. */
const MIN_CHARGE_CYCLES = 300;
/** The ramp takes this many cycles to reach a position. OS-9 counts them in a loop whose turn takes one step. */
const RAMP = { start: 2025, step: 12 };
/**
 * In the 6309's native mode that loop is quicker, and NitrOS-9 has another, with a count of its own. A user would trim
 * the real adapter to suit, so the ramp here is made to fit whichever loop is reading it.
 */
const NITROS9_NATIVE_RAMP = { start: 1443, step: 13 };
/** That other loop misreads these two positions, and would make the pointer jump. */
const MISREAD_POSITIONS = [129, 385];

/** An axis, as each of the two ways of reading it finds it. */
export interface Axis {
  /** The highest level of the DAC that the axis is at or above. At its very start an axis is below them all, at -1. */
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
    level: Math.min(MAX_LEVEL, Math.floor(fraction * (MAX_LEVEL + 2)) - 1),
    finePosition: Math.min(MAX_FINE_POSITION, Math.floor(fraction * (MAX_FINE_POSITION + 1))),
  };
}

const centred = (): Stick => ({ x: axisAt(0.5), y: axisAt(0.5), buttons: 0 });

export interface Processor {
  /** The count of cycles. */
  now(): number;
  isNative(): boolean;
}

/** A timing of the hi-res adapter's ramp, in cycles. */
interface Ramp {
  start: number;
  lastLook: number;
  /** The shortest time between two looks at the comparator. */
  loopCycles: number;
}

function nativeRampCycles(position: number, loopCycles: number): number {
  const { start, step } = NITROS9_NATIVE_RAMP;
  if (loopCycles === step) return start + step * (MISREAD_POSITIONS.includes(position) ? position + 1 : position);
  return ((RAMP.start + RAMP.step * position) * Math.min(loopCycles, RAMP.step)) / RAMP.step;
}

export class Joysticks {
  readonly sticks = [centred(), centred()];
  /** For each port, the cycle at which the guest last read its Y axis. Only a reading of a joystick selects that. */
  private readonly lastReadings = [-Infinity, -Infinity];
  private dac = 0;
  /** The cycle at which the DAC went to full, unless the comparator has been read since. */
  private chargeStart: number | undefined;
  /** This is there from when the DAC falls to zero after a charge, for as long as it stays at zero. */
  private ramp: Ramp | undefined;

  constructor(private readonly processor: Processor) {}

  /** A bit for each of the keyboard's rows that a button pulls low: right 1, left 1, right 2, left 2. */
  get pulledRows(): number {
    const spread = (buttons: number): number => (buttons & 1) | ((buttons & 2) << 1);
    return spread(this.sticks[Port.right].buttons) | (spread(this.sticks[Port.left].buttons) << 1);
  }

  /** Whether the guest has lately been reading the joystick in a port. */
  isInUse(port: number): boolean {
    return this.processor.now() - this.lastReadings[port] < IN_USE_CYCLES;
  }

  setDac(level: number): void {
    if (level === this.dac) return;
    const now = this.processor.now();
    const isCharged = this.chargeStart !== undefined && now - this.chargeStart >= MIN_CHARGE_CYCLES;
    this.ramp = level === 0 && isCharged ? { start: now, lastLook: -Infinity, loopCycles: Infinity } : undefined;
    this.chargeStart = level === MAX_LEVEL ? now : undefined;
    this.dac = level;
  }

  /** Reads the comparator for the axis that the selector has chosen. */
  compare(port: number, axisName: 'x' | 'y'): boolean {
    const axis = this.sticks[port][axisName];
    if (axisName === 'y') this.lastReadings[port] = this.processor.now();
    this.chargeStart = undefined;
    return this.ramp ? this.hasRampReached(this.ramp, axis.finePosition) : axis.level >= this.dac;
  }

  private hasRampReached(ramp: Ramp, position: number): boolean {
    const now = this.processor.now();
    ramp.loopCycles = Math.min(ramp.loopCycles, now - ramp.lastLook);
    ramp.lastLook = now;
    const cycles = this.processor.isNative()
      ? nativeRampCycles(position, ramp.loopCycles)
      : RAMP.start + RAMP.step * position;
    return now - ramp.start >= cycles;
  }
}
