<!--
  One terminal of a session. The Screen (screen.ts) outlives this view, which gives it a place on the page, fits it to that
  place, and tells the host how many rows and columns the main terminal has.
-->
<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted, useTemplateRef, watch } from 'vue';
import { MAIN_TERMINAL } from '@core/common/devices';
import { useOutputClick } from '../debugger/output-click';
import { host } from '../host';
import type { TerminalTab } from '../workbench/layout';
import GraphicsOffer from './GraphicsOffer.vue';
import { useMachine } from './machine';
import NoticeBar from './NoticeBar.vue';

const { tab } = defineProps<{ tab: TerminalTab }>();
const machine = useMachine();
const container = useTemplateRef<HTMLElement>('container');
const outputClick = useOutputClick(() => tab);
const session = computed(() => machine.named(tab.session));

function dismissNotice(): void {
  if (!session.value) return;
  session.value.dismissNotice();
  session.value.screen(tab.channel).terminal.focus();
}

function fit(): void {
  const screen = machine.named(tab.session)?.screen(tab.channel);
  if (!screen || !container.value?.clientHeight) return;
  screen.showIn(container.value);
  const { terminal } = screen;
  if (tab.channel === MAIN_TERMINAL) void host.setScreenSize(terminal.cols, terminal.rows, tab.session);
  if (machine.focusRequest !== tab.id) return;
  machine.focusRequest = undefined;
  terminal.focus();
}

const observer = new ResizeObserver(fit);
onMounted(() => {
  fit();
  if (container.value) observer.observe(container.value);
});
onBeforeUnmount(() => observer.disconnect());
watch(() => machine.focusRequest === tab.id, fit, { flush: 'post' });
</script>

<template>
  <div class="grow column">
    <NoticeBar v-if="session?.notice.value" :notice="session.notice.value" @dismiss="dismissNotice">
      <GraphicsOffer v-if="session.notice.value.kind === 'graphics'" :session="session" />
    </NoticeBar>
    <div class="grow frame">
      <div ref="container" class="screen" v-on="outputClick" />
    </div>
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
</style>
