import { defineStore } from 'pinia';
import { ref, shallowRef } from 'vue';
import type { Example, Progress, Workspace } from '@main/host/api';
import { host, listenToHost } from '../host';
import { pickFiles, readUploads } from '../ui/files';

export const useWorkspace = defineStore('workspace', () => {
  const desktop = ref(false);
  const examples = shallowRef<Example[]>([]);
  const state = shallowRef<Workspace>({ recent: [] });
  const progress = shallowRef<Progress | null>(null);
  listenToHost({
    workspaceChanged: (changed) => (state.value = changed),
    progress: (changed) => (progress.value = changed),
  });

  /** In Electron they are opened where they lie. A browser does not say where that is, so it gets copies. */
  async function openDropped(files: File[], entries: (File | FileSystemEntry)[]): Promise<void> {
    if (!window.ferrite?.openDropped(files)) await host.openUploads(await readUploads(entries));
  }

  async function chooseFiles(): Promise<void> {
    await (desktop.value ? host.chooseAndOpen('file') : host.openUploads(await readUploads(await pickFiles())));
  }

  /** From the project's folder, or from a disk's own name. */
  function shorten(path: string): string {
    const folder = state.value.project?.folder;
    return folder !== undefined && path.startsWith(folder)
      ? path.slice(folder.length + 1)
      : path.replace(/^[^,]*[/\\]/, '');
  }

  return { shorten, desktop, examples, state, progress, openDropped, chooseFiles };
});
