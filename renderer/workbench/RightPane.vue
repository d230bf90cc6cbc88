<!-- The right pane: a tab for each view in right-views.ts that applies to what is open, and the chosen view under them. -->
<script setup lang="ts">
import { computed } from 'vue';
import TabBar from '../ui/TabBar.vue';
import { useLayout } from './layout';
import { RIGHT_VIEWS } from './right-views';

const layout = useLayout();
const views = computed(() => RIGHT_VIEWS.filter((view) => view.applies?.() ?? true));
const shown = computed(() => views.value.find(({ id }) => id === layout.right) ?? views.value[0]);
</script>

<template>
  <aside class="column" aria-label="Views">
    <TabBar :model-value="shown.id" label="Views" :tabs="views" @update:model-value="layout.right = $event" />
    <div class="column grow" role="tabpanel" :aria-label="shown.title">
      <component :is="shown.component" />
    </div>
  </aside>
</template>
