<!--
  The Files view: one tree of the project's files and the open disks, whose rows come from explorer.ts. A click opens a
  file, and a disk's files can be dragged and dropped.
-->
<script setup lang="ts">
import { onBeforeUnmount, ref, useTemplateRef, watch } from 'vue';
import { dropTarget, useDragging } from '../disk/dragging';
import { useDrives } from '../disk/drives';
import { openFile, showFile } from '../disk/opening';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import AppIcon from '../ui/AppIcon.vue';
import { isEnabled, type Command } from '../ui/command';
import CommandMenu from '../ui/CommandMenu.vue';
import EmptyState from '../ui/EmptyState.vue';
import { foldIcon } from '../ui/fold-icon';
import type { ListHandle } from '../ui/list-handle';
import VirtualList from '../ui/VirtualList.vue';
import { useExplorer, type ExplorerRow } from './explorer';
import { treeCommands } from './file-commands';

const INDENT_PIXELS = 14;

const { rows, followed, toggle, reload } = useExplorer();
const drives = useDrives();
const machine = useMachine();
const dragging = useDragging();
const current = ref(-1);
const list = useTemplateRef<ListHandle>('list');
const commands = treeCommands(() => rows.value?.[current.value]);
const runIfEnabled = (command: Command): unknown => isEnabled(command) && command.run();

async function open(row: ExplorerRow): Promise<void> {
  if (row.drive !== undefined && row.depth === 0) drives.browse(row.drive, '/');
  else if (row.expanded !== undefined) toggle(row);
  else if (row.drive === undefined) await host.open(row.path);
  else await showFile(row.drive, row.path);
}

/** The right arrow opens a folder. The left arrow closes an open one, and from any other row goes to its parent. */
function onArrow(expand: boolean): void {
  const all = rows.value ?? [];
  const row = all[current.value] as ExplorerRow | undefined;
  if (!row) return;
  if (row.expanded === !expand) {
    toggle(row);
  } else if (!expand) {
    const parent = all.slice(0, current.value).findLastIndex(({ depth }) => depth < row.depth);
    current.value = Math.max(0, parent);
  }
}

/** Only a first click opens a row. The arrow keys merely move, and a double click must not open it twice. */
async function onPick(row: ExplorerRow, event: MouseEvent | KeyboardEvent): Promise<void> {
  if (event.type === 'click' && event.detail < 2) await open(row);
}

function rowAttributes(row: ExplorerRow, index: number): Record<string, unknown> {
  return {
    onContextmenu: () => (current.value = index),
    'aria-level': row.depth + 1,
    'aria-expanded': row.expanded,
    style: { paddingLeft: `${4 + row.depth * INDENT_PIXELS}px`, gap: '5px' },
    ...diskAttributes(row),
  };
}

/** On a disk, a directory takes drops, a file runs on a double click, and all but the root can be dragged. */
function diskAttributes({ drive, path, depth, expanded }: ExplorerRow): Record<string, unknown> {
  if (drive === undefined) return {};
  const isFile = expanded === undefined;
  const attributes: Record<string, unknown> = isFile
    ? { onDblclick: () => openFile(drive, path) }
    : dropTarget(drive, path);
  if (depth === 0) return attributes;
  return { ...attributes, draggable: true, onDragstart: (event: DragEvent) => dragging.start(event, drive, [path]) };
}

// A guest or another program may have made files in the project's folder.
window.addEventListener('focus', reload);
onBeforeUnmount(() => window.removeEventListener('focus', reload));
watch(() => machine.state, reload);

// The tree follows the file in front. Its row may come a moment later, when the folders above it have been read.
watch(
  () => rows.value?.find(({ key }) => key === followed.value)?.key,
  (key) => {
    // A file may finish opening after the user has chosen another row, and F2 or Delete must still mean that row.
    const isUserInTree = document.activeElement?.closest('[role="tree"]');
    if (key === undefined || isUserInTree) return;
    current.value = rows.value?.findIndex((row) => row.key === key) ?? -1;
    list.value?.reveal(current.value);
  },
  { flush: 'post' },
);
</script>

<template>
  <nav class="column explorer" aria-label="Files">
    <CommandMenu
      v-if="rows?.length"
      context
      :groups="[
        [commands.file, commands.folder],
        [commands.rename, commands.remove],
      ]"
    >
      <VirtualList
        ref="list"
        v-slot="{ item: row }"
        v-model:current="current"
        role="tree"
        label="Project and disks"
        :items="rows"
        :row-attributes="rowAttributes"
        @pick="onPick"
        @keydown.enter="rows[current] && open(rows[current])"
        @keydown.f2="runIfEnabled(commands.rename)"
        @keydown.delete="runIfEnabled(commands.remove)"
        @keydown.left="onArrow(false)"
        @keydown.right="onArrow(true)"
      >
        <AppIcon :name="foldIcon(row.expanded)" class="muted" @click.stop="row.expanded !== undefined && toggle(row)" />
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
.root {
  font-weight: 600;
}
</style>
