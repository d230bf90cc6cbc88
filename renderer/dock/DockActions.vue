<!-- The buttons at the end of a pane's row of tabs: those of the view in front, and those that maximise or hide the pane. -->
<script setup lang="ts">
import type { IDockviewHeaderActionsProps } from 'dockview-vue';
import { computed } from 'vue';
import { useMachine } from '../terminal/machine';
import IconButton from '../ui/IconButton.vue';
import { isScreenTab, useLayout } from '../workbench/layout';
import { shownDock } from './dock';
import { usePanes, viewNamed } from './panes';

const { params } = defineProps<{ params: IDockviewHeaderActionsProps }>();
const paneId = params.group.id;
const layout = useLayout();
const panes = usePanes();
const pane = computed(() => panes.all.find(({ id, isShown }) => id === paneId && isShown));
const front = computed(() => pane.value?.front ?? '');
const isMaximised = computed(() => shownDock.value?.isMaximised.value);
const screen = computed(() => {
  const tab = layout.named(front.value);
  if (tab?.kind !== 'terminal' || isScreenTab(tab)) return undefined;
  return useMachine().named(tab.session)?.screen(tab.channel);
});
const hasTwoDisks = computed(() => {
  const disks = pane.value?.items.filter((id) => layout.named(id)?.kind === 'disk') ?? [];
  return disks.length > 1 && disks.includes(front.value);
});
</script>

<template>
  <div v-if="pane" class="row actions">
    <component :is="viewNamed(front)?.actions" v-if="viewNamed(front)?.actions" />
    <IconButton v-if="screen" icon="clear-all" label="Clear" @click="screen.terminal.clear()" />
    <button v-if="hasTwoDisks" class="button small" @click="shownDock?.split(front, 'right')">Side by side</button>
    <button v-if="isMaximised" class="button small" @click="shownDock?.toggleMaximised(front)">Restore</button>
    <template v-else>
      <IconButton
        v-if="paneId !== 'files' && paneId !== 'side'"
        icon="screen-full"
        label="Maximise"
        @click="shownDock?.toggleMaximised(front)"
      />
      <IconButton
        v-if="paneId === 'output' || paneId === 'side'"
        :icon="paneId === 'side' ? 'chevron-right' : 'chevron-down'"
        label="Hide this pane"
        @click="panes.hideZone(paneId)"
      />
    </template>
  </div>
</template>

<style scoped>
.actions {
  gap: 2px;
  height: 100%;
  padding: 0 4px;
}
</style>
