// Dragging files out of a disk, and dropping files into one. The store remembers which of a disk's files are being
// dragged, so that a drop within the window can move or copy them directly, with their attributes and dates.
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
  /** The temporary files that the host made for the last drag on the desktop. */
  let sent: DraggedFile[] = [];

  /** A dropped file has no path, so it is known by its name and its time, which may have been rounded. */
  function wasSent(file: File): boolean {
    return sent.some(({ name, modified }) => name === file.name && Math.abs(modified - file.lastModified) <= 1);
  }

  function end(): void {
    dragged.value = undefined;
    target.value = undefined;
  }

  /** Starts a drag. On the desktop it becomes the system's own drag of real files, so that it can leave the window. */
  async function start(event: DragEvent, drive: string, paths: string[]): Promise<void> {
    dragged.value = { drive, paths };
    if (!useWorkspace().desktop)
      return event.dataTransfer?.setData('text/plain', paths.map((path) => `/${drive}${path}`).join(' '));
    event.preventDefault();
    sent = await host.dragOut(drive, paths, useDrives().convertLineEnds);
  }

  /** Ends the drag at a drop, and returns what was dragged if that came from one of the open disks. */
  function take({ dataTransfer }: DragEvent): Dragged | undefined {
    const own = dragged.value;
    end();
    const files = [...(dataTransfer?.files ?? [])];
    return files.every(wasSent) ? own : undefined;
  }

  window.addEventListener('dragend', end);
  // The system's drag does not say when it is over, but mouse events arrive again only then.
  window.addEventListener('mousemove', (event) => {
    if (event.buttons === 0) end();
  });

  return { dragged, target, start, take };
});

async function dropInto(event: DragEvent, drive: string, directory: string): Promise<void> {
  const dragging = useDragging();
  const files = [...(event.dataTransfer?.files ?? [])];
  dragging.target = undefined;
  // A disk image is far likelier meant to be opened than to be stored in another, so the window gets it.
  const areImages = !dragging.dragged && files.length > 0 && files.every(({ name }) => looksLikeImage(name));
  if (!event.dataTransfer || areImages) return;
  event.preventDefault();
  event.stopPropagation();
  const own = dragging.take(event);
  if (!own) return copyInto(drive, directory, { uploads: await readUploads(droppedEntries(event.dataTransfer)) });
  if (own.drive !== drive) return copyInto(drive, directory, own);
  // A directory cannot move into itself, and a file that is in the directory already need not move.
  const paths = own.paths.filter((path) => path !== directory && parentPath(path) !== directory);
  if (paths.length > 0) await moveFiles(drive, paths, directory);
}

/**
 * Returns the attributes that make an element a drop target for a directory. Files from the user's computer or from
 * another disk are copied there, and files from the same disk are moved.
 */
export function dropTarget(drive: string, directory: string): Record<string, unknown> {
  const dragging = useDragging();
  const key = `${drive}:${directory}`;
  return {
    'data-drop': dragging.target === key || undefined,
    onDragover(event: DragEvent) {
      const carriesFiles = dragging.dragged !== undefined || event.dataTransfer?.types.includes('Files');
      // A target inside this one, such as a directory's row in the table, has first claim.
      if (event.defaultPrevented || !carriesFiles) return;
      event.preventDefault();
      dragging.target = key;
    },
    onDragleave: () => (dragging.target = undefined),
    onDrop: (event: DragEvent) => dropInto(event, drive, directory),
  };
}
