<!-- ferrite.json as a form. Only what is changed is written. -->
<script setup lang="ts">
import { reactive } from 'vue';
import type { Setting } from '@core/common/settings';
import type { ProjectFile } from '@core/project/project-file';
import { useMachineType } from '../devices/machine-type';
import { host } from '../host';
import ModalDialog from '../ui/ModalDialog.vue';

interface Field {
  key: string[];
  label: string;
  hint: string;
  kind: keyof typeof KINDS;
  choices?: readonly string[];
  /** A field that the machine has no use for is shown only if the file sets it. */
  applies?: boolean;
}

const lines = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
const pairs = (text: string, value: (text: string) => unknown): object =>
  Object.fromEntries(
    lines(text)
      .map((line) => line.split(/\s*=\s*(.*)/))
      .map(([key, text = '']) => [key, value(text)]),
  );
const numberOf = (text: string): unknown =>
  Number.isNaN(Number(text.replace('$', '0x'))) ? text : Number(text.replace('$', '0x'));
const KINDS = {
  text: (text: string) => text,
  number: numberOf,
  list: lines,
  paths: (text: string) => pairs(text, String),
  numbers: (text: string) => pairs(text, (value) => numberOf(value || '1')),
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

function textOf({ key }: Field): string {
  const value = key.reduce<unknown>(
    (whole, name) => (whole as Record<string, unknown> | undefined)?.[name],
    settings,
  ) as string | number | object | undefined;
  if (typeof value !== 'object') return String(value ?? '');
  return (Array.isArray(value) ? value : Object.entries(value).map((entry) => entry.join('='))).join('\n');
}

const texts = reactive(FIELDS.map((field) => textOf(field) || (field.key[0] === 'sources' ? source : '')));

async function save(): Promise<void> {
  await host.saveProjectSettings(
    FIELDS.flatMap((field, index) =>
      texts[index] === textOf(field)
        ? []
        : [[field.key, texts[index].trim() === '' ? null : KINDS[field.kind](texts[index])]],
    ),
  );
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
