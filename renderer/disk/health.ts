// The result of checking a disk's file structure, for the views that show damage and the cluster map. A check reads
// every directory, so it is made once for each revision of the disk, and the views share it.
import type { ShallowRef } from 'vue';
import type { CheckSummary, Drive } from '@main/host/api';
import { host } from '../host';
import { useLoaded } from '../ui/loading';

/** The latest check of each disk, by its drive and image. */
const checks = new Map<string, { revision: number; summary: Promise<CheckSummary> }>();

const keyOf = (drive: Drive | undefined): string => `${drive?.name} ${drive?.image}`;

function checkOnce(drive: Drive): Promise<CheckSummary> {
  const key = keyOf(drive);
  const known = checks.get(key);
  if (known?.revision === drive.revision) return known.summary;
  const summary = host.check(drive.name);
  checks.set(key, { revision: drive.revision, summary });
  // A check that fails or is cancelled is forgotten, so that the next view tries again.
  summary.catch(() => {
    if (checks.get(key)?.summary === summary) checks.delete(key);
  });
  return summary;
}

/** Returns a ref that holds the check of a disk, and follows the disk as it changes. */
export function useHealth(driveOf: () => Drive | undefined): ShallowRef<CheckSummary | undefined> {
  const { value: summary } = useLoaded(
    () => `${keyOf(driveOf())} ${driveOf()?.revision}`,
    () => {
      const drive = driveOf();
      return drive && checkOnce(drive);
    },
  );
  return summary;
}
