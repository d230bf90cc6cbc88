// The tables of Motorola's MC6809 data sheet, laid out much as it prints them. Nothing here comes from the product.

/** Each cell is an opcode and its cycles. Indexing, stacking and a long branch that is taken add to the cycles. */
const WITH_OPERAND = `
         immediate direct   indexed  extended
  ADCA   89/2      99/4     A9/4     B9/5
  ADCB   C9/2      D9/4     E9/4     F9/5
  ADDA   8B/2      9B/4     AB/4     BB/5
  ADDB   CB/2      DB/4     EB/4     FB/5
  ADDD   C3/4      D3/6     E3/6     F3/7
  ANDA   84/2      94/4     A4/4     B4/5
  ANDB   C4/2      D4/4     E4/4     F4/5
  ANDCC  1C/3      -        -        -
  ASL    -         08/6     68/6     78/7
  ASR    -         07/6     67/6     77/7
  BITA   85/2      95/4     A5/4     B5/5
  BITB   C5/2      D5/4     E5/4     F5/5
  CLR    -         0F/6     6F/6     7F/7
  CMPA   81/2      91/4     A1/4     B1/5
  CMPB   C1/2      D1/4     E1/4     F1/5
  CMPD   1083/5    1093/7   10A3/7   10B3/8
  CMPS   118C/5    119C/7   11AC/7   11BC/8
  CMPU   1183/5    1193/7   11A3/7   11B3/8
  CMPX   8C/4      9C/6     AC/6     BC/7
  CMPY   108C/5    109C/7   10AC/7   10BC/8
  COM    -         03/6     63/6     73/7
  CWAI   3C/20     -        -        -
  DEC    -         0A/6     6A/6     7A/7
  EORA   88/2      98/4     A8/4     B8/5
  EORB   C8/2      D8/4     E8/4     F8/5
  EXG    1E/8      -        -        -
  INC    -         0C/6     6C/6     7C/7
  JMP    -         0E/3     6E/3     7E/4
  JSR    -         9D/7     AD/7     BD/8
  LDA    86/2      96/4     A6/4     B6/5
  LDB    C6/2      D6/4     E6/4     F6/5
  LDD    CC/3      DC/5     EC/5     FC/6
  LDS    10CE/4    10DE/6   10EE/6   10FE/7
  LDU    CE/3      DE/5     EE/5     FE/6
  LDX    8E/3      9E/5     AE/5     BE/6
  LDY    108E/4    109E/6   10AE/6   10BE/7
  LEAS   -         -        32/4     -
  LEAU   -         -        33/4     -
  LEAX   -         -        30/4     -
  LEAY   -         -        31/4     -
  LSR    -         04/6     64/6     74/7
  NEG    -         00/6     60/6     70/7
  ORA    8A/2      9A/4     AA/4     BA/5
  ORB    CA/2      DA/4     EA/4     FA/5
  ORCC   1A/3      -        -        -
  PSHS   34/5      -        -        -
  PSHU   36/5      -        -        -
  PULS   35/5      -        -        -
  PULU   37/5      -        -        -
  ROL    -         09/6     69/6     79/7
  ROR    -         06/6     66/6     76/7
  SBCA   82/2      92/4     A2/4     B2/5
  SBCB   C2/2      D2/4     E2/4     F2/5
  STA    -         97/4     A7/4     B7/5
  STB    -         D7/4     E7/4     F7/5
  STD    -         DD/5     ED/5     FD/6
  STS    -         10DF/6   10EF/6   10FF/7
  STU    -         DF/5     EF/5     FF/6
  STX    -         9F/5     AF/5     BF/6
  STY    -         109F/6   10AF/6   10BF/7
  SUBA   80/2      90/4     A0/4     B0/5
  SUBB   C0/2      D0/4     E0/4     F0/5
  SUBD   83/4      93/6     A3/6     B3/7
  TFR    1F/6      -        -        -
  TST    -         0D/6     6D/6     7D/7`;

const INHERENT = `
  ABX  3A/3    ASLA 48/2    ASLB 58/2    ASRA 47/2    ASRB 57/2    CLRA 4F/2    CLRB 5F/2
  COMA 43/2    COMB 53/2    DAA  19/2    DECA 4A/2    DECB 5A/2    INCA 4C/2    INCB 5C/2
  LSRA 44/2    LSRB 54/2    MUL  3D/11   NEGA 40/2    NEGB 50/2    NOP  12/2    ROLA 49/2
  ROLB 59/2    RORA 46/2    RORB 56/2    RTI  3B/6    RTS  39/5    SEX  1D/2    SWI  3F/19
  SWI2 103F/20 SWI3 113F/20 SYNC 13/4    TSTA 4D/2    TSTB 5D/2`;

const SHORT_BRANCHES = `
  BCC 24/3   BCS 25/3   BEQ 27/3   BGE 2C/3   BGT 2E/3   BHI 22/3   BLE 2F/3   BLS 23/3   BLT 2D/3
  BMI 2B/3   BNE 26/3   BPL 2A/3   BRA 20/3   BRN 21/3   BSR 8D/7   BVC 28/3   BVS 29/3`;

const LONG_BRANCHES = `
  LBCC 1024/5   LBCS 1025/5   LBEQ 1027/5   LBGE 102C/5   LBGT 102E/5   LBHI 1022/5
  LBLE 102F/5   LBLS 1023/5   LBLT 102D/5   LBMI 102B/5   LBNE 1026/5   LBPL 102A/5
  LBRA 16/5     LBRN 1021/5   LBSR 17/9     LBVC 1028/5   LBVS 1029/5`;

export interface Opcode {
  /** With its prefix, if it has one, as the high byte. */
  code: number;
  mnemonic: string;
  mode: string;
  cycles: number;
}

const wordsOf = (text: string) => text.trim().split(/\s+/);

function opcodeOf(mnemonic: string, mode: string, cell: string): Opcode {
  const [code, cycles] = cell.split('/');
  return { code: parseInt(code, 16), mnemonic, mode, cycles: Number(cycles) };
}

/** Reads a table that has a row for each mnemonic and a column for each mode. */
export function readTable(table: string): Opcode[] {
  const [modes, ...rows] = table.trim().split('\n').map(wordsOf);
  return rows.flatMap(([mnemonic, ...cells]) =>
    cells.flatMap((cell, column) => (cell === '-' ? [] : [opcodeOf(mnemonic, modes[column], cell)])),
  );
}

/** Reads a list of mnemonics that all have one mode. */
export function readList(mode: string, list: string): Opcode[] {
  return Array.from(list.matchAll(/(\w+) +(\S+)/g), ([, mnemonic, cell]) => opcodeOf(mnemonic, mode, cell));
}

export const OPCODES: Opcode[] = [
  ...readTable(WITH_OPERAND),
  ...readList('inherent', INHERENT),
  ...readList('short', SHORT_BRANCHES),
  ...readList('long', LONG_BRANCHES),
];

/** The bytes of an opcode, its prefix first. */
export const bytesOf = (code: number) => (code > 0xff ? [code >> 8, code & 0xff] : [code]);

/** The postbyte's bits, the assembler form, and the cycles that it adds. R is the register, n an offset, x either. */
const INDEXED_FORMS = `
  1RR00100  ,R         0     1RR10100  [,R]       3
  0RRnnnnn  n5,R       1
  1RR01000  n8,R       1     1RR11000  [n8,R]     4
  1RR01001  n16,R      4     1RR11001  [n16,R]    7
  1RR00110  A,R        1     1RR10110  [A,R]      4
  1RR00101  B,R        1     1RR10101  [B,R]      4
  1RR01011  D,R        4     1RR11011  [D,R]      7
  1RR00000  ,R+        2
  1RR00001  ,R++       3     1RR10001  [,R++]     6
  1RR00010  ,-R        2
  1RR00011  ,--R       3     1RR10011  [,--R]     6
  1xx01100  n8,PCR     1     1xx11100  [n8,PCR]   4
  1xx01101  n16,PCR    5     1xx11101  [n16,PCR]  8
                             10011111  [n16]      5`;

export interface IndexedForm {
  /** Without the brackets of an indirect form. */
  form: string;
  indirect: boolean;
  register: 'x' | 'y' | 'u' | 's';
  cycles: number;
}

/** Gives each of the 256 postbytes its form, or undefined where the table has none. */
export function readIndexedForms(table: string): (IndexedForm | undefined)[] {
  const rows = Array.from(table.matchAll(/(\S{8}) +(\S+) +(\d)/g));
  return Array.from({ length: 256 }, (_, postbyte) => {
    const bits = postbyte.toString(2).padStart(8, '0');
    const row = rows.find(([, pattern]) => new RegExp(pattern.replace(/[Rnx]/g, '.')).test(bits));
    if (!row) return undefined;
    const [, , form, cycles] = row;
    const register = (['x', 'y', 'u', 's'] as const)[(postbyte >> 5) & 3];
    return { form: form.replace(/[[\]]/g, ''), indirect: form.startsWith('['), register, cycles: Number(cycles) };
  });
}

export const POSTBYTES = readIndexedForms(INDEXED_FORMS);

/** The registers of TFR and EXG, by their code. */
export const PAIR_REGISTERS: Record<number, string | undefined> = {
  0b0000: 'd',
  0b0001: 'x',
  0b0010: 'y',
  0b0011: 'u',
  0b0100: 's',
  0b0101: 'pc',
  0b1000: 'a',
  0b1001: 'b',
  0b1010: 'cc',
  0b1011: 'dp',
};

/** The registers that a postbyte of PSHS, PULS, PSHU or PULU names, in the order in which they are pulled. */
export function listedRegisters(stack: string, postbyte: number): string[] {
  const otherStack = stack === 's' ? 'u' : 's';
  return ['cc', 'a', 'b', 'dp', 'x', 'y', otherStack, 'pc'].filter((_, bit) => postbyte & (1 << bit));
}
