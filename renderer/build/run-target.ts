// Where Run and Debug start an OS-9 program: on Ferrite's own kernel, or on the system that an open disk boots.
import { defineStore } from 'pinia';
import { computed, watch } from 'vue';
import type { Drive, RunMode } from '@main/host/api';
import { useDrives } from '../disk/drives';
import { host } from '../host';
import { usePreference } from '../ui/preferences';

export const useRunTarget = defineStore('run-target', () => {
  const drives = useDrives();
  /** The path of the chosen image. The choice counts only while that disk is open, and is empty for Ferrite's kernel. */
  const image = usePreference('run-on', '');
  const bootable = computed(() => drives.all.filter(({ hasBootTrack }) => hasBootTrack));
  const chosen = computed<Drive | undefined>(() => bootable.value.find((drive) => drive.image === image.value));
  /** Starts again the program that was last run straight from a disk. */
  let repeatStored: (() => Promise<void>) | undefined;

  watch(
    () => chosen.value?.name,
    (drive) => drive !== undefined && host.prepareToRunOn(drive),
    // The machine's settings are sent to the host first.
    { flush: 'post' },
  );

  function runStored(drive: string, path: string, args: string, mode: RunMode): Promise<void> {
    repeatStored = () => host.runFromDisk(drive, path, args, mode, chosen.value?.name ?? null);
    return repeatStored();
  }

  return { image, bootable, chosen, runStored, runStoredAgain: () => repeatStored?.() };
});
