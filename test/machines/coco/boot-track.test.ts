// Choosing the machine from a boot track, and saying why a disk cannot be booted.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { latin1Bytes } from '@core/common/bytes';
import type { Disk } from '@core/disks/rbf/disk';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { readBootTrack } from '@core/machines/coco/boot-track';
import { whyNotBootable } from '@core/targets/booting';
import { bootDisk } from '../../support/coco';
import { blankImage, filled, open, poked, withBasicSide } from '../../support/disks';
import { LDMD, LEVEL_1, LEVEL_2, LOADERS, systemDisk } from '../../support/system-disk';

const trackOf = (disk: Disk) => readBootTrack(DiskMedium.of(disk).openSectors({}));
const TRACK = 612 * 256;
function withBytes(image: Uint8Array, offset: number, bytes: Uint8Array) {
  image.set(bytes, offset);
  return image;
}

test.each([
  [LEVEL_1, 'coco2', '6809'],
  [LEVEL_1 + LDMD, 'coco2', '6309'],
  [LEVEL_2, 'coco3', '6809'],
  [LEVEL_2 + LDMD, 'coco3', '6309'],
])('REL shows the machine: %j', (rel, model, processor) => {
  // The same bytes elsewhere in the track mean nothing.
  const disk = systemDisk({ rel, source: ' fcb $FF,$A0,$11,$3D' });
  expect(trackOf(disk)).toMatchObject({ model, processor, hasKernel: true });
  expect(whyNotBootable(disk.volume)).toBeUndefined();
});

test.each(Object.entries(LOADERS))('Boot shows the controller: %s', (controller, loader) => {
  expect(trackOf(systemDisk({ loader })).controller).toBe(controller);
});

test('a track with a program of its own gets a CoCo 3 if it uses the GIME', () => {
  expect(trackOf(bootDisk(' clr $FF22'))).toMatchObject({ model: 'coco2', hasKernel: false });
  expect(trackOf(bootDisk(' clr $FF98')).model).toBe('coco3');
});

test('the track is found on cylinder 34 of any shape, or where a one-sided disk has it', () => {
  const track = systemDisk().store.bytes.subarray(TRACK, TRACK + 256);
  const places = [
    [{ sides: 2 }, 1224],
    [{ sides: 2 }, 612],
    [{ sides: 2, sectorsPerTrack: 20 }, 1360],
  ] as const;
  for (const [options, lsn] of places)
    expect(trackOf(open(withBytes(blankImage(options), lsn * 256, track))).hasKernel).toBe(true);
});

const hasBootFile = (image: Uint8Array) => poked(image, [0x15, 3, 40]);
test.each([
  ['has no boot track', () => open(blankImage())],
  ['has no boot track', () => open(withBytes(blankImage(), TRACK, latin1Bytes('OS-9 is an operating system')))],
  ["is a Dragon's boot disk", () => open(withBytes(blankImage({ dragon: true }), 512, latin1Bytes('OS\x7f\xff\x03')))],
  ['is an OS-9/68000 disk', () => open(blankImage({ system: '68k' }))],
  ['another computer, with 16 sectors', () => open(hasBootFile(blankImage({ sectorsPerTrack: 16 })))],
  ['has a boot file but no boot track', () => open(hasBootFile(blankImage()))],
  ['has a boot track but no boot file', () => systemDisk({ bootFile: null })],
  ['is for a Multicomp', () => systemDisk({ rel: '\xb6\xff\xd0' })],
  ['an IDE controller', () => systemDisk({ loader: '\x86\xd0\xff\x50\x00' })],
  ['a SCSI controller', () => systemDisk({ loader: '\xff\x74\x00' })],
])('a disk that cannot be booted is named: %s', (reason, make) => {
  expect(whyNotBootable(make().volume)).toContain(reason);
});

test("Disk BASIC's and DragonDOS's disks are named when they are opened", () => {
  expect(() => open(withBasicSide(filled(161_280, 0xff)).fill(0xff, 0, 4096))).toThrow('it is a Disk BASIC disk');
  const dragon = withBytes(filled(184_320, 0xe5), 360 * 256 + 0xfc, Uint8Array.of(40, 18, 215, 237));
  expect(() => open(dragon)).toThrow('it is a DragonDOS disk');
});

test('any damage to a track gives an answer, and no error', () => {
  const image = systemDisk().store.bytes;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(80), fc.nat(255)), { maxLength: 6 }), (pokes) => {
      const damaged = poked(image, ...pokes.map(([at, byte]): [number, number, number] => [TRACK + at, 1, byte]));
      expect(whyNotBootable(open(damaged).volume) ?? 'test.dsk boots').toContain('test.dsk');
    }),
    { numRuns: 50 },
  );
});
