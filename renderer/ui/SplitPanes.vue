<!-- Two panes with a handle between them. Their sizes are remembered. -->
<script setup lang="ts">
import { SplitterGroup, SplitterPanel, SplitterResizeHandle } from 'reka-ui';
import { usePreference } from './preferences';

const { name, first } = defineProps<{
  /** The name under which the sizes are remembered. */
  name: string;
  label: string;
  direction: 'horizontal' | 'vertical';
  /** The first pane's share, in per cent, until the user changes it. */
  first: number;
  /** The second pane is left out, and the first has all the room. */
  single?: boolean;
}>();

const share = usePreference(`split.${name}`, String(first));

function remember(sizes: number[]): void {
  // The splitter also reports the sizes that it starts with, and those need no saving.
  const hasMoved = sizes.length === 2 && Math.abs(sizes[0] - Number(share.value)) > 0.1;
  if (hasMoved) share.value = sizes[0].toFixed(1);
}
</script>

<template>
  <SplitterGroup :direction="direction" class="grow" @layout="remember">
    <SplitterPanel :order="1" :default-size="Number(share)" :min-size="10" class="column"
      ><slot name="first"
    /></SplitterPanel>

    <SplitterResizeHandle v-if="!single" class="handle" :aria-label="label" />
    <SplitterPanel v-if="!single" :order="2" :default-size="100 - Number(share)" :min-size="10" class="column"
      ><slot name="second"
    /></SplitterPanel>
  </SplitterGroup>
</template>

<style scoped>
.column {
  height: auto;
}
.handle {
  z-index: 1;
  flex: 0 0 1px;
  background: var(--border);
  outline: none;
}
.handle:not([data-state='inactive']),
.handle:focus-visible {
  background: var(--accent);
  box-shadow: 0 0 0 1px var(--accent);
}
</style>
