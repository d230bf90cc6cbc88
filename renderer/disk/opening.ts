// What happens when the user picks a file on a disk: `showFile` is for a single click, and `openFile` for a double
// click. A program that needs another disk leads to an offer to open one.
import { ADVICE_TO_OPEN_DISK } from '@core/common/user-error';
import { parentPath } from '@core/formats/rbf/paths';
import { useBuild } from '../build/build';
import { useRunTarget } from '../build/run-target';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import type { Remedy } from '../ui/notices';
import { useWorkspace } from '../workbench/workspace';
import { useDrives } from './drives';

function edit(drive: string, path: string): Promise<void> {
  return useDocuments().open(useDrives().wholePath(drive, path));
}

/** Text goes to the editor, and anything else is shown in its disk. */
export async function showFile(drive: string, path: string): Promise<void> {
  const { kind } = await host.preview(drive, path);
  if (kind === 'text') await edit(drive, path);
  else useDrives().browse(drive, parentPath(path), [path]);
}

/** Text goes to the editor, and a program runs. */
export async function openFile(drive: string, path: string): Promise<void> {
  const { kind, runnable } = await host.preview(drive, path);
  if (kind === 'text') await edit(drive, path);
  else if (runnable) await useRunTarget().runStored(drive, path, useBuild().arguments, 'run');
}

export function remedyFor(message: string): Remedy | undefined {
  if (!message.includes(ADVICE_TO_OPEN_DISK)) return undefined;
  return { label: 'Open a disk…', run: useWorkspace().chooseFiles };
}
