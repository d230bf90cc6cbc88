<!--
  The tab of a source, a disk, a terminal or a view. A right click offers to move it, a double click maximises its pane, and a
  middle click closes it.
-->
<script setup lang="ts">
import type { IDockviewPanelHeaderProps } from 'dockview-vue';
import { computed } from 'vue';
import AppIcon from '../ui/AppIcon.vue';
import type { Command } from '../ui/command';
import CommandMenu from '../ui/CommandMenu.vue';
import { closeTab, paneCommands } from './commands';
import { shownDock } from './dock';
import { labelOf } from './labels';
import { viewNamed } from './panes';

const { params } = defineProps<{ params: IDockviewPanelHeaderProps }>();
const { id } = params.api;
const isView = viewNamed(id) !== undefined;
const label = computed(() => labelOf(id));
const close: Command = { id: 'close', menu: 'View', title: isView ? 'Hide' : 'Close', run: () => closeTab(id) };
const menu = [[close], paneCommands(() => id)];
</script>

<template>
  <CommandMenu context :groups="menu">
    <div
      class="tab"
      :title="label.hint"
      @mousedown.middle.prevent="closeTab(id)"
      @dblclick="shownDock?.toggleMaximised(id)"
    >
      <AppIcon v-if="label.icon" :name="label.icon" :class="{ good: label.isRunning }" />
      {{ label.title }}
      <span v-if="label.count" class="count">{{ label.count }}</span>
      <span
        v-if="!isView"
        class="close"
        :class="{ unsaved: label.isUnsaved }"
        :title="label.isUnsaved ? 'Unsaved changes' : 'Close'"
        @pointerdown.prevent.stop
        @click.stop="closeTab(id)"
      >
        <AppIcon :name="label.isUnsaved ? 'circle-filled' : 'close'" />
      </span>
    </div>
  </CommandMenu>
</template>

<style scoped>
.tab {
  display: flex;
  align-items: center;
  gap: 6px;
  height: 100%;
  padding: 0 9px;
  white-space: nowrap;
}
.tab:hover {
  color: var(--text);
}
.count {
  min-width: 18px;
  padding: 0 5px;
  border-radius: 9px;
  font-size: 11px;
  font-weight: 600;
  text-align: center;
  color: var(--on-accent);
  background: var(--accent);
}
.close {
  display: flex;
  margin-right: -6px;
  padding: 1px;
  border-radius: 4px;
  opacity: 0;
}
.tab:hover .close,
.dv-active-tab .close,
.close.unsaved {
  opacity: 1;
}
.close:hover {
  background: var(--hover);
}
</style>
