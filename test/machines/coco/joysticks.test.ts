import { describe, expect, test } from 'vitest';
import { JOYSTICKS, POINTER } from '@core/common/controls';
import { Joysticks } from '@core/machines/coco/joysticks';
import { boot } from '../../support/coco';
import { TYPEWRITER } from '../../support/typewriter';

/** Makes the memory look as Level 2's does once it has a window, with the mouse on this port. */
function withMousePacket(ram: Uint8Array, port: number, isHighResolution = false) {
  ram.set([0x06, 0x40], 0x4c);
  ram.set([0x10, 0x00], 0xa5);
  ram.set([0x61, 0x00], 0x1020);
  ram[0x103d] = port;
  ram[0x1053] = Number(isHighResolution);
}

function typewriter() {
  const booted = boot(TYPEWRITER);
  const reading = (frames: number) => {
    booted.runFrames(frames);
    return booted.display.text()?.[15].trim();
  };
  return { ...booted, reading };
}

describe('joysticks', () => {
  test.each([
    [0, 1, 0, '00 3F 0'],
    [1, 0.25, 1, '3F 0F 1'],
    [0.5, 0.5, 2, '1F 1F 4'],
  ])('at %d, %d with buttons %i the right one reads %s', (x, y, buttons, shown) => {
    const { machine, reading } = typewriter();
    machine.input({ device: JOYSTICKS, kind: 'tilt', stick: 0, x, y, buttons });
    expect(reading(4)).toBe(shown);
  });

  test('the left one has its own axes, and the other two button lines', () => {
    const { machine, board, reading } = typewriter();
    machine.input({ device: JOYSTICKS, kind: 'tilt', stick: 1, x: 1, y: 1, buttons: 3 });
    expect(reading(4)).toBe('1F 1F A');
    board.bus.write(0xff20, 0xfc);
    expect(board.bus.read(0xff00) & 0x80).toBe(0);
    board.bus.write(0xff03, 0x3d);
    expect(board.bus.read(0xff00) & 0x80).toBe(0x80);
  });
});

describe('the mouse', () => {
  test('a click that is over within a frame comes after the move, and lasts long enough to be seen', () => {
    const { machine, reading } = typewriter();
    reading(2);
    for (const buttons of [0, 1, 0]) machine.input({ device: POINTER, kind: 'point', x: 0.5, y: 0.25, buttons });
    const seen = Array.from({ length: 16 }, () => reading(1));
    expect([...new Set(seen.slice(1))]).toEqual(['1F 0F 0', '1F 0F 1']);
    expect(seen.filter((row) => row === '1F 0F 1').length).toBeGreaterThanOrEqual(4);
    expect(seen.at(-1)).toBe('1F 0F 0');
  });

  test('it is on the port that the guest has chosen', () => {
    const { machine, board, runFrames } = boot('');
    withMousePacket(board.bus.ram, 2);
    machine.input({ device: POINTER, kind: 'point', x: 0, y: 0, buttons: 1 });
    runFrames(10);
    expect(board.bus.read(0xff00) & 0x0f).toBe(0b1101);
  });

  test('a game that reads only the left joystick gets it there', () => {
    const { machine, peek, runFrames } = boot(
      ' orcc #$50\n lda #$3C\n sta $FF01\n sta $FF03\nagain lda $FF00\n sta $3000\n bra again',
    );
    machine.input({ device: POINTER, kind: 'point', x: 0, y: 0, buttons: 1 });
    runFrames(10);
    expect(peek(0x3000)).toEqual([0b0111_1101]);
  });

  test('it learns from the guest that its driver is for 200 lines', () => {
    const { machine, board, reading } = typewriter();
    const { ram } = board.bus;
    withMousePacket(ram, 1);
    // At 3 lines a step, line 180 is the reading 60. At 3 5/32 it is 57, and a reading of 60 is line 189.
    ram.set([0, 180], 0x1056);
    machine.input({ device: POINTER, kind: 'point', x: 0, y: 180.5 / 192, buttons: 0 });
    expect(reading(30)).toBe('00 3B 0');
    ram.set([0, 189], 0x1056);
    expect(reading(3)).toBe('00 38 0');
  });

  test.each([0, 100, 639])('the hi-res adapter takes 2,025 + 12 × %i cycles', (position) => {
    const { machine, peek, runFrames } = boot(`
 orcc #$50\n sta $FFD9\n ldy #$FF00
again lda #$FF\n sta $FF20\n lda #90
charge deca\n bne charge\n ldx #0\n lda #2\n sta $FF20
count leax 1,x\n ldb ,y\n bpl count\n stx $3000\n bra again`);
    machine.input({ device: POINTER, kind: 'point', x: (position + 0.5) / 640, y: 0, buttons: 0 });
    runFrames(4);
    const [high, low] = peek(0x3000, 2);
    // A turn of this loop takes 12 cycles, and the first look comes after 9.
    expect(high * 256 + low).toBe(1 + Math.ceil((2025 + 12 * position - 9) / 12));
  });

  test.each([
    ["NitrOS-9's loop of 13 cycles", 13, 111],
    ["the 6809's loop, which then takes 11", 11, 168.75],
  ])('in native mode, %s counts one turn for each position', (_name, cycles, turnsAtZero) => {
    let now = 0;
    const joysticks = new Joysticks({ now: () => now, isNative: () => true });
    joysticks.sticks[0].x.finePosition = 500;
    joysticks.setDac(63);
    now = 1000;
    joysticks.setDac(0);
    while (!joysticks.compare(0, 'x')) now += cycles;
    expect((now - 1000) / cycles).toBe(Math.ceil(turnsAtZero + 500));
  });
});
