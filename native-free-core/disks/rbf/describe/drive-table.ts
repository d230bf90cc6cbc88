// The drive table and the descriptor of an open disk, field by field, for people to read.
import { hex } from '../../../common/format';
import { formatAttributes } from '../../../formats/os9/attributes';
import type { Disk } from '../disk';
import { OPTION_FIELDS, optionLayout, type DeviceDescriptor } from '../../../formats/rbf/descriptor';
import { FormatBit, LSN0, type Identification } from '../../../formats/rbf/identification';

export interface NamedField {
  name: string;
  value: number;
  /** The value as it is best read. */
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

const field = (name: string, value: number, meaning: string, text = String(value)): NamedField => ({
  name,
  value,
  text,
  meaning,
});

export function describeFormat(format: number): string {
  const sides = format & FormatBit.twoSides ? 'two sides' : 'one side';
  return `${sides}, ${format & FormatBit.doubleDensity ? 'double' : 'single'} density, ${format & FormatBit.doubleTrackDensity ? 96 : 48} tpi`;
}

export function identificationField(id: Identification, name: keyof typeof LSN0): NamedField {
  const value = id[name];
  const inHex = `$${hex(value, 2 * LSN0[name][1])}`;
  const text =
    name === 'DD_ATT'
      ? formatAttributes(value)
      : ['DD_DSK', 'DD_FMT', 'DD_SYNC'].includes(name)
        ? inHex
        : String(value);
  return field(
    name,
    value,
    name === 'DD_FMT' ? `${LSN0_MEANINGS[name]}. This disk: ${describeFormat(value)}` : LSN0_MEANINGS[name],
    text,
  );
}

/** The fields that are pointers into a real system's memory have no meaning here, and are left out. */
export function driveTable({ volume, driver, reservedBitmapSector = 0 }: Disk, openFiles = 0): NamedField[] {
  const { id, sectors } = volume;
  const { V_TRAK, V_Init, V_ZeroRd, V_HardEr } = driver.table;
  const copied = (Object.keys(LSN0) as (keyof typeof LSN0)[]).filter((name) => LSN0[name][0] < LSN0.DD_BT[0]);
  const bitmapBusy = Array.from({ length: id.bitmapSectors }, (_, index) => id.bitmapLsn + index).some((lsn) =>
    sectors.isPending(lsn),
  );
  const mapIsReadable =
    driver.getStat('SS_DSize') >= id.bitmapLsn + id.bitmapSectors &&
    !driver.media.flaws.some(({ lsn }) => lsn < id.bitmapLsn + id.bitmapSectors);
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
    field('V_BMB', Number(bitmapBusy), 'Set while the map has changes that are not stored yet'),
    field('V_ZeroRd', V_ZeroRd, 'Set once sector 0 has been read'),
    field('V_Init', V_Init, 'Set while the driver knows the media'),
    field('V_Resbit', reservedBitmapSector, 'A sector of the map that a program has reserved with SS_RsBit; 0 if none'),
    field('V_HardEr', V_HardEr, 'How many reads have failed'),
    field('V_MapMax', id.bitmapLsn + id.bitmapSectors - 1, 'The last sector of the allocation map'),
  ];
}

export function descriptorFields({ system, options }: DeviceDescriptor): NamedField[] {
  return optionLayout(system).flatMap(([name, [, size]]) => {
    const value = options[name];
    const isBits = ['PD_TYP', 'PD_DNS', 'PD_Cntl', 'PD_Rate', 'PD_ScsiOpt', 'PD_STOff'].includes(name);
    return value === undefined
      ? []
      : [field(name, value, OPTION_FIELDS[name].meaning, isBits ? `$${hex(value, 2 * size)}` : undefined)];
  });
}
