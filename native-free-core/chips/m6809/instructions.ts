// The one table of the 6809's and the 6309's instructions. The assemblers, the disassembler and the interpreters are
// all made from it. The opcode map is regular, so most of the table is written as families and not opcode by opcode.
import { BLOCK_STEPS } from './postbytes';

/** An addressing mode says which bytes follow the opcode. postbytes.ts gives the layout of each kind of postbyte. */
export type Mode =
  | 'inherent'
  | 'immediate8'
  | 'immediate16'
  | 'immediate32'
  | 'direct'
  | 'indexed'
  | 'extended'
  | 'relative8'
  | 'relative16'
  | 'registerPair'
  | 'registerList'
  | 'bitTransfer'
  | 'blockTransfer';

export const PROCESSORS = ['6809', '6309'] as const;
export type Processor = (typeof PROCESSORS)[number];

/** An opcode of two bytes starts with one of these. */
export const PREFIXES: readonly number[] = [0x10, 0x11];

export const MAX_INSTRUCTION_BYTES = 5;

export interface Timing {
  /** The time on a 6809, and on a 6309 in its emulation mode. */
  cycles: number;
  /** The time on a 6309 in its native mode. */
  nativeCycles: number;
}

/** The times leave out what indexing, stacking or a taken long branch adds; see timing.ts. */
export interface Instruction extends Timing {
  mnemonic: string;
  mode: Mode;
  /** A prefix, if the opcode has one, is the high byte. */
  opcode: number;
  /** The first processor that had the instruction. */
  processor: Processor;
  /** An immediate mask byte comes before the address, as in the 6309's AIM, OIM, EIM and TIM. */
  masked?: boolean;
}

type Row = Omit<Instruction, 'processor'>;

// In each of the following functions, the native cycles may be left out where they are the same as the others.

function one(mnemonic: string, mode: Mode, opcode: number, cycles: number, nativeCycles = cycles): Row[] {
  return [{ mnemonic, mode, opcode, cycles, nativeCycles }];
}

/** Gives the mnemonics consecutive opcodes. A dash stands for a gap. */
function series(mnemonics: string, mode: Mode, firstOpcode: number, cycles: number, nativeCycles = cycles): Row[] {
  return mnemonics.split(' ').flatMap((mnemonic, index) => {
    if (mnemonic === '-') return [];
    return one(mnemonic, mode, firstOpcode + index, cycles, nativeCycles);
  });
}

/**
 * Gives the three modes that address memory, from the times of the indexed one. Native mode saves a cycle in the
 * others.
 */
function memoryModes(mnemonic: string, direct: number, indexed: number, cycles: number, nativeCycles: number): Row[] {
  return [
    ...one(mnemonic, 'direct', direct, cycles, nativeCycles - 1),
    ...one(mnemonic, 'indexed', indexed, cycles, nativeCycles),
    ...one(mnemonic, 'extended', indexed + 0x10, cycles + 1, nativeCycles),
  ];
}

/** Gives an instruction that has no immediate mode, such as a store, from its direct opcode. */
function onMemory(mnemonic: string, opcode: number, cycles: number, nativeCycles = cycles): Row[] {
  return memoryModes(mnemonic, opcode, opcode + 0x10, cycles, nativeCycles);
}

/** Gives all four modes of an instruction with an 8-bit operand, from the opcode and times of the immediate one. */
function byteSource(mnemonic: string, opcode: number, cycles: number): Row[] {
  return [...one(mnemonic, 'immediate8', opcode, cycles), ...onMemory(mnemonic, opcode + 0x10, cycles + 2)];
}

/** Does the same for a 16-bit operand. */
function wordSource(mnemonic: string, opcode: number, cycles: number, nativeCycles = cycles): Row[] {
  return [
    ...one(mnemonic, 'immediate16', opcode, cycles, nativeCycles),
    ...onMemory(mnemonic, opcode + 0x10, cycles + 2, nativeCycles + 2),
  ];
}

/** Gives a read-modify-write instruction. Its modes lie in one column of rows 0, 6 and 7 of the opcode map. */
function inPlace(mnemonic: string, column: number, cycles: number, nativeCycles = cycles): Row[] {
  return memoryModes(mnemonic, column, 0x60 + column, cycles, nativeCycles);
}

/** Gives one of the 6309's operations with a mask, which fill gaps in those same rows. */
function withMask(mnemonic: string, column: number, directCycles: number): Row[] {
  const rows = [
    ...one(mnemonic, 'direct', column, directCycles),
    ...one(mnemonic, 'indexed', 0x60 + column, directCycles + 1),
    ...one(mnemonic, 'extended', 0x70 + column, directCycles + 1),
  ];
  return rows.map((row) => ({ ...row, masked: true }));
}

/** The column of the opcode map for each operation on one operand. */
export const UNARY_COLUMNS = {
  neg: 0x0,
  com: 0x3,
  lsr: 0x4,
  ror: 0x6,
  asr: 0x7,
  asl: 0x8,
  rol: 0x9,
  dec: 0xa,
  inc: 0xc,
  tst: 0xd,
  clr: 0xf,
};

/** The column for each operation on a register and a second operand. */
export const BINARY_COLUMNS = {
  sub: 0x0,
  cmp: 0x1,
  sbc: 0x2,
  and: 0x4,
  bit: 0x5,
  ld: 0x6,
  eor: 0x8,
  adc: 0x9,
  or: 0xa,
  add: 0xb,
};

const FIRST_TFM_OPCODE = 0x1138;
const BRANCHES = 'brn bhi bls bcc bcs bne beq bvc bvs bpl bmi bge blt bgt ble';

/** The cycles of the 6809 are from Motorola's data sheet. */
const MC6809: Row[] = [
  ...Object.entries(UNARY_COLUMNS).flatMap(([name, column]) => [
    ...inPlace(name, column, 6, name === 'tst' ? 5 : 6),
    ...one(`${name}a`, 'inherent', 0x40 + column, 2, 1),
    ...one(`${name}b`, 'inherent', 0x50 + column, 2, 1),
  ]),
  ...Object.entries(BINARY_COLUMNS).flatMap(([name, column]) => [
    ...byteSource(`${name}a`, 0x80 + column, 2),
    ...byteSource(`${name}b`, 0xc0 + column, 2),
  ]),
  ...wordSource('subd', 0x83, 4, 3),
  ...wordSource('addd', 0xc3, 4, 3),
  ...wordSource('cmpx', 0x8c, 4, 3),
  ...wordSource('cmpd', 0x1083, 5, 4),
  ...wordSource('cmpy', 0x108c, 5, 4),
  ...wordSource('cmpu', 0x1183, 5, 4),
  ...wordSource('cmps', 0x118c, 5, 4),
  ...wordSource('ldd', 0xcc, 3),
  ...wordSource('ldx', 0x8e, 3),
  ...wordSource('ldu', 0xce, 3),
  ...wordSource('ldy', 0x108e, 4),
  ...wordSource('lds', 0x10ce, 4),
  ...onMemory('sta', 0x97, 4),
  ...onMemory('stb', 0xd7, 4),
  ...onMemory('std', 0xdd, 5),
  ...onMemory('stx', 0x9f, 5),
  ...onMemory('stu', 0xdf, 5),
  ...onMemory('sty', 0x109f, 6),
  ...onMemory('sts', 0x10df, 6),
  ...one('jsr', 'direct', 0x9d, 7, 6),
  ...one('jsr', 'indexed', 0xad, 7, 6),
  ...one('jsr', 'extended', 0xbd, 8, 7),
  ...inPlace('jmp', 0x0e, 3),
  ...series(`bra ${BRANCHES}`, 'relative8', 0x20, 3),
  ...series(BRANCHES.replace(/\bb/g, 'lb'), 'relative16', 0x1021, 5),
  ...one('bsr', 'relative8', 0x8d, 7, 6),
  ...one('lbra', 'relative16', 0x16, 5, 4),
  ...one('lbsr', 'relative16', 0x17, 9, 7),
  ...series('leax leay leas leau', 'indexed', 0x30, 4),
  ...series('pshs puls pshu pulu', 'registerList', 0x34, 5, 4),
  ...one('exg', 'registerPair', 0x1e, 8, 5),
  ...one('tfr', 'registerPair', 0x1f, 6, 4),
  ...one('orcc', 'immediate8', 0x1a, 3),
  ...one('andcc', 'immediate8', 0x1c, 3),
  ...one('cwai', 'immediate8', 0x3c, 20, 22),
  ...one('nop', 'inherent', 0x12, 2, 1),
  ...one('sync', 'inherent', 0x13, 4, 3),
  ...one('daa', 'inherent', 0x19, 2, 1),
  ...one('sex', 'inherent', 0x1d, 2, 1),
  ...one('rts', 'inherent', 0x39, 5, 4),
  ...one('abx', 'inherent', 0x3a, 3, 1),
  ...one('rti', 'inherent', 0x3b, 6),
  ...one('mul', 'inherent', 0x3d, 11, 10),
  ...one('swi', 'inherent', 0x3f, 19, 21),
  ...one('swi2', 'inherent', 0x103f, 20, 22),
  ...one('swi3', 'inherent', 0x113f, 20, 22),
];

/** What the 6309 adds. All of it works in both of the chip's modes. */
const HD6309: Row[] = [
  ...withMask('oim', 0x1, 6),
  ...withMask('aim', 0x2, 6),
  ...withMask('eim', 0x5, 6),
  ...withMask('tim', 0xb, 4),
  ...one('sexw', 'inherent', 0x14, 4),
  ...one('ldq', 'immediate32', 0xcd, 5),
  ...onMemory('ldq', 0x10dc, 8),
  ...onMemory('stq', 0x10dd, 8),
  ...series('addr adcr subr sbcr andr orr eorr cmpr', 'registerPair', 0x1030, 4),
  ...series('pshsw pulsw pshuw puluw', 'inherent', 0x1038, 6),
  ...series('negd - - comd lsrd - rord asrd asld rold decd - incd tstd - clrd', 'inherent', 0x1040, 3, 2),
  ...series('comw lsrw - rorw - - rolw decw - incw tstw - clrw', 'inherent', 0x1053, 3, 2),
  ...series('come - - - - - - dece - ince tste - clre', 'inherent', 0x1143, 3, 2),
  ...series('comf - - - - - - decf - incf tstf - clrf', 'inherent', 0x1153, 3, 2),
  ...wordSource('subw', 0x1080, 5, 4),
  ...wordSource('cmpw', 0x1081, 5, 4),
  ...wordSource('sbcd', 0x1082, 5, 4),
  ...wordSource('andd', 0x1084, 5, 4),
  ...wordSource('bitd', 0x1085, 5, 4),
  ...wordSource('eord', 0x1088, 5, 4),
  ...wordSource('adcd', 0x1089, 5, 4),
  ...wordSource('ord', 0x108a, 5, 4),
  ...wordSource('addw', 0x108b, 5, 4),
  ...wordSource('ldw', 0x1086, 4),
  ...onMemory('stw', 0x1097, 6),
  ...(['sub', 'cmp', 'ld', 'add'] as const).flatMap((name) => [
    ...byteSource(`${name}e`, 0x1180 + BINARY_COLUMNS[name], 3),
    ...byteSource(`${name}f`, 0x11c0 + BINARY_COLUMNS[name], 3),
  ]),
  ...onMemory('ste', 0x1197, 5),
  ...onMemory('stf', 0x11d7, 5),
  ...byteSource('divd', 0x118d, 25),
  ...wordSource('divq', 0x118e, 34),
  ...wordSource('muld', 0x118f, 28),
  ...series('band biand bor bior beor bieor ldbt', 'bitTransfer', 0x1130, 7, 6),
  ...one('stbt', 'bitTransfer', 0x1137, 8, 7),
  ...series('tfm tfm tfm tfm', 'blockTransfer', FIRST_TFM_OPCODE, 6),
  ...one('bitmd', 'immediate8', 0x113c, 4),
  ...one('ldmd', 'immediate8', 0x113d, 5),
];

export const INSTRUCTIONS: readonly Instruction[] = [
  ...MC6809.map((row) => ({ ...row, processor: '6809' as const })),
  ...HD6309.map((row) => ({ ...row, processor: '6309' as const })),
];

/**
 * Programs tell the two chips apart by running the 6309's CLRD. A real 6809 ignores the prefix, and so clears only A.
 * It ignores other prefixes too, but there the interpreter stops, since the program was surely meant for a 6309.
 */
const CLRD_ON_6809: Instruction = { ...one('clra', 'inherent', 0x104f, 3)[0], processor: '6809' };

/** Gives every opcode that the processor executes. */
export function instructionsRunBy(processor: Processor): readonly Instruction[] {
  if (processor === '6309') return INSTRUCTIONS;
  return [...INSTRUCTIONS.filter((instruction) => instruction.processor === '6809'), CLRD_ON_6809];
}

export function opcodeLength({ opcode }: Instruction): number {
  return opcode > 0xff ? 2 : 1;
}

/** Gives the steps of the source and the destination of one of the four TFM instructions. */
export function blockStepsOf({ opcode }: Instruction): string[] {
  return BLOCK_STEPS[opcode - FIRST_TFM_OPCODE];
}

/** Other spellings, and the mnemonic that each stands for. */
export const ALIASES: Readonly<Record<string, string>> = {
  lsl: 'asl',
  lsla: 'asla',
  lslb: 'aslb',
  lsld: 'asld',
  bhs: 'bcc',
  blo: 'bcs',
  lbhs: 'lbcc',
  lblo: 'lbcs',
};

/** Every form of one mnemonic. */
export interface Operation {
  /** The first form in the table tells an assembler what kind of operand to expect. */
  first: Instruction;
  forms: Partial<Record<Mode, Instruction>>;
}

const operationsByProcessor: Partial<Record<Processor, ReadonlyMap<string, Operation>>> = {};

/** Gives the processor's operations by lower-case mnemonic. The 6309's set includes the 6809's. */
export function operationsOf(processor: Processor): ReadonlyMap<string, Operation> {
  operationsByProcessor[processor] ??= collectOperations(processor);
  return operationsByProcessor[processor];
}

function collectOperations(processor: Processor): Map<string, Operation> {
  const operations = new Map<string, Operation>();
  for (const instruction of INSTRUCTIONS) {
    if (processor === '6809' && instruction.processor === '6309') continue;
    const operation = operations.get(instruction.mnemonic) ?? { first: instruction, forms: {} };
    operation.forms[instruction.mode] ??= instruction;
    operations.set(instruction.mnemonic, operation);
  }
  for (const [alias, mnemonic] of Object.entries(ALIASES)) {
    const operation = operations.get(mnemonic);
    if (operation) operations.set(alias, operation);
  }
  return operations;
}
