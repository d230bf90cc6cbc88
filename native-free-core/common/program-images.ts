// A program's file may hold several images, which are pieces of code that a system loads each as a whole and knows by
// name. An OS-9 driver and its descriptor are two.
import { concatBytes } from './bytes';
import type { DebugInfo } from './debug-info';
import type { Program, ToolchainProfile } from './toolchain';

/** An image that has been built. Its name is the one that the system knows it by. */
export interface BuiltImage {
  name: string;
  bytes: Uint8Array;
  debug: DebugInfo;
}

/** What the bytes of an image say of its place in a system. */
export interface ImageOutline {
  name: string;
  /** For a part of the system, which cannot be started as a program can, this says what it is: "a device driver". */
  systemKind?: string;
  /** The names of the images that this one cannot work without. */
  needs: string[];
}

/** Lists the images of a program that has just been built. The first one's bytes run on to the end of the file. */
export function imagesOf(
  { name, bytes, debug, furtherImages = [] }: Program,
  toolchain: ToolchainProfile,
): BuiltImage[] {
  const first = toolchain.outlineImages?.(bytes, name).at(0);
  return first && debug ? [{ name: first.name, bytes, debug }, ...furtherImages] : [];
}

/** Puts further programs after the first, in one file. Each of those must have the name of its own first image. */
export function mergePrograms(first: Program, others: readonly Program[]): Program {
  const added = others.flatMap(({ name, bytes, debug, furtherImages = [] }) =>
    debug ? [{ name, bytes, debug }, ...furtherImages] : [],
  );
  return {
    ...first,
    bytes: concatBytes([first, ...others].map(({ bytes }) => bytes)),
    furtherImages: [...(first.furtherImages ?? []), ...added],
  };
}
