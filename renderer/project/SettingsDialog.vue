<!--
  The project's settings, which are its ferrite.json, as a form. It starts with what the file says and what has been
  worked out. Only the fields that then differ from the file are written, and one that is emptied is removed from it.
-->
<script setup lang="ts">
import { reactive } from 'vue';
import { changesFor, type SettingChange } from '@core/project/findings';
import type { ProjectFile } from '@core/project/project-file';
import type { ProjectView } from '@main/host/api';
import { useBuild } from '../build/build';
import { useMachineType } from '../devices/machine-type';
import { host } from '../host';
import ModalDialog from '../ui/ModalDialog.vue';
import { fieldsFor, textOf, valueOf, type Field } from './fields';
import SettingField from './SettingField.vue';

const {
  stated,
  project = undefined,
  files,
} = defineProps<{ stated: ProjectFile | null; project?: ProjectView; files: string[] }>();
const emit = defineEmits<{ done: [] }>();

const fields = fieldsFor({ project, machine: useMachineType().profile, files, stated });
/** What has been worked out for a program has no place in a file that describes another. */
const own = project?.isTaken ? undefined : project;
const findings = own?.findings ?? { settings: { sources: own?.sources }, notes: [] };

function initialText(field: Field): string {
  const change = changesFor(findings, stated ?? {}).find(([key]) => key.join() === field.key.join());
  if (change && Array.isArray(change[1])) return change[1].join('\n');
  const [written, found] = [stated, findings.settings].map((settings) => textOf(field, settings));
  if (field.kind !== 'defines') return written || found;
  // Of two lines for one name the later counts, so the file's own come last.
  return [...new Set([...found.split('\n'), ...written.split('\n')])].join('\n').trim();
}

const texts = reactive(fields.map(initialText));

async function save(): Promise<void> {
  const changes = fields.flatMap((field, index): SettingChange[] =>
    texts[index] === textOf(field, stated) ? [] : [[field.key, valueOf(field, texts[index])]],
  );
  await host.saveProjectSettings(changes, project?.file);
  useBuild().rebuild();
  emit('done');
}
</script>

<template>
  <ModalDialog title="Project settings" action="Save" :width="620" :submit="save" @cancel="emit('done')">
    <p v-if="project?.isTaken" class="muted">
      These are the folder's settings. They are for another program than the open one.
    </p>
    <div v-else-if="project?.findings" class="muted selectable">
      <p>Worked out from {{ project.findings.basis ?? 'the sources' }}. Save keeps this in ferrite.json.</p>
      <p v-for="note in project.findings.notes" :key="note">{{ note }}</p>
    </div>
    <div class="form">
      <SettingField v-for="(field, index) in fields" :key="field.label" v-model="texts[index]" :field="field" />
    </div>
  </ModalDialog>
</template>
