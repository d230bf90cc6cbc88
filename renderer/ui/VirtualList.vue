<!--
  A list of any length, of which only the rows in view exist in the page. The slot draws a row. One row is current: a click
  or an arrow key moves it and emits `pick`, and a double click or Enter emits `activate`.
-->
<script setup lang="ts" generic="Item">
import { useVirtualizer } from '@tanstack/vue-virtual';
import { computed, useId, useTemplateRef, watch } from 'vue';
import type { ListHandle } from './list-handle';

const {
  items,
  rowHeight = 24,
  role = 'listbox',
  rowAttributes = undefined,
} = defineProps<{
  items: readonly Item[];
  label: string;
  rowHeight?: number;
  /** `document` is for lines that are only read. */
  role?: 'listbox' | 'tree' | 'document';
  /** Gives further attributes and event handlers for a row's element. */
  rowAttributes?: (item: Item, index: number) => Record<string, unknown>;
}>();
const current = defineModel<number>('current', { default: -1 });
const emit = defineEmits<{ pick: [item: Item, event: MouseEvent | KeyboardEvent]; activate: [item: Item] }>();

const id = useId();
const scroller = useTemplateRef<HTMLElement>('scroller');
const virtualizer = useVirtualizer(
  computed(() => ({
    count: items.length,
    getScrollElement: () => scroller.value,
    estimateSize: () => rowHeight,
    overscan: 12,
  })),
);
/** When the list shrinks, the virtualizer may briefly offer rows that are gone. */
const rows = computed(() => virtualizer.value.getVirtualItems().filter(({ index }) => index < items.length));
const rowRole = computed(() => ({ listbox: 'option', tree: 'treeitem', document: undefined })[role]);

function reveal(index: number, align: 'auto' | 'center' = 'auto'): void {
  if (index >= 0 && index < items.length) virtualizer.value.scrollToIndex(index, { align });
}

function pick(index: number, event: MouseEvent | KeyboardEvent): void {
  current.value = index;
  emit('pick', items[index], event);
}

function onKey(event: KeyboardEvent): void {
  if (role === 'document' || items.length === 0 || event.altKey) return;
  const page = Math.floor((scroller.value?.clientHeight ?? 0) / rowHeight);
  const moves: Record<string, number | undefined> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: page,
    PageUp: -page,
    Home: -Infinity,
    End: Infinity,
  };
  const move = moves[event.key];
  if (move !== undefined) pick(Math.max(0, Math.min(items.length - 1, current.value + move)), event);
  else if (event.key === 'Enter' && current.value >= 0 && current.value < items.length)
    emit('activate', items[current.value]);
  else return;
  event.preventDefault();
}

watch(current, (index) => reveal(index), { flush: 'post' });
defineExpose<ListHandle>({ reveal, focus: () => scroller.value?.focus() });
</script>

<template>
  <div
    ref="scroller"
    class="list grow"
    :class="role"
    :role="role"
    :aria-label="label"
    tabindex="0"
    :aria-activedescendant="rowRole && rows.some(({ index }) => index === current) ? `${id}-${current}` : undefined"
    @keydown="onKey"
  >
    <div class="rows" :style="{ height: `${virtualizer.getTotalSize()}px`, paddingTop: `${rows[0]?.start ?? 0}px` }">
      <div
        v-for="{ index } in rows"
        :id="`${id}-${index}`"
        :key="index"
        class="item"
        :class="{ current: index === current }"
        :role="rowRole"
        :aria-selected="rowRole ? index === current : undefined"
        :style="{ height: `${rowHeight}px` }"
        v-bind="rowAttributes?.(items[index], index)"
        @click="pick(index, $event)"
        @dblclick="emit('activate', items[index])"
      >
        <slot :item="items[index]" :index="index" />
      </div>
    </div>
  </div>
</template>

<style scoped>
.list {
  overflow: auto;
  outline: none;
}
.document {
  user-select: text;
}
.document .rows {
  width: max-content;
  min-width: 100%;
}
.item {
  display: flex;
  align-items: center;
  gap: var(--gap);
  padding: 0 var(--gap);
  white-space: pre;
}
.item[role]:hover {
  background: var(--hover);
}
.item[role][aria-selected='true'] {
  background: var(--selected);
}
.list:focus-visible .item.current,
.document:focus-visible {
  outline: 1px solid var(--accent);
  outline-offset: -1px;
}
.list:focus-visible:not(:has(.current)) {
  outline: 1px solid var(--accent);
  outline-offset: -1px;
}
</style>
