import { effectsOf, EVERYTHING, S, U, Y } from '../code/effects';
import { fallsThrough, isReturn, labelIndexes, targetsOf, type Code, type Instruction } from '../code/instruction';
import { isParameter, type Storage } from '../ir/ir';

/** The bits of a mask above the registers' stand for slots. */
const MOST_TRACKED_SLOTS = 21;

/** The slots that no pointer can reach. */
export function privateSlots(code: Code): Set<Storage> {
  const [slots, shared] = [new Set<Storage>(), new Set<Storage>()];
  for (const instruction of code) {
    const slot = instruction.operand?.slot;
    if (slot) (effectsOf(instruction).access === 'address' ? shared : slots).add(slot);
  }
  const walksParameters = [...shared].some(isParameter);
  return new Set([...slots].filter((slot) => !shared.has(slot) && !(walksParameters && isParameter(slot))));
}

export class Liveness {
  /** What is still wanted after each instruction. */
  readonly after: Int32Array;
  private readonly bits = new Map<Storage, number>();

  /** `kept` is the registers that the caller must get back as they are. */
  constructor(code: Code, slots: ReadonlySet<Storage>, kept = U | Y) {
    // The compiler's own temporaries have no position, and are the likeliest to be needless.
    const small = [...slots]
      .filter(({ size }) => size <= 2)
      .sort((left, right) => Math.abs(left.position ?? 0) - Math.abs(right.position ?? 0));
    small.slice(0, MOST_TRACKED_SLOTS).forEach((slot, index) => this.bits.set(slot, (2 * S) << index));

    const labels = labelIndexes(code);
    const steps = code.map((instruction) => {
      const { reads, writes, access, size } = effectsOf(instruction);
      const slot = this.bitOf(instruction);
      const isOverwritten =
        access === 'write' && !instruction.operand?.indirect && size === instruction.operand?.slot?.size;
      return {
        reads: reads | (isOverwritten ? 0 : slot) | (isReturn(instruction) ? kept : 0),
        writes: writes | (isOverwritten ? slot : 0),
        targets: targetsOf(instruction).map((target) => labels.get(target) ?? code.length),
        continues: fallsThrough(instruction),
      };
    });
    const before = new Int32Array(code.length + 1).fill(EVERYTHING, code.length);
    this.after = new Int32Array(code.length);
    for (let changed = true; changed;) {
      changed = false;
      for (let index = code.length - 1; index >= 0; index--) {
        const { reads, writes, targets, continues } = steps[index];
        let live = continues ? before[index + 1] : 0;
        for (const target of targets) live |= before[target];
        this.after[index] = live;
        live = (live & ~writes) | reads;
        changed ||= live !== before[index];
        before[index] = live;
      }
    }
  }

  /** The bit of its slot, or 0. */
  bitOf({ operand }: Instruction): number {
    return (operand?.slot && this.bits.get(operand.slot)) ?? 0;
  }
}
