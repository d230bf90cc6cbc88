<script setup lang="ts">
// The raw stacks of the paused program, the newest item first, each with what it is. A click on a return address goes
// to the call that pushed it.
import { count } from '@core/common/format';
import { addressText } from '@core/common/notation';
import { baseName } from '@core/common/source-files';
import type { DebugView } from '@core/debugger/debugger';
import type { StackRow } from '@core/debugger/stack-view';
import { host } from '../host';
import { useLoaded } from '../ui/loading';
import { useDebuggedBuild } from './debugged-build';
import { useDebugging } from './debugging';
import { useRadix } from './radix';

const { view } = defineProps<{ view: DebugView }>();
const debugging = useDebugging();
const radix = useRadix();
const { value: stacks } = useLoaded(
  () => view,
  () => host.stacks(),
);

function noteOf({ note, place }: StackRow): string {
  return place ? `${note}, ${baseName(place.file)}:${useDebuggedBuild().asNow(place).line}` : note;
}

function hasFrame({ frame }: StackRow): boolean {
  return frame !== undefined && frame < view.frames.length;
}
</script>

<template>
  <p v-if="stacks?.length === 0" class="muted remark">No stack is in use.</p>
  <template v-for="{ title, rows, omitted, remark } in stacks" :key="title">
    <h4 v-if="title" class="muted remark">{{ title }}</h4>
    <p v-if="rows.length === 0" class="muted remark">{{ remark ?? 'Empty' }}</p>
    <ul v-else class="scroll cells" :aria-label="title || 'Stack'" tabindex="0">
      <li v-for="(row, index) in rows" :key="index" :class="row.kind">
        <component
          :is="hasFrame(row) ? 'button' : 'div'"
          class="cell"
          :title="`${radix.textOf(row)}  ${noteOf(row)}`"
          @click="hasFrame(row) && debugging.showFrame(row.frame ?? 0)"
        >
          <span class="code muted">{{ addressText(row.address, view.notation) }}</span>
          <span class="code cut content">{{ radix.textOf(row) }}</span>
          <span class="note">{{ noteOf(row) }}</span>
        </component>
      </li>
      <li v-if="omitted > 0" class="muted remark">{{ count(omitted, view.wordBits === 8 ? 'byte' : 'word') }} more</li>
    </ul>
  </template>
</template>

<style scoped>
.remark {
  margin: 0;
  padding: 2px 10px 2px 24px;
  font-size: var(--text-small);
  font-weight: 400;
}
h4.remark {
  font-weight: 600;
}
.cells {
  display: grid;
  grid-template-columns: max-content fit-content(34%) minmax(0, 1fr);
  max-height: 40vh;
}
li,
.cell {
  grid-column: 1 / -1;
}
li:not(.remark),
.cell {
  display: grid;
  grid-template-columns: subgrid;
}
.cell {
  align-items: baseline;
  column-gap: var(--gap);
  padding: 2px var(--gap) 2px 24px;
  text-align: left;
}
button.cell:hover {
  background: var(--hover);
}
.content {
  color: var(--syntax-number);
}
.note {
  font-size: var(--text-small);
  overflow-wrap: anywhere;
}
.register .note {
  color: var(--muted);
}
/* A return address is the oldest item of its frame, so a line under it parts that frame from the caller's. */
.return {
  border-bottom: 1px dashed var(--border-strong);
}
.return .note {
  font-weight: 600;
}
</style>
