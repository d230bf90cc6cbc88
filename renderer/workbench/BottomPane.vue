<!--
  The pane under the editor. It has a tab for each of the machine's terminals, for Problems and for Search, and, when they
  apply, for the trace of system calls and the debugger's memory and profile.
-->
<script setup lang="ts">
import { computed } from 'vue';
import { MAIN_TERMINAL } from '@core/common/devices';
import { useBuild } from '../build/build';
import ProblemsView from '../build/ProblemsView.vue';
import { useDebugging } from '../debugger/debugging';
import MemoryView from '../debugger/MemoryView.vue';
import ProfileView from '../debugger/ProfileView.vue';
import { useMachineType } from '../devices/machine-type';
import { useMachine } from '../terminal/machine';
import TerminalView from '../terminal/TerminalView.vue';
import TraceView from '../terminal/TraceView.vue';
import IconButton from '../ui/IconButton.vue';
import type { TabItem } from '../ui/tab-item';
import TabBar from '../ui/TabBar.vue';
import { useLayout } from './layout';
import SearchView from './SearchView.vue';

const layout = useLayout();
const machine = useMachine();
const machineType = useMachineType();
const build = useBuild();
const debugging = useDebugging();

const tabs = computed(() => {
  const items: TabItem[] = machine.channels.map((channel) => ({ id: channel, title: machine.titleOf(channel) }));
  items.push({ id: 'problems', title: 'Problems', count: build.diagnostics.length }, { id: 'search', title: 'Search' });
  if (machineType.has('trace')) items.push({ id: 'trace', title: 'System calls' });
  if (debugging.isActive) items.push({ id: 'memory', title: 'Memory' });
  if (debugging.profile) items.push({ id: 'profile', title: 'Profile' });
  return items;
});
/** When the chosen tab has gone, the main terminal is shown. */
const shown = computed(() => tabs.value.find(({ id }) => id === layout.bottom)?.id ?? MAIN_TERMINAL);
</script>

<template>
  <section class="column" aria-label="Terminals and problems">
    <TabBar
      :model-value="shown"
      label="Terminals and problems"
      :tabs="tabs"
      @update:model-value="layout.bottom = $event"
    >
      <label v-if="shown === 'trace'" class="row muted"
        ><input v-model="machine.tracing" type="checkbox" />Record</label
      >
      <IconButton v-if="shown === 'profile'" icon="clear-all" label="Clear" @click="debugging.profile = undefined" />
      <IconButton
        v-else-if="shown === 'trace' || machine.channels.includes(shown)"
        icon="clear-all"
        label="Clear"
        @click="machine.clear(shown)"
      />
    </TabBar>
    <TerminalView
      v-for="channel in machine.channels"
      v-show="shown === channel"
      :key="channel"
      :channel="channel"
      :label="machine.titleOf(channel)"
    />
    <ProblemsView v-if="shown === 'problems'" />
    <SearchView v-if="shown === 'search'" />
    <TraceView v-if="shown === 'trace'" />
    <MemoryView v-if="shown === 'memory'" />
    <ProfileView v-if="shown === 'profile' && debugging.profile" :profile="debugging.profile" />
  </section>
</template>
