<!--
  The list of the open disks that can go into one drive of a booted machine. It is a component of its own so that it is
  drawn again only when the disk changes. Drawing it at each look at the lights would undo a choice that is being made.
-->
<script setup lang="ts">
import { computed } from 'vue';
import { host } from '../host';
import { useDrives } from './drives';

const EMPTY = '';
/** No drive can have this name, which stands for a disk that is not open in the workbench. */
const UNLISTED = '/';

const props = defineProps<{ session: number; device: string; label: string; drive?: string; fileName?: string }>();
const drives = useDrives();
const value = computed(() => props.drive ?? (props.fileName === undefined ? EMPTY : UNLISTED));

/** The list shows what is in the drive, so it goes back to that if the machine refuses. */
async function choose(event: Event): Promise<void> {
  const list = event.target as HTMLSelectElement;
  try {
    await host.changeDisk(props.session, props.device, list.value === EMPTY ? null : list.value);
  } catch (error) {
    list.value = value.value;
    throw error;
  }
}
</script>

<template>
  <select
    class="grow"
    :class="{ muted: value === EMPTY }"
    :aria-label="label"
    :title="fileName"
    :value="value"
    @change="choose"
  >
    <option :value="EMPTY">Empty</option>
    <option v-if="value === UNLISTED" :value="UNLISTED" disabled>{{ fileName }}</option>
    <option v-for="open in drives.all" :key="open.name" :value="open.name">{{ open.fileName }}</option>
  </select>
</template>

<style scoped>
select {
  width: 0;
  min-width: 0;
  text-overflow: ellipsis;
}
</style>
