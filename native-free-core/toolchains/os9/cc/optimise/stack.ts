// Arguments need not leave the stack straight after their call.
import { addressRegisters, C, effectsOf, FLAGS, S } from '../code/effects';
import { pushedBytes } from '../code/paths';
import { indexed, isBranch, op, type Code, type Instruction } from '../code/instruction';
import type { Liveness } from './liveness';

/** Beyond this, the longer offsets of the variables cost more than is saved. */
const MOST_BYTES_LEFT = 8;

const endsBlock = (instruction: Instruction): boolean =>
  isBranch(instruction) || /^(label|raw|table|return)$/.test(instruction.mnemonic);
const usesStack = (instruction: Instruction): boolean =>
  (effectsOf(instruction).writes & S) !== 0 ||
  (instruction.operand !== undefined && (addressRegisters(instruction.operand) & S) !== 0);

export function delayPops(original: Code, { after }: Liveness): Code {
  const code: (Instruction | undefined)[] = [...original];
  const pushed = pushedBytes(original);
  const next = (from: number, test: (instruction: Instruction, index: number) => boolean): number => {
    let index = from + 1;
    while (index < original.length - 1 && !endsBlock(original[index]) && !test(original[index], index)) index++;
    return index;
  };
  const settles = ({ mnemonic, operand }: Instruction, index: number): boolean =>
    mnemonic === 'leas' && operand?.offset === pushed[index];

  for (let index = 0; index < code.length - 1; index++) {
    const bytes = code[index]?.mnemonic === 'leas' ? (code[index]?.operand?.offset ?? 0) : 0;
    if (bytes <= 0) continue;
    const [pushAt, popAt] = [next(index, usesStack), next(index, settles)];
    const [push, pop] = [original[pushAt], original[popAt]];
    const [register, ...others] = push.mnemonic === 'pshs' ? (push.operand?.registers ?? []) : [];
    if (bytes === 2 && /^[dxuy]$/.test(register ?? '') && others.length === 0 && !(after[pushAt] & FLAGS & ~C)) {
      code[pushAt] = { ...push, ...op(`st${register}`, indexed('s')) };
    } else if (!settles(original[index], index) || bytes > MOST_BYTES_LEFT) continue;
    else if (pop.mnemonic === 'leas') code[popAt] = { ...pop, operand: indexed('s', pushed[popAt] + bytes) };
    else if (pop.mnemonic !== 'return') continue;
    code[index] = undefined;
  }
  return code.filter((instruction) => instruction !== undefined);
}
