// What a compiled program costs in room and in time, as a whole and function by function, and how that has changed
// between two builds. A time here is a static sum: each instruction of the listing counts once, however often it runs,
// and library code, which has no listing, does not count.
import { covering, type DebugFunction } from './debug-info';
import type { Place } from './diagnostics';
import type { Build } from './toolchain';

export interface Cost {
  bytes: number;
  /** The time is in the notation's unit. */
  time: number;
}

/** A function's bytes are those of its instructions, and its place is that of its first one. */
export interface FunctionCost extends Cost, Place {
  name: string;
}

/** A program's bytes are those of its whole file. */
export interface ProgramCost extends Cost {
  functions: FunctionCost[];
}

export interface FunctionChange extends FunctionCost {
  change: Cost;
  state: 'same' | 'changed' | 'new' | 'removed';
}

export const NO_COST: Cost = { bytes: 0, time: 0 };

/** Returns undefined unless the build has made a program with functions. */
export function programCostOf({ program, listing }: Pick<Build, 'program' | 'listing'>): ProgramCost | undefined {
  const functions = program?.debug?.functions ?? [];
  if (!program || functions.length === 0) return undefined;
  const costs = new Map<DebugFunction, FunctionCost>();
  let programTime = 0;
  for (const { file, line, address, size, time = 0 } of listing) {
    programTime += time;
    const owner = size && address !== undefined ? covering(functions, address) : undefined;
    if (!owner || !size) continue;
    const cost = costs.get(owner) ?? { name: owner.name, file, line, bytes: 0, time: 0 };
    cost.bytes += size;
    cost.time += time;
    costs.set(owner, cost);
  }
  return { bytes: program.bytes.length, time: programTime, functions: [...costs.values()] };
}

export function costChange(now: Cost, before: Cost): Cost {
  return { bytes: now.bytes - before.bytes, time: now.time - before.time };
}

export function isNothing({ bytes, time }: Cost): boolean {
  return bytes === 0 && time === 0;
}

/** Gives the functions of the newer build in their order, and then those that only the older one had. */
export function functionChanges(now: ProgramCost, before: ProgramCost): FunctionChange[] {
  // Static functions in different files may have the same name.
  const keyOf = ({ file, name }: FunctionCost): string => `${file}\0${name}`;
  const unmatched = new Map(before.functions.map((cost) => [keyOf(cost), cost]));
  const changes: FunctionChange[] = [];
  for (const cost of now.functions) {
    const old = unmatched.get(keyOf(cost));
    unmatched.delete(keyOf(cost));
    const change = costChange(cost, old ?? NO_COST);
    if (old) changes.push({ ...cost, change, state: isNothing(change) ? 'same' : 'changed' });
    else changes.push({ ...cost, change, state: 'new' });
  }
  for (const old of unmatched.values())
    changes.push({ ...old, ...NO_COST, change: costChange(NO_COST, old), state: 'removed' });
  return changes;
}

export function haveSameCosts(now: ProgramCost, before: ProgramCost): boolean {
  return isNothing(costChange(now, before)) && functionChanges(now, before).every(({ state }) => state === 'same');
}
