<!-- Checks a disk's file structure, and lists what it finds. If the disk has faults, the dialog offers to plan a repair. -->
<script setup lang="ts">
import { computed } from 'vue';
import { count } from '@core/common/format';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import AppIcon from '../ui/AppIcon.vue';
import { useLoaded } from '../ui/loading';
import ModalDialog from '../ui/ModalDialog.vue';
import JobProgress from '../workbench/JobProgress.vue';

const MAX_SHOWN = 200;
const ICONS = { unsafe: 'error', damage: 'error', warning: 'warning', note: 'info' };

const { drive } = defineProps<{ drive: Drive }>();
/** The result is true if the user wants a repair. */
const emit = defineEmits<{ done: [repair?: boolean] }>();
const { value: summary, failure } = useLoaded(
  () => drive.name,
  () => host.check(drive.name),
);
const faults = computed(() => summary.value?.findings.filter(({ severity }) => severity !== 'note').length ?? 0);
</script>

<template>
  <ModalDialog
    :title="`Check ${drive.fileName}`"
    :width="620"
    :action="faults > 0 && !drive.writeProtected ? 'Plan a repair…' : undefined"
    :submit="() => emit('done', true)"
    @cancel="emit('done')"
  >
    <template v-if="summary">
      <p class="row">
        <AppIcon :name="faults > 0 ? 'warning' : 'pass'" :class="faults > 0 ? 'warning' : 'good'" />
        {{ faults > 0 ? `Found ${count(faults, 'problem')}` : 'The file structure is intact' }}, in
        {{ count(summary.files, 'file') }} and {{ count(summary.directories, 'directory', 'directories') }}.
      </p>
      <ul v-if="summary.findings.length > 0" class="findings selectable">
        <li v-for="({ severity, text }, index) in summary.findings.slice(0, MAX_SHOWN)" :key="index">
          <AppIcon :name="ICONS[severity]" :class="severity === 'note' ? 'muted' : ICONS[severity]" />{{ text }}
        </li>
        <li v-if="summary.findings.length > MAX_SHOWN" class="muted">
          There are {{ summary.findings.length - MAX_SHOWN }} more; "ferrite disk dcheck" lists them all.
        </li>
      </ul>
    </template>
    <p v-else-if="failure" class="error" role="alert">{{ failure }}</p>
    <JobProgress v-else />
  </ModalDialog>
</template>

<style scoped>
.findings {
  display: grid;
  gap: 6px;
  padding: 0;
}
li {
  display: flex;
  gap: var(--gap);
}
li i {
  margin-top: 2px;
}
</style>
