// Opens the settings form, and saves what has been worked out, for the project of the source that is in front.
import { changesFor } from '@core/project/findings';
import type { ProjectView } from '@main/host/api';
import { useBuild } from '../build/build';
import { host } from '../host';
import { showDialog } from '../ui/dialogs';
import { useNotices } from '../ui/notices';
import { useWorkspace } from '../workbench/workspace';
import { relativePath } from './relative-paths';
import SettingsDialog from './SettingsDialog.vue';

export async function editSettings(): Promise<void> {
  const project = await useBuild().currentProject();
  const folder = project?.folder ?? useWorkspace().state.project?.folder ?? '';
  const [stated, paths] = await Promise.all([host.projectSettings(project?.file), host.allFiles()]);
  const files = paths.flatMap((path) => relativePath(folder, path) ?? []);
  await showDialog(SettingsDialog, { stated, project, files });
}

export async function saveFindings({ file, findings }: ProjectView): Promise<void> {
  if (!findings) return;
  const stated = await host.projectSettings(file);
  await host.saveProjectSettings(changesFor(findings, stated ?? {}), file);
  useBuild().rebuild();
  useNotices().show('info', `Saved ${useWorkspace().shorten(file)}.`);
}
