<!--
  Shows the plan for repairing a damaged disk: each problem with its remedy, and what cannot be mended. The disk is changed
  only when the user accepts the plan.
-->
<script setup lang="ts">
import { count } from '@core/common/format';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import { useLoaded } from '../ui/loading';
import ModalDialog from '../ui/ModalDialog.vue';
import { useNotices } from '../ui/notices';
import JobProgress from '../workbench/JobProgress.vue';

const { drive } = defineProps<{ drive: Drive }>();
const emit = defineEmits<{ done: [] }>();
const { value: plan, failure } = useLoaded(
  () => drive.name,
  () => host.planRepair(drive.name),
);

async function repair(): Promise<void> {
  const steps = plan.value?.steps ?? [];
  await host.repair(drive.name, steps);
  useNotices().show('info', `Made ${count(steps.length, 'repair')} to ${drive.fileName}. Undo takes them back.`);
  emit('done');
}

/** The host may still be planning, so it is told to stop. */
async function cancel(): Promise<void> {
  emit('done');
  await host.cancel();
}
</script>

<template>
  <ModalDialog
    :title="`Repair ${drive.fileName}`"
    :width="620"
    :action="plan?.steps.length ? 'Repair' : undefined"
    :submit="repair"
    @cancel="cancel"
  >
    <template v-if="plan?.doubt">
      <p class="warning" role="alert">Nothing will be changed. {{ plan.doubt }}.</p>
      <p>
        Copy out the files that can be read. If the disk really is damaged, <code>ferrite disk repair --force</code>
        mends it.
      </p>
    </template>
    <template v-else-if="plan">
      <p>
        {{
          plan.steps.length > 0
            ? 'This is the plan. Nothing has been changed yet.'
            : 'There is nothing that can be repaired.'
        }}
      </p>
      <ol v-if="plan.steps.length > 0" class="selectable">
        <li v-for="({ problem, action }, index) in plan.steps" :key="index">
          <span class="muted">{{ problem }}</span><span class="action">{{ action }}</span>
        </li>
      </ol>
      <p v-for="({ problem, obstacle }, index) in plan.remaining" :key="index" class="warning">
        Cannot be repaired: {{ problem }}{{ obstacle ? ` (${obstacle})` : '' }}
      </p>
      <p v-for="area in plan.spared" :key="area" class="muted">Left alone: {{ area }}</p>
    </template>
    <p v-else-if="failure" class="error" role="alert">{{ failure }}</p>
    <JobProgress />
  </ModalDialog>
</template>

<style scoped>
ol {
  display: grid;
  gap: var(--gap);
  padding-left: 26px;
}
.action {
  display: block;
}
.action::first-letter {
  text-transform: uppercase;
}
</style>
