// What an interrupt pushes on the S stack, for RTI to pull. The offsets count from S after the push.
//
//   offset           0   1   2   3   4   5   6   7   8   9   10  11  12  13
//   short (FIRQ)     CC  PC
//   entire           CC  A   B   DP  X       Y       U       PC
//   entire, native   CC  A   B   E   F   DP  X       Y       U       PC
import { Flag, isNative, NO_TRANSFER, type Cpu } from './cpu';

type WriteByte = (address: number, value: number) => void;

// A booted system pushes a frame for every system call and every tick, so the registers are pushed without a list.

export function pushEntireFrame(cpu: Cpu, write: WriteByte): void {
  cpu.cc |= Flag.entire;
  pushWord(cpu, cpu.pc, write);
  pushWord(cpu, cpu.u, write);
  pushWord(cpu, cpu.y, write);
  pushWord(cpu, cpu.x, write);
  pushByte(cpu, cpu.dp, write);
  if (isNative(cpu)) {
    pushByte(cpu, cpu.f, write);
    pushByte(cpu, cpu.e, write);
  }
  pushByte(cpu, cpu.b, write);
  pushByte(cpu, cpu.a, write);
  finishFrame(cpu, write);
}

export function pushShortFrame(cpu: Cpu, write: WriteByte): void {
  cpu.cc &= ~Flag.entire;
  pushWord(cpu, cpu.pc, write);
  finishFrame(cpu, write);
}

/** Gives the registers that an RTI would restore from the entire frame at S. */
export function readEntireFrame(cpu: Cpu, read: (address: number) => number): Cpu {
  const restored = { ...cpu };
  const pull = (): number => {
    const byte = read(restored.s);
    restored.s = (restored.s + 1) & 0xffff;
    return byte;
  };
  const w = isNative(cpu) ? (['e', 'f'] as const) : [];
  for (const name of ['cc', 'a', 'b', ...w, 'dp'] as const) restored[name] = pull();
  for (const name of ['x', 'y', 'u', 'pc'] as const) restored[name] = (pull() << 8) | pull();
  return restored;
}

function finishFrame(cpu: Cpu, write: WriteByte): void {
  pushByte(cpu, cpu.cc, write);
  // An interrupted TFM starts afresh after the RTI, with the pointers and the count as they stand.
  cpu.transferAddress = NO_TRANSFER;
}

function pushWord(cpu: Cpu, word: number, write: WriteByte): void {
  pushByte(cpu, word & 0xff, write);
  pushByte(cpu, word >> 8, write);
}

function pushByte(cpu: Cpu, byte: number, write: WriteByte): void {
  cpu.s = (cpu.s - 1) & 0xffff;
  write(cpu.s, byte);
}
