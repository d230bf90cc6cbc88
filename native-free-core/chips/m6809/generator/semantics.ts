// What each instruction does, as text for the generated interpreter. primitives.ts explains the text's variables.
// The instructions of the 6309 that belong to none of the 6809's families are in semantics-6309.ts.
import { Flag } from '../cpu';
import { BINARY_COLUMNS, UNARY_COLUMNS, type Instruction, type Processor } from '../instructions';
import { isByteRegister, REGISTERS_OF_6309, stackedRegisters, TRANSFER_REGISTERS } from '../postbytes';
import { stackingCycles, TAKEN_LONG_BRANCH } from '../timing';
import { binary, onlySetsFlags, unary, type BinaryOperation, type Bits, type UnaryOperation } from './arithmetic';
import {
  advance,
  get,
  halt,
  ILLEGAL,
  NEGATIVE,
  OVERFLOW,
  pull,
  push,
  set,
  signedByte,
  spend,
  ZERO,
} from './primitives';
import { effectOn6309 } from './semantics-6309';

const LESS = `(${NEGATIVE} !== ${OVERFLOW})`;

/** The condition of each branch, by the last two letters of its mnemonic. */
const CONDITIONS: Record<string, string> = {
  hi: `carry === 0 && !${ZERO}`,
  ls: `carry !== 0 || ${ZERO}`,
  cc: 'carry === 0',
  cs: 'carry !== 0',
  ne: `!${ZERO}`,
  eq: ZERO,
  vc: `!${OVERFLOW}`,
  vs: OVERFLOW,
  pl: `!${NEGATIVE}`,
  mi: NEGATIVE,
  ge: `!${LESS}`,
  lt: LESS,
  gt: `!${LESS} && !${ZERO}`,
  le: `${LESS} || ${ZERO}`,
};

const SHORT_JUMP = advance('pc', signedByte('m'));
const LONG_JUMP = advance('pc', 'm');

// The data sheet leaves V undefined after DAA. The chip gives the exclusive OR of N and C.
const DECIMAL_ADJUST = `
  r = a;
  if ((half & 0x10) !== 0 || (a & 0x0f) > 9) r += 0x06;
  if (carry !== 0 || a > 0x99) r += 0x60;
  carry |= r >> 8;
  a = r & 0xff;
  nz = a << 8;
  overflow = nz ^ (carry << 15);`;

/** The instructions that belong to no family, and that are the same on both processors. */
const SINGULAR: Record<string, string | undefined> = {
  nop: '',
  brn: '',
  lbrn: '',
  bra: SHORT_JUMP,
  lbra: LONG_JUMP,
  bsr: push('s', 'pc') + SHORT_JUMP,
  lbsr: push('s', 'pc') + LONG_JUMP,
  jmp: 'pc = ea;',
  jsr: `${push('s', 'pc')} pc = ea;`,
  rts: pull('s', 'pc'),
  leax: 'x = ea; setZeroOnly(x);',
  leay: 'y = ea; setZeroOnly(y);',
  leas: 's = ea;',
  leau: 'u = ea;',
  pshs: eachListedRegister('s', push).reverse().join('\n'),
  pshu: eachListedRegister('u', push).reverse().join('\n'),
  puls: eachListedRegister('s', pull).join('\n'),
  pulu: eachListedRegister('u', pull).join('\n'),
  abx: advance('x', 'b'),
  sex: 'a = b > 0x7f ? 0xff : 0; nz = b << 8;',
  mul: 'r = a * b; setD(r); setZeroOnly(r); carry = b >> 7;',
  daa: DECIMAL_ADJUST,
  orcc: 'setCc(getCc() | m);',
  andcc: 'setCc(getCc() & m);',
  cwai: `setCc(getCc() & m); ${halt('cwai')}`,
  sync: halt('sync'),
  swi: halt('swi'),
  swi2: halt('swi2'),
  swi3: halt('swi3'),
};

/** Gives the text that runs once the instruction's operand is in `m`, or its address in `ea`. */
export function effectOf(instruction: Instruction, processor: Processor): string {
  const { mnemonic, mode } = instruction;
  const effect = SINGULAR[mnemonic] ?? (processor === '6309' ? effectOn6309(instruction) : undefined);
  if (effect !== undefined) return effect;
  if (mnemonic === 'rti') return returnFromInterrupt(processor);
  if (mode === 'registerPair') return transferOn6809(instruction);
  if (mode === 'relative8' || mode === 'relative16') return conditionalBranch(instruction, processor);
  if (mnemonic in UNARY_COLUMNS) return unaryOnMemory(mnemonic as UnaryOperation);
  return effectOnRegister(instruction);
}

function conditionalBranch({ mnemonic, mode }: Instruction, processor: Processor): string {
  const jump = mode === 'relative8' ? SHORT_JUMP : LONG_JUMP + spend(processor, TAKEN_LONG_BRANCH);
  return `if (${CONDITIONS[mnemonic.slice(-2)]}) { ${jump} }`;
}

/** Even CLR reads its byte first, which a device can notice. */
function unaryOnMemory(operation: UnaryOperation): string {
  return `m = read(ea); ${unary(operation, 8)} ${onlySetsFlags(operation) ? '' : 'write(ea, r);'}`;
}

/** The mnemonic is an operation followed by the letter of a register, as in INCA, STX and CMPD. */
function effectOnRegister({ mnemonic, mode }: Instruction): string {
  const operation = mnemonic.slice(0, -1) as UnaryOperation | BinaryOperation | 'st';
  const register = mnemonic.slice(-1);
  const bits: Bits = isByteRegister(register) ? 8 : 16;
  const value = get(register);
  // A store sets the flags as a test of the register does.
  if (operation === 'st') return `m = ${value}; ${unary('tst', bits)} ${bits === 8 ? 'write' : 'writeWord'}(ea, m);`;

  const keepResult = onlySetsFlags(operation) ? '' : set(register, 'r');
  if (operation in UNARY_COLUMNS) return `m = ${value}; ${unary(operation as UnaryOperation, bits)} ${keepResult}`;
  if (!(operation in BINARY_COLUMNS)) throw new Error(`there are no semantics for ${mnemonic}`);
  const readOperand = mode.startsWith('immediate') ? '' : `m = ${bits === 8 ? 'read' : 'readWord'}(ea);`;
  return `${readOperand} ${binary(operation as BinaryOperation, bits, value)} ${keepResult}`;
}

/** Gives a statement for each bit of the postbyte `m`, which pushes or pulls that bit's register if the bit is set. */
function eachListedRegister(stack: string, move: typeof push): string[] {
  return stackedRegisters(stack).map(
    (register, bit) => `if ((m & ${1 << bit}) !== 0) { ${move(stack, register)} left -= ${stackingCycles(register)}; }`,
  );
}

/** RTI pulls one of the frames of frames.ts. A 6309 goes by the mode that it is in, whichever mode pushed the frame. */
function returnFromInterrupt(processor: Processor): string {
  const pullEach = (...registers: string[]): string =>
    registers.map((register) => `${pull('s', register)} left -= ${stackingCycles(register)};`).join(' ');
  const pullW = processor === '6309' ? `if (native) { ${pullEach('e', 'f')} }` : '';
  return `${pull('s', 'cc')}
    if ((efi & ${Flag.entire}) !== 0) { ${pullEach('a', 'b')} ${pullW} ${pullEach('dp', 'x', 'y', 'u')} }
    ${pull('s', 'pc')}`;
}

/** TFR and EXG on the 6809. A register code that the chip lacks is found before anything is written. */
function transferOn6809({ mnemonic, cycles }: Instruction): string {
  function forRegister(code: string, action: (register: string) => string): string {
    const cases = TRANSFER_REGISTERS.map((register, index) =>
      REGISTERS_OF_6309.has(register) ? '' : `case ${index}: ${action(register)} break;`,
    );
    return `switch (${code}) { ${cases.join('\n')} default: left += ${cycles}; ${ILLEGAL} }`;
  }
  const first = 'm >> 4';
  const second = 'm & 15';
  const readFirst = forRegister(first, (register) => `r = ${widened(register)};`);
  const writeSecond = forRegister(second, (register) => setNarrowed(register, 'r'));
  if (mnemonic === 'tfr') return readFirst + writeSecond;

  // The chip holds the second register in a latch, which widens any byte with ones, and writes the first one last.
  const latched = (register: string): string =>
    isByteRegister(register) ? `0xff00 | ${get(register)}` : get(register);
  const readSecond = forRegister(second, (register) => `ea = ${latched(register)};`);
  const writeFirst = forRegister(first, (register) => setNarrowed(register, 'ea'));
  return readSecond + readFirst + writeSecond + writeFirst;
}

/** The data sheet leaves mixed sizes undefined. The 6809 widens A and B with ones, and doubles CC and DP. */
function widened(register: string): string {
  if (register === 'a' || register === 'b') return `0xff00 | ${register}`;
  return isByteRegister(register) ? `${get(register)} * 0x101` : get(register);
}

/** On the 6809, a register of one byte takes the low half of a word. */
function setNarrowed(register: string, word: string): string {
  return set(register, isByteRegister(register) ? `${word} & 0xff` : word);
}
