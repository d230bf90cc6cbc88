<!--
  The content of the file that is selected in a disk's tab: as lines of text, or as hexadecimal bytes. For a file of OS-9
  modules it also lists each module, and says whether its CRC is good.
-->
<script setup lang="ts">
import { ref, watch } from 'vue';
import { count, hex } from '@core/common/format';
import type { FileInfo } from '@core/disks/rbf/describe/files';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import AppIcon from '../ui/AppIcon.vue';
import EmptyState from '../ui/EmptyState.vue';
import HexView from '../ui/HexView.vue';
import IconButton from '../ui/IconButton.vue';
import { useLoaded } from '../ui/loading';
import VirtualList from '../ui/VirtualList.vue';
import { diskCommands } from './commands';
import { useDrives } from './drives';

const { drive, file = undefined } = defineProps<{ drive: Drive; file?: FileInfo }>();
const asHex = ref(false);
const { value: preview, failure } = useLoaded(
  () => `${drive.revision} ${file?.path}`,
  async () => {
    const path = file?.directory === false ? file.path : undefined;
    return path === undefined ? undefined : { path, ...(await host.preview(drive.name, path)) };
  },
);
watch(preview, (shown) => (useDrives().placeIn(drive.name).program = shown?.runnable ? shown.path : undefined));
</script>

<template>
  <section class="column" aria-label="Preview">
    <template v-if="preview && file">
      <div class="bar title">
        <strong class="cut">{{ file.name }}</strong>
        <span class="muted cut grow"
          >{{ preview.title }}, {{ count(file.size, 'byte')
          }}{{ preview.truncated ? ' (the first MiB is shown)' : '' }}</span
        >
        <button
          v-if="preview.runnable || preview.kind === 'text'"
          class="button small"
          @click="diskCommands.open.run()"
        >
          {{ preview.runnable ? 'Run it' : 'Edit' }}
        </button>
        <IconButton
          v-if="preview.kind !== 'binary'"
          icon="file-binary"
          label="Show as hexadecimal"
          :pressed="asHex"
          @click="asHex = !asHex"
        />
      </div>
      <HexView
        v-if="asHex || preview.kind === 'binary'"
        :key="`hex ${file.path}`"
        :bytes="preview.bytes"
        label="Bytes"
      />
      <template v-else>
        <div v-if="preview.modules.length > 0" class="modules scroll" tabindex="0">
          <p v-for="(module, index) in preview.modules" :key="index" class="row">
            <span class="code">{{ module.name }}</span>
            <span class="muted cut grow"
              >{{ module.kind }}; edition {{ module.edition }}, {{ count(module.size, 'byte') }}</span
            >
            <span class="row crc" :class="module.crcIsGood ? 'good' : 'error'"
              ><AppIcon :name="module.crcIsGood ? 'pass' : 'error'" />CRC ${{ hex(module.crc, 6) }} is
              {{ module.crcIsGood ? 'good' : 'bad' }}</span
            >
          </p>
        </div>
        <VirtualList
          :key="file.path"
          v-slot="{ item }"
          class="code"
          role="document"
          label="Content"
          :items="preview.lines"
          :row-height="19"
          >{{ item }}</VirtualList
        >
      </template>
    </template>
    <EmptyState v-else-if="failure" icon="error">{{ failure }}</EmptyState>
    <EmptyState v-else icon="eye">Select a file to see what is in it.</EmptyState>
  </section>
</template>

<style scoped>
.title {
  gap: var(--gap);
  height: 32px;
  background: var(--panel);
}
strong {
  flex: none;
  font-weight: 600;
}
.modules {
  flex: none;
  max-height: 72px;
  padding: 4px var(--gap);
  border-bottom: 1px solid var(--border);
  font-size: var(--text-small);
}
.modules p {
  height: 20px;
  white-space: nowrap;
}
.crc {
  flex: none;
  gap: 4px;
}
</style>
