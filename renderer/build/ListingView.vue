<!--
  The listing of the latest build: each source line with its address and the bytes that it made. A macro call can be
  unfolded to show its expansion. The current row follows the editor's cursor, and picking a row moves the cursor.
-->
<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { addressText } from '@core/common/notation';
import { baseName } from '@core/common/source-files';
import type { ListingLine } from '@core/common/toolchain';
import { useDocuments } from '../editor/documents';
import AppIcon from '../ui/AppIcon.vue';
import EmptyState from '../ui/EmptyState.vue';
import { foldIcon } from '../ui/fold-icon';
import IconButton from '../ui/IconButton.vue';
import VirtualList from '../ui/VirtualList.vue';
import { shortenedBytes } from '../ui/numbers';
import { useBuild } from './build';

const MAX_BYTE_DIGITS = 10;

interface Row extends ListingLine {
  key: string;
  /** Only a macro call has this. */
  expanded?: boolean;
}

const build = useBuild();
const documents = useDocuments();
const allExpanded = ref(false);
/** The keys of the calls that the user has folded or unfolded, and so differ from `allExpanded`. */
const toggled = ref(new Set<string>());
const current = ref(-1);

/** A folded call shows the bytes of its whole expansion. */
const rows = computed(() => {
  const lines = build.report?.listing ?? [];
  const shown: Row[] = [];
  let foldedCall: Row | undefined;
  // The lines of an expansion share their call's line number, so a key also counts the lines since the call.
  let linesSinceCall = 0;
  for (const [index, line] of lines.entries()) {
    linesSinceCall = line.depth > 0 ? linesSinceCall + 1 : 0;
    if (foldedCall && line.depth > foldedCall.depth) {
      if (foldedCall.bytes.length <= MAX_BYTE_DIGITS) foldedCall.bytes += line.bytes;
      continue;
    }
    const key = `${line.file}:${line.line}:${linesSinceCall}`;
    const isCall = (lines[index + 1]?.depth ?? 0) > line.depth;
    const expanded = isCall ? allExpanded.value !== toggled.value.has(key) : undefined;
    const row = { ...line, key, expanded };
    shown.push(row);
    foldedCall = expanded === false ? row : undefined;
  }
  return shown;
});

/** Folds or unfolds a macro call. Any other row, or a call that is already as wanted, is left alone. */
function toggle(row: Row | undefined, wanted = !row?.expanded): void {
  if (row?.expanded === undefined || row.expanded === wanted) return;
  if (toggled.value.has(row.key)) toggled.value.delete(row.key);
  else toggled.value.add(row.key);
}

const isComment = ({ text }: Row): boolean => /^\s*[*;]/.test(text);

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
      <span class="bytes">{{ shortenedBytes(row.bytes, MAX_BYTE_DIGITS) }}</span>
      <AppIcon
        class="fold muted"
        :name="foldIcon(row.expanded)"
        :title="row.expanded === undefined ? undefined : 'Macro expansion'"
        @click.stop="toggle(row)"
        @dblclick.stop
      />
      <span
        class="text"
        :class="{ muted: row.skipped || isComment(row), skipped: row.skipped, expansion: row.depth > 0 }"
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
