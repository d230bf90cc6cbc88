// Deferred popping. A caller removes its arguments with a `leas` after each call, but within straight-line code they
// can stay on the stack a little longer:
//
//   leas 2,s / ... / pshs d       =>   ... / std ,s       the next argument takes the old one's place
//   leas 2,s / ... / leas 4,s     =>   ... / leas 6,s     one instruction pops for both calls
//   leas 2,s / ... / return       =>   ... / return       the function's exit pops everything anyway
import { addressRegisters, C, effectsOf, FLAGS, S } from '../code/effects';
import { pushedBytes } from '../code/paths';
import { indexed, isBranch, op, type Code, type Instruction } from '../code/instruction';
import type { Liveness } from './liveness';

/** With more bytes left on the stack, the longer offsets of the variables would cost more than is saved. */
const MAX_BYTES_LEFT = 8;

const endsBlock = (instruction: Instruction): boolean =>
  isBranch(instruction) || /^(label|raw|table|return)$/.test(instruction.mnemonic);
const usesStack = (instruction: Instruction): boolean =>
  (effectsOf(instruction).writes & S) !== 0 ||
  (instruction.operand !== undefined && (addressRegisters(instruction.operand) & S) !== 0);

/** Returns the register that an instruction pushes, if it pushes just one word. */
function wordPushedBy({ mnemonic, operand }: Instruction): string | undefined {
  const registers = mnemonic === 'pshs' ? operand?.registers?.join() : undefined;
  return /^[dxuy]$/.test(registers ?? '') ? registers : undefined;
}

export function delayPops(original: Code, { after }: Liveness): Code {
  // A pop that is removed leaves a hole, so that the indexes stay those of the original.
  const code: (Instruction | undefined)[] = [...original];
  const pushed = pushedBytes(original);
  /** Finds the next instruction that passes `test`, or else the one that ends the straight-line code. */
  const nextInBlock = (from: number, test: (index: number) => boolean): number => {
    let index = from + 1;
    while (index < original.length - 1 && !endsBlock(original[index]) && !test(index)) index++;
    return index;
  };
  const popsEverything = (index: number): boolean =>
    original[index].mnemonic === 'leas' && original[index].operand?.offset === pushed[index];

  /** Turns the next push into a store over the word that the pop at `index` would drop, and says whether it could. */
  function reuseWord(index: number): boolean {
    const pushAt = nextInBlock(index, (later) => usesStack(original[later]));
    const register = wordPushedBy(original[pushAt]);
    // Unlike a push, a store changes the flags.
    if (!register || after[pushAt] & FLAGS & ~C) return false;
    code[pushAt] = { ...original[pushAt], ...op(`st${register}`, indexed('s')) };
    return true;
  }

  /** Leaves the bytes of the pop at `index` to a later pop or to a return, and says whether it could. */
  function popLater(index: number, bytes: number): boolean {
    if (!popsEverything(index) || bytes > MAX_BYTES_LEFT) return false;
    const popAt = nextInBlock(index, popsEverything);
    const pop = original[popAt];
    if (pop.mnemonic !== 'leas') return pop.mnemonic === 'return';
    code[popAt] = { ...pop, operand: indexed('s', pushed[popAt] + bytes) };
    return true;
  }

  for (let index = 0; index < code.length - 1; index++) {
    const instruction = code[index];
    const bytes = instruction?.mnemonic === 'leas' ? (instruction.operand?.offset ?? 0) : 0;
    if (bytes <= 0) continue;
    const isDeferred = (bytes === 2 && reuseWord(index)) || popLater(index, bytes);
    if (isDeferred) code[index] = undefined;
  }
  return code.filter((instruction) => instruction !== undefined);
}
