// Jump optimisation. The selector emits branches without regard to what is at their targets, and this pass tidies them:
//
//   bra a  ...  a: bra b      =>   bra b  ...      a jump to a jump goes straight to the end (jump threading)
//   bra a  ...  a: rts        =>   rts  ...        a jump to a return is a return
//   beq a / bra b / a:        =>   bne b           a branch over a jump is inverted
//   bra a / a:                =>   nothing
//
// Code that cannot be reached is then removed, and so are the labels that nothing mentions.
import {
  isBranch,
  isReturn,
  labelIndexes,
  labelOf,
  OPPOSITE,
  targetsOf,
  toLabel,
  type Code,
  type Instruction,
} from '../code/instruction';
import { reachable } from '../code/paths';

class JumpThreader {
  private readonly labels: Map<string, number>;

  constructor(private readonly code: Code) {
    this.labels = labelIndexes(code);
  }

  threaded(): Code {
    const { code } = this;
    const result: Code = [];
    for (let index = 0; index < code.length; index++) {
      let instruction = code[index];
      if (instruction.targets) {
        result.push({ ...instruction, targets: instruction.targets.map((target) => this.finalTarget(target)) });
      } else if (isBranch(instruction)) {
        const opposite = OPPOSITE.get(instruction.mnemonic);
        if (opposite && this.skipsOneJump(index)) {
          index++;
          instruction = { ...instruction, mnemonic: opposite, operand: code[index].operand };
        }
        const goesToNext = this.landing(labelOf(instruction)) === this.pastLabels(index + 1);
        if (!goesToNext) result.push(this.retargeted(instruction));
      } else {
        result.push(instruction);
      }
    }
    return result;
  }

  /** Returns the index of the first real instruction at or after `start`. */
  private pastLabels(start: number): number {
    let index = start;
    while (this.code[index]?.mnemonic === 'label') index++;
    return index;
  }

  /** Returns the index of the instruction that a jump to the label runs. A label from elsewhere lands past the end. */
  private landing(name: string): number {
    return this.pastLabels(this.labels.get(name) ?? this.code.length + 1);
  }

  /** Whether the branch at `index` does nothing but skip the `bra` that follows it. */
  private skipsOneJump(index: number): boolean {
    const { code } = this;
    if (code[index + 1]?.mnemonic !== 'bra' || code[index + 2]?.mnemonic !== 'label') return false;
    return this.landing(labelOf(code[index])) === this.pastLabels(index + 2);
  }

  /** Follows a chain of jumps to its end, or until it goes round in a circle. */
  private finalTarget(name: string): string {
    const visited = new Set<string>();
    let target = name;
    for (;;) {
      visited.add(target);
      const there = this.code.at(this.landing(target));
      if (there?.mnemonic !== 'bra' || visited.has(labelOf(there))) break;
      target = labelOf(there);
    }
    // Of several labels in a row the last is chosen, so that the others fall out of use.
    return this.labels.has(target) ? labelOf(this.code[this.landing(target) - 1]) : target;
  }

  private retargeted(branch: Instruction): Instruction {
    const target = this.finalTarget(labelOf(branch));
    const there = this.code.at(this.landing(target));
    if (branch.mnemonic === 'bra' && there && isReturn(there)) return { ...there };
    return target === labelOf(branch) ? branch : { ...branch, ...toLabel(branch.mnemonic, target) };
  }
}

export function simplifyFlow(code: Code): Code {
  const reached = reachable(new JumpThreader(code).threaded());
  const mentioned = new Set(reached.flatMap(targetsOf));
  return reached.filter((instruction) => instruction.mnemonic !== 'label' || mentioned.has(labelOf(instruction)));
}
