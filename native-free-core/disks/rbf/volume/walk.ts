import { UserError } from '../../../common/user-error';
import { isDirectory } from '../../../formats/os9/attributes';
import type { FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { childOf, MAX_DEPTH, type TreeNode } from './tree';
import type { Volume } from './volume';

/** `unreadable`: no descriptor. `loop`: a directory met before. `closed`: a directory that cannot be entered. */
export interface WalkProblem {
  kind: 'unreadable' | 'loop' | 'closed';
  message: string;
}

export type WalkStep = { node: TreeNode; depth: number } & (
  { file: FileDescriptor; problem?: WalkProblem & { kind: 'closed' } } | { file?: undefined; problem: WalkProblem }
);

/** Everything from `start` down, a directory before its content. It ends on any volume, however damaged. */
export function* walk(volume: Volume, start: TreeNode): Generator<WalkStep> {
  const entered = new Map<number, string>();
  for (let above = start.parent; above; above = above.parent) entered.set(above.entry.id, above.path);
  // Honest directories do not overlap, so together they are no larger than the image.
  let allowance = 2 * volume.driver.getStat('SS_DSize') * volume.sectorSize + volume.sectors.pendingBytes;

  const stack = [{ node: start, depth: 0 }];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { node, depth } = next;
    const earlier = entered.get(node.entry.id);
    if (earlier !== undefined) {
      yield { node, depth, problem: { kind: 'loop', message: `it leads back to the directory ${earlier}` } };
      continue;
    }
    let file: FileDescriptor | undefined;
    let step: WalkStep;
    try {
      file = volume.descriptor(node.entry.id);
      if (isDirectory(file)) {
        entered.set(file.lsn, node.path);
        if (depth > MAX_DEPTH) throw new UserError(`directories nest more than ${MAX_DEPTH} deep`);
        if (allowance < 0) throw new UserError('the directories are larger than the whole image');
        const { children, bytes } = volume.directory(file.lsn);
        allowance -= bytes;
        for (const entry of children.reverse()) stack.push({ node: childOf(node, entry), depth: depth + 1 });
      }
      step = { node, depth, file };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const { message } = error;
      step = file
        ? { node, depth, file, problem: { kind: 'closed', message } }
        : { node, depth, problem: { kind: 'unreadable', message } };
    }
    yield step;
  }
}
