// Keeps machines as they were at their first prompt, so that the next run need not boot.
//
// A machine is deterministic, so a boot would come out the same for as long as the settings, and every sector that it
// read, are the same. That is what is checked. It does not matter who has changed a disk, or what its file is called.
import { sameBytes } from '../../../common/bytes';
import type { MachineSetup } from '../../../common/machine';
import { partsOf, PortableSnapshot } from '../../../common/portable-snapshot';
import { readBootTrack } from '../boot-track';
import { CocoMachine } from '../coco-machine';
import { bootToPrompt, type Prompt } from './prompt';

const MAX_KEPT = 3;

interface Sector {
  drive: number;
  lsn: number;
  bytes: Uint8Array | undefined;
}

interface KeptPrompt {
  settings: string;
  track: Uint8Array;
  /** The sectors as the boot found them, and as it left those that it wrote. */
  read: Sector[];
  written: Sector[];
  snapshot: PortableSnapshot;
  prompt: Prompt;
}

/** The one that was used last is the first. */
let kept: KeptPrompt[] = [];

/** Boots only for the sake of the runs to come. Every disk has an overlay, since the user has not asked for a run. */
export function keepPrompt(setup: MachineSetup): void {
  const machine = new CocoMachine({ ...setup, mounts: setup.mounts.map((mount) => ({ ...mount, isOverlay: true })) });
  try {
    reachPrompt(machine, setup);
  } finally {
    machine.drives.close();
  }
}

/** Brings a machine that has not run yet to its shell's prompt. */
export function reachPrompt(machine: CocoMachine, { settings, port }: MachineSetup): Prompt {
  const { disks } = machine.drives;
  const [disk] = disks;
  if (!disk) throw new Error('a machine has been made without a disk');
  const isOutside = (object: object): boolean => object === port || disks.some((other) => other === object);
  const parts = partsOf(machine, isOutside);
  const wanted = { settings: JSON.stringify(settings), track: readBootTrack(disk).bytes };

  const isUnchanged = ({ drive, lsn, bytes }: Sector): boolean => {
    const present = disks[drive]?.read(lsn);
    return present && bytes ? sameBytes(present, bytes) : present === bytes;
  };
  const found = kept.find(
    ({ settings, track, snapshot, read }) =>
      settings === wanted.settings && sameBytes(track, wanted.track) && snapshot.fits(parts) && read.every(isUnchanged),
  );
  if (found) {
    for (const { lsn, bytes } of found.written) if (bytes) disk.write(lsn, bytes.slice());
    found.snapshot.restoreInto(parts);
    machine.board.remap();
    kept = [found, ...kept.filter((other) => other !== found)];
    return found.prompt;
  }

  const booted = bootNotingSectors(machine, disk.name);
  // Only the system disk has an overlay. What a startup writes to another disk must be written in every run.
  if (booted.written.every(({ drive }) => drive === 0))
    kept = [{ ...wanted, ...booted, snapshot: new PortableSnapshot(parts, isOutside) }, ...kept].slice(0, MAX_KEPT);
  return booted.prompt;
}

function bootNotingSectors(machine: CocoMachine, name: string): Pick<KeptPrompt, 'prompt' | 'read' | 'written'> {
  const { drives } = machine;
  const sectorAt = (drive: number, lsn: number): Sector => ({
    drive,
    lsn,
    bytes: drives.disks[drive]?.read(lsn)?.slice(),
  });
  const read = new Map<string, Sector>();
  const written = new Map<string, Sector>();
  drives.watch((drive, lsn, isWrite) => {
    const key = `${drive} ${lsn}`;
    if (isWrite) written.set(key, { drive, lsn, bytes: undefined });
    else if (!read.has(key) && !written.has(key)) read.set(key, sectorAt(drive, lsn));
  });
  try {
    const prompt = bootToPrompt(machine, name);
    return {
      prompt,
      read: [...read.values()],
      written: [...written.values()].map(({ drive, lsn }) => sectorAt(drive, lsn)),
    };
  } finally {
    drives.watch(undefined);
  }
}
