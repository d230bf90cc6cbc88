// The Motorola 6809 and its superset, the Hitachi 6309. This file holds the processor's state, which is plain data.
//
// The folder is built round one table of instructions (instructions.ts). The assemblers encode from that table, the
// disassembler decodes from it, and at build time generator/ turns it into interpreters in WebAssembly.
//
// A machine runs a `Cpu` on a bus, which owns the memory:
//   flat-bus.ts    gives separate spaces of 64K, as a kernel wants for its processes;
//   paged-bus.ts   maps pages of a larger memory and has a window for devices, as a real computer does.
// A bus runs instructions only. It stops at anything that would take a vector, such as SWI, so that a re-made kernel
// can serve the request itself. A machine that emulates hardware adds an `Mpu` (mpu.ts), which has the interrupt lines
// and takes the vectors as the chip does.

export const ADDRESS_SPACE = 0x10000;

/** The bits of the condition code register, CC. */
export const Flag = {
  carry: 0x01,
  overflow: 0x02,
  zero: 0x04,
  negative: 0x08,
  irqMask: 0x10,
  halfCarry: 0x20,
  firqMask: 0x40,
  /** This flag, in a stacked CC, tells RTI that every register was stacked. */
  entire: 0x80,
} as const;

/** The bits of the 6309's mode register, MD. */
export const ModeBit = {
  /** In native mode many instructions are quicker, and interrupts also stack W. */
  native: 0x01,
  /** FIRQ stacks every register, as IRQ does. */
  firqStacksAll: 0x02,
  illegalInstruction: 0x40,
  divisionByZero: 0x80,
} as const;

export const NO_TRANSFER = -1;

export interface Cpu {
  /** The accumulators A and B are the high and low halves of D. */
  a: number;
  b: number;
  /** The direct page is the high byte of every direct address. */
  dp: number;
  cc: number;
  x: number;
  y: number;
  u: number;
  s: number;
  pc: number;
  /** Only the 6309 has E, F, V and MD. E and F are the high and low halves of W. */
  e: number;
  f: number;
  v: number;
  md: number;
  /**
   * Between two bytes of the 6309's block move, TFM, this and PC are both its address. Otherwise it is `NO_TRANSFER`.
   */
  transferAddress: number;
  /** Running adds to the two counts. Each byte that TFM moves counts as an instruction. */
  cycles: number;
  instructions: number;
}

/** The reasons for which a bus stops running a CPU. The interpreters report one by its index. */
export const HALTS = [
  // The time is used up, or the slice was ended early.
  'budget',
  // These have had their cycles counted and leave PC past the instruction, but have stacked nothing.
  'swi',
  'swi2',
  'swi3',
  'sync',
  'cwai',
  'divisionByZero',
  // An undefined opcode or postbyte changes nothing, and leaves PC at the instruction's first byte.
  'illegal',
  // A probing bus stops before a marked instruction, and after a write to a marked address.
  'breakpoint',
  'watchpoint',
] as const;
export type Halt = (typeof HALTS)[number];

/** What a probing bus looks out for at an address. */
export const Mark = { breakpoint: 1, watched: 2, routine: 4 } as const;

export function createCpu(): Cpu {
  return {
    a: 0,
    b: 0,
    dp: 0,
    cc: 0,
    x: 0,
    y: 0,
    u: 0,
    s: 0,
    pc: 0,
    e: 0,
    f: 0,
    v: 0,
    md: 0,
    transferAddress: NO_TRANSFER,
    cycles: 0,
    instructions: 0,
  };
}

export function getD(cpu: Cpu): number {
  return (cpu.a << 8) | cpu.b;
}

export function setD(cpu: Cpu, value: number): void {
  cpu.a = (value >> 8) & 0xff;
  cpu.b = value & 0xff;
}

export function getW(cpu: Cpu): number {
  return (cpu.e << 8) | cpu.f;
}

export function setW(cpu: Cpu, value: number): void {
  cpu.e = (value >> 8) & 0xff;
  cpu.f = value & 0xff;
}

export function isNative(cpu: Cpu): boolean {
  return (cpu.md & ModeBit.native) !== 0;
}
