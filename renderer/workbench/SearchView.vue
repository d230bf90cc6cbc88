<!-- The Search view: a field and its options, over the lines that match. Picking a line shows it in the editor. -->
<script setup lang="ts">
import { onMounted, useTemplateRef, watch } from 'vue';
import { count } from '@core/common/format';
import { MAX_MATCHES } from '@core/common/search';
import { useDocuments } from '../editor/documents';
import EmptyState from '../ui/EmptyState.vue';
import IconButton from '../ui/IconButton.vue';
import VirtualList from '../ui/VirtualList.vue';
import { useSearch } from './search';
import { useWorkspace } from './workspace';

const search = useSearch();
const documents = useDocuments();
const workspace = useWorkspace();
const field = useTemplateRef<HTMLInputElement>('field');

async function toggle(option: 'matchCase' | 'wholeWord'): Promise<void> {
  search.query[option] = !search.query[option];
  await search.run();
}

// The request for the focus may be what brought this view into being.
onMounted(() => {
  if (search.focusRequests > 0) field.value?.select();
});
watch(
  () => search.focusRequests,
  () => field.value?.select(),
  { flush: 'post' },
);
</script>

<template>
  <div class="column grow">
    <form class="bar" @submit.prevent="search.run">
      <input
        ref="field"
        v-model="search.query.text"
        class="code"
        type="search"
        aria-label="Search for"
        placeholder="Search, and press Enter"
        spellcheck="false"
      />
      <IconButton
        icon="case-sensitive"
        label="Match case"
        :pressed="search.query.matchCase"
        @click="toggle('matchCase')"
      />
      <IconButton
        icon="whole-word"
        label="Whole words"
        :pressed="search.query.wholeWord"
        @click="toggle('wholeWord')"
      />
      <span v-if="search.matches" class="muted" role="status"
        >{{ search.matches.length === MAX_MATCHES ? 'The first ' : '' }}{{ count(search.matches.length, 'line') }}</span
      >
    </form>
    <VirtualList
      v-if="search.matches?.length"
      v-slot="{ item }"
      label="Matches"
      :items="search.matches"
      @pick="(item) => documents.goTo(item, item.column, false)"
      @activate="(item) => documents.goTo(item, item.column)"
    >
      <span class="code cut grow">{{ item.text.trim() }}</span>
      <span class="muted">{{ workspace.shorten(item.file) }}:{{ item.line }}</span>
    </VirtualList>
    <EmptyState v-else icon="search">{{
      search.matches ? 'No line has that.' : 'Looks through the project, the open disks and the built-in headers.'
    }}</EmptyState>
  </div>
</template>

<style scoped>
input.code {
  width: 280px;
  height: 24px;
}
</style>
