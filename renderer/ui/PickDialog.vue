<!-- A dialog for picking one item from a list that narrows as the user types, such as the command palette. -->
<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue';
import ModalDialog from './ModalDialog.vue';
import type { PickItem } from './pick-item';

const MAX_SHOWN = 200;

const { items } = defineProps<{ title: string; placeholder: string; items: readonly PickItem[] }>();
const emit = defineEmits<{ done: [item?: PickItem] }>();

const id = useId();
const query = ref('');
const current = ref(0);
const matches = computed(() => {
  const wanted = query.value.toLowerCase();
  const words = wanted.split(/\s+/);
  const found = items.filter(({ group = '', title, detail = '' }) =>
    words.every((word) => `${group} ${title} ${detail}`.toLowerCase().includes(word)),
  );
  found.sort((left, right) => rank(left, wanted) - rank(right, wanted));
  return found.slice(0, MAX_SHOWN);
});

/** A title that is exactly the query comes first, and then those that start with it. */
function rank({ title }: PickItem, wanted: string): number {
  if (title.toLowerCase() === wanted) return 0;
  return title.toLowerCase().startsWith(wanted) ? 1 : 2;
}

/** Moves the highlight, which wraps round at either end. */
function step(by: number): void {
  current.value = (current.value + by + matches.value.length) % matches.value.length;
  document.getElementById(`${id}-${current.value}`)?.scrollIntoView({ block: 'nearest' });
}

watch(query, () => (current.value = 0));
</script>

<template>
  <ModalDialog :title="title" :width="540" @cancel="emit('done')">
    <input
      v-model="query"
      role="combobox"
      aria-expanded="true"
      spellcheck="false"
      :aria-label="placeholder"
      :placeholder="placeholder"
      :aria-controls="id"
      :aria-activedescendant="matches.length > 0 ? `${id}-${current}` : undefined"
      @keydown.down.prevent="step(1)"
      @keydown.up.prevent="step(-1)"
      @keydown.enter.prevent="matches[current] && emit('done', matches[current])"
    />
    <div :id="id" class="matches scroll" role="listbox" :aria-label="title" tabindex="-1">
      <div
        v-for="(item, index) in matches"
        :id="`${id}-${index}`"
        :key="index"
        class="menu-item"
        role="option"
        :aria-selected="index === current"
        :data-highlighted="index === current || undefined"
        @click="emit('done', item)"
      >
        <span v-if="item.group" class="muted group">{{ item.group }}</span>
        <span class="cut">{{ item.title }}</span>
        <span class="muted cut grow">{{ item.detail }}</span>
        <kbd>{{ item.hint }}</kbd>
      </div>
    </div>
    <p v-if="matches.length === 0" class="muted" role="status">Nothing matches.</p>
  </ModalDialog>
</template>

<style scoped>
input {
  flex: none;
}
.matches {
  height: 320px;
}
.group {
  flex: 0 0 44px;
}
</style>
