import { roundUp } from '../../../common/bytes';
import { hex } from '../../../common/format';
import { MAIN_IMAGE, type LoadedImage } from '../../../common/processor';
import { ADDRESS_SPACE } from '../../../chips/m6809/cpu';
import { Os9Error } from '../../../formats/os9/errors';
import { ModuleType, REENTRANT, TYPE_MASK } from '../../../formats/os9/module';
import type { LoadedModule } from './module-directory';

export const PAGE_SIZE = 256;
/** The top two pages belong to the vectors and the hardware. */
export const MEMORY_TOP = 0xfe00;

interface Mapping {
  module: LoadedModule;
  address: number;
  uses: number;
}

/** A process's own 64K: its data area from 0 up, and the modules it has linked from the top down. */
export class AddressSpace {
  readonly bytes = new Uint8Array(ADDRESS_SPACE);
  dataSize = 0;
  /** The highest first. */
  private mappings: Mapping[] = [];

  /** Addresses wrap, as they do for the CPU. */
  read(address: number, length: number): Uint8Array {
    if (address + length <= ADDRESS_SPACE) return this.bytes.slice(address, address + length);
    return Uint8Array.from({ length }, (_, index) => this.bytes[(address + index) % ADDRESS_SPACE]);
  }

  write(address: number, bytes: ArrayLike<number>): void {
    if (address + bytes.length <= ADDRESS_SPACE) this.bytes.set(bytes, address);
    else
      for (let index = 0; index < bytes.length; index++) this.bytes[(address + index) % ADDRESS_SPACE] = bytes[index];
  }

  setDataSize(size: number): void {
    const rounded = roundUp(size, PAGE_SIZE);
    const room = this.mappings.at(-1)?.address ?? MEMORY_TOP;
    if (rounded > room)
      throw new Os9Error('MemFul', `${rounded} bytes of data are wanted, and ${room} are left beside the modules`);
    this.dataSize = rounded;
  }

  /** Returns the module's address. */
  map(module: LoadedModule): number {
    let mapping = this.mappings.find((other) => other.module === module);
    if (!mapping) {
      mapping = { module, address: this.findRoom(module), uses: 0 };
      this.mappings = [...this.mappings, mapping].sort((left, right) => right.address - left.address);
      this.bytes.set(module.bytes, mapping.address);
    }
    mapping.uses++;
    return mapping.address;
  }

  addressOf(module: LoadedModule): number | undefined {
    return this.mappings.find((mapping) => mapping.module === module)?.address;
  }

  /** Lists the mapped modules as the debugger's images. `main` is the module that the machine was started with. */
  images(main: LoadedModule): LoadedImage[] {
    return this.mappings.map(({ module, address }) => ({
      name: module === main ? MAIN_IMAGE : module.name.toLowerCase(),
      base: address,
      size: module.size,
    }));
  }

  /** Returns the module that was there, if any. */
  unmap(address: number): LoadedModule | undefined {
    const mapping = this.mappings.find((other) => other.address === address);
    if (mapping && --mapping.uses === 0) {
      this.exchange('out');
      this.mappings = this.mappings.filter((other) => other !== mapping);
    }
    return mapping?.module;
  }

  /** Every process has a copy of its modules. Those that may be written are copied in for a turn and out after it. */
  exchange(direction: 'in' | 'out'): void {
    for (const { module, address } of this.mappings) {
      if ((module.typeLanguage & TYPE_MASK) === ModuleType.Prgrm && module.attributesRevision & REENTRANT) continue;
      if (direction === 'in') this.bytes.set(module.bytes, address);
      else module.bytes.set(this.bytes.subarray(address, address + module.size));
    }
  }

  /** `list+$0012`, or the bare address outside any module. */
  describe(address: number): string {
    const mapping = this.mappings.find(
      (other) => address >= other.address && address < other.address + other.module.size,
    );
    return mapping ? `${mapping.module.name}+$${hex(address - mapping.address, 4)}` : `$${hex(address, 4)}`;
  }

  private findRoom({ name, size }: LoadedModule): number {
    const needed = roundUp(size, PAGE_SIZE);
    let top = MEMORY_TOP;
    for (const { address, module } of this.mappings) {
      if (top - needed >= address + module.size) break;
      top = address;
    }
    if (top - needed < this.dataSize) throw new Os9Error('MemFul', `there is no room in 64K for the module ${name}`);
    return top - needed;
  }
}
