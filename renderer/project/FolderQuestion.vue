<!-- A line under the top bar that asks which program is meant, while none of the open folder's sources is in front. -->
<script setup lang="ts">
import { computed } from 'vue';
import { useBuild } from '../build/build';
import { isWithin } from '../editor/documents';
import { useWorkspace } from '../workbench/workspace';
import { chooseProgram } from './questions';

const build = useBuild();
const workspace = useWorkspace();

const question = computed(() => {
  const { project } = workspace.state;
  const hasEntry = project && build.entry !== undefined && isWithin(build.entry, project.folder);
  return hasEntry ? undefined : project?.question;
});
</script>

<template>
  <section v-if="question" class="banner row" aria-label="Programs">
    <span class="cut">{{ question.message }}: {{ question.options.map(({ label }) => label).join(', ') }}</span>
    <button class="button small" @click="chooseProgram(question)">Choose…</button>
  </section>
</template>

<style scoped>
.button {
  flex: none;
}
</style>
