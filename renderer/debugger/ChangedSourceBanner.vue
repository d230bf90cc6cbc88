<!-- Stands over a source that has been edited since the program under the debugger was built, and offers a restart. -->
<script setup lang="ts">
import AppIcon from '../ui/AppIcon.vue';
import { restart } from './commands';
import { useDebuggedBuild } from './debugged-build';

defineProps<{ file: string }>();
const debuggedBuild = useDebuggedBuild();
</script>

<template>
  <p v-if="debuggedBuild.hasChanged(file)" class="row banner" role="status" aria-label="Changed source">
    <AppIcon name="info" class="muted" />
    <span class="grow">This source has changed. The debugger is still running the earlier code.</span>
    <button class="button small" @click="restart()">Restart</button>
  </p>
</template>
