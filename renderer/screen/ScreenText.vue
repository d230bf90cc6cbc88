<!--
  The text of a text screen, laid unseen over its picture, character for character. It is what the user selects and copies,
  and what a screen reader reads. Rows that are new are announced once the screen has settled.
-->
<script setup lang="ts">
import { computed, onBeforeUnmount, ref, watch } from 'vue';
import type { Size } from './painter';

/** Each character of the workbench's fixed-width font is this wide, in ems. */
const ADVANCE = 0.6;
const SETTLE_MILLISECONDS = 400;

const { rows, size } = defineProps<{ rows: readonly string[]; size: Size }>();
const trimmed = computed(() => rows.map((row) => row.trimEnd()));

const style = computed(() => {
  const columns = Math.max(1, ...rows.map((row) => row.length));
  const rowHeight = size.height / rows.length;
  const fontSize = rowHeight * 0.75;
  const width = columns * fontSize * ADVANCE;
  return {
    width: `${width}px`,
    fontSize: `${fontSize}px`,
    '--row-height': `${rowHeight}px`,
    transform: `scaleX(${size.width / width})`,
  };
});

const news = ref('');
let announced: readonly string[] = [];
let timer = 0;

/** A row that has only scrolled is not news, and of a row that has grown only the end is. */
function announce(): void {
  timer = 0;
  const before = announced;
  announced = trimmed.value;
  const parts = announced.flatMap((row, index) => {
    if (row === '' || before.includes(row)) return [];
    const earlier = before.at(index) ?? '';
    return row.startsWith(earlier) ? row.slice(earlier.length) : row;
  });
  if (parts.length > 0) news.value = parts.join('\n');
}
watch(trimmed, () => (timer ||= window.setTimeout(announce, SETTLE_MILLISECONDS)), { immediate: true });
onBeforeUnmount(() => clearTimeout(timer));
</script>

<template>
  <div class="text selectable" role="document" aria-label="Screen text" :style="style">
    <div v-for="(row, index) in trimmed" :key="index">{{ row || '\n' }}</div>
  </div>
  <div class="news" aria-live="polite">{{ news }}</div>
</template>

<style scoped>
.text {
  font-family: var(--font-code);
  font-variant-ligatures: none;
  text-rendering: geometricPrecision;
  line-height: var(--row-height);
  white-space: pre;
  color: transparent;
  transform-origin: 0 0;
  cursor: text;
  forced-color-adjust: none;
}
.text div {
  height: var(--row-height);
}
.text ::selection {
  color: transparent;
  background: var(--screen-selection);
}
.news {
  position: absolute;
  width: 1px;
  height: 1px;
  overflow: hidden;
  clip-path: inset(50%);
}
</style>
