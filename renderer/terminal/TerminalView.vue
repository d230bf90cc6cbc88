<!--
  One of the running machine's terminals. The Screen (screen.ts) outlives this view, which gives it a place on the page,
  fits it to that place, and tells the host how many rows and columns the main terminal has.
-->
<script setup lang="ts">
import { onBeforeUnmount, onMounted, useTemplateRef } from 'vue';
import { MAIN_TERMINAL } from '@core/common/devices';
import { host } from '../host';
import { useMachine } from './machine';

const { channel } = defineProps<{ channel: string; label: string }>();
const machine = useMachine();
const container = useTemplateRef<HTMLElement>('container');

function fit(): void {
  if (!container.value || !machine.channels.includes(channel)) return;
  const screen = machine.screen(channel);
  screen.showIn(container.value);
  if (channel === MAIN_TERMINAL) void host.setScreenSize(screen.terminal.cols, screen.terminal.rows);
}

const observer = new ResizeObserver(fit);
onMounted(() => {
  fit();
  if (container.value) observer.observe(container.value);
});
onBeforeUnmount(() => observer.disconnect());
</script>

<template>
  <div class="grow frame" role="tabpanel" :aria-label="label">
    <div ref="container" class="screen" />
    <p v-if="machine.state.name === undefined" class="muted hint">
      A program's output appears here when you press Run, and you type its input here.
    </p>
  </div>
</template>

<style scoped>
.frame {
  position: relative;
  font-variant-ligatures: none;
}
.screen {
  position: absolute;
  inset: 6px 0 2px 12px;
}
.screen :deep(.xterm-viewport) {
  background: none;
}
.hint {
  position: absolute;
  top: 6px;
  left: 12px;
}
</style>
