// The optimiser, which rewrites one function's 6809 instructions. It runs twice, on either side of building the stack
// frame. Before that, variables are still known by name, and these passes take turns until nothing changes:
//
//   contents.ts   removes loads and tests whose results are in the registers already
//   peephole.ts   removes dead instructions, and replaces short runs by the rules in early-rules.ts
//   flow.ts       straightens jumps, and removes unreachable code
//
// Then late-rules.ts and stack.ts each run once. After the frame is built, tails.ts shares the code that paths end
// with. liveness.ts tells the passes which values are still needed, and text.ts applies some of them to assembly text.
import { labelOf, type Code } from '../code/instruction';
import type { Storage } from '../ir/ir';
import { Contents } from './contents';
import { EARLY_RULES } from './early-rules';
import { simplifyFlow } from './flow';
import { LATE_RULES } from './late-rules';
import { Liveness, unaliasedSlots } from './liveness';
import { applyRules } from './peephole';
import { delayPops } from './stack';
import { mergeTails } from './tails';

const MAX_ROUNDS = 8;

export interface BodyOptions {
  /** The function has #asm, calls setjmp or is to be debugged, so its slots may be reached in ways the code hides. */
  hasFixedFrame: boolean;
  /** The registers that the caller must get back as they are. */
  kept?: number;
}

/** Optimises a function that has no frame yet. */
export function optimiseBody(original: Code, { hasFixedFrame, kept }: BodyOptions): Code {
  let code = simplifyFlow(original);
  let slots = new Set<Storage>();
  const liveness = (): Liveness => new Liveness(code, slots, kept);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const before = code;
    if (!hasFixedFrame) slots = unaliasedSlots(code);
    code = new Contents(slots).improve(code, liveness());
    code = applyRules(code, EARLY_RULES, liveness());
    code = simplifyFlow(code);
    if (code.every((instruction, index) => instruction === before[index])) break;
  }
  code = applyRules(code, LATE_RULES, liveness());
  return hasFixedFrame ? code : delayPops(code, liveness());
}

/** Turns `bsr f / rts` into `bra f`, where `mayJumpTo` allows it. */
function jumpToLastCalls(code: Code, mayJumpTo: (callee: string) => boolean): Code {
  const result: Code = [];
  for (let index = 0; index < code.length; index++) {
    const instruction = code[index];
    const isLastCall = instruction.mnemonic === 'bsr' && code[index + 1]?.mnemonic === 'rts';
    // A helper that pops its operand needs its own return address on top of that.
    if (isLastCall && !instruction.pops && mayJumpTo(labelOf(instruction))) {
      result.push({ ...instruction, mnemonic: 'bra' });
      index++;
    } else {
      result.push(instruction);
    }
  }
  return result;
}

/** Optimises a function that has its frame, with its entry and exits. */
export function optimiseWhole(original: Code, newLabel: () => string, mayJumpTo: (callee: string) => boolean): Code {
  let code = simplifyFlow(original);
  let lengthBefore: number;
  do {
    lengthBefore = code.length;
    code = simplifyFlow(mergeTails(code, newLabel));
  } while (code.length < lengthBefore);
  return jumpToLastCalls(code, mayJumpTo);
}
