<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue';
import { isEnabled, shortcutText, type Command } from '../ui/command';
import ModalDialog from '../ui/ModalDialog.vue';

const { commands } = defineProps<{ commands: Command[] }>();
const emit = defineEmits<{ done: [command?: Command] }>();

const id = useId();
const query = ref('');
const current = ref(0);
const matches = computed(() => {
  const words = query.value.toLowerCase().split(/\s+/);
  return commands.filter(
    (command) =>
      command.id !== 'palette' &&
      isEnabled(command) &&
      words.every((word) => `${command.menu} ${command.title}`.toLowerCase().includes(word)),
  );
});

function step(by: number): void {
  current.value = (current.value + by + matches.value.length) % matches.value.length;
  document.getElementById(`${id}-${current.value}`)?.scrollIntoView({ block: 'nearest' });
}

watch(query, () => (current.value = 0));
</script>

<template>
  <ModalDialog title="Commands" :width="520" @cancel="emit('done')">
    <input
      v-model="query"
      role="combobox"
      aria-label="Command"
      aria-expanded="true"
      placeholder="Type part of a command"
      :aria-controls="id"
      :aria-activedescendant="`${id}-${current}`"
      @keydown.down.prevent="step(1)"
      @keydown.up.prevent="step(-1)"
      @keydown.enter.prevent="matches[current] && emit('done', matches[current])"
    />
    <div :id="id" class="matches scroll" role="listbox" aria-label="Commands" tabindex="-1">
      <div
        v-for="(command, index) in matches"
        :id="`${id}-${index}`"
        :key="command.id"
        class="menu-item"
        role="option"
        :aria-selected="index === current"
        :data-highlighted="index === current || undefined"
        @click="emit('done', command)"
      >
        <span class="muted group">{{ command.menu }}</span><span class="grow">{{ command.title }}</span
        ><kbd>{{ shortcutText(command) }}</kbd>
      </div>
    </div>
  </ModalDialog>
</template>

<style scoped>
input {
  flex: none;
}
.matches {
  height: 320px;
}
.group {
  width: 40px;
}
</style>
