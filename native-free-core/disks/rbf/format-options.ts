import type { DiskSystem } from '../../formats/rbf/descriptor';

export interface FormatOptions {
  name?: string;
  system?: DiskSystem;
  cylinders?: number;
  sides?: number;
  sectorsPerTrack?: number;
  trackZeroSectors?: number;
  /** Makes a hard disk of this size; the floppy's geometry is then ignored. */
  totalSectors?: number;
  sectorSize?: number;
  /** By default the smallest that the bitmap allows. */
  clusterSize?: number;
  singleDensity?: boolean;
  doubleTrackDensity?: boolean;
  allocationSize?: number;
  interleave?: number;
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
