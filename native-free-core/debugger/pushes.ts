// Works out what a routine has pushed, for the view of the stack. Nothing is recorded while the program runs. Instead a
// path is found through the routine's code, from its entry to where it stands, and the pushes and pops along that path
// are played through. Every path to one place leaves the same things on the stack, in any code that works.
import type { StackEffect } from '../common/debug-info';

/** The search gives up after this many instructions. */
const MAX_VISITED = 4000;

export interface Pushed {
  size: number;
  register?: string;
  /** The routine began by pushing this, and so is saving it for its caller. */
  isSaved: boolean;
}

interface Path {
  address: number;
  pushed: readonly Pushed[];
  /** Nothing but pushes has come before. */
  isInPrologue: boolean;
}

export type EffectAt = (address: number) => StackEffect | undefined;

export const sizeOfAll = (pushed: readonly Pushed[]): number => pushed.reduce((sum, { size }) => sum + size, 0);

/** Lists what is on the stack at `goal`, the oldest first. Returns undefined if no path is found from `entry`. */
export function pushedBetween(entry: number, goal: number, effectAt: EffectAt): readonly Pushed[] | undefined {
  const visited = new Set<number>();
  const paths: Path[] = [{ address: entry, pushed: [], isInPrologue: true }];
  // The loop also visits the paths that it adds, so the shortest is found first.
  for (const path of paths) {
    if (path.address === goal) return path.pushed;
    if (visited.has(path.address) || visited.size >= MAX_VISITED) continue;
    visited.add(path.address);
    const effect = effectAt(path.address);
    if (!effect) continue;
    const next = effect.address + effect.size;
    if (goal > path.address && goal < next) return path.pushed;
    const isInPrologue = path.isInPrologue && effect.pushes !== undefined;
    const added = (effect.pushes ?? []).map((item) => ({ ...item, isSaved: isInPrologue }));
    const pushed = [...popped(path.pushed, effect.pops ?? 0), ...added];
    if (!effect.ends) paths.push({ address: next, pushed, isInPrologue });
    if (effect.target !== undefined) paths.push({ address: effect.target, pushed, isInPrologue: false });
  }
  return undefined;
}

/** Lists what a routine pushes before it does anything else. */
export function prologueAt(entry: number, effectAt: EffectAt): Pushed[] {
  const pushed: Pushed[] = [];
  for (let effect = effectAt(entry); effect?.pushes; effect = effectAt(effect.address + effect.size))
    pushed.push(...effect.pushes.map((item) => ({ ...item, isSaved: true })));
  return pushed;
}

/** What is left of an item that has been partly popped is no longer a register. */
function popped(pushed: readonly Pushed[], size: number): readonly Pushed[] {
  const last = pushed.at(-1);
  if (size === 0 || !last) return pushed;
  const rest = pushed.slice(0, -1);
  return last.size <= size ? popped(rest, size - last.size) : [...rest, { size: last.size - size, isSaved: false }];
}
