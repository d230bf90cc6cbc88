// Brings the window back as it was: its tabs, its layout, the breakpoints and the watches. The host keeps this state
// beside its own record of the project and the disks, which it has opened again before the page starts.
import { watch } from 'vue';
import type { KeptTab, PageState } from '@main/host/api';
import { useDebugging } from '../debugger/debugging';
import { useDrives } from '../disk/drives';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { driveTab, HELP, useLayout, type Tab } from './layout';
import { VIEWS } from './views';

function keptForm(tab: Tab): KeptTab | undefined {
  if (tab.kind === 'source') return { kind: tab.kind, path: tab.path };
  if (tab.kind === 'disk' || tab.kind === 'sectors') return { kind: tab.kind, drive: tab.drive };
  return tab.kind === 'help' ? { kind: 'help' } : undefined;
}

/** A file or a disk that has gone since gets no tab. */
async function reopen(tab: KeptTab): Promise<void> {
  const layout = useLayout();
  if (tab.kind === 'help') layout.open(HELP, false);
  else if (tab.kind === 'source')
    await useDocuments()
      .open(tab.path, false)
      .catch(() => undefined);
  else if (useDrives().named(tab.drive)) layout.open(driveTab(tab.kind, tab.drive), false);
}

export async function restorePageState(state: PageState | undefined): Promise<void> {
  if (!state) return;
  const layout = useLayout();
  const debugging = useDebugging();
  for (const tab of state.tabs) await reopen(tab);

  const exists = (id: string): boolean => layout.named(id) !== undefined || VIEWS.some((view) => view.id === id);
  const homes = Object.entries(state.layout.homes).filter(([id]) => exists(id) || !id.includes(':'));
  Object.assign(layout.choices, state.layout, { homes: Object.fromEntries(homes) });
  for (const id of state.recent.filter(exists).toReversed()) layout.front(id);
  debugging.expressions = state.watches;
  await debugging.replace(state.breakpoints).catch(() => undefined);
}

export function keepPageState(): void {
  const layout = useLayout();
  const debugging = useDebugging();
  const state = (): PageState => ({
    tabs: layout.tabs.flatMap((tab) => keptForm(tab) ?? []),
    recent: layout.recent,
    layout: layout.choices,
    // A breakpoint on an address means nothing in another build.
    breakpoints: debugging.breakpoints.filter((breakpoint) => 'line' in breakpoint),
    watches: debugging.expressions,
  });
  // Going through JSON both watches every part, and makes plain data of the stores' proxies.
  watch(
    () => JSON.stringify(state()),
    (json) => host.keepPageState(JSON.parse(json) as PageState).catch(() => undefined),
    { immediate: true },
  );
}
