// Works out who owns which sectors, from the directory tree alone. The checks compare the result with the bitmap, and
// the sector viewer and the cluster map show it.
import { endOf, type Extent, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { extentsOfFile } from '../volume/allocation';
import { rootOf, type TreeNode } from '../volume/tree';
import type { Volume } from '../volume/volume';
import { walk, type WalkStep } from '../volume/walk';

export interface SurveyedFile {
  node: TreeNode;
  file: FileDescriptor;
  /** How many directory entries lead to the file. */
  names: number;
}

/** A run of sectors that something owns. */
export interface Claim extends Extent {
  /** Sector 0 and the bitmap have no owner. */
  owner?: SurveyedFile;
}

export interface Survey {
  /** Every directory entry, in the order of the walk, whether or not it led to a file. */
  steps: WalkStep[];
  /** Every file and directory, by the sector of its descriptor. */
  files: Map<number, SurveyedFile>;
  /** The claims that lie inside the volume, in the order of their sectors. */
  claims: Claim[];
}

/** Returns the places of sector 0 and the bitmap. */
export function systemExtents({ id }: Volume): Extent[] {
  return [
    { lsn: 0, sectors: 1 },
    { lsn: id.bitmapLsn, sectors: id.bitmapSectors },
  ];
}

/** Walks the whole tree. `onFile` is told how many entries have been seen. */
export function survey(volume: Volume, onFile?: (done: number) => void): Survey {
  const steps: WalkStep[] = [];
  for (const step of walk(volume, rootOf(volume))) {
    onFile?.(steps.length);
    steps.push(step);
  }

  const files = new Map<number, SurveyedFile>();
  const claims: Claim[] = systemExtents(volume);
  for (const { node, file } of steps) {
    if (!file) continue;
    const known = files.get(file.lsn);
    if (known) {
      known.names++;
      continue;
    }
    const owner = { node, file, names: 1 };
    files.set(file.lsn, owner);
    for (const extent of extentsOfFile(file)) {
      if (volume.contains(extent)) claims.push({ ...extent, owner });
    }
  }
  claims.sort((left, right) => left.lsn - right.lsn);
  return { steps, files, claims };
}

export function ownerName({ owner }: Claim): string {
  return owner?.node.path ?? 'the identification sector or allocation map';
}

export function overlaps(left: Extent, right: Extent): boolean {
  return left.lsn < endOf(right) && right.lsn < endOf(left);
}
