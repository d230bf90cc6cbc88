// Writes a display's picture as a PNG file, in its true shape.
//
// A PNG is a signature and then chunks, each with a length, a type, data and a CRC. Few viewers obey the chunk that
// gives the shape of a pixel, so the picture is enlarged until square pixels show it rightly.
import { deflateSync, gzipSync } from 'node:zlib';
import type { Picture } from '@core/common/picture';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
/** Eight bits a pixel, which index a palette; the only compression and filtering that PNG has; no interlacing. */
const PIXEL_FORMAT = [8, 3, 0, 0, 0];
/** At twice the width a line is several rows high, so that a row more or less in one line does not show. */
const WIDTH_SCALE = 2;
const GZIP_TRAILER_BYTES = 8;

function longWord(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** Node 18 has no function for this, but gzip ends its output with the same CRC and then a length. */
function crc32(bytes: Uint8Array): number {
  const packed = gzipSync(bytes, { level: 0 });
  return packed.readUInt32LE(packed.length - GZIP_TRAILER_BYTES);
}

function chunk(type: string, ...data: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type, 'latin1'), ...data]);
  return Buffer.concat([longWord(body.length - type.length), body, longWord(crc32(body))]);
}

/** Each row starts with the number of its filter, and 0 is none. */
function enlargedRows(picture: Picture, width: number, height: number): Uint8Array {
  const rowBytes = 1 + width;
  const rows = new Uint8Array(rowBytes * height);
  for (let y = 0; y < height; y++) {
    const line = Math.floor(((y + 0.5) * picture.height) / height) * picture.width;
    for (let x = 0; x < width; x++) rows[y * rowBytes + 1 + x] = picture.pixels[line + Math.floor(x / WIDTH_SCALE)];
  }
  return rows;
}

export function encodePng(picture: Picture): Uint8Array {
  const width = picture.width * WIDTH_SCALE;
  const height = Math.round(width / picture.aspectRatio);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', longWord(width), longWord(height), Uint8Array.from(PIXEL_FORMAT)),
    chunk('PLTE', picture.palette),
    chunk('IDAT', deflateSync(enlargedRows(picture, width, height))),
    chunk('IEND'),
  ]);
}
