<!-- A drive's light. It shows whether the counts of reads and writes have grown since it was last given them. -->
<script setup lang="ts">
import { ref, watch } from 'vue';
import type { Activity } from '@core/disks/rbf/disk-medium';

type Light = 'idle' | 'reading' | 'writing';

const props = defineProps<{ activity?: Activity }>();
const light = ref<Light>('idle');

function lightFor(now: Activity | undefined, earlier: Activity | undefined): Light {
  if (!now || !earlier) return 'idle';
  if (now.writes > earlier.writes) return 'writing';
  return now.reads > earlier.reads ? 'reading' : 'idle';
}

watch(
  () => props.activity,
  (now, earlier) => (light.value = lightFor(now, earlier)),
);
</script>

<template>
  <i role="img" :class="light" :aria-label="light" />
</template>

<style scoped>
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
