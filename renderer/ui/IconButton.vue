<!-- A button that shows only an icon, with `label` as its tooltip and accessible name. With `pressed` it is a toggle. -->
<script setup lang="ts">
import AppIcon from './AppIcon.vue';

// Vue would make an absent boolean false, and so have every button announced as a toggle.
withDefaults(defineProps<{ icon: string; label: string; pressed?: boolean }>(), { pressed: undefined });
</script>

<template>
  <button type="button" class="icon-button" :title="label" :aria-label="label" :aria-pressed="pressed">
    <AppIcon :name="icon" />
  </button>
</template>

<style scoped>
.icon-button {
  display: grid;
  flex: none;
  place-items: center;
  width: 26px;
  height: 26px;
  border-radius: var(--radius);
  color: var(--muted);
}
.icon-button:hover:enabled {
  color: var(--text);
  background: var(--hover);
}
.icon-button[aria-pressed='true'],
.icon-button[aria-pressed='true']:hover {
  color: var(--accent);
  background: var(--selected);
}
</style>
