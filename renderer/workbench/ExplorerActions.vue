<!-- The buttons beside the tab of the Files view. -->
<script setup lang="ts">
import CommandButton from '../ui/CommandButton.vue';
import { useCommands } from './command-list';

const commands = useCommands();
</script>

<template>
  <CommandButton v-for="id in ['new-source', 'new-disk', 'open', 'settings']" :key="id" :command="commands.named(id)" />
</template>
