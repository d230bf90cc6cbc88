// Register allocation for one statement of UMASM. expansion.ts turns the statement into steps over as many scratch
// values as it likes, but the machine has only eight registers, and the programmer says with `.temps` and `using` which
// of them may be spoilt. Those are the temporaries, and there are often just two. Nothing can be spilled to memory, so
// if the scratch values do not fit, other expansions are tried, which are longer or are in another order.
import { Op, REGISTERS } from '../../chips/um/instructions';
import { Expansion, FIRST_SCRATCH, type Step } from './expansion';
import type { Instruction } from './parser';

/** The number of expansions that are tried for one statement. */
const MAX_ATTEMPTS = 2000;

/** A conditional move may leave its result as it was, so it reads that too. */
function reads({ op, result, operands }: Step, slot: number): boolean {
  return operands.includes(slot) || (op === Op.move && result === slot);
}

/** Finds, for each slot, the index of the last step that mentions it. */
function lastUsesOf(steps: readonly Step[]): (number | undefined)[] {
  const lastUses = new Array<number | undefined>(FIRST_SCRATCH + steps.length);
  steps.forEach(({ result, operands }, index) => {
    if (result !== undefined) lastUses[result] = index;
    for (const slot of operands) lastUses[slot] = index;
  });
  return lastUses;
}

/** The registers that a statement's scratch values may go in. */
interface Candidates {
  /** The best is first. */
  inOrder: number[];
  /** The registers to which the statement itself gives a value, which must survive to its end. */
  written: number[];
}

function candidatesFor(
  steps: readonly Step[],
  lastUses: readonly (number | undefined)[],
  temporaries: readonly number[],
): Candidates {
  const inOrder: number[] = [];
  const written: number[] = [];
  // A register that is about to be given a value is free until then, unless a jump may skip the assignment.
  let hasJumped = false;
  for (const { op, result = FIRST_SCRATCH } of steps) {
    if (op === Op.jump) hasJumped = true;
    if (result >= FIRST_SCRATCH || written.includes(result)) continue;
    written.push(result);
    if (!hasJumped) inOrder.push(result);
  }
  // Real programs keep values in their temporaries between statements, so those that this one mentions are taken last.
  for (const register of temporaries) {
    if (lastUses[register] === undefined) inOrder.push(register);
  }
  for (const register of temporaries) {
    if (lastUses[register] !== undefined && !written.includes(register)) inOrder.push(register);
  }
  return { inOrder, written };
}

/** Gives each scratch value a register, in one scan of the steps. Returns undefined if they do not fit. */
function allocate(steps: readonly Step[], temporaries: readonly number[]): Step[] | undefined {
  const lastUses = lastUsesOf(steps);
  const { inOrder, written } = candidatesFor(steps, lastUses, temporaries);
  const registerOfSlot = new Array<number | undefined>(lastUses.length);
  /** For each register, the last step that needs the scratch value that is in it. */
  const busyUntil = new Array<number>(REGISTERS).fill(-1);

  /** Whether a register can hold a value that is made at step `start`, and last used at step `end`. */
  function isFree(register: number, start: number, end: number): boolean {
    if (busyUntil[register] > start) return false;
    const isMentionedLater = (lastUses[register] ?? -1) > start;
    if (!isMentionedLater) return !written.includes(register);
    // The register's next mention must overwrite it, and not before the scratch value is finished with.
    const next = steps.findIndex((step, at) => at > start && (step.result === register || reads(step, register)));
    return !reads(steps[next], register) && next >= end;
  }

  for (let index = 0; index < steps.length; index++) {
    const { result } = steps[index];
    if (result === undefined || result < FIRST_SCRATCH || registerOfSlot[result] !== undefined) continue;
    const end = lastUses[result] ?? index;
    const register = inOrder.find((candidate) => isFree(candidate, index, end));
    if (register === undefined) return undefined;
    registerOfSlot[result] = register;
    busyUntil[register] = end;
  }

  const placed = (slot: number): number => registerOfSlot[slot] ?? slot;
  return steps.map(({ op, result, operands, value }) => ({
    op,
    result: result === undefined ? undefined : placed(result),
    operands: operands.map(placed),
    value,
  }));
}

/**
 * Turns an instruction into steps on real registers, or returns undefined if the temporaries are too few. `zero` is the
 * register that `.zero` promises to hold 0, if there is one.
 */
export function expand(
  instruction: Instruction,
  zero: number | undefined,
  temporaries: readonly number[],
): Step[] | undefined {
  const usable = temporaries.filter((register, index) => register !== zero && temporaries.indexOf(register) === index);
  // The search is breadth first. An attempt is a list of the choice points at which to take the alternative, and each
  // attempt that fails adds to the queue those with one more.
  const queue: number[][] = [[]];
  for (const alternatives of queue) {
    const expansion = new Expansion(zero, alternatives);
    expansion.instruction(instruction);
    const steps = allocate(expansion.steps, usable);
    if (steps) return steps;
    const firstUntried = (alternatives.at(-1) ?? -1) + 1;
    for (let point = firstUntried; point < expansion.choicePoints && queue.length < MAX_ATTEMPTS; point++) {
      queue.push([...alternatives, point]);
    }
  }
  return undefined;
}

/**
 * Finds the fewest further temporaries with which an instruction would fit, for an error message to suggest. Returns
 * undefined if even all the registers that the statement does not mention are too few.
 */
export function extraTemporariesFor(
  instruction: Instruction,
  zero: number | undefined,
  temporaries: readonly number[],
  mentioned: readonly number[],
): number[] | undefined {
  const taken = [zero, ...temporaries, ...mentioned];
  const extra: number[] = [];
  for (let register = REGISTERS - 1; register >= 0; register--) {
    if (taken.includes(register)) continue;
    extra.push(register);
    if (expand(instruction, zero, [...temporaries, ...extra])) return extra;
  }
  return undefined;
}
