// What an interrupt pushes on the S stack, for RTI to pull. The offsets count from S after the push.
//
//   offset           0   1   2   3   4   5   6   7   8   9   10  11  12  13
//   short (FIRQ)     CC  PC
//   entire           CC  A   B   DP  X       Y       U       PC
//   entire, native   CC  A   B   E   F   DP  X       Y       U       PC
import { Flag, isNative, NO_TRANSFER, type Cpu } from './cpu';

type WriteByte = (address: number, value: number) => void;

const bytesOf = (word: number): number[] => [word >> 8, word & 0xff];

export function pushEntireFrame(cpu: Cpu, write: WriteByte): void {
  cpu.cc |= Flag.entire;
  const w = isNative(cpu) ? [cpu.e, cpu.f] : [];
  const pointers = [cpu.x, cpu.y, cpu.u, cpu.pc].flatMap(bytesOf);
  pushFrame(cpu, [cpu.cc, cpu.a, cpu.b, ...w, cpu.dp, ...pointers], write);
}

export function pushShortFrame(cpu: Cpu, write: WriteByte): void {
  cpu.cc &= ~Flag.entire;
  pushFrame(cpu, [cpu.cc, ...bytesOf(cpu.pc)], write);
}

function pushFrame(cpu: Cpu, frame: number[], write: WriteByte): void {
  for (const byte of frame.reverse()) {
    cpu.s = (cpu.s - 1) & 0xffff;
    write(cpu.s, byte);
  }
  // An interrupted TFM starts afresh after the RTI, with the pointers and the count as they stand.
  cpu.transferAddress = NO_TRANSFER;
}
