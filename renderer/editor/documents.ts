import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import type { Place } from '@core/common/diagnostics';
import { baseName } from '@core/common/source-files';
import { host } from '../host';
import { choose } from '../ui/dialogs';
import { sourceTab, useLayout } from '../workbench/layout';
import { Document } from './document';

export const useDocuments = defineStore('documents', () => {
  const layout = useLayout();
  const all = shallowRef<Document[]>([]);
  const named = (path: string): Document | undefined => all.value.find((document) => document.path === path);
  const active = computed(() => (layout.active?.kind === 'source' ? named(layout.active.path) : undefined));
  /** Where the editor has been asked to go. */
  const wanted = shallowRef<Place & { column: number; focus: boolean }>();

  const cursor = computed(() => {
    const state = active.value?.state;
    const line = state?.doc.lineAt(state.selection.main.head);
    return state && line && { line: line.number, column: state.selection.main.head - line.from + 1 };
  });

  async function open(path: string): Promise<void> {
    const source = named(path) ? undefined : await host.readSource(path);
    if (source && !named(path)) all.value = [...all.value, new Document(source)];
    layout.open(sourceTab(path));
  }

  async function goTo({ file, line }: Place, column = 1, focus = true): Promise<void> {
    wanted.value = { file, line, column, focus };
    await open(file);
  }

  /** Returns false if the user chose not to. */
  async function save(document: Document): Promise<boolean> {
    if (!document.isChanged) return true;
    const { path, state } = document;
    let version = await host.saveSource(path, state.doc.toString(), document.version);
    if (
      version === null &&
      (await choose(
        `${baseName(path)} has changed`,
        'Something else has changed or removed this file since it was opened here.',
        ['Overwrite it'],
      ))
    ) {
      version = await host.saveSource(path, state.doc.toString(), null);
    }
    if (version !== null) document.markSaved(state.doc, version);
    return version !== null;
  }

  async function saveAll(): Promise<void> {
    for (const document of all.value) await save(document);
  }

  /** Returns false if the user chose to keep it open. */
  async function close(path: string): Promise<boolean> {
    const document = named(path);
    if (document?.isChanged) {
      const choice = await choose(`Save ${baseName(path)}?`, 'It has changes that are not saved.', [
        'Discard them',
        'Save',
      ]);
      if (!choice || (choice === 'Save' && !(await save(document)))) return false;
    }
    all.value = all.value.filter((other) => other !== document);
    return true;
  }

  /** Files without changes of ours follow what is stored; for the others, a conflict shows when they are saved. */
  async function reloadUnchanged(): Promise<void> {
    for (const document of all.value) {
      const source = document.isChanged ? undefined : await host.readSource(document.path).catch(() => undefined);
      if (source && source.version !== document.version && !document.isChanged) document.reload(source);
    }
  }

  function unsaved(): Record<string, string> {
    return Object.fromEntries(
      all.value.filter(({ isChanged }) => isChanged).map(({ path, state }) => [path, state.doc.toString()]),
    );
  }

  window.addEventListener('focus', () => void reloadUnchanged());
  return { all, active, cursor, wanted, named, open, goTo, save, saveAll, close, reloadUnchanged, unsaved };
});
