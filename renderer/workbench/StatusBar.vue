<!--
  The bar at the foot of the window: what the machine is doing, any long job, the program's size, the cursor's place, and
  controls for the machine's settings and speed.
-->
<script setup lang="ts">
import { computed } from 'vue';
import { hasErrors } from '@core/common/diagnostics';
import { count } from '@core/common/format';
import { useBuild } from '../build/build';
import BuildStatus from '../build/BuildStatus.vue';
import { useRunTarget } from '../build/run-target';
import RunTargetControl from '../build/RunTargetControl.vue';
import { useDebugging } from '../debugger/debugging';
import { useMachineType } from '../devices/machine-type';
import SettingControl from '../devices/SettingControl.vue';
import DriveWireStatus from '../drivewire/DriveWireStatus.vue';
import { useDocuments } from '../editor/documents';
import { useMachine } from '../terminal/machine';
import AppIcon from '../ui/AppIcon.vue';
import { shownDialog } from '../ui/dialogs';
import { isEnabled } from '../ui/command';
import { useCommands } from './command-list';
import JobProgress from './JobProgress.vue';
import { isScreenTab, useLayout } from './layout';

const machine = useMachine();
const build = useBuild();
const documents = useDocuments();
const debugging = useDebugging();
const layout = useLayout();
const repeat = useCommands().named('repeat');
const severity = computed(() => (hasErrors(build.diagnostics) ? 'error' : 'warning'));

const machineType = useMachineType();
const target = useRunTarget();
const canBoot = computed(() =>
  machineType.profile?.programKinds.some((kind) => machineType.bootMachine?.programKinds.includes(kind)),
);
const runsBooted = computed(() => canBoot.value && (build.report?.boot ?? target.chosen) !== undefined);
/** A machine that has its own screen has its settings and its speed in that tab, and these are another's. */
const profile = computed(() => (isScreenTab(layout.active) || runsBooted.value ? undefined : machineType.profile));
const choices = computed(() => profile.value?.settings.filter((setting) => setting.kind === 'choice') ?? []);
const clockRates = computed(() => profile.value?.clockRates ?? []);

const machineText = computed(() => {
  const { state } = machine;
  if (state.running) {
    if (state.debugging && debugging.view?.end) return `${state.name} has ended, and you can go back from there`;
    if (state.debugging && debugging.view) return `${state.name} is paused`;
    return `${state.name} is ${state.waiting ? 'waiting for input' : 'running'}`;
  }
  const { name = '', instructions, cycles, microseconds } = state;
  if (!instructions) return 'Ready';
  const length = cycles === undefined ? count(instructions, 'instruction') : count(cycles, 'cycle');
  const realTime = microseconds === undefined ? '' : `, ${(microseconds / 1e6).toFixed(2)} s on the real machine`;
  return `${name} ran for ${length}${realTime}`;
});

/** The time that the selected lines take, if each of their instructions runs once. */
const selectionTime = computed(() => {
  const { report } = build;
  const document = documents.active;
  if (!report || !document || document.state.selection.main.empty) return undefined;
  const { doc, selection } = document.state;
  const first = doc.lineAt(selection.main.from).number;
  const last = doc.lineAt(selection.main.to - 1).number;
  const selected = report.listing.filter(({ file, line }) => file === document.path && line >= first && line <= last);
  const total = selected.reduce((sum, { time = 0 }) => sum + time, 0);
  return total > 0 ? `${count(Math.round(total), report.notation.timeUnit)} selected` : undefined;
});
</script>

<template>
  <footer class="row status muted">
    <span class="dot" :class="{ running: machine.state.running }" />
    <span role="status" aria-label="Machine">{{ machineText }}</span>
    <button
      v-if="isEnabled(repeat)"
      class="row problems"
      title="Run the program again under the debugger, with the same input, and stop at its end"
      @click="repeat.run()"
    >
      <AppIcon name="debug-step-back" />Go back from here
    </button>
    <button v-if="build.diagnostics.length > 0" class="row problems" @click="layout.show('problems')">
      <AppIcon :name="severity" :class="severity" />{{ count(build.diagnostics.length, 'problem') }}
    </button>
    <DriveWireStatus />
    <JobProgress v-if="!shownDialog" />
    <span class="grow" />
    <span v-if="selectionTime">{{ selectionTime }}</span>
    <BuildStatus />
    <span v-if="documents.active && documents.cursor"
      >Line {{ documents.cursor.line }}, column {{ documents.cursor.column }}</span
    >
    <SettingControl v-for="setting in choices" :key="setting.key" :setting="setting" />
    <select v-if="clockRates.length > 0" v-model="machine.speed" aria-label="CPU speed">
      <option value="0">Full speed</option>
      <option v-for="rate in clockRates" :key="rate" :value="String(rate)">{{ rate }} MHz</option>
    </select>
    <RunTargetControl v-if="canBoot" />
  </footer>
</template>

<style scoped>
.status {
  flex: none;
  gap: 16px;
  height: 26px;
  padding: 0 12px;
  border-top: 1px solid var(--border);
  font-size: var(--text-small);
  background: var(--panel);
  white-space: nowrap;
}
.dot {
  width: 8px;
  height: 8px;
  margin-right: -8px;
  border-radius: 50%;
  background: var(--border-strong);
}
.dot.running {
  background: var(--good);
}
.problems {
  gap: 4px;
}
select {
  height: 22px;
  padding: 0 4px;
  border: 0;
  background: var(--panel);
}
</style>
