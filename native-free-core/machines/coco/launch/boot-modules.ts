// Boots a system with a build's drivers, descriptors and other system modules in its boot file. A module that is loaded
// later needs a block of Level 2's 64K to itself, which many systems lack, and cannot replace one that is in use.
//
// The new boot file must lie in one piece, and the user's disk may be full. So the file is laid over the old one and
// whatever follows that, on the overlay, and every sector gets its bytes back as soon as the loader has finished.
import { concatBytes, writeFields } from '../../../common/bytes';
import { SECTOR_BYTES, type SectorDisk } from '../../../common/sector-disk';
import type { Program } from '../../../common/toolchain';
import { ifReadable, UserError } from '../../../common/user-error';
import { MAX_CONTIGUOUS_BOOT } from '../../../disks/rbf/volume/boot-file';
import { systemKindOf } from '../../../formats/os9/devices';
import { ModuleType, readModules, TYPE_MASK, type Module } from '../../../formats/os9/module';
import { LSN0 } from '../../../formats/rbf/identification';
import { readBootFile } from '../boot-file';
import type { CocoMachine } from '../coco-machine';
import { identificationOf, type ReadableDisk } from '../disk-shape';
import type { Loan } from './overlay';
import { bootToPrompt, FRAMES_PER_SECOND, MAX_BOOT_SECONDS, type Prompt } from './prompt';
import { isNamesake } from './system-parts';

const MAX_LOADER_FRAMES = (MAX_BOOT_SECONDS / 2) * FRAMES_PER_SECOND;

/** Sector 0 and the sectors of a new boot file, by their numbers. The file's last sector comes last. */
type NewSectors = Map<number, Uint8Array>;

/**
 * Brings a machine that has not run yet to its prompt, which is not kept for other runs. Leaves the machine as it is,
 * and returns undefined, if the program has no system modules or the disk has no boot file that can take them.
 */
export function bootWithModules(machine: CocoMachine, program: Program): Prompt | undefined {
  const [disk] = machine.drives.disks;
  const modules = systemModulesOf(program);
  const sectors = disk && modules.length > 0 ? layOutBootFile(disk, modules) : undefined;
  if (!disk || !sectors) return undefined;
  try {
    return bootToPrompt(machine, disk.name, (runFrame) => runLoader(machine, disk, sectors, runFrame));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const names = modules.map(({ name }) => name).join(' and ');
    throw new UserError(`with this build of ${names} in the boot file, ${error.message}`);
  }
}

function systemModulesOf({ name, bytes, interpreted }: Program): Module[] {
  const modules = interpreted ? [] : readModules(bytes, name);
  if (modules.length === 0 || (modules[0].typeLanguage & TYPE_MASK) === ModuleType.Prgrm) return [];
  return modules.filter((module) => systemKindOf(module));
}

/** A module takes the place of one with its name and type. The others are added after the last module. */
function mergeModules(file: Uint8Array, built: readonly Module[]): Uint8Array {
  const old = readModules(file, 'the boot file');
  const replaces = (left: Module, right: Module): boolean =>
    isNamesake(left, right) && systemKindOf(left) === systemKindOf(right);
  const replaced = old.map((module) => built.find((other) => replaces(other, module)) ?? module);
  const added = built.filter((module) => !replaced.includes(module));
  const rest = file.subarray(old.reduce((total, { size }) => total + size, 0));
  return concatBytes([...[...replaced, ...added].map(({ bytes }) => bytes), rest]);
}

function layOutBootFile(disk: ReadableDisk, modules: readonly Module[]): NewSectors | undefined {
  const id = identificationOf(disk);
  const old = readBootFile(disk);
  const file = old && ifReadable(() => mergeModules(old, modules));
  const sectorZero = disk.read(0);
  if (!id || !sectorZero || !file || file.length > MAX_CONTIGUOUS_BOOT) return undefined;
  const count = Math.ceil(file.length / SECTOR_BYTES);
  const first = Math.min(id.DD_BT, id.DD_TOT - count);
  if (first < 1) return undefined;

  const identification = Uint8Array.from(sectorZero);
  writeFields(identification, LSN0, { DD_BT: first, DD_BSZ: file.length });
  const sectors: NewSectors = new Map([[0, identification]]);
  for (let index = 0; index < count; index++) {
    if (!disk.read(first + index)) return undefined;
    const sector = new Uint8Array(SECTOR_BYTES);
    sector.set(file.subarray(index * SECTOR_BYTES, (index + 1) * SECTOR_BYTES));
    sectors.set(first + index, sector);
  }
  return sectors;
}

/** The loader has finished when the guest turns to any other sector, or has read the last one and turns from that. */
function runLoader(machine: CocoMachine, disk: SectorDisk, sectors: NewSectors, runFrame: () => void): void {
  const loans: Loan[] = [];
  for (const [lsn, bytes] of sectors) {
    const old = disk.read(lsn)?.slice();
    if (old && disk.write(lsn, bytes)) loans.push([lsn, old]);
  }
  const repay = (): void => {
    for (const [lsn, bytes] of loans.splice(0)) disk.write(lsn, bytes);
  };
  const last = [...sectors.keys()].at(-1);
  let hasReadLast = false;
  machine.drives.watch((drive, lsn, isWrite) => {
    if (drive !== 0) return;
    const isLoader = !isWrite && (hasReadLast ? lsn === last : sectors.has(lsn));
    if (!isLoader) repay();
    hasReadLast ||= lsn === last;
  });
  try {
    while (loans.length > 0 && machine.board.frames < MAX_LOADER_FRAMES) runFrame();
  } finally {
    machine.drives.watch(undefined);
    repay();
  }
}
