<!-- A dialog that asks for one line of text, such as a name, and stays open until `submit` accepts it. -->
<script setup lang="ts">
import { ref } from 'vue';
import ModalDialog from './ModalDialog.vue';

const { submit, initial = '' } = defineProps<{
  title: string;
  label: string;
  action: string;
  initial?: string;
  submit: (text: string) => Promise<unknown>;
}>();
const emit = defineEmits<{ done: [text?: string] }>();
const text = ref(initial);

async function finish(): Promise<void> {
  await submit(text.value.trim());
  emit('done', text.value.trim());
}
</script>

<template>
  <ModalDialog :title="title" :action="action" :disabled="text.trim() === ''" :submit="finish" @cancel="emit('done')">
    <label class="form">{{ label }}<input v-model="text" class="code" spellcheck="false" /></label>
  </ModalDialog>
</template>
