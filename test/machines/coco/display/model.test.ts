// The display against a slow and plain model, which works out one dot at a time. One display lives through all the
// random changes, so that a picture that it wrongly keeps is found too.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GLYPHS as GIME_GLYPHS } from '@core/chips/gime/font';
import { GLYPHS as VDG_GLYPHS } from '@core/chips/vdg/font';
import type { Picture } from '@core/common/picture';
import { dotAt, stillMachine } from '@test/video';
import { gimeWrites, vdgWrites } from '@test/video-cases';

const byte = fc.integer({ min: 0, max: 255 });
const bitsOf = (value: number, first: number, count = 1) => (value >> first) % (1 << count);
const pixelIn = (value: number, pixel: number, bits: number) => bitsOf(value, 8 - bits - ((pixel * bits) % 8), bits);

function scramble(ram: Uint8Array) {
  let state = 1;
  for (let address = 0; address < ram.length; address++) {
    state = (state * 48271) % 0x7fffffff;
    ram[address] = state >> 8;
  }
}

/** Compares every dot of a few lines, the first and the last among them. */
function expectDots(picture: Picture, line: number, model: (x: number, y: number) => number) {
  const { width, height } = picture.active;
  for (const y of [0, line % height, height - 1]) {
    const dots = (colourAt: typeof model) => Array.from({ length: width }, (_, x) => colourAt(x, y)).join();
    expect(dots((x) => dotAt(picture, x, y))).toBe(dots(model));
  }
}

const gimeState = fc.record({
  mode: byte,
  resolution: byte,
  bank: fc.nat(3),
  scroll: fc.nat(15),
  address: fc.nat(0xffff).map((units) => units * 8),
  offset: byte,
  isBlinkedOff: fc.boolean(),
});
type GimeState = typeof gimeState extends fc.Arbitrary<infer State> ? State : never;

function gimeDot(state: GimeState, ram: Uint8Array, x: number, y: number) {
  const { mode, resolution, offset } = state;
  const rowLines = [1, 1, 2, 8, 9, 10, 11, 1000][bitsOf(mode, 0, 3)];
  const line = y + (state.scroll < rowLines ? state.scroll : 0);
  const width = bitsOf(resolution, 2) ? 640 : 512;
  const read = (rowBytes: number, index: number) => {
    const row = state.address + Math.floor(line / rowLines) * (bitsOf(offset, 7) ? 256 : rowBytes);
    return ram[state.bank * 0x80000 + ((row + ((2 * offset + index) % 256)) % 0x80000)];
  };
  if (bitsOf(mode, 7)) {
    const rowBytes = [16, 20, 32, 40, 64, 80, 128, 160][bitsOf(resolution, 2, 3)];
    const bits = [1, 2, 4, 4][bitsOf(resolution, 0, 2)];
    const pixel = Math.min(x, Math.floor((x * rowBytes * 8) / bits / width));
    return pixelIn(read(rowBytes, (pixel * bits) >> 3), pixel, bits);
  }
  const pixel = bitsOf(resolution, 4) ? x : x >> 1;
  const cellBytes = 1 + bitsOf(resolution, 0);
  const rowBytes = (cellBytes * width) / (bitsOf(resolution, 4) ? 8 : 16);
  const code = read(rowBytes, (pixel >> 3) * cellBytes) % 128;
  const isInGlyph = pixelIn(GIME_GLYPHS[code * 16 + ((line % rowLines) % 16)], pixel, 1);
  if (cellBytes === 1) return isInGlyph;
  const attribute = read(rowBytes, (pixel >> 3) * 2 + 1);
  const isUnderline = bitsOf(attribute, 6) && line % rowLines === { 8: 7, 9: 8, 10: 8, 11: 9 }[rowLines];
  const isHidden = bitsOf(attribute, 7) && state.isBlinkedOff;
  return (isInGlyph || isUnderline) && !isHidden ? 8 + bitsOf(attribute, 3, 3) : bitsOf(attribute, 0, 3);
}

test("the GIME's modes, as one register after another changes", () => {
  const { set, ram, board, display } = stillMachine({ ram: '2M' });
  scramble(ram);
  fc.assert(
    fc.property(gimeState, gimeState, byte, (first, second, line) => {
      let state = first;
      for (const [key, value] of Object.entries(second)) {
        state = { ...state, [key]: value };
        set(gimeWrites(state));
        board.gime!.isBlinkedOff = state.isBlinkedOff;
        const picture = display.picture();
        expect(picture.active.height).toBe([192, 200, 210, 225][bitsOf(state.resolution, 5, 2)]);
        expectDots(picture, line, (x, y) => gimeDot(state, ram, x, y));
      }
    }),
  );
});

/** Follows the SAM's counter as its data sheet draws it, and lists the addresses that it gives on each line. */
function samAddresses(samMode: number, start: number, lineBytes: number) {
  const rowBytes = samMode % 2 ? 16 : 32;
  const divisor = [12, 3, 3, 2, 2, 1, 1, 1][samMode];
  const counter = { row: start, column: 0, carries: 0 };
  const carry = () => {
    counter.column = 0;
    counter.carries++;
    if (counter.carries % divisor === 0) counter.row += rowBytes;
  };
  return Array.from({ length: 192 }, () => {
    const addresses = Array.from({ length: lineBytes }, () => {
      const address = (counter.row + counter.column) % 0x10000;
      counter.column++;
      if (counter.column === rowBytes) carry();
      return address;
    });
    // The end of a line clears the low bits, and the fall of the highest is a carry.
    if (counter.column > 0) carry();
    return addresses;
  });
}

function vdgTextDot(pins: number, cell: number, pixel: number, line: number) {
  if (cell >= 0x80) return bitsOf(cell, (line < 6 ? 2 : 0) + (pixel < 4 ? 1 : 0)) ? bitsOf(cell, 4, 3) : 8;
  const isLowerCase = bitsOf(pins, 4) && cell < 0x20;
  const isInk = pixelIn(VDG_GLYPHS[(isLowerCase ? 64 + cell : cell % 64) * 12 + line], pixel, 1);
  const isLight = (isInk + (isLowerCase ? 1 : bitsOf(cell, 6)) + bitsOf(pins, 5)) % 2;
  return 12 + 2 * bitsOf(pins, 3) + isLight;
}

test('the VDG with every mode of the SAM', () => {
  const { set, ram, display } = stillMachine({ machine: 'coco2', monitor: 'rgb' });
  scramble(ram);
  fc.assert(
    fc.property(byte, fc.nat(7), fc.nat(127), byte, (pins, samMode, page, line) => {
      set(vdgWrites(pins, samMode, page * 512));
      const graphics = bitsOf(pins, 7) ? bitsOf(pins, 4, 3) : undefined;
      const lineBytes = graphics === undefined ? 32 : [16, 16, 32, 16, 32, 16, 32, 32][graphics];
      const addresses = samAddresses(samMode, page * 512, lineBytes);
      expectDots(display.picture(), line, (x, y) => {
        const value = ram[addresses[y][Math.floor((x * lineBytes) / 512)]];
        if (graphics === undefined) return vdgTextDot(pins, value, (x >> 1) % 8, y % 12);
        const bits = graphics % 2 ? 1 : 2;
        const firstColour = bits === 1 ? 8 + 2 * bitsOf(pins, 3) : 4 * bitsOf(pins, 3);
        return firstColour + pixelIn(value, Math.floor((x * lineBytes * 8) / bits / 512), bits);
      });
    }),
  );
});
