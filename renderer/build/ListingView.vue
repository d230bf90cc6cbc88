<!--
  The listing of the file in front: each line with its address and the bytes that it made. A macro call can be unfolded
  to show its expansion. The current row follows the editor's cursor, and picking a row moves the cursor. Compiled code
  also has its cycles, the colour bands of its source lines (bands.ts), and a table of its costs.
-->
<script setup lang="ts">
import { computed, nextTick, onBeforeUnmount, onMounted, ref, useTemplateRef, watch } from 'vue';
import { hasErrors, type Place } from '@core/common/diagnostics';
import { addressText } from '@core/common/notation';
import { baseName } from '@core/common/source-files';
import { useDocuments } from '../editor/documents';
import AppIcon from '../ui/AppIcon.vue';
import EmptyState from '../ui/EmptyState.vue';
import { foldIcon } from '../ui/fold-icon';
import IconButton from '../ui/IconButton.vue';
import type { ListHandle } from '../ui/list-handle';
import { shortenedBytes } from '../ui/numbers';
import VirtualList from '../ui/VirtualList.vue';
import { useBands } from './bands';
import { useBuild } from './build';
import CostTable from './CostTable.vue';
import { isComment, isOfItsLine, MAX_BYTE_DIGITS, rowsOf, type Row } from './listing-rows';

const ROW_HEIGHT = 20;
/** The list scrolls to a line's code once the pointer has rested on the line this long, and not as it passes over. */
const DWELL_MILLISECONDS = 400;

const build = useBuild();
const bands = useBands();
const documents = useDocuments();
const root = useTemplateRef<HTMLElement>('root');
const list = useTemplateRef<ListHandle>('list');
const allExpanded = ref(false);
/** The keys of the calls that the user has folded or unfolded, and so differ from `allExpanded`. */
const toggled = ref(new Set<string>());
const current = ref(-1);

/** A file in front that has no part in the build, such as a note, leaves the last source's listing in view. */
const file = computed(() => {
  const path = documents.active?.path;
  return build.report?.listing.some((line) => line.file === path) ? path : build.entry;
});
const lines = computed(() => build.report?.listing.filter((line) => line.file === file.value) ?? []);
const rows = computed(() => rowsOf(lines.value, (key) => allExpanded.value !== toggled.value.has(key)));
const hasMacros = computed(() => lines.value.some(({ depth }) => depth > 0));
const isCompiled = computed(() => documents.named(file.value ?? '')?.language?.isCompiled === true);

const whyEmpty = computed(() => {
  const { report, entry } = build;
  if (file.value === undefined) return 'Open a source to see the address and the bytes of each line.';
  const name = baseName(file.value);
  if (!report || (report.listedFor ?? entry) !== entry) return `The code of ${name} appears here once it is built.`;
  if (hasErrors(report.diagnostics)) return `The code of ${name} appears here once the errors in Problems are mended.`;
  return `The program has no code from ${name}.`;
});

/** Folds or unfolds a macro call. Any other row, or a call that is already as wanted, is left alone. */
function toggle(row: Row | undefined, wanted = !row?.expanded): void {
  if (row?.expanded === undefined || row.expanded === wanted) return;
  if (toggled.value.has(row.key)) toggled.value.delete(row.key);
  else toggled.value.add(row.key);
}

function setAll(expanded: boolean): void {
  allExpanded.value = expanded;
  toggled.value.clear();
}

const isAt = (row: Row | undefined, place: Partial<Place> | undefined): boolean =>
  row !== undefined && row.file === place?.file && row.line === place.line;
const cursor = computed(() => ({ file: documents.active?.path, line: documents.cursor?.line }));

function bandOf(row: Row | undefined): string | undefined {
  if (!row || !isCompiled.value || !bands.isWanted || !isOfItsLine(row)) return undefined;
  return bands.byFile.get(row.file)?.get(row.line);
}

const isPointed = (row: Row | undefined): boolean => isAt(row, bands.pointed) && bandOf(row) !== undefined;

function attributesOf(row: Row, index: number): Record<string, unknown> {
  const band = bandOf(row);
  const pointed = isPointed(row);
  return {
    title: row.text || 'Blank line',
    style: band && { '--band': band },
    class: {
      band,
      first: pointed && !isPointed(rows.value[index - 1]),
      last: pointed && !isPointed(rows.value[index + 1]),
    },
    'data-tied': isAt(row, cursor.value) || undefined,
    'data-pointed': pointed || undefined,
    onMouseenter: () => bands.point('listing', band ? row : undefined),
  };
}

/** Scrolls the rows of one source line that start at `first` to the middle, unless they are all in view. */
async function revealFrom(first: number): Promise<void> {
  const scroller = root.value?.querySelector('[role="listbox"]');
  if (first < 0 || !scroller) return;
  // Half the rows that fit lie above the middle, so a longer run than this would lose its start.
  const maxRows = scroller.clientHeight / ROW_HEIGHT - 2;
  let last = first;
  while (last - first < maxRows && isAt(rows.value[last + 1], rows.value[first])) last++;
  const { scrollTop, clientHeight } = scroller;
  if (first * ROW_HEIGHT >= scrollTop && (last + 1) * ROW_HEIGHT <= scrollTop + clientHeight) return;
  await nextTick();
  list.value?.reveal((first + last) >> 1, 'center');
}

function followCursor(): void {
  if (isAt(rows.value[current.value], cursor.value)) return;
  current.value = rows.value.findIndex((row) => isAt(row, cursor.value));
  void revealFrom(current.value);
}
watch([rows, () => cursor.value.file, () => cursor.value.line], followCursor, { immediate: true });

watch(
  () => bands.pointed,
  (pointed, _, onCleanup) => {
    if (pointed?.side !== 'source') return;
    const timer = setTimeout(() => void revealFrom(rows.value.findIndex(isPointed)), DWELL_MILLISECONDS);
    onCleanup(() => clearTimeout(timer));
  },
);

// A tab that is behind another may stay mounted, so being mounted does not show that the listing is in view.
const observer = new IntersectionObserver((entries) => {
  bands.isListingInView = entries.at(-1)?.isIntersecting ?? false;
  if (bands.isListingInView) void revealFrom(current.value);
});
onMounted(() => root.value && observer.observe(root.value));
onBeforeUnmount(() => {
  observer.disconnect();
  bands.isListingInView = false;
});
</script>

<template>
  <div ref="root" class="column grow">
    <div v-if="file !== undefined" class="bar">
      <span class="muted cut grow" :title="file">{{ baseName(file) }}</span>
      <template v-if="hasMacros">
        <IconButton icon="expand-all" label="Expand all macros" @click="setAll(true)" />
        <IconButton icon="collapse-all" label="Fold all macros" @click="setAll(false)" />
      </template>
      <IconButton
        v-if="isCompiled"
        icon="symbol-color"
        label="Colour bands"
        :pressed="bands.isWanted"
        @click="bands.isWanted = !bands.isWanted"
      />
    </div>
    <VirtualList
      v-if="build.report && rows.length > 0"
      ref="list"
      :key="file"
      v-slot="{ item: row }"
      v-model:current="current"
      class="code"
      label="Listing"
      :items="rows"
      :row-height="ROW_HEIGHT"
      :row-attributes="attributesOf"
      @pick="(row) => documents.goTo(row, 1, false)"
      @activate="(row) => documents.goTo(row)"
      @keydown.left="toggle(rows[current], false)"
      @keydown.right="toggle(rows[current], true)"
      @mouseleave="bands.point('listing', undefined)"
    >
      <span v-if="isCompiled && isComment(row)" class="text muted">{{ row.text }}</span>
      <template v-else>
        <span class="address muted">{{
          row.address === undefined ? '' : addressText(row.address, { ...build.report.notation, prefix: '' })
        }}</span>
        <span class="bytes">{{ shortenedBytes(row.bytes, MAX_BYTE_DIGITS) }}</span>
        <span v-if="isCompiled" class="time muted">{{ row.time }}</span>
        <AppIcon
          v-if="hasMacros"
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
      </template>
    </VirtualList>
    <EmptyState v-else icon="list-flat">{{ whyEmpty }}</EmptyState>
    <CostTable v-if="file !== undefined" :file="file" />
  </div>
</template>

<style scoped>
:deep([data-tied]) {
  box-shadow: inset 2px 0 var(--accent);
  background-color: var(--hover);
}
/* The list's own rule for a row under the pointer would take the band away, so this rule must outweigh that one. */
.list :deep(.item.band[role]:not([aria-selected='true'])) {
  background: var(--band);
}
:deep(.item) {
  position: relative;
}
:deep([data-pointed])::after {
  content: '';
  position: absolute;
  inset: 0;
  border: solid var(--band-edge);
  border-width: 0 1px;
  pointer-events: none;
}
:deep(.first)::after {
  border-top-width: 1px;
}
:deep(.last)::after {
  border-bottom-width: 1px;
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
.time {
  flex: 0 0 2ch;
  margin-left: -4px;
  text-align: right;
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
