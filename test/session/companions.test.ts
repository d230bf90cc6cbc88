// What is built beside a part of the system: the parts that make it whole, and its builds for other systems.
import { expect } from 'vitest';
import { readModules } from '@core/formats/os9/module';
import { Files } from '@main/platform/files';
import { withCompanions } from '@main/session/companions';
import { planFor } from '@main/session/find-project';
import { buildImages } from '@main/session/images';
import { buildPlan } from '@main/session/plan';
import { made } from '@test/assembling';
import { moduleSource } from '@test/coco-kernel';
import type { Sandbox } from '@test/command';
import { test } from '@test/sandboxed';

const descriptor = (name: string, driver: string, manager = 'RBF') =>
  ` mod end,name,$F1,$81,fm,drv\n fcb $FF,0,0,0,1,1\nname fcs "${name}"\nfm fcs "${manager}"\ndrv fcs "${driver}"\n emod\nend equ *\n`;

function writeFolder(sandbox: Sandbox) {
  sandbox.write('disk.asm', moduleSource('MyDisk', 0xe1, ' rts'));
  sandbox.write('m0.asm', descriptor('M0', 'mydisk'));
  sandbox.write('m1.asm', descriptor('M1', 'MYDISK').replaceAll('\n', '\r'));
  sandbox.write('net.asm', moduleSource('Net', 0xe1, ' rts'));
  sandbox.write('netman.asm', moduleSource('NetMan', 0xd1, ' rts'));
  sandbox.write('n0.asm', descriptor('N0', 'Net', 'NetMan'));
  sandbox.write('tool.asm', moduleSource('tool', 0x11, ' fcc "MyDisk"'));
  sandbox.write('faulty.asm', `${descriptor('M2', 'MyDisk')} lda nowhere\n`);
}

test.for([
  ['disk.asm', ['MyDisk', 'M0', 'M1']],
  ['m1.asm', ['M1', 'MyDisk']],
  ['netman.asm', ['NetMan', 'N0', 'Net']],
  ['net.asm', ['Net', 'N0', 'NetMan']],
  ['tool.asm', ['tool']],
] as const)('%s is started as %j', async ([source, names], { sandbox }) => {
  writeFolder(sandbox);
  const files = new Files();
  const plan = await planFor(sandbox.path(source), files, sandbox.path('.'));
  const program = await withCompanions(made(await buildPlan(plan, files), 'program'), plan, files);
  expect(readModules(program.bytes, source).map(({ name }) => name)).toEqual(names);
  expect(program.furtherImages?.map(({ name }) => name) ?? []).toEqual(names.slice(1));
});

test('the debugger gets one image for each level and processor that makes a difference', async ({ sandbox }) => {
  sandbox.write('defsfile', 'Level equ 1\n');
  sandbox.write('both.asm', ` use defsfile\n${moduleSource('Both', 0xe1, ' fcb Level\n ifne H6309\n clrd\n endc')}`);
  sandbox.write('plain.asm', moduleSource('Plain', 0xe1, ' fcb 9'));
  const codeOf = async (source: string) => {
    const files = new Files();
    const images = await buildImages(await planFor(sandbox.path(source), files, sandbox.path('.')), files);
    return images.map(({ bytes }) => [...bytes.subarray(readModules(bytes, source)[0].entry, -3)]);
  };
  expect(await codeOf('both.asm')).toEqual([[1], [2], [2, 0x10, 0x4f], [1, 0x10, 0x4f]]);
  expect(await codeOf('plain.asm')).toEqual([[9]]);
});
