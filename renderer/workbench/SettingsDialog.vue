<!--
  The project's settings, which are its ferrite.json, as a form. Every field is edited as text. Only the fields that the user
  changes are written, and one that is emptied is removed from the file.
-->
<script setup lang="ts">
import { reactive } from 'vue';
import type { Setting } from '@core/common/settings';
import type { ProjectFile } from '@core/project/project-file';
import { useMachineType } from '../devices/machine-type';
import { host } from '../host';
import ModalDialog from '../ui/ModalDialog.vue';

interface Field {
  /** The keys that lead to the value in ferrite.json. */
  key: string[];
  label: string;
  hint: string;
  kind: keyof typeof PARSERS;
  choices?: readonly string[];
  /** A field that the machine has no use for is shown only if the file sets it. */
  applies?: boolean;
}

function parseLines(text: string): string[] {
  const lines = text.split('\n').map((line) => line.trim());
  return lines.filter((line) => line !== '');
}

/** Reads lines of the form `name=value` into an object. */
function parsePairs(text: string, parseValue: (text: string) => unknown): object {
  const pairs = parseLines(text).map((line) => {
    const [name, value = ''] = line.split(/\s*=\s*(.*)/);
    return [name, parseValue(value)] as const;
  });
  return Object.fromEntries(pairs);
}

/**
 * Reads a decimal number, or a hexadecimal one after `$`. Other text is kept, for the host to refuse with its reason.
 */
function parseNumber(text: string): unknown {
  const number = Number(text.replace('$', '0x'));
  return Number.isNaN(number) ? text : number;
}

/** Each kind of field has a function that turns its text into the value for the file. */
const PARSERS = {
  text: (text: string) => text,
  number: parseNumber,
  list: parseLines,
  paths: (text: string) => parsePairs(text, String),
  // A name that is defined without a value is 1.
  numbers: (text: string) => parsePairs(text, (value) => parseNumber(value || '1')),
};

const { settings, source } = defineProps<{ settings: ProjectFile | null; source: string }>();
const emit = defineEmits<{ done: [] }>();
const machine = useMachineType().profile;

const ALL_FIELDS: Field[] = [
  { key: ['name'], label: 'Program name', hint: "By default, the first source's", kind: 'text' },
  { key: ['sources'], label: 'Sources', hint: 'One on each line, in link order', kind: 'list' },
  { key: ['libraries'], label: 'Libraries', hint: 'One on each line, in search order', kind: 'list' },
  { key: ['options', 'includeFolders'], label: 'Include folders', hint: 'One on each line', kind: 'list' },
  { key: ['options', 'defines'], label: 'Defines', hint: 'DEBUG=1', kind: 'numbers' },
  { key: ['options', 'extraMemory'], label: 'Extra memory', hint: 'Bytes added to the data area', kind: 'number' },
  ...(machine?.settings.map(fieldFor) ?? []),
  {
    key: ['arguments'],
    label: 'Arguments',
    hint: 'What Run starts with',
    kind: 'text',
    applies: machine?.takesArguments,
  },
  {
    key: ['mounts'],
    label: 'Mounts',
    hint: '/d1=work.dsk',
    kind: 'paths',
    applies: machine?.deviceKinds.includes('drive'),
  },
  { key: ['output'], label: 'Output', hint: 'Where a build writes the program', kind: 'text' },
  { key: ['install'], label: 'Install into', hint: 'work.dsk,CMDS', kind: 'text' },
];
/** What the file sets for another machine is shown too, so that it can be cleared. */
const foreignFields = Object.keys(settings?.machine ?? {})
  .filter((key) => !machine?.settings.some((setting) => setting.key === key))
  .map((key): Field => ({
    key: ['machine', key],
    label: `Machine ${key}`,
    hint: 'This machine has none',
    kind: 'text',
  }));
const FIELDS = [...ALL_FIELDS.filter((field) => field.applies !== false || textOf(field) !== ''), ...foreignFields];

function fieldFor(setting: Setting): Field {
  const key = ['machine', setting.key];
  const { label } = setting;
  if (setting.kind === 'choice')
    return { key, label, hint: 'As the status bar says', kind: 'text', choices: setting.choices };
  return { key, label, hint: `Sets ${setting.description}; by default ${setting.default}`, kind: 'number' };
}

/** Returns what the file has for a field, as the form shows it. */
function textOf({ key }: Field): string {
  let found: unknown = settings;
  for (const name of key) found = (found as Record<string, unknown> | undefined)?.[name];
  const value = found as string | number | object | undefined;
  if (typeof value !== 'object') return String(value ?? '');
  if (Array.isArray(value)) return value.join('\n');
  const lines = Object.entries(value).map((pair) => pair.join('='));
  return lines.join('\n');
}

/** If the file lists no sources, the form offers the one that is open. */
function initialText(field: Field): string {
  const text = textOf(field);
  return text === '' && field.key[0] === 'sources' ? source : text;
}

const texts = reactive(FIELDS.map(initialText));

async function save(): Promise<void> {
  const changes: [key: string[], value: unknown][] = [];
  for (const [index, field] of FIELDS.entries()) {
    const text = texts[index];
    if (text === textOf(field)) continue;
    changes.push([field.key, text.trim() === '' ? null : PARSERS[field.kind](text)]);
  }
  await host.saveProjectSettings(changes);
  emit('done');
}
</script>

<template>
  <ModalDialog title="Project settings" action="Save" :width="540" :submit="save" @cancel="emit('done')">
    <div class="form">
      <template v-for="({ label, hint, kind, choices }, index) in FIELDS" :key="label">
        <label :for="`setting-${index}`">{{ label }}</label>
        <select v-if="choices" :id="`setting-${index}`" v-model="texts[index]">
          <option value="">{{ hint }}</option>
          <option v-for="choice in choices" :key="choice">{{ choice }}</option>
        </select>
        <input
          v-else-if="kind === 'text' || kind === 'number'"
          :id="`setting-${index}`"
          v-model="texts[index]"
          class="code"
          :placeholder="hint"
          spellcheck="false"
        />
        <textarea
          v-else
          :id="`setting-${index}`"
          v-model="texts[index]"
          class="code"
          :rows="texts[index].split('\n').length"
          :placeholder="hint"
          spellcheck="false"
        />
      </template>
    </div>
  </ModalDialog>
</template>

<style scoped>
textarea {
  padding: 5px var(--gap);
  border: 1px solid var(--border-strong);
  border-radius: var(--radius);
  color: inherit;
  background: var(--surface);
  resize: none;
}
</style>
