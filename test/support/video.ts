// A Color Computer that stands still, so that a test can set its video chips and memory and look at its picture.
import type { MachineSetup } from '@core/common/machine';
import type { Picture } from '@core/common/picture';
import { boot } from './coco';
import type { Write } from './video-cases';

export function stillMachine(settings: MachineSetup['settings'] = {}, source = '') {
  const coco = boot(source, settings);
  const { bus } = coco.board;
  return { ...coco, ram: bus.ram, set: (writes: Write[]) => writes.forEach((write) => bus.write(...write)) };
}

/** Gives the number of the colour at a place in the active area. */
export const dotAt = ({ pixels, width, active }: Picture, x: number, y: number) =>
  pixels[(active.y + y) * width + active.x + x];

export const rgbOf = ({ palette }: Picture, colour: number) =>
  Buffer.from(palette.subarray(3 * colour, 3 * colour + 3)).toString('hex');

export const borderOf = (picture: Picture) => rgbOf(picture, picture.pixels[0]);
