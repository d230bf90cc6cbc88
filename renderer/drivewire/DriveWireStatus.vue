<!-- Says in the status bar where disks are being served, whichever tab is in front, and offers to stop that. -->
<script setup lang="ts">
import { computed } from 'vue';
import { count } from '@core/common/format';
import AppIcon from '../ui/AppIcon.vue';
import { useDriveWire } from './drivewire';

const driveWire = useDriveWire();
const text = computed(() => {
  const { address, clients } = driveWire.state ?? {};
  if (clients === undefined) return `Serving on ${address}`;
  return `Serving on ${address}, ${clients === 0 ? 'no client yet' : count(clients, 'client')}`;
});
</script>

<template>
  <span v-if="driveWire.state" class="row" role="status" aria-label="DriveWire">
    <button class="row" title="Show the DriveWire server's log" @click="driveWire.showLog()">
      <AppIcon name="plug" :class="{ good: driveWire.state.clients !== 0 }" />{{ text }}
    </button>
    <button class="row" @click="driveWire.stop()"><AppIcon name="debug-stop" />Stop serving</button>
  </span>
</template>

<style scoped>
button {
  gap: 4px;
}
button:hover {
  color: var(--text);
}
</style>
