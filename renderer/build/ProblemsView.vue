<script setup lang="ts">
import type { Diagnostic } from '@core/common/diagnostics';
import { baseName } from '@core/common/source-files';
import { useDocuments } from '../editor/documents';
import AppIcon from '../ui/AppIcon.vue';
import EmptyState from '../ui/EmptyState.vue';
import VirtualList from '../ui/VirtualList.vue';
import { useBuild } from './build';

const [build, documents] = [useBuild(), useDocuments()];

async function goTo({ file, line, column }: Diagnostic): Promise<void> {
  if (line !== undefined) await documents.goTo({ file, line }, column);
}

function placeOf({ file, line, column, origins = [] }: Diagnostic): string {
  const from = origins.slice(-1).map((origin) => `, from ${baseName(origin.file)}:${origin.line}`);
  return [baseName(file), line, column].filter((part) => part !== undefined).join(':') + from.join('');
}
</script>

<template>
  <VirtualList
    v-if="build.diagnostics.length > 0"
    v-slot="{ item }"
    label="Problems"
    :items="build.diagnostics"
    :row-attributes="({ message }) => ({ title: message })"
    @pick="(item, event) => event.type === 'click' && goTo(item)"
    @activate="goTo"
  >
    <AppIcon :name="item.severity" :class="item.severity" />
    <span class="cut">{{ item.message }}</span>
    <span class="muted code">{{ placeOf(item) }}</span>
  </VirtualList>
  <EmptyState v-else icon="check">No problems. Mistakes in a source appear here as you type.</EmptyState>
</template>
