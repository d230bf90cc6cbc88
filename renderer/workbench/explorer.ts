// Turns the project's folders and the open disks into the rows of the tree that ExplorerPane shows. Only the folders
// that are open are read, and they are read again whenever the project or a disk changes.
import { computed, ref, watch, type Ref } from 'vue';
import type { Drive } from '@main/host/api';
import { useDrives } from '../disk/drives';
import { isWithin, useDocuments } from '../editor/documents';
import { host } from '../host';
import { iconOfFile } from '../ui/file-icons';
import { useLoaded } from '../ui/loading';
import { useWorkspace } from './workspace';

export interface ExplorerRow {
  key: string;
  label: string;
  detail?: string;
  icon: string;
  depth: number;
  /** Whether a folder is open. A file has no such state. */
  expanded?: boolean;
  /** The drive's name, if the path is inside a disk and not on the host. */
  drive?: string;
  path: string;
}

type Node = Omit<ExplorerRow, 'depth' | 'expanded'> & { folder: boolean };

function childrenOf({ drive, path }: Node): Promise<Node[]> {
  return drive === undefined ? childrenOnHost(path) : childrenOnDisk(drive, path);
}

async function childrenOnHost(folder: string): Promise<Node[]> {
  const entries = await host.listFolder(folder);
  return entries.map(({ name, path, kind }) => ({
    key: path,
    label: name,
    path,
    folder: kind === 'folder',
    icon: { folder: 'folder', disk: 'save', file: iconOfFile(name) }[kind],
  }));
}

/** Directories come first, and each kind is in the order of its names. */
async function childrenOnDisk(drive: string, parent: string): Promise<Node[]> {
  const files = await host.listDirectory(drive, parent);
  files.sort((left, right) => Number(right.directory) - Number(left.directory) || left.name.localeCompare(right.name));
  return files.map(({ name, path, directory }) => ({
    key: `${drive}:${path}`,
    label: name,
    drive,
    path,
    folder: directory,
    icon: directory ? 'folder' : iconOfFile(name),
  }));
}

const driveNode = ({ name, fileName, writeProtected, isSystem }: Drive): Node => ({
  key: `${name}:/`,
  label: `/${name}`,
  detail: isSystem ? `/dd ${fileName}` : fileName,
  drive: name,
  path: '/',
  folder: true,
  icon: writeProtected ? 'lock' : 'save',
});

/**
 * The keys of the folders that are not as they started: a root starts open, and the rest closed. This outlasts the
 * view, which gives way to a terminal in a narrow window.
 */
const toggled = ref<string[]>([]);

/** Returns the key of the root and then that of each row below it, down to the one that `rest` leads to. */
function keysDown(root: string, rest: string): string[] {
  const ends = [...rest.matchAll(/[^/\\]+/g)].map((match) => match.index + match[0].length);
  return [root, ...ends.map((end) => root + rest.slice(0, end))];
}

export function useExplorer(): {
  rows: Ref<ExplorerRow[] | undefined>;
  /** The key of the row of the file that is in front. */
  followed: Ref<string | undefined>;
  toggle: (row: ExplorerRow) => void;
  reload: () => void;
} {
  const workspace = useWorkspace();
  const drives = useDrives();
  const documents = useDocuments();
  const reloads = ref(0);

  /** Returns a node's own row, followed by the rows of all that is shown beneath it. */
  async function rowsOf(node: Node, depth: number): Promise<ExplorerRow[]> {
    const startsOpen = depth === 0;
    const expanded = node.folder ? toggled.value.includes(node.key) !== startsOpen : undefined;
    // A folder that cannot be read is shown as empty.
    const children = expanded ? await childrenOf(node).catch(() => []) : [];
    return [{ ...node, depth, expanded }, ...(await rowsOfAll(children, depth + 1))];
  }

  async function rowsOfAll(nodes: Node[], depth: number): Promise<ExplorerRow[]> {
    const subtrees = await Promise.all(nodes.map((node) => rowsOf(node, depth)));
    return subtrees.flat();
  }

  function roots(): Node[] {
    const { project } = workspace.state;
    const disks = drives.all.map(driveNode);
    if (!project) return disks;
    return [{ key: project.folder, label: project.name, path: project.folder, folder: true, icon: 'folder' }, ...disks];
  }

  function toggle({ key }: ExplorerRow): void {
    if (toggled.value.includes(key)) toggled.value = toggled.value.filter((other) => other !== key);
    else toggled.value = [...toggled.value, key];
  }

  function reload(): void {
    reloads.value++;
  }

  const keysToActive = computed(() => {
    const path = documents.active?.path ?? '';
    const drive = drives.all.find(({ image }) => path.startsWith(`${image},`));
    if (drive) return keysDown(`${drive.name}:/`, path.slice(drive.image.length + 1));
    const folder = workspace.state.project?.folder;
    return folder !== undefined && isWithin(path, folder) ? keysDown(folder, path.slice(folder.length)) : [];
  });
  const followed = computed(() => keysToActive.value.at(-1));

  function openFoldersAboveActive(): void {
    const [root, ...folders] = keysToActive.value.slice(0, -1);
    toggled.value = [...new Set([...toggled.value, ...folders])].filter((key) => key !== root);
  }
  watch(followed, openFoldersAboveActive, { immediate: true });

  const { value: rows } = useLoaded(
    () => [workspace.state, drives.all, toggled.value, reloads.value],
    () => rowsOfAll(roots(), 0),
  );
  return { rows, followed, toggle, reload };
}
