// The board, seen from small programs. The figures are those of the service manuals: a line is 228 ticks of 3.579545 MHz,
// a frame is 262 lines, and a cycle is four ticks, or two at the fast speed.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NO_PROBES } from '@core/common/processor';
import type { Machine } from '@core/common/machine';
import { boot } from '../../support/coco';

/** Counts interrupts in the word at $5000. The handler is reached by the jump in RAM that the ROM's vector leads to. */
const counting = (jump: string, setUp: string, acknowledge: string) => `
 lda #$7E
 ldx #handler
 sta ${jump}
 stx ${jump}+1
 lda #$34
 sta $FF03
${setUp}
wait cwai #$AF
 bra wait
handler pshs d
 ldd $5000
 addd #1
 std $5000
${acknowledge}
 puls d
 rti`;
const IRQ = '$010C';
const FIRQ = '$010F';
const poke = (...pairs: [address: number, value: number][]) =>
  pairs.map(([address, value]) => ` lda #${value}\n sta ${address}`).join('\n');

function interruptsIn(frames: number, source: string, settings = {}) {
  const { runFrames, peek } = boot(source, settings);
  const count = () => Buffer.from(peek(0x5000, 2)).readUInt16BE();
  runFrames(1);
  const before = count();
  runFrames(frames);
  return count() - before;
}

describe('interrupts', () => {
  test.each(['coco2', 'coco3'])("the PIA's come once a frame, and once a line: %s", (machine) => {
    expect(interruptsIn(10, counting(IRQ, poke([0xff03, 0x35]), ' lda $FF02'), { machine })).toBe(10);
    // A line is only 57 slow cycles, which is less than this handler takes, so the fast speed is needed.
    const lines = counting(IRQ, poke([0xffd9, 0], [0xff01, 0x35]), ' lda $FF00');
    expect(Math.abs(interruptsIn(100, lines, { machine }) - 26_200)).toBeLessThan(50);
  });

  test.each([
    ['IRQ', IRQ, 0xec, 0xff92],
    ['FIRQ', FIRQ, 0xdc, 0xff93],
  ])("the GIME's frame and timer reach %s", (_line, jump, init, register) => {
    const enabling = (source: number) => poke([0xff90, init], [register, source]);
    expect(interruptsIn(10, counting(jump, enabling(0x08), ` lda ${register}`))).toBe(10);
    // A value of 130 counts 131 lines, which is half a frame.
    const timer = `${poke([0xff95, 130], [0xff94, 0])}\n${enabling(0x20)}`;
    expect(interruptsIn(10, counting(jump, timer, ` lda ${register}`))).toBe(20);
  });

  test.each(['coco2', 'coco3'])('a track that never masks them runs on: %s', (machine) => {
    const polling = 'wait tst $FF03\n bpl wait\n lda $FF02\n inc $5001\n bra wait';
    expect(interruptsIn(10, polling, { machine })).toBe(10);
  });

  test('a source that the GIME has not enabled makes no request', () => {
    expect(interruptsIn(5, counting(IRQ, poke([0xff90, 0xec], [0xff92, 0x02]), ' lda $FF92'))).toBe(0);
  });
});

describe('memory', () => {
  test('a block can be in two slots, and each task has its own', () => {
    const { runFrames, peek, board } = boot(`
${poke([0xffa4, 5], [0xffa5, 5], [0x8000, 0x11], [0xffa9, 0x39], [0xffac, 6])}
 lda $A000
 sta $5000
${poke([0xff91, 1], [0x8000, 0x22], [0xff91, 0])}`);
    runFrames(1);
    expect([...peek(0x5000), board.bus.ram[5 * 0x2000], board.bus.ram[6 * 0x2000]]).toEqual([0x11, 0x11, 0x22]);
  });

  test.each([
    ['512K', 0x05],
    ['2M', 0x45],
  ])('the highest blocks of %s: number 69 is block %i', (ram, block) => {
    const { runFrames, board } = boot(poke([0xffa4, 0x45], [0x8000, 0x5a]), { ram });
    runFrames(1);
    expect(board.bus.ram[block * 0x2000]).toBe(0x5a);
  });

  test('the page at $FE00 stays in the last block only while it is fixed', () => {
    const { runFrames, board } = boot(poke([0xffa7, 3], [0xfe00, 1], [0xff90, 0xc4], [0xfe00, 2]));
    runFrames(1);
    expect([board.bus.ram[0x7fe00], board.bus.ram[0x7e00]]).toEqual([1, 2]);
  });
});

test.each([
  ['slow', 0xffd8, 14_934],
  ['fast', 0xffd9, 29_868],
])('a frame at the %s speed', (_speed, address, cycles) => {
  const { runFrames, machine } = boot(` sta ${address}`);
  runFrames(2);
  const before = machine.statistics().cycles!;
  runFrames(100);
  expect(Math.abs((machine.statistics().cycles! - before) / 100 - cycles)).toBeLessThan(cycles / 50);
});

test.each(['6809', '6309'])('where a run is cut, and going back, make no difference: %s', (cpu) => {
  const timer = poke([0xff91, 0x20], [0xff95, 0xff], [0xff94, 3], [0xff90, 0xdc], [0xff93, 0x28]);
  const copy = cpu === '6309' ? ' ldw #300\n ldx #$2600\n ldy #$4000\n tfm x+,y+' : '';
  const source = counting(
    FIRQ,
    `${timer}\n andcc #$BF\n${copy}`,
    ' lda $FF93\n eorb #1\n andb #1\n ldx #$FFD8\n sta b,x',
  );
  const LAST = 4000;
  const stateOf = ({ board }: ReturnType<typeof boot>) => [
    { ...board.mpu.cpu },
    board.clock.now,
    board.bus.read(0x5001),
  ];
  const straight = boot(source, { cpu });
  (straight.machine as Machine).runTo(LAST, NO_PROBES);
  expect(straight.machine.statistics().instructions).toBe(LAST);

  fc.assert(
    fc.property(fc.array(fc.nat(LAST), { maxLength: 8 }), fc.nat(2000), (stops, budget) => {
      const cut = boot(source, { cpu });
      const machine: Machine = cut.machine;
      machine.run(budget);
      for (const stop of stops.toSorted((left, right) => left - right)) {
        machine.runTo(stop, NO_PROBES);
        const snapshot = machine.snapshot();
        machine.run(30_000);
        snapshot.restore();
      }
      machine.runTo(LAST, NO_PROBES);
      expect(stateOf(cut)).toEqual(stateOf(straight));
    }),
    { numRuns: 15 },
  );
});

test('a machine that waits for ever still moves on, a frame at a time', () => {
  const { machine, board } = boot('');
  (machine as Machine).runTo(12, NO_PROBES);
  expect(board.frames).toBeGreaterThanOrEqual(10);
  expect(machine.statistics().instructions).toBe(12);
});
