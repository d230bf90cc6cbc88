<!-- A question with a button for each answer, of which the last is the default. `choose`, in dialogs.ts, shows it. -->
<script setup lang="ts">
import ModalDialog from './ModalDialog.vue';

defineProps<{ title: string; message: string; choices: readonly string[] }>();
const emit = defineEmits<{ done: [choice?: string] }>();
</script>

<template>
  <ModalDialog
    :title="title"
    :action="choices.at(-1)"
    :submit="() => emit('done', choices.at(-1))"
    @cancel="emit('done')"
  >
    <p>{{ message }}</p>
    <template #buttons>
      <button
        v-for="choice in choices.slice(0, -1)"
        :key="choice"
        type="button"
        class="button"
        @click="emit('done', choice)"
      >
        {{ choice }}
      </button>
    </template>
  </ModalDialog>
</template>
