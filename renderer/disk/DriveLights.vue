<!-- A row for each open disk, with a light that shows when a running program reads or writes it. A click chooses the disk. -->
<script setup lang="ts">
import { onBeforeUnmount, shallowRef } from 'vue';
import type { Activity } from '@core/disks/rbf/disk-medium';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import { useDrives } from './drives';

/** A light stays on for this long, which is enough to be seen. */
const POLL_MILLISECONDS = 200;

type Light = 'idle' | 'reading' | 'writing';

const drives = useDrives();
const machine = useMachine();
const lights = shallowRef<Partial<Record<string, Light>>>({});
let before: Partial<Record<string, Activity>> = {};

function lightFor(now: Activity, earlier: Activity = now): Light {
  if (now.writes !== earlier.writes) return 'writing';
  return now.reads === earlier.reads ? 'idle' : 'reading';
}

async function poll(): Promise<void> {
  const isRunning = machine.sessions.some(({ state }) => state.running);
  const counts = isRunning ? await host.driveActivity() : {};
  lights.value = Object.fromEntries(Object.entries(counts).map(([name, now]) => [name, lightFor(now, before[name])]));
  before = counts;
}

// A poll that fails needs no report, since the next one tries again.
const timer = setInterval(() => void poll().catch(() => undefined), POLL_MILLISECONDS);
onBeforeUnmount(() => clearInterval(timer));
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
      <i role="img" :class="lights[name]" :aria-label="lights[name] ?? 'idle'" />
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
i {
  flex: none;
  width: 12px;
  height: 6px;
  border-radius: 2px;
  background: var(--border-strong);
}
.reading {
  background: var(--good);
}
.writing {
  background: var(--error);
}
</style>
