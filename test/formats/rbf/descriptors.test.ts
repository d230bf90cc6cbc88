// Device descriptors and the options in sector 0, against the layouts in Microware's manuals.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeOptions, descriptorFor, encodeOptions, optionLayout, systemOf } from '@core/formats/rbf/descriptor';
import {
  DEFAULT_HEADERS,
  editDescriptorModule,
  parseDescriptorModule,
  writeDescriptorModule,
} from '@core/formats/rbf/descriptor-module';
import { formatVolume } from '@core/disks/rbf/format';
import type { FormatOptions } from '@core/disks/rbf/format-options';
import { readIdentification } from '@core/formats/rbf/identification';
import { poked } from '@test/disks';
import { bytesOf, hexOf, NOW } from '@test/files';
import { damaged, mayRefuse } from '@test/fuzzing';

test.each([
  ['6809', 'DTP DRV STP TYP DNS CYL:2 SID VFY SCT:2 T0S:2 ILV SAS TFM Exten:2 STOff'],
  [
    '68k',
    'DTP DRV STP TYP DNS - CYL:2 SID VFY SCT:2 T0S:2 SAS:2 ILV TFM TOffs SOffs SSize:2 Cntl:2 Trys LUN WPC:2 RWR:2 Park:2 LSNOffs:4 TotCyls:2 CtrlrID Rate ScsiOpt:4 MaxCnt:4',
  ],
] as const)('the options of the %s follow one another', (system, listing) => {
  const expected: [string, number[]][] = [];
  let offset = 0;
  for (const [name, size = '1'] of listing.split(' ').map((field) => field.split(':'))) {
    if (name !== '-') expected.push([`PD_${name}`, [offset, Number(size)]]);
    offset += Number(size);
  }
  expect(optionLayout(system)).toEqual(expected);
});

test('a short table has only the fields that fit', () => {
  expect(decodeOptions(Uint8Array.of(1, 2, 3, 4, 5, 0, 40), '6809')).toEqual({
    PD_DTP: 1,
    PD_DRV: 2,
    PD_STP: 3,
    PD_TYP: 4,
    PD_DNS: 5,
    PD_CYL: 40,
  });
  expect([...encodeOptions({ system: '68k', options: { PD_DTP: 1, PD_CYL: 0x102 } })]).toEqual([
    1, 0, 0, 0, 0, 0, 1, 2,
  ]);
  expect(encodeOptions({ system: '68k', options: {} })).toHaveLength(0);
});

const idOf = (options: FormatOptions, ...pokes: [number, number, number][]) =>
  readIdentification(poked(formatVolume(options, NOW).head, ...pokes), 256);
const NO_CRUZ: [number, number, number] = [0x60, 4, 0];
const NO_OPTIONS: [number, number, number] = [0x3f, 1, 0];

test('an early 68000 volume is known by the layout of its options', () => {
  const ids = [
    idOf({}),
    idOf({ system: '68k' }, NO_CRUZ),
    idOf({ system: '68k' }, NO_OPTIONS),
    idOf({ system: '68k' }, NO_CRUZ, NO_OPTIONS),
  ];
  expect(ids.map(systemOf)).toEqual(['6809', '68k', '68k', '6809']);
});

test.each([
  [
    { cylinders: 40, sides: 2, interleave: 5, allocationSize: 4 },
    [],
    { PD_TYP: 0x20, PD_DNS: 1, PD_CYL: 40, PD_SID: 2, PD_ILV: 5, PD_SAS: 4 },
  ],
  [
    { cylinders: 40, interleave: 5, allocationSize: 4 },
    [NO_OPTIONS],
    { PD_DTP: 1, PD_DRV: 0, PD_TYP: 0x20, PD_ILV: 3, PD_SAS: 8 },
  ],
  [{ singleDensity: true, doubleTrackDensity: true, sectorsPerTrack: 10 }, [], { PD_DNS: 2, PD_SCT: 10, PD_T0S: 10 }],
  [{ sectorsPerTrack: 16, trackZeroSectors: 10, sides: 2 }, [NO_OPTIONS], { PD_CYL: 35, PD_SCT: 16, PD_T0S: 10 }],
  [{ system: '68k' }, [NO_OPTIONS], { PD_TYP: 0x24, PD_SSize: 256 }],
  [{ totalSectors: 5760 }, [NO_OPTIONS], { PD_TYP: 0x20 }],
  [{ totalSectors: 5761 }, [NO_OPTIONS], { PD_TYP: 0x80, PD_CYL: 321, PD_SID: 1, PD_T0S: 18 }],
  [{ cylinders: 306, sides: 4, sectorsPerTrack: 32 }, [], { PD_CYL: 306, PD_SID: 4 }],
  [{}, [[0x11, 2, 0]], { PD_SCT: 18 }],
] as [FormatOptions, [number, number, number][], object][])('the drive for %o suits it', (options, pokes, expected) => {
  expect(descriptorFor(idOf(options, ...pokes)).options).toMatchObject(expected);
});

/** The CRC of a whole good module is $800FE3. */
function crc24(bytes: Uint8Array) {
  let crc = 0xffffff;
  for (const byte of bytes) {
    crc ^= byte << 16;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x800000 ? 0x800063 : 0)) & 0xffffff;
  }
  return crc;
}

const moduleFor = (system: '6809' | '68k', changes = {}) =>
  writeDescriptorModule({
    ...{
      system,
      name: 'd1',
      fileManager: 'RBF',
      driver: 'drv',
      header: DEFAULT_HEADERS[system],
      extraOptions: bytesOf(''),
    },
    options: { PD_DTP: 1, PD_DRV: 2 },
    ...changes,
  });

test('a 6809 descriptor is laid out as the manual says', () => {
  const module = moduleFor('6809');
  expect(hexOf(module.subarray(0, -3))).toBe(
    '87cd 001f 0014 f181 ce 0016 0019 ff ffff40 02 0102 64b1 5242c6 6472f6'.replaceAll(' ', ''),
  );
  expect(crc24(module)).toBe(0x800fe3);
});

const parity68k = (module: Uint8Array) =>
  Array.from({ length: 24 }, (_, word) => Buffer.from(module).readUInt16BE(2 * word)).reduce((a, b) => a ^ b);

test('a 68000 descriptor is laid out as the manual says', () => {
  const header = {
    M$Owner: 0x01020304,
    M$Accs: 0x555,
    M$Attr: 0x80,
    M$Revs: 5,
    M$Edit: 6,
    M$Port: 0xa0b0c0d0,
    M$Vector: 7,
    M$IRQLvl: 8,
    M$Prior: 9,
    M$Mode: 0xa7,
  };
  const module = moduleFor('68k', { header });
  expect(hexOf(module.subarray(0, 0x18))).toBe(
    '4afc 0001 00000058 01020304 0000004a 0555 0f00 8005 0006'.replaceAll(' ', ''),
  );
  expect(hexOf(module.subarray(0x30, -3))).toBe(
    `a0b0c0d0 070809a7 004d 0051 ${'00'.repeat(10)} 0002 0102 643100 52424600 64727600`.replaceAll(' ', ''),
  );
  expect([parity68k(module), crc24(module), moduleFor('68k', { name: 'd10' }).length]).toEqual([
    0xffff, 0x800fe3, 0x5a,
  ]);
  expect(parseDescriptorModule(module, 'd1')).toMatchObject({ name: 'd1', fileManager: 'RBF', driver: 'drv', header });
});

test.each(['6809', '68k'] as const)('editing a %s descriptor changes only what is named', (system) => {
  const options = Object.fromEntries(optionLayout(system).map(([name]) => [name, 1]));
  const original = moduleFor(system, { options, extraOptions: bytesOf('own') });
  const edited = editDescriptorModule(original, 'd1', { PD_CYL: 0xffff, M$Revs: 0x82, PD_DRV: 0 });
  const before = parseDescriptorModule(original, 'd1');
  expect(parseDescriptorModule(edited, 'd1')).toEqual({
    ...before,
    options: { ...options, PD_CYL: 0xffff, PD_DRV: 0 },
    header: { ...before.header, M$Revs: 0x82 },
    extraOptions: bytesOf('own'),
  });
  expect(() => editDescriptorModule(original, 'd1', { PD_SID: 256 })).toThrow('PD_SID takes 0 to 255, not 256');
  expect(() => editDescriptorModule(original, 'd1', { PD_SID: -1 })).toThrow('takes 0 to 255');
  expect(() => editDescriptorModule(moduleFor(system), 'd1', { PD_SID: 1 })).toThrow('d1 has no field PD_SID');
});

test('what is no RBF descriptor is refused with its cause', () => {
  const good = moduleFor('68k');
  const causeOf = (bytes: Uint8Array) => () => parseDescriptorModule(bytes, 'd1');
  expect(causeOf(good.subarray(0, -1))).toThrow('d1 is no RBF device descriptor: it is cut short');
  expect(causeOf(poked(good, [0x16, 2, 9]))).toThrow('its header parity is bad');
  expect(causeOf(poked(good, [0x49, 1, 9]))).toThrow('its CRC is bad');
  expect(causeOf(moduleFor('6809', { options: { PD_DTP: 0 } }))).toThrow('its device class is 0');
  expect(() => moduleFor('6809', { name: 'a b' })).toThrow('"a b" cannot be a module\'s name');
});

test.each(['6809', '68k'] as const)(
  'a %s device descriptor reads back, and a damaged one is read or refused',
  (system) => {
    const descriptor = descriptorFor(idOf({ system, cylinders: 77 }));
    const names = { name: 'd1', fileManager: 'RBF', driver: 'rb1773' };
    const bytes = writeDescriptorModule({
      ...descriptor,
      ...names,
      header: DEFAULT_HEADERS[system],
      extraOptions: bytesOf(''),
    });
    expect(hexOf(bytes.subarray(0, 2))).toBe(system === '68k' ? '4afc' : '87cd');
    expect(bytes[system === '68k' ? 0x48 + 7 : 0x12 + 6]).toBe(77);
    expect(parseDescriptorModule(bytes, 'd1')).toMatchObject({ ...names, system, options: { PD_CYL: 77 } });
    fc.assert(
      fc.property(damaged(bytes), (bad) => {
        mayRefuse(() => parseDescriptorModule(bad, 'd1'));
      }),
      { numRuns: 2000 },
    );
  },
);
