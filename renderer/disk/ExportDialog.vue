<script setup lang="ts">
import { ref } from 'vue';
import type { ContainerFormat } from '@core/rbf/containers/container';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import { download } from '../ui/files';
import ModalDialog from '../ui/ModalDialog.vue';
import { CONTAINER_TITLES } from './containers';

const { drive } = defineProps<{ drive: Drive }>();
const emit = defineEmits<{ done: [] }>();
const format = ref<ContainerFormat | null>(null);

async function save(): Promise<void> {
  download(await host.exportImage(drive.name, format.value));
  emit('done');
}
</script>

<template>
  <ModalDialog :title="`Save a copy of ${drive.fileName}`" action="Save" :submit="save" @cancel="emit('done')">
    <label class="form">
      Container
      <select v-model="format">
        <option :value="null">As it is now ({{ drive.container }})</option>
        <option v-for="(title, name) in CONTAINER_TITLES" :key="name" :value="name">{{ title }}</option>
      </select>
    </label>
  </ModalDialog>
</template>
