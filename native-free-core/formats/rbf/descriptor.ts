// A drive's options: its geometry and habits, as a table of numbers. The table is defined in the drive's device
// descriptor (descriptor-module.ts). OS-9 copies it into every open path, hence the prefix PD_, and the formatter
// copies it into sector 0 as DD_OPT. The 6809 and the 68000 lay it out differently; FIELDS gives each field's offset
// and size on both.
import { readField, writeField, type Field } from '../../common/bytes';
import { CRUZ, FormatBit, type Identification } from './identification';

export type DiskSystem = '6809' | '68k';

/** A field has no place on a system that lacks it. */
interface OptionField extends Partial<Record<DiskSystem, Field>> {
  meaning: string;
}

/** The first five fields are single bytes, in the same places on both systems. */
const shared = (offset: number, meaning: string): OptionField => ({ '6809': [offset, 1], '68k': [offset, 1], meaning });

const FIELDS = {
  PD_DTP: shared(0, 'Device class: 1 is RBF'),
  PD_DRV: shared(1, 'Drive number, which selects the drive table'),
  PD_STP: shared(2, 'Code for the rate at which the head steps'),
  PD_TYP: shared(3, 'Disk type: bit 7 is set for a hard disk; the rest give the size and format of a floppy'),
  PD_DNS: shared(4, 'Density: bit 0 double (MFM), bit 1 96 or 135 tracks an inch'),
  PD_CYL: { '6809': [0x05, 2], '68k': [0x06, 2], meaning: 'Number of cylinders' },
  PD_SID: { '6809': [0x07, 1], '68k': [0x08, 1], meaning: 'Number of sides or heads' },
  PD_VFY: { '6809': [0x08, 1], '68k': [0x09, 1], meaning: '0 if writes are read back and verified' },
  PD_SCT: { '6809': [0x09, 2], '68k': [0x0a, 2], meaning: 'Sectors on a track' },
  PD_T0S: { '6809': [0x0b, 2], '68k': [0x0c, 2], meaning: 'Sectors on track 0' },
  PD_SAS: {
    '6809': [0x0e, 1],
    '68k': [0x0e, 2],
    meaning: 'Segment allocation size: the fewest sectors by which a file grows',
  },
  PD_ILV: {
    '6809': [0x0d, 1],
    '68k': [0x10, 1],
    meaning: 'Interleave: the spacing of consecutive sectors round a track',
  },
  PD_TFM: { '6809': [0x0f, 1], '68k': [0x11, 1], meaning: 'DMA transfer mode' },
  PD_Exten: { '6809': [0x10, 2], meaning: 'Address of the path extension, used for record locking' },
  PD_STOff: { '6809': [0x12, 1], meaning: 'First sector number (high four bits) and first track number (low four)' },
  PD_TOffs: { '68k': [0x12, 1], meaning: 'Number of the first track that is used' },
  PD_SOffs: { '68k': [0x13, 1], meaning: 'Number of the first sector on a track' },
  PD_SSize: { '68k': [0x14, 2], meaning: 'Bytes in a physical sector' },
  PD_Cntl: {
    '68k': [0x16, 2],
    meaning: 'Control: bit 0 format inhibit, 1 multi-sector, 2 stable ID, 3 autosize, 4 single-track format',
  },
  PD_Trys: { '68k': [0x18, 1], meaning: 'Tries before an error: 0 is the default number, 1 means no retry' },
  PD_LUN: { '68k': [0x19, 1], meaning: 'SCSI logical unit number' },
  PD_WPC: { '68k': [0x1a, 2], meaning: 'First cylinder with write precompensation' },
  PD_RWR: { '68k': [0x1c, 2], meaning: 'First cylinder with reduced write current' },
  PD_Park: { '68k': [0x1e, 2], meaning: 'Cylinder where the heads park' },
  PD_LSNOffs: { '68k': [0x20, 4], meaning: 'Sectors before this partition' },
  PD_TotCyls: { '68k': [0x24, 2], meaning: 'Physical cylinders on the drive' },
  PD_CtrlrID: { '68k': [0x26, 1], meaning: 'SCSI ID of the controller' },
  PD_Rate: { '68k': [0x27, 1], meaning: 'Data rate (high four bits) and rotational speed (low four)' },
  PD_ScsiOpt: { '68k': [0x28, 4], meaning: 'SCSI options: bit 0 disconnect, 1 target, 2 synchronous, 3 parity' },
  PD_MaxCnt: { '68k': [0x2c, 4], meaning: 'Most bytes in one transfer; 0 means 65,535' },
} satisfies Record<string, OptionField>;

export type OptionName = keyof typeof FIELDS;
export type DriveOptions = Partial<Record<OptionName, number>>;
export const OPTION_FIELDS: Readonly<Record<OptionName, OptionField>> = FIELDS;

/** This value of PD_DTP says that the device is a disk. */
export const RBF_CLASS = 1;
export const DEFAULT_ALLOCATION_SIZE = 8;
export const DEFAULT_INTERLEAVE = 3;
/** Values of PD_TYP. */
export const DiskType = { coco: 0x20, fiveInch68k: 0x24, hard: 0x80 } as const;
/** Bits of PD_DNS. */
export const Density = { double: 0x01, doubleTrack: 0x02 } as const;
/** A high-density floppy has 1,440 KiB. Any larger volume is taken for a hard disk. */
export const MAX_FLOPPY_SECTORS = 5760;
export const MAX_CYLINDERS = 0xffff;

export interface DeviceDescriptor {
  system: DiskSystem;
  options: DriveOptions;
}

/** Returns the fields that a system has, in their order in the table. */
export function optionLayout(system: DiskSystem): [OptionName, Field][] {
  const layout: [OptionName, Field][] = [];
  for (const [name, places] of Object.entries(OPTION_FIELDS)) {
    const field = places[system];
    if (field) layout.push([name as OptionName, field]);
  }
  return layout.sort(([, [leftOffset]], [, [rightOffset]]) => leftOffset - rightOffset);
}

const endOfField = ([offset, size]: Field): number => offset + size;

/** Tables are often shorter than the full list. The fields past the end are absent from the result. */
export function decodeOptions(table: Uint8Array, system: DiskSystem): DriveOptions {
  const present = optionLayout(system).filter(([, field]) => endOfField(field) <= table.length);
  return Object.fromEntries(present.map(([name, field]) => [name, readField(table, field)]));
}

/** Returns a table that is just long enough for the last field that is given. */
export function encodeOptions({ system, options }: DeviceDescriptor): Uint8Array {
  const present = optionLayout(system).filter(([name]) => options[name] !== undefined);
  const table = new Uint8Array(Math.max(0, ...present.map(([, field]) => endOfField(field))));
  for (const [name, field] of present) writeField(table, field, options[name] ?? 0);
  return table;
}

/**
 * Says which system formatted a volume. Only later 68000 volumes carry `Cruz`; earlier ones show by DD_OPT's layout.
 */
export function systemOf(id: Identification): DiskSystem {
  if (id.DD_SYNC === CRUZ) return '68k';
  const fitsLayoutOf = (system: DiskSystem): boolean => {
    const { PD_DTP, PD_SCT } = decodeOptions(id.options, system);
    return PD_DTP === RBF_CLASS && PD_SCT === id.DD_SPT;
  };
  return fitsLayoutOf('68k') && !fitsLayoutOf('6809') ? '68k' : '6809';
}

/** Returns the usual PD_TYP of a drive. */
export function diskTypeFor(system: DiskSystem, isHardDisk: boolean): number {
  if (isHardDisk) return DiskType.hard;
  return system === '68k' ? DiskType.fiveInch68k : DiskType.coco;
}

/** Returns the PD_DNS that agrees with a volume's DD_FMT. */
export function densityFor(format: number): number {
  const recording = format & FormatBit.doubleDensity ? Density.double : 0;
  const trackSpacing = format & FormatBit.doubleTrackDensity ? Density.doubleTrack : 0;
  return recording | trackSpacing;
}

/**
 * Works out the options of a drive that would suit a volume. DD_OPT may be blank, or describe another drive than the
 * one that the disk fits, so it is used only as a hint, and the geometry comes from the volume's own size.
 */
export function descriptorFor(id: Identification): DeviceDescriptor {
  const system = systemOf(id);
  const stored = decodeOptions(id.options, system);
  const trackSize = id.DD_SPT || id.DD_TKS || 1;
  const hint = stored.PD_DTP === RBF_CLASS && stored.PD_SCT === trackSize ? stored : {};

  const isHardDisk = id.DD_TOT > MAX_FLOPPY_SECTORS;
  const floppySides = id.DD_FMT & FormatBit.twoSides ? 2 : 1;
  const sides = isHardDisk && hint.PD_SID ? hint.PD_SID : floppySides;
  const cylinders = Math.min(Math.ceil(id.DD_TOT / trackSize / sides), MAX_CYLINDERS);
  // A floppy that is a few sectors short of whole cylinders lacks them on track 0.
  const shortfall = cylinders * sides * trackSize - id.DD_TOT;
  const hasShortTrackZero = !isHardDisk && shortfall < trackSize;

  const zeros = Object.fromEntries(optionLayout(system).map(([name]) => [name, 0]));
  const options: DriveOptions = {
    ...zeros,
    PD_TYP: diskTypeFor(system, isHardDisk),
    PD_ILV: DEFAULT_INTERLEAVE,
    // The hint overrides the defaults above, and the facts below override the hint.
    ...hint,
    PD_DTP: RBF_CLASS,
    PD_DNS: densityFor(id.DD_FMT),
    PD_CYL: cylinders,
    PD_SID: sides,
    PD_SCT: trackSize,
    PD_T0S: hasShortTrackZero ? trackSize - shortfall : trackSize,
    PD_SAS: hint.PD_SAS || DEFAULT_ALLOCATION_SIZE,
  };
  if (system === '68k') options.PD_SSize = id.sectorSize;
  return { system, options };
}
