// Follows every path through a function's code, to learn which instructions can be reached and how much is on the stack
// at each.
import { fallsThrough, stackGrowthOf, labelIndexes, targetsOf, type Code } from './instruction';

/**
 * Returns the bytes of arguments and operands on the stack before each instruction, or undefined where no path leads.
 */
function followPaths(code: Code): (number | undefined)[] {
  const labels = labelIndexes(code);
  // A line of #asm may hold a label that other #asm jumps to, so every one starts a path.
  const waiting: { start: number; depth: number }[] = [];
  code.forEach((instruction, index) => {
    if (instruction.mnemonic === 'raw') waiting.push({ start: index, depth: 0 });
  });
  waiting.push({ start: 0, depth: 0 });
  const depths = new Array<number | undefined>(code.length).fill(undefined);
  while (waiting.length > 0) {
    const path = waiting.pop()!;
    let { depth } = path;
    for (let index = path.start; index < code.length && depths[index] === undefined; index++) {
      depths[index] = depth;
      depth += stackGrowthOf(code[index]);
      for (const target of targetsOf(code[index])) waiting.push({ start: labels.get(target) ?? code.length, depth });
      if (!fallsThrough(code[index])) break;
    }
  }
  return depths;
}

export const pushedBytes = (code: Code): number[] => followPaths(code).map((depth) => depth ?? 0);

/** Returns the code without the instructions that no path leads to. */
export function reachable(code: Code): Code {
  const depths = followPaths(code);
  return code.filter((_, index) => depths[index] !== undefined);
}
