// The store of what the host has open and on offer: the project, the recent files, the examples, and the progress of
// any long job. It also opens the files that the user drops or chooses.
import { defineStore } from 'pinia';
import { ref, shallowRef } from 'vue';
import type { Example, Progress, Workspace } from '@main/host/api';
import { host, listenToHost } from '../host';
import { pickFiles, readUploads } from '../ui/files';

export const useWorkspace = defineStore('workspace', () => {
  /** Whether the page is in Electron, and not in a browser. */
  const desktop = ref(false);
  const examples = shallowRef<Example[]>([]);
  const state = shallowRef<Workspace>({ recent: [] });
  const progress = shallowRef<Progress | null>(null);
  listenToHost({
    workspaceChanged: (changed) => (state.value = changed),
    progress: (changed) => (progress.value = changed),
  });

  /** Electron opens dropped files where they lie. A browser does not say where that is, so the host gets copies. */
  async function openDropped(files: File[], entries: (File | FileSystemEntry)[]): Promise<void> {
    const isOpened = window.ferrite?.openDropped(files);
    if (!isOpened) await host.openUploads(await readUploads(entries));
  }

  async function chooseFiles(): Promise<void> {
    if (desktop.value) return host.chooseAndOpen('file');
    const files = await pickFiles();
    await host.openUploads(await readUploads(files));
  }

  /**
   * Shortens a path for display. It starts from the project's folder, or else from the name of its file or disk image.
   */
  function shorten(path: string): string {
    const folder = state.value.project?.folder;
    if (folder !== undefined && path.startsWith(folder)) return path.slice(folder.length + 1);
    return path.replace(/^[^,]*[/\\]/, '');
  }

  return { shorten, desktop, examples, state, progress, openDropped, chooseFiles };
});
