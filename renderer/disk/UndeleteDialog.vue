<!--
  Lists the deleted files of one directory of a disk, and brings back those that are still whole. OS-9 deletes a directory
  entry by zeroing the first letter of its name, so the user has to supply that.
-->
<script setup lang="ts">
import { reactive, ref } from 'vue';
import { count } from '@core/common/format';
import { messageOf } from '@core/common/user-error';
import type { Drive } from '@main/host/api';
import { host } from '../host';
import { useLoaded } from '../ui/loading';
import ModalDialog from '../ui/ModalDialog.vue';

const { drive, directory } = defineProps<{ drive: Drive; directory: string }>();
const emit = defineEmits<{ done: [] }>();

/** The list is loaded again after each attempt to bring a file back. */
const attempts = ref(0);
const refusal = ref('');
/** The names that the user has typed, by the slot of the directory entry. */
const names = reactive(new Map<number, string>());
const { value: deleted, failure } = useLoaded(attempts, () => host.deletedFiles(drive.name, directory));

async function restore(slot: number, name: string): Promise<void> {
  try {
    await host.undelete(drive.name, directory, slot, names.get(slot) ?? name);
    refusal.value = '';
  } catch (error) {
    refusal.value = messageOf(error);
  }
  attempts.value++;
}
</script>

<template>
  <ModalDialog
    :title="`Deleted files in /${drive.name}${directory === '/' ? '' : directory}`"
    :width="560"
    @cancel="emit('done')"
  >
    <p v-if="deleted">
      {{
        deleted.length > 0
          ? 'Deleting loses the first letter of a name. Put it back in place of the question mark.'
          : 'This directory has no deleted files.'
      }}
    </p>
    <div v-for="{ slot, name, size, obstacle } in deleted" :key="slot" class="row">
      <input
        class="code"
        :aria-label="`Name for ${name}`"
        :value="names.get(slot) ?? name"
        :disabled="obstacle !== undefined"
        @input="names.set(slot, ($event.target as HTMLInputElement).value)"
      />
      <span class="muted grow">{{ obstacle ? `Lost: ${obstacle}` : count(size ?? 0, 'byte') }}</span>
      <button v-if="!obstacle" type="button" class="button" @click="restore(slot, name)">Bring back</button>
    </div>
    <p v-if="refusal || failure" class="error" role="alert">{{ refusal || failure }}</p>
  </ModalDialog>
</template>
