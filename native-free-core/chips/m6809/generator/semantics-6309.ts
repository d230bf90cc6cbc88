// The text of the instructions that only the 6309 has, or that it does in its own way. Those that merely extend one of
// the 6809's families to another register, such as ADDW and COMD, are in semantics.ts with the rest of their family.
//
// Hitachi published none of this. It follows what the 6809Decoder project found in bus captures of real chips.
import { Flag, ModeBit, NO_TRANSFER } from '../cpu';
import { blockStepsOf, type Instruction } from '../instructions';
import {
  BIT_REGISTERS,
  FIRST_BYTE_REGISTER,
  isByteRegister,
  LAST_BLOCK_REGISTER,
  TRANSFER_REGISTERS,
} from '../postbytes';
import { binary, onlySetsFlags, type BinaryOperation, type Bits } from './arithmetic';
import { advance, get, halt, ILLEGAL, pull, push, set, signedWord, wrap } from './primitives';

const codeOf = (register: string): number => TRANSFER_REGISTERS.indexOf(register);

/** The postbyte `m` holds the source's code in its high four bits, and the destination's in its low four. */
const SOURCE = '(m >> 4)';
const DESTINATION = '(m & 15)';

function switchOn(code: string, registers: readonly string[], action: (register: string) => string): string {
  const cases = registers.map((register, index) => `case ${index}: ${action(register)} break;`);
  return `switch (${code}) { ${cases.join('\n')} }`;
}

/** A register of one byte is read as that byte in both halves of a word. */
function doubled(register: string): string {
  return isByteRegister(register) ? `${get(register)} * 0x101` : get(register);
}

/** A, DP and E take the high half of a word, and B, CC and F take the low half. */
function setFromWord(register: string): string {
  if (!isByteRegister(register)) return set(register, 'value');
  return set(register, ['a', 'dp', 'e'].includes(register) ? 'value >> 8' : 'value & 0xff');
}

/** What a register stands for as the source of a 16-bit operation between registers. */
const WIDE_SOURCES: Record<string, string | undefined> = {
  a: get('d'),
  b: get('d'),
  e: get('w'),
  f: get('w'),
  dp: 'dp << 8',
  // The chip has fetched one byte ahead by the time it reads PC.
  pc: wrap('pc + 1'),
};

/** The functions that this file's text calls. */
export const PRIMITIVES_OF_6309 = `
  function getRegister(code) {
    let value;
    ${switchOn('code', TRANSFER_REGISTERS, (register) => `value = ${doubled(register)};`)}
    return value;
  }
  function getWideOperand(code) {
    let value;
    ${switchOn('code', TRANSFER_REGISTERS, (register) => `value = ${WIDE_SOURCES[register] ?? get(register)};`)}
    return value;
  }
  function setRegister(code, value) { ${switchOn('code', TRANSFER_REGISTERS, setFromWord)} }`;

const TRAP_BITS = ModeBit.illegalInstruction | ModeBit.divisionByZero;
const MODE_BITS = ModeBit.native | ModeBit.firqStacksAll;

/** LDQ and STQ take Z from the upper half of Q alone. They leave V as it is, unlike the other loads and stores. */
const FLAGS_FROM_Q = `nz = ${get('d')};`;

const SINGULAR: Record<string, string | undefined> = {
  tfr: `setRegister(${DESTINATION}, getRegister(${SOURCE}));`,
  exg: `r = getRegister(${DESTINATION});
    setRegister(${DESTINATION}, getRegister(${SOURCE}));
    setRegister(${SOURCE}, r);`,
  sexw: `setD(e > 0x7f ? 0xffff : 0); nz = ${get('w')};`,
  stq: `writeWord(ea, ${get('d')}); writeWord(${wrap('ea + 2')}, ${get('w')}); ${FLAGS_FROM_Q}`,
  pshsw: push('s', 'w'),
  pshuw: push('u', 'w'),
  pulsw: pull('s', 'w'),
  puluw: pull('u', 'w'),
  ldmd: `md = (md & ${TRAP_BITS}) | (m & ${MODE_BITS}); native = md & ${ModeBit.native};`,
  bitmd: `r = md & m & ${TRAP_BITS}; setZeroOnly(r); md ^= r;`,
};

/** The operation that each instruction with a mask applies to its byte of memory. */
const MASKED_OPERATIONS: Record<string, BinaryOperation> = { oim: 'or', aim: 'and', eim: 'eor', tim: 'bit' };

/** Gives undefined for an instruction that semantics.ts deals with. */
export function effectOn6309(instruction: Instruction): string | undefined {
  const { mnemonic, mode } = instruction;
  if (mnemonic in SINGULAR) return SINGULAR[mnemonic];
  if (instruction.masked) return maskedOperation(MASKED_OPERATIONS[mnemonic]);
  if (mode === 'registerPair') return betweenRegisters(mnemonic.slice(0, -1) as BinaryOperation);
  if (mode === 'bitTransfer') return mnemonic === 'stbt' ? STORE_BIT : bitOperation(mnemonic);
  if (mode === 'blockTransfer') return blockTransfer(instruction);

  const isImmediate = mode.startsWith('immediate');
  if (mnemonic === 'ldq') return loadQ(isImmediate);
  if (mnemonic === 'muld') return (isImmediate ? '' : 'm = readWord(ea);') + MULTIPLY;
  if (mnemonic === 'divd') return (isImmediate ? '' : 'm = read(ea);') + divide(DIVD);
  if (mnemonic === 'divq') return (isImmediate ? '' : 'm = readWord(ea);') + divide(DIVQ);
  return undefined;
}

function maskedOperation(operation: BinaryOperation): string {
  return `m = read(ea); ${binary(operation, 8, 'mask')} ${onlySetsFlags(operation) ? '' : 'write(ea, r);'}`;
}

function loadQ(isImmediate: boolean): string {
  if (isImmediate) return `setD(fetchWord()); setW(fetchWord()); ${FLAGS_FROM_Q}`;
  return `setD(readWord(ea)); setW(readWord(${wrap('ea + 2')})); ${FLAGS_FROM_Q}`;
}

/**
 * ADDR and its like. The destination decides the width. Bytes are worked on in the high half of a word, so that one
 * 16-bit operation serves both widths, and H is left alone as it is on the chip.
 */
function betweenRegisters(operation: BinaryOperation): string {
  const isLogic = ['and', 'or', 'eor'].includes(operation);
  const changedFlags = Flag.negative | Flag.zero | (isLogic ? 0 : Flag.overflow | Flag.carry);
  // With CC as the destination, the operation's flags are ORed into its result.
  const keepResult = `
    if (shift !== 0) r |= r >> 8;
    if (target === ${codeOf('cc')}) r |= getCc() & ${changedFlags};
    setRegister(target, r);`;
  return `
    target = ${DESTINATION};
    shift = target < ${FIRST_BYTE_REGISTER} ? 0 : 8;
    if (shift === 0 || ${SOURCE} < ${FIRST_BYTE_REGISTER}) m = getWideOperand(${SOURCE});
    else m = getRegister(${SOURCE});
    m = ${wrap('m << shift')};
    ea = ${wrap(`(getRegister(target) + (target === ${codeOf('pc')})) << shift`)};
    ${binary(operation, 16, 'ea', '(carry << shift)')}
    ${onlySetsFlags(operation) ? '' : keepResult}`;
}

// The postbyte of a bit instruction is rrsssddd: the register, the number of the source bit, and that of the
// destination bit. The fourth register code names no register, so it reads as 0 and ignores what is written.
const READ_BIT_REGISTER = `r = 0; ${switchOn('m >> 6', BIT_REGISTERS, (register) => `r = ${get(register)};`)}`;
const WRITE_BIT_REGISTER = switchOn('m >> 6', BIT_REGISTERS, (register) => set(register, 'r'));

/** Leaves the source bit of a byte in `mask`, moved to the destination bit's place. */
const moveSourceBit = (byte: string): string => `mask = ((${byte} >> ((m >> 3) & 7)) & 1) << (m & 7);`;
const OTHER_BITS = '~(1 << (m & 7))';

const STORE_BIT = `${READ_BIT_REGISTER} ${moveSourceBit('r')} write(ea, (read(ea) & ${OTHER_BITS}) | mask);`;

/** Combines a bit of memory with one of a register. The forms whose names start with BI invert the bit of memory. */
function bitOperation(mnemonic: string): string {
  const isInverted = mnemonic.startsWith('bi');
  const results: Record<string, string> = {
    band: `r & (mask | ${OTHER_BITS})`,
    bor: 'r | mask',
    beor: 'r ^ mask',
    ldbt: `(r & ${OTHER_BITS}) | mask`,
  };
  return `${moveSourceBit(isInverted ? '~read(ea)' : 'read(ea)')}
    ${READ_BIT_REGISTER}
    r = ${results[mnemonic.replace('bi', 'b')]};
    ${WRITE_BIT_REGISTER}`;
}

const TFM_CYCLES_PER_BYTE = 3;

/**
 * TFM moves one byte and then, unless W has reached 0, sets PC back to itself. So the end of a slice, an interrupt or a
 * watchpoint can fall between any two bytes. The instruction's own cycles are spent with the first byte only.
 */
function blockTransfer(instruction: Instruction): string {
  const { cycles } = instruction;
  const pointers = TRANSFER_REGISTERS.slice(0, LAST_BLOCK_REGISTER + 1);
  const readPointer = (code: string): string => switchOn(code, pointers, (register) => `ea = ${get(register)};`);
  const stepPointer = (code: string, sign: string): string =>
    sign === '' ? '' : switchOn(code, pointers, (register) => advance(register, sign === '+' ? 1 : -1));
  const [sourceSign, destinationSign] = blockStepsOf(instruction);
  return `
    if (${SOURCE} > ${LAST_BLOCK_REGISTER} || ${DESTINATION} > ${LAST_BLOCK_REGISTER}) { left += ${cycles}; ${ILLEGAL} }
    if (transferAddress === start) left += ${cycles};
    if (${get('w')} !== 0) {
      left -= ${TFM_CYCLES_PER_BYTE};
      ${readPointer(SOURCE)} r = read(ea);
      ${readPointer(DESTINATION)} write(ea, r);
      ${stepPointer(SOURCE, sourceSign)}
      ${stepPointer(DESTINATION, destinationSign)}
      ${advance('w', -1)}
    }
    if (${get('w')} !== 0) { pc = start; transferAddress = start; }
    else { setZeroOnly(0); transferAddress = ${NO_TRANSFER}; }`;
}

/** MULD takes a cycle more for each negative operand, and another if their signs differ. */
const MULTIPLY = `
  left -= (a >> 7) + (m >> 15) + ((a >> 7) ^ (m >> 15));
  r = ${signedWord(get('d'))} * ${signedWord('m')};
  setD(${wrap('r >> 16')});
  setW(${wrap('r')});
  ${FLAGS_FROM_Q}`;

interface Division {
  /** The width of the divisor, the quotient and the remainder. The dividend is twice as wide. */
  bits: Bits;
  /** An expression for the dividend, with its sign. */
  dividend: string;
  /** The registers that hold the dividend's high and low halves, and then get the remainder and the quotient. */
  high: string;
  low: string;
  /** The cycles that the chip saves when the quotient just overflows, is far too large, or has a divisor of 0. */
  saved: { overflow: number; abandoned: number; byZero: number };
}

const DIVD: Division = {
  bits: 8,
  dividend: signedWord(get('d')),
  high: 'a',
  low: 'b',
  saved: { overflow: 1, abandoned: 13, byZero: 19 },
};
const DIVQ: Division = {
  bits: 16,
  dividend: `(${get('d')} << 16) | ${get('w')}`,
  high: 'd',
  low: 'w',
  saved: { overflow: 0, abandoned: 21, byZero: 27 },
};

/**
 * The chip divides the magnitudes, and spends a cycle on each negative operand. What it leaves depends on the quotient:
 *
 *   fits with its sign      the signed quotient, and a remainder with the dividend's sign
 *   fits only without one   the same, but the quotient stays a magnitude, and N and V are set
 *   does not fit            the dividend's magnitude, with V set and the dividend's sign in N
 */
function divide({ bits, dividend, high, low, saved }: Division): string {
  const mask = (1 << bits) - 1;
  return `
    if (m === 0) {
      left += ${saved.byZero}; nz = 0; overflow = 0; ${halt('divisionByZero')}
      break instruction;
    }
    dividend = ${dividend};
    isDividendNegative = dividend < 0;
    isDivisorNegative = m >> ${bits - 1};
    left -= isDividendNegative + isDivisorNegative;
    if (isDividendNegative) dividend = -dividend;
    if (isDivisorNegative) m = -m & ${mask};
    quotient = dividend / m;

    if ((quotient >> ${bits}) !== 0) {
      left += ${saved.abandoned};
      ${set(high, `(dividend >> ${bits}) & ${mask}`)}
      ${set(low, `dividend & ${mask}`)}
      nz = isDividendNegative ? 0x8000 : 1; overflow = 0x8000; carry = 0;
    } else {
      r = dividend - quotient * m;
      ${set(high, `(isDividendNegative ? -r : r) & ${mask}`)}
      carry = quotient & 1;
      overflow = quotient << ${16 - bits};
      if (quotient > ${mask >> 1}) left += ${saved.overflow};
      else if (isDividendNegative !== isDivisorNegative) quotient = -quotient & ${mask};
      ${set(low, 'quotient')}
      nz = quotient << ${16 - bits};
    }`;
}

/** The working variables of this file's text. */
export const VARIABLES_OF_6309 = [
  'mask',
  'target',
  'shift',
  'dividend',
  'quotient',
  'isDividendNegative',
  'isDivisorNegative',
];
