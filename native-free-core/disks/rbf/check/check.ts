import { UserError } from '../../../common/user-error';
import { isDirectory } from '../../../formats/os9/attributes';
import { endOf } from '../../../formats/rbf/file-descriptor';
import type { Volume } from '../volume/volume';
import { SEVERITY, type Finding } from './findings';
import { checkSpace } from './space-checks';
import { survey, type Survey } from './survey';
import { checkTree } from './tree-checks';

export interface CheckReport {
  /** The gravest first. */
  findings: Finding[];
  directories: number;
  files: number;
  survey: Survey;
}

/** `onFile` is told how many files have been seen, and may throw, to cancel. */
export function checkVolume(volume: Volume, onFile?: (done: number) => void): CheckReport {
  const found = survey(volume, onFile);
  const findings = [...checkTree(volume, found)];
  try {
    for (const finding of checkSpace(volume, found)) findings.push(finding);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    findings.push({ kind: 'unreadable', message: `the allocation map cannot be read: ${error.message}` });
  }
  const order = Object.keys(SEVERITY);
  findings.sort((left, right) => order.indexOf(left.kind) - order.indexOf(right.kind));
  const directories = [...found.files.values()].filter(({ file }) => isDirectory(file)).length;
  return { findings, directories, files: found.files.size - directories, survey: found };
}

/** Clusters in which the sectors of two owners meet. */
export function sharedClusters(volume: Volume, { claims }: Survey): Set<number> {
  const clusterOf = (lsn: number): number => Math.floor(lsn / volume.id.DD_BIT);
  const meeting = claims.filter(
    (claim, index) =>
      index > 0 &&
      claim.owner !== claims[index - 1].owner &&
      clusterOf(claim.lsn) === clusterOf(endOf(claims[index - 1]) - 1),
  );
  return new Set(meeting.map(({ lsn }) => clusterOf(lsn)));
}
