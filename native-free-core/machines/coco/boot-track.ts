// The boot track, which Disk BASIC's DOS command would load, and what it says about the machine that it is for.
//
// The track is the 18 sectors of cylinder 34, side 0. It starts with "OS" and four bytes of code, and then has modules:
// REL, which moves the rest into place, Boot, which reads the boot file through one controller, and the kernel. Nothing
// in it names a machine, so the machine is told by the addresses and instructions in that code.
import type { Processor } from '../../chips/m6809/instructions';
import { concatBytes, latin1Text, readField } from '../../common/bytes';
import { SECTOR_BYTES } from '../../common/sector-disk';
import { ifReadable, UserError } from '../../common/user-error';
import { CRC_SIZE, Language, LANGUAGE_MASK, readModule, startsWithModule, type Module } from '../../formats/os9/module';
import { systemOf } from '../../formats/rbf/descriptor';
import { COCO_TRACK_SECTORS, identificationOf, isHardDisk, shapeOf, trackOf, type ReadableDisk } from './disk-shape';

export const BOOT_CYLINDER = 34;
const DRAGON_BOOT_LSN = 2;
const SIGNATURE = 'OS';

export type Model = 'coco2' | 'coco3';
/** `becker` and `serial` are the two ports of DriveWire. */
export type Controller = 'floppy' | 'emudsk' | 'sdc' | 'becker' | 'serial';

export interface BootTrack {
  bytes: Uint8Array;
  model: Model;
  processor: Processor;
  /** The controller through which the track reads the boot file. */
  controller: Controller;
  /** Whether the track holds OS-9, and not some program of its own. */
  hasKernel: boolean;
}

/** The patterns in this file match code that has been read as Latin-1 text. */
const USES_MMU = '\xff\xa0';
const USES_GIME = /\xff[\x90\x98\x9d\xa0\xb0]/;
const LDMD = '\x11\x3d';
/** The Multicomp has its track in the CoCo's place. Its REL waits on a terminal where a CoCo has nothing to read. */
const READS_MULTICOMP_TERMINAL = '\xb6\xff\xd0';
/** A file of text that happens to start with "OS" is no boot track. */
const STARTS_AS_TEXT = /^[ -~\r\n\t]{16}/;

/**
 * The signs are the Becker port's address, the loading of the CoCoSDC's mode, a test of the serial input, and the
 * loading of a WD1773 command. The first that fits is taken, since most loaders also quieten the floppy controller.
 */
const CONTROLLER_SIGNS: [Controller, code: string][] = [
  ['becker', '\xff\x41'],
  ['sdc', '\x86\x43'],
  ['serial', '\x95\x22'],
  ['floppy', '\x86\xd0'],
];

/** NitrOS-9's Boot modules end with their controller's address and a drive number. */
const BOOT_ADDRESS_FROM_END = CRC_SIZE + 3;
const EMUDSK_ADDRESS = 0xff80;
const MISSING_CONTROLLERS = new Map([
  [0xff50, 'an IDE'],
  [0xff70, 'an IDE'],
  [0xff1e, 'a SCSI'],
  [0xff53, 'a SCSI'],
  [0xff5b, 'a SCSI'],
  [0xff74, 'a SCSI'],
]);

/** What a user can do about a disk whose system is for hardware that the machine lacks. */
export const USE_ANOTHER_SYSTEM = 'Boot another system disk, with this one in the next drive';

function sectorsAt(disk: ReadableDisk, first: number): (Uint8Array | undefined)[] {
  return Array.from({ length: COCO_TRACK_SECTORS }, (_, index) => disk.read(first + index));
}

function startsWithBootCode(disk: ReadableDisk, lsn: number): boolean {
  const text = latin1Text(disk.read(lsn) ?? new Uint8Array(0));
  return text.startsWith(SIGNATURE) && !STARTS_AS_TEXT.test(text);
}

/** Finds the modules as the kernel does, by their headers, wherever they lie. */
function modulesIn(track: Uint8Array): Module[] {
  const modules: Module[] = [];
  let offset = 0;
  while (offset < track.length) {
    const rest = track.subarray(offset);
    const module = startsWithModule(rest) ? ifReadable(() => readModule(rest, 'the boot track')) : undefined;
    if (module) modules.push(module);
    offset += module?.size ?? 1;
  }
  return modules;
}

/** An image for DriveWire or a hard disk has the track where a one-sided floppy has it, whatever its sector 0 says. */
function findTrack(disk: ReadableDisk): Uint8Array {
  const id = identificationOf(disk);
  const oneSided = BOOT_CYLINDER * COCO_TRACK_SECTORS;
  const places = [id ? trackOf(shapeOf(id), BOOT_CYLINDER, 0).lsn : 2 * oneSided, oneSided];
  const first = places.find((lsn) => startsWithBootCode(disk, lsn));
  if (first === undefined) throw new UserError(`${disk.name} ${whyNoTrack(disk)}`);
  // A flaw in the unused end of the track does no harm, and any other shows when the boot fails.
  return concatBytes(sectorsAt(disk, first).map((sector) => sector ?? new Uint8Array(SECTOR_BYTES)));
}

function whyNoTrack(disk: ReadableDisk): string {
  const id = identificationOf(disk);
  const onlyCoco = "It has no Color Computer's boot track, and Ferrite boots no other machine";
  if (startsWithBootCode(disk, DRAGON_BOOT_LSN)) return `is a Dragon's boot disk. ${onlyCoco}`;
  if (id && systemOf(id) === '68k') return `is an OS-9/68000 disk. ${onlyCoco}`;
  if (!id?.DD_BT) return `has no boot track, so it cannot be booted. ${USE_ANOTHER_SYSTEM}`;
  if (id.DD_SPT !== COCO_TRACK_SECTORS && !isHardDisk(id))
    return `is the boot disk of another computer, with ${id.DD_SPT} sectors on a track. ${onlyCoco}`;
  return (
    'has a boot file but no boot track, so it cannot be booted by itself. ' +
    'Boot the floppy that goes with it, with this disk in the next drive'
  );
}

function controllerOf(boot: Module | undefined, diskName: string): Controller {
  if (!boot) return 'floppy';
  const address = readField(boot.bytes, [boot.size - BOOT_ADDRESS_FROM_END, 2]);
  if (address === EMUDSK_ADDRESS) return 'emudsk';
  const missing = MISSING_CONTROLLERS.get(address);
  if (missing)
    throw new UserError(
      `the boot track of ${diskName} is for ${missing} controller, which Ferrite lacks. ${USE_ANOTHER_SYSTEM}`,
    );
  const code = latin1Text(boot.bytes.subarray(0, -CRC_SIZE));
  const found = CONTROLLER_SIGNS.find(([, sign]) => code.includes(sign))?.[0];
  // Older loaders for the emulator hard disk have its address in their instructions.
  return found ?? (code.includes('\xff\x80') ? 'emudsk' : 'floppy');
}

/** Throws a UserError, which says why, if the disk has no track that a Color Computer of ours could start. */
export function readBootTrack(disk: ReadableDisk): BootTrack {
  const bytes = findTrack(disk);
  const modules = modulesIn(bytes);
  const named = (name: string): Module | undefined => modules.find((module) => module.name.toLowerCase() === name);
  const boot = named('boot');
  const controller = controllerOf(boot, disk.name);
  if (!boot) {
    const code = latin1Text(bytes);
    const model = USES_GIME.test(code) ? 'coco3' : 'coco2';
    return { bytes, model, processor: code.includes(LDMD) ? '6309' : '6809', controller, hasKernel: false };
  }

  // The first Level 1 systems have no REL, but only some code before their modules.
  const rel = named('rel');
  const code = latin1Text(rel?.bytes.subarray(0, -CRC_SIZE) ?? bytes.subarray(0, modules[0].bytes.byteOffset));
  if (code.includes(READS_MULTICOMP_TERMINAL))
    throw new UserError(`the boot track of ${disk.name} is for a Multicomp, and not for a Color Computer`);
  const has6309Module = modules.some(({ typeLanguage }) => (typeLanguage & LANGUAGE_MASK) === Language.Obj6309);
  return {
    bytes,
    model: code.includes(USES_MMU) ? 'coco3' : 'coco2',
    processor: has6309Module || code.includes(LDMD) ? '6309' : '6809',
    controller,
    hasKernel: true,
  };
}

export function noBootFile(diskName: string): string {
  return `${diskName} has a boot track but no boot file. Give it an OS9Boot with "ferrite disk gen -b"`;
}

/** Says why a disk cannot be booted, if its sector 0 and its boot track show that. */
export function whyNotBootable(disk: ReadableDisk): string | undefined {
  try {
    const { hasKernel, controller } = readBootTrack(disk);
    // A floppy may hold just the track that starts a hard disk.
    const needsBootFile = hasKernel && controller === 'floppy';
    return needsBootFile && !identificationOf(disk)?.DD_BT ? noBootFile(disk.name) : undefined;
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}
