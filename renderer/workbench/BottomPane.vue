<script setup lang="ts">
import { computed } from 'vue';
import { useBuild } from '../build/build';
import ProblemsView from '../build/ProblemsView.vue';
import { MAIN_CHANNEL, useMachine } from '../terminal/machine';
import TerminalView from '../terminal/TerminalView.vue';
import TraceView from '../terminal/TraceView.vue';
import IconButton from '../ui/IconButton.vue';
import TabBar from '../ui/TabBar.vue';
import { useLayout } from './layout';

const [layout, machine, build] = [useLayout(), useMachine(), useBuild()];

const titleOf = (channel: string): string =>
  channel === MAIN_CHANNEL ? 'Terminal' : channel.startsWith('p') ? `Printer /${channel}` : `/${channel}`;
const tabs = computed(() => [
  ...machine.channels.map((channel) => ({ id: channel, title: titleOf(channel) })),
  { id: 'problems', title: 'Problems', count: build.diagnostics.length },
  { id: 'trace', title: 'System calls' },
]);
</script>

<template>
  <section class="column" aria-label="Terminals and problems">
    <TabBar v-model="layout.bottom" label="Terminals and problems" :tabs="tabs">
      <label v-if="layout.bottom === 'trace'" class="row muted"
        ><input v-model="machine.tracing" type="checkbox" />Record</label
      >
      <IconButton
        v-if="layout.bottom !== 'problems'"
        icon="clear-all"
        label="Clear"
        @click="machine.clear(layout.bottom ?? '')"
      />
    </TabBar>
    <TerminalView
      v-for="channel in machine.channels"
      v-show="layout.bottom === channel"
      :key="channel"
      :channel="channel"
      :label="titleOf(channel)"
    />
    <ProblemsView v-if="layout.bottom === 'problems'" />
    <TraceView v-if="layout.bottom === 'trace'" />
  </section>
</template>
