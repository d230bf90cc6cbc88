import type { ShallowRef } from 'vue';
import type { CheckSummary, Drive } from '@main/host/api';
import { host } from '../host';
import { useLoaded } from '../ui/loading';

const latest = new Map<string, { revision: number; summary: Promise<CheckSummary> }>();

/** The check of a disk as it now is. Several views want it, and it is made once for each change. */
export function useHealth(driveOf: () => Drive | undefined): ShallowRef<CheckSummary | undefined> {
  const keyOf = (): string => `${driveOf()?.name} ${driveOf()?.image}`;
  return useLoaded(
    () => `${keyOf()} ${driveOf()?.revision}`,
    () => {
      const drive = driveOf();
      if (!drive) return undefined;
      const key = keyOf();
      if (latest.get(key)?.revision !== drive.revision) {
        const summary = host.check(drive.name);
        latest.set(key, { revision: drive.revision, summary });
        summary.catch(() => latest.get(key)?.summary === summary && latest.delete(key));
      }
      return latest.get(key)?.summary;
    },
  ).value;
}
