// Checks of the files against each other and the media.
import { count } from '../../../common/format';
import { isDirectory } from '../../../formats/os9/attributes';
import { allocateDescriptor } from '../volume/allocation';
import { writeAt } from '../volume/content';
import { writeEntry } from '../volume/entries';
import { endOf, sectorsIn, sliceExtents } from '../../../formats/rbf/file-descriptor';
import type { Volume } from '../volume/volume';
import { checkBitmap } from './bitmap-checks';
import { describeExtent, type Finding, type Fix } from './findings';
import { overlaps, ownerName, type Claim, type Survey, type SurveyedFile } from './survey';

export function* checkSpace(volume: Volume, found: Survey): Generator<Finding> {
  yield* checkDoubleUse(volume, found.claims);
  yield* checkMedia(volume, found);
  yield* checkBitmap(volume, found);
}

/** By sector, not by cluster: the root's descriptor shares a cluster with the end of the bitmap. */
function* checkDoubleUse(volume: Volume, claims: readonly Claim[]): Generator<Finding> {
  const moved = new Set<SurveyedFile>();
  let furthest = claims[0];
  for (const claim of claims.slice(1)) {
    if (overlaps(claim, furthest)) {
      const extent = { lsn: claim.lsn, sectors: Math.min(endOf(claim), endOf(furthest)) - claim.lsn };
      // Files give way to directories, and everything to the system's sectors and the root.
      const movable = [claim.owner, furthest.owner].filter(
        (owner) => owner?.node.parent !== undefined,
      ) as SurveyedFile[];
      const mover = movable.find(({ file }) => !isDirectory(file)) ?? movable.at(0);
      const fix = mover && !moved.has(mover) ? copyElsewhere(volume, mover) : undefined;
      if (mover) moved.add(mover);
      yield {
        kind: 'claimed-twice',
        path: ownerName(claim),
        extent,
        message: `it shares ${describeExtent(extent)} with ${ownerName(furthest)}`,
        fix,
      };
    }
    if (endOf(claim) > endOf(furthest)) furthest = claim;
  }
}

/** The old sectors stay marked; a later round frees those that nobody owns. */
function copyElsewhere(volume: Volume, { node: { parent, entry, path }, file }: SurveyedFile): Fix {
  return {
    description: `give ${path} a copy of its own; compare both files afterwards, as one holds the other's data`,
    apply() {
      const content = volume.read(volume.descriptor(file.lsn)).slice();
      const copy = { ...file, ...allocateDescriptor(volume, content.length), size: 0, links: 1 };
      volume.store(copy);
      writeAt(volume, copy, 0, content);
      if (parent) writeEntry(volume, parent.entry.id, { ...entry, id: copy.lsn });
    },
  };
}

function* checkMedia(volume: Volume, { files }: Survey): Generator<Finding> {
  const present = volume.driver.getStat('SS_DSize');
  const { flaws } = volume.driver.media;
  if (present >= volume.id.DD_TOT && flaws.length === 0) return;
  if (flaws[0]?.lsn === 0 && !volume.sectors.isPending(0)) {
    const fix = { description: 'write it again as it reads', apply: () => volume.editIdentification(() => undefined) };
    yield { kind: 'bad-sector', extent: flaws[0], message: `sector 0 ${flaws[0].cause}`, fix };
  }
  for (const { node, file } of files.values()) {
    const data = sliceExtents(file.segments, 0, Math.ceil(file.size / volume.sectorSize)).filter((extent) =>
      volume.contains(extent),
    );
    const beyond = data.findIndex((extent) => endOf(extent) > present && !volume.sectors.isPending(endOf(extent) - 1));
    if (beyond >= 0) {
      const keep = sectorsIn(data.slice(0, beyond)) + Math.max(0, present - data[beyond].lsn);
      const size = keep * volume.sectorSize;
      const apply = (): void => {
        volume.store({ ...file, size, segments: sliceExtents(file.segments, 0, keep) });
        volume.forgetDirectory(file.lsn);
      };
      const fix = { description: `cut the file to the ${count(size, 'byte')} before the gap`, apply };
      yield {
        kind: 'missing',
        path: node.path,
        extent: data[beyond],
        message: 'some of its data lies past the end of the image file',
        fix,
      };
    }
    for (const flaw of flaws.filter(
      (flaw) => data.some((extent) => overlaps(extent, flaw)) && !volume.sectors.isPending(flaw.lsn),
    )) {
      yield { kind: 'bad-sector', path: node.path, extent: flaw, message: `sector ${flaw.lsn} ${flaw.cause}` };
    }
  }
}
