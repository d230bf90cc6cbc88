<script setup lang="ts">
// The debugger's side view: why the program has paused, and its registers, variables, call stack and instructions.
import { computed, ref } from 'vue';
import { count } from '@core/common/format';
import { baseName } from '@core/common/source-files';
import type { RegisterView } from '@core/debugger/views';
import { host } from '../host';
import EmptyState from '../ui/EmptyState.vue';
import FoldingSection from '../ui/FoldingSection.vue';
import { useLoaded } from '../ui/loading';
import { askForValue } from './commands';
import { useDebugging } from './debugging';
import InstructionList from './InstructionList.vue';
import VariableRow from './VariableRow.vue';

/** Registers of more bits than this need wider columns. */
const MAX_NARROW_BITS = 18;

const debugging = useDebugging();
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

/** Flags are shown as letters, which cannot be typed back, so the prompt offers their number. */
function changeRegister({ name, text, value, flags }: RegisterView): Promise<unknown> {
  return askForValue(`%${name}`, flags ? String(value) : text);
}

function addExpression(): void {
  const expression = newExpression.value.trim();
  if (expression !== '') debugging.expressions = [...debugging.expressions, expression];
  newExpression.value = '';
}

async function removeExpression(expression: string): Promise<void> {
  debugging.expressions = debugging.expressions.filter((other) => other !== expression);
  await host.setWatched(expression, debugging.frame, false);
}
</script>

<template>
  <div v-if="debugging.view" class="grow scroll debug">
    <header role="status" aria-label="Debugger">
      <p :class="{ error: debugging.view.isFault }" class="reason">{{ debugging.view.reason }}</p>
      <p class="muted small">
        {{ progress }}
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
      <div class="registers" :class="{ wide: debugging.view.wordBits > MAX_NARROW_BITS }">
        <button
          v-for="register in debugging.view.registers"
          :key="register.name"
          class="row code register"
          :class="{ changed: register.changed, flags: register.flags }"
          :title="`${register.value}${register.changed ? ', changed' : ''}`"
          @click="changeRegister(register)"
        >
          <span class="muted name">{{ register.name.toUpperCase() }}</span> <span>{{ register.text }}</span>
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
          @remove="removeExpression(variable.expression)"
        />
      </ul>
      <input
        v-model="newExpression"
        class="code"
        aria-label="Add an expression"
        placeholder="Add an expression"
        spellcheck="false"
        @keydown.enter="addExpression"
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
