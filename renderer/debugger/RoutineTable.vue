<script setup lang="ts">
// The profile by function: a table that can be sorted, and beside it the callers and callees of the chosen function.
import { computed, shallowRef } from 'vue';
import { baseName } from '@core/common/source-files';
import type { ProfiledRoutine } from '@core/debugger/call-graph';
import { useDocuments } from '../editor/documents';
import { percent, wholeNumber } from '../ui/numbers';
import SortHeader from '../ui/SortHeader.vue';
import { useSorting, type Column } from '../ui/sorting';
import VirtualList from '../ui/VirtualList.vue';

const COLUMNS: Column<ProfiledRoutine>[] = [
  { title: 'Function', name: 'name', key: ({ name }) => name },
  { title: 'Calls', name: 'calls', key: ({ calls }) => calls, isLargestFirst: true },
  { title: 'Own', name: 'own', key: ({ own }) => own, isLargestFirst: true },
  { title: 'Inclusive', name: 'inclusive', key: ({ inclusive }) => inclusive, isLargestFirst: true },
];

const { routines } = defineProps<{ routines: readonly ProfiledRoutine[] }>();
const documents = useDocuments();
const { order, sorted } = useSorting(() => routines, COLUMNS);
order.value = { column: COLUMNS.findIndex(({ name }) => name === 'own'), descending: true };

const total = computed(() => routines.reduce((sum, { own }) => sum + own, 0) || 1);
const picked = shallowRef<ProfiledRoutine>();
/** A new profile has new objects, so the choice is found again by its name. Without one, the first row is chosen. */
const chosen = computed(() => {
  const same = routines.find((routine) => routine === picked.value);
  return same ?? routines.find(({ name }) => name === picked.value?.name) ?? sorted.value.at(0);
});
const sides = computed(() => [
  { title: 'Called by', links: chosen.value?.callers ?? [], none: 'Nothing: the program starts here.' },
  { title: 'Calls', links: chosen.value?.callees ?? [], none: 'Nothing.' },
]);

async function choose(routine: ProfiledRoutine, takesFocus = false): Promise<void> {
  picked.value = routine;
  if (routine.place) await documents.goTo(routine.place, 1, takesFocus);
}
</script>

<template>
  <div class="grow frame">
    <div class="graph">
      <div class="column routines">
        <SortHeader v-model="order" :columns="COLUMNS" />
        <VirtualList
          v-slot="{ item }"
          label="Functions"
          :items="sorted"
          :current="chosen ? sorted.indexOf(chosen) : -1"
          @pick="(item) => choose(item)"
          @activate="(item) => choose(item, true)"
        >
          <span class="name cut" :title="item.name">
            <span class="code">{{ item.name }}</span>
            <span v-if="item.place" class="muted place">{{ baseName(item.place.file) }}:{{ item.place.line }}</span>
          </span>
          <span class="calls code number">{{ item.calls > 0 ? wholeNumber(item.calls) : '' }}</span>
          <span
            v-for="kind in ['own', 'inclusive'] as const"
            :key="kind"
            class="code time"
            :class="kind"
            :title="wholeNumber(item[kind])"
            :style="{ '--share': percent(item[kind] / total) }"
          >
            <span class="muted amount">{{ wholeNumber(item[kind]) }}</span>
            <span class="number share">{{ percent(item[kind] / total) }}</span>
          </span>
        </VirtualList>
      </div>

      <section v-if="chosen" class="scroll links" aria-label="Callers and callees" tabindex="0">
        <h3 class="code cut">{{ chosen.name }}</h3>
        <ul v-for="{ title, links, none } in sides" :key="title" :aria-label="title">
          <li class="row heading">
            <span class="grow">{{ title }}</span> <span class="number count">Times</span>
            <span class="number share">Share</span>
          </li>
          <li v-if="links.length === 0" class="muted none">{{ none }}</li>
          <li v-for="{ routine, calls, time } in links" :key="routine">
            <button class="row code link" :title="wholeNumber(time)" @click="choose(routines[routine])">
              <span class="cut grow">{{ routines[routine].name }}</span>
              <span class="number count">{{ wholeNumber(calls) }}</span>
              <span class="number share">{{ percent(time / total) }}</span>
            </button>
          </li>
        </ul>
      </section>
    </div>
  </div>
</template>

<style scoped>
.frame {
  container-type: size;
}
.graph {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) clamp(190px, 30%, 340px);
  height: 100%;
}
.routines {
  container-type: inline-size;
}
.routines :deep(.name) {
  flex: 1;
  min-width: 0;
}
.routines :deep(.calls) {
  flex: 0 0 72px;
  justify-content: flex-end;
}
.routines :deep(.own),
.routines :deep(.inclusive) {
  flex: 0 0 156px;
  justify-content: flex-end;
}
.place {
  margin-left: var(--gap);
  font-size: var(--text-small);
}
.time {
  display: flex;
  gap: var(--gap);
  background: linear-gradient(to left, var(--accent) var(--share), transparent 0) bottom / 100% 2px no-repeat;
}
.share {
  flex: 0 0 44px;
}
.links {
  border-left: 1px solid var(--border);
}
h3 {
  padding: 0 var(--gap);
  border-bottom: 1px solid var(--border);
  font-weight: 700;
  line-height: calc(var(--row) - 1px);
}
ul {
  padding: 0 0 4px;
  list-style: none;
}
.heading,
.link,
.none {
  width: 100%;
  min-height: 22px;
  padding: 0 var(--gap);
  text-align: left;
}
.none {
  font-size: var(--text-small);
}
.link:hover {
  background: var(--hover);
}
@container (max-width: 520px) {
  .amount {
    display: none;
  }
  .routines :deep(.own),
  .routines :deep(.inclusive) {
    flex-basis: 68px;
  }
}
@container (max-width: 500px) and (min-height: 260px) {
  .graph {
    grid-template: minmax(0, 3fr) minmax(0, 2fr) / minmax(0, 1fr);
  }
  .links {
    border-top: 1px solid var(--border);
    border-left: 0;
  }
}
</style>
