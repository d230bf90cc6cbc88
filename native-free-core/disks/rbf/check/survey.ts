// Who owns which sectors, worked out from the directory tree alone.
import { extentsOfFile } from '../volume/allocation';
import { endOf, type Extent, type FileDescriptor } from '../../../formats/rbf/file-descriptor';
import { rootOf, type TreeNode } from '../volume/tree';
import type { Volume } from '../volume/volume';
import { walk, type WalkStep } from '../volume/walk';

export interface SurveyedFile {
  node: TreeNode;
  file: FileDescriptor;
  /** How many directory entries lead to it. */
  names: number;
}

export interface Claim extends Extent {
  /** Absent for LSN 0 and the bitmap. */
  owner?: SurveyedFile;
}

export interface Survey {
  steps: WalkStep[];
  /** By the sector of the descriptor. */
  files: Map<number, SurveyedFile>;
  /** In the order of their sectors, and only those inside the volume. */
  claims: Claim[];
}

export function systemExtents({ id }: Volume): Extent[] {
  return [
    { lsn: 0, sectors: 1 },
    { lsn: id.bitmapLsn, sectors: id.bitmapSectors },
  ];
}

export function survey(volume: Volume, onFile?: (done: number) => void): Survey {
  const steps = Array.from(walk(volume, rootOf(volume)), (step, index) => {
    onFile?.(index);
    return step;
  });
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
    for (const extent of extentsOfFile(file)) if (volume.contains(extent)) claims.push({ ...extent, owner });
  }
  return { steps, files, claims: claims.sort((left, right) => left.lsn - right.lsn) };
}

export function ownerName({ owner }: Claim): string {
  return owner?.node.path ?? 'the identification sector or allocation map';
}

export function overlaps(left: Extent, right: Extent): boolean {
  return left.lsn < endOf(right) && right.lsn < endOf(left);
}
