// Reset, interrupts, waits and traps. The frames, masks and times are those of Motorola's data sheet, and for the 6309
// those that the 6809Decoder project found on real chips.
import { describe, expect, test } from 'vitest';
import { Mark } from '@core/chips/m6809/cpu';
import type { Mpu } from '@core/chips/m6809/mpu';
import { Board, Handler, ORIGIN, STACK } from './board';
import { PROCESSORS } from './samples';

const E = 0x80;
const F = 0x40;
const I = 0x10;
const Z = 0x04;
const REGISTERS = { a: 1, b: 2, e: 3, f: 4, dp: 5, x: 0x607, y: 0x809, u: 0xa0b };
const entireFrame = (cc: number, offset: number) => [cc, 1, 2, 5, 6, 7, 8, 9, 10, 11, ORIGIN >> 8, offset];
const nativeFrame = (cc: number, offset: number) => [cc, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, ORIGIN >> 8, offset];

const RAISE = {
  irq: (mpu: Mpu) => mpu.setIrq(true),
  firq: (mpu: Mpu) => mpu.setFirq(true),
  nmi: (mpu: Mpu) => mpu.triggerNmi(),
};
const LINES = ['irq', 'firq', 'nmi'] as const;

describe.each(PROCESSORS)('the %s', (processor) => {
  function boardWith(source: string, cc = 0) {
    const board = new Board(source, processor);
    Object.assign(board.cpu, REGISTERS, { cc });
    return board;
  }

  test('is reset to its vector with both masks set, DP and MD clear, and no wait or NMI left over', () => {
    const board = boardWith('sync');
    board.run(10);
    board.mpu.triggerNmi();
    Object.assign(board.cpu, { md: 3, v: 7 });
    board.mpu.reset();
    expect(board.cpu).toMatchObject({ pc: ORIGIN, cc: F | I, dp: 0, md: 0, v: 7 });
    board.run(1);
    expect(board.cpu).toMatchObject({ pc: ORIGIN + 1, s: STACK, cycles: 14 });
  });

  test.each([
    ['irq', 19, E | I, entireFrame(E, 0)],
    ['nmi', 19, E | F | I, entireFrame(E, 0)],
    ['firq', 10, F | I, [0, ORIGIN >> 8, 0]],
  ] as const)('takes %s in %i cycles', (line, cycles, cc, frame) => {
    const board = boardWith('nop', line === 'firq' ? E : 0);
    RAISE[line](board.mpu);
    expect(board.run(1)).toBe('deadline');
    expect(board.cpu).toMatchObject({ pc: Handler[line], cc, cycles, instructions: 0 });
    expect(board.stacked).toEqual(frame);
  });

  test.each([
    ['swi', 19, E | F | I, 1],
    ['swi2', 20, E, 2],
    ['swi3', 20, E, 2],
  ] as const)('takes the vector of %s', (mnemonic, cycles, cc, length) => {
    const board = boardWith(mnemonic);
    board.run(1);
    expect(board.cpu).toMatchObject({ pc: Handler[mnemonic], cc, cycles, instructions: 1 });
    expect(board.stacked).toEqual(entireFrame(E, length));
  });

  test.each([
    [['irq', 'firq', 'nmi'], F | I, Handler.nmi],
    [['irq', 'firq', 'nmi'], 0, Handler.nmi],
    [['irq', 'firq'], 0, Handler.firq],
    [['irq', 'firq'], I, Handler.firq],
    [['irq', 'firq'], F, Handler.irq],
    [['irq', 'firq'], F | I, ORIGIN + 1],
    [['irq'], I, ORIGIN + 1],
    [['firq'], F, ORIGIN + 1],
  ] as const)('with %j asserted and CC at %i, goes to %i', (lines, cc, pc) => {
    const board = boardWith('nop', cc);
    for (const line of lines) RAISE[line](board.mpu);
    board.run(1);
    expect(board.cpu.pc).toBe(pc);
  });

  test.each(LINES)(
    'takes %s straight after the instruction whose access raised it, and once if it is served',
    (line) => {
      const board = boardWith('nop; sta $ff00; incb; incb');
      board.load(Handler[line], 'stb >$40; inc >$41; lda $ff00; rti');
      board.onWrite = () => RAISE[line](board.mpu);
      board.onRead = () => {
        board.mpu.setIrq(false);
        board.mpu.setFirq(false);
        return 0;
      };
      board.run(1000);
      expect([board.bus.ram[0x40], board.bus.ram[0x41], board.cpu.b, board.cpu.s]).toEqual([2, 1, 4, STACK]);
    },
  );

  test('takes IRQ again after RTI for as long as the line is held', () => {
    const board = boardWith('incb');
    board.load(Handler.irq, 'inc >$41; rti');
    board.mpu.setIrq(true);
    board.run(3 * (19 + 7 + 15));
    expect([board.bus.ram[0x41], board.cpu.b]).toEqual([3, 2]);
  });

  test.each(['andcc #$ef', 'tfr a,cc', 'exg a,cc', 'pshs a; puls cc'])(
    'takes a held IRQ once %s unmasks it',
    (unmask) => {
      const board = boardWith(`incb; ${unmask}; incb`, I);
      board.mpu.setIrq(true);
      board.run(1000);
      expect(board.cpu).toMatchObject({ pc: Handler.irq, b: 3 });
    },
  );

  test.each(LINES)('waits in CWAI with its state stacked, skipping to each deadline, until %s', (line) => {
    const board = boardWith('cwai #$af', F | I | Z);
    board.run(1e12);
    expect([board.mpu.now, board.mpu.waitingIn, board.cpu.instructions]).toEqual([1e12, 'cwai', 1]);
    RAISE[line](board.mpu);
    board.run(1);
    expect([board.cpu.pc, board.mpu.now, board.mpu.waitingIn]).toEqual([Handler[line], 1e12 + 3, undefined]);
    expect(board.stacked).toEqual(entireFrame(E | Z, 2));
  });

  test('stays in CWAI for a masked interrupt', () => {
    const board = boardWith('cwai #$ff', I);
    board.mpu.setIrq(true);
    board.run(1000);
    expect([board.mpu.waitingIn, board.cpu.pc]).toEqual(['cwai', ORIGIN + 2]);
  });

  test.each([
    [0, Handler.irq, 2],
    [I, ORIGIN + 2, 3],
  ])('leaves SYNC for an IRQ, and with CC at %i goes to %i', (cc, pc, b) => {
    const board = boardWith('sync; incb', cc);
    board.run(1000);
    expect([board.mpu.now, board.mpu.waitingIn, board.cpu.b, board.stacked]).toEqual([1000, 'sync', 2, []]);
    board.mpu.setIrq(true);
    board.run(100);
    expect(board.cpu).toMatchObject({ pc, b });
  });

  test.each(['swi', 'irq'] as const)('stops once the frame of %s has been pushed over a watched byte', (cause) => {
    const board = boardWith('swi');
    board.load(Handler[cause], 'swi2');
    board.bus.setProbing(true);
    board.bus.marks[STACK - 3] = Mark.watched;
    board.mpu.setIrq(cause === 'irq');
    expect([board.run(1000), board.cpu.pc, board.run(1000)]).toEqual(['watchpoint', Handler[cause], 'deadline']);
  });
});

test('a 6809 stops before an illegal instruction', () => {
  const board = new Board('nop; fcb $15');
  expect([board.run(100), board.cpu.pc, board.mpu.now]).toEqual(['illegal', ORIGIN + 1, 2]);
});

describe('only the 6309', () => {
  function boardWith(source: string, md: number) {
    const board = new Board(source, '6309');
    Object.assign(board.cpu, REGISTERS, { md });
    return board;
  }

  test.each([
    ['irq', 1, 21, nativeFrame(E, 0)],
    ['nmi', 1, 21, nativeFrame(E, 0)],
    ['firq', 1, 10, [0, ORIGIN >> 8, 0]],
    ['firq', 2, 19, entireFrame(E, 0)],
    ['firq', 3, 21, nativeFrame(E, 0)],
  ] as const)('takes %s with MD at %i in %i cycles', (line, md, cycles, frame) => {
    const board = boardWith('nop', md);
    RAISE[line](board.mpu);
    board.run(1);
    expect([board.mpu.now, board.stacked]).toEqual([cycles, frame]);
  });

  test.each([
    ['fcb $15', 1, 20],
    ['fcb $10,$00', 2, 21],
    ['fcb $10,$11', 2, 21],
    ['fcb $a6,$92', 2, 21],
  ])('traps %s, with the address after it stacked and the masks left alone', (source, length, cycles) => {
    const emulating = boardWith(source, 0);
    emulating.run(1);
    expect(emulating.cpu).toMatchObject({ pc: Handler.trap, md: 0x40, cc: E, cycles, instructions: 1 });
    expect(emulating.stacked).toEqual(entireFrame(E, length));

    const native = boardWith(source, 1);
    native.run(1);
    expect([native.cpu.md, native.mpu.now, native.stacked]).toEqual([0x41, cycles + 2, nativeFrame(E, length)]);
  });

  test('traps a division by zero, with the address after it stacked', () => {
    const board = boardWith('divq #0', 1);
    board.run(1);
    expect([board.cpu.pc, board.cpu.md, board.stacked]).toEqual([Handler.trap, 0x81, nativeFrame(E | Z, 4)]);
  });

  test.each(['d', 'x', 'u'])(
    'breaks off a TFM from %s for an interrupt, reads that byte twice, and goes on',
    (source) => {
      const board = boardWith(`ld${source} #$ff10; ldy #$2000; ldw #4; tfm ${source},y+; sync`, 1);
      board.load(Handler.nmi, 'stf >$40; clrw; rti');
      board.onRead = () => {
        if (board.accesses.length === 2) board.mpu.triggerNmi();
        return board.accesses.length;
      };
      board.run(3 + 4 + 4 + (6 + 2 * 3) + 21 + (5 + 2 + 17) + (6 + 2 * 3));
      expect([...board.bus.ram.subarray(0x2000, 0x2005)]).toEqual([1, 2, 4, 5, 0]);
      expect([board.bus.ram[0x40], board.cpu.f, board.mpu.waitingIn, board.mpu.now]).toEqual([2, 0, undefined, 80]);
    },
  );
});
