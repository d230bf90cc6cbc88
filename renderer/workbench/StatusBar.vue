<script setup lang="ts">
import { computed } from 'vue';
import { count } from '@core/common/format';
import { useBuild } from '../build/build';
import { useDocuments } from '../editor/documents';
import { useMachine } from '../terminal/machine';
import { shownDialog } from '../ui/dialogs';
import JobProgress from './JobProgress.vue';

const [machine, build, documents] = [useMachine(), useBuild(), useDocuments()];

const machineText = computed(() => {
  const { state } = machine;
  if (state.running) return `${state.name} is ${state.waiting ? 'waiting for input' : 'running'}`;
  return state.cycles === undefined ? 'Ready' : `${state.name ?? ''} ran for ${count(state.cycles, 'cycle')}`;
});
</script>

<template>
  <footer class="row status muted">
    <span class="dot" :class="{ running: machine.state.running }" />
    <span role="status" aria-label="Machine">{{ machineText }}</span>
    <JobProgress v-if="!shownDialog" />
    <span class="grow" />
    <span v-if="build.report?.size !== undefined">{{ build.report.name }}: {{ count(build.report.size, 'byte') }}</span>
    <span v-if="documents.active && documents.cursor"
      >Line {{ documents.cursor.line }}, column {{ documents.cursor.column }}</span
    >
    <select v-model="machine.speed" aria-label="CPU speed">
      <option value="0">Full speed</option>
      <option value="1.79">1.79 MHz</option>
      <option value="0.89">0.89 MHz</option>
    </select>
  </footer>
</template>

<style scoped>
.status {
  flex: none;
  gap: 16px;
  height: 26px;
  padding: 0 4px 0 12px;
  border-top: 1px solid var(--border);
  font-size: var(--text-small);
  background: var(--panel);
  white-space: nowrap;
}
.dot {
  width: 8px;
  height: 8px;
  margin-right: -8px;
  border-radius: 50%;
  background: var(--border-strong);
}
.dot.running {
  background: var(--good);
}
select {
  height: 22px;
  padding: 0 4px;
  border: 0;
  background: var(--panel);
}
</style>
