// The instruction set of the Universal Machine, the virtual machine of the 2006 ICFP contest. The assembler and the
// emulator share it. The machine has eight 32-bit registers, and a memory of numbered segments (arrays of words), of
// which segment 0 is the running program. An instruction is one word, in one of two layouts:
//
//   bits   31-28     27-9     8-6  5-3  2-0             31-28  27-25  24-0
//         | opcode | unused |  A  |  B  |  C  |        |  13  |   A  | value |
//
// A, B and C are the numbers of registers. STATEMENTS, below, says what each opcode does with them.
import { hex } from '../../common/format';

export const Op = {
  move: 0,
  load: 1,
  store: 2,
  add: 3,
  multiply: 4,
  divide: 5,
  nand: 6,
  halt: 7,
  map: 8,
  unmap: 9,
  output: 10,
  input: 11,
  jump: 12,
  value: 13,
} as const;
export const REGISTERS = 8;
/** One more than the largest value that a single instruction can load. */
export const VALUE_LIMIT = 2 ** 25;

const OPCODE_SHIFT = 28;
const A_SHIFT = 6;
const B_SHIFT = 3;
/** Where register A is in the instruction that loads a value. */
const VALUE_A_SHIFT = 25;
const REGISTER_BITS = 3;
const REGISTER_MASK = REGISTERS - 1;

export function encode(op: number, a: number, b: number, c: number): number {
  return (op << OPCODE_SHIFT) | (a << A_SHIFT) | (b << B_SHIFT) | c;
}

export function encodeValue(a: number, value: number): number {
  return (Op.value << OPCODE_SHIFT) | (a << VALUE_A_SHIFT) | value;
}

export const opcodeOf = (word: number): number => word >>> OPCODE_SHIFT;

/** Gives every field, whether or not the opcode uses it. */
export function decode(word: number): Record<'op' | 'a' | 'b' | 'c' | 'value', number> {
  const op = opcodeOf(word);
  return {
    op,
    a: (word >> (op === Op.value ? VALUE_A_SHIFT : A_SHIFT)) & REGISTER_MASK,
    b: (word >> B_SHIFT) & REGISTER_MASK,
    c: word & REGISTER_MASK,
    value: word & (VALUE_LIMIT - 1),
  };
}

/** For each opcode of the first layout, the statement of UMASM that makes it. `m[B][C]` is word C of segment B. */
const STATEMENTS = [
  'if (C != 0) A := B',
  'A := m[B][C]',
  'm[A][B] := C',
  'A := B + C',
  'A := B * C',
  'A := B / C',
  'A := B nand C',
  'halt',
  'B := map segment (C words)',
  'unmap m[C]',
  'output C',
  'C := input()',
  'goto *C in program m[B]',
];

/** Counts the bits, from the lowest up, that hold an opcode's operands. */
function operandBits(op: number): number {
  if (op === Op.value) return OPCODE_SHIFT;
  if (op === Op.halt) return 0;
  if (op < Op.halt) return 3 * REGISTER_BITS;
  if (op === Op.map || op === Op.jump) return 2 * REGISTER_BITS;
  return REGISTER_BITS;
}

/** Gives a statement that assembles back to the same word. A word with any unused bit set must therefore be data. */
export function disassemble(word: number): string {
  const { op, a, b, c, value } = decode(word);
  const belowOpcode = word & ((1 << OPCODE_SHIFT) - 1);
  const unusedBits = belowOpcode >>> operandBits(op);
  if (op > Op.value || unusedBits !== 0) return `.data 0x${hex(word >>> 0, 8)}`;
  if (op === Op.value) return `r${a} := ${value}`;
  const registers: Record<string, number> = { A: a, B: b, C: c };
  return STATEMENTS[op].replace(/[ABC]/g, (field) => `r${registers[field]}`);
}
