// The instruction times of the two computers of the Elliott 900 series that Ferrite knows: the 903, and the later and
// faster 905. The emulator's clock, the listing and the editor's reference text all come from here.

/** Every time is in tenths of a microsecond. An instruction takes its function's time, plus each extra that applies. */
export interface Model {
  name: '903' | '905';
  /** The shortest time of each function, by its number. */
  times: Int32Array;
  /** The extra for adding B to the address. */
  modification: number;
  /** The extra for a jump on negative that is taken. */
  takenJump: number;
  /** The extra for a jump on zero that finds A zero. */
  zeroTest: number;
  /** The extra for a jump on zero that finds A above zero. */
  positiveTest: number;
  /** The extra for each place of a shift. */
  shiftPlace: number;
}

export const TIME_UNITS_PER_MICROSECOND = 10;

export const MODELS: Record<Model['name'], Model> = {
  903: {
    name: '903',
    times: Int32Array.of(285, 240, 270, 235, 240, 235, 235, 200, 240, 200, 240, 316, 765, 795, 220, 205),
    modification: 65,
    takenJump: 60,
    zeroTest: 65,
    positiveTest: 15,
    shiftPlace: 30,
  },
  905: {
    name: '905',
    times: Int32Array.of(36, 24, 33, 33, 24, 33, 24, 12, 12, 12, 36, 33, 102, 193, 29, 55),
    modification: 12,
    takenJump: 0,
    zeroTest: 0,
    positiveTest: 0,
    shiftPlace: 9,
  },
};
