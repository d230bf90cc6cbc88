<!--
  A line over the editor that tells what has been worked out for the source's program, and offers to save it. While a
  question is open, it asks that instead.
-->
<script setup lang="ts">
import { computed } from 'vue';
import { count } from '@core/common/format';
import type { Findings } from '@core/project/findings';
import type { Question } from '@core/project/questions';
import { useBuild } from '../build/build';
import IconButton from '../ui/IconButton.vue';
import { hiddenBanners } from './hidden-banners';
import { ask } from './questions';
import { editSettings, saveFindings } from './settings';

/** Up to this many sources are named, and more are only counted. */
const MAX_NAMED = 4;

const build = useBuild();
const project = computed(() => build.report?.project);
const open = computed(() => project.value?.questions.find(({ answer }) => answer === undefined));
const answered = computed(() => project.value?.questions.filter(({ answer }) => answer !== undefined) ?? []);
const identity = computed(() => `${project.value?.file} ${build.report?.name}`);

function summaryOf({ basis, settings, notes }: Findings): string {
  const { sources = [], libraries = [], options, machine } = settings;
  const files = [...sources, ...libraries];
  const defines = Object.keys(options?.defines ?? {});
  const parts = [
    files.length > MAX_NAMED ? count(files.length, 'file') : files.join(', '),
    defines.length > 0 ? `defines ${defines.join(', ')}` : '',
    options?.includeFolders ? `includes from ${options.includeFolders.join(', ')}` : '',
    options?.pragmas?.includes('symbolcase') ? 'case matters in labels' : '',
    ...Object.entries(machine ?? {}).map(([key, value]) => `${key.toUpperCase()} ${value}`),
  ];
  const summary = `${basis ? `From ${basis}` : 'Worked out'}: ${parts.filter((part) => part !== '').join(' · ')}`;
  return files.length === 1 && !options && !machine ? `${summary}. ${notes.join(' ')}` : summary;
}

const labelOfAnswer = ({ options, answer }: Question): string => options.find(({ id }) => id === answer)?.label ?? '';

async function choose(question: Question): Promise<void> {
  if (await ask(question)) build.rebuild();
}
</script>

<template>
  <section v-if="open" class="banner row" aria-label="Project">
    <span class="grow cut">{{ open.message }}: {{ open.options.map(({ label }) => label).join(', ') }}</span>
    <button class="button small" @click="choose(open)">Choose…</button>
  </section>
  <section v-else-if="project?.findings && !hiddenBanners.has(identity)" class="banner row" aria-label="Project">
    <span class="grow cut muted" :title="[summaryOf(project.findings), ...project.findings.notes].join('\n')">
      {{ summaryOf(project.findings) }}
    </span>
    <button
      v-for="question in answered"
      :key="question.message"
      class="button small"
      :title="question.message"
      @click="choose(question)"
    >
      Change {{ labelOfAnswer(question) }}…
    </button>
    <template v-if="!project.isTaken">
      <button class="button small" @click="editSettings">Details</button>
      <button class="button small" @click="saveFindings(project)">Save as ferrite.json</button>
    </template>
    <IconButton icon="close" label="Hide this line" @click="hiddenBanners.add(identity)" />
  </section>
</template>

<style scoped>
.banner {
  padding-block: 2px;
}
.button {
  flex: none;
}
</style>
