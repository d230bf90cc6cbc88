// Jumps: to jumps, over jumps and to nowhere, and the code that they leave unreachable.
import {
  fallsThrough,
  isBranch,
  isReturn,
  label,
  labelIndexes,
  labelOf,
  OPPOSITE,
  sameOperand,
  sizeOf,
  targetsOf,
  toLabel,
  type Code,
  type Instruction,
} from '../code/instruction';
import { reachable } from '../code/paths';

/** Bytes that sharing an ending must save, to be worth a jump. */
const LEAST_SHARED = { cold: 3, hot: 10 };
const MOST_ENDINGS_TRIED = 24;

export function simplifyFlow(code: Code): Code {
  const labels = labelIndexes(code);
  const pastLabels = (index: number): number => (code[index]?.mnemonic === 'label' ? pastLabels(index + 1) : index);
  const landing = (name: string): number => pastLabels(labels.get(name) ?? code.length + 1);
  const finalTarget = (name: string): string => {
    const visited = new Set([name]);
    for (const current of visited)
      if (code[landing(current)]?.mnemonic === 'bra') visited.add(labelOf(code[landing(current)]));
    const last = [...visited][visited.size - 1];
    return labels.has(last) ? labelOf(code[landing(last) - 1]) : last;
  };

  const threaded: Code = [];
  for (let index = 0; index < code.length; index++) {
    let instruction = code[index];
    if (instruction.targets) instruction = { ...instruction, targets: instruction.targets.map(finalTarget) };
    else if (isBranch(instruction)) {
      const [next, opposite] = [code.at(index + 1), OPPOSITE.get(instruction.mnemonic)];
      if (
        opposite &&
        next?.mnemonic === 'bra' &&
        landing(labelOf(instruction)) === pastLabels(index + 2) &&
        code[index + 2]?.mnemonic === 'label'
      ) {
        instruction = { ...instruction, mnemonic: opposite, operand: next.operand };
        index++;
      }
      if (landing(labelOf(instruction)) === pastLabels(index + 1)) continue;
      const target = finalTarget(labelOf(instruction));
      const there = code.at(landing(target));
      if (instruction.mnemonic === 'bra' && there && isReturn(there)) instruction = { ...there };
      else if (target !== labelOf(instruction))
        instruction = { ...instruction, ...toLabel(instruction.mnemonic, target) };
    }
    threaded.push(instruction);
  }

  const reached = reachable(threaded);
  const wanted = new Set(reached.flatMap(targetsOf));
  return reached.filter((instruction) => instruction.mnemonic !== 'label' || wanted.has(labelOf(instruction)));
}

const isSame = (left: Instruction, right: Instruction): boolean =>
  left.mnemonic === right.mnemonic &&
  !/^(label|raw|table)$/.test(left.mnemonic) &&
  sameOperand(left.operand, right.operand);

/** Where two paths end alike, one jumps into the other. */
export function shareEndings(code: Code, newLabel: () => string): Code {
  /** By where they go: the index just past the last instruction of each path. */
  const endings = new Map<string, number[]>();
  const note = (key: string, end: number): unknown =>
    endings.set(key, [...(endings.get(key) ?? []), end].slice(-MOST_ENDINGS_TRIED));
  code.forEach((instruction, index) => {
    if (instruction.mnemonic === 'label' && index > 0 && fallsThrough(code[index - 1]))
      note(labelOf(instruction), index);
  });
  const [entries, replacements] = [new Map<number, string>(), new Map<number, Code>()];
  const kept = new Set<number>();
  code.forEach((last, index) => {
    if (last.mnemonic !== 'bra' && !isReturn(last)) return;
    const [key, end] = isReturn(last) ? ['', index + 1] : [labelOf(last), index];
    const lengthWith = (other: number): number => {
      let length = 0;
      const isFree = (at: number): boolean =>
        at >= 0 && !replacements.has(at) && (!isBranch(code[at]) || OPPOSITE.has(code[at].mnemonic));
      while (
        isFree(end - length - 1) &&
        isFree(other - length - 1) &&
        !kept.has(end - length - 1) &&
        isSame(code[end - length - 1], code[other - length - 1])
      ) {
        if (length > 0 && !fallsThrough(code[end - length - 1])) break;
        length++;
      }
      return length;
    };
    const best = (endings.get(key) ?? [])
      .map((other) => ({ other, length: lengthWith(other) }))
      .sort((left, right) => right.length - left.length)
      .at(0);
    const saved = code
      .slice(end - (best?.length ?? 0), end)
      .reduce((total, instruction) => total + sizeOf(instruction), 0);
    // Joining a path that falls into the label takes no more jumps than before.
    const isFree = key !== '' && best && code[best.other].mnemonic === 'label';
    if (!best || saved < (isFree ? 1 : LEAST_SHARED[last.hot ? 'hot' : 'cold'] + Number(key === '')))
      return void note(key, end);
    const start = best.other - best.length;
    entries.set(start, entries.get(start) ?? newLabel());
    for (let at = start; at < best.other; at++) kept.add(at);
    for (let at = end - best.length; at <= index; at++) replacements.set(at, []);
    replacements.set(index, [{ ...toLabel('bra', entries.get(start) ?? ''), place: last.place, hot: last.hot }]);
  });
  return code.flatMap((instruction, index) => {
    const entry = entries.get(index);
    return [...(entry ? [label(entry)] : []), ...(replacements.get(index) ?? [instruction])];
  });
}
