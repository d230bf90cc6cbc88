<!--
  A row of tabs, whose model is the ID of the tab in front. The arrow keys move between them. A closable tab closes by its
  cross, a middle click or Delete. The slot holds buttons for the end of the row.
-->
<script setup lang="ts">
import { nextTick, useTemplateRef, watch } from 'vue';
import AppIcon from './AppIcon.vue';
import type { TabItem } from './tab-item';

const { tabs } = defineProps<{ tabs: TabItem[]; label: string; closable?: boolean }>();
const active = defineModel<string | undefined>({ required: true });
const emit = defineEmits<{ close: [id: string] }>();
const list = useTemplateRef<HTMLElement>('list');

const activeElement = (): HTMLElement | null | undefined =>
  list.value?.querySelector<HTMLElement>('[aria-selected="true"]');

async function step(by: number): Promise<void> {
  const index = tabs.findIndex(({ id }) => id === active.value);
  active.value = tabs.at((index + by) % tabs.length)?.id;
  await nextTick();
  activeElement()?.focus();
}

watch(active, () => activeElement()?.scrollIntoView({ block: 'nearest', inline: 'nearest' }), { flush: 'post' });
</script>

<template>
  <div class="tab-bar">
    <div ref="list" class="tabs" role="tablist" :aria-label="label" @keydown.left="step(-1)" @keydown.right="step(1)">
      <button
        v-for="tab in tabs"
        :key="tab.id"
        role="tab"
        class="tab"
        :title="tab.hint"
        :aria-selected="tab.id === active"
        :tabindex="tab.id === active ? 0 : -1"
        @click="active = tab.id"
        @mousedown.middle.prevent="closable && emit('close', tab.id)"
        @keydown.delete="closable && emit('close', tab.id)"
      >
        <AppIcon v-if="tab.icon" :name="tab.icon" />
        {{ tab.title }}
        <span v-if="tab.count" class="count">{{ tab.count }}</span>
        <span
          v-if="closable"
          class="close"
          :class="{ unsaved: tab.unsaved }"
          :title="tab.unsaved ? 'Unsaved changes' : 'Close'"
          @click.stop="emit('close', tab.id)"
        >
          <AppIcon :name="tab.unsaved ? 'circle-filled' : 'close'" />
        </span>
      </button>
    </div>
    <div class="row extra"><slot /></div>
  </div>
</template>

<style scoped>
.tab-bar {
  display: flex;
  flex: none;
  height: var(--bar);
  background: var(--panel);
  box-shadow: inset 0 -1px var(--border);
}
.tabs {
  display: flex;
  flex: 1;
  min-width: 0;
  overflow-x: auto;
  scrollbar-width: none;
}
.tab {
  display: flex;
  flex: none;
  align-items: center;
  gap: 6px;
  padding: 0 10px;
  color: var(--muted);
  white-space: nowrap;
}
.tab:hover {
  color: var(--text);
}
.tab[aria-selected='true'] {
  color: var(--text);
  box-shadow: inset 0 -2px var(--accent);
}
.count {
  min-width: 18px;
  padding: 0 5px;
  border-radius: 9px;
  font-size: 11px;
  font-weight: 600;
  color: var(--on-accent);
  background: var(--accent);
}
.close {
  display: flex;
  margin-right: -6px;
  padding: 1px;
  border-radius: 4px;
  opacity: 0;
}
.tab:hover .close,
.tab[aria-selected='true'] .close,
.close.unsaved {
  opacity: 1;
}
.close:hover {
  background: var(--hover);
}
.extra {
  gap: 4px;
  padding: 0 var(--gap);
}
</style>
