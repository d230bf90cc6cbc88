import { defineStore } from 'pinia';
import { computed, ref } from 'vue';

export type Tab = { id: string } & (
  { kind: 'source'; path: string } | { kind: 'disk' | 'sectors'; drive: string } | { kind: 'welcome' }
);

export const WELCOME: Tab = { id: 'welcome', kind: 'welcome' };
export const sourceTab = (path: string): Tab => ({ id: `source:${path}`, kind: 'source', path });
export const driveTab = (kind: 'disk' | 'sectors', drive: string): Tab => ({ id: `${kind}:${drive}`, kind, drive });

/** What is in front in each pane. */
export const useLayout = defineStore('layout', () => {
  const tabs = ref<Tab[]>([]);
  const activeId = ref<string>();
  const active = computed(() => tabs.value.find(({ id }) => id === activeId.value));
  const right = ref<string | undefined>('listing');
  /** A terminal's channel, `problems` or `trace`. */
  const bottom = ref<string | undefined>('output');

  function open(tab: Tab): void {
    if (!tabs.value.some(({ id }) => id === tab.id))
      tabs.value = [...tabs.value.filter(({ kind }) => kind !== 'welcome'), tab];
    activeId.value = tab.id;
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
