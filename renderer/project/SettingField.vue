<!-- One row of the settings form: a label, the field in the form that suits it, and any picker. Its value is text. -->
<script setup lang="ts">
import { computed, useId } from 'vue';
import { isMultiline, linesOf, type Field } from './fields';

const MAX_ROWS = 6;

const { field } = defineProps<{ field: Field }>();
const text = defineModel<string>({ required: true });
const id = useId();

const offers = computed(() => field.offers?.(text.value) ?? []);
const checked = computed({ get: () => linesOf(text.value), set: (names) => (text.value = names.join('\n')) });
/** A name that the file has and the list lacks gets a checkbox too, so that it can be cleared. */
const switches = field.switches && [
  ...field.switches,
  ...checked.value
    .filter((name) => !field.switches?.some((known) => known.name === name))
    .map((name) => ({ name, description: '' })),
];

function take({ target }: Event): void {
  const picker = target as HTMLSelectElement;
  text.value = isMultiline(field) ? [...linesOf(text.value), picker.value].join('\n') : picker.value;
  picker.value = '';
}
</script>

<template>
  <span v-if="switches" :id="id" class="name">{{ field.label }}</span>
  <label v-else :for="id" class="name">{{ field.label }}</label>

  <div v-if="switches" class="switches" role="group" :aria-labelledby="id">
    <label v-for="{ name, description } in switches" :key="name" class="row code" :title="description">
      <input v-model="checked" type="checkbox" :value="name" />{{ name }}
    </label>
  </div>
  <select v-else-if="field.choices" :id="id" v-model="text">
    <option value="">{{ field.hint }}</option>
    <option v-for="choice in field.choices" :key="choice">{{ choice }}</option>
  </select>
  <div v-else class="entry">
    <textarea
      v-if="isMultiline(field)"
      :id="id"
      v-model="text"
      class="code"
      :rows="Math.min(MAX_ROWS, text.split('\n').length)"
      :placeholder="field.hint"
      spellcheck="false"
    />
    <input v-else :id="id" v-model="text" class="code" :placeholder="field.hint" spellcheck="false" />
    <select v-if="field.offers" :aria-label="`Pick for ${field.label}`" :disabled="offers.length === 0" @change="take">
      <option value="">{{ isMultiline(field) ? 'Add…' : 'Pick…' }}</option>
      <option v-for="offer in offers" :key="offer">{{ offer }}</option>
    </select>
  </div>
</template>

<style scoped>
.name {
  align-self: start;
  padding-top: 5px;
}
.entry {
  display: flex;
  align-items: start;
  gap: var(--gap);
}
.entry > :first-child {
  flex: 1;
  min-width: 0;
}
.entry select {
  flex: none;
  width: 76px;
}
.entry select:disabled {
  opacity: 0.5;
}
textarea {
  padding: 5px var(--gap);
  border: 1px solid var(--border-strong);
  border-radius: var(--radius);
  color: inherit;
  background: var(--surface);
  resize: none;
}
.switches {
  display: grid;
  grid-template-columns: repeat(3, 1fr);
  gap: 2px var(--gap);
  padding-top: 3px;
  white-space: nowrap;
}
</style>
