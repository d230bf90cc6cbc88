// Checks of the files against each other, the bitmap and the media.
import { count } from '../../common/format';
import { isDirectory } from '../../os9/formats/attributes';
import { allocateDescriptor } from '../volume/allocation';
import type { ClusterRun } from '../volume/bitmap';
import {
  BOOT_TRACK_SECTORS,
  cocoBootTrack,
  DRAGON_BOOT_AREA,
  ONE_SIDED_BOOT_TRACK,
  startsWithBootCode,
} from '../volume/boot-area';
import { writeAt } from '../volume/content';
import { writeEntry } from '../volume/entries';
import { endOf, sectorsIn, sliceExtents, type Extent } from '../volume/file-descriptor';
import type { Volume } from '../volume/volume';
import { describeExtent, type Finding, type Fix } from './findings';
import { findLostFiles } from './lost-files';
import { overlaps, type Claim, type Survey, type SurveyedFile } from './survey';

const ownerName = ({ owner }: Claim): string => owner?.node.path ?? 'the identification sector or allocation map';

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

function* checkBitmap(volume: Volume, found: Survey): Generator<Finding> {
  const { bitmap } = volume;
  const owned = new Uint8Array(bitmap.clusters);
  let done = 0;
  for (const claim of found.claims) {
    const { first, count } = volume.clustersOf(claim);
    // Claims come in order, so no cluster needs a second look, however many files claim it.
    const start = Math.max(first, done);
    done = Math.max(done, first + count);
    owned.fill(1, start, done);
    for (const run of runsWhere(start, done, (cluster) => !bitmap.isUsed(cluster))) {
      const extent = sectorsOf(volume, run);
      const fix = { description: 'mark them as used', apply: () => volume.bitmap.mark(run, true) };
      yield {
        kind: 'unmarked',
        path: ownerName(claim),
        extent,
        message: `it uses ${describeExtent(extent)}, which the allocation map calls free`,
        fix,
      };
    }
  }

  const isUnowned = (cluster: number): boolean => owned[cluster] === 0 && bitmap.isUsed(cluster);
  for (const { name, extent } of bootAreas(volume, runsWhere(0, bitmap.clusters, isUnowned))) {
    const { first, count } = volume.clustersOf(extent);
    for (const run of runsWhere(first, first + count, isUnowned)) {
      yield {
        kind: 'boot-area',
        extent: sectorsOf(volume, run),
        message: `${name} is in ${describeExtent(sectorsOf(volume, run))}`,
      };
    }
    owned.fill(1, first, first + count);
  }
  const unowned = runsWhere(0, bitmap.clusters, isUnowned);
  yield* findLostFiles(volume, found, unowned);
  for (const run of unowned) {
    const extent = sectorsOf(volume, run);
    const fix = { description: 'mark them as free', apply: () => volume.bitmap.mark(run, false) };
    yield {
      kind: 'unowned',
      extent,
      message: `no file owns ${describeExtent(extent)}, which the allocation map calls used`,
      fix,
    };
  }
}

/** Where boot code lies or may lie, given the runs that no file owns. Sparing too much costs only space. */
function bootAreas(volume: Volume, unowned: readonly ClusterRun[]): { name: string; extent: Extent }[] {
  const { DD_DIR, DD_BT, DD_BSZ } = volume.id;
  const extents = unowned.map((run) => sectorsOf(volume, run));
  const track = cocoBootTrack(volume);
  const trackIsReserved = extents.some((extent) => extent.lsn <= track.lsn && endOf(extent) >= endOf(track));
  const starts = new Set([track.lsn, ONE_SIDED_BOOT_TRACK, ...extents.map(({ lsn }) => lsn)]);
  const tracks = [...starts].filter((lsn) => (lsn === track.lsn && trackIsReserved) || startsWithBootCode(volume, lsn));
  return [
    ...(DD_DIR >= endOf(DRAGON_BOOT_AREA) ? [{ name: 'the Dragon boot area', extent: DRAGON_BOOT_AREA }] : []),
    ...tracks.map((lsn) => ({ name: 'the boot track', extent: { lsn, sectors: BOOT_TRACK_SECTORS } })),
    ...(DD_BT > 0
      ? [
          {
            name: 'the boot code that LSN 0 points at',
            extent: { lsn: DD_BT, sectors: Math.ceil(DD_BSZ / volume.sectorSize) },
          },
        ]
      : []),
    ...volume.driver.media.flaws.map((extent) => ({ name: 'a locked-out bad sector', extent })),
  ];
}

function runsWhere(start: number, end: number, test: (cluster: number) => boolean): ClusterRun[] {
  const runs: ClusterRun[] = [];
  for (let cluster = start; cluster < end; cluster++) {
    if (!test(cluster)) continue;
    const first = cluster;
    while (cluster < end && test(cluster)) cluster++;
    runs.push({ first, count: cluster - first });
  }
  return runs;
}

function sectorsOf({ id }: Volume, { first, count }: ClusterRun): Extent {
  return { lsn: first * id.DD_BIT, sectors: count * id.DD_BIT };
}
