// Explains the state of a drive to people, field by field, under the names that the OS-9 manuals use. A real system
// keeps a "drive table" for each drive: a copy of the start of sector 0 (DD_...), and then its own working state
// (V_...). Ferrite keeps that state in other forms, and this file gathers it. The drive's options (PD_...) are
// explained here too.
import type { Field } from '../../../common/bytes';
import { hex } from '../../../common/format';
import { formatAttributes } from '../../../formats/os9/attributes';
import { OPTION_FIELDS, optionLayout, type DeviceDescriptor } from '../../../formats/rbf/descriptor';
import { FormatBit, LSN0, type Identification } from '../../../formats/rbf/identification';
import type { Disk } from '../disk';

export interface NamedField {
  name: string;
  value: number;
  /** The value in the form in which it is best read, such as hexadecimal for bits. */
  text: string;
  meaning: string;
}

export const LSN0_MEANINGS: Record<keyof typeof LSN0, string> = {
  DD_TOT: 'Sectors in the volume',
  DD_TKS: 'Sectors on a track',
  DD_MAP: 'Bytes in the allocation map',
  DD_BIT: 'Sectors in a cluster, which is what one bit of the map stands for',
  DD_DIR: "Sector of the root directory's file descriptor",
  DD_OWN: 'Owner of the volume',
  DD_ATT: 'Attributes of the volume',
  DD_DSK: 'A number chosen at formatting, by which a change of disk is noticed',
  DD_FMT: 'Format: bit 0 two sides, bit 1 double density, bit 2 96 or 135 tracks an inch',
  DD_SPT: 'Sectors on a track, in two bytes',
  DD_RES: 'Reserved',
  DD_BT: 'First sector of the boot file, or of its descriptor if DD_BSZ is 0; 0 if there is none',
  DD_BSZ: 'Size of the boot file in bytes',
  DD_SYNC: '"Cruz" on OS-9/68000 volumes from version 2.2',
  DD_MapLSN: 'First sector of the allocation map; 0 means 1',
  DD_LSNSize: 'Bytes in a sector; 0 means 256',
  DD_VersID: 'Version of the layout of this sector',
};

type Lsn0Name = keyof typeof LSN0;
export const LSN0_NAMES = Object.keys(LSN0) as Lsn0Name[];

/** These fields are bits or codes, and not amounts. */
const SHOWN_IN_HEX = [
  'DD_DSK',
  'DD_FMT',
  'DD_SYNC',
  'PD_TYP',
  'PD_DNS',
  'PD_Cntl',
  'PD_Rate',
  'PD_ScsiOpt',
  'PD_STOff',
];

function field(name: string, value: number, meaning: string, text = String(value)): NamedField {
  return { name, value, text, meaning };
}

function valueText(name: string, value: number, [, size]: Field): string {
  if (name === 'DD_ATT') return formatAttributes(value);
  return SHOWN_IN_HEX.includes(name) ? `$${hex(value, 2 * size)}` : String(value);
}

/** Puts the bits of DD_FMT into words. */
export function describeFormat(format: number): string {
  const sides = format & FormatBit.twoSides ? 'two sides' : 'one side';
  const density = format & FormatBit.doubleDensity ? 'double' : 'single';
  const tracksPerInch = format & FormatBit.doubleTrackDensity ? 96 : 48;
  return `${sides}, ${density} density, ${tracksPerInch} tpi`;
}

export function identificationField(id: Identification, name: Lsn0Name): NamedField {
  const value = id[name];
  let meaning = LSN0_MEANINGS[name];
  if (name === 'DD_FMT') meaning += `. This disk: ${describeFormat(value)}`;
  return field(name, value, meaning, valueText(name, value, LSN0[name]));
}

/** The fields that are pointers into a real system's memory have no meaning here, and are left out. */
export function driveTable({ volume, driver, reservedBitmapSector = 0 }: Disk, openFiles = 0): NamedField[] {
  const { id, sectors } = volume;
  const { V_TRAK, V_Init, V_ZeroRd, V_HardEr } = driver.table;
  // The drive table copies sector 0 up to the boot pointer.
  const copied = LSN0_NAMES.slice(0, LSN0_NAMES.indexOf('DD_BT'));
  const mapLsns = Array.from({ length: id.bitmapSectors }, (_, index) => id.bitmapLsn + index);
  const mapIsBusy = mapLsns.some((lsn) => sectors.isPending(lsn));
  const mapEnd = id.bitmapLsn + id.bitmapSectors;
  const mapIsReadable = driver.getStat('SS_DSize') >= mapEnd && driver.media.flaws.every(({ lsn }) => lsn >= mapEnd);
  return [
    ...copied.map((name) => identificationField(id, name)),
    field('V_TRAK', V_TRAK, 'The cylinder that was read or written last'),
    field('V_FileHd', openFiles, 'The list of files that are open on this disk; here, how many there are'),
    field('V_DiskID', id.DD_DSK, 'The copy of DD_DSK that a changed disk is compared with', `$${hex(id.DD_DSK, 4)}`),
    field('V_BMapSz', id.DD_MAP, 'Bytes in the allocation map'),
    field(
      'V_MapSct',
      mapIsReadable ? volume.bitmap.firstSectorWithRoom : 0,
      'The lowest sector of the map that has a free cluster, counted from 0',
    ),
    field('V_BMB', Number(mapIsBusy), 'Set while the map has changes that are not stored yet'),
    field('V_ZeroRd', V_ZeroRd, 'Set once sector 0 has been read'),
    field('V_Init', V_Init, 'Set while the driver knows the media'),
    field('V_Resbit', reservedBitmapSector, 'A sector of the map that a program has reserved with SS_RsBit; 0 if none'),
    field('V_HardEr', V_HardEr, 'How many reads have failed'),
    field('V_MapMax', mapEnd - 1, 'The last sector of the allocation map'),
  ];
}

/** Explains the options that a descriptor has, in their order in its table. */
export function descriptorFields({ system, options }: DeviceDescriptor): NamedField[] {
  const fields: NamedField[] = [];
  for (const [name, place] of optionLayout(system)) {
    const value = options[name];
    if (value !== undefined)
      fields.push(field(name, value, OPTION_FIELDS[name].meaning, valueText(name, value, place)));
  }
  return fields;
}
