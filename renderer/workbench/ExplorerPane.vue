<script setup lang="ts">
import { ref, watch } from 'vue';
import { dropTarget, useDragging } from '../disk/dragging';
import { useDrives } from '../disk/drives';
import { openFile, showFile } from '../disk/opening';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import AppIcon from '../ui/AppIcon.vue';
import { isEnabled, type Command } from '../ui/command';
import CommandMenu from '../ui/CommandMenu.vue';
import CommandButton from '../ui/CommandButton.vue';
import EmptyState from '../ui/EmptyState.vue';
import VirtualList from '../ui/VirtualList.vue';
import { commandNamed } from './commands';
import { useExplorer, type ExplorerRow } from './explorer';
import { treeCommands } from './file-commands';

const INDENT_PIXELS = 14;

const { rows, toggle, reload } = useExplorer();
const [drives, machine, dragging] = [useDrives(), useMachine(), useDragging()];
const current = ref(-1);
const commands = treeCommands(() => rows.value?.[current.value]);
const runIfEnabled = (command: Command): unknown => isEnabled(command) && command.run();

async function open(row: ExplorerRow): Promise<void> {
  if (row.drive !== undefined && row.depth === 0) drives.browse(row.drive, '/');
  else if (row.expanded !== undefined) toggle(row);
  else await (row.drive === undefined ? host.open(row.path) : showFile(row.drive, row.path));
}

function onArrow(expand: boolean): void {
  const row = rows.value?.[current.value];
  if (row?.expanded === !expand) toggle(row);
  else if (row && !expand)
    current.value = Math.max(
      0,
      rows.value?.slice(0, current.value).findLastIndex(({ depth }) => depth < row.depth) ?? 0,
    );
}

function rowAttributes(row: ExplorerRow, index: number): Record<string, unknown> {
  const { drive, path, depth, expanded } = row;
  return {
    onContextmenu: () => (current.value = index),
    'aria-level': depth + 1,
    'aria-expanded': expanded,
    style: { paddingLeft: `${4 + depth * INDENT_PIXELS}px`, gap: '5px' },
    ...(drive !== undefined && expanded !== undefined && dropTarget(drive, path)),
    ...(drive !== undefined &&
      depth > 0 && { draggable: true, onDragstart: (event: DragEvent) => dragging.start(event, drive, [path]) }),
    ...(drive !== undefined && expanded === undefined && { onDblclick: () => openFile(drive, path) }),
  };
}

// A guest or another program may have made files in the project's folder.
window.addEventListener('focus', reload);
watch(() => machine.state, reload);
</script>

<template>
  <nav class="column explorer" aria-label="Files">
    <div class="bar">
      <h2 class="heading grow">Files</h2>
      <CommandButton
        v-for="id in ['new-source', 'new-disk', 'open', 'settings']"
        :key="id"
        :command="commandNamed(id)"
      />
    </div>
    <CommandMenu
      v-if="rows?.length"
      context
      :groups="[
        [commands.file, commands.folder],
        [commands.rename, commands.remove],
      ]"
    >
      <VirtualList
        v-slot="{ item: row }"
        v-model:current="current"
        role="tree"
        label="Project and disks"
        :items="rows"
        :row-attributes="rowAttributes"
        @pick="(row, event) => event.type === 'click' && event.detail < 2 && open(row)"
        @keydown.enter="rows[current] && open(rows[current])"
        @keydown.f2="runIfEnabled(commands.rename)"
        @keydown.delete="runIfEnabled(commands.remove)"
        @keydown.left="onArrow(false)"
        @keydown.right="onArrow(true)"
      >
        <AppIcon
          :name="row.expanded === undefined ? 'blank' : row.expanded ? 'chevron-down' : 'chevron-right'"
          class="muted"
          @click.stop="row.expanded !== undefined && toggle(row)"
        />
        <AppIcon :name="row.icon" class="muted" />
        <span :class="row.depth === 0 ? 'root' : 'cut'">{{ row.label }}</span>
        <span v-if="row.detail" class="muted cut">{{ row.detail }}</span>
      </VirtualList>
    </CommandMenu>
    <EmptyState v-else icon="files">Your project's files and your open disks appear here.</EmptyState>
  </nav>
</template>

<style scoped>
.explorer {
  background: var(--panel);
}
h2 {
  padding-left: 4px;
}
.root {
  font-weight: 600;
}
</style>
