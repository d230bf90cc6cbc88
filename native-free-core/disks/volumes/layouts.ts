// The places and orders in which a volume's sectors may lie within a container. Usually they are at its start and in
// RBF's order, but tools and drivers have padded them, put one side before the other, or given each side a volume of
// its own. Nothing in an image says which, so each possibility is offered as a Reading, and detect.ts chooses among
// them.
import { decodeOptions, systemOf } from '../../formats/rbf/descriptor';
import {
  BASIC_SECTOR_SIZE,
  FormatBit,
  readIdentification,
  type Identification,
} from '../../formats/rbf/identification';
import { interleavingSides, skipping, striding, type Container, type Reading } from '../containers/container';
import { sliceOf } from '../storage/image-store';
import { convincingIdentification, isPlausible, statedSectorSize } from './examine';

/** Some drivers for memory cards put one 256-byte sector in each block of this size, and waste the rest. */
const CARD_BLOCK_SIZE = 512;

const isOneSided = ({ DD_FMT }: Identification): boolean => (DD_FMT & FormatBit.twoSides) === 0;

/** Returns the reading itself and, for a raw image, the other ways in which tools lay out plain sectors. */
export function layoutsOf(reading: Reading): Reading[] {
  const container = reading();
  const sector = container.read(0, BASIC_SECTOR_SIZE);
  const layouts = [reading];
  if (container.format !== 'raw' || !isPlausible(sector)) return layouts;
  const id = readIdentification(sector, statedSectorSize(sector));
  const { sectorSize } = id;

  // Some tools pad a short track 0 to the length of the others.
  const { PD_T0S = 0, PD_SCT = 0 } = decodeOptions(id.options, systemOf(id));
  if (PD_T0S > 0 && PD_T0S < PD_SCT) {
    const fillerBytes = (PD_SCT - PD_T0S) * sectorSize;
    layouts.push(() => rearranged(skipping(reading(), PD_T0S * sectorSize, fillerBytes), 'filler after track 0'));
  }

  layouts.push(() =>
    rearranged(striding(reading(), BASIC_SECTOR_SIZE, CARD_BLOCK_SIZE), 'half of each 512-byte block'),
  );

  // Some imaging tools read all of the first side, and then all of the second.
  const cylinders = id.DD_TOT / id.DD_SPT / 2;
  const isFullLength = container.size >= id.DD_TOT * sectorSize;
  if (!isOneSided(id) && Number.isInteger(cylinders) && isFullLength) {
    const trackBytes = id.DD_SPT * sectorSize;
    layouts.push(() => rearranged(interleavingSides(reading(), trackBytes, cylinders), 'one side after the other'));
  }
  return layouts;
}

/** Returns the reading for a volume that starts `offset` bytes into the sectors. */
export function readingAt(reading: Reading, offset: number): Reading {
  return secondSideAt(reading, offset) ?? startingAt(reading, offset);
}

function startingAt(reading: Reading, offset: number): Reading {
  return () => noted(skipping(reading(), 0, offset), `volume at byte ${offset}`);
}

/**
 * Each side of a disk may have a one-sided volume of its own. Read as two-sided, the second starts one track in, and
 * goes on in every other track. Returns that reading, if such a volume starts at `offset`.
 */
function secondSideAt(reading: Reading, offset: number): Reading | undefined {
  const sectors = reading();
  if (sectors.sides !== 2) return undefined;
  const front = convincingIdentification(sectors);
  const back = convincingIdentification(sliceOf(sectors, offset));
  if (!back || !isOneSided(back) || offset !== back.DD_SPT * back.sectorSize) return undefined;
  // What starts there on a two-sided volume is an image stored as a file.
  if (front && !isOneSided(front)) return undefined;
  return () => {
    const side = striding(skipping(reading(), 0, offset), offset, 2 * offset);
    return { ...rearranged(side, 'second side'), sides: 1, unreadTracks: 'the first side' };
  };
}

/**
 * Whether a one-sided volume is being read from both sides of a disk whose back is formatted too. The sizes are
 * compared as well, since DD_FMT may be blank.
 */
export function readsSideTooMany({ sides, size }: Container, id: Identification): boolean {
  return sides === 2 && isOneSided(id) && size >= 2 * id.DD_TOT * id.sectorSize;
}

/** Adds to the description of the container that the user is shown. */
function noted(container: Container, note: string): Container {
  return { ...container, description: `${container.description}, ${note}` };
}

/** A rearranged container is one that a new volume of another shape could not simply be written into. */
function rearranged(container: Container, note: string): Container {
  return { ...noted(container, note), isRearranged: true };
}
