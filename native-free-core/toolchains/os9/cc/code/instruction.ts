// 6809 code as data, from selection until it is printed.
import { signed16 } from '../../../../common/bytes';
import type { Place } from '../../../../common/diagnostics';
import { operationsOf } from '../../../../chips/m6809/instructions';
import type { Storage } from '../ir/ir';

export type IndexRegister = 'x' | 'y' | 'u';
export type Register = 'a' | 'b' | 'd' | IndexRegister;

export interface Operand {
  mode: 'immediate' | 'direct' | 'extended' | 'indexed' | 'registers' | 'label';
  /** The value, address or offset, beyond that of the symbol or slot. */
  offset: number;
  symbol?: string;
  /** A place in the frame, which gets its offset from S only when the code is final. */
  slot?: Storage;
  base?: IndexRegister | 's' | 'pc';
  accumulator?: 'a' | 'b' | 'd';
  /** Above zero it increments afterwards, and below it decrements first. */
  step?: number;
  indirect?: boolean;
  registers?: readonly string[];
  /** The symbol is in the direct page, where the assembler would wrongly take a signed byte for its offset. */
  wide?: boolean;
}

/**
 * Branches and calls have their short mnemonics until their distances are known. Four mnemonics are not the 6809's:
 * `label`, `return`, `raw` (a line of the user's) and `table` (a jump through one, by B or D).
 */
export interface Instruction {
  mnemonic: string;
  operand?: Operand;
  /** The registers that a call or a return hands over. */
  passes?: number;
  /** Bytes that the routine called takes off the stack; below zero, that it leaves there. */
  pops?: number;
  targets?: string[];
  text?: string;
  place?: Place;
  /** Its access to memory may not be dropped, narrowed, or moved past another such. */
  volatile?: boolean;
  /** It is in a loop, where time counts for more than space. */
  hot?: boolean;
  /** Bytes between S and the return address before it runs. */
  depth?: number;
  long?: boolean;
}

export type Code = Instruction[];

export const op = (mnemonic: string, operand?: Operand): Instruction => ({ mnemonic, operand });
export const immediate = (offset: number): Operand => ({ mode: 'immediate', offset });
export const indexed = (base: Operand['base'], offset = 0): Operand => ({ mode: 'indexed', base, offset });
export const popped = (step: number): Operand => ({ mode: 'indexed', base: 's', offset: 0, step });
export const toLabel = (mnemonic: string, symbol: string): Instruction =>
  op(mnemonic, { mode: 'label', symbol, offset: 0 });
export const label = (name: string): Instruction => toLabel('label', name);
export const on = (mnemonic: string, ...registers: string[]): Instruction =>
  op(mnemonic, { mode: 'registers', registers, offset: 0 });
export const times = (count: number, ...mnemonics: string[]): Code =>
  Array.from({ length: count }, () => mnemonics.map((name) => op(name))).flat();
export const shifted = (operand: Operand, by: number): Operand => ({
  ...operand,
  offset: signed16(operand.offset + by),
});

export const labelOf = ({ operand }: Instruction): string => operand?.symbol ?? '';

export function labelIndexes(code: Code): Map<string, number> {
  const indexes = new Map<string, number>();
  code.forEach((instruction, index) => instruction.mnemonic === 'label' && indexes.set(labelOf(instruction), index));
  return indexes;
}

/** Its next bytes can be reached by changing its offset. */
export const isPlain = ({ accumulator, step, indirect }: Operand): boolean => !accumulator && !step && !indirect;

const OPPOSITE_BRANCHES = 'beq bne blt bge bgt ble blo bhs bhi bls bmi bpl bcs bcc bvs bvc'.split(' ');
export const OPPOSITE: ReadonlyMap<string, string> = new Map(
  OPPOSITE_BRANCHES.map((name, index) => [name, OPPOSITE_BRANCHES[index ^ 1]]),
);
export const isBranch = ({ mnemonic }: Instruction): boolean => mnemonic === 'bra' || OPPOSITE.has(mnemonic);
export const isCall = ({ mnemonic }: Instruction): boolean => mnemonic === 'bsr' || mnemonic === 'jsr';

export function isReturn({ mnemonic, operand }: Instruction): boolean {
  return (
    mnemonic === 'return' || mnemonic === 'rts' || (mnemonic === 'puls' && operand?.registers?.includes('pc') === true)
  );
}

export const fallsThrough = (instruction: Instruction): boolean =>
  instruction.mnemonic !== 'bra' && instruction.mnemonic !== 'table' && !isReturn(instruction);
export const targetsOf = (instruction: Instruction): readonly string[] =>
  instruction.targets ?? (isBranch(instruction) ? [labelOf(instruction)] : []);

export function sameOperand(left: Operand | undefined, right: Operand | undefined): boolean {
  if (!left || !right) return left === right;
  return (
    left.offset === right.offset &&
    left.mode === right.mode &&
    left.symbol === right.symbol &&
    left.slot === right.slot &&
    left.base === right.base &&
    left.accumulator === right.accumulator &&
    left.step === right.step &&
    left.indirect === right.indirect &&
    left.registers?.join() === right.registers?.join()
  );
}

const bytesIn = (registers: readonly string[] = []): number =>
  registers.reduce((sum, name) => sum + (/^(a|b|cc|dp)$/.test(name) ? 1 : 2), 0);

/** How many bytes it puts on the stack. */
export function growthOf({ mnemonic, operand, pops = 0 }: Instruction): number {
  if (mnemonic === 'pshs' || mnemonic === 'puls') return (mnemonic === 'pshs' ? 1 : -1) * bytesIn(operand?.registers);
  if (mnemonic === 'leas') return -(operand?.offset ?? 0);
  return (operand?.base === 's' && operand.step ? -operand.step : 0) - pops;
}

const OPERATIONS = operationsOf('6809');
/** Further than any short branch reaches. */
const UNKNOWN_SIZE = 256;
const TABLE_JUMP_SIZE = 7;

function indexBytes({ symbol, base, offset, indirect }: Operand, long: boolean): number {
  if (base === 'pc') return long ? 2 : 1;
  if (symbol !== undefined || offset < -128 || offset > 127) return 2;
  return offset === 0 || (offset >= -16 && offset < 16 && !indirect) ? 0 : 1;
}

export function sizeOf({ mnemonic, operand, targets, long = false }: Instruction): number {
  const operation = OPERATIONS.get(mnemonic);
  if (targets) return TABLE_JUMP_SIZE + 2 * targets.length;
  if (!operation) return mnemonic === 'label' ? 0 : UNKNOWN_SIZE;
  const opcode = operation.first.opcode > 0xff ? 2 : 1;
  switch (operand?.mode) {
    case undefined:
      return opcode;
    case 'label':
      return !long ? 2 : OPPOSITE.has(mnemonic) ? 4 : 3;
    case 'immediate':
      return opcode + (operation.forms.immediate16 ? 2 : 1);
    case 'extended':
      return opcode + (operand.indirect ? 3 : 2);
    default:
      return opcode + 1 + (operand?.mode === 'indexed' ? indexBytes(operand, long) : 0);
  }
}
