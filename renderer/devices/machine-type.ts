// The type of machine that Run would start. The page knows it only by its profile: its kinds of device and its
// settings.
import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import type { DeviceKind } from '@core/common/devices';
import type { MachineProfile } from '@core/common/machine';
import { useBuild } from '../build/build';
import { host } from '../host';
import { preferences } from '../ui/preferences';

/** The user's choice for a machine's setting is kept as the preference with this before the setting's key. */
export const SETTING_PREFERENCE = 'machine.';

export const useMachineType = defineStore('machine-type', () => {
  const build = useBuild();
  /** With no source open, the machine is the one that runs the shell and the programs on disks. */
  const diskMachine = shallowRef<MachineProfile>();
  const bootMachine = shallowRef<MachineProfile>();
  const profile = computed(() => build.report?.machine ?? diskMachine.value);

  function has(kind: DeviceKind): boolean {
    return profile.value?.deviceKinds.includes(kind) ?? false;
  }

  const chosenSettings = computed(() => {
    const chosen = Object.entries(preferences).filter(([key]) => key.startsWith(SETTING_PREFERENCE));
    return Object.fromEntries(chosen.map(([key, value]) => [key.slice(SETTING_PREFERENCE.length), value]));
  });
  watch(
    () => JSON.stringify(chosenSettings.value),
    () => host.setMachineSettings(chosenSettings.value),
  );

  return { diskMachine, bootMachine, profile, has };
});
