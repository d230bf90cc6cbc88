// Reads a disk's boot file as a loader does, and looks it over for a reason why the boot has failed.
import type { Processor } from '../../chips/m6809/instructions';
import { concatBytes } from '../../common/bytes';
import { SECTOR_BYTES } from '../../common/sector-disk';
import { ifReadable } from '../../common/user-error';
import { Language, LANGUAGE_MASK, MAX_MODULE_SIZE, readModules } from '../../formats/os9/module';
import { decodeFileDescriptor, type Extent } from '../../formats/rbf/file-descriptor';
import type { Identification } from '../../formats/rbf/identification';
import { noBootFile } from './boot-track';
import { identificationOf, type ReadableDisk } from './disk-shape';

const MAX_BOOT_SECTORS = Math.ceil(MAX_MODULE_SIZE / SECTOR_BYTES);
const REPLACE_IT = 'Give the disk a sound OS9Boot with "ferrite disk gen -b"';

/** A size of 0 in sector 0 means that the file may be in pieces, and that sector 0 leads to its descriptor. */
function sectorsOfBootFile(disk: ReadableDisk, { DD_BT, DD_BSZ }: Identification): number[] {
  let extents: Extent[] = [{ lsn: DD_BT, sectors: Math.ceil(DD_BSZ / SECTOR_BYTES) }];
  const descriptor = DD_BSZ === 0 ? disk.read(DD_BT) : undefined;
  if (descriptor) extents = decodeFileDescriptor(descriptor, DD_BT).segments;
  const numbersIn = ({ lsn, sectors }: Extent): number[] =>
    Array.from({ length: Math.min(sectors, MAX_BOOT_SECTORS) }, (_, index) => lsn + index);
  return extents.flatMap(numbersIn).slice(0, MAX_BOOT_SECTORS);
}

/** Returns undefined if the disk has no boot file, or if one of its sectors is bad. */
export function readBootFile(disk: ReadableDisk): Uint8Array | undefined {
  const id = identificationOf(disk);
  const first = id?.DD_BT ? disk.read(id.DD_BT) : undefined;
  if (!id || !first) return undefined;
  const sectors = sectorsOfBootFile(disk, id).map((lsn) => disk.read(lsn));
  if (!sectors.every((sector) => sector !== undefined)) return undefined;
  return concatBytes(sectors).subarray(0, id.DD_BSZ || decodeFileDescriptor(first, id.DD_BT).size);
}

export function faultOfBootFile(disk: ReadableDisk, processor: Processor): string | undefined {
  const id = identificationOf(disk);
  if (!id?.DD_BT) return noBootFile(disk.name);
  const file = `the boot file of ${disk.name}`;
  const sectors: Uint8Array[] = [];
  for (const lsn of sectorsOfBootFile(disk, id)) {
    const sector = disk.read(lsn);
    if (!sector) return `sector ${lsn}, in ${file}, is bad. ${REPLACE_IT}`;
    sectors.push(sector);
  }

  const modules = ifReadable(() => readModules(concatBytes(sectors), file));
  if (!modules) return `${file} is damaged, or is not at sector ${id.DD_BT} as sector 0 says. ${REPLACE_IT}`;
  const damaged = modules.find(({ crcIsGood }) => !crcIsGood);
  if (damaged) return `the module ${damaged.name}, in ${file}, has a bad CRC. ${REPLACE_IT}`;
  const native = modules.find(({ typeLanguage }) => (typeLanguage & LANGUAGE_MASK) === Language.Obj6309);
  if (native && processor === '6809') return `${native.name}, in ${file}, is 6309 code. Choose the 6309 (--cpu 6309)`;
  return undefined;
}
