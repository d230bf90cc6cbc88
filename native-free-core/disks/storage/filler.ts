// Formatters fill unused sectors with one byte. Knowing those bytes tells space that nothing has used from someone's
// data.
import { chunksOf, type ImageBytes } from './image-store';

/** OS-9's formatter leaves this byte in unused sectors. */
export const FILLER = 0xe5;
/** Disk BASIC leaves $FF, a PC $F6, and tools that lengthen an image leave zeros. */
const FILLERS = [FILLER, 0xff, 0xf6, 0x00];
const MIN_SECTOR_SIZE = 128;

/** Whether each sector among these bytes holds nothing but one filler. */
export function isBlank(bytes: Uint8Array): boolean {
  for (let start = 0; start < bytes.length; start += MIN_SECTOR_SIZE) {
    const filler = bytes[start];
    if (!FILLERS.includes(filler)) return false;
    const end = Math.min(start + MIN_SECTOR_SIZE, bytes.length);
    for (let index = start; index < end; index++) {
      if (bytes[index] !== filler) return false;
    }
  }
  return true;
}

/** Does the test of `isBlank` on a part of an image that may be too large to read at once. */
export function isAllBlank(image: ImageBytes): boolean {
  for (const { bytes } of chunksOf(image)) {
    if (!isBlank(bytes)) return false;
  }
  return true;
}
