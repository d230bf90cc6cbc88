// What the views are told about a disk. The disk is ToolShed's, so the numbers are those that its `id` and `dir -e`
// print.
import { expect, test } from 'vitest';
import { checkVolume } from '@core/disks/rbf/check/check';
import { CELL_STATES, clusterMap } from '@core/disks/rbf/describe/cluster-map';
import { describeFormat, descriptorFields, driveTable } from '@core/disks/rbf/describe/drive-table';
import { fileInfo, formatOwner, longRow, parseOwner } from '@core/disks/rbf/describe/files';
import { describeSector } from '@core/disks/rbf/describe/sector';
import { locate, writeFile } from '@core/disks/rbf/volume/tree';
import { blankImage, converted, diskWith, fixtureImage, marked, open, poked } from '@test/disks';
import { noise } from '@test/files';

const IMAGE = fixtureImage('toolshed-360k.dsk');
const [CMDS, BIG, NOTE] = [0x0b, 0x14, 0x39];

const sectorOf = (lsn: number, { volume } = open(IMAGE)) => describeSector(volume, checkVolume(volume), lsn);
const fieldsOf = (lsn: number, disk = open(IMAGE)) =>
  sectorOf(lsn, disk).fields.map(
    ({ offset, size, name, text, leadsTo }) => `${offset}+${size} ${name} ${text}${leadsTo ? ` > ${leadsTo}` : ''}`,
  );
const textsOf = (fields: { name: string; text: string }[]) =>
  Object.fromEntries(fields.map(({ name, text }) => [name, text]));

test('a long listing has the rows that ToolShed prints', () => {
  const { volume } = open(IMAGE);
  expect(['CMDS', 'note'].map((path) => longRow(fileInfo(volume, locate(volume, path))))).toEqual([
    '  0.0     1986/05/01 1345   d-ewrewr       B        96 CMDS',
    '  0.0     1986/05/01 1345   ----r-wr      39         5 note',
  ]);
  expect(fileInfo(volume, locate(volume, 'cmds/BIG'))).toMatchObject({
    path: '/CMDS/big',
    directory: false,
    created: '1986-05-01',
    links: 1,
    sector: BIG,
  });
});

test('a file whose descriptor cannot be read is still listed', () => {
  const { volume } = open(poked(IMAGE, [3 * 256 + 3 * 32 + 29, 3, 5000]));
  const info = fileInfo(volume, locate(volume, 'note'));
  expect([info.directory, info.links]).toEqual([false, 0]);
  expect(longRow(info)).toMatch(
    /^ {2}0\.0 {5}\?{4}\/\?\?\/\?\? \?{4} {3}-{8} {4}1388 {9}0 note \(its descriptor is said to be at sector 5000/,
  );
});

test('an owner is a number, or a group and a user', () => {
  expect([0x0102, 0xffff].map(formatOwner)).toEqual(['1.2', '255.255']);
  expect(['1.2', ' 258 ', '255.255', '65535'].map(parseOwner)).toEqual([258, 258, 65535, 65535]);
  expect(['256.0', '0.256', '65536', 'me', ''].map(parseOwner)).toEqual(Array(5).fill(undefined));
});

test.each([
  [0, 'The identification sector'],
  [1, 'The allocation map, for clusters 0-1439'],
  [2, 'The file descriptor of /'],
  [3, 'Directory entries: bytes 0-127 of /'],
  [4, 'Reserved for /, beyond its end'],
  [BIG + 2, 'Bytes 256-511 of /CMDS/big'],
  [BIG + 36, 'Bytes 8960-8999 of /CMDS/big'],
  [1439, 'Free'],
])('sector %i is "%s"', (lsn, role) => {
  expect(sectorOf(lsn)).toMatchObject({ lsn, role, bytes: IMAGE.slice(lsn * 256, (lsn + 1) * 256) });
});

test('sectors of odd places are named', () => {
  expect(sectorOf(100, open(marked(IMAGE, 100, 1))).role).toBe(
    "No file's: no file owns sector 100, which the allocation map calls used",
  );
  const large = diskWith({ file: noise(600_000) }, { totalSectors: 5000 });
  expect(sectorOf(2, large).role).toBe('The allocation map, for clusters 2048-4095');
  const file = large.volume.descriptor(locate(large.volume, 'file').entry.id);
  const start = file.segments[0].sectors * 256 + 256;
  expect(sectorOf(file.segments[1].lsn + 1, large).role).toBe(`Bytes ${start}-${start + 255} of /file`);
  const clustered = open(poked(diskWith({ file: 'x' }, { clusterSize: 4 }).store.bytes, [12 * 256 + 19, 2, 1]));
  expect([14, 16].map((lsn) => sectorOf(lsn, clustered).role)).toEqual(['The unused rest of a cluster', 'Free']);
});

test("sector 0's fields lie where the manual puts them", () => {
  expect(fieldsOf(0)).toEqual([
    ...['0+3 DD_TOT 1440', '3+1 DD_TKS 18', '4+2 DD_MAP 180', '6+2 DD_BIT 1', '8+3 DD_DIR 2 > 2', '11+2 DD_OWN 0'],
    ...[
      '13+1 DD_ATT dsewrewr',
      '14+2 DD_DSK $0180',
      '16+1 DD_FMT $03',
      '17+2 DD_SPT 18',
      '19+2 DD_RES 0',
      '21+3 DD_BT 0',
    ],
    ...['24+2 DD_BSZ 0', '26+5 DD_DAT 1986-05-01 13:45', '31+32 DD_NAM Fixture', '63+1 PD_DTP 1', '64+1 PD_DRV 1'],
    ...['65+1 PD_STP 0', '66+1 PD_TYP $20', '67+1 PD_DNS $01', '68+2 PD_CYL 40', '70+1 PD_SID 2', '71+1 PD_VFY 0'],
    ...['72+2 PD_SCT 18', '74+2 PD_T0S 18', '76+1 PD_ILV 3', '77+1 PD_SAS 8', '78+1 PD_TFM 0', '79+2 PD_Exten 0'],
    ...[
      '81+1 PD_STOff $00',
      '96+4 DD_SYNC $00000000',
      '100+4 DD_MapLSN 0',
      '104+2 DD_LSNSize 256',
      '106+2 DD_VersID 0',
    ],
  ]);
  expect(fieldsOf(0, open(poked(IMAGE, [0x15, 3, 1], [0x1b, 1, 0])))).toEqual(
    expect.arrayContaining(['21+3 DD_BT 1 > 1', '26+5 DD_DAT no valid date']),
  );
  expect(sectorOf(0).fields.find(({ name }) => name === 'DD_FMT')?.meaning).toMatch(
    /This disk: two sides, double density, 48 tpi$/,
  );
  expect(describeFormat(4)).toBe('one side, single density, 96 tpi');
});

test("a descriptor's and a directory's fields lead to other sectors", () => {
  expect(fieldsOf(NOTE, open(poked(IMAGE, [NOTE * 256 + 21, 5, 0x000064_0002])))).toEqual([
    ...['0+1 FD_ATT ----r-wr', '1+2 FD_OWN 0', '3+5 FD_DAT 1986-05-01 13:45', '8+1 FD_LNK 1', '9+4 FD_SIZ 5'],
    ...['13+3 FD_Creat 1986-05-01', '16+5 FD_SEG 1 1 from sector 58 > 58', '21+5 FD_SEG 2 2 from sector 100 > 100'],
  ]);
  expect(fieldsOf(CMDS + 1, open(poked(IMAGE, [(CMDS + 1) * 256 + 64, 1, 0])))).toEqual([
    ...[
      '0+29 DIR_NM ..',
      '29+3 DIR_FD 2 > 2',
      '32+29 DIR_NM .',
      '61+3 DIR_FD 11 > 11',
      '64+29 DIR_NM (free)',
      '93+3 DIR_FD 20 > 20',
    ],
  ]);
});

test("the drive table copies sector 0, and follows the driver's state", () => {
  const disk = open(IMAGE);
  expect(textsOf(driveTable(disk))).toEqual({
    ...{ DD_TOT: '1440', DD_TKS: '18', DD_MAP: '180', DD_BIT: '1', DD_DIR: '2', DD_OWN: '0', DD_ATT: 'dsewrewr' },
    ...{ DD_DSK: '$0180', DD_FMT: '$03', DD_SPT: '18', DD_RES: '0', V_TRAK: '0', V_FileHd: '0', V_DiskID: '$0180' },
    ...{
      V_BMapSz: '180',
      V_MapSct: '0',
      V_BMB: '0',
      V_ZeroRd: '1',
      V_Init: '1',
      V_Resbit: '0',
      V_HardEr: '0',
      V_MapMax: '1',
    },
  });
  const large = open(marked(blankImage({ totalSectors: 5000 }, 'raw', false), 0, 2048));
  large.stage((volume) => writeFile(volume, 'file', noise(1)));
  expect(textsOf(driveTable(large, 2))).toMatchObject({ V_FileHd: '2', V_MapSct: '1', V_BMB: '1', V_MapMax: '3' });
});

test("a 68000 volume's descriptor has the 68000's fields", () => {
  const fields = textsOf(descriptorFields(open(fixtureImage('toolshed-68k.dsk')).driver.descriptor));
  expect(fields).toMatchObject({
    PD_DTP: '1',
    PD_TYP: '$21',
    PD_CYL: '80',
    PD_SID: '2',
    PD_SCT: '9',
    PD_SSize: '512',
    PD_Cntl: '$0000',
  });
  expect(descriptorFields({ system: '6809', options: { PD_SID: 2 } })).toMatchObject([{ name: 'PD_SID', value: 2 }]);
});

test('the cluster map shows what is free, used, reserved and damaged', () => {
  const mapOf = (image: Uint8Array) => clusterMap(open(image).volume, checkVolume(open(image).volume));
  const { cells, sectorsPerCell } = mapOf(marked(marked(IMAGE, 1224, 18), 100, 2));
  const states = [0, 1, 2, 58, 59, 100, 101, 102, 1224, 1241, 1242].map((lsn) => CELL_STATES[cells[lsn]][0]).join('');
  expect([sectorsPerCell, cells.length, states]).toEqual([1, 1440, 'ssuufddfssf']);
  const large = mapOf(blankImage({ totalSectors: 20_001, clusterSize: 2 }, 'raw', false));
  expect([large.sectorsPerCell, large.cells.length, [...large.cells.subarray(0, 3)]]).toEqual([8, 2501, [2, 1, 0]]);
});

test('the sector after a file that fills its last one is reserved, and one with a single byte is not', () => {
  const roleWithSize = (size: number) => sectorOf(BIG + 2, open(poked(IMAGE, [BIG * 256 + 9, 4, size]))).role;
  expect([256, 257].map(roleWithSize)).toEqual([
    'Reserved for /CMDS/big, beyond its end',
    'Bytes 256-256 of /CMDS/big',
  ]);
});

test('a pointer of 0 leads nowhere, and a part of an entry has no fields', () => {
  const { fields } = sectorOf(3, open(poked(IMAGE, [3 * 256 + 64 + 29, 3, 0], [2 * 256 + 9, 4, 127])));
  expect(fields.map(({ leadsTo }) => leadsTo)).toEqual([undefined, 2, undefined, 2, undefined, undefined]);
});

test('the drive table shows a map that the image lacks or marks as bad without reading it, and the map shows the flaw', () => {
  const large = marked(blankImage({ system: '68k', totalSectors: 5000 }, 'raw', false), 0, 2048);
  const moved = (lsn: number) => textsOf(driveTable(open(poked(large, [0x64, 4, lsn]))));
  // The image has 13 sectors. Its last three are zeros, which as a map are all free.
  expect([moved(1).V_MapSct, moved(11).V_MapSct, moved(11).V_MapMax]).toEqual(['1', '0', '13']);

  const plain = diskWith({ file: 'x' }, { cylinders: 2 });
  const dmk = Buffer.from(converted(plain, 'dmk'));
  dmk[dmk.indexOf(plain.store.read(256, 256)) + 9] ^= 1;
  const flawed = open(new Uint8Array(dmk));
  expect(textsOf(driveTable(flawed)).V_MapSct).toBe('0');
  expect(CELL_STATES[clusterMap(flawed.volume, checkVolume(flawed.volume)).cells[1]]).toBe('damaged');
});

test('the map is busy if any of its sectors has a pending change, and only then', () => {
  const busyAfter = (lsn: number) => {
    const disk = open(blankImage({ totalSectors: 5000 }, 'raw', false));
    disk.volume.sectors.write(lsn, disk.volume.sectors.sector(lsn));
    return textsOf(driveTable(disk)).V_BMB;
  };
  expect([0, 1, 3, 4].map(busyAfter)).toEqual(['0', '1', '1', '0']);
});
