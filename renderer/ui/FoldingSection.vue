<!-- A section that folds away when its heading is clicked. Whether it is folded is remembered under its title. -->
<script setup lang="ts">
import AppIcon from './AppIcon.vue';
import { usePreference } from './preferences';

const { title } = defineProps<{ title: string }>();
const state = usePreference(`section.${title}`, 'open');
</script>

<template>
  <section :aria-label="title">
    <h3>
      <button
        class="row heading"
        :aria-expanded="state === 'open'"
        @click="state = state === 'open' ? 'folded' : 'open'"
      >
        <AppIcon :name="state === 'open' ? 'chevron-down' : 'chevron-right'" />{{ title }}
      </button>
    </h3>
    <slot v-if="state === 'open'" />
  </section>
</template>

<style scoped>
section {
  padding-bottom: 4px;
  border-bottom: 1px solid var(--border);
}
button {
  gap: 4px;
  width: 100%;
  height: 26px;
  padding: 4px 4px 0;
}
</style>
