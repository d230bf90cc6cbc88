<!-- The current notices (notices.ts), stacked over the window, each with a button to dismiss it. -->
<script setup lang="ts">
import AppIcon from './AppIcon.vue';
import IconButton from './IconButton.vue';
import { useNotices, type Remedy } from './notices';

const notices = useNotices();

function take(message: string, remedy: Remedy): unknown {
  notices.dismiss(message);
  return remedy.run();
}
</script>

<template>
  <div class="stack">
    <div
      v-for="{ kind, message, remedies } in notices.all"
      :key="message"
      class="notice"
      :role="kind === 'error' ? 'alert' : 'status'"
    >
      <AppIcon :name="kind" :class="kind === 'error' ? 'error' : 'muted'" />
      <div class="grow">
        <p class="selectable">{{ message }}</p>
        <button v-for="remedy in remedies" :key="remedy.label" class="button small" @click="take(message, remedy)">
          {{ remedy.label }}
        </button>
      </div>
      <IconButton icon="close" label="Dismiss" @click="notices.dismiss(message)" />
    </div>
  </div>
</template>

<style scoped>
.stack {
  position: fixed;
  z-index: 30;
  right: 12px;
  bottom: 36px;
  display: grid;
  gap: var(--gap);
  width: 420px;
}
.notice {
  display: flex;
  align-items: flex-start;
  gap: 10px;
  padding: 6px 6px 6px 12px;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--raised);
  box-shadow: var(--shadow);
}
.notice > i {
  margin-top: 5px;
}
.button {
  margin: 0 6px 4px 0;
}
p {
  padding: 4px 0;
  overflow-wrap: anywhere;
}
</style>
