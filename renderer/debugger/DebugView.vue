<script setup lang="ts">
// The debugger's side view: why the program has paused, and its variables, calls, registers, stack and instructions.
// The column is narrow and may be short, so each long list scrolls by itself and leaves the next section in view.
import { computed, ref } from 'vue';
import { count } from '@core/common/format';
import { baseName } from '@core/common/source-files';
import { host } from '../host';
import EmptyState from '../ui/EmptyState.vue';
import FoldingSection from '../ui/FoldingSection.vue';
import { useLoaded } from '../ui/loading';
import { useBootedSources } from './booted-sources';
import { useDebuggedBuild } from './debugged-build';
import { useDebugging } from './debugging';
import InstructionList from './InstructionList.vue';
import { useRadix } from './radix';
import RegisterList from './RegisterList.vue';
import SourceStates from './SourceStates.vue';
import StackList from './StackList.vue';
import VariableRow from './VariableRow.vue';

const debugging = useDebugging();
const debuggedBuild = useDebuggedBuild();
const bootedSources = useBootedSources();
const radix = useRadix();
const newExpression = ref('');

/** Says how far the program has run and, after going back, how far behind the present that is. */
const progress = computed(() => {
  const { position = 0, present = 0 } = debugging.view ?? {};
  const after = `After ${count(position, 'instruction')}`;
  return present > position ? `${after}, ${(present - position).toLocaleString('en-US')} back` : after;
});

const { value: shown } = useLoaded(
  () => [debugging.view, debugging.frame, debugging.expressions],
  async () => {
    const { view, frame, expressions } = debugging;
    if (!view) return undefined;
    // Whatever is watched is listed too, so that there is a place to turn its watch off.
    const listed = [...new Set([...expressions, ...view.watched])];
    const [{ locals, globals }, ...values] = await Promise.all([
      host.variables(frame),
      ...listed.map((text) => host.evaluate(text, frame)),
    ]);
    return { variables: [...locals, ...globals], firstGlobal: locals.length, values };
  },
);

function addExpression(expression: string): void {
  if (expression !== '' && !debugging.expressions.includes(expression))
    debugging.expressions = [...debugging.expressions, expression];
}

function addTyped(): void {
  addExpression(newExpression.value.trim());
  newExpression.value = '';
}

async function removeExpression(expression: string): Promise<void> {
  debugging.expressions = debugging.expressions.filter((other) => other !== expression);
  await host.setWatched(expression, debugging.frame, false);
}
</script>

<template>
  <div v-if="debugging.view" class="grow scroll debug">
    <header class="row">
      <div class="grow" role="status" aria-label="Debugger">
        <p :class="{ error: debugging.view.isFault }" class="reason">{{ debugging.view.reason }}</p>
        <p class="muted small">{{ progress }}</p>
      </div>
      <button
        class="button small hex"
        title="Show all values in hexadecimal"
        :aria-pressed="radix.isAllHex"
        @click="radix.isAllHex = !radix.isAllHex"
      >
        Hex
      </button>
    </header>
    <SourceStates v-if="bootedSources.isBooted" />
    <label v-if="debugging.view.processors.length > 1" class="row process">
      Process
      <select
        class="grow"
        :value="debugging.view.chosen"
        @change="host.chooseProcessor(Number(($event.target as HTMLSelectElement).value))"
      >
        <option v-for="{ id, title } in debugging.view.processors" :key="id" :value="id">{{ title }}</option>
      </select>
    </label>

    <FoldingSection title="Variables">
      <ul class="scroll variables">
        <VariableRow
          v-for="variable in shown?.values"
          :key="variable.expression"
          :variable="variable"
          removable
          @remove="removeExpression(variable.expression)"
        />
      </ul>
      <input
        v-model="newExpression"
        class="code"
        aria-label="Add an expression"
        placeholder="Add an expression"
        spellcheck="false"
        @keydown.enter="addTyped"
      />
      <ul class="scroll variables">
        <VariableRow
          v-for="(variable, index) in shown?.variables"
          :key="`${variable.name} ${variable.expression} ${index < (shown?.firstGlobal ?? 0)}`"
          :class="{ apart: index > 0 && index === shown?.firstGlobal }"
          :variable="variable"
        />
      </ul>
    </FoldingSection>

    <FoldingSection title="Call stack">
      <ul class="scroll frames">
        <li v-for="({ title, called, place }, index) in debugging.view.frames" :key="index">
          <button
            class="row frame"
            :title="called ? `${title}, in a call of ${called}` : title"
            :aria-current="index === debugging.frame"
            @click="debugging.showFrame(index)"
          >
            <span class="code cut grow" :class="{ muted: !place }">
              <template v-if="called"
                >{{ called }} <span class="muted">› {{ title }}</span></template
              >
              <template v-else>{{ title }}</template>
            </span>
            <span v-if="place" class="row muted small place">
              <span class="cut">{{ baseName(place.file) }}</span><span>:{{ debuggedBuild.asNow(place).line }}</span>
            </span>
          </button>
        </li>
      </ul>
    </FoldingSection>

    <FoldingSection title="Registers"><RegisterList :view="debugging.view" @add="addExpression" /></FoldingSection>
    <FoldingSection title="Stack"><StackList :view="debugging.view" /></FoldingSection>
    <FoldingSection title="Instructions"><InstructionList :view="debugging.view" /></FoldingSection>
  </div>
  <div v-else class="grow running">
    <SourceStates v-if="bootedSources.isBooted" />
    <EmptyState icon="debug-alt"
      >The {{ bootedSources.isBooted ? 'machine' : 'program' }} is running. At a breakpoint, or when you press Pause,
      its state appears here.</EmptyState
    >
  </div>
</template>

<style scoped>
header {
  align-items: flex-start;
  padding: 6px 10px;
  border-bottom: 1px solid var(--border);
}
.running {
  display: flex;
  flex-direction: column;
  height: 100%;
}
.reason {
  font-weight: 600;
  overflow-wrap: anywhere;
}
.small {
  font-size: var(--text-small);
}
.process {
  padding: 6px 10px 0;
}
.debug :deep(ul) {
  padding: 0;
  list-style: none;
}
.hex[aria-pressed='true'],
.hex[aria-pressed='true']:hover {
  border-color: var(--accent);
  color: var(--accent);
  background: var(--selected);
}
.variables {
  max-height: max(144px, 30vh);
}
.frames {
  max-height: max(88px, 18vh);
}
.frame:hover {
  background: var(--hover);
}
.place {
  gap: 0;
  max-width: 45%;
}
.apart {
  border-top: 1px dashed var(--border);
}
input.code {
  width: calc(100% - 32px);
  height: 24px;
  margin: 2px 0 2px 22px;
  border-color: var(--border);
}
.frame {
  width: 100%;
  height: 22px;
  padding: 0 10px 0 24px;
  text-align: left;
}
.frame[aria-current='true'] {
  background: var(--selected);
}
</style>
