// What can be done to a file or folder of the project, from the tree.
import { baseName } from '@core/common/source-files';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import type { Command } from '../ui/command';
import { choose, prompt } from '../ui/dialogs';
import { useNotices } from '../ui/notices';
import type { ExplorerRow } from './explorer';

export function treeCommands(
  current: () => ExplorerRow | undefined,
): Record<'file' | 'folder' | 'rename' | 'remove', Command> {
  const documents = useDocuments();
  const path = (): string => current()?.path ?? '';
  const onHost = (): boolean => current() !== undefined && current()?.drive === undefined;
  const isEntry = (): boolean => onHost() && current()?.depth !== 0;

  function create(kind: 'file' | 'folder'): Promise<unknown> {
    const folder = current()?.expanded === undefined ? path().replace(/[/\\][^/\\]*$/, '') : path();
    return prompt({
      title: `New ${kind}`,
      label: 'Name',
      action: 'Create',
      submit: (name) => host.createEntry(folder, name, kind),
    });
  }

  function rename(from: string): Promise<unknown> {
    const submit = async (name: string): Promise<void> => documents.renamed(from, await host.renameEntry(from, name));
    return prompt({
      title: `Rename ${baseName(from)}`,
      label: 'Name',
      action: 'Rename',
      initial: baseName(from),
      submit,
    });
  }

  async function remove(file: string): Promise<void> {
    if (!(await choose(`Delete ${baseName(file)}?`, 'It is moved away, and can be fetched back.', ['Delete']))) return;
    useNotices().show('info', `${baseName(file)} is now in ${await host.deleteEntry(file)}.`);
    documents.removed(file);
  }

  return {
    file: { id: 'tree-file', menu: 'File', title: 'New file…', enabled: onHost, run: () => create('file') },
    folder: { id: 'tree-folder', menu: 'File', title: 'New folder…', enabled: onHost, run: () => create('folder') },
    rename: {
      id: 'tree-rename',
      menu: 'File',
      title: 'Rename…',
      shortcut: 'F2',
      enabled: isEntry,
      run: () => rename(path()),
    },
    remove: {
      id: 'tree-delete',
      menu: 'File',
      title: 'Delete…',
      shortcut: 'Delete',
      enabled: isEntry,
      run: () => remove(path()),
    },
  };
}
