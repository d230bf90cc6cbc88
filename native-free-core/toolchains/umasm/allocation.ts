// Finds an expansion of a statement that its temporaries can hold, and gives each scratch value its register.
import { Op, REGISTERS } from '../../chips/um/instructions';
import { Expansion, FIRST_SCRATCH, type Step } from './expansion';
import type { Instruction } from './parser';

const MOST_WAYS = 2000;

const reads = ({ op, result, operands }: Step, slot: number): boolean =>
  operands.includes(slot) || (op === Op.move && result === slot);

/** For each slot, the last step that mentions it. */
function lastUsesOf(steps: readonly Step[]): (number | undefined)[] {
  const lastUses = new Array<number | undefined>(FIRST_SCRATCH + steps.length);
  steps.forEach(({ result, operands }, index) => {
    if (result !== undefined) lastUses[result] = index;
    for (const slot of operands) lastUses[slot] = index;
  });
  return lastUses;
}

function allocate(steps: readonly Step[], temporaries: readonly number[]): Step[] | undefined {
  const lastUses = lastUsesOf(steps);
  // A register that is about to be given a value costs nothing, unless a jump may pass that by. Programs keep values
  // in their temporaries between statements, so those that this one mentions are taken last.
  const written: number[] = [];
  const candidates: number[] = [];
  let hasJumped = false;
  for (const { op, result = FIRST_SCRATCH } of steps) {
    hasJumped ||= op === Op.jump;
    if (result >= FIRST_SCRATCH || written.includes(result)) continue;
    written.push(result);
    if (!hasJumped) candidates.push(result);
  }
  for (const register of temporaries) if (lastUses[register] === undefined) candidates.push(register);
  for (const register of temporaries)
    if (lastUses[register] !== undefined && !written.includes(register)) candidates.push(register);

  const registers = new Array<number | undefined>(lastUses.length);
  const busyUntil = new Array<number>(REGISTERS).fill(-1);
  for (let index = 0; index < steps.length; index++) {
    const { result = 0 } = steps[index];
    if (result < FIRST_SCRATCH || registers[result] !== undefined) continue;
    const end = lastUses[result] ?? index;
    const register = candidates.find((candidate) => {
      if (busyUntil[candidate] > index) return false;
      if ((lastUses[candidate] ?? -1) <= index) return !written.includes(candidate);
      const next = steps.findIndex((step, at) => at > index && (step.result === candidate || reads(step, candidate)));
      return !reads(steps[next], candidate) && next >= end;
    });
    if (register === undefined) return undefined;
    registers[result] = register;
    busyUntil[register] = end;
  }
  const placed = (slot: number): number => registers[slot] ?? slot;
  return steps.map(({ op, result, operands, value }) => ({
    op,
    result: result === undefined ? undefined : placed(result),
    operands: operands.map(placed),
    value,
  }));
}

/** Undefined if the temporaries are too few. */
export function expand(
  instruction: Instruction,
  zero: number | undefined,
  temporaries: readonly number[],
): Step[] | undefined {
  const usable = temporaries.filter((register, index) => register !== zero && temporaries.indexOf(register) === index);
  // The forks at which each try takes the longer way: none, then one, then two, and so on.
  const tries: number[][] = [[]];
  for (const detours of tries) {
    let forks = 0;
    const expansion = new Expansion(zero, () => detours.includes(forks++));
    expansion.instruction(instruction);
    const steps = allocate(expansion.steps, usable);
    if (steps) return steps;
    for (let fork = (detours.at(-1) ?? -1) + 1; fork < forks && tries.length < MOST_WAYS; fork++)
      tries.push([...detours, fork]);
  }
  return undefined;
}

/** The fewest further registers with which it would fit. Undefined if even all that it leaves alone are too few. */
export function lacking(
  instruction: Instruction,
  zero: number | undefined,
  temporaries: readonly number[],
  mentioned: readonly number[],
): number[] | undefined {
  const spare = Array.from({ length: REGISTERS }, (_, index) => REGISTERS - 1 - index).filter(
    (register) => ![zero, ...temporaries, ...mentioned].includes(register),
  );
  return spare
    .map((_, index) => spare.slice(0, index + 1))
    .find((more) => expand(instruction, zero, [...temporaries, ...more]));
}
