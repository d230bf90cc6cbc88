// The boot track, which Disk BASIC's DOS command would load, and what it says about the machine that it is for.
//
// The track is the 18 sectors of cylinder 34, side 0. It starts with "OS" and four bytes of code, and then has modules:
// REL, which moves the rest into place, Boot, which reads the boot file through one controller, and the kernel.
import type { Processor } from '../../chips/m6809/instructions';
import { concatBytes, latin1Text } from '../../common/bytes';
import { SECTOR_BYTES, type SectorDisk } from '../../common/sector-disk';
import { UserError } from '../../common/user-error';

export const BOOT_CYLINDER = 34;
const TRACK_SECTORS = 18;
const SIGNATURE = 'OS';

export type Model = 'coco2' | 'coco3';

export interface BootTrack {
  bytes: Uint8Array;
  model: Model;
  processor: Processor;
}

/** Code that shows what REL is for, as Latin-1 text: the address of the MMU, and the 6309's LDMD. */
const USES_MMU = '\xff\xa0';
const ENTERS_NATIVE_MODE = '\x11\x3d';
const MODULE_SYNC = '\x87\xcd';

function trackAt(disk: SectorDisk, sides: number): Uint8Array {
  const first = BOOT_CYLINDER * sides * TRACK_SECTORS;
  return concatBytes(
    Array.from({ length: TRACK_SECTORS }, (_, index) => disk.read(first + index) ?? new Uint8Array(SECTOR_BYTES)),
  );
}

/** An image for DriveWire or a CoCoSDC has the track where a one-sided floppy has it, whatever its sector 0 says. */
export function readBootTrack(disk: SectorDisk): BootTrack {
  const bytes = [disk.sides, 1]
    .map((sides) => trackAt(disk, sides))
    .find((track) => latin1Text(track).startsWith(SIGNATURE));
  if (!bytes) throw new UserError(`${disk.name} has no boot track, so it cannot be booted`);
  const [, rel = ''] = latin1Text(bytes).split(MODULE_SYNC);
  return {
    bytes,
    model: rel.includes(USES_MMU) ? 'coco3' : 'coco2',
    processor: rel.includes(ENTERS_NATIVE_MODE) ? '6309' : '6809',
  };
}
