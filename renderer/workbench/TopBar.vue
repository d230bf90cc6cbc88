<!--
  The bar at the top of the window: the project's name, Run, Stop and Debug, and the program's arguments. While a program is
  being debugged, Continue or Pause and the stepping buttons take their place.
-->
<script setup lang="ts">
import { computed } from 'vue';
import { useBuild } from '../build/build';
import { useDebugging } from '../debugger/debugging';
import { useMachineType } from '../devices/machine-type';
import AppIcon from '../ui/AppIcon.vue';
import { isEnabled, shortcutText } from '../ui/command';
import CommandButton from '../ui/CommandButton.vue';
import CommandMenu from '../ui/CommandMenu.vue';
import logo from '../ui/logo.svg';
import { useCommands } from './command-list';
import { useWorkspace } from './workspace';

const workspace = useWorkspace();
const commands = useCommands();
const build = useBuild();
const debugging = useDebugging();
const run = commands.named('run');
const runWithInput = commands.named('run-with-input');
const stop = commands.named('stop');
const debug = commands.named('debug');
/** The IDs of the stepping commands, in groups: Restart, backwards and forwards. */
const STEPS = [['restart'], ['reverse', 'back', 'backInstruction'], ['instruction', 'over', 'into', 'out']];
const machineType = useMachineType();
const viewMenu = computed(() => [
  commands.all.filter((command) => command.id.startsWith('view-') && isEnabled(command)),
  [commands.named('maximise'), commands.named('reset-layout')],
]);
</script>

<template>
  <header class="row top">
    <img :src="logo" alt="" width="22" height="22" />
    <h1 class="cut">{{ workspace.state.project?.name ?? 'Ferrite' }}</h1>
    <button
      v-if="debugging.isActive && !debugging.view?.end"
      class="button primary resume"
      :title="debugging.view ? 'Continue (F5)' : 'Pause (F6)'"
      @click="commands.named(debugging.view ? 'continue' : 'pause').run()"
    >
      <AppIcon :name="debugging.view ? 'debug-continue' : 'debug-pause'" />{{ debugging.view ? 'Continue' : 'Pause' }}
    </button>
    <button
      v-else
      class="button primary"
      :class="{ resume: debugging.isActive }"
      title="Build and run (F5)"
      :disabled="!isEnabled(run)"
      @click="run.run()"
    >
      <AppIcon name="play" />Run
    </button>
    <button class="button" title="Stop (Shift+F5)" :disabled="!isEnabled(stop)" @click="stop.run()">
      <AppIcon name="debug-stop" />Stop
    </button>
    <template v-if="debugging.isActive">
      <div v-for="(group, index) in STEPS" :key="index" class="row steps">
        <CommandButton v-for="id in group" :key="id" :command="commands.named(id)" />
      </div>
    </template>
    <button
      v-else
      class="button"
      :title="`Debug (${shortcutText(debug)})`"
      :disabled="!isEnabled(debug)"
      @click="debug.run()"
    >
      <AppIcon name="debug-alt" />Debug
    </button>
    <button
      v-if="!debugging.isActive"
      class="button plain"
      aria-label="Run with input…"
      :title="`Run with input from a file, and compare the output (${shortcutText(runWithInput)})`"
      :disabled="!isEnabled(runWithInput)"
      @click="runWithInput.run()"
    >
      <AppIcon name="beaker" />Input…
    </button>
    <input
      v-if="!debugging.isActive && machineType.profile?.takesArguments"
      v-model="build.arguments"
      class="code"
      aria-label="Arguments"
      placeholder="Arguments"
      spellcheck="false"
      @keydown.enter="isEnabled(run) && run.run()"
    />
    <span class="grow" />
    <button class="button plain" title="Open Ferrite's shell" @click="commands.named('shell').run()">
      <AppIcon name="terminal" />Shell
    </button>
    <CommandMenu :groups="viewMenu">
      <button class="button plain"><AppIcon name="layout" />Views</button>
    </CommandMenu>
    <CommandButton v-for="id in ['welcome', 'palette', 'help']" :key="id" :command="commands.named(id)" />
  </header>
</template>

<style scoped>
.top {
  flex: none;
  height: 44px;
  padding: 0 10px;
  border-bottom: 1px solid var(--border);
  background: var(--panel);
}
h1 {
  width: calc(15vw - 40px);
  font-size: 14px;
  font-weight: 600;
}
.resume {
  width: 104px;
}
.steps {
  gap: 2px;
  padding-left: var(--gap);
  border-left: 1px solid var(--border);
}
.steps button {
  color: var(--text);
}
.plain {
  padding: 0 var(--gap);
  border-color: transparent;
  color: var(--muted);
}
input {
  width: 320px;
}
</style>
