<!-- The errors and warnings of the latest build. A click on one, or Enter, goes to its place in the source. -->
<script setup lang="ts">
import type { Diagnostic } from '@core/common/diagnostics';
import { baseName } from '@core/common/source-files';
import { useDocuments } from '../editor/documents';
import AppIcon from '../ui/AppIcon.vue';
import EmptyState from '../ui/EmptyState.vue';
import VirtualList from '../ui/VirtualList.vue';
import { useBuild } from './build';

const build = useBuild();
const documents = useDocuments();

async function goTo({ file, line, column }: Diagnostic): Promise<void> {
  if (line !== undefined) await documents.goTo({ file, line }, column);
}

/** Gives `file:line:column`. For a problem inside a macro or an include, it adds the line that led there. */
function placeOf({ file, line, column, origins = [] }: Diagnostic): string {
  const place = [baseName(file), line, column].filter((part) => part !== undefined).join(':');
  const origin = origins.at(-1);
  return origin ? `${place}, from ${baseName(origin.file)}:${origin.line}` : place;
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
