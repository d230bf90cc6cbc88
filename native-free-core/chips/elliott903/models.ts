/** Times are in tenths of a microsecond. */
export interface Model {
  name: '903' | '905';
  /** By function. A conditional jump that is not taken, and a shift of no places. */
  times: Int32Array;
  modification: number;
  /** More for a jump on negative that is taken, and for a jump on zero that finds A zero, or above it. */
  takenJump: number;
  zeroTest: number;
  positiveTest: number;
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
