// Works out how much stack a file's own functions can take, so that the file's psect can ask the linker for that much.

import { RETURN_ADDRESS_SIZE } from './frame';

export interface StackUse {
  /** The size of the function's frame, plus the most that it has pushed at any one time. */
  bytes: number;
  /** The labels in the function's code, which include those of the functions that it calls or points to. */
  mentions: readonly string[];
}

/** Returns the bytes of the deepest chain of calls. The depth of a recursion cannot be known, so it counts once. */
export function deepestChain(functions: ReadonlyMap<string, StackUse>): number {
  const depths = new Map<string, number>();
  const deepestOf = (names: Iterable<string>): number =>
    [...names].reduce((max, name) => Math.max(max, depthOf(name)), 0);
  function depthOf(name: string): number {
    const use = functions.get(name);
    if (use && !depths.has(name)) {
      // A recursive call finds this zero, which ends the search.
      depths.set(name, 0);
      depths.set(name, RETURN_ADDRESS_SIZE + use.bytes + deepestOf(use.mentions));
    }
    return depths.get(name) ?? 0;
  }
  return deepestOf(functions.keys());
}
