<script setup lang="ts">
import { useBuild } from '../build/build';
import AppIcon from '../ui/AppIcon.vue';
import { isEnabled } from '../ui/command';
import CommandButton from '../ui/CommandButton.vue';
import logo from '../ui/logo.svg';
import { commandNamed } from './commands';
import { useWorkspace } from './workspace';

const [workspace, build] = [useWorkspace(), useBuild()];
const [run, stop] = [commandNamed('run'), commandNamed('stop')];
</script>

<template>
  <header class="row top">
    <img :src="logo" alt="" width="22" height="22" />
    <h1 class="cut">{{ workspace.state.project?.name ?? 'Ferrite' }}</h1>
    <button class="button primary" title="Build and run (F5)" :disabled="!isEnabled(run)" @click="run.run()">
      <AppIcon name="play" />Run
    </button>
    <button class="button" title="Stop (Shift+F5)" :disabled="!isEnabled(stop)" @click="stop.run()">
      <AppIcon name="debug-stop" />Stop
    </button>
    <input
      v-model="build.arguments"
      class="code"
      aria-label="Arguments"
      placeholder="Arguments"
      spellcheck="false"
      @keydown.enter="isEnabled(run) && run.run()"
    />
    <span class="grow" />
    <CommandButton v-for="id in ['shell', 'welcome', 'palette']" :key="id" :command="commandNamed(id)" />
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
  width: calc(17vw - 40px);
  font-size: 14px;
  font-weight: 600;
}
input {
  width: 320px;
}
</style>
