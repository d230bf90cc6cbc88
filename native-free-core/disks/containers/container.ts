import { concatBytes } from '../../common/bytes';
import { growingChange, type ImageBytes, type ImageChange, type Patch } from '../storage/image-store';

export type ContainerFormat = 'raw' | 'jvc' | 'vdk' | 'dmk' | 'imd' | 'sdf';

export interface ContainerFlaw {
  offset: number;
  length: number;
  /** Completes "sector 12 ...". */
  cause: string;
}

/** An image file seen as nothing but its sectors, end to end. It is a snapshot: open it again after a commit. */
export interface Container extends ImageBytes {
  readonly format: ContainerFormat;
  readonly description: string;
  readonly writeProtected: boolean;
  /** Reading these gives what the image has, or zeros. */
  readonly flaws: readonly ContainerFlaw[];
  /** How many sides are read, in a container that stores tracks. */
  readonly sides?: number;
  /** Names the tracks that hold data and are not among these sectors, such as the back of a one-sided disk. */
  readonly unreadTracks?: string;
  /** Set when the file pads its sectors, or has them in another order than RBF's. */
  readonly isRearranged?: boolean;
  /** What must change in the file for these writes, and nothing more. */
  change(writes: readonly Patch[]): ImageChange;
}

/** One way to read an image. Several may fit its bytes; the one that shows the soundest volume wins. */
export type Reading = () => Container;

/** The shape of a floppy, for containers that record it. */
export interface TrackGeometry {
  cylinders: number;
  sides: number;
  sectorsPerTrack: number;
  trackZeroSectors: number;
  sectorSize: number;
  doubleDensity: boolean;
  firstSectorId: number;
  interleave: number;
}

export interface ContainerType {
  /** Empty unless the image looks like this format. Throws if it clearly is one but cannot be read. */
  readings(image: ImageBytes): Reading[];
  /** A new image that holds `sectors`. */
  create(sectors: Uint8Array, geometry: TrackGeometry): Uint8Array;
}

export function rawContainer(image: ImageBytes): Container {
  return {
    format: 'raw',
    description: 'raw',
    writeProtected: false,
    flaws: [],
    size: image.size,
    read: (offset, length) => image.read(offset, length),
    change: (writes) => growingChange([...writes], image.size),
  };
}

/** Where an offset lies in the inner container, and for how many bytes that mapping goes on. */
export type Locate = (offset: number) => { at: number; run: number };

export function* pieces(
  locate: Locate,
  offset: number,
  length: number,
): Generator<{ at: number; from: number; length: number }> {
  for (let from = 0; from < length;) {
    const { at, run } = locate(offset + from);
    const piece = { at, from, length: Math.min(run, length - from) };
    yield piece;
    from += piece.length;
  }
}

function remapped(inner: Container, size: number, locate: Locate, flaws: ContainerFlaw[] = []): Container {
  return {
    ...inner,
    size,
    flaws,
    read(offset, length) {
      const parts = [...pieces(locate, offset, Math.min(length, size - offset))].map(({ at, length }) =>
        inner.read(at, length),
      );
      return parts.length === 1 ? parts[0] : concatBytes(parts);
    },
    change: (writes) =>
      inner.change(
        writes.flatMap(({ offset, bytes }) =>
          [...pieces(locate, offset, bytes.length)].map(({ at, from, length }) => ({
            offset: at,
            bytes: bytes.subarray(from, from + length),
          })),
        ),
      ),
  };
}

/** Leaves out `length` bytes at `start`: a header, another volume, or filler. */
export function skipping(inner: Container, start: number, length: number): Container {
  const flaws = inner.flaws
    .filter(({ offset }) => offset < start || offset >= start + length)
    .map((flaw) => (flaw.offset < start ? flaw : { ...flaw, offset: flaw.offset - length }));
  const size = Math.max(Math.min(inner.size, start), inner.size - length);
  return remapped(
    inner,
    size,
    (offset) => (offset < start ? { at: offset, run: start - offset } : { at: offset + length, run: Infinity }),
    flaws,
  );
}

/** Uses only `used` bytes of every `stride`. */
export function striding(inner: Container, used: number, stride: number): Container {
  const size = Math.floor(inner.size / stride) * used + Math.min(inner.size % stride, used);
  return remapped(inner, size, (offset) => ({
    at: Math.floor(offset / used) * stride + (offset % used),
    run: used - (offset % used),
  }));
}

/** Puts tracks in RBF's order, for an image that stores the whole of the first side before the second. */
export function interleavingSides(inner: Container, trackBytes: number, cylinders: number): Container {
  const sideBytes = trackBytes * cylinders;
  return remapped(inner, inner.size, (offset) => {
    if (offset >= 2 * sideBytes) return { at: offset, run: Infinity };
    const track = Math.floor(offset / trackBytes);
    const inTrack = offset % trackBytes;
    return { at: (track % 2) * sideBytes + Math.floor(track / 2) * trackBytes + inTrack, run: trackBytes - inTrack };
  });
}

export const littleWord = (bytes: Uint8Array, offset: number): number => bytes[offset] | (bytes[offset + 1] << 8);
export const littleBytes = (word: number): number[] => [word & 0xff, word >> 8];

const SMALLEST_SECTOR = 128;
export const sizeFromCode = (code: number): number => SMALLEST_SECTOR << code;
export const codeFromSize = (size: number): number => Math.log2(size / SMALLEST_SECTOR);
