<!-- The Output view: the text that a build's macros produce, with a button for each stage if there are several. -->
<script setup lang="ts">
import { computed, ref } from 'vue';
import { splitLines } from '@core/common/text';
import EmptyState from '../ui/EmptyState.vue';
import VirtualList from '../ui/VirtualList.vue';
import { useBuild } from './build';

const build = useBuild();
/** The title of the stage to show. A build that has no such stage shows its first. */
const wanted = ref('Pass two');
const stages = computed(() => build.report?.stages ?? []);
const stage = computed(() => stages.value.find(({ title }) => title === wanted.value) ?? stages.value.at(0));
const lines = computed(() => splitLines(stage.value?.text ?? ''));
</script>

<template>
  <div v-if="stages.length > 1" class="bar">
    <button
      v-for="{ title } in stages"
      :key="title"
      class="button small"
      :class="{ primary: title === stage?.title }"
      :aria-pressed="title === stage?.title"
      @click="wanted = title"
    >
      {{ title }}
    </button>
  </div>
  <VirtualList
    v-if="lines.length > 0"
    v-slot="{ item }"
    :key="stage?.title"
    class="code text"
    role="document"
    :label="stage?.title ?? ''"
    :items="lines"
    :row-height="20"
    >{{ item }}</VirtualList
  >
  <EmptyState v-else icon="output">What the macros produce appears here as you type.</EmptyState>
</template>

<style scoped>
.text {
  padding: 6px 4px;
}
</style>
