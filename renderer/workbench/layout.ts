// The store of the window's layout: which tabs the centre pane has, and what is in front in each pane.
import { defineStore } from 'pinia';
import { computed, ref, type Ref } from 'vue';
import { MAIN_TERMINAL } from '@core/common/devices';
import { usePreference } from '../ui/preferences';

export type Tab = { id: string } & (
  { kind: 'source'; path: string } | { kind: 'disk' | 'sectors'; drive: string } | { kind: 'welcome' | 'help' }
);

export const WELCOME: Tab = { id: 'welcome', kind: 'welcome' };
export const HELP: Tab = { id: 'help', kind: 'help' };
export const sourceTab = (path: string): Tab => ({ id: `source:${path}`, kind: 'source', path });
export const driveTab = (kind: 'disk' | 'sectors', drive: string): Tab => ({ id: `${kind}:${drive}`, kind, drive });

export const useLayout = defineStore('layout', () => {
  const tabs = ref<Tab[]>([]);
  const activeId = ref<string>();
  const active = computed(() => tabs.value.find(({ id }) => id === activeId.value));
  /** The ID of the view in the right pane. */
  const right = usePreference('view', 'listing') as Ref<string | undefined>;
  /** What the bottom pane shows: a terminal's channel, or another view's name. */
  const bottom = ref<string | undefined>(MAIN_TERMINAL);

  /** Adds a tab, unless it is there already. The welcome page gives way to any new tab. */
  function open(tab: Tab, inFront = true): void {
    if (!tabs.value.some(({ id }) => id === tab.id))
      tabs.value = [...tabs.value.filter(({ kind }) => kind !== 'welcome'), tab];
    if (inFront || !active.value) activeId.value = tab.id;
  }

  /** When the tab in front closes, the next one takes its place, or else the last. */
  function close(id: string): void {
    const index = tabs.value.findIndex((tab) => tab.id === id);
    tabs.value = tabs.value.filter((tab) => tab.id !== id);
    if (activeId.value === id) activeId.value = tabs.value.at(Math.min(index, tabs.value.length - 1))?.id;
  }

  /** Brings the next or the previous tab to the front, and wraps round at either end. */
  function step(by: number): void {
    const index = tabs.value.findIndex(({ id }) => id === activeId.value);
    activeId.value = tabs.value.at((index + by) % tabs.value.length)?.id;
  }

  return { tabs, activeId, active, right, bottom, open, close, step };
});
