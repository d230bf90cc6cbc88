<!-- The part of the window between its two bars, which the panes share. dock.ts says how they are kept in step. -->
<script setup lang="ts">
import { DockviewVue, type DockviewReadyEvent, type DockviewTheme, type VueComponent } from 'dockview-vue';
import { onBeforeUnmount, useTemplateRef, watch } from 'vue';
import { useLayout } from '../workbench/layout';
import { closeTab } from './commands';
import { Dock, shownDock } from './dock';
import DockActions from './DockActions.vue';
import DockItem from './DockItem.vue';
import DockTab from './DockTab.vue';
import { labelOf } from './labels';
import { usePanes } from './panes';

const THEME: DockviewTheme = { name: 'ferrite', className: 'dock-theme', dndTabIndicator: 'line' };

/** Dockview's type for a component does not admit one that declares its props. */
const PARTS = { item: DockItem, tab: DockTab, actions: DockActions } as unknown as Record<string, VueComponent>;

const layout = useLayout();
const panes = usePanes();
const area = useTemplateRef<HTMLElement>('area');

function measure(): void {
  if (area.value) shownDock.value?.resize(area.value.clientWidth, area.value.clientHeight);
}
const observer = new ResizeObserver(measure);
onBeforeUnmount(() => observer.disconnect());

function onReady({ api }: DockviewReadyEvent): void {
  shownDock.value = new Dock(api, (id) => void closeTab(id));
  measure();
  if (area.value) observer.observe(area.value);
}

function onPointerDown({ target }: PointerEvent): void {
  const isSash = target instanceof Element && target.classList.contains('dv-sash');
  if (isSash) window.addEventListener('pointerup', () => shownDock.value?.noteSizes(), { once: true });
}

/** All that the dock shows, as text. A key in the editor has this worked out again, but seldom changes it. */
function summary(): string {
  const names = panes.all.flatMap(({ items }) => items.map((id) => labelOf(id).name));
  const { size, choices } = layout;
  return JSON.stringify([
    panes.all,
    names,
    panes.sizes,
    panes.focused,
    size,
    choices.homes,
    shownDock.value?.isMaximised.value,
  ]);
}
watch(summary, () => shownDock.value?.update());
</script>

<template>
  <main ref="area" class="grow" @pointerdown.capture="onPointerDown">
    <DockviewVue
      class="dock"
      :theme="THEME"
      :components="{ item: PARTS.item }"
      :default-tab-component="PARTS.tab"
      :right-header-actions-component="PARTS.actions"
      no-panels-overlay="emptyGroup"
      scrollbars="native"
      disable-auto-resizing
      disable-floating-groups
      disable-tabs-overflow-list
      @ready="onReady"
    />
  </main>
</template>

<style scoped>
main {
  position: relative;
  overflow: hidden;
}
</style>
