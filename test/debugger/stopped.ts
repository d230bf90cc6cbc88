// A stopped program, put together without a machine: its memory, its registers and what a compiler would say of them.
import { debugInfoOf, type DebugInfo, type DebugType } from '@core/common/debug-info';
import { MAIN_IMAGE, type Processor } from '@core/common/processor';
import type { Notation } from '@core/common/notation';
import type { SymbolInfo } from '@core/common/toolchain';
import { framesOf } from '@core/debugger/frames';
import { Images, type DebugImage } from '@core/debugger/images';
import { Scope } from '@core/debugger/scope';
import { variableView } from '@core/debugger/views';

export const HEX: Notation = { radix: 16, prefix: '$', addressDigits: 4, timeUnit: 'cycle' };
export const DECIMAL: Notation = { radix: 10, prefix: '', addressDigits: 1, timeUnit: 'instruction' };
export const BASE = 0x200;
export const STACK = 0x100;
const MEMORY_SIZE = 0x400;

export const T = {
  int: 0,
  char: 1,
  unsigned: 2,
  long: 3,
  float: 4,
  double: 5,
  void: 6,
  point: 7,
  pointTo: 8,
  points: 9,
  text: 10,
  name: 11,
  ints: 12,
  intTo: 13,
  voidTo: 14,
  cube: 15,
  square: 16,
  row: 17,
  uchar: 18,
};

const TYPES: DebugType[] = [
  { name: 'int', kind: 'integer', size: 2, signed: true },
  { name: 'char', kind: 'integer', size: 1, signed: true },
  { name: 'unsigned', kind: 'integer', size: 2, signed: false },
  { name: 'long', kind: 'integer', size: 4, signed: true },
  { name: 'float', kind: 'real', size: 4 },
  { name: 'double', kind: 'real', size: 8 },
  { name: 'void', kind: 'opaque', size: 0 },
  {
    name: 'struct point',
    kind: 'structure',
    size: 6,
    members: [
      { name: 'x', type: T.int, offset: 0 },
      { name: 'flag', type: T.unsigned, offset: 2, field: { shift: 0, width: 1 } },
      { name: 'tilt', type: T.int, offset: 2, field: { shift: 4, width: 3 } },
      { name: 'next', type: T.pointTo, offset: 4 },
    ],
  },
  { name: 'struct point *', kind: 'pointer', size: 2, to: T.point },
  { name: 'struct point[2]', kind: 'array', size: 12, of: T.point, length: 2 },
  { name: 'char *', kind: 'pointer', size: 2, to: T.char },
  { name: 'char[4]', kind: 'array', size: 4, of: T.char, length: 4 },
  { name: 'int[600]', kind: 'array', size: 1200, of: T.int, length: 600 },
  { name: 'int *', kind: 'pointer', size: 2, to: T.int },
  { name: 'void *', kind: 'pointer', size: 2, to: T.void },
  { name: 'int[1][1][8]', kind: 'array', size: 16, of: T.square, length: 1 },
  { name: 'int[1][8]', kind: 'array', size: 16, of: T.row, length: 1 },
  { name: 'int[8]', kind: 'array', size: 16, of: T.int, length: 8 },
  { name: 'unsigned char', kind: 'integer', size: 1, signed: false },
];

export const bytesOf = (text: string) => [...Buffer.from(text, 'latin1')];
export const global = (name: string, type: number, data: number, file = 'a.c') => ({
  name,
  type,
  location: { data },
  file,
});
export const symbol = (name: string, value: number, kind: string): SymbolInfo => ({
  name,
  value,
  kind,
  global: true,
  section: 'a',
  definition: { file: 'a.a', line: 1 },
});

export class Stopped {
  readonly memory: number[] = Array(MEMORY_SIZE).fill(0);
  readonly registers: Record<string, number> = { a: 5, u: 0xfffe };
  readonly processor: Processor;
  readonly images = new Images();
  readonly main: DebugImage;

  constructor(
    info: Partial<DebugInfo> = {},
    processor: Partial<Processor> = {},
    private readonly notation = HEX,
  ) {
    this.main = this.images.add(MAIN_IMAGE, { ...debugInfoOf([], []), types: TYPES, ...info });
    this.processor = {
      id: 1,
      title: '',
      pc: BASE,
      wordBits: 8,
      images: [{ name: MAIN_IMAGE, base: BASE, size: Infinity }],
      // A return address is any word on the stack that lies in the program.
      stack: {
        pointer: STACK,
        findReturn: (from) =>
          this.memory.map((_, at) => at).find((at) => at >= from && at < BASE && this.memory[at] === BASE >> 8),
        returnAt: (base) => ({ pc: this.memory[base] * 256 + this.memory[base + 1], pointer: base + 2 }),
      },
      registers: () => Object.entries(this.registers).map(([name, value]) => ({ name, value, bits: 16 })),
      setRegister: (name, value) => (this.registers[name] = value),
      read: (address) => this.memory[address],
      write: (address, value) => (this.memory[address] = value),
      // An instruction's first cell says how much longer than one cell it is. It refers to its own address.
      disassemble: (address, name) => ({ text: `to ${name?.(address) ?? address}`, size: 1 + this.memory[address] }),
      // A real number is its first cell over its second.
      realOf: ([numerator, denominator]) => numerator / denominator,
      ...processor,
    };
  }

  store(address: number, ...cells: number[]) {
    this.memory.splice(address, cells.length, ...cells);
    return this;
  }

  scope(frame = 0) {
    return new Scope(this.processor, framesOf(this.processor, this.images)[frame], this.images, this.notation);
  }

  /** The value as it is shown, or else what is wrong with the expression. */
  text(expression: string, frame = 0) {
    return variableView(this.scope(frame), expression).text;
  }
}

/** A C program with globals of every kind. */
export function withGlobals() {
  const globals = [
    global('i', T.int, 0x10),
    global('total', T.long, 0x12),
    global('ratio', T.float, 0x16),
    global('three', T.double, 0x1a),
    global('points', T.points, 0x30),
    global('p', T.pointTo, 0x3c),
    global('name', T.name, 0x40),
    global('text', T.text, 0x46),
    global('ints', T.ints, 0x50),
    global('q', T.intTo, 0x48),
    global('any', T.voidTo, 0x48),
    global('cube', T.cube, 0x50),
  ];
  return new Stopped({ globals, functions: [{ name: 'main', address: 0, size: 9, locals: [] }] })
    .store(0x10, 0xff, 0xfe, 0xff, 0xfe, 0xee, 0x90, 1, 3, 0, 0, 3, 1)
    .store(0x30, 0, 7, 0, 0x51, 0, 0x36, 0, 9, 0, 0x30, 0, 0, 0, 0x36)
    .store(0x40, ...bytesOf('Ada\n!\0'), 0, 0x41, 0, 0x52)
    .store(0x50, 0, 1, 0, 2, 0, 3);
}
