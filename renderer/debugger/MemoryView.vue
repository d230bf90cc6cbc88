<script setup lang="ts">
import { computed, ref } from 'vue';
import { hex } from '@core/common/format';
import { addressText } from '@core/common/notation';
import { host } from '../host';
import EmptyState from '../ui/EmptyState.vue';
import IconButton from '../ui/IconButton.vue';
import { useLoaded } from '../ui/loading';
import { character } from '../ui/numbers';
import { askForValue } from './commands';
import { useDebugging } from './debugging';

const ROWS = 16;

const debugging = useDebugging();
const from = ref('0');
const current = ref(0);
const bits = computed(() => debugging.view?.wordBits ?? 8);
const width = computed(() => (bits.value === 8 ? 16 : bits.value === 18 ? 8 : 4));
const { value: memory, failure } = useLoaded(
  () => [debugging.view, debugging.frame, from.value],
  () => debugging.view && host.readMemory(from.value, debugging.frame, ROWS * width.value),
);
const rows = computed(() =>
  Array.from({ length: Math.ceil((memory.value?.cells.length ?? 0) / width.value) }, (_, row) => ({
    first: row * width.value,
    cells: memory.value?.cells.slice(row * width.value, (row + 1) * width.value) ?? [],
  })),
);
const named = (index: number): string =>
  debugging.view ? addressText((memory.value?.address ?? 0) + index, debugging.view.notation) : '';
const chosen = computed(() => `${bits.value === 8 ? 'byte' : 'word'}(${named(current.value)})`);

/** In octal where a word is a whole number of such digits. */
const digits = (cell: number): string =>
  bits.value % 3 === 0 ? cell.toString(8).padStart(bits.value / 3, '0') : hex(cell, bits.value / 4);
const characters = (cells: number[]): string => cells.map(character).join('');
const change = (): Promise<unknown> => askForValue(chosen.value, String(memory.value?.cells[current.value]));

function onKey(event: KeyboardEvent): void {
  const by = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -width.value,
    ArrowDown: width.value,
    PageUp: -ROWS * width.value,
    PageDown: ROWS * width.value,
  }[event.key];
  if (by === undefined) return;
  event.preventDefault();
  if (memory.value?.cells[current.value + by] !== undefined) current.value += by;
  else if (memory.value && memory.value.address + by >= 0)
    from.value = named(Math.sign(by) * Math.max(width.value, Math.abs(by)));
  document.getElementById(`cell-${current.value}`)?.scrollIntoView({ block: 'nearest' });
}
</script>

<template>
  <div v-if="debugging.view" class="column grow" role="tabpanel" aria-label="Memory">
    <div class="bar">
      <input v-model.lazy="from" class="code" aria-label="Address or variable" spellcheck="false" />
      <span class="cut grow where" :class="failure ? 'error' : 'code muted'">{{ failure ?? chosen }}</span>
      <IconButton icon="edit" label="Change it" @click="change" />
      <IconButton
        icon="history"
        label="Who last wrote it?"
        @click="debugging.move({ kind: 'lastWrite', expression: chosen, frame: 0 })"
      />
      <IconButton
        icon="eye"
        label="Stop when it is written"
        :pressed="debugging.view.watched.includes(chosen)"
        @click="host.setWatched(chosen, 0, !debugging.view.watched.includes(chosen))"
      />
    </div>
    <div
      class="grow scroll code cells"
      role="grid"
      aria-label="Memory"
      tabindex="0"
      :aria-activedescendant="rows.length > 0 ? `cell-${current}` : undefined"
      @keydown="onKey"
      @keydown.enter.prevent="change"
    >
      <div v-for="{ first, cells } in rows" :key="first" class="row" role="row">
        <span class="muted address" role="rowheader">{{ named(first) }}</span>
        <span
          v-for="(cell, index) in cells"
          :id="`cell-${first + index}`"
          :key="index"
          role="gridcell"
          :class="{ muted: cell === 0 }"
          :aria-selected="first + index === current"
          @click="current = first + index"
          @dblclick="change"
          >{{ digits(cell) }}</span
        >
        <span class="muted text" role="gridcell">{{ characters(cells) }}</span>
      </div>
    </div>
  </div>
  <EmptyState v-else icon="file-binary"
    >When the program is paused, its memory can be read and changed here.</EmptyState
  >
</template>

<style scoped>
input.code {
  width: 160px;
  height: 24px;
}
.where {
  padding-left: var(--gap);
}
.cells {
  padding: 4px 12px;
}
.cells .row {
  gap: 0;
  height: 20px;
  white-space: pre;
}
.cells span {
  padding: 0 0.5ch;
}
.address {
  flex: 0 0 7ch;
}
.text {
  margin-left: 1ch;
}
[aria-selected='true'] {
  border-radius: 3px;
  outline: 1px solid var(--accent);
  background: var(--selected);
}
</style>
