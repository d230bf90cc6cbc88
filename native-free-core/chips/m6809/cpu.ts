// The 6809's state. `execute`, which the build generates from the instruction table, moves it on.

export const ADDRESS_SPACE = 0x10000;

export const Flag = {
  carry: 0x01,
  overflow: 0x02,
  zero: 0x04,
  negative: 0x08,
  irqMask: 0x10,
  halfCarry: 0x20,
  firqMask: 0x40,
  entire: 0x80,
} as const;

export interface Cpu {
  a: number;
  b: number;
  dp: number;
  cc: number;
  x: number;
  y: number;
  u: number;
  s: number;
  pc: number;
  cycles: number;
  instructions: number;
}

/**
 * Why `execute` returned. Interrupts are the owner's business, so the instructions that raise or await one stop
 * with their cycles counted, PC past them and nothing stacked. After an illegal one, PC is at its first byte.
 */
export type Halt = 'budget' | 'swi' | 'swi2' | 'swi3' | 'sync' | 'cwai' | 'illegal' | 'breakpoint' | 'watchpoint';

/** What `executeProbing` looks out for at an address. */
export const Mark = { breakpoint: 1, watched: 2 } as const;

export function createCpu(): Cpu {
  return { a: 0, b: 0, dp: 0, cc: 0, x: 0, y: 0, u: 0, s: 0, pc: 0, cycles: 0, instructions: 0 };
}

export function getD(cpu: Cpu): number {
  return (cpu.a << 8) | cpu.b;
}

export function setD(cpu: Cpu, value: number): void {
  cpu.a = (value >> 8) & 0xff;
  cpu.b = value & 0xff;
}

/** Stacks every register, as an interrupt does, and continues at `handler`; `rti` comes back. */
export function interrupt(cpu: Cpu, memory: Uint8Array, handler: number): void {
  cpu.cc |= Flag.entire;
  const words = [cpu.pc, cpu.u, cpu.y, cpu.x].flatMap((word) => [word, word >> 8]);
  for (const byte of [...words, cpu.dp, cpu.b, cpu.a, cpu.cc]) {
    cpu.s = (cpu.s - 1) & 0xffff;
    memory[cpu.s] = byte;
  }
  cpu.pc = handler;
}
