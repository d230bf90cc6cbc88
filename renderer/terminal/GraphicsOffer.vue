<!-- The way forward for a program that wants graphics: to run it on a booted system, or first to open a disk with one. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { Drive } from '@main/host/api';
import { useBuild } from '../build/build';
import { useRunTarget } from '../build/run-target';
import { host } from '../host';
import { bootDisk } from '../screen/commands';
import { useWorkspace } from '../workbench/workspace';
import type { Session } from './session';

const { session } = defineProps<{ session: Session }>();
const target = useRunTarget();
const workspace = useWorkspace();
const drive = computed(() => target.bootable.find(({ isSystem }) => isSystem) ?? target.bootable.at(0));
/** A program that was started at a shell's prompt has to be started at the booted system's. */
const isShell = computed(() => session.state.origin === 'shell');

async function accept(chosen: Drive): Promise<void> {
  if (isShell.value) return bootDisk(chosen, 'run');
  const { state } = session;
  target.image = chosen.image;
  if (state.origin === 'run') return useBuild().runAgain(state.running && state.debugging ? 'debug' : 'run');
  await host.stop(session.id);
  await target.runStoredAgain();
}
</script>

<template>
  <button v-if="drive" class="button small primary" @click="accept(drive)">
    {{ isShell ? 'Boot' : 'Run on' }} {{ drive.fileName }}
  </button>
  <template v-else>
    <span class="muted">Open a bootable OS-9 disk to run it on that.</span>
    <button class="button small" @click="workspace.chooseFiles()">Open a disk…</button>
  </template>
</template>
