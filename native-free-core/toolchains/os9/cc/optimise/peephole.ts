// The peephole optimiser. It slides a window along the code, and replaces the instructions at the front of the window
// when a rule knows a better form for them. The rules are in early-rules.ts and late-rules.ts.
//
// A rule may leave a different value in a register or a flag only if that is dead, meaning that nothing reads it later.
// A rule that changes which bytes of memory are reached, or in what order, must leave volatile instructions alone.
import { effectsOf, S } from '../code/effects';
import { isCall, isOffsettable, type Code, type Instruction } from '../code/instruction';
import type { Liveness } from './liveness';

export interface Window {
  /** The instructions in view. Past the end of the code, they are fillers that match no rule. */
  at: readonly Instruction[];
  /** Whether everything in `mask` is dead after the instruction `at[index]`. */
  dead: (mask: number, index: number) => boolean;
}

/** A rewrite replaces the first `count` instructions of the window with `code`. */
export interface Rewrite {
  count: number;
  code: Code;
}

/** A rule returns undefined when it does not apply. */
export type Rule = (window: Window) => Rewrite | undefined;

const WINDOW_SIZE = 4;
const FILLER: Instruction = { mnemonic: 'raw' };

export const replace = (count: number, ...code: Code): Rewrite => ({ count, code });

/** Whether the instruction is `leas N,s`. */
export const isStackMove = ({ mnemonic, operand }: Instruction): boolean =>
  mnemonic === 'leas' && operand?.base === 's' && isOffsettable(operand) && !operand.symbol;

/** Whether the instruction uses X only to address its operand, and nothing later needs that value of X. */
export function isLastUseOfX(instruction: Instruction, isXDeadAfter: boolean): boolean {
  const { register, access } = effectsOf(instruction);
  if (instruction.operand?.base !== 'x' || access === undefined) return false;
  if (register === 'x') return /^(ld|lea)/.test(instruction.mnemonic);
  return isXDeadAfter && !isCall(instruction);
}

/** Whether nothing that the instruction does is needed. `slotBit` is the liveness bit of its slot, or 0. */
function isDead(instruction: Instruction, live: number, slotBit: number): boolean {
  const { writes, access, size } = effectsOf(instruction);
  const { operand } = instruction;
  if (writes === 0 || writes & (live | S) || instruction.targets || instruction.volatile) return false;
  if (!operand) return true;
  if (access === 'write' || access === 'modify') return slotBit !== 0 && !operand.indirect && !(live & slotBit);
  if (access !== 'read' || operand.slot) return true;
  // A read at a fixed address, or of a byte behind a pointer, may be meant for a device.
  return operand.mode !== 'extended' && (size === 2 || operand.symbol !== undefined);
}

function firstRewrite(rules: readonly Rule[], window: Window): Rewrite | undefined {
  for (const rule of rules) {
    const rewrite = rule(window);
    if (rewrite) return rewrite;
  }
  return undefined;
}

/** Makes one pass over the code, removing dead instructions and applying the first rule that fits at each place. */
export function applyRules(code: Code, rules: readonly Rule[], liveness: Liveness): Code {
  const { after } = liveness;
  const padded = [...code, ...new Array<Instruction>(WINDOW_SIZE).fill(FILLER)];
  const result: Code = [];
  let start = 0;
  const dead = (mask: number, index: number): boolean => (after[start + index] & mask) === 0;
  while (start < code.length) {
    const first = code[start];
    const at = padded.slice(start, start + WINDOW_SIZE);
    const rewrite = isDead(first, after[start], liveness.bitOf(first)) ? replace(1) : firstRewrite(rules, { at, dead });
    if (!rewrite) {
      result.push(first);
      start++;
      continue;
    }
    const { place, hot, depth } = first;
    const volatile = at.slice(0, rewrite.count).some((instruction) => instruction.volatile);
    for (const instruction of rewrite.code) result.push({ ...instruction, place, hot, depth, volatile });
    start += rewrite.count;
  }
  return result;
}
