// What the display tells its users: names of modes, text and its place, monitors, and when a picture is new.
import { describe, expect, test } from 'vitest';
import * as gimeFont from '@core/chips/gime/font';
import * as vdgFont from '@core/chips/vdg/font';
import { latin1Bytes } from '@core/common/bytes';
import { devicesOfKind } from '@core/common/devices';
import type { Picture } from '@core/common/picture';
import { bootSystem } from '@test/coco-kernel';
import { borderOf, dotAt, rgbOf, stillMachine } from '@test/video';
import { gimeWrites, vdgWrites } from '@test/video-cases';

const GIME_SCREEN = 0x74000;
const VDG_SCREEN = 0x4000;
const codes = (first: number, count: number) => Array.from({ length: count }, (_, index) => first + index);

describe('the name of a mode', () => {
  test.each([
    [0x80, 0x1e, '320x192x16'],
    [0x80, 0x35, '320x200x4'],
    [0x80, 0x74, '640x225x2'],
    [0x82, 0x16, '160x96x16'],
    [0x03, 0x15, '80x24 text'],
    [0x03, 0x25, '40x25 text'],
    [0x03, 0x70, '64x28 text'],
    [0x04, 0x60, '32x25 text'],
  ])('of the GIME, with %i and %i, is %s', (mode, resolution, name) => {
    const { set, display } = stillMachine();
    set(gimeWrites({ mode, resolution }));
    expect(display.mode()).toBe(name);
    expect(display.text() !== undefined).toBe(name.endsWith('text'));
  });

  test.each([
    [0x00, 0, '32x16 text'],
    [0x00, 4, '64x96x9'],
    [0x80, 1, '64x64x4'],
    [0xb0, 3, '128x96x2'],
    [0xf8, 6, '256x192x2'],
  ])('of the VDG, with %i and %i, is %s', (pins, samMode, name) => {
    const { set, display } = stillMachine({ machine: 'coco2' });
    set(vdgWrites(pins, samMode));
    expect(display.mode()).toBe(name);
    expect(display.text() !== undefined).toBe(name.endsWith('text'));
  });
});

describe('text', () => {
  test("of the GIME is read past its attributes, with the chip's own signs", () => {
    const { set, ram, display } = stillMachine();
    set(gimeWrites({ mode: 3, resolution: 0x05 }));
    const row = [...latin1Bytes('Az'), 0x60, 0x7f, 0x5e, 0x5f, 0x02, 0x1c, 0xc1];
    ram.set(
      row.flatMap((code) => [code, 0xff]),
      GIME_SCREEN + 80,
    );
    expect(display.text()![1].slice(0, row.length)).toBe('Az^_↑←é£A');
    expect(display.text()!.map(({ length }) => length)).toEqual(Array(24).fill(40));
  });

  test.each(['coco2', 'coco3'])('of the VDG on a %s has lower case, OS-9 signs and blocks', (machine) => {
    const { set, board, display } = stillMachine({ machine });
    set(vdgWrites(0, 0));
    const row = [0x41, 0x01, 0x71, 0x31, 0x60, 0x5e, 0x5f, 0x21, 0x2d, 0x61, 0x1f, 0x80, 0x8c, 0xf9, 0xbf];
    row.forEach((code, index) => board.bus.write(VDG_SCREEN + 15 * 32 + index, code));
    expect(display.text()![15].slice(0, row.length)).toBe('Aa11 ^_|~!_ ▀▚█');
  });

  test('lies over its cells, also when they are scrolled or leave a line over', () => {
    const { set, display } = stillMachine();
    set(gimeWrites({ mode: 3, resolution: 0x75 }));
    const { active, textArea } = display.picture();
    expect(textArea).toEqual({ ...active, height: 28 * 8 });
    set(gimeWrites({ mode: 3, resolution: 0x75, scroll: 5 }));
    expect(display.picture().textArea).toEqual({ ...active, y: active.y - 5, height: 29 * 8 });
    expect(display.text()).toHaveLength(29);
    set(gimeWrites({}));
    expect(display.picture().textArea).toBeUndefined();
  });

  test.each([gimeFont, vdgFont])('has a different glyph for each character', ({ CHARACTERS, GLYPHS, GLYPH_ROWS }) => {
    const glyphs = codes(0, CHARACTERS.length).map((code) =>
      GLYPHS.subarray(code * GLYPH_ROWS, (code + 1) * GLYPH_ROWS).join(),
    );
    expect(new Set(glyphs).size).toBe(CHARACTERS.length);
  });
});

test('a screen of nothing but blocks has six parts to each if the lower-case pin is set', () => {
  const { set, ram, display } = stillMachine({ machine: 'coco2' });
  set(vdgWrites(0x18, 0));
  ram.fill(0b11_10_01_11, VDG_SCREEN, VDG_SCREEN + 512);
  const picture = display.picture();
  const [orange, black] = [7, 8];
  const parts = [3, 4, 8].flatMap((y) => [dotAt(picture, 7, y), dotAt(picture, 8, y)]);
  expect(parts).toEqual([orange, black, black, orange, orange, orange]);
  expect(display.mode()).toBe('64x48x3');
  ram[VDG_SCREEN + 511] = 0x01;
  expect(display.mode()).toBe('32x16 text');
});

describe('the monitor', () => {
  /** Tells red, blue, white and black apart, for the first 16 pixels of a line of 256. */
  function falseColours(picture: Picture) {
    return codes(0, 16)
      .map((x) => {
        const [red, , blue] = Buffer.from(rgbOf(picture, dotAt(picture, 2 * x, 0)), 'hex');
        return ['.', 'b', 'r', '#'][2 * Number(red > 128) + Number(blue > 128)];
      })
      .join('');
  }

  test.each([
    ['coco2', 'auto', 0x00, 'rrr..bbb..##.##.'],
    ['coco2', 'rgb', 0x00, '#.#..#.#..##.##.'],
    ['coco3', 'auto', 0x00, '#.#..#.#..##.##.'],
    ['coco3', 'composite', 0x00, 'rrr..bbb..##.##.'],
    ['coco3', 'composite', 0x20, 'bbb..rrr..##.##.'],
    ['coco3', 'composite', 0x10, '#.#..#.#..##.##.'],
  ])('of a %s, set to %s, with %i in $FF98, shows fine patterns as %s', (machine, monitor, mode, shown) => {
    const { set, display } = stillMachine({ machine, monitor });
    set([...vdgWrites(0xf8, 6), [0xff98, mode], [VDG_SCREEN, 0b10100101], [VDG_SCREEN + 1, 0b00110110]]);
    expect(falseColours(display.picture())).toBe(shown);
  });

  test.each([
    ['rgb', false],
    ['composite', true],
  ])('%s: whether the monochrome bit makes it grey is %s', (monitor, isGrey) => {
    const { set, display } = stillMachine({ monitor });
    set([...gimeWrites({ mode: 0x90 }), [0xff9a, 0x24]]);
    expect(/^(..)\1\1$/.test(borderOf(display.picture()))).toBe(isGrey);
  });
});

test('the monitor follows the type that a Level 2 system has chosen', () => {
  const machine = bootSystem({ level: 2 });
  const [display] = devicesOfKind(machine.devices(), 'display');
  const { bus } = machine.board;
  for (const write of gimeWrites({})) bus.write(...write);
  bus.write(0xff9a, 0x20);
  const borders = [0, 1, 2].map((type) => {
    bus.ram[0x1009] = type;
    return borderOf(display.picture());
  });
  expect(borders).toEqual(['737373', 'aa0000', '737373']);
});

describe('a picture', () => {
  test('is the same object until something in sight changes, and is then left as it was', () => {
    const { set, ram, display } = stillMachine();
    set(gimeWrites({ resolution: 0x1e }));
    const first = display.picture();
    ram[GIME_SCREEN + 160 * 192] = 0xff;
    expect(display.picture()).toBe(first);

    set([[0xffb0, 0x24]]);
    expect(rgbOf(display.picture(), 0)).toBe('ff0000');
    expect(display.picture().pixels).toBe(first.pixels);

    ram[GIME_SCREEN + 160 * 192 - 1] = 0x0c;
    expect([dotAt(first, 639, 191), dotAt(display.picture(), 639, 191)]).toEqual([0, 12]);
  });

  test("blinks with the GIME's timer, but only if a cell asks for it", () => {
    const { set, ram, display, runFrames } = stillMachine();
    const linesInTwoFrames = 2 * 262;
    set([
      ...gimeWrites({ mode: 3, resolution: 0x15 }),
      [0xff95, linesInTwoFrames & 0xff],
      [0xff94, linesInTwoFrames >> 8],
    ]);
    const watch = () =>
      codes(0, 4).map(() => {
        runFrames(2);
        return display.picture();
      });
    runFrames(1);
    ram.set([0x41, 0x48], GIME_SCREEN);
    expect(new Set(watch()).size).toBe(1);
    ram.set([0x41, 0xc8], GIME_SCREEN);
    expect(watch().map((picture) => dotAt(picture, 0, 7))).toEqual([0, 9, 0, 9]);
    expect(display.text()![0][0]).toBe('A');
  });

  test('goes back with the machine, and adds nothing to a snapshot', () => {
    const { machine, set, display, runFrames } = stillMachine(
      {},
      ' orcc #$50\n ldx #$4000\nloop inc ,x+\n cmpx #$B800\n bne loop',
    );
    set(gimeWrites({ resolution: 0x1e }));
    const sizeOf = ({ blocks }) => blocks.reduce((sum, { length }) => sum + length, 0);
    runFrames(3);
    const snapshot = machine.snapshot();
    const before = display.picture();
    expect(sizeOf(machine.snapshot())).toBe(sizeOf(snapshot));

    runFrames(3);
    set([[0xffb1, 0]]);
    expect(Buffer.compare(display.picture().pixels, before.pixels)).not.toBe(0);
    snapshot.restore();
    expect(Buffer.compare(display.picture().pixels, before.pixels)).toBe(0);
    expect(display.picture().palette).toEqual(before.palette);
  });
});
