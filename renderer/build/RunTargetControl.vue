<!-- The choice of the system that programs run on, for the status bar. A project's own comes before the user's. -->
<script setup lang="ts">
import { computed } from 'vue';
import { baseName } from '@core/common/source-files';
import { useBuild } from './build';
import { useRunTarget } from './run-target';

const build = useBuild();
const target = useRunTarget();
const image = computed({ get: () => target.chosen?.image ?? '', set: (value) => (target.image = value) });
</script>

<template>
  <span v-if="build.report?.boot" title="Project settings has chosen this"
    >Run on {{ baseName(build.report.boot) }}</span
  >
  <select
    v-else-if="target.bootable.length > 0"
    v-model="image"
    aria-label="Run on"
    title="Run and Debug can boot a disk's own system, which has graphics. The disk is not changed"
  >
    <option value="">Run on Ferrite's kernel</option>
    <option v-for="drive in target.bootable" :key="drive.image" :value="drive.image">
      Run on {{ drive.fileName }}
    </option>
  </select>
</template>

<style scoped>
select {
  max-width: 200px;
  text-overflow: ellipsis;
}
</style>
