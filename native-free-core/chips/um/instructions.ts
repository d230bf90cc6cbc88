import { hex } from '../../common/format';
import type { Disassembled } from '../../common/processor';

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

export const encode = (op: number, a: number, b: number, c: number): number => (op << 28) | (a << 6) | (b << 3) | c;
export const encodeValue = (a: number, value: number): number => (Op.value << 28) | (a << 25) | value;

export function decode(word: number): Record<'op' | 'a' | 'b' | 'c' | 'value', number> {
  const op = word >>> 28;
  return {
    op,
    a: (word >> (op === Op.value ? 25 : 6)) & 7,
    b: (word >> 3) & 7,
    c: word & 7,
    value: word & (VALUE_LIMIT - 1),
  };
}

const FORMS = [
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
  'A := V',
];

/** As the statement of UMASM that makes just this instruction. */
export function disassemble(word: number): string {
  const { op, a, b, c, value } = decode(word);
  const usedBits =
    op === Op.value ? 28 : op === Op.halt ? 0 : op < Op.halt ? 9 : op === Op.map || op === Op.jump ? 6 : 3;
  const isExact = op <= Op.value && (word & 0x0fffffff) >>> usedBits === 0;
  return isExact
    ? FORMS[op].replace(/[ABCV]/g, (field) =>
        field === 'V' ? String(value) : `r${field === 'A' ? a : field === 'B' ? b : c}`,
      )
    : `.data 0x${hex(word >>> 0, 8)}`;
}

/** The machine has only jumps. A call has just loaded the address after itself; a return goes where no constant says. */
export function flowOf(address: number, wordAt: (address: number) => number): Disassembled['flow'] {
  const [jump, last, lastButOne] = [0, 1, 2].map((back) => decode(wordAt(address - back)));
  if (jump.op !== Op.jump || (last.op === Op.move && last.a === jump.c && last.value !== 0)) return undefined;
  const loads = last.op === Op.value ? [last, ...(lastButOne.op === Op.value ? [lastButOne] : [])] : [];
  if (loads.some(({ a, value }) => a !== jump.c && value === address + 1)) return 'call';
  return loads.some(({ a }) => a === jump.c) ? undefined : 'return';
}
