// Liveness analysis. A register, a flag or a slot (a variable in the stack frame) is live at a point if some path from
// there reads it before writing it. The other passes may freely change whatever is not live.
import { effectsOf, EVERYTHING, S, U, Y } from '../code/effects';
import { fallsThrough, isReturn, labelIndexes, targetsOf, type Code, type Instruction } from '../code/instruction';
import { isParameter, SIZE, type Storage } from '../ir/ir';

/** A mask has 31 usable bits, of which the registers and flags take ten. The rest stand for slots. */
const MAX_TRACKED_SLOTS = 21;
const FIRST_SLOT_BIT = S << 1;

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

/** One instruction as the analysis sees it. The masks include the bits of slots. */
interface Step {
  reads: number;
  writes: number;
  /** The indexes of the instructions that may run next. */
  successors: number[];
}

/** Returns what is live after each step. Liveness flows backwards, and round loops, until it settles. */
function solve(steps: readonly Step[]): Int32Array {
  const after = new Int32Array(steps.length);
  const before = new Int32Array(steps.length + 1);
  // A jump to an unknown label leads past the end, where anything may be needed.
  before[steps.length] = EVERYTHING;
  let changed = true;
  while (changed) {
    changed = false;
    for (let index = steps.length - 1; index >= 0; index--) {
      const { reads, writes, successors } = steps[index];
      let live = 0;
      for (const successor of successors) live |= before[successor];
      after[index] = live;
      live = (live & ~writes) | reads;
      if (live !== before[index]) changed = true;
      before[index] = live;
    }
  }
  return after;
}

/** Gives a bit to each of the byte and word slots, as far as the bits go. */
function assignBits(slots: ReadonlySet<Storage>): Map<Storage, number> {
  // The compiler's own temporaries have no position, and so come first. They are the likeliest to be needless.
  const tracked = [...slots]
    .filter(({ size }) => size <= SIZE.word)
    .sort((left, right) => Math.abs(left.position ?? 0) - Math.abs(right.position ?? 0))
    .slice(0, MAX_TRACKED_SLOTS);
  return new Map(tracked.map((slot, index) => [slot, FIRST_SLOT_BIT << index]));
}

export class Liveness {
  /** The mask of what is live after each instruction. */
  readonly after: Int32Array;
  private readonly bits: Map<Storage, number>;

  /** `slots` are the unaliased slots, and `kept` is the registers that the caller must get back unchanged. */
  constructor(code: Code, slots: ReadonlySet<Storage>, kept = U | Y) {
    this.bits = assignBits(slots);
    const labels = labelIndexes(code);
    const steps = code.map((instruction, index): Step => {
      const { reads, writes, access, size } = effectsOf(instruction);
      const slot = this.bitOf(instruction);
      // Only a store to the whole of a slot ends the life of its value. Any other access counts as a read.
      const isOverwritten =
        access === 'write' && !instruction.operand?.indirect && size === instruction.operand?.slot?.size;
      const successors = targetsOf(instruction).map((target) => labels.get(target) ?? code.length);
      if (fallsThrough(instruction)) successors.push(index + 1);
      return {
        reads: reads | (isOverwritten ? 0 : slot) | (isReturn(instruction) ? kept : 0),
        writes: writes | (isOverwritten ? slot : 0),
        successors,
      };
    });
    this.after = solve(steps);
  }

  /** Returns the bit of the slot that an instruction mentions, or 0 if it mentions no tracked slot. */
  bitOf({ operand }: Instruction): number {
    return (operand?.slot && this.bits.get(operand.slot)) ?? 0;
  }
}
