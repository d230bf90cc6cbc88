// The floppy cartridge and its WD1773. The expected values are the data sheet's, and the layout of an RBF floppy.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Disk } from '@core/disks/rbf/disk';
import { boot } from '../../support/coco';
import { blankImage, converted, faultsOf, filled, open } from '../../support/disks';

const [LATCH, COMMAND, TRACK, SECTOR, DATA] = [0xff40, 0xff48, 0xff49, 0xff4a, 0xff4b];
/** Drive 1, with the motor on, in double density. */
const DRIVE_1 = 0x2a;
const BACK = 0x40;
const COUNT_NMIS = ` ldx #count
 stx $10A
 lda #$7E
 sta $109
 bra counted
count inc $3F00
 rti
counted nop`;

/** Each free sector starts with its own number. */
function numbered(options = {}) {
  const image = blankImage(options);
  for (let lsn = 12; lsn < image.length / 256; lsn++) image.set([lsn >> 8, lsn & 0xff], lsn * 256);
  return image;
}

/** Works the controller's registers from outside, as a driver that polls would. */
function controller(disk: Disk | undefined, latch = DRIVE_1) {
  const coco = boot(COUNT_NMIS, {}, disk ? [disk] : []);
  const { bus } = coco.board;
  coco.runFrames(1);
  bus.write(LATCH, latch);
  bus.write(COMMAND, 0);
  const status = () => bus.read(COMMAND);
  const settle = () => {
    coco.runFrames(2);
    return status();
  };
  const start = (command: number, sector = 1) => {
    bus.write(SECTOR, sector);
    bus.write(COMMAND, command);
    settle();
  };
  return {
    ...coco,
    bus,
    status,
    settle,
    start,
    seek(track: number, flags = 0) {
      bus.write(DATA, track);
      bus.write(COMMAND, 0x10 | flags);
    },
    read(command: number, sector?: number) {
      start(command, sector);
      const bytes: number[] = [];
      while (status() & 2) bytes.push(bus.read(DATA));
      return { bytes, lsn: (bytes[0] << 8) | bytes[1], status: settle() };
    },
    write(command: number, sector: number, bytes: ArrayLike<number>) {
      start(command, sector);
      let count = 0;
      for (; status() & 2; count++) bus.write(DATA, bytes[count] ?? 0x4e);
      return { count, status: settle() };
    },
  };
}

function trackStream(cylinder: number, side: number, ids: number[], sizeCode = 1) {
  const field = (mark: number, bytes: number[]) => [...filled(8, 0), 0xf5, 0xf5, 0xf5, mark, ...bytes, 0xf7, 0x4e];
  return ids.flatMap((id) => [
    ...field(0xfe, [cylinder, side, id, sizeCode]),
    ...field(0xfb, [...filled(128 << sizeCode, 0xe5).fill(id, 200)]),
  ]);
}
const EIGHTEEN = Array.from({ length: 18 }, (_, index) => ((index * 5) % 18) + 1);

describe('a driver that halts, and ends with an NMI', () => {
  const transfer = (command: string, sector: number, loop: string) => ` orcc #$50
 ldx #done
 stx $10A
 lda #$7E
 sta $109
 lda #$2A
 sta $FF40
 clr $FF48
 lda #3
 sta $FF4B
 lda #$10
 sta $FF48
 lda #${sector}
 sta $FF4A
 ldx #$4000
 lda #${command}
 sta $FF48
 lda #$EA
 sta $FF40
 nop
 nop
loop ${loop}
 bra loop
done stx $3F00
 lda $FF48
 sta $3F02`;
  const reading = (sector: number, command = '$80') => transfer(command, sector, 'lda $FF4B\n sta ,x+');

  test.each(['raw', 'jvc', 'vdk', 'dmk', 'imd', 'sdf'] as const)('reads just one sector of a %s image', (format) => {
    const disk = open(converted(open(numbered({ sides: 2 })), format));
    const { runFrames, peek } = boot(reading(5), {}, [disk]);
    runFrames(2);
    // The side is chosen after the command, and the back of cylinder 3 starts at sector 126.
    expect(peek(0x4000, 2)).toEqual([0, 130]);
    expect(peek(0x3f00, 3)).toEqual([0x41, 0, 0]);
  });

  test.each(['raw', 'jvc', 'vdk', 'dmk', 'imd', 'sdf'] as const)('writes a sector of a %s image', (format) => {
    const disk = open(converted(open(numbered({ sides: 2 })), format));
    const { runFrames, machine } = boot(transfer('$A0', 5, 'incb\n stb $FF4B'), {}, [disk]);
    runFrames(2);
    machine.shutDown();
    // B starts as $53.
    const expected = Array.from({ length: 256 }, (_, index) => (0x54 + index) & 0xff);
    expect([...open(disk.store.bytes).volume.sectors.sector(130)]).toEqual(expected);
  });

  test('reads multiple sectors to the end of the track', () => {
    const { runFrames, peek } = boot(reading(17, '$90'), {}, [open(numbered({ sides: 2 }))]);
    runFrames(2);
    expect([peek(0x4000, 2), peek(0x4100, 2), peek(0x3f00, 3)]).toEqual([
      [0, 142],
      [0, 143],
      [0x42, 0, 0x10],
    ]);
  });

  test('is told of a sector that is not there before it has stored a byte', () => {
    const { runFrames, peek } = boot(reading(19), {}, [open(numbered({ sides: 2 }))]);
    runFrames(2);
    expect(peek(0x3f00, 3)).toEqual([0x40, 0, 0x10]);
  });
});

describe('the head', () => {
  test('steps in and out, and the track register follows only if asked', () => {
    const { bus, status } = controller(open(numbered()));
    const after = (command: number) => {
      bus.write(COMMAND, command);
      return [bus.read(TRACK), status() & 0x04];
    };
    expect([0x50, 0x30, 0x40, 0x70, 0x30, 0x20].map(after)).toEqual([
      [1, 0],
      [2, 0],
      [2, 0],
      [1, 0],
      [0, 0],
      [0, 4],
    ]);
  });

  test('fails to verify a cylinder that it is not over, or that the disk lacks', () => {
    const { bus, seek, status } = controller(open(numbered()));
    const verify = (track: number) => {
      seek(track, 4);
      return status() & 0x10;
    };
    expect([verify(34), verify(35)]).toEqual([0, 0x10]);
    bus.write(TRACK, 30);
    expect(verify(20)).toBe(0x10);
  });

  test('sees the index hole five times a second', () => {
    const { machine, status } = controller(open(numbered()));
    let levels = '';
    while (machine.statistics().microseconds! < 1_100_000) {
      machine.run(1000);
      levels += status() & 2;
    }
    expect(levels.match(/02/g)).toHaveLength(5);
  });

  test('reads a 40-track disk that the driver steps twice for', () => {
    const { bus, seek, read } = controller(open(numbered({ cylinders: 40 })));
    seek(78);
    bus.write(TRACK, 39);
    expect(read(0x80, 18).lsn).toBe(719);
  });
});

test('every sector of every shape of disk is where its number says', () => {
  const shapes = fc.record({
    cylinders: fc.constantFrom(35, 40, 80),
    sides: fc.constantFrom(1, 2),
    sectorsPerTrack: fc.constantFrom(10, 16, 18, 20),
  });
  fc.assert(
    fc.property(shapes, fc.nat(), (shape, choice) => {
      const { cylinders, sides, sectorsPerTrack } = shape;
      const lsn = 20 + (choice % (cylinders * sides * sectorsPerTrack - 20));
      const track = Math.floor(lsn / sectorsPerTrack);
      const { seek, read } = controller(open(numbered(shape)), DRIVE_1 | ((track % sides) * BACK));
      seek(Math.floor(track / sides));
      expect(read(0x80, (lsn % sectorsPerTrack) + 1)).toMatchObject({ lsn, status: 0 });
    }),
    { numRuns: 12 },
  );
});

test('a short track 0 is in single density, with sectors from 0', () => {
  const { bus, seek, read } = controller(open(numbered({ sectorsPerTrack: 16, trackZeroSectors: 10 })));
  expect(read(0x80, 1).status).toBe(0x10);
  bus.write(LATCH, DRIVE_1 & ~0x20);
  expect([read(0x80, 9).status, read(0x80, 10).status]).toEqual([0, 0x10]);
  bus.write(LATCH, DRIVE_1);
  seek(2);
  expect(read(0x80, 0).lsn).toBe(26);
});

describe('the status says', () => {
  test('that a drive is empty', () => {
    expect(controller(undefined).read(0x80)).toMatchObject({ bytes: [], status: 0x80 });
  });

  test('that a one-sided disk has no back, and that the side compared is another', () => {
    expect(controller(open(numbered()), DRIVE_1 | BACK).read(0x80).status).toBe(0x10);
    const { read } = controller(open(numbered()));
    expect([read(0x82).status, read(0x8a).status]).toEqual([0, 0x10]);
  });

  test('that a disk is protected', () => {
    const disk = open(numbered());
    disk.switchProtection(true);
    const { status, write } = controller(disk);
    expect(status() & 0x40).toBe(0x40);
    for (const command of [0xa0, 0xf0]) expect(write(command, 1, [])).toEqual({ count: 0, status: 0x40 });
  });

  test("that a sector's CRC is bad, until the sector is written again", () => {
    const image = Buffer.from(converted(open(numbered()), 'dmk'));
    image[image.indexOf(Buffer.of(0xa1, 0xfb, 0, 14)) + 9] ^= 1;
    const { read, write } = controller(open(image));
    expect([read(0x80, 14).status, read(0x80, 15).status]).toEqual([0, 0x08]);
    write(0xa0, 15, [1, 2]);
    expect(read(0x80, 15)).toMatchObject({ lsn: 0x102, status: 0 });
  });

  test('that data was lost, if the driver never comes for it', () => {
    const { start, runFrames, status, peek } = controller(open(numbered()));
    start(0x80);
    expect(status()).toBe(0x03);
    runFrames(30);
    expect([status(), ...peek(0x3f00)]).toEqual([0x04, 1]);
  });
});

test('a forced interrupt leaves a half-written sector as it was, and interrupts only if asked', () => {
  const { bus, start, settle, read, peek } = controller(open(numbered()));
  start(0xa0, 15);
  bus.write(DATA, 0xff);
  bus.write(COMMAND, 0xd0);
  expect([settle(), ...peek(0x3f00)]).toEqual([0, 0]);
  bus.write(COMMAND, 0xd8);
  settle();
  expect(peek(0x3f00)).toEqual([1]);
  expect(read(0x80, 15).lsn).toBe(14);
});

test('read address gives the IDs in turn, with their CRCs', () => {
  const { bus, read, seek } = controller(open(numbered()));
  // $FA0C is the well-known CRC of the first ID field of a double-density disk.
  expect(read(0xc0).bytes).toEqual([0, 0, 1, 1, 0xfa, 0x0c]);
  seek(7);
  expect(read(0xc0).bytes.slice(0, 4)).toEqual([7, 0, 2, 1]);
  expect(bus.read(SECTOR)).toBe(7);
});

test('read track gives a turn of the disk, with its marks', () => {
  const { read, seek } = controller(open(numbered()));
  seek(1);
  const bytes = Buffer.from(read(0xe0).bytes);
  expect(bytes).toHaveLength(6250);
  expect(bytes.includes(Buffer.of(0xa1, 0xa1, 0xa1, 0xfe, 1, 0, 18, 1))).toBe(true);
  expect(bytes.includes(Buffer.of(0xa1, 0xa1, 0xa1, 0xfb, 0, 35))).toBe(true);
});

describe('write track', () => {
  test('takes a turn of the disk, less a byte for each CRC, and puts interleaved sectors in their places', () => {
    const disk = open(numbered());
    const { seek, write, machine } = controller(disk);
    seek(2);
    expect(write(0xf0, 0, trackStream(2, 0, EIGHTEEN))).toEqual({ count: 6250 - 36, status: 0 });
    machine.shutDown();
    const ends = [35, 36, 53, 54].map((lsn) => disk.volume.sectors.sector(lsn)[255]);
    expect(ends).toEqual([numbered()[36 * 256 - 1], 1, 18, numbered()[55 * 256 - 1]]);
  });

  test.each([
    [1, 2],
    [2, 1],
  ])('makes a disk of %i sides into a sound one of %i', (before, sides) => {
    const disk = open(numbered({ sides: before }));
    const { bus, seek, write, read, machine } = controller(disk);
    const fresh = blankImage({ cylinders: 2, sides, name: 'New' });
    for (let track = 0; track < 2 * sides; track++) {
      const [cylinder, side] = [Math.floor(track / sides), track % sides];
      bus.write(LATCH, DRIVE_1 | (side * BACK));
      seek(cylinder);
      expect(write(0xf0, 0, trackStream(cylinder, side, EIGHTEEN)).status).toBe(0);
    }
    expect(read(0x80, 7).bytes[255]).toBe(7);
    bus.write(LATCH, DRIVE_1);
    seek(0);
    for (let lsn = 0; lsn < 18; lsn++) write(0xa0, lsn + 1, fresh.subarray(lsn * 256));
    machine.shutDown();

    const formatted = open(disk.store.bytes);
    expect([formatted.volume.id.name, faultsOf(formatted)]).toEqual(['New', []]);
    expect(formatted.volume.sectors.sector(36 * sides - 1)[255]).toBe(18);
  });

  test.each([
    ['larger sectors', trackStream(2, 0, [1, 2, 3], 2)],
    ['a gap among its IDs', trackStream(2, 0, EIGHTEEN.with(3, 40))],
    ['fewer sectors than the others', trackStream(2, 0, [1, 2, 3])],
    ['no sectors', []],
  ])('faults on a track with %s, and changes nothing', (_, stream) => {
    const { seek, write, read } = controller(open(numbered()));
    seek(2);
    expect(write(0xf0, 0, stream).status).toBe(0x20);
    expect(read(0x80, 1).lsn).toBe(36);
  });
});

test('the wait for the motor is not taken for idleness', () => {
  const { machine, runFrames } = controller(open(numbered()));
  runFrames(50);
  expect(machine.activity()).toBe('hurrying');
  runFrames(50);
  expect(machine.activity()).toBe('idle');
});
