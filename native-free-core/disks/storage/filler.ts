// What lies in sectors that nothing has used.
import { chunksOf, type ImageBytes } from './image-store';

/** What OS-9's formatter leaves in unused sectors. */
export const FILLER = 0xe5;
/** Disk BASIC leaves $FF, a PC $F6, and tools that lengthen an image leave zeros. */
const FILLERS = [FILLER, 0xff, 0xf6, 0x00];
const SMALLEST_SECTOR = 128;

/** Whether each of these sectors holds nothing but one filler. */
export function isBlank(bytes: Uint8Array): boolean {
  for (let start = 0; start < bytes.length; start += SMALLEST_SECTOR) {
    const filler = bytes[start];
    if (!FILLERS.includes(filler)) return false;
    const end = Math.min(start + SMALLEST_SECTOR, bytes.length);
    for (let index = start; index < end; index++) if (bytes[index] !== filler) return false;
  }
  return true;
}

export function isAllBlank(image: ImageBytes): boolean {
  for (const { bytes } of chunksOf(image)) if (!isBlank(bytes)) return false;
  return true;
}
