// Liveness analysis. A register, a flag or a slot (a variable in the stack frame) is live at a point if some path from
// there reads it before writing it. The other passes may freely change whatever is not live.
import { effectsOf, EVERYTHING, S, U, Y } from '../code/effects';
import { fallsThrough, isReturn, labelIndexes, targetsOf, type Code, type Instruction } from '../code/instruction';
import { isParameter, type Storage } from '../ir/ir';

/** A mask has 31 usable bits, of which the registers and flags take ten. The rest stand for slots. */
const MAX_TRACKED_SLOTS = 21;

/** Returns the slots whose address is never taken, so that no pointer can reach them. */
export function unaliasedSlots(code: Code): Set<Storage> {
  const accessed = new Set<Storage>();
  const addressed = new Set<Storage>();
  for (const instruction of code) {
    const slot = instruction.operand?.slot;
    if (!slot) continue;
    if (effectsOf(instruction).access === 'address') addressed.add(slot);
    else accessed.add(slot);
  }
  // Old programs reach further arguments from the address of one, so that address exposes them all.
  const walksParameters = [...addressed].some(isParameter);
  return new Set([...accessed].filter((slot) => !addressed.has(slot) && !(walksParameters && isParameter(slot))));
}

export class Liveness {
  /** The mask of what is live after each instruction. */
  readonly after: Int32Array;
  private readonly bits = new Map<Storage, number>();

  /** `slots` are the unaliased slots, and `kept` is the registers that the caller must get back unchanged. */
  constructor(code: Code, slots: ReadonlySet<Storage>, kept = U | Y) {
    // The compiler's own temporaries have no position, and are the likeliest to be needless.
    const small = [...slots]
      .filter(({ size }) => size <= 2)
      .sort((left, right) => Math.abs(left.position ?? 0) - Math.abs(right.position ?? 0));
    small.slice(0, MAX_TRACKED_SLOTS).forEach((slot, index) => this.bits.set(slot, (2 * S) << index));

    const labels = labelIndexes(code);
    const steps = code.map((instruction) => {
      const { reads, writes, access, size } = effectsOf(instruction);
      const slot = this.bitOf(instruction);
      // Only a store to the whole of a slot ends the life of its value. Any other access counts as a read.
      const isOverwritten =
        access === 'write' && !instruction.operand?.indirect && size === instruction.operand?.slot?.size;
      return {
        reads: reads | (isOverwritten ? 0 : slot) | (isReturn(instruction) ? kept : 0),
        writes: writes | (isOverwritten ? slot : 0),
        targets: targetsOf(instruction).map((target) => labels.get(target) ?? code.length),
        continues: fallsThrough(instruction),
      };
    });
    // Liveness flows backwards until it settles. Past the end, where unknown labels lead, everything is live.
    const before = new Int32Array(code.length + 1).fill(EVERYTHING, code.length);
    this.after = new Int32Array(code.length);
    let changed = true;
    while (changed) {
      changed = false;
      for (let index = code.length - 1; index >= 0; index--) {
        const { reads, writes, targets, continues } = steps[index];
        let live = continues ? before[index + 1] : 0;
        for (const target of targets) live |= before[target];
        this.after[index] = live;
        live = (live & ~writes) | reads;
        if (live !== before[index]) changed = true;
        before[index] = live;
      }
    }
  }

  /** Returns the bit of the slot that an instruction mentions, or 0 if it mentions no tracked slot. */
  bitOf({ operand }: Instruction): number {
    return (operand?.slot && this.bits.get(operand.slot)) ?? 0;
  }
}
