<script setup lang="ts">
import { ref } from 'vue';
import { count } from '@core/common/format';
import { baseName } from '@core/common/source-files';
import { host } from '../host';
import EmptyState from '../ui/EmptyState.vue';
import FoldingSection from '../ui/FoldingSection.vue';
import { useLoaded } from '../ui/loading';
import { askForValue } from './commands';
import { useDebugging } from './debugging';
import InstructionList from './InstructionList.vue';
import VariableRow from './VariableRow.vue';

const debugging = useDebugging();
const typed = ref('');

const { value: shown } = useLoaded(
  () => [debugging.view, debugging.frame, debugging.expressions],
  async () => {
    const { view, frame, expressions } = debugging;
    if (!view) return undefined;
    const [variables, ...values] = await Promise.all([
      host.variables(frame),
      ...[...new Set([...expressions, ...view.watched])].map((text) => host.evaluate(text, frame)),
    ]);
    return { variables: [...variables.locals, ...variables.globals], firstGlobal: variables.locals.length, values };
  },
);

function add(): void {
  if (typed.value.trim() !== '') debugging.expressions = [...debugging.expressions, typed.value.trim()];
  typed.value = '';
}

async function remove(expression: string): Promise<void> {
  debugging.expressions = debugging.expressions.filter((other) => other !== expression);
  await host.setWatched(expression, debugging.frame, false);
}
</script>

<template>
  <div v-if="debugging.view" class="grow scroll debug">
    <header role="status" aria-label="Debugger">
      <p :class="{ error: debugging.view.isFault }" class="reason">{{ debugging.view.reason }}</p>
      <p class="muted small">
        After {{ count(debugging.view.position, 'instruction')
        }}<template v-if="debugging.view.present > debugging.view.position"
          >, {{ (debugging.view.present - debugging.view.position).toLocaleString('en-US') }} back</template
        >
      </p>
    </header>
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

    <FoldingSection title="Registers">
      <div class="registers" :class="{ wide: debugging.view.wordBits > 18 }">
        <button
          v-for="{ name, text, value, changed, flags } in debugging.view.registers"
          :key="name"
          class="row code register"
          :class="{ changed, flags }"
          :title="`${value}${changed ? ', changed' : ''}`"
          @click="askForValue(`%${name}`, flags ? String(value) : text)"
        >
          <span class="muted name">{{ name.toUpperCase() }}</span> <span>{{ text }}</span>
        </button>
      </div>
    </FoldingSection>

    <FoldingSection title="Variables">
      <ul>
        <VariableRow
          v-for="(variable, index) in shown?.variables"
          :key="`${variable.name} ${index < (shown?.firstGlobal ?? 0)}`"
          :class="{ apart: index > 0 && index === shown?.firstGlobal }"
          :variable="variable"
        />
        <VariableRow
          v-for="variable in shown?.values"
          :key="variable.expression"
          :variable="variable"
          removable
          @remove="remove(variable.expression)"
        />
      </ul>
      <input
        v-model="typed"
        class="code"
        aria-label="Add an expression"
        placeholder="Add an expression"
        spellcheck="false"
        @keydown.enter="add"
      />
    </FoldingSection>

    <FoldingSection title="Call stack">
      <ul>
        <li v-for="({ title, place }, index) in debugging.view.frames" :key="index">
          <button class="row frame" :aria-current="index === debugging.frame" @click="debugging.showFrame(index)">
            <span class="code cut grow" :class="{ muted: !place }">{{ title }}</span>
            <span v-if="place" class="muted small">{{ baseName(place.file) }}:{{ place.line }}</span>
          </button>
        </li>
      </ul>
    </FoldingSection>

    <FoldingSection title="Instructions"><InstructionList :view="debugging.view" /></FoldingSection>
  </div>
  <EmptyState v-else icon="debug-alt"
    >The program is running. At a breakpoint, or when you press Pause, its state appears here.</EmptyState
  >
</template>

<style scoped>
header {
  padding: var(--gap) 10px;
  border-bottom: 1px solid var(--border);
}
.reason {
  font-weight: 600;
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
.registers {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(84px, 1fr));
  padding: 0 var(--gap) 0 18px;
}
.registers.wide {
  grid-template-columns: repeat(auto-fill, minmax(112px, 1fr));
}
.register {
  gap: 4px;
  height: 22px;
  padding: 0 6px;
  border-radius: 4px;
}
.register.flags {
  grid-column: span 2;
}
.register:hover,
.frame:hover {
  background: var(--hover);
}
.register.changed {
  font-weight: 700;
  color: var(--accent);
}
.name {
  flex: 0 0 2ch;
  font-weight: 400;
}
.apart {
  border-top: 1px dashed var(--border);
}
input.code {
  width: calc(100% - 32px);
  height: 24px;
  margin: 4px 0 4px 22px;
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
