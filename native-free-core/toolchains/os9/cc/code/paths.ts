// What follows from the ways that control can go through a function.
import { fallsThrough, growthOf, labelIndexes, targetsOf, type Code } from './instruction';

/** Bytes of arguments and operands on the stack before each instruction, or undefined where no path leads. */
function followPaths(code: Code): (number | undefined)[] {
  const labels = labelIndexes(code);
  // Assembly in a function may hold labels of its own.
  const waiting: { start: number; depth: number }[] = [];
  code.forEach((instruction, index) => {
    if (instruction.mnemonic === 'raw') waiting.push({ start: index, depth: 0 });
  });
  waiting.push({ start: 0, depth: 0 });
  const depths = new Array<number | undefined>(code.length).fill(undefined);
  for (let path; (path = waiting.pop());) {
    for (let index = path.start, { depth } = path; index < code.length && depths[index] === undefined; index++) {
      depths[index] = depth;
      depth += growthOf(code[index]);
      for (const target of targetsOf(code[index])) waiting.push({ start: labels.get(target) ?? code.length, depth });
      if (!fallsThrough(code[index])) break;
    }
  }
  return depths;
}

export const pushedBytes = (code: Code): number[] => followPaths(code).map((depth) => depth ?? 0);

export function reachable(code: Code): Code {
  const depths = followPaths(code);
  return code.filter((_, index) => depths[index] !== undefined);
}
