import { defineStore } from 'pinia';
import { computed, ref, type Ref } from 'vue';
import { usePreference } from '../ui/preferences';

export type Tab = { id: string } & (
  { kind: 'source'; path: string } | { kind: 'disk' | 'sectors'; drive: string } | { kind: 'welcome' | 'help' }
);

export const WELCOME: Tab = { id: 'welcome', kind: 'welcome' };
export const HELP: Tab = { id: 'help', kind: 'help' };
export const sourceTab = (path: string): Tab => ({ id: `source:${path}`, kind: 'source', path });
export const driveTab = (kind: 'disk' | 'sectors', drive: string): Tab => ({ id: `${kind}:${drive}`, kind, drive });

/** What is in front in each pane. */
export const useLayout = defineStore('layout', () => {
  const tabs = ref<Tab[]>([]);
  const activeId = ref<string>();
  const active = computed(() => tabs.value.find(({ id }) => id === activeId.value));
  const right = usePreference('view', 'listing') as Ref<string | undefined>;
  /** A terminal's channel, or another view's name. */
  const bottom = ref<string | undefined>('output');

  function open(tab: Tab, inFront = true): void {
    if (!tabs.value.some(({ id }) => id === tab.id))
      tabs.value = [...tabs.value.filter(({ kind }) => kind !== 'welcome'), tab];
    if (inFront || !active.value) activeId.value = tab.id;
  }

  function close(id: string): void {
    const index = tabs.value.findIndex((tab) => tab.id === id);
    tabs.value = tabs.value.filter((tab) => tab.id !== id);
    if (activeId.value === id) activeId.value = tabs.value.at(Math.min(index, tabs.value.length - 1))?.id;
  }

  function step(by: number): void {
    activeId.value = tabs.value.at(
      (tabs.value.findIndex(({ id }) => id === activeId.value) + by) % tabs.value.length,
    )?.id;
  }

  return { tabs, activeId, active, right, bottom, open, close, step };
});
