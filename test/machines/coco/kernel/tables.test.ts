import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inspect } from '@core/machines/coco/kernel/inspect';
import type { SystemCall } from '@core/machines/coco/kernel/system-call';
import { boot } from '../../../support/coco';
import { At, bootSystem, moduleOf, PROGRAM_BASES, type System } from '../../../support/coco-kernel';

const SYSTEMS: [string, System, Record<string, string>][] = [
  ['Level 1', { level: 1 }, {}],
  ['Level 1 on a CoCo 3', { level: 1 }, { machine: 'coco3' }],
  ["Tandy's Level 2", { level: 2 }, {}],
  ['a Level 2 that returns without RTI', { level: 2, returnsByRts: true }, {}],
  ['NitrOS-9 Level 2 in 2M', { level: 2, deviceEntrySize: 13 }, { ram: '2M' }],
];

describe.for(SYSTEMS)('%s', ([, system, settings]) => {
  function start() {
    const machine = bootSystem(system, settings);
    const rowsOf = (title: string) =>
      inspect(machine.kernel.tables())
        .find((table) => table.title === title)!
        .rows.map((row) => row.join('|'));
    const poke = (address: number, value: number) => {
      machine.board.bus.ram[machine.kernel.tables()!.system.locate(address)!] = value;
    };
    return { kernel: machine.kernel, rowsOf, poke };
  }

  test('shows its processes, modules, paths, devices and drives', () => {
    const { rowsOf } = start();
    expect(rowsOf('Processes').slice(-2)).toEqual(['2|1|5|128|4096|prog|active', '3|2|5|128|4096|prog|active']);
    expect(rowsOf('Modules').map((row) => row.split('|')[0])).toEqual(['Init', 'RBF', 'D1', 'Term', 'drv', 'prog']);
    expect(rowsOf('Modules')[5]).toContain(`prog|23|$11|$81|7|2|${system.level === 1 ? '$7FF0' : '$10:1FF0'}|`);
    expect(rowsOf('Open paths')).toEqual(['2|0|/Term|wr|', '2|3|/D1 (sector 77)|w|260', '3|0|/Term|wr|']);
    expect(rowsOf('Devices')).toEqual(['/Term|drv|RBF|$FF40|$0900|2', '/D1|drv|RBF|$FF40|$0800|1']);
    expect(rowsOf('Drive tables').map((row) => row.split('|')[1])).toEqual('1 630 18 1 1 2 $1234 9 free'.split(' '));
  });

  test('says who uses the memory', () => {
    const expected = {
      1: ['$00-$3F|16384|free', '$40-$4F|4096|process 2', '$50-$5F|4096|process 3'],
      2: ['$00|8192|system', '$01|8192|modules Init and more', '$04|8192|process 2', '$20|8192|module prog'],
    };
    expect(start().rowsOf('Memory')).toEqual(expect.arrayContaining(expected[system.level]));
  });

  test('lists the files in use by drive', () => {
    const { kernel } = start();
    expect(kernel.filesInUse(0)).toEqual([]);
    expect(kernel.filesInUse(1)).toMatchObject([
      { kind: 'open file', lsn: 77, isOpenToWrite: true },
      { kind: 'current directory', lsn: 2 },
    ]);
  });

  test.for([
    ['a path of RBF has a user', At.lockAndPaths + 0x85, true],
    ['a bitmap is in use', At.storage + 0x0f + 0x26 + 0x17, true],
    ["a terminal's path has a user", At.lockAndPaths + 5, false],
  ] as const)('whether a process is inside RBF when %s', ([, address, expected]) => {
    const { kernel, poke } = start();
    expect(kernel.isInsideRbf()).toBe(false);
    poke(address, 2);
    expect(kernel.isInsideRbf()).toBe(expected);
  });

  test('has no kernel until the table of paths has been made', () => {
    const { kernel, poke } = start();
    poke(system.level === 1 ? 0x64 : 0x88, 0);
    expect(kernel.tables()).toBeUndefined();
  });

  test('survives any damage to its tables', () => {
    const machine = bootSystem(system, settings);
    const { ram } = machine.board.bus;
    const low = machine.kernel.tables()!.system.locate(0)!;
    const sound = ram.slice(low, low + 0x4000);
    const place = fc.oneof(fc.nat(0x8f), fc.nat(0x8ff), fc.nat(0x3fff));
    fc.assert(
      fc.property(fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 300, size: 'max' }), (damage) => {
        ram.set(sound, low);
        for (const [address, value] of damage) ram[low + address] = value;
        for (const { columns, rows } of inspect(machine.kernel.uncheckedTables()))
          expect(rows.filter((row) => row.length !== columns.length)).toEqual([]);
      }),
      { numRuns: 40 },
    );
  });

  test('tells a listener of each call and of its return', () => {
    const driver = moduleOf('drv', 0xe1, ' os9 $28\n rts');
    const program = moduleOf('prog', 0x11, ' lda #3\n os9 $89\n os9 6');
    const machine = bootSystem({ ...system, program, driver }, settings);
    const heard: string[] = [];
    const text = ({ process, request, isFromSystem }: SystemCall) => `${process?.id} ${request} ${isFromSystem}`;
    machine.kernel.listen({
      onCall: (call) => heard.push(`${text(call)} ${call.module()?.module.name}`),
      onReturn: (call, { pc }) => heard.push(`back from ${call.request} at +${pc - call.address}`),
    });
    const calls: SystemCall[] = [];
    const stop = machine.kernel.listen({ onCall: (call) => calls.push(call) && stop() });
    machine.run(5000);
    const of = (id: number) => [
      `${id} 137 false prog`,
      `${id} 40 true drv`,
      'back from 40 at +3',
      'back from 137 at +3',
      `${id} 6 false prog`,
    ];
    expect(heard).toEqual([...of(2), ...of(3)]);
    expect(calls).toMatchObject([{ address: PROGRAM_BASES[system.level][2] + 20, registers: { a: 3 } }]);
  });
});

test.for(['coco2', 'coco3'])('a bare boot track has no kernel on a %s', (model) => {
  const { machine, runFrames } = boot(' nop', { machine: model });
  runFrames(2);
  expect(inspect(machine.kernel.tables())[0].rows).toEqual([['No kernel is running']]);
  expect([machine.kernel.isInsideRbf(), machine.kernel.filesInUse(0)]).toEqual([false, []]);
});

test('random memory holds no kernel, and can be walked all the same', () => {
  const { machine, board } = boot(' nop');
  const { ram } = board.bus;
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1, maxLength: 4000, size: 'max' }), fc.boolean(), (noise, isLevel2) => {
      for (let start = 0; start < ram.length; start += noise.length)
        ram.set(noise.subarray(0, ram.length - start), start);
      if (isLevel2) {
        ram.set([0x06, 0x00, 0x06, 0x40], 0x4a);
        ram.set([0, 0], 0x640);
      }
      expect(machine.kernel.tables()).toBeUndefined();
      const tables = machine.kernel.uncheckedTables();
      expect(inspect(tables)).toHaveLength(6);
      expect(tables.filesInUse()).toEqual([]);
    }),
    { numRuns: 30 },
  );
});
