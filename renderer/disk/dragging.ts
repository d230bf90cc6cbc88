import { defineStore } from 'pinia';
import { ref, shallowRef } from 'vue';
import { looksLikeImage } from '@core/disks/containers/extensions';
import { parentPath } from '@core/formats/rbf/paths';
import type { DraggedFile } from '@main/host/api';
import { host } from '../host';
import { droppedEntries, readUploads } from '../ui/files';
import { useWorkspace } from '../workbench/workspace';
import { copyInto } from './copying';
import { useDrives } from './drives';
import { moveFiles } from './moving';

interface Dragged {
  drive: string;
  paths: string[];
}

export const useDragging = defineStore('dragging', () => {
  const dragged = shallowRef<Dragged>();
  /** The directory under the pointer, as `drive:path`. */
  const target = ref<string>();
  let sent: DraggedFile[] = [];
  const wasSent = (file: File): boolean =>
    sent.some(({ name, modified }) => name === file.name && Math.abs(modified - file.lastModified) <= 1);

  /** On the desktop it becomes the system's own drag of real files, so that it can leave the window. */
  async function start(event: DragEvent, drive: string, paths: string[]): Promise<void> {
    dragged.value = { drive, paths };
    if (!useWorkspace().desktop)
      return event.dataTransfer?.setData('text/plain', paths.map((path) => `/${drive}${path}`).join(' '));
    event.preventDefault();
    sent = await host.dragOut(drive, paths, useDrives().convertLineEnds);
  }

  /** What is being dropped, if it comes from one of our disks. */
  function take({ dataTransfer }: DragEvent): Dragged | undefined {
    const own = dragged.value;
    dragged.value = target.value = undefined;
    return [...(dataTransfer?.files ?? [])].every(wasSent) ? own : undefined;
  }

  // The system's drag does not say when it is over, but the mouse is heard again only then.
  for (const type of ['dragend', 'mousemove'] as const) {
    window.addEventListener(type, (event) => {
      if (type === 'dragend' || event.buttons === 0) dragged.value = target.value = undefined;
    });
  }

  return { dragged, target, start, take };
});

async function dropInto(event: DragEvent, drive: string, directory: string): Promise<void> {
  const dragging = useDragging();
  const files = [...(event.dataTransfer?.files ?? [])];
  dragging.target = undefined;
  // A disk image is far likelier meant to be opened than to be stored in another, so the window gets it.
  if (!event.dataTransfer || (!dragging.dragged && files.length > 0 && files.every(({ name }) => looksLikeImage(name))))
    return;
  event.preventDefault();
  event.stopPropagation();
  const own = dragging.take(event);
  if (!own) return copyInto(drive, directory, { uploads: await readUploads(droppedEntries(event.dataTransfer)) });
  if (own.drive !== drive) return copyInto(drive, directory, own);
  const paths = own.paths.filter((path) => path !== directory && parentPath(path) !== directory);
  if (paths.length > 0) await moveFiles(drive, paths, directory);
}

/** The attributes that make an element take files: from the host and other disks as copies, from its own as a move. */
export function dropTarget(drive: string, directory: string): Record<string, unknown> {
  const dragging = useDragging();
  const key = `${drive}:${directory}`;
  return {
    'data-drop': dragging.target === key || undefined,
    onDragover(event: DragEvent) {
      if (event.defaultPrevented || (!dragging.dragged && !event.dataTransfer?.types.includes('Files'))) return;
      event.preventDefault();
      dragging.target = key;
    },
    onDragleave: () => (dragging.target = undefined),
    onDrop: (event: DragEvent) => dropInto(event, drive, directory),
  };
}
