// The instructions that call and return, and what each instruction does to the S stack. The profile and the debugger's
// view of the stack go by these.
import type { StackEffect } from '../../common/debug-info';
import { decode } from './disassembler';
import { INSTRUCTIONS, type Processor } from './instructions';
import { isByteRegister, stackedRegisters } from './postbytes';

export const CALL_MNEMONICS = ['bsr', 'lbsr', 'jsr'];
const ENDING_MNEMONICS = ['bra', 'lbra', 'jmp', 'rts', 'rti'];

const opcodesOf = (mnemonics: readonly string[]): number[] =>
  INSTRUCTIONS.filter(({ mnemonic }) => mnemonics.includes(mnemonic)).map(({ opcode }) => opcode);

export const CALL_OPCODES = opcodesOf(CALL_MNEMONICS);
/** A routine that has pulled its return address goes back by a JMP. */
export const RETURN_OPCODES = opcodesOf(['rts', 'rti', 'jmp']);
export const [PULS_OPCODE] = opcodesOf(['puls']);
/** The bit for PC in the postbyte of a push or a pull. */
export const PC_BIT = 0x80;

export function mayReturn(opcode: number, postbyte: number): boolean {
  return RETURN_OPCODES.includes(opcode) || (opcode === PULS_OPCODE && (postbyte & PC_BIT) !== 0);
}

const itemOf = (register: string): { register: string; size: number } => ({
  register,
  size: isByteRegister(register) ? 1 : 2,
});

/** Lists the registers of a postbyte in the order in which they are pushed. A and B together are D. */
function stackedItems(postbyte: number): { register: string; size: number }[] {
  const names = stackedRegisters('s').filter((_, bit) => postbyte & (1 << bit));
  const hasD = names.includes('a') && names.includes('b');
  const joined = hasD ? names.filter((name) => name !== 'b').map((name) => (name === 'a' ? 'd' : name)) : names;
  return joined.reverse().map(itemOf);
}

/** Returns undefined for bytes that are no instruction. */
export function stackEffectAt(bytes: Uint8Array, address: number, processor: Processor): StackEffect | undefined {
  const decoded = decode(bytes, address, processor);
  if (!decoded) return undefined;
  const { mnemonic, mode } = decoded.instruction;
  // A system call is SWI2 followed by the byte that names the request.
  const effect: StackEffect = { address, size: decoded.length + (mnemonic === 'swi2' ? 1 : 0) };
  const isBranch = mode.startsWith('relative') && !CALL_MNEMONICS.includes(mnemonic);
  if (isBranch) effect.target = decoded.target;
  effect.ends = ENDING_MNEMONICS.includes(mnemonic) || mayReturn(bytes[address], bytes[address + 1]);

  if (mnemonic === 'pshs') return { ...effect, pushes: stackedItems(bytes[address + 1]) };
  if (mnemonic === 'pshsw') return { ...effect, pushes: [itemOf('w')] };
  const change = pointerChange(mnemonic, decoded.operand(), bytes[address + 1]);
  if (change >= 0) return { ...effect, pops: change };
  const register = /^st(\w)$/.exec(mnemonic)?.[1];
  return { ...effect, pushes: [{ size: -change, register }] };
}

/** Gives what an instruction adds to S, as far as the instruction alone tells. */
function pointerChange(mnemonic: string, operand: string, postbyte: number): number {
  if (mnemonic === 'puls') return stackedItems(postbyte).reduce((sum, { size }) => sum + size, 0);
  if (mnemonic === 'pulsw') return itemOf('w').size;
  const [, decrement, increment] = /^,(-*)s(\+*)$/.exec(operand) ?? [];
  if (decrement || increment) return increment.length - decrement.length;
  const [, sign, digits] = (mnemonic === 'leas' && /^[<>]*(-?)(\$?[\dA-F]+),s$/.exec(operand)) || [];
  if (!digits) return 0;
  const offset = Number(digits.replace('$', '0x'));
  return sign ? -offset : (offset << 16) >> 16;
}
