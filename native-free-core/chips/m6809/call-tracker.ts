// Follows one process's calls and returns for the profile. While it does, the bus ends its slice after each instruction
// that may call or return, and at the start of each routine, and this file looks at what that instruction was.
//
// A call is marked with the address at which its return address lies. It has ended once S is above that address,
// however S got there, so `longjmp` and a routine that drops its caller's frame need nothing special.
import type { CallLog, LoadedImage } from '../../common/processor';
import { ShadowStack } from '../../common/shadow-stack';
import { CALL_OPCODES, mayReturn } from './calls';
import type { Cpu } from './cpu';

/** Code in the data area belongs to no image. */
const NO_IMAGE = { name: '', base: 0 };

export function imageAt(images: readonly LoadedImage[], address: number): Pick<LoadedImage, 'name' | 'base'> {
  for (const image of images) if (address >= image.base && address < image.base + image.size) return image;
  return NO_IMAGE;
}

export class CallTracker {
  private readonly stack = new ShadowStack();

  constructor(
    private readonly cpu: Cpu,
    private readonly byteAt: (address: number) => number,
    private readonly log: CallLog,
  ) {}

  /** `last` is the address of the slice's last instruction, if that may have been a call or a return. */
  noteSlice(cycles: number, last: number | undefined, images: readonly LoadedImage[]): void {
    if (last !== undefined) this.noteInstruction(last);
    const { pc } = this.cpu;
    const { name, base } = imageAt(images, pc);
    this.log.advance(cycles, this.stack, name, pc - base);
  }

  private noteInstruction(address: number): void {
    const { stack, cpu, byteAt } = this;
    if (CALL_OPCODES.includes(byteAt(address))) {
      this.endCallsBelow(cpu.s + 1);
      stack.push((byteAt(cpu.s) << 8) | byteAt(cpu.s + 1), cpu.pc, cpu.s);
    } else if (mayReturn(byteAt(address), byteAt(address + 1))) {
      const { depth } = stack;
      this.endCallsBelow(cpu.s);
      // Some of the C library's routines return with their result left on the stack.
      if (depth > 0 && stack.depth === depth && stack.returnAddressAt(depth) === cpu.pc) stack.end(depth);
    }
  }

  private endCallsBelow(pointer: number): void {
    const { stack } = this;
    while (stack.depth > 0 && stack.markAt(stack.depth) < pointer) stack.end(stack.depth);
  }
}
