<!-- The title and progress bar of the host's long job, such as a disk check, with a button to cancel it. With no job it is empty. -->
<script setup lang="ts">
import { host } from '../host';
import { useWorkspace } from './workspace';

const workspace = useWorkspace();
</script>

<template>
  <span v-if="workspace.progress" class="row">
    {{ workspace.progress.title }}
    <progress
      v-if="workspace.progress.total"
      :aria-label="workspace.progress.title"
      :value="workspace.progress.done"
      :max="workspace.progress.total"
    />
    <progress v-else :aria-label="workspace.progress.title" />
    <button type="button" class="button small" @click="host.cancel()">Cancel the work</button>
  </span>
</template>

<style scoped>
.button.small {
  height: 20px;
}
</style>
