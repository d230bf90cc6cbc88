<script setup lang="ts">
// One variable or expression in the debugger's list. A structure, an array or a pointer opens into rows for its parts.
import { computed, ref } from 'vue';
import type { VariableView } from '@core/debugger/views';
import { host } from '../host';
import IconButton from '../ui/IconButton.vue';
import { foldIcon } from '../ui/fold-icon';
import { useLoaded } from '../ui/loading';
import AppIcon from '../ui/AppIcon.vue';
import { askForValue } from './commands';
import { useDebugging } from './debugging';
import { useRadix } from './radix';

const {
  variable,
  depth = 0,
  isInHex,
} = defineProps<{
  variable: VariableView;
  depth?: number;
  removable?: boolean;
  /** The variable is a part of one that is shown in hexadecimal. */
  isInHex?: boolean;
}>();
defineEmits<{ remove: [] }>();

const debugging = useDebugging();
const radix = useRadix();
const isHex = computed(() => isInHex || radix.isHex(variable.expression));
const text = computed(() => radix.textOf(variable, isHex.value));
/** A narrow row cuts the name and the value short, so its tooltip has both, with the type. */
const tooltip = computed(() => [`${variable.expression} = ${text.value}`, variable.type].filter(Boolean).join('\n'));
const isOpen = ref(false);
const isWatched = computed(() => debugging.view?.watched.includes(variable.expression) ?? false);
const { value: parts } = useLoaded(
  () => [variable, isOpen.value],
  () => (isOpen.value ? host.partsOf(variable.expression, debugging.frame) : undefined),
);

/** A click opens or closes a variable that has parts, and offers to change any other. */
async function activate(): Promise<void> {
  // A value may be followed by a second reading of it, as in `$1F (31)`, and only the first can be typed back.
  const [value] = text.value.split(' ');
  if (variable.hasParts) isOpen.value = !isOpen.value;
  else await askForValue(variable.expression, value);
}
</script>

<template>
  <li>
    <div class="row line" :style="{ paddingLeft: `${4 + 14 * depth}px` }">
      <button
        class="row grow code main"
        :title="tooltip"
        :aria-expanded="variable.hasParts ? isOpen : undefined"
        @click="activate"
      >
        <AppIcon class="muted" :name="foldIcon(variable.hasParts ? isOpen : undefined)" />
        <span class="name cut">{{ variable.name }}</span>
        <span class="cut" :class="variable.isError ? 'muted' : 'value'">{{ text }}</span>
      </button>
      <AppIcon v-if="isWatched" class="watched" name="eye" />
      <span class="row actions">
        <IconButton
          v-if="!variable.isError && !isInHex && !radix.isAllHex && variable.hex !== variable.text"
          icon="symbol-numeric"
          :label="`Show ${variable.expression} in hexadecimal`"
          :pressed="isHex"
          @click="radix.toggle(variable.expression)"
        />
        <template v-if="variable.address !== undefined">
          <IconButton
            icon="history"
            :label="`Who last wrote ${variable.expression}?`"
            @click="debugging.move({ kind: 'lastWrite', expression: variable.expression, frame: debugging.frame })"
          />
          <IconButton
            icon="eye"
            :label="`Stop when ${variable.expression} is written`"
            :pressed="isWatched"
            @click="host.setWatched(variable.expression, debugging.frame, !isWatched)"
          />
        </template>
        <IconButton v-if="removable" icon="close" :label="`Remove ${variable.expression}`" @click="$emit('remove')" />
      </span>
    </div>
    <ul v-if="isOpen && parts">
      <VariableRow v-for="part in parts" :key="part.name" :variable="part" :depth="depth + 1" :is-in-hex="isHex" />
    </ul>
  </li>
</template>

<style scoped>
.line {
  position: relative;
  padding-right: 6px;
  height: 24px;
  gap: 0;
}
.line:hover {
  background: var(--hover);
}
.main {
  gap: 4px;
  height: 100%;
  text-align: left;
}
.name {
  flex: none;
  max-width: 55%;
  margin-right: 6px;
}
.value {
  color: var(--syntax-number);
}
.watched {
  color: var(--accent);
}
/* The buttons lie over the end of the row, so that the value has the whole width until they are wanted. */
.actions {
  position: absolute;
  right: 2px;
  border-radius: var(--radius);
  background: var(--panel);
  gap: 0;
  opacity: 0;
}
.line:hover .actions,
.line:has(:focus-visible) .actions {
  opacity: 1;
}
.actions button {
  width: 22px;
  height: 22px;
}
</style>
