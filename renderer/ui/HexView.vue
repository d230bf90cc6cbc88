<!-- A hex dump of any length. Each row has an offset, sixteen bytes in hexadecimal, and the same bytes as characters. -->
<script setup lang="ts">
import { computed, useTemplateRef, watch } from 'vue';
import { hex } from '@core/common/format';
import type { ListHandle } from './list-handle';
import VirtualList from './VirtualList.vue';
import { character } from './numbers';

const ROW_BYTES = 16;

const {
  bytes,
  original = undefined,
  cursor = -1,
  marked = undefined,
} = defineProps<{
  bytes: Uint8Array;
  label: string;
  /** Bytes that differ from these are shown as changed. */
  original?: Uint8Array;
  /** The offset of the byte that has the cursor. */
  cursor?: number;
  /** A range of bytes to highlight, such as a field. */
  marked?: { offset: number; size: number };
}>();
const emit = defineEmits<{ pick: [offset: number] }>();

const list = useTemplateRef<ListHandle>('list');
const rowStarts = computed(() =>
  Array.from({ length: Math.ceil(bytes.length / ROW_BYTES) }, (_, row) => row * ROW_BYTES),
);
const offsetsFrom = (start: number): number[] =>
  Array.from({ length: Math.min(ROW_BYTES, bytes.length - start) }, (_, index) => start + index);
const classesOf = (offset: number): object => ({
  cursor: offset === cursor,
  marked: marked && offset >= marked.offset && offset < marked.offset + marked.size,
  changed: original && original[offset] !== bytes[offset],
  muted: bytes[offset] === 0,
});

defineExpose({ focus: () => list.value?.focus() });
watch(
  () => cursor,
  () => list.value?.reveal(Math.floor(cursor / ROW_BYTES)),
);
</script>

<template>
  <VirtualList
    ref="list"
    v-slot="{ item: start }"
    class="code"
    role="document"
    :items="rowStarts"
    :row-height="20"
    :label="label"
  >
    <span class="muted">{{ hex(start, bytes.length > 0x10000 ? 6 : 4) }}</span>
    <span class="bytes"
      ><span
        v-for="offset in offsetsFrom(start)"
        :key="offset"
        class="byte"
        :class="classesOf(offset)"
        @mousedown="emit('pick', offset)"
        >{{ hex(bytes[offset], 2) }}</span
      ></span
    >
    <span
      ><span
        v-for="offset in offsetsFrom(start)"
        :key="offset"
        :class="classesOf(offset)"
        @mousedown="emit('pick', offset)"
        >{{ character(bytes[offset]) }}</span
      ></span
    >
  </VirtualList>
</template>

<style scoped>
.bytes {
  width: calc(48ch + 8px);
}
.byte {
  padding: 2px 0.5ch;
}
.byte:nth-child(8) {
  margin-right: 6px;
}
.marked {
  background: var(--selected);
}
.changed {
  font-weight: 700;
  color: var(--accent);
}
.cursor {
  color: var(--on-accent);
  background: var(--accent);
}
</style>
