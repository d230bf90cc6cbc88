<!-- The drives of a booted machine: each has a light, a list of the open disks to put in it, and a button to eject. -->
<script setup lang="ts">
import { shallowRef } from 'vue';
import type { MachineDrive } from '@main/host/api';
import { host } from '../host';
import AppIcon from '../ui/AppIcon.vue';
import IconButton from '../ui/IconButton.vue';
import DriveLight from './DriveLight.vue';
import { useDrives } from './drives';
import { usePolling } from './polling';

const EMPTY = '';
/** No drive can have this name, which stands for a disk that is not open in the workbench. */
const UNLISTED = '/';

const props = defineProps<{ session: number; name?: string }>();
const drives = useDrives();
const slots = shallowRef<MachineDrive[]>([]);

const valueOf = ({ disk }: MachineDrive): string => (disk ? (disk.drive ?? UNLISTED) : EMPTY);

async function load(): Promise<void> {
  slots.value = await host.machineDrives(props.session);
}

async function change({ device }: MachineDrive, drive: string): Promise<void> {
  await host.changeDisk(props.session, device, drive === EMPTY ? null : drive);
  await load();
}

/** The list shows what is in the drive, so it goes back to that if the machine refuses. */
async function choose(slot: MachineDrive, event: Event): Promise<void> {
  const list = event.target as HTMLSelectElement;
  try {
    await change(slot, list.value);
  } catch (error) {
    list.value = valueOf(slot);
    throw error;
  }
}

usePolling(load);
</script>

<template>
  <section v-if="slots.length > 0" role="group" :aria-label="`Drives of ${name}`">
    <h3 class="heading cut">Machine: {{ name }}</h3>
    <div v-for="slot in slots" :key="slot.device" class="row slot">
      <DriveLight :activity="slot.activity" />
      <label class="row grow">
        <span class="title">{{ slot.title }}</span>
        <!-- Drawing the list again at each poll would undo a choice that the user is making with the keys. -->
        <select
          v-memo="[valueOf(slot), drives.all]"
          class="grow"
          :class="{ muted: !slot.disk }"
          :aria-label="slot.title"
          :value="valueOf(slot)"
          @change="choose(slot, $event)"
        >
          <option :value="EMPTY">Empty</option>
          <option v-if="valueOf(slot) === UNLISTED" :value="UNLISTED" disabled>{{ slot.disk?.fileName }}</option>
          <option v-for="drive in drives.all" :key="drive.name" :value="drive.name">{{ drive.fileName }}</option>
        </select>
      </label>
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
        @click="change(slot, EMPTY)"
      />
    </div>
  </section>
</template>

<style scoped>
section {
  padding: 8px 4px 4px;
  border-bottom: 1px solid var(--border);
}
.heading {
  padding: 0 var(--gap) 4px;
}
.slot {
  padding: 1px 0 1px var(--gap);
}
label,
select {
  min-width: 0;
}
select {
  width: 0;
  text-overflow: ellipsis;
}
.title {
  flex: none;
  font-weight: 600;
}
.note {
  display: flex;
  flex: none;
  font-size: var(--text-small);
}
</style>
