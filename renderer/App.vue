<!--
  The whole window: the top bar, the panes and the status bar, with notices and any dialog over them. A file that is dropped
  anywhere in the window is opened.
-->
<script setup lang="ts">
import { ref } from 'vue';
import { useDragging } from './disk/dragging';
import DockArea from './dock/DockArea.vue';
import { connected } from './host';
import FolderQuestion from './project/FolderQuestion.vue';
import { shownDialog } from './ui/dialogs';
import { droppedEntries } from './ui/files';
import NoticeStack from './ui/NoticeStack.vue';
import StatusBar from './workbench/StatusBar.vue';
import TopBar from './workbench/TopBar.vue';
import { useWorkspace } from './workbench/workspace';

const workspace = useWorkspace();
const dragging = useDragging();

/** Whether files are being dragged over a part of the window that would open them. */
const hovering = ref(false);

const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;

// A disk's own drop targets take a drop first; whatever they leave is opened.
window.addEventListener('dragover', (event) => {
  hovering.value = hasFiles(event) && !event.defaultPrevented && !dragging.dragged;
  if (hasFiles(event)) event.preventDefault();
});
window.addEventListener('dragleave', (event) => {
  const hasLeftWindow = event.relatedTarget === null;
  if (hasLeftWindow) hovering.value = false;
});
window.addEventListener('drop', () => (hovering.value = false), { capture: true });
window.addEventListener('drop', (event) => {
  if (!event.dataTransfer || !hasFiles(event)) return;
  event.preventDefault();
  const isFromOwnDisk = dragging.take(event) !== undefined;
  if (!isFromOwnDisk) void workspace.openDropped([...event.dataTransfer.files], droppedEntries(event.dataTransfer));
});
</script>

<template>
  <div class="column">
    <p v-if="!connected" class="lost" role="alert">
      This page has lost Ferrite, which has ended or is open in another tab. Copy any unsaved text before you reload.
    </p>
    <TopBar />
    <FolderQuestion />
    <DockArea />
    <StatusBar />
    <div v-if="hovering" class="hover"><span>Drop to open</span></div>
    <NoticeStack />
    <component
      :is="shownDialog.component"
      v-if="shownDialog"
      :key="shownDialog.key"
      v-bind="shownDialog.props"
      @done="shownDialog.finish"
    />
  </div>
</template>

<style scoped>
.lost {
  padding: 6px 12px;
  color: var(--on-accent);
  background: var(--accent);
}
.hover {
  position: fixed;
  z-index: 40;
  inset: 4px;
  display: grid;
  place-items: end center;
  border: 2px dashed var(--accent);
  border-radius: 10px;
  pointer-events: none;
}
.hover span {
  margin-bottom: 40px;
  padding: 6px 14px;
  border-radius: 16px;
  font-weight: 600;
  color: var(--on-accent);
  background: var(--accent);
}
</style>
