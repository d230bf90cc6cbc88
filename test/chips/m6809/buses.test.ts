// The two buses: who owns which memory, the page table, the I/O window, and snapshots.
import { describe, expect, test } from 'vitest';
import { createCpu, Mark } from '@core/chips/m6809/cpu';
import { FlatBus } from '@core/chips/m6809/flat-bus';
import { PagedBus } from '@core/chips/m6809/paged-bus';
import { GraphSnapshot } from '@core/common/snapshots';
import { asm, made } from '@test/assembling';
import { Board, ORIGIN } from './board';
import { PROCESSORS } from './samples';

const BLOCK = 0x2000;

describe('a flat bus', () => {
  const COUNT = made(asm('loop inc >$ffff\n bra loop\n'), 'output');

  test('runs in the selected space, and in no other of its own or of another bus', () => {
    const buses = [new FlatBus('6809', 2), new FlatBus('6809', 2)];
    const spaces = buses.flatMap((bus) => [bus.bytesOf(0), bus.bytesOf(1)]);
    for (const space of spaces) space.set(COUNT);
    buses[0].execute(createCpu(), 10);
    buses[1].select(1);
    buses[1].execute(createCpu(), 30);
    buses[0].select(1);
    buses[0].execute(createCpu(), 20);
    expect(spaces.map((space) => space[0xffff])).toEqual([1, 2, 0, 3]);
  });

  test('reads and writes the selected space for its owner, and tells of a watched write while it is probing', () => {
    const bus = new FlatBus('6809', 2);
    bus.select(1);
    bus.marks[7] = Mark.watched;
    expect(bus.write(7, 1)).toBe(false);
    bus.setProbing(true);
    expect([bus.write(7, 2), bus.write(8, 3)]).toEqual([true, false]);
    expect([bus.read(7), bus.bytesOf(1)[8], bus.bytesOf(0)[8]]).toEqual([2, 3, 0]);
  });

  test('gives a snapshot only the spaces whose views are kept', () => {
    const bus = new FlatBus('6809', 64);
    const { blocks } = new GraphSnapshot({ bus, kept: bus.bytesOf(9) }, () => false);
    expect(blocks.reduce((sum, { length }) => sum + length, 0)).toBe(0x10000);
  });
});

test.each([0x8000, 0x18000, 0x400000])('a paged bus refuses %i bytes of RAM', (size) => {
  expect(() => new PagedBus('6809', size, { start: 0, read: () => 0, write() {} })).toThrow(`${size} bytes of RAM`);
});

test('a paged bus may have just 64K, and a window that starts anywhere', () => {
  const bus = new PagedBus('6809', 0x10000, { start: 0xc011, read: () => 0xee, write() {} });
  const cpu = createCpu();
  bus.ram.set(made(asm(' ldd $c010\n ldx $c00f\n sync\n'), 'output'));
  bus.ram.set([1, 2, 3], 0xc00f);
  bus.execute(cpu, 100);
  expect(cpu).toMatchObject({ a: 2, b: 0xee, x: 0x102 });
});

describe.each(PROCESSORS.flatMap((processor) => [[processor, false] as const, [processor, true] as const]))(
  'a paged bus with a %s (probing: %s)',
  (processor, isProbing) => {
    function boardWith(source: string) {
      const board = new Board(source, processor);
      board.bus.setProbing(isProbing);
      return board;
    }

    test('shows any block in any page, even in two at once, and wraps round at the end of RAM', () => {
      const board = boardWith('ldd #$1234; std $5fff; ldx $8000; ldy $bffe');
      board.bus.mapPage(2, 15);
      board.bus.mapPage(3, 9);
      board.bus.mapPage(4, 16 + 9);
      board.bus.mapPage(5, 15);
      board.run(50);
      expect([board.bus.ram[16 * BLOCK - 1], board.bus.ram[9 * BLOCK]]).toEqual([0x12, 0x34]);
      expect(board.cpu).toMatchObject({ x: 0x3400, y: 0x0012 });
    });

    test('maps part of a page by itself, for code and data', () => {
      const board = boardWith('jmp $fe00');
      board.bus.mapRange(0xfe00, 0x100, 0x1fe00);
      board.load(0x1fe00, 'ldd $fdff');
      board.bus.ram[0xfdff] = 0x77;
      board.run(50);
      expect(board.cpu).toMatchObject({ a: 0x77, b: 0xfc, pc: 0xfe03 });
    });

    test.each([1, 2, 3, 4])('fetches an instruction that has only %i of its 5 bytes in the first page', (inFirst) => {
      const board = boardWith(`jmp ${0x4000 - inFirst - 1}`);
      const code = [0x12, 0x10, 0xae, 0x89, 0x12, 0x34, 0x20, 0xfe]; // NOP, LDY $1234,X and BRA *
      board.bus.mapPage(2, 11);
      for (const [index, byte] of code.entries()) board.bus.write(0x4000 - inFirst - 1 + index, byte);
      board.bus.ram.set([0xab, 0xcd], 0x1234);
      board.run(50);
      expect(board.cpu).toMatchObject({ y: 0xabcd, pc: 0x4005 - inFirst });
    });

    test.each([
      ['lda $ff10', 'r ff10'],
      ['ldd $ff10', 'r ff10,r ff11'],
      ['ldd $feff; lda $feff; sta $feff', 'r ff00'],
      ['ldd #$1234; std $feff; std $ff10', 'w ff00=34,w ff10=12,w ff11=34'],
      ['inc $ff10', 'r ff10,w ff10=11'],
      ['clr $ff10', 'r ff10,w ff10=0'],
      ['tst $ff10', 'r ff10'],
      ['lda [$ff10]', 'r ff10,r ff11'],
      ['ldx #$ff10; leax ,x', ''],
    ])('sends the accesses of %s to the handlers, once each', (source, accesses) => {
      const board = boardWith(source);
      board.run(50);
      expect(board.accesses.join()).toBe(accesses);
      expect(board.bus.ram.subarray(0xff00, 0x10000).some(Boolean)).toBe(false);
    });

    test("takes only the low byte of a handler's answer", () => {
      const board = boardWith('lda $ff10');
      board.onRead = () => -2;
      board.run(10);
      expect(board.cpu.a).toBe(0xfe);
    });

    test('lets a handler remap the page that the code is running in', () => {
      const board = boardWith('sta $ffa0; ldb #1');
      board.load(8 * BLOCK + ORIGIN + 3, 'ldb #2');
      board.onWrite = () => board.bus.mapPage(0, 8);
      board.run(20);
      expect(board.cpu.b).toBe(2);
    });

    test('lets a handler read the time, and bring the end of the run forward', () => {
      const board = boardWith('nop; lda $ff10; std $ff10; nop; nop; nop');
      const times: number[] = [];
      board.onRead = () => times.push(board.mpu.now);
      board.onWrite = () => {
        times.push(board.mpu.now);
        board.mpu.stopAt(board.mpu.now + 1);
        board.mpu.stopAt(5000);
      };
      board.run(1);
      expect([board.run(1000), times, board.mpu.now, board.cpu.pc]).toEqual(['deadline', [7, 13, 13], 15, ORIGIN + 8]);
    });

    test('goes back to a snapshot of its RAM, its map and its processor', () => {
      const board = boardWith('inc $10; bra *-2');
      board.load(8 * BLOCK + ORIGIN, 'dec $10; bra *-2');
      board.run(9);
      const snapshot = new GraphSnapshot(board, () => false);
      board.run(18);
      board.bus.mapPage(0, 8);
      board.run(9);
      board.mpu.triggerNmi();
      snapshot.restore();
      board.run(9);
      expect([board.bus.ram[0x10], board.bus.ram[8 * BLOCK + 0x10], board.mpu.now]).toEqual([2, 0, 18]);
    });
  },
);

test('a paged bus keeps marks and costs by the place in RAM, wherever that is mapped', () => {
  const board = new Board('jmp $4000');
  board.load(12 * BLOCK, 'nop; sta $6010');
  board.bus.mapPage(2, 12);
  board.bus.mapPage(3, 12);
  board.bus.setProbing(true);
  board.bus.marks[12 * BLOCK + 0x10] = Mark.watched;
  board.bus.marks[12 * BLOCK + 4] = Mark.breakpoint;
  expect([board.run(100), board.run(100), board.cpu.pc]).toEqual(['watchpoint', 'breakpoint', 0x4004]);
  expect([...board.bus.costs.subarray(12 * BLOCK, 12 * BLOCK + 5)]).toEqual([2, 5, 0, 0, 0]);
});
