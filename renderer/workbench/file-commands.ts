// The commands of the file tree's context menu: making, renaming and deleting the project's files and folders on the
// host. The editor's tabs follow a file that is renamed or deleted.
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import type { Command } from '../ui/command';
import { choose, prompt } from '../ui/dialogs';
import { useNotices } from '../ui/notices';
import type { ExplorerRow } from './explorer';

/** Returns the last name of a host path. `baseName` would also cut at a comma, which a host file's name may hold. */
const nameOf = (file: string): string => file.replace(/^.*[/\\]/s, '');

/** `current` gives the row that the commands act on. */
export function treeCommands(
  current: () => ExplorerRow | undefined,
): Record<'file' | 'folder' | 'rename' | 'remove', Command> {
  const documents = useDocuments();
  const path = (): string => current()?.path ?? '';
  const isHostRow = (): boolean => current() !== undefined && current()?.drive === undefined;
  /** The project's own folder, at the root of the tree, cannot be renamed or deleted. */
  const isEntry = (): boolean => isHostRow() && current()?.depth !== 0;

  function create(kind: 'file' | 'folder'): Promise<unknown> {
    // The new entry goes into the current folder, or beside the current file.
    const isFile = current()?.expanded === undefined;
    const folder = isFile ? path().replace(/[/\\][^/\\]*$/, '') : path();
    return prompt({
      title: `New ${kind}`,
      label: 'Name',
      action: 'Create',
      submit: (name) => host.createEntry(folder, name, kind),
    });
  }

  function rename(from: string): Promise<unknown> {
    const submit = (name: string): Promise<void> =>
      documents.following(async () => {
        const to = await host.renameEntry(from, name);
        return [[from, to]];
      });
    return prompt({ title: `Rename ${nameOf(from)}`, label: 'Name', action: 'Rename', initial: nameOf(from), submit });
  }

  async function remove(file: string): Promise<void> {
    const confirmed = await choose(`Delete ${nameOf(file)}?`, 'It is moved away, and can be fetched back.', ['Delete']);
    if (!confirmed) return;
    await documents.following(async () => {
      const trash = await host.deleteEntry(file);
      useNotices().show('info', `${nameOf(file)} is now in ${trash}.`);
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
