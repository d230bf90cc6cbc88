<!--
  The frame of every dialog: a title, the slot's content as a form, and a row of buttons. It opens when it is mounted, and
  puts the focus in its first field or else on its last button.
-->
<script setup lang="ts">
import { onBeforeUnmount, onMounted, ref, useId, useTemplateRef } from 'vue';
import { messageOf } from '@core/common/user-error';

const {
  action = undefined,
  submit = undefined,
  width = 440,
} = defineProps<{
  title: string;
  /** The label of the main button. A dialog without one has only a Close button. */
  action?: string;
  disabled?: boolean;
  /** What the main button does. If that fails, the dialog shows the failure and stays open. */
  submit?: () => unknown;
  width?: number;
}>();
const emit = defineEmits<{ cancel: [] }>();

const id = useId();
const dialog = useTemplateRef<HTMLDialogElement>('dialog');
const failure = ref('');
const busy = ref(false);

async function onSubmit(): Promise<void> {
  failure.value = '';
  busy.value = true;
  try {
    await submit?.();
  } catch (error) {
    failure.value = messageOf(error);
  } finally {
    busy.value = false;
  }
}

onMounted(() => {
  dialog.value?.showModal();
  const field =
    dialog.value?.querySelector<HTMLElement>('input, select') ??
    dialog.value?.querySelector<HTMLElement>('footer button:last-child');
  field?.focus();
  if (field instanceof HTMLInputElement) field.select();
});
// Closing it properly gives the focus back to where it was.
onBeforeUnmount(() => dialog.value?.close());
</script>

<template>
  <dialog ref="dialog" :aria-labelledby="id" :style="{ width: `${width}px` }" @cancel.prevent="emit('cancel')">
    <form @submit.prevent="onSubmit">
      <h2 :id="id" class="cut">{{ title }}</h2>
      <div class="body"><slot /></div>
      <p v-if="failure" class="error selectable" role="alert">{{ failure }}</p>
      <footer class="row">
        <button type="button" class="button" @click="emit('cancel')">{{ action ? 'Cancel' : 'Close' }}</button>
        <slot name="buttons" />
        <button v-if="action" class="button primary" :disabled="disabled || busy">{{ action }}</button>
      </footer>
    </form>
  </dialog>
</template>

<style scoped>
dialog {
  max-width: 92vw;
  margin-top: 12vh;
  padding: 0;
  border: 1px solid var(--border);
  border-radius: 10px;
  color: inherit;
  background: var(--raised);
  box-shadow: var(--shadow);
}
dialog::backdrop {
  background: #00000055;
}
form {
  display: flex;
  flex-direction: column;
  gap: 14px;
  max-height: 76vh;
  padding: 18px;
  overflow-wrap: anywhere;
}
h2 {
  flex: none;
  font-size: 15px;
  font-weight: 600;
}
.body {
  display: flex;
  flex-direction: column;
  gap: 12px;
  min-height: 0;
  overflow: auto;
}
footer {
  justify-content: flex-end;
}
</style>
