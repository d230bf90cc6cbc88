// The one instruction table. The encoder, the disassembler and the CPU are all made from it.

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

export type Processor = '6809' | '6309';

/** The bytes that an opcode of two bytes starts with. */
export const PREFIXES: readonly number[] = [0x10, 0x11];

export interface Instruction {
  mnemonic: string;
  mode: Mode;
  /** With its $10 or $11 prefix, if any, as the high byte. */
  opcode: number;
  /** From the data sheet, before what indexing, stacking or a taken long branch adds. */
  cycles: number;
  processor: Processor;
  /** An immediate mask byte comes before the address (aim, oim, eim, tim). */
  masked?: boolean;
}

type Row = Omit<Instruction, 'processor'>;

const one = (mnemonic: string, mode: Mode, opcode: number, cycles: number): Row[] => [
  { mnemonic, mode, opcode, cycles },
];

/** Consecutive opcodes; a dash is a gap. */
const run = (mnemonics: string, mode: Mode, first: number, cycles: number): Row[] =>
  mnemonics
    .split(' ')
    .flatMap((mnemonic, index) => (mnemonic === '-' ? [] : one(mnemonic, mode, first + index, cycles)));

/** Direct, indexed and extended forms, from the opcode and cycles of the direct one. */
const memory = (mnemonic: string, opcode: number, cycles: number): Row[] => [
  ...one(mnemonic, 'direct', opcode, cycles),
  ...one(mnemonic, 'indexed', opcode + 0x10, cycles),
  ...one(mnemonic, 'extended', opcode + 0x20, cycles + 1),
];

/** All four forms, from the opcode and cycles of the immediate one. */
const source =
  (mode: Mode) =>
  (mnemonic: string, opcode: number, cycles: number): Row[] => [
    ...one(mnemonic, mode, opcode, cycles),
    ...memory(mnemonic, opcode + 0x10, cycles + 2),
  ];
const byteSource = source('immediate8');
const wordSource = source('immediate16');

/** Read-modify-write instructions have their direct forms in row 0. */
const inPlace = (mnemonic: string, column: number, cycles: number): Row[] => [
  ...one(mnemonic, 'direct', column, cycles),
  ...one(mnemonic, 'indexed', 0x60 + column, cycles),
  ...one(mnemonic, 'extended', 0x70 + column, cycles + 1),
];

/** The 6309's operations with a mask lie in the same rows. Their indexed form takes as long as the extended one. */
const masked = (mnemonic: string, column: number, cycles: number): Row[] =>
  inPlace(mnemonic, column, cycles).map((row) => ({
    ...row,
    cycles: row.mode === 'direct' ? cycles : cycles + 1,
    masked: true,
  }));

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

const BRANCHES = 'brn bhi bls bcc bcs bne beq bvc bvs bpl bmi bge blt bgt ble';

const MC6809: Row[] = [
  ...Object.entries(UNARY_COLUMNS).flatMap(([name, column]) => [
    ...inPlace(name, column, 6),
    ...one(`${name}a`, 'inherent', 0x40 + column, 2),
    ...one(`${name}b`, 'inherent', 0x50 + column, 2),
  ]),
  ...Object.entries(BINARY_COLUMNS).flatMap(([name, column]) => [
    ...byteSource(`${name}a`, 0x80 + column, 2),
    ...byteSource(`${name}b`, 0xc0 + column, 2),
  ]),
  ...wordSource('subd', 0x83, 4),
  ...wordSource('addd', 0xc3, 4),
  ...wordSource('cmpx', 0x8c, 4),
  ...wordSource('cmpd', 0x1083, 5),
  ...wordSource('cmpy', 0x108c, 5),
  ...wordSource('cmpu', 0x1183, 5),
  ...wordSource('cmps', 0x118c, 5),
  ...wordSource('ldd', 0xcc, 3),
  ...wordSource('ldx', 0x8e, 3),
  ...wordSource('ldu', 0xce, 3),
  ...wordSource('ldy', 0x108e, 4),
  ...wordSource('lds', 0x10ce, 4),
  ...memory('sta', 0x97, 4),
  ...memory('stb', 0xd7, 4),
  ...memory('std', 0xdd, 5),
  ...memory('stx', 0x9f, 5),
  ...memory('stu', 0xdf, 5),
  ...memory('sty', 0x109f, 6),
  ...memory('sts', 0x10df, 6),
  ...memory('jsr', 0x9d, 7),
  ...inPlace('jmp', 0x0e, 3),
  ...run(`bra ${BRANCHES}`, 'relative8', 0x20, 3),
  ...run(BRANCHES.replace(/\bb/g, 'lb'), 'relative16', 0x1021, 5),
  ...one('bsr', 'relative8', 0x8d, 7),
  ...one('lbra', 'relative16', 0x16, 5),
  ...one('lbsr', 'relative16', 0x17, 9),
  ...run('leax leay leas leau', 'indexed', 0x30, 4),
  ...run('pshs puls pshu pulu', 'registerList', 0x34, 5),
  ...one('exg', 'registerPair', 0x1e, 8),
  ...one('tfr', 'registerPair', 0x1f, 6),
  ...one('orcc', 'immediate8', 0x1a, 3),
  ...one('andcc', 'immediate8', 0x1c, 3),
  ...one('cwai', 'immediate8', 0x3c, 20),
  ...one('nop', 'inherent', 0x12, 2),
  ...one('sync', 'inherent', 0x13, 4),
  ...one('daa', 'inherent', 0x19, 2),
  ...one('sex', 'inherent', 0x1d, 2),
  ...one('rts', 'inherent', 0x39, 5),
  ...one('abx', 'inherent', 0x3a, 3),
  ...one('rti', 'inherent', 0x3b, 6),
  ...one('mul', 'inherent', 0x3d, 11),
  ...one('swi', 'inherent', 0x3f, 19),
  ...one('swi2', 'inherent', 0x103f, 20),
  ...one('swi3', 'inherent', 0x113f, 20),
];

/** Assembled and disassembled, not executed. Cycles are those of emulation mode. */
const HD6309: Row[] = [
  ...masked('oim', 0x1, 6),
  ...masked('aim', 0x2, 6),
  ...masked('eim', 0x5, 6),
  ...masked('tim', 0xb, 4),
  ...one('sexw', 'inherent', 0x14, 4),
  ...one('ldq', 'immediate32', 0xcd, 5),
  ...memory('ldq', 0x10dc, 8),
  ...memory('stq', 0x10dd, 8),
  ...run('addr adcr subr sbcr andr orr eorr cmpr', 'registerPair', 0x1030, 4),
  ...run('pshsw pulsw pshuw puluw', 'inherent', 0x1038, 6),
  ...run('negd - - comd lsrd - rord asrd asld rold decd - incd tstd - clrd', 'inherent', 0x1040, 3),
  ...run('comw lsrw - rorw - - rolw decw - incw tstw - clrw', 'inherent', 0x1053, 3),
  ...run('come - - - - - - dece - ince tste - clre', 'inherent', 0x1143, 3),
  ...run('comf - - - - - - decf - incf tstf - clrf', 'inherent', 0x1153, 3),
  ...Object.entries({
    subw: 0x0,
    cmpw: 0x1,
    sbcd: 0x2,
    andd: 0x4,
    bitd: 0x5,
    eord: 0x8,
    adcd: 0x9,
    ord: 0xa,
    addw: 0xb,
  }).flatMap(([name, column]) => wordSource(name, 0x1080 + column, 5)),
  ...wordSource('ldw', 0x1086, 4),
  ...memory('stw', 0x1097, 6),
  ...(['sub', 'cmp', 'ld', 'add'] as const).flatMap((name) => [
    ...byteSource(`${name}e`, 0x1180 + BINARY_COLUMNS[name], 3),
    ...byteSource(`${name}f`, 0x11c0 + BINARY_COLUMNS[name], 3),
  ]),
  ...memory('ste', 0x1197, 5),
  ...memory('stf', 0x11d7, 5),
  ...byteSource('divd', 0x118d, 25),
  ...wordSource('divq', 0x118e, 34),
  ...wordSource('muld', 0x118f, 28),
  ...run('band biand bor bior beor bieor ldbt', 'bitTransfer', 0x1130, 7),
  ...one('stbt', 'bitTransfer', 0x1137, 8),
  ...run('tfm tfm tfm tfm', 'blockTransfer', 0x1138, 6),
  ...one('bitmd', 'immediate8', 0x113c, 4),
  ...one('ldmd', 'immediate8', 0x113d, 5),
];

export const INSTRUCTIONS: readonly Instruction[] = [
  ...MC6809.map((row) => ({ ...row, processor: '6809' as const })),
  ...HD6309.map((row) => ({ ...row, processor: '6309' as const })),
];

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
  /** The first form; it tells what kind of operand to expect. */
  first: Instruction;
  forms: Partial<Record<Mode, Instruction>>;
}

/** By lower-case mnemonic. The 6309's set includes the 6809's. */
export function operationsOf(processor: Processor): Map<string, Operation> {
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
