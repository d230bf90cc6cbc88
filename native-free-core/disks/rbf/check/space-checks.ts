// Checks where the files lie: that no two share a sector, and that the image really has every sector that they need.
import { count } from '../../../common/format';
import { isDirectory } from '../../../formats/os9/attributes';
import { endOf, sectorsIn, sliceExtents, type Extent } from '../../../formats/rbf/file-descriptor';
import { allocateDescriptor } from '../volume/allocation';
import { writeAt } from '../volume/content';
import { writeEntry } from '../volume/entries';
import type { Volume } from '../volume/volume';
import { checkBitmap } from './bitmap-checks';
import { describeExtent, type Finding, type Fix } from './findings';
import { overlaps, ownerName, type Claim, type Survey, type SurveyedFile } from './survey';

export function* checkSpace(volume: Volume, survey: Survey): Generator<Finding> {
  yield* checkDoubleUse(volume, survey.claims);
  yield* checkMedia(volume, survey);
  yield* checkBitmap(volume, survey);
}

/** This compares sectors, not clusters, since the root's descriptor shares a cluster with the end of the bitmap. */
function* checkDoubleUse(volume: Volume, claims: readonly Claim[]): Generator<Finding> {
  const moved = new Set<SurveyedFile>();
  // The claims are in order, so one can overlap an earlier one only if it overlaps the one that reaches furthest.
  let furthest = claims[0];
  for (const claim of claims.slice(1)) {
    if (overlaps(claim, furthest)) {
      const extent = { lsn: claim.lsn, sectors: Math.min(endOf(claim), endOf(furthest)) - claim.lsn };
      const mover = whichGivesWay(claim, furthest);
      const fix = mover && !moved.has(mover) ? copyElsewhere(volume, mover) : undefined;
      if (mover) moved.add(mover);
      const message = `it shares ${describeExtent(extent)} with ${ownerName(furthest)}`;
      yield { kind: 'claimed-twice', path: ownerName(claim), extent, message, fix };
    }
    if (endOf(claim) > endOf(furthest)) furthest = claim;
  }
}

/** A file gives way to a directory. The root and the system's own sectors cannot move at all. */
function whichGivesWay(first: Claim, second: Claim): SurveyedFile | undefined {
  const owners = [first.owner, second.owner].filter((owner) => owner !== undefined);
  const movable = owners.filter(({ node }) => node.parent);
  return movable.find(({ file }) => !isDirectory(file)) ?? movable.at(0);
}

/** The old sectors stay marked, and a later round of the repair frees those that nobody owns. */
function copyElsewhere(volume: Volume, { node, file }: SurveyedFile): Fix {
  return {
    description: `give ${node.path} a copy of its own; compare both files afterwards, as one holds the other's data`,
    apply() {
      const content = volume.read(volume.descriptor(file.lsn)).slice();
      const copy = { ...file, ...allocateDescriptor(volume, content.length), size: 0, links: 1 };
      volume.store(copy);
      writeAt(volume, copy, 0, content);
      if (node.parent) writeEntry(volume, node.parent.entry.id, { ...node.entry, id: copy.lsn });
    },
  };
}

/** Looks for data in sectors that the image lacks or marks as bad. A pending write to such a sector has mended it. */
function* checkMedia(volume: Volume, { files }: Survey): Generator<Finding> {
  const isShort = volume.driver.getStat('SS_DSize') < volume.id.DD_TOT;
  const flaws = volume.driver.media.flaws.filter(({ lsn }) => !volume.sectors.isPending(lsn));
  if (!isShort && flaws.length === 0) return;

  if (flaws.at(0)?.lsn === 0) {
    const fix = { description: 'write it again as it reads', apply: () => volume.editIdentification(() => undefined) };
    yield { kind: 'bad-sector', extent: flaws[0], message: `sector 0 ${flaws[0].cause}`, fix };
  }
  for (const surveyed of files.values()) {
    const { node, file } = surveyed;
    const used = sliceExtents(file.segments, 0, Math.ceil(file.size / volume.sectorSize));
    const data = used.filter((extent) => volume.contains(extent));
    yield* checkPresence(volume, surveyed, data);
    for (const flaw of flaws) {
      if (data.some((extent) => overlaps(extent, flaw)))
        yield { kind: 'bad-sector', path: node.path, extent: flaw, message: `sector ${flaw.lsn} ${flaw.cause}` };
    }
  }
}

/** An image may be shorter than its volume, as long as no file's data is in the part that it lacks. */
function* checkPresence(volume: Volume, { node, file }: SurveyedFile, data: readonly Extent[]): Generator<Finding> {
  const presentSectors = volume.driver.getStat('SS_DSize');
  const isCutOff = (extent: Extent): boolean =>
    endOf(extent) > presentSectors && !volume.sectors.isPending(endOf(extent) - 1);
  const index = data.findIndex(isCutOff);
  if (index < 0) return;

  const extent = data[index];
  const keptSectors = sectorsIn(data.slice(0, index)) + Math.max(0, presentSectors - extent.lsn);
  const size = keptSectors * volume.sectorSize;
  const apply = (): void => {
    volume.store({ ...file, size, segments: sliceExtents(file.segments, 0, keptSectors) });
    volume.forgetDirectory(file.lsn);
  };
  const fix = { description: `cut the file to the ${count(size, 'byte')} before the gap`, apply };
  const message = 'some of its data lies past the end of the image file';
  yield { kind: 'missing', path: node.path, extent, message, fix };
}
