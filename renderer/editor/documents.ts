import type { EditorView } from '@codemirror/view';
import { defineStore } from 'pinia';
import { computed, markRaw, shallowRef } from 'vue';
import type { Place } from '@core/common/diagnostics';
import { baseName } from '@core/common/source-files';
import { messageOf } from '@core/common/user-error';
import type { Source } from '@main/host/api';
import { host } from '../host';
import { choose } from '../ui/dialogs';
import { download } from '../ui/files';
import { useNotices } from '../ui/notices';
import { sourceTab, useLayout } from '../workbench/layout';
import { Document } from './document';

const WATCH_MILLISECONDS = 1000;

/** `whole` is a file, a folder or a disk image. */
export function isWithin(path: string, whole: string): boolean {
  return path.startsWith(whole) && /^([/\\,]|$)/.test(path.slice(whole.length));
}

export const useDocuments = defineStore('documents', () => {
  const layout = useLayout();
  const all = shallowRef<Document[]>([]);
  const named = (path: string): Document | undefined => all.value.find((document) => document.path === path);
  const active = computed(() => (layout.active?.kind === 'source' ? named(layout.active.path) : undefined));
  /** Where the editor has been asked to go. */
  const wanted = shallowRef<Place & { column: number; focus: boolean }>();

  /** The editor on screen. */
  const view = shallowRef<EditorView>();
  /** Given at the start, since the editor's parts use this store in turn. */
  const extensions = markRaw<{ for: ConstructorParameters<typeof Document>[1] }>({ for: () => [] });
  const told = new Map<string, string | null>();
  const lastRename = shallowRef({ from: '', to: '' });
  /** While files are on their way, their old names must not be reported missing. */
  let moving = 0;
  let saving = Promise.resolve(true);
  const cursor = computed(() => {
    const state = active.value?.state;
    const line = state?.doc.lineAt(state.selection.main.head);
    return state && line && { line: line.number, column: state.selection.main.head - line.from + 1 };
  });

  /** A file that has been opened meanwhile stays as it is. */
  function add(source: Source): Document {
    const document = named(source.path) ?? new Document(source, extensions.for);
    if (!all.value.includes(document)) all.value = [...all.value, document];
    return document;
  }

  async function open(path: string, inFront = true): Promise<void> {
    const source = named(path) ? undefined : await host.readSource(path);
    if (source) add(source);
    layout.open(sourceTab(path), inFront);
  }

  /** `where` is a column, or a name to find on the line. */
  async function goTo({ file, line }: Place, where: number | string = 1, focus = true): Promise<void> {
    await open(file);
    const text = named(file)?.state.doc;
    const column =
      typeof where === 'number' ? where : text && line <= text.lines ? text.line(line).text.indexOf(where) + 1 : 1;
    wanted.value = { file, line, column: Math.max(1, column), focus };
  }

  /** The draft keeps the version that it was made from, so a change since then shows when it is saved. */
  async function recover(draft: Source, inFront = true): Promise<void> {
    const document = add(await host.readSource(draft.path).catch(() => ({ ...draft, text: '' })));
    if (document.state.doc.toString() !== draft.text) document.version = draft.version;
    document.replaceText(draft.text);
    layout.open(sourceTab(draft.path), inFront);
  }

  function forget(path: string): void {
    all.value = all.value.filter((document) => document.path !== path);
    layout.close(sourceTab(path).id);
  }

  /** Open files follow `work`, which says what it has renamed, or removed to nowhere. */
  async function following(work: () => Promise<[from: string, to: string | undefined][]>): Promise<void> {
    moving++;
    try {
      for (const [from, to] of await work())
        if (to === undefined) removed(from);
        else await renamed(from, to);
    } finally {
      moving--;
    }
  }

  async function renamed(from: string, to: string): Promise<void> {
    lastRename.value = { from, to };
    for (const { path, state, version } of all.value.filter(({ path }) => isWithin(path, from))) {
      const wasInFront = active.value?.path === path;
      forget(path);
      await recover({ path: to + path.slice(from.length), text: state.doc.toString(), version }, wasInFront);
    }
  }

  /** One with unsaved changes stays open. */
  function removed(whole: string): void {
    for (const { path, isChanged } of all.value) if (isWithin(path, whole) && !isChanged) forget(path);
  }

  /** Returns false if the user chose not to. One save waits for another, or it would seem to be someone else's. */
  function save(document: Document): Promise<boolean> {
    const saved = saving.then(() => store(document));
    saving = saved.catch(() => false);
    return saved;
  }

  async function store(document: Document): Promise<boolean> {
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
    for (const document of all.value)
      await save(document).catch((error: unknown) => useNotices().show('error', messageOf(error)));
  }

  async function saveCopy({ path, state }: Document): Promise<void> {
    download(await host.exportSource(path, state.doc.toString()));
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

  /** Files without changes of ours follow what is stored. Of the others the user is told, once for each change. */
  async function reloadUnchanged(): Promise<void> {
    if (moving > 0) return;
    const watched = all.value.filter(({ kind }) => !kind).map((document) => ({ document, before: document.version }));
    const versions = watched.length > 0 ? await host.versionsOf(watched.map(({ document }) => document.path)) : [];
    for (const [index, { document, before }] of watched.entries()) {
      const [{ path }, version] = [document, versions[index]];
      if (moving > 0 || version === '' || document.version !== before || !all.value.includes(document)) continue;
      document.isOrphan.value = version === null;
      if (version === before) told.delete(path);
      if (version === before || told.get(path) === version) continue;
      const source =
        version === null || document.isChanged ? undefined : await host.readSource(path).catch(() => undefined);
      if (source && !document.isChanged) {
        document.reload(source);
        continue;
      }
      told.set(path, version);
      useNotices().show(
        'error',
        `${baseName(path)} has been ${version === null ? 'removed' : 'changed'} by something else. Your text is still here, and Save will ask what to do.`,
      );
    }
  }

  function unsaved(): Record<string, string> {
    return Object.fromEntries(
      all.value.filter(({ isChanged }) => isChanged).map(({ path, state }) => [path, state.doc.toString()]),
    );
  }

  setInterval(() => void reloadUnchanged().catch(() => undefined), WATCH_MILLISECONDS);
  return {
    all,
    active,
    cursor,
    wanted,
    view,
    extensions,
    named,
    open,
    goTo,
    recover,
    following,
    lastRename,
    save,
    saveAll,
    saveCopy,
    close,
    reloadUnchanged,
    unsaved,
  };
});
