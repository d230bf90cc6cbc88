// Visits every file under a directory. The check, the listings and the copying of trees all rest on this, so it must
// come to an end on any volume, however damaged or hostile, and report what it cannot read instead of throwing.
import { UserError } from '../../../common/user-error';
import { isDirectory } from '../../../formats/os9/attributes';
import type { FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { childOf, MAX_DEPTH, type TreeNode } from './tree';
import type { Volume } from './volume';

export interface WalkProblem {
  /**
   * `unreadable`: the entry leads to no descriptor. `loop`: it leads to a directory that was met before.
   * `closed`: it leads to a directory whose entries cannot be read.
   */
  kind: 'unreadable' | 'loop' | 'closed';
  message: string;
}

/** One directory entry. It has a file, a problem, or (for a closed directory) both. */
export type WalkStep = { node: TreeNode; depth: number } & (
  { file: FileDescriptor; problem?: WalkProblem & { kind: 'closed' } } | { file?: undefined; problem: WalkProblem }
);

/** Yields everything from `start` down, in the order of the entries, and a directory before its content. */
export function* walk(volume: Volume, start: TreeNode): Generator<WalkStep> {
  const stack = [{ node: start, depth: 0 }];
  /** The path of each directory that has been entered, by the sector of its descriptor. */
  const entered = new Map<number, string>();
  for (let above = start.parent; above; above = above.parent) entered.set(above.entry.id, above.path);
  // Honest directories do not overlap, so together they are no larger than the image. Twice that allows for mere
  // damage.
  let byteAllowance = 2 * volume.driver.getStat('SS_DSize') * volume.sectorSize + volume.sectors.pendingBytes;

  function enter(node: TreeNode, depth: number): void {
    entered.set(node.entry.id, node.path);
    if (depth > MAX_DEPTH) throw new UserError(`directories nest more than ${MAX_DEPTH} deep`);
    if (byteAllowance < 0) throw new UserError('the directories are larger than the whole image');
    const { children, bytes } = volume.directory(node.entry.id);
    byteAllowance -= bytes;
    for (const entry of children.reverse()) stack.push({ node: childOf(node, entry), depth: depth + 1 });
  }

  function visit(node: TreeNode, depth: number): WalkStep {
    const earlier = entered.get(node.entry.id);
    if (earlier !== undefined)
      return { node, depth, problem: { kind: 'loop', message: `it leads back to the directory ${earlier}` } };
    let file: FileDescriptor | undefined;
    try {
      file = volume.descriptor(node.entry.id);
      if (isDirectory(file)) enter(node, depth);
      return { node, depth, file };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const { message } = error;
      if (file) return { node, depth, file, problem: { kind: 'closed', message } };
      return { node, depth, problem: { kind: 'unreadable', message } };
    }
  }

  for (let next = stack.pop(); next; next = stack.pop()) yield visit(next.node, next.depth);
}
