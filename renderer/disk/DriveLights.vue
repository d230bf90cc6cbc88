<!-- A row for each open disk, with a light that shows when a running program reads or writes it. A click chooses the disk. -->
<script setup lang="ts">
import { shallowRef } from 'vue';
import type { Activity } from '@core/disks/rbf/disk-medium';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import DriveLight from './DriveLight.vue';
import { useDrives } from './drives';
import { usePolling } from './polling';

const drives = useDrives();
const machine = useMachine();
const counts = shallowRef<Partial<Record<string, Activity>>>({});

usePolling(async () => {
  const isRunning = machine.sessions.some(({ state }) => state.running);
  counts.value = isRunning ? await host.driveActivity() : {};
});
</script>

<template>
  <div class="drives" role="group" aria-label="Drive">
    <button
      v-for="{ name, fileName } in drives.all"
      :key="name"
      class="row"
      :aria-pressed="name === drives.current?.name"
      @click="drives.chosen = name"
      @dblclick="drives.browse(name, '/')"
    >
      <DriveLight :activity="counts[name]" />
      <strong>/{{ name }}</strong>
      <span class="muted cut">{{ fileName }}</span>
    </button>
  </div>
</template>

<style scoped>
.drives {
  padding: 4px;
  border-bottom: 1px solid var(--border);
}
button {
  width: 100%;
  height: var(--row);
  padding: 0 var(--gap);
  border-radius: 4px;
}
button:hover,
button[aria-pressed='true']:not(:only-child) {
  background: var(--hover);
}
strong {
  font-weight: 600;
}
</style>
