// Containers: the file formats in which a disk's sectors are stored.
//
// A file system sees a disk as sectors numbered from 0. An image file may hold just those (raw), put a header before
// them (JVC, VDK), or record each track as a drive would find it (DMK, SDF, IMD). A Container hides the difference. It
// reads like one run of sectors, and it turns writes to those sectors into the smallest change to the file, so that
// headers, gaps and everything else survive.
//
// A file seldom says enough to be read in only one way: a track image may use one side or two, and a raw image may or
// may not have a header. Each ContainerType therefore offers all its possible Readings, and ../volumes/detect.ts picks
// the one under which the files make the most sense.
//
// This file has the contracts, the raw container, and the views that skip or reorder parts of another container.
import { concatBytes } from '../../common/bytes';
import { growingChange, type ImageBytes, type ImageChange, type Patch } from '../storage/image-store';

export type ContainerFormat = 'raw' | 'jvc' | 'vdk' | 'dmk' | 'imd' | 'sdf';

/** A sector that the image lacks, or marks as bad. Its offset counts bytes of sectors, not bytes of the file. */
export interface ContainerFlaw {
  offset: number;
  length: number;
  /** The cause is worded to complete the sentence "sector 12 ...". */
  cause: string;
}

/** An image file seen as nothing but its sectors, end to end. It is a snapshot: open it again after a commit. */
export interface Container extends ImageBytes {
  readonly format: ContainerFormat;
  readonly description: string;
  readonly writeProtected: boolean;
  /** Reading a flawed sector gives whatever the image has for it, or zeros. */
  readonly flaws: readonly ContainerFlaw[];
  /** How many sides are read, in a container that stores tracks. */
  readonly sides?: number;
  /** Names the tracks that hold data and are not among these sectors, such as the back of a one-sided disk. */
  readonly unreadTracks?: string;
  /** Whether the file pads its sectors, or has them in another order than RBF's. */
  readonly isRearranged?: boolean;
  /** Returns what must change in the file for these writes to the sectors, and nothing more. */
  change(writes: readonly Patch[]): ImageChange;
}

/** One way to read an image. Several may fit its bytes; the one that shows the soundest volume wins. */
export type Reading = () => Container;

/** The shape of a floppy, for containers that record it. */
export interface TrackGeometry {
  cylinders: number;
  sides: number;
  sectorsPerTrack: number;
  /** Some systems record the first track in single density, so that it has fewer sectors than the others. */
  trackZeroSectors: number;
  sectorSize: number;
  doubleDensity: boolean;
  firstSectorId: number;
  /** Consecutive sectors lie this many places apart round a track, to give a slow computer time between them. */
  interleave: number;
}

export interface ContainerType {
  /** Returns no readings unless the image looks like this format. Throws if it clearly is one but cannot be read. */
  readings(image: ImageBytes): Reading[];
  /** Returns the content of a new image file that holds `sectors`. */
  create(sectors: Uint8Array, geometry: TrackGeometry): Uint8Array;
}

/** A raw image is its sectors and nothing else. A write past its end lengthens it. */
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

/** Maps an offset to its place underneath (`at`), and says for how many bytes that mapping goes on (`run`). */
export type Locate = (offset: number) => { at: number; run: number };

/** A part of a read or write that is contiguous underneath. It starts `from` bytes into the whole. */
interface Piece {
  at: number;
  from: number;
  length: number;
}

/** Cuts a range of bytes wherever the mapping jumps. */
export function* pieces(locate: Locate, offset: number, length: number): Generator<Piece> {
  let from = 0;
  while (from < length) {
    const { at, run } = locate(offset + from);
    const piece = { at, from, length: Math.min(run, length - from) };
    yield piece;
    from += piece.length;
  }
}

/** Returns a view of `inner` in which every read and write goes through `locate`. */
function remapped(inner: Container, size: number, locate: Locate, flaws: ContainerFlaw[] = []): Container {
  function read(offset: number, length: number): Uint8Array {
    const present = Math.min(length, size - offset);
    const parts = Array.from(pieces(locate, offset, present), (piece) => inner.read(piece.at, piece.length));
    return parts.length === 1 ? parts[0] : concatBytes(parts);
  }

  function innerPatches({ offset, bytes }: Patch): Patch[] {
    return Array.from(pieces(locate, offset, bytes.length), ({ at, from, length }) => ({
      offset: at,
      bytes: bytes.subarray(from, from + length),
    }));
  }

  return { ...inner, size, flaws, read, change: (writes) => inner.change(writes.flatMap(innerPatches)) };
}

/** Returns a view that leaves out `length` bytes at `start`: a header, another volume, or filler. */
export function skipping(inner: Container, start: number, length: number): Container {
  const flaws = inner.flaws
    .filter(({ offset }) => offset < start || offset >= start + length)
    .map((flaw) => (flaw.offset < start ? flaw : { ...flaw, offset: flaw.offset - length }));
  // The inner container may end before the gap, or within it.
  const size = Math.max(Math.min(inner.size, start), inner.size - length);
  const locate: Locate = (offset) => {
    if (offset < start) return { at: offset, run: start - offset };
    return { at: offset + length, run: Infinity };
  };
  return remapped(inner, size, locate, flaws);
}

/** Returns a view of only the first `used` bytes of every `stride`. */
export function striding(inner: Container, used: number, stride: number): Container {
  const usedBefore = (offset: number): number => Math.floor(offset / stride) * used + Math.min(offset % stride, used);
  const flaws = inner.flaws
    .filter(({ offset }) => offset % stride < used)
    .map((flaw) => ({ ...flaw, offset: usedBefore(flaw.offset) }));
  const locate: Locate = (offset) => {
    const inBlock = offset % used;
    return { at: Math.floor(offset / used) * stride + inBlock, run: used - inBlock };
  };
  return remapped(inner, usedBefore(inner.size), locate, flaws);
}

/**
 * RBF's tracks alternate between the sides. This view gives that order to an image that stores one side after the
 * other.
 */
export function interleavingSides(inner: Container, trackBytes: number, cylinders: number): Container {
  const sideBytes = trackBytes * cylinders;
  return remapped(inner, inner.size, (offset) => {
    if (offset >= 2 * sideBytes) return { at: offset, run: Infinity };
    const track = Math.floor(offset / trackBytes);
    const cylinder = Math.floor(track / 2);
    const side = track % 2;
    const inTrack = offset % trackBytes;
    return { at: side * sideBytes + cylinder * trackBytes + inTrack, run: trackBytes - inTrack };
  });
}

// The containers were designed on PCs, so their headers are little-endian, unlike everything in RBF.
export const littleWord = (bytes: Uint8Array, offset: number): number => bytes[offset] | (bytes[offset + 1] << 8);
export const littleBytes = (word: number): number[] => [word & 0xff, word >> 8];

// A floppy controller gives a sector's size as a code: 0 means 128 bytes, and each step doubles that.
const MIN_SECTOR_SIZE = 128;
export const sizeFromCode = (code: number): number => MIN_SECTOR_SIZE << code;
export const codeFromSize = (size: number): number => Math.log2(size / MIN_SECTOR_SIZE);
