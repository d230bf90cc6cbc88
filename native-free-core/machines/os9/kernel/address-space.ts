// A process's own 64K, laid out as on OS-9 Level 2:
//
//   $0000   the data area, which grows upwards
//           free memory
//           the modules that the process has linked, from the top downwards, each on a page boundary
//   $FE00   the vectors and the hardware of a real machine; here, the stand-in device table (io/device-table.ts)
//
// A real system maps one copy of a module into every process that links it. Here each process has a copy of its own.
import { roundUp } from '../../../common/bytes';
import { hex } from '../../../common/format';
import { MAIN_IMAGE, type LoadedImage } from '../../../common/processor';
import { ADDRESS_SPACE, type Cpu } from '../../../chips/m6809/cpu';
import type { FlatBus } from '../../../chips/m6809/flat-bus';
import { pushEntireFrame } from '../../../chips/m6809/frames';
import { Os9Error } from '../../../formats/os9/errors';
import { ModuleType, REENTRANT, TYPE_MASK } from '../../../formats/os9/module';
import type { LoadedModule } from './module-directory';

export const PAGE_SIZE = 256;
export const MEMORY_TOP = 0xfe00;

interface Mapping {
  module: LoadedModule;
  address: number;
  /** The number of times that the process has linked the module. */
  uses: number;
}

/** A re-entrant program never changes its own bytes. Any other module may be written, and its users must see that. */
function mayBeWritten({ typeLanguage, attributesRevision }: LoadedModule): boolean {
  return (typeLanguage & TYPE_MASK) !== ModuleType.Prgrm || (attributesRevision & REENTRANT) === 0;
}

export class AddressSpace {
  readonly bytes: Uint8Array;
  dataSize = 0;
  /** The mapping with the highest address is the first. */
  private mappings: Mapping[] = [];

  /** Takes over one of the bus's spaces, and clears it. */
  constructor(
    bus: FlatBus,
    readonly spaceOnBus: number,
  ) {
    this.bytes = bus.bytesOf(spaceOnBus).fill(0);
  }

  /** Gives a copy of some bytes. Addresses wrap round, as they do for the CPU. */
  read(address: number, length: number): Uint8Array {
    if (address + length <= ADDRESS_SPACE) return this.bytes.slice(address, address + length);
    return Uint8Array.from({ length }, (_, index) => this.bytes[(address + index) % ADDRESS_SPACE]);
  }

  write(address: number, bytes: ArrayLike<number>): void {
    if (address + bytes.length <= ADDRESS_SPACE) {
      this.bytes.set(bytes, address);
      return;
    }
    for (let index = 0; index < bytes.length; index++) this.bytes[(address + index) % ADDRESS_SPACE] = bytes[index];
  }

  /** Stacks every register as an interrupt does, and sends the CPU to a handler that will end with RTI. */
  enterHandler(cpu: Cpu, handler: number): void {
    pushEntireFrame(cpu, (address, value) => {
      this.bytes[address] = value;
    });
    cpu.pc = handler;
  }

  setDataSize(size: number): void {
    const rounded = roundUp(size, PAGE_SIZE);
    const room = this.mappings.at(-1)?.address ?? MEMORY_TOP;
    if (rounded > room)
      throw new Os9Error('MemFul', `${rounded} bytes of data are wanted, and ${room} are left beside the modules`);
    this.dataSize = rounded;
  }

  /** Puts a module into the space, unless it is there already, and returns its address. */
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

  /** Undoes one `map`, and returns the module that was at the address, if any. */
  unmap(address: number): LoadedModule | undefined {
    const mapping = this.mappings.find((other) => other.address === address);
    if (!mapping) return undefined;
    mapping.uses--;
    if (mapping.uses === 0) {
      this.saveSharedModules();
      this.mappings = this.mappings.filter((other) => other !== mapping);
    }
    return mapping.module;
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

  /** Before the process runs, brings in what other processes have written to the modules that it shares with them. */
  loadSharedModules(): void {
    for (const { module, address } of this.mappings) if (mayBeWritten(module)) this.bytes.set(module.bytes, address);
  }

  /** After the process has run, passes on what it has written to those modules. */
  saveSharedModules(): void {
    for (const { module, address } of this.mappings)
      if (mayBeWritten(module)) module.bytes.set(this.bytes.subarray(address, address + module.size));
  }

  /** Names an address as in `list+$0012`, or gives the bare address if it is outside every module. */
  describe(address: number): string {
    const mapping = this.mappings.find(
      (other) => address >= other.address && address < other.address + other.module.size,
    );
    return mapping ? `${mapping.module.name}+$${hex(address - mapping.address, 4)}` : `$${hex(address, 4)}`;
  }

  /** Finds the highest gap that the module fits into. */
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
