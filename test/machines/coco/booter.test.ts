// Resets, and the messages for a boot that fails or a guest that crashes.
import { describe, expect, test } from 'vitest';
import type { MachineSetup } from '@core/common/machine';
import type { Disk } from '@core/disks/rbf/disk';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { boot, bootDisk, cocoSetup } from '../../support/coco';
import { filled } from '../../support/disks';
import { LDMD, LEVEL_1, LEVEL_2, LOADERS, systemDisk, systemModule } from '../../support/system-disk';

/** Returns the message with which the machine ends within that many seconds, if it does. */
function endOf(disk: Disk, settings: MachineSetup['settings'] = {}, seconds = 12) {
  const machine = new CocoMachine(cocoSetup([disk], settings));
  while (machine.board.frames < 60 * seconds) {
    const pause = machine.run(100_000);
    if (pause.reason === 'fault') return pause.message;
  }
  return undefined;
}

const READ_A_SECTOR = ' ldx #$4000\n stx $FF84\n clr $FF83';
const STOP = ' orcc #$50\nstop bra stop';
/** Leaves the screen as Level 2's REL does when the kernel gives up. */
const failed = (code: number) => `${READ_A_SECTOR}
 ldd #$E801
 std $FF9D
 ldx #$4008
 ldd #${0x2a00 + code}
 std ,x
 ldd #10
 std $4002
 ldd #$4641
 std 100,x
 ldd #$494C
 std 102,x
 ldd #$4544
 std 104,x
${STOP}`;
const stopped = { source: `${READ_A_SECTOR}\n${STOP}` };

describe('a failed boot is explained', () => {
  const damaged = systemModule('RBF').with(-1, 0);
  test.each([
    [/did not boot: OS-9 says FAILED, with error 216 \(path name not found\).*CMDS\/Shell/, { source: failed(216) }],
    [/error 221 .*lacks a module/, { source: failed(221) }],
    [/has a boot track but no boot file/, { source: failed(237), bootFile: null }],
    [/may only start a hard disk/, { ...stopped, loader: LOADERS.emudsk, bootFile: null }],
    [/boot file of test.dsk is damaged/, { ...stopped, bootFile: filled(300, 0x55) }],
    [/RBF, in the boot file of test.dsk, has a bad CRC/, { ...stopped, bootFile: damaged }],
    [/Krn, .* is 6309 code/, { ...stopped, bootFile: systemModule('Krn', '', 0xc7) }],
    [/endless loop at \$26.*controller that Ferrite lacks/, { source: STOP }],
    [/endless loop.*needs an IDE controller/, { source: ' orcc #$50\nbusy tst $FF57\n bmi busy' }],
    [/keeps restarting/, { rel: LEVEL_1, source: `${READ_A_SECTOR}\n jmp [$FFFE]` }],
  ])('%s', (message, system) => {
    expect(endOf(systemDisk(system))).toMatch(message);
  });

  test('by the wrong machine or processor', () => {
    expect(endOf(systemDisk(), { machine: 'coco2' })).toMatch(/Level 2, which a CoCo 2 cannot run.*--machine coco3/);
    expect(endOf(systemDisk({ rel: LEVEL_2 + LDMD }), { cpu: '6809' })).toMatch(/6309 code.*--cpu 6309/);
  });
});

describe('a crash is explained', () => {
  test.each([
    [/illegal instruction at \$2602\. Boot under the debugger/, ' fcb $3E', {}],
    [/illegal instruction at \$2602.*6309 code/, ' fcb $10,$86,0,0', {}],
    [/illegal instruction just before \$2603/, ' fcb $15', { cpu: '6309' }],
    [/division by zero just before \$2605/, ' fcb $11,$8D,0', { cpu: '6309' }],
    [/call into the ROM at \$A928.*no BASIC ROM/, ' jsr $A928', {}],
    [/call into the ROM at \$A002/, ' jsr [$A002]', { machine: 'coco2' }],
    [/jump into the ROM, at or before \$[A-F]/, ' jmp $A000', {}],
    [/jump into the ROM at \$C000/, ' sta $FFDE\n jmp $C000', {}],
    [/jump into empty memory/, ' jmp $4000', {}],
  ])('%s', (message, source, settings) => {
    expect(endOf(bootDisk(source), settings)).toMatch(message);
  });

  test('at the same instruction, however the run is cut up', () => {
    const ends = [997, 100_000].map((budget) => {
      const { machine } = boot(' jmp $4000');
      while (machine.run(budget).reason !== 'fault');
      return machine.statistics();
    });
    expect(ends[0]).toEqual(ends[1]);
  });
});

describe('nothing is wrong with', () => {
  test.each([
    ['a program that has finished drawing', () => bootDisk(STOP)],
    ['a loader that waits for a key', () => systemDisk({ source: ' orcc #$50\nscan lda $FF00\n bra scan' })],
    ['a look at the reset vector', () => bootDisk(' ldx $FFFE')],
    [
      'switching the ROM in and out',
      () => bootDisk(' orcc #$50\n sta $FFDE\n nop\n sta $FFDF\n ldd #$20FE\n std $9000\n jmp $9000'),
    ],
  ])('%s', (_, make) => {
    expect(endOf(make())).toBeUndefined();
  });

  test("a 6309's trap that the guest handles", () => {
    const source = ' lda #$7E\n sta 0\n ldx #caught\n stx 1\n fcb $15\ncaught nop';
    expect(endOf(bootDisk(source), { cpu: '6309' }, 1)).toBeUndefined();
  });
});

describe('the machine boots again', () => {
  /** Counts its boots in sector 100 of the disk, and notes the first block of the map. */
  const COUNT_BOOTS = ` ldx #100
 stx $FF81
 ldx #$4000
 stx $FF84
 clr $FF83
 inc $4001
 lda #1
 sta $FF83
 lda $4001
 suba $4000
 sta $3F00
 ldb $FFA0
 stb $3F01`;

  test.each([
    ['coco3', ' jmp [$FFFE]'],
    ['coco2', ' jmp [$FFFE]'],
    ['coco2', ' sta $FFDE\n jmp $A027'],
  ])('when a %s runs %j', (machine, reset) => {
    const { runFrames, peek } = boot(`${COUNT_BOOTS}\n cmpa #3\n beq enough\n${reset}\nenough nop`, { machine });
    runFrames(3);
    expect(peek(0x3f00)).toEqual([3]);
  });

  test('from cold at the reset button, even after a crash', () => {
    const source = `${COUNT_BOOTS}\n cmpa #2\n beq enough\n sta $5000\n clr $FFA0\n sta $FFD9\n fcb $3E\nenough nop`;
    const { machine, board, runFrames, peek } = boot(source);
    expect(() => runFrames(1)).toThrow('illegal instruction');
    machine.input({ device: 'keyboard', kind: 'reset' });
    runFrames(1);
    expect([peek(0x3f00, 2), peek(0x5000), board.sam.isFast]).toEqual([[2, 0x38], [0], false]);
  });

  test('only if there is a disk to boot', () => {
    const { machine } = boot('');
    machine.drives.eject(0);
    machine.input({ device: 'keyboard', kind: 'reset' });
    expect(machine.run(100)).toEqual({ reason: 'fault', message: expect.stringContaining('no disk in drive 0') });
  });
});
