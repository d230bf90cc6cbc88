// 6809 code as data. The selector makes it, the optimiser rewrites it, and the other files of this folder finish it:
// frame.ts adds the stack frame, distances.ts chooses short or long branches, and print.ts makes it text. effects.ts
// and paths.ts answer questions about it on the way.
//
// Compiled code uses the registers as Microware's compiler does:
//
//   D (A and B)  arithmetic, and a function's result; a byte is held in B
//   X            addresses, and the address of a long or floating result
//   U            a register variable, which a called function must preserve
//   Y            the base of the static data, which a called function must preserve
//   S            the stack, from which locals and arguments are reached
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
  /** A variable in the stack frame, whose offset from S is known only once the frame is built. */
  slot?: Storage;
  base?: IndexRegister | 's' | 'pc';
  /** The accumulator that is added to the base, as in `d,x`. */
  accumulator?: 'a' | 'b' | 'd';
  /** The auto-increment or auto-decrement: 2 is `,x++` and -1 is `,-x`. */
  step?: number;
  indirect?: boolean;
  /** The register list of `pshs`, `puls` or `tfr`. */
  registers?: readonly string[];
  /** Forces a 16-bit offset, since the assembler would take the offset of a direct-page symbol as a signed byte. */
  wide?: boolean;
}

/**
 * One instruction. Branches and calls always have their short mnemonics, and `long` says which form is printed. Four
 * mnemonics are not the 6809's: `label`, `return` (a whole epilogue), `raw` (a line that is printed as it stands) and
 * `table` (a jump through a table, indexed by B or D).
 */
export interface Instruction {
  mnemonic: string;
  operand?: Operand;
  /** The mask of the registers that a call or a return hands over. */
  passes?: number;
  /** How many bytes the called routine takes off the stack. A negative number means that it leaves some there. */
  pops?: number;
  /** The labels in a jump table. */
  targets?: string[];
  /** The text to print, for a raw line or a function's label. */
  text?: string;
  place?: Place;
  /** The access to memory may not be dropped, narrowed, or moved past another volatile one. */
  volatile?: boolean;
  /** The instruction is in a loop, where time counts for more than space. */
  hot?: boolean;
  /** The bytes between S and the return address before the instruction runs. */
  depth?: number;
  long?: boolean;
}

export type Code = Instruction[];

export const op = (mnemonic: string, operand?: Operand): Instruction => ({ mnemonic, operand });
export const immediate = (offset: number): Operand => ({ mode: 'immediate', offset });
export const indexed = (base: Operand['base'], offset = 0): Operand => ({ mode: 'indexed', base, offset });
/** The operand `,s+` or `,s++`, which takes `step` bytes off the stack as it is read. */
export const popped = (step: number): Operand => ({ mode: 'indexed', base: 's', offset: 0, step });
export const toLabel = (mnemonic: string, symbol: string): Instruction =>
  op(mnemonic, { mode: 'label', symbol, offset: 0 });
export const label = (name: string): Instruction => toLabel('label', name);
/** Makes an instruction whose operand is a list of registers, such as `pshs d,x`. */
export const registerOp = (mnemonic: string, ...registers: string[]): Instruction =>
  op(mnemonic, { mode: 'registers', registers, offset: 0 });
/** Repeats a run of instructions that have no operands. */
export const repeated = (count: number, ...mnemonics: string[]): Code =>
  Array.from({ length: count }, () => mnemonics.map((name) => op(name))).flat();
/** Returns the operand that lies `by` bytes further on. */
export const shifted = (operand: Operand, by: number): Operand => ({
  ...operand,
  offset: signed16(operand.offset + by),
});

/** Returns the label that an instruction defines or mentions, or an empty string. */
export const labelOf = ({ operand }: Instruction): string => operand?.symbol ?? '';

/** Maps each label to its index in the code. */
export function labelIndexes(code: Code): Map<string, number> {
  const indexes = new Map<string, number>();
  for (let index = 0; index < code.length; index++) {
    if (code[index].mnemonic === 'label') indexes.set(labelOf(code[index]), index);
  }
  return indexes;
}

/** Whether the bytes after the operand can be reached just by adding to its offset. */
export const isOffsettable = ({ accumulator, step, indirect }: Operand): boolean => !accumulator && !step && !indirect;

const OPPOSITE_BRANCHES = 'beq bne blt bge bgt ble blo bhs bhi bls bmi bpl bcs bcc bvs bvc'.split(' ');
/** Maps each conditional branch to the one that is taken when it is not. The list above has them in pairs. */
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

/** Whether control can pass from the instruction to the one after it. */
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

/** Returns how many bytes an instruction puts on the stack, or minus the number that it takes off. */
export function stackGrowthOf({ mnemonic, operand, pops = 0 }: Instruction): number {
  if (mnemonic === 'pshs') return bytesIn(operand?.registers);
  if (mnemonic === 'puls') return -bytesIn(operand?.registers);
  if (mnemonic === 'leas') return -(operand?.offset ?? 0);
  const step = operand?.base === 's' ? (operand.step ?? 0) : 0;
  return -step - pops;
}

const OPERATIONS = operationsOf('6809');
/** A line of unknown size counts as more than any short branch can cross. */
const UNKNOWN_SIZE = 256;
/** The size of the three instructions that come before a jump table. */
const TABLE_JUMP_SIZE = 7;

/** Returns how many bytes of offset follow the postbyte of an indexed operand. Five bits fit in the postbyte itself. */
function indexBytes({ symbol, base, offset, indirect }: Operand, long: boolean): number {
  if (base === 'pc') return long ? 2 : 1;
  if (symbol !== undefined || offset < -128 || offset > 127) return 2;
  return offset === 0 || (offset >= -16 && offset < 16 && !indirect) ? 0 : 1;
}

/** Returns the size of an instruction in bytes. */
export function sizeOf({ mnemonic, operand, targets, long = false }: Instruction): number {
  const operation = OPERATIONS.get(mnemonic);
  if (targets) return TABLE_JUMP_SIZE + 2 * targets.length;
  if (!operation) return mnemonic === 'label' ? 0 : UNKNOWN_SIZE;
  const opcode = operation.first.opcode > 0xff ? 2 : 1;
  switch (operand?.mode) {
    case undefined:
      return opcode;
    case 'label':
      if (!long) return 2;
      return OPPOSITE.has(mnemonic) ? 4 : 3;
    case 'immediate':
      return opcode + (operation.forms.immediate16 ? 2 : 1);
    case 'extended':
      return opcode + (operand.indirect ? 3 : 2);
    default:
      return opcode + 1 + (operand?.mode === 'indexed' ? indexBytes(operand, long) : 0);
  }
}
