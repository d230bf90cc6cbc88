// The user's breakpoints, resolved to offsets in images. The machine turns those offsets into addresses whenever an
// image is loaded, in whichever process, so a breakpoint may be set in code that is not in memory yet.
import type { Place } from '../common/diagnostics';
import { MAIN_IMAGE, type Probes, type Processor } from '../common/processor';
import { parseExpression, type Expression } from './expression';
import { canonicalImageName, type ImageOffset, type Images } from './images';

/** A breakpoint is on a line of the source or at an offset in an image, by default the program that was started. */
export type Breakpoint = (Place | { offset: number; image?: string }) & { condition?: string };

export interface ResolvedBreakpoint extends ImageOffset {
  condition: Expression | undefined;
}

/** Throws a UserError if a condition cannot be read. A line that no image has code for resolves to nothing. */
export function resolveBreakpoints(breakpoints: readonly Breakpoint[], images: Images): ResolvedBreakpoint[] {
  return breakpoints.flatMap((breakpoint) => {
    const condition = breakpoint.condition ? parseExpression(breakpoint.condition) : undefined;
    return locationsOf(breakpoint, images).map((location) => ({ ...location, condition }));
  });
}

function locationsOf(breakpoint: Breakpoint, images: Images): ImageOffset[] {
  if (!('offset' in breakpoint)) return images.startsOf(breakpoint);
  return [{ image: canonicalImageName(breakpoint.image ?? MAIN_IMAGE), offset: breakpoint.offset }];
}

/** Tells whether a processor's next instruction is the one at this offset of this image. */
export function isAt({ pc, images }: Processor, { image, offset }: ImageOffset): boolean {
  return images.some(({ name, base }) => name === image && base + offset === pc);
}

/** Returns a copy of the probes that also stops at these locations. */
export function withBreakpoints(probes: Probes, locations: readonly ImageOffset[]): Probes {
  const breakpoints = new Map<string, Set<number>>();
  for (const [image, offsets] of probes.breakpoints) breakpoints.set(image, new Set(offsets));
  for (const { image, offset } of locations) {
    const offsets = breakpoints.get(image) ?? new Set();
    offsets.add(offset);
    breakpoints.set(image, offsets);
  }
  return { ...probes, breakpoints };
}

// A machine caches what it derives from a Probes object, so each single step must be given the same object.
const WITHOUT_BREAKPOINTS = new WeakMap<Probes, Probes>();

/** Returns the probes for running the instruction that a breakpoint has stopped before. */
export function withoutBreakpoints(probes: Probes): Probes {
  const result = WITHOUT_BREAKPOINTS.get(probes) ?? { ...probes, breakpoints: new Map() };
  WITHOUT_BREAKPOINTS.set(probes, result);
  return result;
}
