// A small computer for the tests of the paged bus and the MPU: 128K of RAM, vectors, and a window whose accesses are
// noted.
import { Mpu } from '@core/chips/m6809/mpu';
import { PagedBus } from '@core/chips/m6809/paged-bus';
import { asm, made } from '@test/assembling';
import type { Processor } from './samples';

export const ORIGIN = 0x1000;
export const STACK = 0x8000;
const FIRST_VECTOR = 0xfff0;

/** Where each vector points, in the order of the vectors. Each handler is `bra *` until a test loads another. */
export const Handler = {
  trap: 0x100,
  swi3: 0x120,
  swi2: 0x140,
  firq: 0x160,
  irq: 0x180,
  swi: 0x1a0,
  nmi: 0x1c0,
  reset: ORIGIN,
};
const VECTORS = Object.values(Handler).flatMap((address) => [address >> 8, address & 0xff]);

export class Board {
  readonly bus;
  readonly mpu;
  readonly cpu;
  /** Each access to the window, other than to a vector, as `r ff00` or `w ff00=12`. */
  readonly accesses: string[] = [];
  onRead = (address: number) => address & 0xff;
  onWrite: (address: number, value: number) => void = () => {};

  /** The CPU starts at the source's first line, with interrupts unmasked. Semicolons divide the lines. */
  constructor(source: string, processor: Processor = '6809') {
    this.bus = new PagedBus(processor, 128 * 1024, {
      start: 0xff00,
      read: (address) => {
        if (address >= FIRST_VECTOR) return VECTORS[address - FIRST_VECTOR];
        this.accesses.push(`r ${address.toString(16)}`);
        return this.onRead(address);
      },
      write: (address, value) => {
        this.accesses.push(`w ${address.toString(16)}=${value.toString(16)}`);
        this.onWrite(address, value);
      },
    });
    for (const address of Object.values(Handler)) this.bus.ram.set([0x20, 0xfe], address);
    this.load(ORIGIN, source);
    this.mpu = new Mpu(this.bus);
    this.mpu.reset();
    this.cpu = Object.assign(this.mpu.cpu, { cc: 0, s: STACK });
  }

  /** Puts code at an offset in RAM, with `bra *` after it. */
  load(offset: number, source: string) {
    const lines = [...source.split(';'), 'bra *'].map((line) => ` ${line.trim()}\n`);
    this.bus.ram.set(made(asm(lines.join('')), 'output'), offset);
  }

  run(cycles: number) {
    return this.mpu.runUntil(this.mpu.now + cycles);
  }

  /** The bytes that have been pushed. */
  get stacked() {
    return [...this.bus.ram.subarray(this.cpu.s, STACK)];
  }
}
