<!-- The symbol table of the latest build, which can be filtered and sorted. Picking a symbol goes to its definition. -->
<script setup lang="ts">
import { ref } from 'vue';
import { addressText } from '@core/common/notation';
import type { SymbolInfo } from '@core/common/toolchain';
import { useDocuments } from '../editor/documents';
import EmptyState from '../ui/EmptyState.vue';
import SortHeader from '../ui/SortHeader.vue';
import { useSorting, type Column } from '../ui/sorting';
import VirtualList from '../ui/VirtualList.vue';
import { useBuild } from './build';

const COLUMNS: Column<SymbolInfo>[] = [
  { title: 'Name', name: 'name', key: ({ name }) => name },
  { title: 'Value', name: 'value', key: ({ value }) => value },
  { title: 'Kind', name: 'kind', key: ({ kind }) => kind },
  { title: 'Section', name: 'section', key: ({ section }) => section },
];

const build = useBuild();
const documents = useDocuments();
const filter = ref('');
const matches = ({ name, kind, section }: SymbolInfo): boolean =>
  [name, kind, section].some((text) => text.toLowerCase().includes(filter.value.trim().toLowerCase()));
/** The program's own names come before those of the library, which have no source to go to. */
const group = ({ definition }: SymbolInfo): number => (definition ? 0 : 1);
const { order, sorted } = useSorting(() => build.report?.symbols.filter(matches) ?? [], COLUMNS, group);

async function goTo({ definition }: SymbolInfo, focus: boolean): Promise<void> {
  if (definition) await documents.goTo(definition, 1, focus);
}
</script>

<template>
  <div v-if="build.report?.symbols.length" class="column symbols">
    <div class="bar">
      <input
        v-model="filter"
        class="grow"
        type="search"
        aria-label="Filter symbols"
        placeholder="Filter by name, kind or section"
      />
    </div>
    <SortHeader v-model="order" :columns="COLUMNS" />
    <VirtualList
      v-if="sorted.length > 0"
      v-slot="{ item }"
      label="Symbols"
      :items="sorted"
      @pick="(item) => goTo(item, false)"
      @activate="(item) => goTo(item, true)"
    >
      <span
        class="name code cut"
        :class="{ global: item.global }"
        :title="item.global ? `${item.name} is global` : item.name"
        >{{ item.name }}</span
      >
      <span class="value code" :title="String(item.value)">{{ addressText(item.value, build.report.notation) }}</span>
      <span class="kind muted cut">{{ item.kind }}</span>
      <span class="section muted cut">{{ item.section }}</span>
    </VirtualList>
    <EmptyState v-else icon="search">No symbol matches that.</EmptyState>
  </div>
  <EmptyState v-else icon="symbol-variable">Open a source to see its names and their values.</EmptyState>
</template>

<style scoped>
input {
  height: 24px;
}
.symbols :deep(.name) {
  flex: 1;
}
.symbols :deep(.value) {
  flex: 0 0 56px;
}
.symbols :deep(.kind) {
  flex: 0 0 96px;
  font-size: var(--text-small);
}
.symbols :deep(.section) {
  flex: 0 0 72px;
  font-size: var(--text-small);
}
.global {
  font-weight: 700;
}
</style>
