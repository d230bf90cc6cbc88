// Finds an expansion of a statement that its temporaries can hold, and gives each scratch value its register.
import { Op, REGISTERS } from '../instructions';
import { Expansion, FIRST_SCRATCH, type Step } from './expansion';
import type { Instruction } from './parser';

const MOST_WAYS = 2000;

const reads = ({ op, result, operands }: Step, slot: number): boolean =>
  operands.includes(slot) || (op === Op.move && result === slot);

function allocate(steps: readonly Step[], temporaries: readonly number[]): Step[] | undefined {
  const lastUses = new Map<number, number>();
  steps.forEach(({ result = -1, operands }, index) =>
    [result, ...operands].forEach((slot) => lastUses.set(slot, index)),
  );
  const written = [...new Set(steps.map(({ result = FIRST_SCRATCH }) => result))].filter(
    (slot) => slot < FIRST_SCRATCH,
  );
  // A register that is about to be given a value costs nothing, unless a jump may pass that by. Programs keep values
  // in their temporaries between statements, so those that this one mentions are taken last.
  const jump = steps.findIndex(({ op }) => op === Op.jump);
  const certain = written.filter((register) => jump < 0 || steps.findIndex(({ result }) => result === register) < jump);
  const others = temporaries.filter((register) => !written.includes(register));
  const candidates = [
    ...certain,
    ...others.filter((register) => !lastUses.has(register)),
    ...others.filter((register) => lastUses.has(register)),
  ];

  const registers = new Map<number, number>();
  const busyUntil = new Map<number, number>();
  for (const [index, { result = 0 }] of steps.entries()) {
    if (result < FIRST_SCRATCH || registers.has(result)) continue;
    const end = lastUses.get(result) ?? index;
    const register = candidates.find((candidate) => {
      if ((busyUntil.get(candidate) ?? -1) > index) return false;
      if ((lastUses.get(candidate) ?? -1) <= index) return !written.includes(candidate);
      const next = steps.findIndex((step, at) => at > index && (step.result === candidate || reads(step, candidate)));
      return !reads(steps[next], candidate) && next >= end;
    });
    if (register === undefined) return undefined;
    registers.set(result, register);
    busyUntil.set(register, end);
  }
  const placed = (slot: number): number => registers.get(slot) ?? slot;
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
  const usable = [...new Set(temporaries)].filter((register) => register !== zero);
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
