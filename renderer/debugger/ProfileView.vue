<script setup lang="ts">
// The Profile tab: where the last profiled run spent its time, by function, by label or by line.
import { computed, ref } from 'vue';
import { count } from '@core/common/format';
import { baseName } from '@core/common/source-files';
import type { Profile } from '@core/debugger/profile';
import { useBuild } from '../build/build';
import { useDocuments } from '../editor/documents';
import { percent, wholeNumber } from '../ui/numbers';
import VirtualList from '../ui/VirtualList.vue';
import RoutineTable from './RoutineTable.vue';

const { profile } = defineProps<{ profile: Profile }>();
const build = useBuild();
const documents = useDocuments();
const grouping = ref<'functions' | 'labels' | 'lines'>('functions');
/** In assembly, the labels within a routine are worth a list of their own. */
const hasLabels = computed(() => {
  const called = new Set(profile.routines?.map(({ name }) => name));
  return profile.functions.some(({ name, place }) => place && !called.has(name));
});

/** A line's text is known only while its file is open. */
function lineText(file: string, line: number): string {
  const text = documents.named(file)?.state.doc;
  return text && line <= text.lines ? text.line(line).text.trim() : '';
}

const rows = computed(() =>
  grouping.value !== 'lines'
    ? profile.functions
    : profile.lines.map(({ cost, ...place }) => ({ cost, place, name: lineText(place.file, place.line) })),
);
</script>

<template>
  <div class="column grow">
    <div class="bar">
      <select v-model="grouping" aria-label="Profile by">
        <option value="functions">By function</option>
        <option v-if="hasLabels" value="labels">By label</option>
        <option value="lines">By line</option>
      </select>
      <span class="muted total"
        >{{ count(Math.round(profile.total), build.report?.notation.timeUnit ?? 'unit') }} in all</span
      >
    </div>
    <RoutineTable v-if="grouping === 'functions' && profile.routines" :routines="profile.routines" />
    <VirtualList
      v-else
      v-slot="{ item }"
      label="Costs"
      :items="rows"
      @pick="({ place }) => place && documents.goTo(place, 1, false)"
      @activate="({ place }) => place && documents.goTo(place)"
    >
      <span class="track"><span :style="{ width: percent(item.cost / rows[0].cost) }" /></span>
      <span class="code number share">{{ percent(item.cost / profile.total) }}</span>
      <span class="code number muted cost">{{ wholeNumber(item.cost) }}</span>
      <span class="code cut grow">{{ item.name }}</span>
      <span v-if="item.place" class="muted">{{ baseName(item.place.file) }}:{{ item.place.line }}</span>
    </VirtualList>
  </div>
</template>

<style scoped>
.bar select {
  height: 24px;
}
.total {
  padding-left: var(--gap);
}
.track {
  flex: 0 0 90px;
}
.track span {
  display: block;
  min-width: 2px;
  height: 10px;
  border-radius: 2px;
  background: var(--accent);
}
.share {
  flex: 0 0 6ch;
}
.cost {
  flex: 0 0 13ch;
  margin-right: var(--gap);
}
</style>
