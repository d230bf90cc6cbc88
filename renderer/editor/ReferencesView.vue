<!-- The References view: each place of a name, with the name marked in its line. Picking one shows it in the editor. -->
<script setup lang="ts">
import type { Reference } from '@main/host/api';
import EmptyState from '../ui/EmptyState.vue';
import VirtualList from '../ui/VirtualList.vue';
import { useWorkspace } from '../workbench/workspace';
import { useDocuments } from './documents';
import { useReferences } from './references';

const ROLE_TITLES: Record<Reference['role'], string> = {
  definition: 'definition',
  declaration: 'declaration',
  use: '',
  unseen: 'not built',
  quoted: 'also put in a string',
  outside: 'not in this program',
};
const DOUBTFUL_ROLES: Reference['role'][] = ['unseen', 'quoted', 'outside'];

const references = useReferences();
const documents = useDocuments();
const workspace = useWorkspace();

const before = ({ lineText, column }: Reference): string => lineText.slice(0, column - 1).trimStart();
const after = ({ lineText, column, text }: Reference): string => lineText.slice(column - 1 + text.length);
</script>

<template>
  <div v-if="references.list" class="column grow">
    <div class="bar">
      <span class="grow" role="status">{{ references.list.heading }}</span>
      <button
        v-for="action in references.list.actions"
        :key="action.title"
        class="button small"
        :disabled="action.enabled?.() === false"
        @click="action.run()"
      >
        {{ action.title }}
      </button>
    </div>
    <VirtualList
      v-if="references.list.places.length > 0"
      v-slot="{ item }"
      label="Places"
      :items="references.list.places"
      @pick="(item) => documents.goTo(item, item.column, false)"
      @activate="(item) => documents.goTo(item, item.column)"
    >
      <span class="code cut grow"
        >{{ before(item) }}<b>{{ item.text }}</b
        >{{ after(item) }}</span
      >
      <span :class="DOUBTFUL_ROLES.includes(item.role) ? 'warning' : 'muted'">{{ ROLE_TITLES[item.role] }}</span>
      <span class="muted">{{ workspace.shorten(item.file) }}:{{ item.line }}</span>
    </VirtualList>
    <EmptyState v-else icon="check">No code still has the old name.</EmptyState>
  </div>
</template>

<style scoped>
/* What a rename has left over is said last, and must not be cut off in a narrow pane. */
.bar {
  height: auto;
  min-height: var(--bar);
  padding-block: 4px;
  white-space: normal;
}
b {
  color: var(--accent);
}
.button {
  flex: none;
}
</style>
