<!-- The running machine's devices of some kinds, each in the view for its kind. -->
<script setup lang="ts">
import { onBeforeUnmount, ref } from 'vue';
import type { DeviceKind, MachineInput } from '@core/common/devices';
import { useDebugging } from '../debugger/debugging';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import EmptyState from '../ui/EmptyState.vue';
import { useLoaded } from '../ui/loading';
import InspectorDevice from './InspectorDevice.vue';
import PanelDevice from './PanelDevice.vue';
import TapeDevice from './TapeDevice.vue';

const { kinds, refreshMilliseconds } = defineProps<{
  kinds: DeviceKind[];
  refreshMilliseconds: number;
  /** The icon and the hint are shown while there is no such device. */
  icon: string;
  hint: string;
}>();

const machine = useMachine();
const debugging = useDebugging();
/** Each increase fetches the devices' views again. They are polled only while the machine runs and is not paused. */
const refreshes = ref(0);
const timer = setInterval(() => {
  if (machine.state.running && !debugging.view) refreshes.value++;
}, refreshMilliseconds);
onBeforeUnmount(() => clearInterval(timer));
const { value: devices } = useLoaded(
  () => [machine.state, debugging.view, refreshes.value],
  () => host.deviceViews([...kinds]),
);

async function send(event: MachineInput): Promise<void> {
  await host.input(event);
  refreshes.value++;
}
</script>

<template>
  <div v-if="devices?.length" class="grow scroll" tabindex="0">
    <template v-for="device in devices" :key="device.id">
      <PanelDevice
        v-if="device.kind === 'panel'"
        :id="device.id"
        :title="device.title"
        :view="device.view"
        :send="send"
      />
      <TapeDevice
        v-else-if="device.kind === 'tape'"
        :id="device.id"
        :title="device.title"
        :view="device.view"
        :send="send"
      />
      <InspectorDevice v-else-if="device.kind === 'inspector'" :view="device.view" />
    </template>
  </div>
  <EmptyState v-else :icon="icon">{{ hint }}</EmptyState>
</template>

<style scoped>
:deep(.device) {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 6px;
  padding: 12px;
  border-bottom: 1px solid var(--border);
}
:deep(.note) {
  font-size: var(--text-small);
  font-weight: 400;
}
</style>
