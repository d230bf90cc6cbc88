// What the tab of each source, disk, terminal and view shows.
import { baseName } from '@core/common/source-files';
import { useDrives } from '../disk/drives';
import { useDocuments } from '../editor/documents';
import { useMachine } from '../terminal/machine';
import { iconOfFile } from '../ui/file-icons';
import { isScreenTab, useLayout, WELCOME, type Tab } from '../workbench/layout';
import { viewNamed } from './panes';

export interface Label {
  title: string;
  /** The name that a screen reader gives the tab and its content. */
  name: string;
  icon?: string;
  /** The tab's tooltip. */
  hint?: string;
  /** A number to show in a badge, unless it is 0. */
  count?: number;
  /** A tab with unsaved changes shows a dot in place of its cross. */
  isUnsaved?: boolean;
  isRunning?: boolean;
}

function labelOfTab(tab: Tab): Omit<Label, 'name'> {
  switch (tab.kind) {
    case 'source': {
      const isUnsaved = useDocuments().named(tab.path)?.isChanged;
      return { title: baseName(tab.path), icon: iconOfFile(tab.path), hint: tab.path, isUnsaved };
    }
    case 'disk': {
      const drive = useDrives().named(tab.drive);
      return { title: `/${tab.drive} ${drive?.fileName ?? ''}`, hint: drive?.image, icon: 'save' };
    }
    case 'sectors': {
      const isUnsaved = useDrives().placeIn(tab.drive).edit !== undefined;
      return { title: `/${tab.drive} sectors`, icon: 'file-binary', isUnsaved };
    }
    case 'terminal': {
      const session = useMachine().named(tab.session);
      const icon = isScreenTab(tab) ? 'vm' : 'terminal';
      return { title: session?.titleOf(tab.channel) ?? '', icon, isRunning: session?.state.running };
    }
    case 'help':
      return { title: 'Manual', icon: 'book' };
    case 'welcome':
      return { title: 'Welcome', icon: 'home' };
  }
}

export function labelOf(id: string): Label {
  const view = viewNamed(id);
  if (view) return { title: view.title, name: view.title, count: view.count?.() };
  const tab = useLayout().named(id) ?? WELCOME;
  const label = labelOfTab(tab);
  if (isScreenTab(tab)) return { ...label, name: `Screen: ${label.title}` };
  return { ...label, name: tab.kind === 'terminal' ? `Terminal: ${label.title}` : label.title };
}
