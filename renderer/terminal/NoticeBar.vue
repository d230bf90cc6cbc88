<!--
  What a session's machine has last told its user, above its terminal: that the program wants graphics, or whether its output
  was as expected. It stays until the next run, or until it is dismissed.
-->
<script setup lang="ts">
import type { MachineNotice } from '@core/common/machine';
import AppIcon from '../ui/AppIcon.vue';
import IconButton from '../ui/IconButton.vue';
import { NOTICE_LOOKS } from './notice-looks';

defineProps<{ notice: MachineNotice }>();
defineEmits<{ dismiss: [] }>();
</script>

<template>
  <div class="row notice" role="status" :data-kind="notice.kind">
    <AppIcon :name="NOTICE_LOOKS[notice.kind].icon" :class="NOTICE_LOOKS[notice.kind].tone" />
    <div class="grow words selectable">
      <p>{{ notice.message }}</p>
      <pre v-if="notice.details" class="code">{{ notice.details.join('\n') }}</pre>
      <slot />
    </div>
    <IconButton icon="close" label="Dismiss" @click="$emit('dismiss')" />
  </div>
</template>

<style scoped>
.notice {
  flex: none;
  padding: 2px 6px 2px 12px;
  border-bottom: 1px solid var(--border);
  background: var(--panel);
}
.words {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  column-gap: var(--gap);
  overflow-x: auto;
}
pre {
  font-size: var(--text-small);
  line-height: 1.2;
}
</style>
