// The real kernel's module directory. A Level 2 module lies in blocks of its own, which need not adjoin, and each
// process that links it sees it at an address of its own. So a module is known here by its place in RAM.
import { readField } from '../../../common/bytes';
import { hex } from '../../../common/format';
import {
  CRC_SIZE,
  headerParity,
  MODULE_HEADER,
  MODULE_SYNC,
  SHORT_HEADER_SIZE,
  type ModuleHeader,
} from '../../../formats/os9/module';
import { readName } from '../../../formats/os9/names';
import { BLOCK_BYTES, SLOTS, type AddressMap } from './address-map';

const MAX_NAME_LENGTH = 64;

export interface GuestModule extends Pick<ModuleHeader, 'size' | 'typeLanguage' | 'attributesRevision'> {
  name: string;
  edition: number;
  crc: number;
  /** The module's header lies at `address` of `memory`, which is at `location` in RAM. */
  memory: AddressMap;
  address: number;
  location: number;
}

/** A module as some map shows it. */
export interface MappedModule {
  module: GuestModule;
  base: number;
}

/** Returns undefined unless a sound header lies at the address. */
export function moduleAt(memory: AddressMap, address: number): GuestModule | undefined {
  const location = memory.locate(address);
  if (location === undefined || memory.word(address) !== MODULE_SYNC) return undefined;
  const header = memory.read(address, SHORT_HEADER_SIZE);
  const size = readField(header, MODULE_HEADER.size);
  if (readField(header, MODULE_HEADER.parity) !== headerParity(header)) return undefined;
  if (size < SHORT_HEADER_SIZE + CRC_SIZE) return undefined;

  const nameAddress = address + readField(header, MODULE_HEADER.nameOffset);
  const name = readName(memory.read(nameAddress, MAX_NAME_LENGTH), 0, MAX_NAME_LENGTH);
  return {
    name,
    size,
    typeLanguage: readField(header, MODULE_HEADER.typeLanguage),
    attributesRevision: readField(header, MODULE_HEADER.attributesRevision),
    edition: memory.byte(nameAddress + name.length),
    crc: storedCrc(memory, address, size),
    memory,
    address,
    location,
  };
}

function storedCrc(memory: AddressMap, address: number, size: number): number {
  return memory.field(address, [size - CRC_SIZE, CRC_SIZE]);
}

/** Tells, much faster than reading it again would, whether a module still lies where it was found. */
export function isIntact({ memory, address, size, crc }: GuestModule): boolean {
  return memory.word(address) === MODULE_SYNC && storedCrc(memory, address, size) === crc;
}

/** Lists the modules that a map shows from their first byte to their last. */
export function modulesIn(memory: AddressMap, modules: readonly GuestModule[]): MappedModule[] {
  const mapped: MappedModule[] = [];
  for (const module of modules) {
    const last = module.size - 1;
    for (let slot = 0; slot < SLOTS; slot++) {
      const base = slot * BLOCK_BYTES + (module.location % BLOCK_BYTES);
      if (memory.locate(base) !== module.location) continue;
      if (memory.locate(base + last) === module.memory.locate(module.address + last)) mapped.push({ module, base });
    }
  }
  return mapped;
}

export function moduleAround(mapped: readonly MappedModule[], address: number): MappedModule | undefined {
  return mapped.find(({ module, base }) => address >= base && address < base + module.size);
}

/** Names an address as in `list+$0012`, or gives the bare address if it is outside every module. */
export function describeAddress(mapped: readonly MappedModule[], address: number): string {
  const found = moduleAround(mapped, address);
  return found ? `${found.module.name}+$${hex(address - found.base, 4)}` : `$${hex(address, 4)}`;
}
