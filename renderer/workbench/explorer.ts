// The project's folders and the open disks, as the rows of one tree.
import { ref, type Ref } from 'vue';
import type { Drive } from '@main/host/api';
import { useDrives } from '../disk/drives';
import { host } from '../host';
import { useLoaded } from '../ui/loading';
import { useWorkspace } from './workspace';

export interface ExplorerRow {
  key: string;
  label: string;
  detail?: string;
  icon: string;
  depth: number;
  /** Absent for a file. */
  expanded?: boolean;
  /** Set if the path is inside a disk. */
  drive?: string;
  path: string;
}

type Node = Omit<ExplorerRow, 'depth' | 'expanded'> & { folder: boolean };

async function childrenOf({ drive, path }: Node): Promise<Node[]> {
  if (drive === undefined) {
    const entries = await host.listFolder(path);
    return entries.map(({ name, path, kind }) => ({
      key: path,
      label: name,
      path,
      folder: kind === 'folder',
      icon: { folder: 'folder', disk: 'save', file: 'file-code' }[kind],
    }));
  }
  const files = (await host.listDirectory(drive, path)).sort(
    (left, right) => Number(right.directory) - Number(left.directory) || left.name.localeCompare(right.name),
  );
  return files.map(({ name, path, directory }) => ({
    key: `${drive}:${path}`,
    label: name,
    drive,
    path,
    folder: directory,
    icon: directory ? 'folder' : 'file',
  }));
}

const driveNode = ({ name, fileName, writeProtected }: Drive): Node => ({
  key: `${name}:/`,
  label: `/${name}`,
  detail: fileName,
  drive: name,
  path: '/',
  folder: true,
  icon: writeProtected ? 'lock' : 'save',
});

export function useExplorer(): {
  rows: Ref<ExplorerRow[] | undefined>;
  toggle: (row: ExplorerRow) => void;
  reload: () => void;
} {
  const [workspace, drives] = [useWorkspace(), useDrives()];
  /** Those that are not as they started: a root starts open, and the rest closed. */
  const toggled = ref<string[]>([]);
  const reloads = ref(0);

  async function rowsOf(node: Node, depth: number): Promise<ExplorerRow[]> {
    const expanded = node.folder ? toggled.value.includes(node.key) !== (depth === 0) : undefined;
    const children = expanded ? await childrenOf(node).catch(() => []) : [];
    return [
      { ...node, depth, expanded },
      ...(await Promise.all(children.map((child) => rowsOf(child, depth + 1)))).flat(),
    ];
  }

  const { value: rows } = useLoaded(
    () => [workspace.state, drives.all, toggled.value, reloads.value],
    async () => {
      const { project } = workspace.state;
      const roots = [
        ...(project
          ? [{ key: project.folder, label: project.name, path: project.folder, folder: true, icon: 'folder' }]
          : []),
        ...drives.all.map(driveNode),
      ];
      return (await Promise.all(roots.map((root) => rowsOf(root, 0)))).flat();
    },
  );

  return {
    rows,
    toggle: ({ key }) =>
      (toggled.value = toggled.value.includes(key)
        ? toggled.value.filter((other) => other !== key)
        : [...toggled.value, key]),
    reload: () => void reloads.value++,
  };
}
