<!--
  The files of one directory of a disk, as a table that can be sorted. Selecting, dragging, dropping and the context menu
  work as in a desktop's file manager.
-->
<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from 'vue';
import { Attribute, formatAttributes } from '@core/formats/os9/attributes';
import { formatOwner, type FileInfo } from '@core/disks/rbf/describe/files';
import type { Drive } from '@main/host/api';
import AppIcon from '../ui/AppIcon.vue';
import CommandMenu from '../ui/CommandMenu.vue';
import EmptyState from '../ui/EmptyState.vue';
import SortHeader from '../ui/SortHeader.vue';
import { useSorting, type Column } from '../ui/sorting';
import type { ListHandle } from '../ui/list-handle';
import VirtualList from '../ui/VirtualList.vue';
import { diskCommands as commands } from './commands';
import { dropTarget, useDragging } from './dragging';
import { useDrives } from './drives';

const COLUMNS: Column<FileInfo>[] = [
  { title: 'Name', name: 'name', key: ({ name }) => name },
  { title: 'Size', name: 'size', key: ({ size }) => size },
  { title: 'Attributes', name: 'attributes', key: ({ attributes }) => attributes },
  { title: 'Modified', name: 'modified', key: ({ modified }) => modified },
  { title: 'Owner', name: 'owner', key: ({ owner }) => owner },
];
const MENU = [
  [commands.open, commands.debug, commands.export],
  [commands.cut, commands.copy, commands.paste],
  [commands.rename, commands.remove, commands.properties],
  [commands.add, commands.newFile, commands.newDirectory],
];

const { drive, files } = defineProps<{ drive: Drive; files: FileInfo[] }>();
const place = useDrives().placeIn(drive.name);
const dragging = useDragging();
const list = useTemplateRef<ListHandle>('list');
const directoriesFirst = ({ directory }: FileInfo): number => (directory ? 0 : 1);
const { order, sorted } = useSorting(() => files, COLUMNS, directoriesFirst);

const selected = computed(() => new Set(place.selection));
const current = ref(-1);
/** The row from which a selection with Shift extends. */
let anchor = 0;

/** Shift selects a range. With Ctrl or Command, a click adds or removes a file, and an arrow key only moves. */
function pick(file: FileInfo, event: MouseEvent | KeyboardEvent): void {
  const index = sorted.value.indexOf(file);
  if (event.shiftKey) {
    const range = sorted.value.slice(Math.min(anchor, index), Math.max(anchor, index) + 1);
    place.selection = range.map(({ path }) => path);
    return;
  }
  anchor = index;
  const keepsSelection = event.ctrlKey || event.metaKey;
  if (!keepsSelection) place.selection = [file.path];
  else if (event.type === 'click') toggle(file);
}

function toggle({ path }: FileInfo): void {
  place.selection = selected.value.has(path)
    ? place.selection.filter((other) => other !== path)
    : [...place.selection, path];
}

function onKey(event: KeyboardEvent): void {
  const { key } = event;
  const hasModifier = event.ctrlKey || event.metaKey;
  if (hasModifier && key.toLowerCase() === 'a') place.selection = files.map(({ path }) => path);
  else if (key === ' ' && sorted.value[current.value]) toggle(sorted.value[current.value]);
  else if (key.length === 1 && !hasModifier) selectNextStartingWith(key);
  else return;
  event.preventDefault();
}

/** The search starts after the current row, and wraps round. */
function selectNextStartingWith(letter: string): void {
  const candidates = [...sorted.value.slice(current.value + 1), ...sorted.value];
  const next = candidates.find(({ name }) => name.toLowerCase().startsWith(letter.toLowerCase()));
  if (next) place.selection = [next.path];
}

/** A right click or a drag acts on the whole selection if the file is part of it, and otherwise on that file alone. */
function ensureSelected({ path }: FileInfo): void {
  place.selection = selected.value.has(path) ? [...place.selection] : [path];
}

function rowAttributes(file: FileInfo): Record<string, unknown> {
  return {
    'aria-selected': selected.value.has(file.path),
    title: file.problem,
    draggable: true,
    onContextmenu: () => ensureSelected(file),
    onDragstart(event: DragEvent) {
      ensureSelected(file);
      return dragging.start(event, drive.name, [...place.selection]);
    },
    ...(file.directory && dropTarget(drive.name, file.path)),
  };
}

function iconOf({ problem, directory, attributes }: FileInfo): string {
  if (problem) return 'error';
  if (directory) return 'folder';
  return attributes & Attribute.execute ? 'gear' : 'file';
}

watch(
  [sorted, () => place.selection],
  () => {
    // The current row follows a single selection, wherever that was made and however the table is sorted.
    if (place.selection.length > 1) return;
    current.value = sorted.value.findIndex(({ path }) => selected.value.has(path));
    anchor = Math.max(0, current.value);
  },
  { immediate: true },
);
// Going into an empty directory takes the list away, and the focus with it. The next list takes the focus back.
watch(list, (now, before) => {
  if (before === null && document.activeElement === document.body) now?.focus();
});
</script>

<template>
  <CommandMenu context :groups="MENU">
    <div class="column files" v-bind="dropTarget(drive.name, place.directory)">
      <SortHeader v-model="order" :columns="COLUMNS" />
      <VirtualList
        v-if="sorted.length > 0"
        ref="list"
        v-slot="{ item: file }"
        v-model:current="current"
        :label="`Files in /${drive.name}`"
        aria-multiselectable="true"
        :items="sorted"
        :row-attributes="rowAttributes"
        @pick="pick"
        @activate="commands.open.run()"
        @keydown="onKey"
      >
        <span class="name row"
          ><AppIcon :name="iconOf(file)" :class="file.problem ? 'error' : 'muted'" /><span class="cut">{{
            file.name
          }}</span></span
        >
        <span class="size number code">{{ file.directory ? '' : file.size.toLocaleString('en-US') }}</span>
        <span class="attributes code muted">{{ formatAttributes(file.attributes) }}</span>
        <span class="modified code muted">{{ file.modified || 'no valid date' }}</span>
        <span class="owner code muted">{{ formatOwner(file.owner) }}</span>
      </VirtualList>
      <EmptyState v-else icon="inbox" tabindex="0"
        >This directory is empty. Drop files or folders here to copy them in.</EmptyState
      >
    </div>
  </CommandMenu>
</template>

<style scoped>
.files :deep(.name) {
  flex: 1;
}
.files :deep(.size) {
  flex: 0 0 84px;
  justify-content: flex-end;
  margin-right: 12px;
}
.files :deep(.attributes) {
  flex: 0 0 78px;
}
.files :deep(.modified) {
  flex: 0 0 128px;
}
.files :deep(.owner) {
  flex: 0 0 56px;
}
</style>
