// Assembles one 6809 or 6309 instruction, for either dialect. An instruction is laid out as
//
//   opcode (1 or 2 bytes)  [mask]  [postbyte]  [immediate value, address or offset]
//
// The postbyte names the registers of a transfer or a push, or the register and form of an indexed operand. Only the
// 6309's aim, oim, eim and tim have a mask. How wide an operand is, and what becomes of its value, is up to the
// dialect.
import { signed16 } from '../../../common/bytes';
import {
  indexedPostbyte,
  sameSize,
  shortOffsetPostbyte,
  stackBits,
  transferCode,
  type IndexFormName,
} from '../../../chips/m6809/encoder';
import type { Instruction, Operation } from '../../../chips/m6809/instructions';
import { BIT_REGISTERS, BLOCK_STEPS, EXTENDED_INDIRECT, TRANSFER_REGISTERS } from '../../../chips/m6809/postbytes';
import {
  isProgramCounter,
  parseOperand,
  type AddressOperand,
  type OffsetOperand,
  type Operand,
  type OperandContext,
} from './operand';
import type { Scanner } from './scanner';
import type { Value } from './value';

/**
 * What a field of bytes is for, which decides the values that fit in it. `data` holds any byte or word, `direct` the
 * low byte of an address, and `offset` a signed number. A `relative` field is given a target, and holds the distance
 * to that target from the end of the field, which is always the end of its instruction.
 */
export type FieldUse = 'data' | 'immediate' | 'direct' | 'offset' | 'relative';

/** The sizes of an indexed operand's offset. Five bits fit in the postbyte itself. */
export type OffsetBits = 0 | 5 | 8 | 16;

/** What an instruction needs from the assembler of its dialect. */
export interface InstructionContext extends OperandContext {
  /** Whether `target,pc` means `target,pcr`. Otherwise the number before `,pc` is the offset itself. */
  readonly pcIsRelative: boolean;
  emitByte(byte: number): void;
  emitField(value: Value, size: number, use: FieldUse): void;
  /**
   * Chooses between a direct address, which is one byte within the page that DP selects, and an extended one of two.
   */
  isDirect(operand: AddressOperand): boolean;
  /** Checks the address of an instruction that has only a direct form. */
  isInDirectPage(address: Value): boolean;
  /** Chooses the size of an offset. The opcode has been emitted by then. */
  offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits;
  /** Reports an error, and lets the instruction be finished so that later addresses stay right. */
  error(message: string): void;
  warn(message: string, position: number): void;
}

/** The registers that `tfm` can use as pointers: those that come before `pc` in the order of their codes. */
const BLOCK_REGISTERS = TRANSFER_REGISTERS.slice(0, TRANSFER_REGISTERS.indexOf('pc'));

/** Reads the operand from the context's scanner, and emits the instruction. */
export function assembleInstruction(context: InstructionContext, operation: Operation): void {
  // Only the instructions that reach the default case have more than one form.
  const { first } = operation;
  switch (first.mode) {
    case 'inherent':
      return emitOpcode(context, first.opcode);
    case 'relative8':
      return branch(context, first, 1);
    case 'relative16':
      return branch(context, first, 2);
    case 'registerPair':
      return registerPair(context, first);
    case 'registerList':
      return registerList(context, first);
    case 'bitTransfer':
      return bitTransfer(context, first);
    case 'blockTransfer':
      return blockTransfer(context, first);
    default:
      if (context.scanner.next === '#' && !first.masked) return immediate(context, operation);
      return memory(context, operation);
  }
}

/** The narrowest form that holds a known offset. */
export function smallestOffset(number: number, { register, indirect }: OffsetOperand): OffsetBits {
  const offset = signed16(number);
  const isFromPc = isProgramCounter(register);
  if (offset === 0 && !isFromPc) return 0;
  if (register === 'w') return 16;
  if (offset >= -16 && offset <= 15 && !indirect && !isFromPc) return 5;
  return offset >= -128 && offset <= 127 ? 8 : 16;
}

function emitOpcode(context: InstructionContext, opcode: number): void {
  if (opcode > 0xff) context.emitByte(opcode >> 8);
  context.emitByte(opcode & 0xff);
}

function illegalMode({ scanner }: InstructionContext, { first }: Operation, what: string, position: number): never {
  return scanner.fail(`illegal addressing mode: ${first.mnemonic} cannot take ${what}`, position);
}

/** bra target */
function branch(context: InstructionContext, { opcode }: Instruction, size: number): void {
  const target = context.expression();
  emitOpcode(context, opcode);
  context.emitField(target, size, 'relative');
}

/** lda #value */
function immediate(context: InstructionContext, operation: Operation): void {
  const { immediate8, immediate16, immediate32 } = operation.forms;
  if (immediate8) return immediateOfSize(context, immediate8, 1);
  if (immediate16) return immediateOfSize(context, immediate16, 2);
  if (immediate32) return immediateOfSize(context, immediate32, 4);
  illegalMode(context, operation, 'an immediate operand', context.scanner.position);
}

function immediateOfSize(context: InstructionContext, { opcode }: Instruction, size: number): void {
  context.scanner.take('#');
  const value = context.expression();
  emitOpcode(context, opcode);
  context.emitField(value, size, 'immediate');
}

/** lda address, or lda offset,x, or any other operand that operand.ts reads; also aim #mask,address */
function memory(context: InstructionContext, operation: Operation): void {
  const { forms, first } = operation;
  const { position } = context.scanner;
  const mask = first.masked ? readMask(context) : undefined;
  const operand = parseOperand(context);
  // An indirect address, [address], is encoded as one of the indexed forms.
  const isPlainAddress = operand.kind === 'address' && !operand.indirect;
  if (!forms.indexed) illegalMode(context, operation, 'an address; is a # missing?', position);
  if (isPlainAddress && !forms.direct)
    illegalMode(context, operation, 'a plain address; it needs an index register', position);
  const problem = forcedSizeProblem(operand);
  if (problem) context.warn(problem, position);

  const isDirect = isPlainAddress && context.isDirect(operand);
  let form: Instruction | undefined = forms.indexed;
  if (isPlainAddress) form = isDirect ? forms.direct : forms.extended;
  emitOpcode(context, form?.opcode ?? 0);
  if (mask) context.emitField(mask, 1, 'data');

  if (operand.kind === 'address') emitAddress(context, operand, isDirect);
  else if (operand.kind === 'offset') emitOffset(context, operand, position);
  else emitPostbyte(context, operand.register, operand.form, operand.indirect, position);
}

function readMask(context: InstructionContext): Value {
  const { scanner } = context;
  scanner.take('#');
  const mask = context.expression();
  if (!scanner.take(';')) scanner.expect(',', 'comma expected');
  return mask;
}

/** Says why a `<` or `<<` cannot be obeyed, where the operand has no such form. */
function forcedSizeProblem(operand: Operand): string | undefined {
  if (operand.kind === 'register' || operand.forced === undefined || operand.forced === 16) return undefined;
  if (operand.kind === 'offset')
    return operand.register === 'w' ? 'an offset from w always has 16 bits, so the < is ignored' : undefined;
  if (operand.indirect) return 'an indirect address always has 16 bits, so the < is ignored';
  return operand.forced === 5 ? 'an address has no five-bit form, so << is taken as <' : undefined;
}

function emitAddress(context: InstructionContext, { value, indirect }: AddressOperand, isDirect: boolean): void {
  if (indirect) context.emitByte(EXTENDED_INDIRECT);
  if (isDirect) context.emitField(value, 1, 'direct');
  else context.emitField(value, 2, 'data');
}

function emitOffset(context: InstructionContext, operand: OffsetOperand, position: number): void {
  const { register, value, indirect, forced } = operand;
  const isFromPc = isProgramCounter(register);
  const relative = register === 'pcr' || (isFromPc && context.pcIsRelative);
  if (forced === 5 && (isFromPc || indirect || register === 'w'))
    context.scanner.fail('illegal addressing mode: it has no five-bit form', position);

  const bits = context.offsetBits(operand, relative);
  if (bits === 0) return emitPostbyte(context, register, 'noOffset', indirect, position);
  if (bits === 5) {
    if (smallestOffset(value.number, operand) > 5)
      context.error('value out of range: the offset does not fit in five bits');
    return context.emitByte(shortOffsetPostbyte(register, value.number));
  }
  if (isFromPc) emitPostbyte(context, 'pc', `relative${bits}`, indirect, position);
  else emitPostbyte(context, register, `offset${bits}`, indirect, position);
  context.emitField(value, bits / 8, relative ? 'relative' : 'offset');
}

function emitPostbyte(
  context: InstructionContext,
  register: string,
  form: IndexFormName,
  indirect: boolean,
  position: number,
): void {
  const postbyte = indexedPostbyte(register, form, indirect);
  if (postbyte === undefined) context.scanner.fail('illegal addressing mode', position);
  context.emitByte(postbyte);
}

/** Reads a register's name, and returns the code that `codeOf` gives for it. */
function readRegister(scanner: Scanner, codeOf: (name: string) => number | undefined): number {
  const { position } = scanner;
  const name = scanner.word();
  const code = codeOf(name.toLowerCase());
  if (code !== undefined) return code;
  const problem = name === '' ? 'a register is missing' : `"${name}" cannot be used here`;
  return scanner.fail(`register list error: ${problem}`, position);
}

/** Reads a register whose code is its index in `names`. */
function readRegisterFrom(scanner: Scanner, names: readonly (string | undefined)[]): number {
  return readRegister(scanner, (name) => (names.includes(name) ? names.indexOf(name) : undefined));
}

/** tfr a,b: the postbyte holds the source in its high four bits and the destination in its low four. */
function registerPair(context: InstructionContext, { opcode }: Instruction): void {
  const { scanner, processor } = context;
  const { position } = scanner;
  const source = readRegister(scanner, (name) => transferCode(name, processor));
  scanner.expect(',', 'comma expected');
  const destination = readRegister(scanner, (name) => transferCode(name, processor));
  // Only the 6309 defines what a transfer between registers of different sizes does.
  if (processor === '6809' && !sameSize(source, destination)) scanner.fail('register size mismatch', position);
  emitOpcode(context, opcode);
  context.emitByte((source << 4) | destination);
}

/** pshs a,b,x: the postbyte has a bit for each register. S and U share a bit, which means the other stack's pointer. */
function registerList(context: InstructionContext, { opcode, mnemonic }: Instruction): void {
  const { scanner } = context;
  const ownPointer = mnemonic.at(-1);
  let bits = 0;
  do {
    const { position } = scanner;
    bits |= readRegister(scanner, stackBits);
    if (scanner.text.slice(position, scanner.position).toLowerCase() === ownPointer)
      context.warn(`${mnemonic} cannot stack its own pointer; the other stack pointer is taken`, position);
  } while (scanner.take(','));
  emitOpcode(context, opcode);
  context.emitByte(bits);
}

/** band a,1,7,address (6309): the postbyte holds the register in two bits, then the two bit numbers in three each. */
function bitTransfer(context: InstructionContext, { opcode }: Instruction): void {
  const { scanner } = context;
  const register = readRegisterFrom(scanner, BIT_REGISTERS);
  scanner.expect(',', 'comma expected');
  const sourceBit = readBitNumber(context);
  scanner.expect(',', 'comma expected');
  const destinationBit = readBitNumber(context);
  scanner.expect(',', 'comma expected');
  const isForced = scanner.take('<');
  const { position } = scanner;
  const address = context.expression();
  if (!isForced && !context.isInDirectPage(address))
    context.warn('this address is not in the direct page, so only its low byte is taken', position);
  emitOpcode(context, opcode);
  context.emitByte((register << 6) | (sourceBit << 3) | destinationBit);
  context.emitField(address, 1, 'direct');
}

function readBitNumber(context: InstructionContext): number {
  const { number } = context.expression();
  if (number < 0 || number > 7) context.error('value out of range: bits are numbered from 0 to 7');
  return number & 7;
}

/** tfm x+,y+ (6309): the steps choose among four opcodes in a row, and the postbyte is that of a register pair. */
function blockTransfer(context: InstructionContext, { opcode }: Instruction): void {
  const { scanner } = context;
  const { position } = scanner;
  const source = readRegisterFrom(scanner, BLOCK_REGISTERS);
  const sourceStep = readStep(scanner);
  scanner.expect(',', 'comma expected');
  const destination = readRegisterFrom(scanner, BLOCK_REGISTERS);
  const destinationStep = readStep(scanner);
  const variant = BLOCK_STEPS.findIndex(([first, second]) => first === sourceStep && second === destinationStep);
  if (variant < 0) scanner.fail('illegal addressing mode: tfm takes r+,r+ or r-,r- or r+,r or r,r+', position);
  emitOpcode(context, opcode + variant);
  context.emitByte((source << 4) | destination);
}

function readStep(scanner: Scanner): string {
  if (scanner.take('+')) return '+';
  return scanner.take('-') ? '-' : '';
}
