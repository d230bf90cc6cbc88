<!-- The content of one tab or view. It exists only while it is on screen, so all that must last is kept in a store. -->
<script setup lang="ts">
import type { IDockviewPanelProps } from 'dockview-vue';
import { computed, defineAsyncComponent } from 'vue';
import DiskView from '../disk/DiskView.vue';
import { useDrives } from '../disk/drives';
import SectorEditor from '../disk/SectorEditor.vue';
import { useDocuments } from '../editor/documents';
import SourceTab from '../editor/SourceTab.vue';
import ScreenView from '../screen/ScreenView.vue';
import { useMachine } from '../terminal/machine';
import TerminalView from '../terminal/TerminalView.vue';
import { isScreenTab, useLayout, WELCOME } from '../workbench/layout';
import WelcomeView from '../workbench/WelcomeView.vue';
import { usePanes, viewNamed } from './panes';

/** The manual is large, so it is loaded only when it is opened. */
const HelpView = defineAsyncComponent(() => import('../help/HelpView.vue'));

const { params } = defineProps<{ params: IDockviewPanelProps }>();
const { id } = params.api;
const layout = useLayout();
const panes = usePanes();
const view = viewNamed(id);
const tab = computed(() => layout.named(id));
const document = computed(() => (tab.value?.kind === 'source' ? useDocuments().named(tab.value.path) : undefined));
const drive = computed(() => (tab.value && 'drive' in tab.value ? useDrives().named(tab.value.drive) : undefined));
const session = computed(() => (tab.value?.kind === 'terminal' ? useMachine().named(tab.value.session) : undefined));
</script>

<template>
  <div v-if="panes.inSight.includes(id)" class="column">
    <component :is="view.component" v-if="view" />
    <SourceTab v-else-if="document" :document="document" />
    <template v-else-if="isScreenTab(tab)">
      <ScreenView
        v-if="session?.monitor && session.state.screen"
        :tab-id="id"
        :session="session"
        :monitor="session.monitor"
        :info="session.state.screen"
      />
    </template>
    <TerminalView v-else-if="tab?.kind === 'terminal'" :tab="tab" />
    <DiskView v-else-if="drive && tab?.kind === 'disk'" :drive="drive" />
    <SectorEditor v-else-if="drive" :drive="drive" />
    <HelpView v-else-if="tab?.kind === 'help'" />
    <WelcomeView v-else-if="id === WELCOME.id" />
  </div>
</template>
