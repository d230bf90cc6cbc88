// Tail merging, also called cross-jumping. Where two paths end with the same instructions and then go to the same
// place, one of them jumps into the other:
//
//      ldd #1                     ldd #1
//      pshs d                     bra b
//      bsr f                      ...
//      bra a           =>         ldd #2
//      ...                     b: pshs d
//      ldd #2                     bsr f
//      pshs d                  a:
//      bsr f
//   a:
import {
  fallsThrough,
  isReturn,
  label,
  labelOf,
  sameOperand,
  sizeOf,
  toLabel,
  type Code,
  type Instruction,
} from '../code/instruction';

/** A merge must save this many bytes to be worth a jump. In a loop, the time of the jump counts too. */
const MIN_BYTES_SAVED = { cold: 3, hot: 10 };
/** A tail is compared with only so many others, which keeps a large switch from taking quadratic time. */
const MAX_CANDIDATES = 24;
/** This stands for the destination of every path that returns. */
const CALLER = '';

/** A tail is the `length` instructions that come before the index `end`. */
interface Tail {
  end: number;
  length: number;
}

const isSame = (left: Instruction, right: Instruction): boolean =>
  left.mnemonic === right.mnemonic &&
  !/^(label|raw|table)$/.test(left.mnemonic) &&
  sameOperand(left.operand, right.operand);

class TailMerger {
  /** The ends of the tails that others may jump into, by the label that they go on to. */
  private readonly candidates = new Map<string, number[]>();
  /** The labels to insert, by the index of the instruction that each comes before. */
  private readonly entries = new Map<number, string>();
  /** What takes the place of each instruction of a tail that is given up. */
  private readonly replacements = new Map<number, Code>();
  /** The indexes of the instructions that another path relies on, and that must therefore stay. */
  private readonly shared = new Set<number>();

  constructor(
    private readonly code: Code,
    private readonly newLabel: () => string,
  ) {}

  merged(): Code {
    const { code } = this;
    code.forEach((instruction, index) => {
      const isFallenInto = instruction.mnemonic === 'label' && index > 0 && fallsThrough(code[index - 1]);
      if (isFallenInto) this.addCandidate(labelOf(instruction), index);
    });
    code.forEach((instruction, index) => {
      // A return is part of its tail, while a jump only follows one.
      if (isReturn(instruction)) this.tryMerging(index, CALLER, index + 1);
      else if (instruction.mnemonic === 'bra') this.tryMerging(index, labelOf(instruction), index);
    });
    return code.flatMap((instruction, index) => {
      const entry = this.entries.get(index);
      const replacement = this.replacements.get(index) ?? [instruction];
      return entry ? [label(entry), ...replacement] : replacement;
    });
  }

  private addCandidate(destination: string, end: number): void {
    const earlier = this.candidates.get(destination) ?? [];
    this.candidates.set(destination, [...earlier, end].slice(-MAX_CANDIDATES));
  }

  /** Replaces the tail of the path that leaves at `exit` with a jump, or else offers that tail to later paths. */
  private tryMerging(exit: number, destination: string, end: number): void {
    const match = this.longestMatch(destination, end);
    if (!match || !this.isWorthMerging(exit, destination, end, match)) {
      this.addCandidate(destination, end);
      return;
    }
    const start = match.end - match.length;
    const entry = this.entries.get(start) ?? this.newLabel();
    this.entries.set(start, entry);
    for (let index = start; index < match.end; index++) this.shared.add(index);
    for (let index = end - match.length; index < exit; index++) this.replacements.set(index, []);
    const { place, hot } = this.code[exit];
    this.replacements.set(exit, [{ ...toLabel('bra', entry), place, hot }]);
  }

  private longestMatch(destination: string, end: number): Tail | undefined {
    let best: Tail | undefined;
    for (const otherEnd of this.candidates.get(destination) ?? []) {
      const length = this.commonLength(end, otherEnd);
      if (!best || length > best.length) best = { end: otherEnd, length };
    }
    return best;
  }

  /** Counts the instructions that are the same before `end`, whose tail would go, and before `otherEnd`. */
  private commonLength(end: number, otherEnd: number): number {
    const { code } = this;
    const isAvailable = (index: number): boolean =>
      index >= 0 && !this.replacements.has(index) && code[index].mnemonic !== 'bra';
    for (let length = 0; ; length++) {
      const own = end - length - 1;
      const other = otherEnd - length - 1;
      if (!isAvailable(own) || !isAvailable(other) || this.shared.has(own)) return length;
      if (!isSame(code[own], code[other]) || (length > 0 && !fallsThrough(code[own]))) return length;
    }
  }

  private isWorthMerging(exit: number, destination: string, end: number, match: Tail): boolean {
    const { code } = this;
    const saved = code.slice(end - match.length, end).reduce((total, instruction) => total + sizeOf(instruction), 0);
    const minimum = MIN_BYTES_SAVED[code[exit].hot ? 'hot' : 'cold'];
    // A path that returns has no jump yet, so it needs one byte more to gain.
    if (destination === CALLER) return saved > minimum;
    // Joining a path that falls into the label takes no more jumps than before.
    return code[match.end].mnemonic === 'label' ? saved > 0 : saved >= minimum;
  }
}

export const mergeTails = (code: Code, newLabel: () => string): Code => new TailMerger(code, newLabel).merged();
