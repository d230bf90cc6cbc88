<!-- The button in a bootable disk's tab that boots it, with a menu for the debugger and the machine's settings. -->
<script setup lang="ts">
import type { Drive } from '@main/host/api';
import AppIcon from '../ui/AppIcon.vue';
import type { Command } from '../ui/command';
import CommandMenu from '../ui/CommandMenu.vue';
import { bootDisk, editBootSettings } from './commands';

const { drive } = defineProps<{ drive: Drive }>();
const MENU: Command[][] = [
  [{ id: 'debug', menu: 'Disk', title: 'Boot with the debugger', run: () => bootDisk(drive, 'debug') }],
  [{ id: 'settings', menu: 'Disk', title: 'Settings for booting…', run: () => editBootSettings() }],
];
</script>

<template>
  <div class="row split">
    <button class="button small primary" title="Start the system that is on this disk" @click="bootDisk(drive, 'run')">
      <AppIcon name="vm" />Boot
    </button>
    <CommandMenu :groups="MENU">
      <button class="button small primary" aria-label="Other ways to boot" title="Other ways to boot">
        <AppIcon name="chevron-down" />
      </button>
    </CommandMenu>
  </div>
</template>

<style scoped>
.split {
  flex: none;
  gap: 1px;
  margin-right: 6px;
}
.split .button:first-child {
  border-radius: var(--radius) 0 0 var(--radius);
}
.split .button:last-child {
  padding: 0 2px;
  border-radius: 0 var(--radius) var(--radius) 0;
}
</style>
