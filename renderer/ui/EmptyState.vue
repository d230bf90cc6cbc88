<!-- What a view shows when it has no content: an icon, and a sentence that says why or what to do. -->
<script setup lang="ts">
import AppIcon from './AppIcon.vue';

defineProps<{ icon: string }>();
</script>

<template>
  <div class="empty muted">
    <AppIcon :name="icon" />
    <p><slot /></p>
  </div>
</template>

<style scoped>
.empty {
  display: flex;
  flex: 1;
  flex-direction: column;
  align-items: center;
  justify-content: center;
  gap: var(--gap);
  height: 100%;
  min-height: 0;
  padding: 16px;
  overflow: hidden;
  text-align: center;
}
.empty > i.codicon {
  font-size: 22px;
}
p {
  max-width: 44ch;
  overflow-wrap: anywhere;
}
</style>
