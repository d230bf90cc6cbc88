// Assembles one machine instruction. How wide an operand is, and what becomes of its value, is up to the dialect.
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
import { parseOperand, type AddressOperand, type OffsetOperand, type Operand, type OperandContext } from './operand';
import type { Value } from './value';

/**
 * `data` holds any byte or word, and `direct` the low byte of an address. `offset` is signed. `relative` is counted
 * from the end of the field, which is always the end of its instruction.
 */
export type FieldUse = 'data' | 'immediate' | 'direct' | 'offset' | 'relative';
export type OffsetBits = 0 | 5 | 8 | 16;

export interface InstructionContext extends OperandContext {
  /** Whether `,pc` means `,pcr`. */
  readonly pcIsRelative: boolean;
  emitByte(byte: number): void;
  emitField(value: Value, size: number, use: FieldUse): void;
  isDirect(operand: AddressOperand): boolean;
  /** For the instructions that have no other form. */
  isInDirectPage(address: Value): boolean;
  /** Asked after the opcode has been emitted. */
  offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits;
  /** Reports a value that is out of range, and goes on. */
  rangeError(message: string): void;
  warn(message: string, position: number): void;
}

const IMMEDIATE_SIZES = [
  ['immediate8', 1],
  ['immediate16', 2],
  ['immediate32', 4],
] as const;
const BLOCK_REGISTERS = TRANSFER_REGISTERS.slice(0, TRANSFER_REGISTERS.indexOf('pc'));

export function assembleInstruction(context: InstructionContext, operation: Operation): void {
  const { first } = operation;
  switch (first.mode) {
    case 'inherent':
      return emitOpcode(context, first.opcode);
    case 'relative8':
    case 'relative16': {
      const target = context.expression();
      emitOpcode(context, first.opcode);
      return context.emitField(target, first.mode === 'relative8' ? 1 : 2, 'relative');
    }
    case 'registerPair':
      return registerPair(context, first);
    case 'registerList':
      return registerList(context, first);
    case 'bitTransfer':
      return bitTransfer(context, first);
    case 'blockTransfer':
      return blockTransfer(context, first);
    default:
      return context.scanner.next === '#' && !first.masked ? immediate(context, operation) : memory(context, operation);
  }
}

function emitOpcode(context: InstructionContext, opcode: number): void {
  if (opcode > 0xff) context.emitByte(opcode >> 8);
  context.emitByte(opcode & 0xff);
}

function illegalMode({ scanner }: InstructionContext, { first }: Operation, what: string, position: number): never {
  return scanner.fail(`illegal addressing mode: ${first.mnemonic} cannot take ${what}`, position);
}

function immediate(context: InstructionContext, operation: Operation): void {
  for (const [mode, size] of IMMEDIATE_SIZES) {
    const form = operation.forms[mode];
    if (!form) continue;
    context.scanner.position++;
    const value = context.expression();
    emitOpcode(context, form.opcode);
    return context.emitField(value, size, 'immediate');
  }
  illegalMode(context, operation, 'an immediate operand', context.scanner.position);
}

function memory(context: InstructionContext, operation: Operation): void {
  const { scanner } = context;
  const { position } = scanner;
  let mask: Value | undefined;
  if (operation.first.masked) {
    scanner.take('#');
    mask = context.expression();
    if (!scanner.take(';')) scanner.expect(',', 'comma expected');
  }
  const operand = parseOperand(context);
  const plain = operand.kind === 'address' && !operand.indirect;
  if (!operation.forms.indexed) illegalMode(context, operation, 'an address; is a # missing?', position);
  if (plain && !operation.forms.direct)
    illegalMode(context, operation, 'a plain address; it needs an index register', position);
  const unmet = unmetForcing(operand);
  if (unmet) context.warn(unmet, position);
  const direct = plain && context.isDirect(operand);
  emitOpcode(context, operation.forms[!plain ? 'indexed' : direct ? 'direct' : 'extended']?.opcode ?? 0);
  if (mask) context.emitField(mask, 1, 'data');

  const postbyte = (register: string, form: IndexFormName): void =>
    context.emitByte(
      indexedPostbyte(register, form, operand.indirect) ?? scanner.fail('illegal addressing mode', position),
    );
  if (operand.kind === 'register') return postbyte(operand.register, operand.form);
  if (operand.kind === 'address') {
    if (operand.indirect) context.emitByte(EXTENDED_INDIRECT);
    return context.emitField(operand.value, direct ? 1 : 2, direct ? 'direct' : 'data');
  }

  const { register, value } = operand;
  const counter = register.startsWith('pc');
  const relative = register === 'pcr' || (counter && context.pcIsRelative);
  if (operand.forced === 5 && (counter || operand.indirect || register === 'w'))
    scanner.fail('illegal addressing mode: it has no five-bit form', position);
  const bits = context.offsetBits(operand, relative);
  if (bits === 0) return postbyte(register, 'noOffset');
  if (bits === 5) {
    if (smallestOffset(value.number, operand) > 5)
      context.rangeError('value out of range: the offset does not fit in five bits');
    return context.emitByte(shortOffsetPostbyte(register, value.number));
  }
  postbyte(counter ? 'pc' : register, counter ? `relative${bits}` : `offset${bits}`);
  context.emitField(value, bits / 8, relative ? 'relative' : 'offset');
}

/** Says why a `<` or `<<` cannot be obeyed, where the operand has no such form. */
function unmetForcing(operand: Operand): string | undefined {
  if (operand.kind === 'register' || operand.forced === undefined || operand.forced === 16) return undefined;
  if (operand.kind === 'offset')
    return operand.register === 'w' ? 'an offset from w always has 16 bits, so the < is ignored' : undefined;
  if (operand.indirect) return 'an indirect address always has 16 bits, so the < is ignored';
  return operand.forced === 5 ? 'an address has no five-bit form, so << is taken as <' : undefined;
}

/** The narrowest form that holds a known offset. */
export function smallestOffset(number: number, { register, indirect }: OffsetOperand): OffsetBits {
  const offset = signed16(number);
  const counter = register.startsWith('pc');
  if (offset === 0 && !counter) return 0;
  if (register === 'w') return 16;
  if (offset >= -16 && offset <= 15 && !indirect && !counter) return 5;
  return offset >= -128 && offset <= 127 ? 8 : 16;
}

function register<Result>({ scanner }: InstructionContext, lookUp: (name: string) => Result | undefined): Result {
  const { position } = scanner;
  const name = scanner.word();
  return (
    lookUp(name.toLowerCase()) ??
    scanner.fail(
      `register list error: ${name === '' ? 'a register is missing' : `"${name}" cannot be used here`}`,
      position,
    )
  );
}

function registerPair(context: InstructionContext, { opcode }: Instruction): void {
  const { scanner, processor } = context;
  const { position } = scanner;
  const source = register(context, (name) => transferCode(name, processor));
  scanner.expect(',', 'comma expected');
  const destination = register(context, (name) => transferCode(name, processor));
  // The 6309 defines what mixed sizes do.
  if (processor === '6809' && !sameSize(source, destination)) scanner.fail('register size mismatch', position);
  emitOpcode(context, opcode);
  context.emitByte((source << 4) | destination);
}

function registerList(context: InstructionContext, { opcode, mnemonic }: Instruction): void {
  const { scanner } = context;
  let bits = 0;
  do {
    const { position } = scanner;
    bits |= register(context, stackBits);
    if (scanner.text.slice(position, scanner.position).toLowerCase() === mnemonic.at(-1)) {
      context.warn(`${mnemonic} cannot stack its own pointer; the other stack pointer is taken`, position);
    }
  } while (scanner.take(','));
  emitOpcode(context, opcode);
  context.emitByte(bits);
}

function bitTransfer(context: InstructionContext, { opcode }: Instruction): void {
  const { scanner } = context;
  const code = register(context, (name) => (BIT_REGISTERS.includes(name) ? BIT_REGISTERS.indexOf(name) : undefined));
  const [source, destination] = [0, 1].map(() => {
    scanner.expect(',', 'comma expected');
    const { number } = context.expression();
    if (number < 0 || number > 7) context.rangeError('value out of range: bits are numbered from 0 to 7');
    return number & 7;
  });
  scanner.expect(',', 'comma expected');
  const isForced = scanner.take('<');
  const { position } = scanner;
  const address = context.expression();
  if (!isForced && !context.isInDirectPage(address))
    context.warn('this address is not in the direct page, so only its low byte is taken', position);
  emitOpcode(context, opcode);
  context.emitByte((code << 6) | (source << 3) | destination);
  context.emitField(address, 1, 'direct');
}

function blockTransfer(context: InstructionContext, { opcode }: Instruction): void {
  const { scanner } = context;
  const { position } = scanner;
  const pointer = (): { code: number; step: string } => ({
    code: register(context, (name) => (BLOCK_REGISTERS.includes(name) ? BLOCK_REGISTERS.indexOf(name) : undefined)),
    step: scanner.take('+') ? '+' : scanner.take('-') ? '-' : '',
  });
  const source = pointer();
  scanner.expect(',', 'comma expected');
  const destination = pointer();
  const variant = BLOCK_STEPS.findIndex(([first, second]) => first === source.step && second === destination.step);
  if (variant < 0) scanner.fail('illegal addressing mode: tfm takes r+,r+ or r-,r- or r+,r or r,r+', position);
  emitOpcode(context, opcode + variant);
  context.emitByte((source.code << 4) | destination.code);
}
