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
      if (latest.get(keyOf())?.revision !== drive.revision)
        latest.set(keyOf(), { revision: drive.revision, summary: host.check(drive.name) });
      return latest.get(keyOf())?.summary;
    },
  ).value;
}
