<script setup lang="ts">
// The registers of the paused program. A click changes one, and a register that can hold an address can be looked
// through, which adds an expression for the string or the array that it points to.
import type { DebugView } from '@core/debugger/debugger';
import type { RegisterView } from '@core/debugger/views';
import { pick } from '../ui/dialogs';
import { askForValue } from './commands';
import { useRadix } from './radix';

/** Registers of more bits than this need wider columns. */
const MAX_NARROW_BITS = 18;

const { view } = defineProps<{ view: DebugView }>();
const emit = defineEmits<{ add: [expression: string] }>();
const radix = useRadix();

/** Flags are shown as letters, which cannot be typed back, so the prompt offers their number. */
function change(register: RegisterView): Promise<unknown> {
  return askForValue(`%${register.name}`, register.flags ? String(register.value) : radix.textOf(register));
}

async function lookThrough(registers: readonly RegisterView[]): Promise<void> {
  const items = registers.flatMap(({ name, pointerForms = [] }) =>
    pointerForms.map(({ title, expression }) => ({ title: `${name.toUpperCase()} as ${title}`, hint: expression })),
  );
  const picked = items.length > 0 ? await pick('Look through a register', 'Register and form', items) : undefined;
  if (picked) emit('add', picked.hint);
}
</script>

<template>
  <div class="registers" :class="{ wide: view.wordBits > MAX_NARROW_BITS }">
    <button
      v-for="register in view.registers"
      :key="register.name"
      class="row code register"
      :class="{ changed: register.changed, flags: register.flags }"
      :title="`${register.value}${register.changed ? ', changed' : ''}`"
      @click="change(register)"
      @contextmenu.prevent="lookThrough([register])"
    >
      <span class="muted name">{{ register.name.toUpperCase() }}</span> <span>{{ radix.textOf(register) }}</span>
    </button>
    <button
      class="register muted through"
      title="Show the string or the array that a register points to"
      @click="lookThrough(view.registers)"
    >
      Look through…
    </button>
  </div>
</template>

<style scoped>
.registers {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(76px, 1fr));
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
  white-space: nowrap;
}
.register.flags,
.registers:not(.wide) .through {
  grid-column: span 2;
}
.register:hover {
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
.through {
  font-size: var(--text-small);
  text-align: left;
}
</style>
