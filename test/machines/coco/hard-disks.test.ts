// The emulator hard disk, the CoCoSDC, and which disk each drive of each controller has.
import { describe, expect, test } from 'vitest';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { boot, cocoSetup } from '../../support/coco';
import { blankImage, open } from '../../support/disks';
import { LOADERS, systemDisk } from '../../support/system-disk';

const HARD = { cylinders: 4000 };
/** A hard disk whose file stops after its root directory. */
const hardDisk = () => open(blankImage({ ...HARD, name: 'Hard' }, 'raw', false));
const text = (bytes: number[]) => String.fromCharCode(...bytes.map((byte) => byte & 0x7f));
const FILL = ` ldx #$4000\n clrb\nfill stb ,x+\n incb\n bne fill`;
const COUNTING = Array.from({ length: 256 }, (_, index) => index);

describe('the emulator hard disk', () => {
  const command = (code: number, { drive = 0, lsn = 0, buffer = 0x4000 } = {}) => ` lda #${drive}
 sta $FF86
 lda #${lsn >> 16}
 sta $FF80
 ldx #${lsn & 0xffff}
 stx $FF81
 ldx #${buffer}
 stx $FF84
 lda #${code}
 sta $FF83
 lda $FF83
 sta $3F00`;
  const run = (source: string, disk = hardDisk()) => {
    const coco = boot(source, {}, [disk]);
    coco.runFrames(2);
    return coco;
  };

  test('reads through the present map', () => {
    const { board, peek } = run(` lda #5\n sta $FFA2\n${command(0)}`);
    expect(text([...board.bus.ram.subarray(5 * 0x2000 + 0x1f, 5 * 0x2000 + 0x23)])).toBe('Hard');
    expect(peek(0x3f00)).toEqual([0]);
  });

  test('writes a sector whose number takes three bytes, past the end of the file', () => {
    const disk = hardDisk();
    run(`${FILL}\n${command(1, { lsn: 0x10002 })}`, disk).machine.shutDown();
    expect([...disk.store.bytes.subarray(0x1000200, 0x1000300)]).toEqual(COUNTING);
  });

  test('reports an empty drive, a protected disk and an unknown command', () => {
    const locked = hardDisk();
    locked.switchProtection(true);
    const runs = [
      run(command(0, { drive: 2 })),
      run(command(0, { drive: 200 })),
      run(command(1), locked),
      run(command(9)),
    ];
    expect(runs.flatMap(({ peek }) => peek(0x3f00))).toEqual([2, 2, 5, 254]);
  });

  test('keeps a buffer away from the devices', () => {
    const { peek } = run(command(0, { buffer: 0xfef0, lsn: 9000 }));
    expect([peek(0x3f00), peek(0xffa0)]).toEqual([[0], [0x38]]);
  });
});

describe('the CoCoSDC', () => {
  const command = (code: number, parameters: number) => ` lda #$43
 sta $FF40
 lda #${parameters >> 16}
 sta $FF49
 ldx #${parameters & 0xffff}
 stx $FF4A
 lda #${code}
 sta $FF48
 lda $FF48
 sta $3F00`;
  const words = (body: string) => ` ldx #$4000\n lda #128\nword ${body}\n deca\n bne word\n lda $FF48\n sta $3F01`;
  const run = (source: string, disk = hardDisk()) => {
    const coco = boot(source, {}, [disk]);
    coco.runFrames(2);
    return coco;
  };

  test('reads a sector a word at a time', () => {
    const { peek } = run(`${command(0x80, 0)}\n${words('ldu $FF4A\n stu ,x++')}`);
    expect([text(peek(0x401f, 4)), peek(0x3f00, 2)]).toEqual(['Hard', [3, 0]]);
  });

  test('writes one', () => {
    const disk = hardDisk();
    run(`${FILL}\n${command(0xa0, 5000)}\n${words('ldu ,x++\n stu $FF4A')}`, disk).machine.shutDown();
    expect([...disk.volume.sectors.sector(5000)]).toEqual(COUNTING);
  });

  test('fails to write a protected disk, or to mount an image', () => {
    const locked = hardDisk();
    locked.switchProtection(true);
    expect(run(command(0xa0, 5000), locked).peek(0x3f00)).toEqual([0x80]);
    expect(run(`${command(0xe0, 0)}\n${words('stu $FF4A')}`).peek(0x3f00, 2)).toEqual([3, 0x80]);
  });

  test("gives a disk's size, and then the addresses back to the floppy controller", () => {
    const { peek, board } = run(command(0xc0, 0x510000));
    expect(peek(0xff48, 4)).toEqual([0, 0x01, 0x19, 0x40]);
    board.bus.write(0xff40, 0);
    expect(peek(0xff49)).toEqual([34]);
  });

  test("answers its driver's probe, which a 6809 follows with a 6309's instruction", () => {
    const { peek } = run(` lda #$64\n sta $FF42\n ldb $FF43\n fcb $11\n lda #$80\n std $3F00`);
    expect(peek(0x3f00, 2)).toEqual([0x80, 0x60]);
  });
});

describe('the disks are shared out', () => {
  const floppy = () => open(blankImage());
  const drivesOf = (...disks: ReturnType<typeof open>[]) => {
    const { units } = new CocoMachine(cocoSetup(disks)).cartridges;
    const shown = (kind: 'floppy' | 'hard') => units[kind].map((unit) => (unit.disk ? unit.drive : '-')).join('');
    return { floppy: shown('floppy'), hard: shown('hard') };
  };
  const hardSystem = () => systemDisk({ loader: LOADERS.emudsk, options: { cylinders: 400 } });

  test('so that floppies keep their places on every controller', () => {
    expect(drivesOf(systemDisk(), floppy())).toEqual({ floppy: '01--', hard: '01--' });
  });

  test('so that a hard disk is the first on its own controller, and in no floppy drive', () => {
    expect(drivesOf(systemDisk(), hardDisk(), floppy())).toEqual({ floppy: '022-', hard: '112-' });
    expect(drivesOf(hardSystem(), floppy())).toEqual({ floppy: '11--', hard: '01--' });
    expect(drivesOf(hardSystem())).toEqual({ floppy: '----', hard: '0---' });
  });

  test('so that a small boot disk stays first, unless it only starts a hard disk', () => {
    const small = () => systemDisk({ loader: LOADERS.sdc });
    expect(drivesOf(small(), hardDisk()).hard).toBe('01--');
    expect(drivesOf(small(), hardSystem())).toEqual({ floppy: '0---', hard: '11--' });
  });
});
