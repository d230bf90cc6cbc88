// What a user can choose when formatting, and the usual kinds of disk. It is apart from format.ts so that the
// workbench's page can offer the choices without loading the formatter.
import type { DiskSystem } from '../../formats/rbf/descriptor';

/**
 * With no options, a volume is a CoCo's 35-track floppy: one side, double density, and 18 sectors of 256 bytes a track.
 */
export interface FormatOptions {
  name?: string;
  system?: DiskSystem;
  cylinders?: number;
  sides?: number;
  sectorsPerTrack?: number;
  trackZeroSectors?: number;
  /** Asks for a hard disk of this size. The cylinders and sides are then worked out. */
  totalSectors?: number;
  sectorSize?: number;
  /** The sectors that one bit of the bitmap stands for. The default is the fewest that the bitmap allows. */
  clusterSize?: number;
  singleDensity?: boolean;
  /** Whether the drive has 96 tracks an inch, not 48. */
  doubleTrackDensity?: boolean;
  /** The fewest sectors by which a file grows. */
  allocationSize?: number;
  /** How far apart consecutive sectors lie round a track. */
  interleave?: number;
  /** Whether to keep sectors 2-17 for a Dragon's boot code. */
  dragon?: boolean;
}

export const FORMAT_PRESETS = {
  'coco-35': { title: 'CoCo, 35 tracks, one side (158K)', options: { cylinders: 35 } },
  'coco-40': { title: 'CoCo, 40 tracks, one side (180K)', options: { cylinders: 40 } },
  'coco-360k': { title: 'CoCo, 40 tracks, two sides (360K)', options: { cylinders: 40, sides: 2 } },
  'coco-720k': {
    title: 'CoCo, 80 tracks, two sides (720K)',
    options: { cylinders: 80, sides: 2, doubleTrackDensity: true },
  },
  dragon: { title: 'Dragon, 40 tracks, one side (180K)', options: { cylinders: 40, dragon: true } },
  '68k-640k': {
    title: 'OS-9/68000, 80 tracks, two sides (640K)',
    options: { system: '68k', cylinders: 80, sides: 2, sectorsPerTrack: 16, doubleTrackDensity: true },
  },
  drivewire: { title: 'DriveWire or CoCo SDC hard disk (128M)', options: { cylinders: 29126 } },
} as const satisfies Record<string, { title: string; options: FormatOptions }>;
