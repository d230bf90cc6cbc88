<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { addressText } from '@core/common/notation';
import { baseName } from '@core/common/source-files';
import type { ListingLine } from '@core/common/toolchain';
import { useDocuments } from '../editor/documents';
import AppIcon from '../ui/AppIcon.vue';
import EmptyState from '../ui/EmptyState.vue';
import IconButton from '../ui/IconButton.vue';
import VirtualList from '../ui/VirtualList.vue';
import { useBuild } from './build';

const SHOWN_DIGITS = 10;

interface Row extends ListingLine {
  key: string;
  /** Absent unless it is a macro call. */
  expanded?: boolean;
}

const [build, documents] = [useBuild(), useDocuments()];
const allExpanded = ref(false);
/** The calls that are folded the other way. */
const toggled = ref(new Set<string>());
const current = ref(-1);

/** A folded call shows the bytes of its whole expansion. */
const rows = computed(() => {
  const lines = build.report?.listing ?? [];
  const shown: Row[] = [];
  let folded: Row | undefined;
  let sameLine = 0;
  lines.forEach((line, index) => {
    sameLine = line.depth > 0 ? sameLine + 1 : 0;
    if (folded && line.depth > folded.depth)
      return void (folded.bytes += folded.bytes.length > SHOWN_DIGITS ? '' : line.bytes);
    const key = `${line.file}:${line.line}:${sameLine}`;
    const expanded =
      (lines[index + 1]?.depth ?? 0) > line.depth ? allExpanded.value !== toggled.value.has(key) : undefined;
    shown.push({ ...line, key, expanded });
    folded = expanded === false ? shown[shown.length - 1] : undefined;
  });
  return shown;
});

function toggle(row: Row | undefined, wanted = !row?.expanded): void {
  if (row?.expanded === !wanted && !toggled.value.delete(row.key)) toggled.value.add(row.key);
}

function setAll(expanded: boolean): void {
  allExpanded.value = expanded;
  toggled.value.clear();
}

const isAtCursor = (row: Row | undefined): boolean =>
  row?.file === documents.active?.path && row?.line === documents.cursor?.line;
watch(
  [rows, () => documents.cursor?.line, () => documents.active],
  () => {
    if (!isAtCursor(rows.value[current.value])) current.value = rows.value.findIndex(isAtCursor);
  },
  { immediate: true },
);
</script>

<template>
  <template v-if="rows.length > 0">
    <div class="bar">
      <span class="muted cut grow">{{ baseName((rows[current] ?? rows[0]).file) }}</span>
      <IconButton icon="expand-all" label="Expand all macros" @click="setAll(true)" />
      <IconButton icon="collapse-all" label="Fold all macros" @click="setAll(false)" />
    </div>
    <VirtualList
      v-slot="{ item: row }"
      v-model:current="current"
      class="code"
      label="Listing"
      :items="rows"
      :row-height="20"
      :row-attributes="(row) => ({ title: row.text || 'Blank line', 'data-tied': isAtCursor(row) || undefined })"
      @pick="(row) => documents.goTo(row, 1, false)"
      @activate="(row) => documents.goTo(row)"
      @keydown.left="toggle(rows[current], false)"
      @keydown.right="toggle(rows[current], true)"
    >
      <span class="address muted">{{
        row.address === undefined || !build.report
          ? ''
          : addressText(row.address, { ...build.report.notation, prefix: '' })
      }}</span>
      <span class="bytes">{{
        row.bytes.length > SHOWN_DIGITS ? `${row.bytes.slice(0, SHOWN_DIGITS - 2)}…` : row.bytes
      }}</span>
      <AppIcon
        class="fold muted"
        :name="row.expanded === undefined ? 'blank' : row.expanded ? 'chevron-down' : 'chevron-right'"
        :title="row.expanded === undefined ? undefined : 'Macro expansion'"
        @click.stop="toggle(row)"
        @dblclick.stop
      />
      <span
        class="text"
        :class="{ muted: row.skipped || /^\s*[*;]/.test(row.text), skipped: row.skipped, expansion: row.depth > 0 }"
        >{{ row.text }}</span
      >
    </VirtualList>
  </template>
  <EmptyState v-else icon="list-flat">Open a source to see the address and the bytes of each line.</EmptyState>
</template>

<style scoped>
:deep([data-tied]) {
  box-shadow: inset 2px 0 var(--accent);
  background: var(--hover);
}
.address {
  flex: none;
  min-width: 4ch;
  text-align: right;
}
.bytes {
  flex: 0 0 10ch;
  color: var(--syntax-number);
}
.fold {
  margin: 0 -6px;
}
.text {
  overflow: hidden;
  text-overflow: ellipsis;
}
.skipped {
  text-decoration: line-through;
}
.expansion {
  padding-left: 4px;
  line-height: 20px;
  border-left: 2px solid var(--part-stack);
}
</style>
