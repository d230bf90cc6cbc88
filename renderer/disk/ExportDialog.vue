<!--
  Saves a copy of a disk image, as it is or in another container format. If that format cannot hold everything, the dialog
  first lists what the copy would lose.
-->
<script setup lang="ts">
import { ref, watch } from 'vue';
import type { ContainerFormat } from '@core/disks/containers/container';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import { download } from '../ui/files';
import ModalDialog from '../ui/ModalDialog.vue';
import { CONTAINER_TITLES } from './containers';

const MAX_SHOWN = 5;

const { drive } = defineProps<{ drive: Drive }>();
const emit = defineEmits<{ done: [] }>();
/** Null keeps the image as it is. */
const format = ref<ContainerFormat | null>(null);
const losses = ref<string[]>([]);
watch(format, () => (losses.value = []));

async function save(): Promise<void> {
  const chosen = format.value;
  const copy = await host.exportImage(drive.name, chosen);
  // A copy that lacks something is saved only once the user has seen what.
  if (copy.losses?.length && losses.value.length === 0) {
    // The user may have picked another format while the copy was being made.
    if (format.value === chosen) losses.value = copy.losses;
    return;
  }
  download(copy);
  emit('done');
}
</script>

<template>
  <ModalDialog
    :title="`Save a copy of ${drive.fileName}`"
    :action="losses.length > 0 ? 'Save without it' : 'Save'"
    :submit="save"
    @cancel="emit('done')"
  >
    <label class="form">
      Container
      <select v-model="format">
        <option :value="null">As it is now ({{ drive.container }})</option>
        <option v-for="(title, name) in CONTAINER_TITLES" :key="name" :value="name">{{ title }}</option>
      </select>
    </label>
    <p v-for="loss in losses.slice(0, MAX_SHOWN)" :key="loss" class="warning sentence" role="alert">{{ loss }}.</p>
    <p v-if="losses.length > MAX_SHOWN" class="muted">There are {{ losses.length - MAX_SHOWN }} more.</p>
  </ModalDialog>
</template>

<style scoped>
.sentence::first-letter {
  text-transform: uppercase;
}
</style>
