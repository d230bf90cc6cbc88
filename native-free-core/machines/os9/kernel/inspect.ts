// The kernel's tables, for people: the workbench shows them, and `procs` and `mdir` print them.
import { hex } from '../../../common/format';
import type { Table } from '../../../common/devices';
import { formatAttributes } from '../../../formats/os9/attributes';
import { FilePath } from './io/file-path';
import type { Kernel } from './kernel';
import type { Process, WaitReason } from './process';

const WAITS: Record<WaitReason, string> = {
  child: 'waiting for a child',
  sleep: 'asleep',
  input: 'waiting for input',
  output: 'output paused',
  'pipe read': 'reading a pipe',
  'pipe write': 'writing a pipe',
  lock: 'waiting for a lock',
};

function stateOf({ status, wait }: Process): string {
  if (status !== undefined) return `ended (${status})`;
  return wait ? WAITS[wait.reason] : 'active';
}

export function processTable({ processes }: Kernel): Table {
  return {
    title: 'Processes',
    columns: ['ID', 'Parent', 'User', 'Priority', 'Data', 'Module', 'State'],
    rows: processes.all.map((process) => {
      const { id, parent, user, priority, memory, module } = process;
      return [...[id, parent, user, priority, memory.dataSize].map(String), module?.name ?? '', stateOf(process)];
    }),
  };
}

export function moduleTable({ modules }: Kernel): Table {
  return {
    title: 'Modules',
    columns: ['Name', 'Size', 'Type', 'Attr', 'Edition', 'Links'],
    rows: modules.modules.map(({ name, size, typeLanguage, attributesRevision, edition, links }) => [
      name,
      String(size),
      `$${hex(typeLanguage, 2)}`,
      `$${hex(attributesRevision, 2)}`,
      String(edition),
      String(links),
    ]),
  };
}

function pathTable({ processes }: Kernel): Table {
  const rows: string[][] = [];
  for (const { id, paths } of processes.alive) {
    for (const [number, path] of paths.entries()) {
      if (!path) continue;
      const mode = formatAttributes(path.mode).replaceAll('-', '');
      const position = path instanceof FilePath ? String(path.position) : '';
      rows.push([String(id), String(number), path.name, mode, position]);
    }
  }
  return { title: 'Open paths', columns: ['Process', 'Path', 'Name', 'Mode', 'Position'], rows };
}

function lockTable({ processes, devices }: Kernel): Table {
  const rows: string[][] = [];
  for (const { name, lock } of devices.openFiles.all) {
    const owner = lock && processes.find(lock.owner);
    if (!lock || !owner) continue;
    const range = lock.end === Infinity ? `${lock.start} to the end` : `${lock.start}-${lock.end - 1}`;
    const waiting = processes.alive.filter(({ wait }) => wait?.holder?.() === owner).map(({ id }) => id);
    rows.push([name, String(lock.owner), range, waiting.join(' ')]);
  }
  return { title: 'Locks', columns: ['File', 'Holder', 'Bytes', 'Waiting'], rows };
}

export function inspect(kernel: Kernel): Table[] {
  return [processTable(kernel), moduleTable(kernel), pathTable(kernel), lockTable(kernel)];
}
