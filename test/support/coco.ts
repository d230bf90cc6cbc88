// Boots a Color Computer from a boot track of our own, which a test gives as assembly source.
import { devicesOfKind } from '@core/common/devices';
import type { MachineSetup } from '@core/common/machine';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import type { FormatOptions } from '@core/disks/rbf/format-options';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { asm, made } from './assembling';
import { blankImage, open } from './disks';
import { NOW } from './files';

const TRACK_BYTES = 18 * 256;
const BOOT_CYLINDER = 34;

/** A disk whose boot track runs `source` at $2602. A source that runs off its end waits there for ever. */
export function bootDisk(source: string, options: FormatOptions = {}) {
  const image = blankImage(options);
  const track = made(asm(` org $2600\n fcc "OS"\n${source}\n orcc #$50\nforever cwai #$FF\n bra forever\n`), 'output');
  image.set(track, BOOT_CYLINDER * (options.sides ?? 1) * TRACK_BYTES);
  return open(image);
}

export function cocoSetup(disks: Disk[], settings: MachineSetup['settings'] = {}): MachineSetup {
  return {
    port: {
      streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
      write: () => undefined,
      now: () => NOW,
      screenSize: () => ({ columns: 80, rows: 24 }),
    },
    settings: { machine: 'coco3', ...settings },
    arguments: '',
    mounts: disks.map((disk, index) => ({ name: `d${index}`, medium: DiskMedium.of(disk) })),
  };
}

export function boot(source: string, settings: MachineSetup['settings'] = {}, others: Disk[] = []) {
  const disk = bootDisk(source);
  const machine = new CocoMachine(cocoSetup([disk, ...others], settings));
  const { board } = machine;
  return {
    machine,
    board,
    disk,
    display: devicesOfKind(machine.devices(), 'display')[0],
    /** Reads memory as the processor sees it. */
    peek: (address: number, count = 1) => Array.from({ length: count }, (_, index) => board.bus.read(address + index)),
    runFrames(count: number) {
      const last = board.frames + count;
      while (board.frames < last) {
        const pause = machine.run(5000);
        if (pause.reason === 'fault') throw new Error(pause.message);
      }
    },
  };
}
