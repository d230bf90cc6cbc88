<!-- The Manual tab: one page of the project's docs at a time, under a list to choose the page from. -->
<script setup lang="ts">
import { computed, ref, type VNodeChild } from 'vue';
import { renderMarkdown } from './markdown';
import { PAGES } from './pages';

const name = ref(PAGES[0].name);
const page = computed(() => PAGES.find((page) => page.name === name.value) ?? PAGES[0]);
const PageContent = (): VNodeChild => renderMarkdown(page.value.text, (wanted) => (name.value = wanted));
</script>

<template>
  <div class="bar">
    <select v-model="name" aria-label="Page of the manual">
      <option v-for="each in PAGES" :key="each.name" :value="each.name">{{ each.title }}</option>
    </select>
  </div>
  <article :key="name" class="grow scroll selectable" tabindex="0" :aria-label="page.title"><PageContent /></article>
</template>

<style scoped>
.bar select {
  height: 24px;
}
article {
  padding: 8px max(24px, 50% - 420px) 32px;
  font-size: 14px;
  line-height: 1.55;
}
article :deep(:is(p, pre, ul, ol, table)) {
  margin: 10px 0;
}
article :deep(:is(h2, h3, h4)) {
  margin: 22px 0 6px;
  font-weight: 650;
}
article :deep(pre) {
  padding: 10px 12px;
  overflow: auto;
  border-radius: var(--radius);
  background: var(--panel);
}
article :deep(table) {
  border-collapse: collapse;
  font-size: var(--text-size);
}
article :deep(:is(th, td)) {
  padding: 4px 14px 4px 0;
  border-bottom: 1px solid var(--border);
  text-align: left;
  vertical-align: top;
}
article :deep(img) {
  max-width: 100%;
  border: 1px solid var(--border);
  border-radius: var(--radius);
}
article :deep(.link) {
  color: var(--accent);
  text-decoration: underline;
}
</style>
