<!--
  A disk's tab: a bar with the current directory and the disk's commands, the table of that directory's files, and a
  preview of the selected file. A banner warns when the disk is damaged, or when changes are going to a mere copy, and
  otherwise offers a bootable disk as the system disk.
-->
<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { splitPath } from '@core/formats/rbf/paths';
import type { Drive } from '@main/host/api';
import { driveWireCommands } from '../drivewire/commands';
import { host } from '../host';
import BootButton from '../screen/BootButton.vue';
import AppIcon from '../ui/AppIcon.vue';
import CommandButton from '../ui/CommandButton.vue';
import CommandMenu from '../ui/CommandMenu.vue';
import EmptyState from '../ui/EmptyState.vue';
import IconButton from '../ui/IconButton.vue';
import { useLoaded } from '../ui/loading';
import SplitPanes from '../ui/SplitPanes.vue';
import { diskCommands as commands } from './commands';
import { dropTarget } from './dragging';
import { useDrives } from './drives';
import FilePreview from './FilePreview.vue';
import FileTable from './FileTable.vue';
import { useHealth } from './health';
import { ACCEPT_OFFER, isOfferedAsSystem, switchSystemDisk } from './system-disk';

const { drive } = defineProps<{ drive: Drive }>();
const drives = useDrives();
const place = drives.placeIn(drive.name);
const health = useHealth(() => drive);

const { value: files, failure } = useLoaded(
  () => `${drive.revision} ${drive.problem} ${place.directory}`,
  () => host.listDirectory(drive.name, place.directory),
);
watch(files, () => (place.files = files.value ?? []));
// The directory may have been deleted, or its making undone.
watch(failure, (message) => {
  if (message?.includes('there is no')) place.directory = '/';
});

/** The breadcrumbs: the drive, and then each directory down to the current one. */
const crumbs = computed(() =>
  [`/${drive.name}`, ...splitPath(place.directory)].map((name, depth, all) => ({
    name,
    path: `/${all.slice(1, depth + 1).join('/')}`,
  })),
);
const previewed = computed(() =>
  place.selection.length === 1 ? files.value?.find(({ path }) => path === place.selection[0]) : undefined,
);
/** The preview opens when a file is first chosen in a directory, and then stays, so that the rows do not jump about. */
const hasPreview = ref(false);
watch(
  () => place.directory,
  () => (hasPreview.value = false),
  { flush: 'sync' },
);
watch(previewed, (file) => (hasPreview.value ||= file?.directory === false), { immediate: true });
const damage = computed(() => health.value?.findings.find(({ severity }) => severity === 'unsafe'));
const MORE_MENU = [
  [commands.newFile, commands.undelete, commands.label],
  [commands.check, commands.repair, commands.sectors],
  [driveWireCommands.serve, commands.saveImage, commands.eject],
];
</script>

<template>
  <div class="column grow disk-view">
    <div class="bar">
      <CommandButton :command="commands.up" />
      <nav class="row grow crumbs" aria-label="Directory">
        <template v-for="({ name, path }, depth) in crumbs" :key="path">
          <AppIcon v-if="depth > 0" name="chevron-right" class="muted" />
          <button class="cut" v-bind="dropTarget(drive.name, path)" @click="drives.browse(drive.name, path)">
            {{ name }}
          </button>
        </template>
      </nav>
      <BootButton v-if="drive.hasBootTrack || drive.isBootable" :drive="drive" />
      <CommandButton
        v-for="command in [commands.add, commands.newDirectory, commands.export]"
        :key="command.id"
        :command="command"
      />
      <IconButton
        icon="newline"
        label="Convert the line ends of text going in and out"
        :pressed="drives.convertLineEnds"
        @click="drives.convertLineEnds = !drives.convertLineEnds"
      />
      <span class="divider" />
      <CommandButton :command="commands.undo" :title="drive.undo ? `Undo: ${drive.undo}` : 'Undo'" />
      <CommandButton :command="commands.redo" :title="drive.redo ? `Redo: ${drive.redo}` : 'Redo'" />
      <span class="divider" />
      <button
        class="system code"
        aria-label="System disk /dd"
        :aria-pressed="drive.isSystem"
        :title="
          drive.isSystem ? 'This is the system disk, /dd. Click to stop using it' : 'Make this the system disk, /dd'
        "
        @click="switchSystemDisk(drive)"
      >
        /dd
      </button>
      <IconButton
        :icon="drive.writeProtected ? 'lock' : 'unlock'"
        label="Write protect"
        :title="drive.readOnlyReason ? `Write protected: ${drive.readOnlyReason}` : 'Write protect'"
        :pressed="drive.writeProtected"
        :disabled="drive.readOnlyReason !== undefined"
        @click="commands.protect.run()"
      />
      <CommandButton :command="commands.check" />
      <CommandButton :command="commands.shell" />
      <CommandMenu :groups="MORE_MENU"><IconButton icon="ellipsis" label="More" /></CommandMenu>
    </div>

    <p v-if="damage" class="row banner" role="status">
      <AppIcon name="warning" class="warning" /><span class="grow"
        >This disk is damaged. You can read it, but not change it until it is repaired.</span
      >
      <button class="button small" @click="commands.check.run()">Details…</button>
    </p>
    <p v-else-if="drive.isCopy && drive.isChanged" class="row banner" role="status">
      <AppIcon name="info" class="muted" /><span class="grow"
        >A browser gives Ferrite only a copy, so the image that you dropped is unchanged.</span
      >
      <button class="button small" @click="commands.saveImage.run()">Save this copy…</button>
    </p>
    <p v-else-if="isOfferedAsSystem(drive)" class="row banner" role="status">
      <AppIcon name="info" class="muted" /><span class="grow"
        >This disk is bootable. As the system disk, /dd, it gives programs the files that they expect there.</span
      >
      <button class="button small" @click="switchSystemDisk(drive)">{{ ACCEPT_OFFER }}</button>
      <button class="button small" @click="place.hasAnsweredOffer = true">Not now</button>
    </p>

    <EmptyState v-if="drive.problem ?? failure" icon="error">{{ drive.problem ?? failure }}</EmptyState>
    <SplitPanes
      v-else
      name="preview"
      label="Height of the preview"
      direction="vertical"
      :first="55"
      :single="!hasPreview"
    >
      <template #first><FileTable v-if="files" :drive="drive" :files="files" /></template>
      <template #second><FilePreview :drive="drive" :file="previewed" /></template>
    </SplitPanes>
  </div>
</template>

<style scoped>
.bar {
  gap: 2px;
  padding: 0 4px;
}
.crumbs {
  gap: 0;
}
.crumbs button {
  padding: 2px 5px;
  border-radius: 4px;
}
.crumbs button:hover {
  background: var(--hover);
}
.crumbs button:last-child {
  font-weight: 600;
}
.system {
  flex: none;
  height: 26px;
  padding: 0 5px;
  border-radius: var(--radius);
  color: var(--muted);
  font-size: var(--text-small);
}
.system:hover {
  background: var(--hover);
}
.system[aria-pressed='true'] {
  color: var(--accent);
  background: var(--selected);
}
.divider {
  width: 1px;
  height: 16px;
  margin: 0 3px;
  background: var(--border);
}
</style>
