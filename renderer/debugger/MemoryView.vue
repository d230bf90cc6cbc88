<script setup lang="ts">
// The Memory tab: a dump from any address or variable of the paused program, in which one cell is selected. A cell is
// what one address holds, which is a byte on the 6809 and a whole word on the other machines.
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
import { useRadix } from './radix';

const ROWS = 16;
/** The cells in a row, by the bits in a cell. Wider cells have `MIN_COLUMNS`. */
const COLUMNS: Record<number, number | undefined> = { 8: 16, 18: 8 };
const MIN_COLUMNS = 4;

const debugging = useDebugging();
const radix = useRadix();
/** The expression that the dump starts from. */
const from = ref('0');
/** The index of the selected cell within the dump. */
const selected = ref(0);
const bits = computed(() => debugging.view?.wordBits ?? 8);
const columns = computed(() => COLUMNS[bits.value] ?? MIN_COLUMNS);
const { value: memory, failure } = useLoaded(
  () => [debugging.view, debugging.frame, from.value],
  () => debugging.view && host.readMemory(from.value, debugging.frame, ROWS * columns.value),
);

const rows = computed(() => {
  const cells = memory.value?.cells ?? [];
  return Array.from({ length: Math.ceil(cells.length / columns.value) }, (_, row) => {
    const first = row * columns.value;
    return { first, cells: cells.slice(first, first + columns.value) };
  });
});

/** The expression that names the selected cell to the debugger. */
const selectedExpression = computed(() => `${bits.value === 8 ? 'byte' : 'word'}(${addressAt(selected.value)})`);
const isWatched = computed(() => debugging.view?.watched.includes(selectedExpression.value) ?? false);

function addressAt(index: number): string {
  return debugging.view ? addressText((memory.value?.address ?? 0) + index, debugging.view.notation) : '';
}

/** A cell that is a whole number of octal digits is written in octal, unless all values are to be in hexadecimal. */
function cellText(cell: number): string {
  const isOctal = bits.value % 3 === 0 && !radix.isAllHex;
  return isOctal ? cell.toString(8).padStart(bits.value / 3, '0') : hex(cell, Math.ceil(bits.value / 4));
}

function changeSelected(): Promise<unknown> {
  return askForValue(selectedExpression.value, String(memory.value?.cells[selected.value]));
}

function onKey(event: KeyboardEvent): void {
  const distance = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -columns.value,
    ArrowDown: columns.value,
    PageUp: -ROWS * columns.value,
    PageDown: ROWS * columns.value,
  }[event.key];
  if (distance === undefined) return;
  event.preventDefault();
  moveSelection(distance);
  document.getElementById(`cell-${selected.value}`)?.scrollIntoView({ block: 'nearest' });
}

/** At the edge of the dump the selection stays where it is, and the dump moves under it by at least a row. */
function moveSelection(distance: number): void {
  if (!memory.value) return;
  if (memory.value.cells[selected.value + distance] !== undefined) {
    selected.value += distance;
  } else if (memory.value.address + distance >= 0) {
    from.value = addressAt(Math.sign(distance) * Math.max(columns.value, Math.abs(distance)));
  }
}
</script>

<template>
  <div v-if="debugging.view" class="column grow">
    <div class="bar">
      <input v-model.lazy="from" class="code" aria-label="Address or variable" spellcheck="false" />
      <span class="cut grow where" :class="failure ? 'error' : 'code muted'">{{ failure ?? selectedExpression }}</span>
      <IconButton icon="edit" label="Change it" @click="changeSelected" />
      <IconButton
        icon="history"
        label="Who last wrote it?"
        @click="debugging.move({ kind: 'lastWrite', expression: selectedExpression, frame: 0 })"
      />
      <IconButton
        icon="eye"
        label="Stop when it is written"
        :pressed="isWatched"
        @click="host.setWatched(selectedExpression, 0, !isWatched)"
      />
    </div>
    <div
      class="grow scroll code cells"
      role="grid"
      aria-label="Memory"
      tabindex="0"
      :aria-activedescendant="rows.length > 0 ? `cell-${selected}` : undefined"
      @keydown="onKey"
      @keydown.enter.prevent="changeSelected"
    >
      <div v-for="{ first, cells } in rows" :key="first" class="row" role="row">
        <span class="muted address" role="rowheader">{{ addressAt(first) }}</span>
        <span
          v-for="(cell, index) in cells"
          :id="`cell-${first + index}`"
          :key="index"
          role="gridcell"
          :class="{ muted: cell === 0 }"
          :aria-selected="first + index === selected"
          @click="selected = first + index"
          @dblclick="changeSelected"
          >{{ cellText(cell) }}</span
        >
        <span class="muted text" role="gridcell">{{ cells.map(character).join('') }}</span>
      </div>
    </div>
  </div>
  <EmptyState v-else icon="file-binary"
    >When the program is paused, its memory can be read and changed here.</EmptyState
  >
</template>

<style scoped>
input.code {
  width: 220px;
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
