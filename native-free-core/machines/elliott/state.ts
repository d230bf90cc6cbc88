// The Elliott's registers and store, and its four levels of interrupt.
//
// A is the accumulator, Q its extension, S the program counter, and B the index register. Each level has an S and a B
// of its own, which lie in the first words of the store, where programs can and do reach them:
//
//   word       0  1    2  3    4  5    6  7
//   register   S  B    S  B    S  B    S  B
//   level      1       2       3       4       Level 1 has the highest priority, and level 4 is the base level.
import { INITIAL_INSTRUCTIONS, INITIAL_START } from '../../chips/elliott903/initial-instructions';
import type { Model } from '../../chips/elliott903/models';
import { MAX_WORDS, MODULE } from '../../chips/elliott903/words';

export const INTERRUPT_LEVELS = [1, 2, 3];
const BASE_LEVEL = 4;
/** S has 16 bits, which is enough for the largest store. */
export const S_MASK = MAX_WORDS - 1;

export class State {
  a = 0;
  q = 0;
  /** The present level's S is kept here while that level runs. */
  s = 0;
  level = 1;
  /** Bit n is set if level n has been interrupted, or has asked for its turn. */
  pendingLevels = 0;
  /** In this mode of the 905, a data address counts from word 0, and not from its instruction's module of 8K words. */
  absolute = false;
  /** The address keys of the control panel. */
  keys = 0;
  instructions = 0;
  /** The time that the real machine would have taken, in the model's units. */
  time = 0;
  readonly store: Int32Array;
  /**
   * The initial instructions are a read-only bootstrap loader, which covers the last words of the first module. While
   * they are enabled, this holds the words that they cover.
   */
  coveredWords: Int32Array | undefined;

  constructor(
    readonly model: Model,
    words: number,
  ) {
    this.store = new Int32Array(words);
  }

  /** The address of the present level's S. */
  get sAddress(): number {
    return 2 * (this.level - 1);
  }

  /** The address of the present level's B. */
  get bAddress(): number {
    return this.sAddress + 1;
  }

  /** The panel's JUMP button starts level 1 at the address on the keys, with the initial instructions enabled. */
  jump(address: number): void {
    this.s = address;
    this.keys = address;
    this.level = 1;
    this.pendingLevels = 0;
    this.absolute = false;
    this.coveredWords ??= this.store.slice(INITIAL_START, MODULE);
    this.store.set(INITIAL_INSTRUCTIONS, INITIAL_START);
  }

  /** Of the present level and the one that interrupts, the higher priority runs and the other is left pending. */
  interrupt(level: number): void {
    this.pendingLevels |= 1 << Math.max(level, this.level);
    if (level < this.level) this.changeLevel(level);
  }

  /** Ends the present level, and resumes the pending one of the highest priority, or else the base level. */
  terminate(): void {
    // On a machine of more than one module, this also disables the initial instructions.
    if (this.coveredWords && this.store.length > MODULE) {
      this.store.set(this.coveredWords, INITIAL_START);
      this.coveredWords = undefined;
    }
    const next = INTERRUPT_LEVELS.find((level) => this.pendingLevels & (1 << level)) ?? BASE_LEVEL;
    this.pendingLevels &= ~(1 << next);
    this.changeLevel(next);
  }

  private changeLevel(level: number): void {
    this.store[this.sAddress] = this.s;
    this.level = level;
    this.s = this.store[this.sAddress] & S_MASK;
  }
}
