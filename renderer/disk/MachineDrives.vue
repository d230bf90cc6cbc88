<!-- The drives of a booted machine: each has a light, a list of the open disks to put in it, and a button to eject. -->
<script setup lang="ts">
import { shallowRef } from 'vue';
import type { MachineDrive } from '@main/host/api';
import { host } from '../host';
import AppIcon from '../ui/AppIcon.vue';
import IconButton from '../ui/IconButton.vue';
import DiskChoice from './DiskChoice.vue';
import DriveLight from './DriveLight.vue';
import { usePolling } from './polling';

const props = defineProps<{ session: number; name?: string }>();
const slots = shallowRef<MachineDrive[]>([]);

usePolling(async () => {
  slots.value = await host.machineDrives(props.session);
});
</script>

<template>
  <section v-if="slots.length > 0" role="group" :aria-label="`Drives of ${name}`">
    <h3 class="heading cut">Machine: {{ name }}</h3>
    <div v-for="slot in slots" :key="slot.device" class="row slot">
      <DriveLight :activity="slot.activity" />
      <span class="title">{{ slot.title }}</span>
      <DiskChoice
        :session="session"
        :device="slot.device"
        :label="slot.title"
        :drive="slot.disk?.drive"
        :file-name="slot.disk?.fileName"
      />
      <span v-if="slot.disk?.isOverlay" class="muted note" title="The machine may write, but the image is not changed">
        overlay
      </span>
      <span
        v-else-if="slot.disk?.protection"
        class="muted note"
        role="img"
        :aria-label="`Write protected: ${slot.disk.protection}`"
        :title="`Write protected: ${slot.disk.protection}`"
      >
        <AppIcon name="lock" />
      </span>
      <IconButton
        icon="close"
        :label="`Take the disk out of ${slot.title.toLowerCase()}`"
        :disabled="!slot.disk"
        @click="host.changeDisk(session, slot.device, null)"
      />
    </div>
  </section>
</template>

<style scoped>
section {
  padding: 8px 4px 0;
}
.heading {
  padding: 0 var(--gap) 4px;
}
.slot {
  padding: 1px 0 1px var(--gap);
}
.title {
  flex: none;
  font-weight: 600;
  font-variant-numeric: tabular-nums;
}
.note {
  display: flex;
  flex: none;
  font-size: var(--text-small);
}
</style>
