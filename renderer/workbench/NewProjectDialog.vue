<!-- Makes a new project, with the name that the user gives, as a copy of one of the examples. -->
<script setup lang="ts">
import { ref } from 'vue';
import { host } from '../host';
import ModalDialog from '../ui/ModalDialog.vue';
import { useWorkspace } from './workspace';

const emit = defineEmits<{ done: [] }>();
const workspace = useWorkspace();
const name = ref('project');
const templates = workspace.examples.filter(({ isDisk }) => !isDisk);
const template = ref('c-hello');

async function create(): Promise<void> {
  if (await host.newProject(name.value.trim(), template.value)) emit('done');
}
</script>

<template>
  <ModalDialog
    title="New project"
    action="Create"
    :disabled="name.trim() === ''"
    :submit="create"
    @cancel="emit('done')"
  >
    <div class="form">
      <label for="project-name">Name</label><input id="project-name" v-model="name" spellcheck="false" />
      <label for="project-template">Start from</label>
      <select id="project-template" v-model="template">
        <option v-for="{ id, language, title } in templates" :key="id" :value="id">{{ language }}: {{ title }}</option>
      </select>
    </div>
    <p class="muted">{{ workspace.examples.find(({ id }) => id === template)?.description }}</p>
  </ModalDialog>
</template>
