<script setup lang="ts">
// The disassembly around the chosen frame's instruction. A click on a row sets or clears a breakpoint there.
import { addressText } from '@core/common/notation';
import type { DebugView } from '@core/debugger/debugger';
import type { InstructionView } from '@core/debugger/views';
import { host } from '../host';
import { useLoaded } from '../ui/loading';
import { useDebugging } from './debugging';

const { view } = defineProps<{ view: DebugView }>();
const debugging = useDebugging();
const { value: instructions } = useLoaded(
  () => [view, debugging.frame],
  () => host.instructions(debugging.frame),
);

function hasBreakpoint({ image, offset }: InstructionView): boolean {
  return offset !== undefined && debugging.at({ image, offset }) !== undefined;
}

/** An instruction that lies in no image has no offset, and cannot have a breakpoint. */
async function toggleBreakpoint({ image, offset }: InstructionView): Promise<void> {
  if (offset !== undefined) await debugging.toggle({ image, offset });
}
</script>

<template>
  <ul>
    <li v-for="instruction in instructions" :key="instruction.address">
      <button
        class="row code instruction"
        title="Set or clear a breakpoint"
        :class="{ current: instruction.address === view.frames[debugging.frame]?.pc }"
        :aria-pressed="hasBreakpoint(instruction)"
        @click="toggleBreakpoint(instruction)"
      >
        <span class="error mark">{{ hasBreakpoint(instruction) ? '●' : '' }}</span>
        <span class="muted">{{ addressText(instruction.address, view.notation) }}</span>
        <span class="label cut">{{ instruction.label }}</span>
        <span class="text">{{ instruction.text }}</span>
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
