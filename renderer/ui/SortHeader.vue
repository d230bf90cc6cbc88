<!-- A table's row of column titles. A click sorts by that column, and another reverses the order (see sorting.ts). -->
<script setup lang="ts">
import AppIcon from './AppIcon.vue';
import type { SortOrder } from './sorting';

defineProps<{ columns: readonly { title: string; name: string; isLargestFirst?: boolean }[] }>();
const order = defineModel<SortOrder>({ required: true });
</script>

<template>
  <div class="row header">
    <button
      v-for="({ title, name, isLargestFirst = false }, column) in columns"
      :key="name"
      :class="name"
      :aria-label="`Sort by ${title.toLowerCase()}`"
      :aria-pressed="order.column === column"
      @click="order = { column, descending: order.column === column ? !order.descending : isLargestFirst }"
    >
      {{ title }}<AppIcon v-if="order.column === column" :name="order.descending ? 'chevron-down' : 'chevron-up'" />
    </button>
  </div>
</template>

<style scoped>
.header {
  flex: none;
  height: var(--row);
  padding: 0 var(--gap);
  border-bottom: 1px solid var(--border);
  font-size: var(--text-small);
  color: var(--muted);
}
button {
  display: flex;
  align-items: center;
  gap: 2px;
  height: 100%;
}
button[aria-pressed='true'] {
  color: var(--text);
}
</style>
