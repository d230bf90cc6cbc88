// A build's system modules in the boot file. The system is our own, with a loader that reads that file to $5000.
import { expect, test } from 'vitest';
import { concatBytes } from '@core/common/bytes';
import { devicesOfKind } from '@core/common/devices';
import { installBootFile } from '@core/disks/rbf/boot';
import type { Disk } from '@core/disks/rbf/disk';
import { ModuleType } from '@core/formats/os9/module';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { bootWithModules } from '@core/machines/coco/launch/boot-modules';
import { cocoMachine } from '@core/machines/coco/machine-type';
import { asm, made } from '../../support/assembling';
import { bootDisk, cocoSetup } from '../../support/coco';
import { marked, open, put, sameImage } from '../../support/disks';
import { shellSystem } from '../../support/shell-system';

// The loader leaves the file's size at $4FFE, and the first module's first byte of code in the question "TIME ?".
const LOADER = ` ldd Sector+$18
 std $4FFE
 addd #255
 pshs a
 ldd Sector+$16
 ldx #$5000
boot lbsr fetchto
 addd #1
 leax 256,x
 dec ,s
 bne boot
 puls a
 ldd $5009
 ldx #$5000
 lda d,x
 sta question
 ldd Sector+9`;
const SYSTEM = shellSystem().replace(' ldd Sector+9', () => LOADER);

function moduleOf(name: string, type: number, letter: string, padding = 0) {
  const source = ` mod end,name,${type + 1},$81,start,0\nname fcs "${name}"\nstart fcc "${letter}"\n rzb ${padding}\n emod\nend equ *\n`;
  return made(asm(source, {}, 'os9'), 'output');
}
const OLD = [moduleOf('Disk', ModuleType.Drivr, 'O', 300), moduleOf('Clock', ModuleType.Systm, 'C')];
const buildOf = (...modules: Uint8Array[]) => ({ name: 'build', bytes: concatBytes(modules) });
const setupFor = (disk: Disk) => cocoSetup([disk], { machine: 'coco2' });

/** The disk has no free sector, and a file lies just after its boot file. */
function fullDisk(fragmented = false) {
  const disk = open(marked(bootDisk(SYSTEM).store.bytes, 612, 18));
  disk.change('gen', (volume) => installBootFile(volume, concatBytes(OLD), fragmented));
  put(disk, { neighbour: 'x'.repeat(2000) });
  return open(marked(disk.store.bytes, 0, 630));
}

test.each([false, true])(
  'a namesake is replaced, others are added, and the disk is as it was (pieces: %s)',
  (pieces) => {
    const disk = fullDisk(pieces);
    const before = disk.store.bytes.slice();
    const driver = moduleOf('DISK', ModuleType.Drivr, 'N', 1500);
    const descriptor = moduleOf('Clock', ModuleType.Devic, 'D');
    const machine = new CocoMachine(setupFor(disk));
    machine.drives.insert(0, setupFor(disk).mounts[0].medium, true);
    const build = buildOf(descriptor, driver, moduleOf('Helper', ModuleType.Sbrtn, 'H'));
    expect(bootWithModules(machine, build)).toMatchObject({ shell: 2 });

    const { bus } = machine.board;
    const loaded = Array.from({ length: 256 * bus.read(0x4ffe) + bus.read(0x4fff) }, (_, at) => bus.read(0x5000 + at));
    expect(loaded).toEqual([...driver, ...OLD[1], ...descriptor]);
    const seen = concatBytes(Array.from({ length: 630 }, (_, lsn) => machine.drives.read(0, lsn)!));
    expect(sameImage(seen, before)).toBe(true);
    machine.shutDown();
  },
);

test("a driver's boot and the kept prompt of other runs are never taken for one another", () => {
  const disk = fullDisk();
  const before = disk.store.bytes.slice();
  function letterAtBoot(module: Uint8Array) {
    const machine = cocoMachine.create(buildOf(module), setupFor(disk));
    machine.shutDown();
    return devicesOfKind(machine.devices(), 'display')[0].text()?.[0][0];
  }
  const program = moduleOf('Disk', ModuleType.Prgrm, 'P');
  const driver = (letter: string) => moduleOf('Disk', ModuleType.Drivr, letter);
  expect([program, driver('A'), driver('B'), program].map(letterAtBoot)).toEqual(['O', 'A', 'B', 'O']);
  expect(sameImage(disk.store.bytes, before)).toBe(true);
});

test('a disk without a boot file, or a boot file that would reach 64K, leaves the modules to `load`', () => {
  const boot = (disk: Disk, padding: number) =>
    bootWithModules(new CocoMachine(setupFor(disk)), buildOf(moduleOf('New', ModuleType.Drivr, 'N', padding)));
  expect(boot(bootDisk(shellSystem()), 0)).toBeUndefined();
  expect(boot(fullDisk(), 65_300)).toBeUndefined();
});
