// The commands that move, hide and close tabs and views. The palette has them for whichever was used last, and each
// tab's own menu has them for that tab.
import { useDocuments } from '../editor/documents';
import { useMachine } from '../terminal/machine';
import type { Command } from '../ui/command';
import { useLayout } from '../workbench/layout';
import { shownDock } from './dock';
import { usePanes, viewNamed } from './panes';

/** Closes a tab, or hides a view. The user is asked first if work would be lost, and may keep the tab. */
export async function closeTab(id: string): Promise<void> {
  const layout = useLayout();
  const tab = layout.named(id);
  if (viewNamed(id)) return layout.hideView(id);
  if (tab?.kind === 'terminal') return useMachine().close(tab);
  if (tab?.kind === 'source') {
    const isClosed = await useDocuments().close(tab.path);
    if (!isClosed) return;
  }
  layout.close(id);
}

/** `item` gives the id of the tab or view to act on. */
export function paneCommands(item: () => string): Command[] {
  const panes = usePanes();
  const canSplit = (): boolean => (panes.paneOf(item())?.items.length ?? 0) > 1;
  const own: Omit<Command, 'menu'>[] = [
    {
      id: 'maximise',
      title: 'Maximise or restore the pane',
      shortcut: 'Mod+Shift+Enter',
      run: () => shownDock.value?.toggleMaximised(item()),
    },
    {
      id: 'split-right',
      title: 'Move the tab to a new pane on the right',
      enabled: canSplit,
      run: () => shownDock.value?.split(item(), 'right'),
    },
    {
      id: 'split-below',
      title: 'Move the tab to a new pane below',
      enabled: canSplit,
      run: () => shownDock.value?.split(item(), 'bottom'),
    },
    { id: 'reset-layout', title: 'Reset the layout', run: () => useLayout().reset() },
  ];
  return own.map((command) => ({ ...command, menu: 'View' }));
}
