// The window's title, which tells one Ferrite from another in a task bar or a row of browser tabs.
import { watchEffect } from 'vue';
import { labelOf } from '../dock/labels';
import { useLayout } from './layout';
import { useWorkspace } from './workspace';

export function keepTitleUpToDate(): void {
  const layout = useLayout();
  const workspace = useWorkspace();
  watchEffect(() => {
    const label = layout.active && labelOf(layout.active.id);
    const tab = label?.isUnsaved ? `● ${label.title}` : label?.title;
    document.title = [tab, workspace.state.project?.name, 'Ferrite'].filter(Boolean).join(' — ');
  });
}
