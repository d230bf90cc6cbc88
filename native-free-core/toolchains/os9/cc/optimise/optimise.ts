import { labelOf, type Code } from '../code/instruction';
import type { Storage } from '../ir/ir';
import { Contents } from './contents';
import { shareEndings, simplifyFlow } from './flow';
import { Liveness, privateSlots } from './liveness';
import { applyRules, EARLY_RULES, LATE_RULES } from './peephole';
import { delayPops } from './stack';

const MOST_ROUNDS = 8;

export interface BodyOptions {
  /** Its slots may be reached in ways that the code does not show. */
  plain: boolean;
  /** The registers that the caller must get back as they are. */
  kept?: number;
}

/** Before the frame is made, while slots are still known by name. */
export function optimiseBody(original: Code, { plain, kept }: BodyOptions): Code {
  let code = simplifyFlow(original);
  let slots = new Set<Storage>();
  const liveness = (): Liveness => new Liveness(code, slots, kept);
  for (
    let round = 0, before: Code = [];
    round < MOST_ROUNDS && code.some((instruction, index) => instruction !== before[index]);
    round++
  ) {
    before = code;
    if (!plain) slots = privateSlots(code);
    code = new Contents(slots).improve(code, liveness());
    code = simplifyFlow(applyRules(code, EARLY_RULES, liveness()));
  }
  code = applyRules(code, LATE_RULES, liveness());
  return plain ? code : delayPops(code, liveness());
}

/** After it. A call that is the last thing done becomes a jump. */
export function optimiseWhole(original: Code, newLabel: () => string, mayJumpTo: (callee: string) => boolean): Code {
  let code = simplifyFlow(original);
  for (let length = Infinity; code.length < length; code = simplifyFlow(shareEndings(code, newLabel)))
    length = code.length;
  return code.flatMap((instruction, index) => {
    const isLast = (at: number): boolean =>
      code[at]?.mnemonic === 'bsr' &&
      code[at + 1]?.mnemonic === 'rts' &&
      !code[at].pops &&
      mayJumpTo(labelOf(code[at]));
    return isLast(index - 1) ? [] : [isLast(index) ? { ...instruction, mnemonic: 'bra' } : instruction];
  });
}
