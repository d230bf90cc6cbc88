// Checks a volume's structure, as OS-9's dcheck does. It runs for `disk dcheck` and before a repair. Since writing to a
// damaged volume can make it worse, it also runs before each ordinary change, and before a guest's first write.
//
// The check first walks the tree to learn who owns which sectors (survey.ts). It then looks at each file and directory
// by itself (tree-checks.ts), at the files against one another and the media (space-checks.ts), and at the allocation
// map (bitmap-checks.ts). It changes nothing, but each Finding carries the fix that repair.ts would apply.
import { UserError } from '../../../common/user-error';
import { isDirectory } from '../../../formats/os9/attributes';
import { endOf } from '../../../formats/rbf/file-descriptor';
import type { Volume } from '../volume/volume';
import { SEVERITY, type Finding } from './findings';
import { checkSpace } from './space-checks';
import { survey, type Survey } from './survey';
import { checkTree } from './tree-checks';

export interface CheckReport {
  /** The gravest come first. */
  findings: Finding[];
  directories: number;
  files: number;
  survey: Survey;
}

/** `onFile` is told how many files have been seen, and may throw to cancel the check. */
export function checkVolume(volume: Volume, onFile?: (done: number) => void): CheckReport {
  const surveyed = survey(volume, onFile);
  const findings = [...checkTree(volume, surveyed)];
  try {
    // The findings are taken one by one, so that those before a failure are kept.
    for (const finding of checkSpace(volume, surveyed)) findings.push(finding);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    findings.push({ kind: 'unreadable', message: `the allocation map cannot be read: ${error.message}` });
  }
  const order = Object.keys(SEVERITY);
  findings.sort((left, right) => order.indexOf(left.kind) - order.indexOf(right.kind));
  const directories = [...surveyed.files.values()].filter(({ file }) => isDirectory(file)).length;
  return { findings, directories, files: surveyed.files.size - directories, survey: surveyed };
}

/** Returns the clusters in which one owner's sectors end and another's begin. */
export function sharedClusters(volume: Volume, { claims }: Survey): Set<number> {
  const clusterOf = (lsn: number): number => Math.floor(lsn / volume.id.DD_BIT);
  const shared = new Set<number>();
  for (let index = 1; index < claims.length; index++) {
    const previous = claims[index - 1];
    const claim = claims[index];
    const cluster = clusterOf(claim.lsn);
    if (claim.owner !== previous.owner && cluster === clusterOf(endOf(previous) - 1)) shared.add(cluster);
  }
  return shared;
}
