// How much stack a file's own functions can take, which its psect asks the linker for.

const RETURN_ADDRESS_SIZE = 2;

export interface StackUse {
  /** Its variables, and the most that it pushes. */
  bytes: number;
  /** The labels in its code, among them those of the functions that it calls or hands on. */
  mentions: readonly string[];
}

/** The depth of a recursion cannot be known, so it counts once. */
export function deepestChain(functions: ReadonlyMap<string, StackUse>): number {
  const depths = new Map<string, number>();
  const deepestOf = (names: Iterable<string>): number =>
    [...names].reduce((most, name) => Math.max(most, depthOf(name)), 0);
  function depthOf(name: string): number {
    const use = functions.get(name);
    if (use && !depths.has(name)) {
      depths.set(name, 0);
      depths.set(name, RETURN_ADDRESS_SIZE + use.bytes + deepestOf(use.mentions));
    }
    return depths.get(name) ?? 0;
  }
  return deepestOf(functions.keys());
}
