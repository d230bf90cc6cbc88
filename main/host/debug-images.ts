// The images that the debugger has for a booted machine besides the program that it has started, and what is to be said
// of the sources that have breakpoints. This is on the machine's thread; a build thread makes the images.
import type { Machine, Presence } from '@core/common/machine';
import type { BuiltImage } from '@core/common/program-images';
import type { Program } from '@core/common/toolchain';
import { isSameImage } from '../session/images';
import type { SourceState } from './api';

/** Of several builds of one source, the one that has come furthest speaks for it. */
const RANKS: readonly Presence[] = ['loaded', 'different', 'absent'];

interface KnownImage extends BuiltImage {
  /** The debugger keeps one image of each name, so a second build of a module is given to it under another. */
  uniqueName: string;
}

export class DebugImages {
  private known: KnownImage[] = [];

  /** The images under the names by which the debugger is to know them. */
  get all(): BuiltImage[] {
    return this.known.map(forDebugger);
  }

  clear(): void {
    this.known = [];
  }

  /** Returns those of the images that are new. */
  add(images: readonly BuiltImage[]): BuiltImage[] {
    const countBefore = this.known.length;
    for (const image of images) {
      if (this.known.some((other) => isSameImage(other, image))) continue;
      const namesakes = this.known.filter(({ name }) => name.toLowerCase() === image.name.toLowerCase()).length;
      this.known.push({ ...image, uniqueName: `${image.name}, build ${namesakes + 1}` });
    }
    return this.known.slice(countBefore).map(forDebugger);
  }

  /** A file that none of the images has code from is left out. */
  statesOf(files: readonly string[], program: Program, machine: Machine): SourceState[] {
    const { name, bytes, debug, furtherImages = [] } = program;
    const images = [...(debug ? [{ name, bytes, debug }] : []), ...furtherImages, ...this.known];
    return files.flatMap((file) => {
      const states = images
        .filter((image) => image.debug.lines.some((line) => line.file === file))
        .map((image) => ({ file, image: image.name, presence: machine.presenceOf?.(image.bytes) ?? 'loaded' }));
      return states.sort((left, right) => RANKS.indexOf(left.presence) - RANKS.indexOf(right.presence)).slice(0, 1);
    });
  }
}

function forDebugger({ uniqueName, bytes, debug }: KnownImage): BuiltImage {
  return { name: uniqueName, bytes, debug };
}
