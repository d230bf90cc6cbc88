// The 64K that the system, a process or a group of modules sees, as eight blocks of the machine's RAM. OS-9 calls the
// list of those blocks a DAT image. Reading through a map touches no device, and any address may be asked for.
import { ADDRESS_SPACE } from '../../../chips/m6809/cpu';
import { PAGE_BYTES as BLOCK_BYTES, type PagedBus } from '../../../chips/m6809/paged-bus';
import type { Field } from '../../../common/bytes';

export { BLOCK_BYTES };
export const SLOTS = ADDRESS_SPACE / BLOCK_BYTES;
const BLOCK_SHIFT = 13;
/** A DAT image has this in a slot that shows no block. */
const UNUSED_SLOT = 0x333e;
/** A CoCo 3 starts with these blocks in view, and Level 1 never changes them. In 64K they wrap round to block 0. */
const FIRST_LEVEL_1_BLOCK = 0x38;

export class AddressMap {
  /** `starts` has the offset in RAM of each slot's block. */
  private constructor(
    private readonly ram: Uint8Array,
    readonly starts: readonly (number | undefined)[],
  ) {}

  /** Block numbers wrap round at the end of RAM, as they do in the hardware. */
  static ofBlocks(ram: Uint8Array, blockIn: (slot: number) => number): AddressMap {
    const starts: (number | undefined)[] = [];
    for (let slot = 0; slot < SLOTS; slot++) {
      const block = blockIn(slot);
      starts.push(block === UNUSED_SLOT ? undefined : (block * BLOCK_BYTES) % ram.length);
    }
    return new AddressMap(ram, starts);
  }

  static ofLevel1(ram: Uint8Array): AddressMap {
    return AddressMap.ofBlocks(ram, (slot) => FIRST_LEVEL_1_BLOCK + slot);
  }

  /** What the processor sees at this moment. */
  static ofBus(bus: PagedBus): AddressMap {
    return AddressMap.ofBlocks(bus.ram, (slot) => bus.locate(slot * BLOCK_BYTES) / BLOCK_BYTES);
  }

  /** Follows the DAT image that lies at an address of this map. */
  imageAt(address: number): AddressMap {
    return AddressMap.ofBlocks(this.ram, (slot) => this.word(address + 2 * slot));
  }

  /** Gives an address's offset in RAM, if there is a block there. */
  locate(address: number): number | undefined {
    const start = this.starts[(address & 0xffff) >> BLOCK_SHIFT];
    return start === undefined ? undefined : start + (address & (BLOCK_BYTES - 1));
  }

  /** Gives what `imageAt(image).locate(address)` would, without making the map. */
  locateThrough(image: number, address: number): number {
    const block = this.word(image + 2 * (address >> BLOCK_SHIFT));
    return ((block * BLOCK_BYTES) % this.ram.length) + (address & (BLOCK_BYTES - 1));
  }

  /** An address without a block reads as 0. */
  byte(address: number): number {
    const location = this.locate(address);
    return location === undefined ? 0 : this.ram[location];
  }

  setByte(address: number, value: number): void {
    const location = this.locate(address);
    if (location !== undefined) this.ram[location] = value;
  }

  word(address: number): number {
    return (this.byte(address) << 8) | this.byte(address + 1);
  }

  field(address: number, [offset, size]: Field): number {
    let value = 0;
    for (let index = 0; index < size; index++) value = value * 256 + this.byte(address + offset + index);
    return value;
  }

  fields<Name extends string>(address: number, layout: Record<Name, Field>): Record<Name, number> {
    const values = {} as Record<Name, number>;
    for (const name in layout) values[name] = this.field(address, layout[name]);
    return values;
  }

  /** Gives a copy of some bytes. Addresses wrap round, as they do for the CPU. */
  read(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (const { offset, location, length: count } of this.stretches(address, length))
      bytes.set(this.ram.subarray(location, location + count), offset);
    return bytes;
  }

  /** Cuts a range of addresses at the ends of its blocks. Each offset counts from the start of the range. */
  stretches(address: number, size: number): { offset: number; location: number; length: number }[] {
    const stretches = [];
    let offset = 0;
    while (offset < size) {
      const location = this.locate(address + offset);
      const length = Math.min(size - offset, BLOCK_BYTES - ((address + offset) & (BLOCK_BYTES - 1)));
      if (location !== undefined) stretches.push({ offset, location, length });
      offset += length;
    }
    return stretches;
  }
}
