<script setup lang="ts">
import { addressText } from '@core/common/notation';
import type { DebugView } from '@core/debugger/debugger';
import { host } from '../host';
import { useLoaded } from '../ui/loading';
import { useDebugging } from './debugging';

const { view } = defineProps<{ view: DebugView }>();
const debugging = useDebugging();
const { value: instructions } = useLoaded(
  () => [view, debugging.frame],
  () => host.instructions(debugging.frame),
);
const hasBreakpoint = (offset: number | undefined): boolean =>
  offset !== undefined && debugging.at({ offset }) !== undefined;
</script>

<template>
  <ul>
    <li v-for="{ address, offset, label, text } in instructions" :key="address">
      <button
        class="row code instruction"
        title="Set or clear a breakpoint"
        :class="{ current: address === view.frames[debugging.frame]?.pc }"
        :aria-pressed="hasBreakpoint(offset)"
        @click="offset === undefined || debugging.toggle({ offset })"
      >
        <span class="error mark">{{ hasBreakpoint(offset) ? '●' : '' }}</span>
        <span class="muted">{{ addressText(address, view.notation) }}</span>
        <span class="label cut">{{ label }}</span>
        <span class="text">{{ text }}</span>
      </button>
    </li>
  </ul>
</template>

<style scoped>
.instruction {
  width: 100%;
  height: 20px;
  text-align: left;
}
.instruction:hover {
  background: var(--hover);
}
.instruction.current {
  background: var(--paused);
}
.mark {
  flex: 0 0 16px;
  text-align: right;
}
.label {
  flex: 0 0 9ch;
  font-weight: 650;
}
.text {
  overflow: hidden;
  white-space: pre;
}
</style>
