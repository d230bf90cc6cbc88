<!--
  The main pane: a row of tabs, and under it the one in front. That is a source in the editor, a disk, a disk's sector
  editor, the manual or the welcome page.
-->
<script setup lang="ts">
import { undoDepth } from '@codemirror/commands';
import { computed, defineAsyncComponent } from 'vue';
import { baseName } from '@core/common/source-files';
import DiskView from '../disk/DiskView.vue';
import { useDrives } from '../disk/drives';
import SectorEditor from '../disk/SectorEditor.vue';
import { useDocuments } from '../editor/documents';
import SourceEditor from '../editor/SourceEditor.vue';
import AppIcon from '../ui/AppIcon.vue';
import type { TabItem } from '../ui/tab-item';
import TabBar from '../ui/TabBar.vue';
import { closeTab, commandNamed } from './commands';
import { useLayout, type Tab } from './layout';
import WelcomeView from './WelcomeView.vue';

/** The manual is large, so it is loaded only when it is opened. */
const HelpView = defineAsyncComponent(() => import('../help/HelpView.vue'));

const layout = useLayout();
const documents = useDocuments();
const drives = useDrives();

function itemOf(tab: Tab): TabItem {
  const { id } = tab;
  switch (tab.kind) {
    case 'source':
      return { id, title: baseName(tab.path), hint: tab.path, unsaved: documents.named(tab.path)?.isChanged };
    case 'disk': {
      const drive = drives.named(tab.drive);
      return { id, title: `/${tab.drive} ${drive?.fileName ?? ''}`, hint: drive?.image, icon: 'save' };
    }
    case 'sectors': {
      const unsaved = drives.placeIn(tab.drive).edit !== undefined;
      return { id, title: `/${tab.drive} sectors`, icon: 'file-binary', unsaved };
    }
    case 'help':
      return { id, title: 'Manual', icon: 'book' };
    case 'welcome':
      return { id, title: 'Welcome', icon: 'home' };
  }
}

const isEditedCopy = computed(() => documents.active?.isCopy && undoDepth(documents.active.state) > 0);
const drive = computed(() =>
  layout.active && 'drive' in layout.active ? drives.named(layout.active.drive) : undefined,
);
</script>

<template>
  <main class="column">
    <TabBar
      v-if="layout.tabs.length > 0"
      v-model="layout.activeId"
      label="Open files and disks"
      closable
      :tabs="layout.tabs.map(itemOf)"
      @close="closeTab"
    />
    <p v-if="isEditedCopy" class="row banner" role="status">
      <AppIcon name="info" class="muted" />
      <span class="grow">A browser gives Ferrite only a copy, so the file that you dropped is unchanged.</span>
      <button class="button small" @click="commandNamed('save-copy').run()">Save this copy…</button>
    </p>
    <SourceEditor v-if="documents.active" :document="documents.active" />
    <DiskView v-else-if="drive && layout.active?.kind === 'disk'" :key="drive.name" :drive="drive" />
    <SectorEditor v-else-if="drive" :key="`sectors of ${drive.name}`" :drive="drive" />
    <HelpView v-else-if="layout.active?.kind === 'help'" />
    <WelcomeView v-else />
  </main>
</template>
