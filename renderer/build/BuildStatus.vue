<!--
  The status bar's word on the build. While one lasts, this says so, and how many of its sources are done. Otherwise it
  gives the program's size, and for compiled code the change since the last build.
-->
<script setup lang="ts">
import { shallowRef } from 'vue';
import { count } from '@core/common/format';
import type { BuildProgress } from '@main/host/api';
import { connected, listenToHost } from '../host';
import { useBuild } from './build';
import CostChange from './CostChange.vue';
import { useCosts } from './costs';

const build = useBuild();
const costs = useCosts();
/** The host tells only of a build that has lasted a moment, so quick ones do not make the bar flicker. */
const progress = shallowRef<BuildProgress | null>(null);
listenToHost({ buildProgress: (told) => (progress.value = told) });
</script>

<template>
  <span v-if="progress && connected" class="row building">
    <progress v-if="progress.total > 1" aria-label="Building" :value="progress.done" :max="progress.total" />
    <progress v-else aria-label="Building" />
    {{ progress.total > 1 ? `Building ${progress.done + 1} of ${progress.total}` : 'Building' }}
  </span>
  <span v-else-if="build.report?.size !== undefined" class="size">
    {{ build.report.name }}: {{ count(build.report.size, 'byte') }}
    <CostChange v-if="costs.program" :amount="costs.program.change.bytes" title="Bytes since the last build" />
  </span>
</template>

<style scoped>
.building {
  flex: none;
  font-variant-numeric: tabular-nums;
}
progress {
  width: 56px;
  height: 10px;
}
</style>
