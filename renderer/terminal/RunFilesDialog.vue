<!--
  "Run with input…": chooses a file for the program to read and one to compare its output with, and then runs or debugs it.
  It can also run every pair of files in the input's folder, and lists how each came out.
-->
<script setup lang="ts">
import { computed, onBeforeUnmount, ref, shallowReactive, watch } from 'vue';
import { count } from '@core/common/format';
import type { MachineNotice } from '@core/common/machine';
import { baseName } from '@core/common/source-files';
import { messageOf } from '@core/common/user-error';
import type { ChosenFiles, RunMode, TestFiles } from '@main/host/api';
import { useBuild } from '../build/build';
import { host } from '../host';
import AppIcon from '../ui/AppIcon.vue';
import ModalDialog from '../ui/ModalDialog.vue';
import { useWorkspace } from '../workbench/workspace';
import { NOTICE_LOOKS } from './notice-looks';

const { files, pairs, chosen } = defineProps<TestFiles & { chosen: ChosenFiles }>();
const emit = defineEmits<{ done: [result?: { files: ChosenFiles; mode: RunMode }] }>();
const build = useBuild();
const workspace = useWorkspace();

const input = ref(chosen.input);
const expected = ref(chosen.expected);
/** The outcome of each test that has been run, by its input. */
const verdicts = shallowReactive(new Map<string, MachineNotice>());
/** The input of the test that is running. */
const testing = ref<string>();
let isCancelled = false;

const folderOf = (file: string): string => file.slice(0, -baseName(file).length);
const folderPairs = computed(() => {
  const folder = folderOf(input.value ?? '');
  const own = pairs.filter((pair) => folderOf(pair.input) === folder);
  return own.length > 0 ? own : pairs.filter((pair) => folderOf(pair.input) === folderOf(pairs[0].input));
});
const summary = computed(() => {
  const outcomes = folderPairs.value.flatMap((pair) => verdicts.get(pair.input) ?? []);
  const passed = outcomes.filter(({ kind }) => kind === 'passed').length;
  return outcomes.length === 0 ? count(folderPairs.value.length, 'test') : `${passed} of ${outcomes.length} passed`;
});

/** The files that have a partner come first in each list. */
function choicesFor(side: keyof ChosenFiles): string[] {
  return [...new Set([...pairs.map((pair) => pair[side]), ...files])];
}

// An expected output that belongs to another input would only fail.
watch(input, (file) => {
  const partner = pairs.find((pair) => pair.input === file)?.expected;
  if (partner !== undefined || pairs.some((pair) => pair.expected === expected.value)) expected.value = partner;
});

function finish(mode: RunMode): void {
  emit('done', { files: { input: input.value, expected: expected.value }, mode });
}

async function runAll(): Promise<void> {
  verdicts.clear();
  isCancelled = false;
  for (const pair of folderPairs.value) {
    testing.value = pair.input;
    const verdict = await build
      .runTest(pair)
      .catch((error: unknown): MachineNotice => ({ kind: 'failed', message: messageOf(error) }));
    if (isCancelled) break;
    // The build has failed, and its problems are behind this dialog.
    if (!verdict) return emit('done');
    verdicts.set(pair.input, verdict);
  }
  testing.value = undefined;
  input.value = [...verdicts].find(([, { kind }]) => kind === 'failed')?.[0] ?? input.value;
}

function cancelTests(): void {
  isCancelled = true;
  if (testing.value !== undefined) void host.stopTest();
}

onBeforeUnmount(cancelTests);
</script>

<template>
  <ModalDialog title="Run with input" action="Run" :width="620" :submit="() => finish('run')" @cancel="emit('done')">
    <div class="form">
      <label for="run-input">Input</label>
      <select id="run-input" v-model="input">
        <option :value="undefined">None</option>
        <option v-for="file in choicesFor('input')" :key="file" :value="file">{{ workspace.shorten(file) }}</option>
      </select>
      <label for="run-expected">Expected output</label>
      <select id="run-expected" v-model="expected">
        <option :value="undefined">Do not compare</option>
        <option v-for="file in choicesFor('expected')" :key="file" :value="file">{{ workspace.shorten(file) }}</option>
      </select>
    </div>
    <p v-if="pairs.length === 0" class="muted">
      Files named NAME.0 and NAME.1, or NAME.in and NAME.out, are paired, and can all be run at once.
    </p>
    <template v-else>
      <div class="row">
        <span class="grow muted" role="status">{{ summary }}</span>
        <button v-if="testing === undefined" type="button" class="button" @click="runAll">
          <AppIcon name="run-all" />Run all
        </button>
        <button v-else type="button" class="button" @click="cancelTests"><AppIcon name="debug-stop" />Stop</button>
      </div>
      <ul class="scroll tests" aria-label="Tests">
        <li v-for="pair in folderPairs" :key="pair.input" :class="{ chosen: pair.input === input }">
          <button type="button" class="row" :aria-pressed="pair.input === input" @click="input = pair.input">
            <AppIcon v-if="testing === pair.input" name="ellipsis" />
            <AppIcon v-else-if="!verdicts.has(pair.input)" name="circle-large" class="muted" />
            <AppIcon
              v-else
              :name="NOTICE_LOOKS[verdicts.get(pair.input)!.kind].icon"
              :class="NOTICE_LOOKS[verdicts.get(pair.input)!.kind].tone"
            />
            <span class="code">{{ baseName(pair.input) }}</span>
            <span class="grow cut muted">{{ verdicts.get(pair.input)?.message }}</span>
          </button>
          <pre v-if="verdicts.get(pair.input)?.details" class="code selectable">{{
            verdicts.get(pair.input)?.details?.join('\n')
          }}</pre>
        </li>
      </ul>
    </template>
    <template #buttons>
      <button type="button" class="button" @click="finish('debug')"><AppIcon name="debug-alt" />Debug</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.tests {
  min-height: calc(var(--row) + 2px);
  padding: 0;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  list-style: none;
}
li:hover {
  background: var(--hover);
}
li.chosen {
  background: var(--selected);
}
li button {
  width: 100%;
  height: var(--row);
  padding: 0 var(--gap);
  text-align: left;
}
pre {
  padding-left: 18px;
  overflow-x: auto;
  font-size: var(--text-small);
  line-height: 1.2;
}
select {
  min-width: 0;
}
</style>
