<!-- Makes a new, formatted disk image: of a well-known kind, or with any geometry, in a container format of the user's choice. -->
<script setup lang="ts">
import { computed, reactive, ref, watch } from 'vue';
import { byteSize } from '@core/common/format';
import { stemOf } from '@core/common/source-files';
import type { ContainerFormat } from '@core/disks/containers/container';
import { FORMAT_PRESETS, type FormatOptions } from '@core/disks/rbf/format-options';
import { host } from '../host';
import ModalDialog from '../ui/ModalDialog.vue';
import { CONTAINER_TITLES } from './containers';

const NUMBER_LABELS = {
  cylinders: 'Tracks',
  sides: 'Sides',
  sectorsPerTrack: 'Sectors on a track',
  sectorSize: 'Bytes in a sector',
  allocationSize: 'Segment allocation',
} as const;
const DEFAULT_GEOMETRY = {
  cylinders: 35,
  sides: 1,
  sectorsPerTrack: 18,
  sectorSize: 256,
  allocationSize: 8,
  system: '6809',
  dragon: false,
  doubleTrackDensity: false,
} as const;

const emit = defineEmits<{ done: [] }>();
const fileName = ref('new.dsk');
const name = ref('New disk');
const container = ref<ContainerFormat>('raw');
const preset = ref<keyof typeof FORMAT_PRESETS | 'custom'>('coco-360k');
const geometry = reactive<Required<Pick<FormatOptions, keyof typeof DEFAULT_GEOMETRY>>>({ ...DEFAULT_GEOMETRY });
const size = computed(() =>
  byteSize(geometry.cylinders * geometry.sides * geometry.sectorsPerTrack * geometry.sectorSize),
);

watch(
  preset,
  (id) => {
    // A custom geometry starts from the last preset's. The form has no field for `dragon`, so that is turned off.
    if (id === 'custom') geometry.dragon = false;
    else Object.assign(geometry, DEFAULT_GEOMETRY, FORMAT_PRESETS[id].options);
  },
  { immediate: true },
);
watch(container, (format) => {
  const extension = format === 'raw' ? 'dsk' : format;
  fileName.value = `${stemOf(fileName.value)}.${extension}`;
});

async function create(): Promise<void> {
  const isMade = await host.newDisk(fileName.value, { ...geometry, name: name.value }, container.value);
  if (isMade) emit('done');
}
</script>

<template>
  <ModalDialog title="New disk" action="Create" :width="500" :submit="create" @cancel="emit('done')">
    <div class="form">
      <label for="file-name">File name</label
      ><input id="file-name" v-model.trim="fileName" required pattern="[^\/\\]+" />
      <label for="volume-name">Volume name</label><input id="volume-name" v-model.trim="name" required maxlength="32" />
      <label for="preset">Kind</label>
      <select id="preset" v-model="preset">
        <option v-for="({ title }, id) in FORMAT_PRESETS" :key="id" :value="id">{{ title }}</option>
        <option value="custom">Any other geometry</option>
      </select>
      <template v-if="preset === 'custom'">
        <label for="system">System</label>
        <select id="system" v-model="geometry.system">
          <option value="6809">OS-9/6809</option>
          <option value="68k">OS-9/68000</option>
        </select>
        <template v-for="(title, key) in NUMBER_LABELS" :key="key">
          <label :for="key">{{ title }}</label><input
            :id="key"
            v-model.number="geometry[key]"
            type="number"
            min="1"
            required
          />
        </template>
        <span>Size</span><span class="muted">{{ size }}</span>
      </template>
      <label for="container">Container</label>
      <select id="container" v-model="container">
        <option v-for="(title, format) in CONTAINER_TITLES" :key="format" :value="format">{{ title }}</option>
      </select>
    </div>
  </ModalDialog>
</template>
