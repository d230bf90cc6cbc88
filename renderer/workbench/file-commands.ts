// What can be done to a file or folder of the project, from the tree.
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import type { Command } from '../ui/command';
import { choose, prompt } from '../ui/dialogs';
import { useNotices } from '../ui/notices';
import type { ExplorerRow } from './explorer';

/** A host file's name may hold a comma. */
const nameOf = (file: string): string => file.replace(/^.*[/\\]/s, '');

export function treeCommands(
  current: () => ExplorerRow | undefined,
): Record<'file' | 'folder' | 'rename' | 'remove', Command> {
  const documents = useDocuments();
  const path = (): string => current()?.path ?? '';
  const isHostRow = (): boolean => current() !== undefined && current()?.drive === undefined;
  const isEntry = (): boolean => isHostRow() && current()?.depth !== 0;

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
    const submit = (name: string): Promise<void> =>
      documents.following(async () => [[from, await host.renameEntry(from, name)]]);
    return prompt({ title: `Rename ${nameOf(from)}`, label: 'Name', action: 'Rename', initial: nameOf(from), submit });
  }

  async function remove(file: string): Promise<void> {
    if (!(await choose(`Delete ${nameOf(file)}?`, 'It is moved away, and can be fetched back.', ['Delete']))) return;
    await documents.following(async () => {
      useNotices().show('info', `${nameOf(file)} is now in ${await host.deleteEntry(file)}.`);
      return [[file, undefined]];
    });
  }

  return {
    file: { id: 'tree-file', menu: 'File', title: 'New file…', enabled: isHostRow, run: () => create('file') },
    folder: { id: 'tree-folder', menu: 'File', title: 'New folder…', enabled: isHostRow, run: () => create('folder') },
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
