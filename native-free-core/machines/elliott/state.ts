import { MODULE } from '../../chips/elliott903/words';
import { INITIAL_INSTRUCTIONS, INITIAL_START } from '../../chips/elliott903/initial-instructions';
import type { Model } from '../../chips/elliott903/models';

export const BASE_LEVEL = 4;

/** The registers and the store. */
export class State {
  a = 0;
  q = 0;
  s = 0;
  level = 1;
  /** A bit for each level that has been interrupted, or has asked for its turn. */
  waiting = 0;
  /** The 905's mode in which a data address does not count from its instruction's module. */
  absolute = false;
  /** The address keys of the control panel. */
  keys = 0;
  instructions = 0;
  time = 0;
  readonly store: Int32Array;
  /** While the initial instructions are enabled: the words that they hide. */
  hidden: Int32Array | undefined;

  constructor(
    readonly model: Model,
    words: number,
  ) {
    this.store = new Int32Array(words);
  }

  /** Where this level's S lies. Its B is the next word. */
  get registersAt(): number {
    return 2 * (this.level - 1);
  }

  /** The JUMP button. */
  jump(address: number): void {
    Object.assign(this, { s: address, keys: address, level: 1, waiting: 0, absolute: false });
    this.hidden ??= this.store.slice(INITIAL_START, MODULE);
    this.store.set(INITIAL_INSTRUCTIONS, INITIAL_START);
  }

  interrupt(level: number): void {
    this.waiting |= 1 << Math.max(level, this.level);
    if (level < this.level) this.changeLevel(level);
  }

  terminate(): void {
    if (this.hidden && this.store.length > MODULE) {
      this.store.set(this.hidden, INITIAL_START);
      this.hidden = undefined;
    }
    const next = [1, 2, 3].find((level) => this.waiting & (1 << level)) ?? BASE_LEVEL;
    this.waiting &= ~(1 << next);
    this.changeLevel(next);
  }

  private changeLevel(level: number): void {
    this.store[this.registersAt] = this.s;
    this.level = level;
    this.s = this.store[this.registersAt] & 0xffff;
  }
}
