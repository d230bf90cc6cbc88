// A bus as a computer with a memory management unit has it. Each of the CPU's eight pages of 8K shows any block of a
// larger RAM, and the top of the address space is a window on the machine's devices.
import { Bus } from './bus';
import { ADDRESS_SPACE } from './cpu';
import type { Processor } from './instructions';
import { PAGED_INTERPRETERS } from './interpreters.generated';
import {
  Cell,
  layoutOf,
  MAX_PAGED_RAM,
  NO_CODE_PAGE,
  PAGE_TABLE_ENTRIES,
  PAGE_TABLE_SHIFT,
  SPARE_SPACE,
} from './workspace';

export const PAGE_BYTES = 0x2000;

/**
 * The addresses from `start` up to $FFFF, where reads and writes go to the handlers and not to RAM. Only the bytes of
 * the instructions themselves still come from the RAM beneath.
 *
 * A handler runs in the middle of an instruction. It may use RAM and map pages, which takes effect from the next byte
 * on, and through the `Mpu` it may raise interrupts, read the time and end the run. The `Cpu`'s registers are out of
 * date until the slice ends.
 */
export interface IoWindow {
  start: number;
  read(address: number): number;
  write(address: number, value: number): void;
}

export class PagedBus extends Bus {
  readonly ram: Uint8Array;
  private readonly pageTable: Int32Array;

  /** The size of RAM is a power of two from 64K to 2M. At first the CPU sees the lowest 64K. */
  constructor(processor: Processor, ramBytes: number, io: IoWindow) {
    const isPowerOfTwo = (ramBytes & (ramBytes - 1)) === 0;
    if (!isPowerOfTwo || ramBytes < ADDRESS_SPACE || ramBytes > MAX_PAGED_RAM)
      throw new RangeError(`a paged bus cannot have ${ramBytes} bytes of RAM`);
    const hostFunctions = {
      readIo: (address: number) => io.read(address),
      writeIo: (address: number, value: number) => io.write(address, value),
    };
    super(processor, {
      addressing: 'paged',
      sources: PAGED_INTERPRETERS,
      ramBytes: SPARE_SPACE + ADDRESS_SPACE,
      hostFunctions,
    });
    const layout = layoutOf('paged');
    this.ram = new Uint8Array(this.buffer, layout.ram, ramBytes);
    this.pageTable = new Int32Array(this.buffer, layout.pageTable, PAGE_TABLE_ENTRIES);
    this.setCell(Cell.ioStart, io.start);
  }

  /** Shows an 8K block of RAM in one of the CPU's eight pages. Block numbers wrap round at the end of RAM. */
  mapPage(page: number, block: number): void {
    this.mapRange(page * PAGE_BYTES, PAGE_BYTES, block * PAGE_BYTES);
  }

  /**
   * Maps part of a page by itself, as a Color Computer 3 does with $FE00 to $FEFF. All three numbers are multiples of
   * 256, and the range lies within one block.
   */
  mapRange(address: number, length: number, ramOffset: number): void {
    const displacement = (ramOffset % this.ram.length) - address;
    this.pageTable.fill(displacement, address >> PAGE_TABLE_SHIFT, (address + length) >> PAGE_TABLE_SHIFT);
    this.setCell(Cell.codePage, NO_CODE_PAGE);
  }

  /** Gives the offset in RAM that one of the CPU's addresses is mapped to. */
  locate(address: number): number {
    return address + this.pageTable[address >> PAGE_TABLE_SHIFT];
  }
}
