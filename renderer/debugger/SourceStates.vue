<!-- On a booted machine, says of each source that has breakpoints whether those can stop it, and if not, why. -->
<script setup lang="ts">
import { computed, onBeforeUnmount, shallowRef, watch } from 'vue';
import { baseName } from '@core/common/source-files';
import type { SourceState } from '@main/host/api';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import AppIcon from '../ui/AppIcon.vue';
import { useBootedSources } from './booted-sources';
import { useDebugging } from './debugging';

const REFRESH_MILLISECONDS = 500;

const sources = useBootedSources();
const debugging = useDebugging();
const documents = useDocuments();
const states = shallowRef<SourceState[]>([]);

function describe(file: string): { icon: string; text: string; isWrong?: boolean } {
  const state = states.value.find((each) => each.file === file);
  switch (state?.presence) {
    case 'loaded':
      return { icon: 'pass', text: `${state.image} is in memory.` };
    case 'absent':
      return { icon: 'circle-large', text: `${state.image} is not in memory. Its breakpoints hold once it is loaded.` };
    case 'different': {
      const text = `The ${state.image} in memory differs from this build, so its breakpoints are passed over. Put this build on the disk, and boot again.`;
      return { icon: 'warning', text, isWrong: true };
    }
    default:
      if (!sources.answers.has(file)) return { icon: 'ellipsis', text: 'Building…' };
      return { icon: 'warning', text: sources.answers.get(file) ?? 'It has no code to stop in.', isWrong: true };
  }
}

const rows = computed(() => sources.withBreakpoints.map((file) => ({ file, ...describe(file) })));

async function refresh(): Promise<void> {
  // A failure needs no report, since the next refresh tries again.
  states.value = await host.sourceStates(sources.withBreakpoints).catch(() => states.value);
}

function show(file: string): Promise<unknown> {
  const first = debugging.breakpoints.find((breakpoint) => 'file' in breakpoint && breakpoint.file === file);
  return documents.goTo({ file, line: first && 'line' in first ? first.line : 1 });
}

watch(() => [debugging.view, sources.withBreakpoints, sources.answers.size], refresh, { immediate: true });
const timer = setInterval(() => {
  if (!debugging.view && rows.value.length > 0) void refresh();
}, REFRESH_MILLISECONDS);
onBeforeUnmount(() => clearInterval(timer));
</script>

<template>
  <ul v-if="rows.length > 0" class="scroll" aria-label="Sources with breakpoints">
    <li v-for="{ file, icon, text, isWrong } in rows" :key="file">
      <button class="row" :title="file" @click="show(file)">
        <AppIcon :name="icon" :class="isWrong ? 'warning' : 'muted'" />
        <span class="grow"
          ><span class="code">{{ baseName(file) }}</span> <span :class="{ muted: !isWrong }">{{ text }}</span></span
        >
      </button>
    </li>
  </ul>
</template>

<style scoped>
ul {
  flex: none;
  max-height: max(96px, 20vh);
  padding: 3px 0;
  border-bottom: 1px solid var(--border);
  list-style: none;
}
button {
  align-items: flex-start;
  gap: 6px;
  width: 100%;
  padding: 2px 10px;
  font-size: var(--text-small);
  text-align: left;
  overflow-wrap: anywhere;
}
button:hover {
  background: var(--hover);
}
.code {
  margin-right: 6px;
}
</style>
