<!-- An icon button that runs a command. It is disabled when the command is, and its tooltip gives the shortcut. -->
<script setup lang="ts">
import { isEnabled, shortcutText, type Command } from './command';
import IconButton from './IconButton.vue';

defineProps<{ command: Command }>();
</script>

<template>
  <IconButton
    :icon="command.icon ?? 'gear'"
    :label="command.title.replace('…', '')"
    :title="command.shortcut ? `${command.title} (${shortcutText(command)})` : command.title"
    :disabled="!isEnabled(command)"
    @click="command.run()"
  />
</template>
