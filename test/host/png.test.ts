// A picture's PNG file, read back by the rules of the PNG specification.
import { inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { encodePng } from '@main/platform/png';

test('a PNG has the true shape, the palette and every pixel', () => {
  const size = { width: 3, height: 2 };
  const palette = Uint8Array.from([0, 0, 0, 255, 0, 0, 1, 2, 3]);
  const pixels = Uint8Array.from([0, 1, 2, 2, 0, 1]);
  const png = Buffer.from(encodePng({ ...size, aspectRatio: 1.5, pixels, palette, active: { x: 0, y: 0, ...size } }));

  const chunks = new Map<string, Buffer>();
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at))
    chunks.set(png.toString('latin1', at + 4, at + 8), png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  expect(png.toString('hex', 0, 8)).toBe('89504e470d0a1a0a');
  expect([...chunks.keys()]).toEqual(['IHDR', 'PLTE', 'IDAT', 'IEND']);
  expect([...chunks.get('IHDR')!]).toEqual([0, 0, 0, 6, 0, 0, 0, 4, 8, 3, 0, 0, 0]);
  expect([...chunks.get('PLTE')!]).toEqual([...palette]);
  expect(inflateSync(chunks.get('IDAT')!).join('')).toBe('0001122'.repeat(2) + '0220011'.repeat(2));
  // Every PNG ends with this CRC.
  expect(png.toString('hex', png.length - 4)).toBe('ae426082');
});
