// What each instruction does, as text for the generated interpreter.
import { BINARY_COLUMNS, UNARY_COLUMNS, type Instruction, type Mode } from '../instructions';
import { isByteRegister, REGISTERS_OF_6309, stackedRegisters, TRANSFER_REGISTERS } from '../postbytes';
import { stackingCycles } from '../timing';
import {
  advance,
  fetchByte,
  fetchWord,
  get,
  halt,
  ILLEGAL,
  NEGATIVE,
  OVERFLOW,
  pull,
  push,
  set,
  setZeroOnly,
  signedByte,
  storeWord,
  wordAt,
  ZERO,
} from './primitives';

/** Leaves an operand in `m`, or an address in `ea`. Indexed addresses are worked out before the dispatch. */
const OPERAND: Partial<Record<Mode, string>> = {
  immediate8: fetchByte('m'),
  immediate16: fetchWord('m'),
  direct: `ea = (dp << 8) | memory[pc]; ${advance('pc', 1)}`,
  extended: fetchWord('ea'),
  relative8: fetchByte('m'),
  relative16: fetchWord('m'),
  registerPair: fetchByte('m'),
  registerList: fetchByte('m'),
};

/** From the byte `m` to `r`, with V and C. */
const UNARY: Record<keyof typeof UNARY_COLUMNS, string> = {
  neg: 'r = (0 - m) & 0xff; v = (m & r) << 8; c = m === 0 ? 0 : 1;',
  com: 'r = m ^ 0xff; v = 0; c = 1;',
  lsr: 'r = m >> 1; c = m & 1;',
  ror: 'r = (m >> 1) | (c << 7); c = m & 1;',
  asr: 'r = (m >> 1) | (m & 0x80); c = m & 1;',
  asl: 'r = (m << 1) & 0xff; v = (m ^ r) << 8; c = m >> 7;',
  rol: 'r = ((m << 1) | c) & 0xff; v = (m ^ r) << 8; c = m >> 7;',
  dec: 'r = (m - 1) & 0xff; v = (m & ~r) << 8;',
  inc: 'r = (m + 1) & 0xff; v = (~m & r) << 8;',
  tst: 'r = m; v = 0;',
  clr: 'r = 0; v = 0; c = 0;',
};

const LESS = `(${NEGATIVE}) !== (${OVERFLOW})`;
const CONDITIONS: Record<string, string | undefined> = {
  hi: `c === 0 && !(${ZERO})`,
  ls: `c !== 0 || ${ZERO}`,
  cc: 'c === 0',
  cs: 'c !== 0',
  ne: `!(${ZERO})`,
  eq: ZERO,
  vc: `!(${OVERFLOW})`,
  vs: OVERFLOW,
  pl: `!(${NEGATIVE})`,
  mi: NEGATIVE,
  ge: `!(${LESS})`,
  lt: LESS,
  gt: `!(${LESS}) && !(${ZERO})`,
  le: `${LESS} || ${ZERO}`,
};

const SHORT_JUMP = advance('pc', signedByte('m'));
const LONG_JUMP = advance('pc', 'm');
const RTI_ENTIRE_CYCLES = 9;
const changeFlags = (operator: string): string => `r = ${get('cc')} ${operator} m; ${set('cc', 'r')}`;

const SPECIAL: Record<string, string | undefined> = {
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
  rti: `${pull('s', 'cc')}
    if ((efi & 0x80) !== 0) { ${stackedRegisters('s')
      .slice(1, -1)
      .map((register) => pull('s', register))
      .join(' ')} left -= ${RTI_ENTIRE_CYCLES}; }
    ${pull('s', 'pc')}`,
  leax: `x = ea; ${setZeroOnly('x')}`,
  leay: `y = ea; ${setZeroOnly('y')}`,
  leas: 's = ea;',
  leau: 'u = ea;',
  pshs: pushList('s'),
  pshu: pushList('u'),
  puls: pullList('s'),
  pulu: pullList('u'),
  abx: advance('x', 'b'),
  sex: 'a = (b & 0x80) === 0 ? 0 : 0xff; nz = b << 8;',
  mul: `r = a * b; ${set('d', 'r')} ${setZeroOnly('r')} c = b >> 7;`,
  // The data sheet leaves V undefined. The chip gives the exclusive OR of N and C.
  daa: `m = ((h & 0x10) !== 0 || (a & 15) > 9 ? 0x06 : 0) | (c !== 0 || a > 0x99 ? 0x60 : 0);
    r = a + m; c |= r >> 8; a = r & 0xff; nz = a << 8; v = nz ^ (c << 15);`,
  orcc: changeFlags('|'),
  andcc: changeFlags('&'),
  cwai: changeFlags('&') + halt('cwai'),
  sync: halt('sync'),
  swi: halt('swi'),
  swi2: halt('swi2'),
  swi3: halt('swi3'),
};

export function bodyOf(instruction: Instruction): string {
  return `${OPERAND[instruction.mode] ?? ''} ${effectOf(instruction)}`;
}

function effectOf({ mnemonic, mode, cycles }: Instruction): string {
  if (mode === 'registerPair') return transfer(mnemonic, cycles);
  const special = SPECIAL[mnemonic];
  if (special !== undefined) return special;
  if (mode === 'relative8') return `if (${CONDITIONS[mnemonic.slice(-2)]}) { ${SHORT_JUMP} }`;
  if (mode === 'relative16') return `if (${CONDITIONS[mnemonic.slice(-2)]}) { ${LONG_JUMP} left -= 1; }`;
  if (mnemonic in UNARY_COLUMNS) return unary(mnemonic, 'memory[ea]');
  const [operation, register] = [mnemonic.slice(0, -1), mnemonic.slice(-1)];
  if (operation in UNARY_COLUMNS) return unary(operation, register);
  if (operation === 'st') return store(register);
  if (!(operation in BINARY_COLUMNS)) throw new Error(`no semantics for ${mnemonic}`);
  const load = mode.startsWith('immediate') ? '' : `m = ${isByteRegister(register) ? 'memory[ea]' : wordAt('ea')};`;
  return load + binary(operation as keyof typeof BINARY_COLUMNS, register);
}

function unary(operation: string, place: string): string {
  const keep = operation === 'tst' ? '' : `${place} = r;`;
  return `m = ${place}; ${UNARY[operation as keyof typeof UNARY]} nz = r << 8; ${keep}`;
}

function store(register: string): string {
  return isByteRegister(register)
    ? `memory[ea] = ${register}; nz = ${register} << 8; v = 0;`
    : `nz = ${get(register)}; ${storeWord('ea', 'nz')} v = 0;`;
}

function binary(operation: keyof typeof BINARY_COLUMNS, register: string): string {
  const [bits, mask, align] = isByteRegister(register) ? [8, '0xff', ' << 8'] : [16, '0xffff', ''];
  const old = get(register);
  const logic = (result: string): string => `r = ${result}; v = 0;`;
  const carried = `c = (r >> ${bits}) & 1; r &= ${mask};`;
  const half = isByteRegister(register) ? `h = ${old} ^ m ^ r;` : '';
  const add = (carry: string): string =>
    `r = ${old} + m${carry}; v = ((${old} ^ r) & (m ^ r))${align}; ${half} ${carried}`;
  const subtract = (borrow: string): string =>
    `r = ${old} - m${borrow}; v = ((${old} ^ m) & (${old} ^ r))${align}; ${carried}`;
  const compute = {
    ld: logic('m'),
    and: logic(`${old} & m`),
    bit: logic(`${old} & m`),
    or: logic(`${old} | m`),
    eor: logic(`${old} ^ m`),
    add: add(''),
    adc: add(' + c'),
    sub: subtract(''),
    cmp: subtract(''),
    sbc: subtract(' - c'),
  }[operation];
  return `${compute} nz = r${align}; ${operation === 'cmp' || operation === 'bit' ? '' : set(register, 'r')}`;
}

function eachListed(stack: string, move: typeof push): string[] {
  return stackedRegisters(stack).map(
    (register, bit) => `if ((m & ${1 << bit}) !== 0) { ${move(stack, register)} left -= ${stackingCycles(register)}; }`,
  );
}

function pushList(stack: string): string {
  return eachListed(stack, push).reverse().join('\n');
}

function pullList(stack: string): string {
  return eachListed(stack, pull).join('\n');
}

/** TFR and EXG. A register code that the 6809 lacks is found before anything is written, and takes no cycles. */
function transfer(mnemonic: string, cycles: number): string {
  const select = (code: string, action: (register: string) => string): string => {
    const cases = TRANSFER_REGISTERS.map((register, index) =>
      REGISTERS_OF_6309.has(register) ? '' : `case ${index}: ${action(register)} break;\n`,
    );
    return `switch (${code}) {\n${cases.join('')}default: left += ${cycles}; ${ILLEGAL} }`;
  };
  const [first, second] = ['m >> 4', 'm & 15'];
  const copy =
    select(first, (register) => `r = ${widened(register)};`) + select(second, (register) => narrowed(register, 'r'));
  if (mnemonic === 'tfr') return copy;
  // The chip holds the second register in a latch, which widens any byte with ones, and writes the first one last.
  const latch = select(second, (register) => `ea = ${isByteRegister(register) ? '0xff00 | ' : ''}${get(register)};`);
  return latch + copy + select(first, (register) => narrowed(register, 'ea'));
}

/** The data sheet leaves mixed sizes undefined; the chip widens A and B with ones, and doubles CC and DP. */
function widened(register: string): string {
  if (register === 'a' || register === 'b') return `0xff00 | ${register}`;
  return isByteRegister(register) ? `${get(register)} * 0x101` : get(register);
}

/** A register of one byte takes the low half of the variable. */
function narrowed(register: string, variable: string): string {
  return (isByteRegister(register) ? `${variable} &= 0xff; ` : '') + set(register, variable);
}
