<!--
  Asks what to do with files that cannot be copied to a disk under their own names, because OS-9 does not accept a name
  or it is taken. Each file can be given another name, replace the file that is there, or be skipped.
-->
<script setup lang="ts">
import { reactive } from 'vue';
import type { CopyAnswer, CopyOrder, CopyQuestion } from '@main/host/api';
import ModalDialog from '../ui/ModalDialog.vue';

const { questions } = defineProps<{ questions: CopyQuestion[] }>();
const emit = defineEmits<{ done: [answers?: CopyOrder['answers']] }>();

interface Row extends CopyQuestion {
  action: CopyAnswer['action'];
  newName: string;
}

/** Renaming is the default, since it loses nothing. */
const rows = reactive<Row[]>(
  questions.map((question) => ({ ...question, action: 'rename', newName: question.suggestion })),
);

function setAll(action: CopyAnswer['action']): void {
  for (const row of rows) if (action !== 'replace' || row.canReplace) row.action = action;
}

function answerOf({ action, newName }: Row): CopyAnswer {
  return action === 'rename' ? { action, name: newName } : { action };
}

function finish(): void {
  emit('done', Object.fromEntries(rows.map((row) => [row.key, answerOf(row)])));
}
</script>

<template>
  <ModalDialog title="Some names need a decision" action="Copy" :width="640" :submit="finish" @cancel="emit('done')">
    <div v-for="row in rows" :key="row.key" class="row">
      <div class="grow">
        <p class="code cut">{{ row.key }}</p>
        <p class="muted problem">{{ row.problem }}</p>
      </div>
      <select v-model="row.action" :aria-label="`What to do with ${row.key}`">
        <option value="rename">Copy as</option>
        <option v-if="row.canReplace" value="replace">Replace</option>
        <option value="skip">Skip</option>
      </select>
      <input
        v-model="row.newName"
        class="code"
        :class="{ unused: row.action !== 'rename' }"
        :aria-label="`New name for ${row.key}`"
        spellcheck="false"
      />
    </div>
    <template v-if="rows.length > 1" #buttons>
      <button type="button" class="button" @click="setAll('skip')">Skip all</button>
      <button v-if="rows.some(({ canReplace }) => canReplace)" type="button" class="button" @click="setAll('replace')">
        Replace all
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.problem {
  font-size: var(--text-small);
}
input {
  width: 190px;
}
.unused {
  visibility: hidden;
}
</style>
