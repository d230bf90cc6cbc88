// Checks of the allocation map against what the files own.
import type { DiskBasicVolume } from '../../volumes/disk-basic';
import type { ClusterRun } from '../volume/bitmap';
import type { Extent } from '../../../formats/rbf/file-descriptor';
import type { Volume } from '../volume/volume';
import { BASIC_SIDE, basicSideOf, dataOf } from './basic-side';
import { describeExtent, type Finding } from './findings';
import { findLostFiles } from './lost-files';
import { basicSideArea, bootAreas, setAsideAreas, type ReservedArea } from './reserved-areas';
import { ownerName, type Survey } from './survey';

export function* checkBitmap(volume: Volume, survey: Survey): Generator<Finding> {
  const { bitmap } = volume;
  /** Set for each cluster that a file owns, or that has been explained in another way. */
  const owned = new Uint8Array(bitmap.clusters);
  const isUnowned = (cluster: number): boolean => owned[cluster] === 0 && bitmap.isUsed(cluster);
  const unownedRuns = (): ClusterRun[] => runsWhere(0, bitmap.clusters, isUnowned);

  function* spare(areas: readonly ReservedArea[]): Generator<Finding> {
    for (const { kind, name, extents } of areas) {
      for (const { first, count } of joined(extents.map((extent) => volume.clustersOf(extent)))) {
        for (const run of runsWhere(first, first + count, isUnowned)) {
          const extent = sectorsOf(volume, run);
          yield { kind, extent, message: `${name} is in ${describeExtent(extent)}` };
        }
        owned.fill(1, first, first + count);
      }
    }
  }

  let done = 0;
  for (const claim of survey.claims) {
    const { first, count } = volume.clustersOf(claim);
    // Claims come in order, so no cluster needs a second look, however many files claim it.
    const start = Math.max(first, done);
    done = Math.max(done, first + count);
    owned.fill(1, start, done);
    for (const run of runsWhere(start, done, (cluster) => !bitmap.isUsed(cluster)))
      yield unmarked(volume, run, ownerName(claim));
  }

  const side = basicSideOf(volume, survey);
  if (side) yield* checkBasicSide(volume, side, owned);
  yield* spare(
    bootAreas(
      volume,
      unownedRuns().map((run) => sectorsOf(volume, run)),
    ),
  );
  if (side) yield* spare([basicSideArea(side)]);

  const lost = [...findLostFiles(volume, survey, unownedRuns())];
  yield* lost;
  if (lost.length === 0) yield* spare(unownedRuns().flatMap((run) => setAsideAreas(volume, sectorsOf(volume, run))));

  for (const run of unownedRuns()) {
    const extent = sectorsOf(volume, run);
    yield {
      kind: 'unowned',
      extent,
      message: `no file owns ${describeExtent(extent)}, which the allocation map calls used`,
      fix: { description: 'mark them as free', apply: () => volume.bitmap.mark(run, false) },
    };
  }
}

/** The next file written would overwrite those sectors of the side that the map calls free. */
function* checkBasicSide(volume: Volume, side: DiskBasicVolume, owned: Uint8Array): Generator<Finding> {
  const isExposed = (cluster: number): boolean => owned[cluster] === 0 && !volume.bitmap.isUsed(cluster);
  for (const { first, count } of joined(dataOf(side).map((extent) => volume.clustersOf(extent))))
    for (const run of runsWhere(first, first + count, isExposed)) yield unmarked(volume, run, BASIC_SIDE);
}

function unmarked(volume: Volume, run: ClusterRun, owner: string): Finding {
  const extent = sectorsOf(volume, run);
  return {
    kind: 'unmarked',
    path: owner,
    extent,
    message: `it uses ${describeExtent(extent)}, which the allocation map calls free`,
    fix: { description: 'mark them as used', apply: () => volume.bitmap.mark(run, true) },
  };
}

/** The same clusters in order, with runs that meet or overlap made into one. */
function joined(runs: ClusterRun[]): ClusterRun[] {
  const result: ClusterRun[] = [];
  for (const { first, count } of runs.sort((left, right) => left.first - right.first)) {
    const last = result.at(-1);
    if (last && first <= last.first + last.count) last.count = Math.max(last.count, first + count - last.first);
    else result.push({ first, count });
  }
  return result;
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
