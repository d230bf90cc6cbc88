// Compares the allocation map with what the files own. Space that a file owns and the map calls free is a danger, since
// the next write would take it. Space that the map calls used and no file owns needs an explanation: boot code, another
// file system, a lost file, or a track that was set aside. Only what has none is reported as leaked, for a repair to
// free.
import type { Extent } from '../../../formats/rbf/file-descriptor';
import type { DiskBasicVolume } from '../../volumes/disk-basic';
import type { Bitmap, ClusterRun } from '../volume/bitmap';
import type { Volume } from '../volume/volume';
import { BASIC_SIDE, basicSideOf, dataOf } from './basic-side';
import { describeExtent, type Finding } from './findings';
import { findLostFiles } from './lost-files';
import { basicSideArea, bootAreas, setAsideAreas, type ReservedArea } from './reserved-areas';
import { ownerName, type Claim, type Survey } from './survey';

/** The explanations are tried from the surest to the least sure, each on what the earlier ones have left. */
export function* checkBitmap(volume: Volume, survey: Survey): Generator<Finding> {
  const ledger = new ClusterLedger(volume);
  yield* ledger.enterClaims(survey.claims);

  const side = basicSideOf(volume, survey);
  if (side) yield* ledger.checkBasicSide(side);
  yield* ledger.enterAreas(bootAreas(volume, ledger.unexplainedExtents()));
  if (side) yield* ledger.enterAreas([basicSideArea(side)]);

  // A lost file can look like a track that was set aside, so those are looked for only once no file is lost.
  const lost = [...findLostFiles(volume, survey, ledger.unexplainedRuns())];
  yield* lost;
  if (lost.length === 0)
    yield* ledger.enterAreas(ledger.unexplainedExtents().flatMap((extent) => setAsideAreas(volume, extent)));

  for (const run of ledger.unexplainedRuns()) yield unowned(volume, run);
}

/** Keeps track of which clusters have been accounted for. */
class ClusterLedger {
  /** This has a 1 for each cluster that a file owns, or that has been explained in another way. */
  private readonly explained: Uint8Array;
  private readonly bitmap: Bitmap;

  constructor(private readonly volume: Volume) {
    this.bitmap = volume.bitmap;
    this.explained = new Uint8Array(this.bitmap.clusters);
  }

  /** Accounts for what the files own, and reports any of it that the map calls free. */
  *enterClaims(claims: readonly Claim[]): Generator<Finding> {
    const isFree = (cluster: number): boolean => !this.bitmap.isUsed(cluster);
    let end = 0;
    for (const claim of claims) {
      const { first, count } = this.volume.clustersOf(claim);
      // Claims come in order, so no cluster needs a second look, however many files claim it.
      const start = Math.max(first, end);
      end = Math.max(end, first + count);
      this.explained.fill(1, start, end);
      for (const run of runsWhere(start, end, isFree)) yield unmarked(this.volume, run, ownerName(claim));
    }
  }

  /** Accounts for areas that are used on purpose, with a note for each part that needed the explanation. */
  *enterAreas(areas: readonly ReservedArea[]): Generator<Finding> {
    for (const { kind, name, extents } of areas) {
      for (const { first, count } of clustersOfExtents(this.volume, extents)) {
        for (const run of this.unexplainedRuns(first, first + count)) {
          const extent = sectorsOf(this.volume, run);
          yield { kind, extent, message: `${name} is in ${describeExtent(extent)}` };
        }
        this.explained.fill(1, first, first + count);
      }
    }
  }

  /** Reports the sectors of a Disk BASIC side that the map calls free, which the next file written would overwrite. */
  *checkBasicSide(side: DiskBasicVolume): Generator<Finding> {
    const isExposed = (cluster: number): boolean => this.explained[cluster] === 0 && !this.bitmap.isUsed(cluster);
    for (const { first, count } of clustersOfExtents(this.volume, dataOf(side))) {
      for (const run of runsWhere(first, first + count, isExposed)) yield unmarked(this.volume, run, BASIC_SIDE);
    }
  }

  /** Returns the clusters that the map calls used, and that nothing has accounted for so far. */
  unexplainedRuns(start = 0, end = this.bitmap.clusters): ClusterRun[] {
    return runsWhere(start, end, (cluster) => this.explained[cluster] === 0 && this.bitmap.isUsed(cluster));
  }

  unexplainedExtents(): Extent[] {
    return this.unexplainedRuns().map((run) => sectorsOf(this.volume, run));
  }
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

function unowned(volume: Volume, run: ClusterRun): Finding {
  const extent = sectorsOf(volume, run);
  return {
    kind: 'unowned',
    extent,
    message: `no file owns ${describeExtent(extent)}, which the allocation map calls used`,
    fix: { description: 'mark them as free', apply: () => volume.bitmap.mark(run, false) },
  };
}

/** Returns the clusters of these extents in order, with runs that meet or overlap made into one. */
function clustersOfExtents(volume: Volume, extents: readonly Extent[]): ClusterRun[] {
  const runs = extents.map((extent) => volume.clustersOf(extent));
  runs.sort((left, right) => left.first - right.first);
  const joined: ClusterRun[] = [];
  for (const { first, count } of runs) {
    const last = joined.at(-1);
    if (last && first <= last.first + last.count) last.count = Math.max(last.count, first + count - last.first);
    else joined.push({ first, count });
  }
  return joined;
}

/** Returns the runs of clusters from `start` up to `end` that pass a test. */
function runsWhere(start: number, end: number, test: (cluster: number) => boolean): ClusterRun[] {
  const runs: ClusterRun[] = [];
  let cluster = start;
  while (cluster < end) {
    const first = cluster;
    while (cluster < end && test(cluster)) cluster++;
    if (cluster > first) runs.push({ first, count: cluster - first });
    else cluster++;
  }
  return runs;
}

function sectorsOf({ id }: Volume, { first, count }: ClusterRun): Extent {
  return { lsn: first * id.DD_BIT, sectors: count * id.DD_BIT };
}
