// The store of open files: opening, saving and closing them, and keeping them in step with what is stored. A file may
// lie on the host or inside a disk image, and other programs may change it at any time, so the store polls for that.
// Text that the user has not saved is never replaced without asking.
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
import { Document, type ExtensionsFactory } from './document';

const POLL_MILLISECONDS = 1000;

/** A place to which the editor has been asked to move its cursor. */
interface Destination extends Place {
  column: number;
  /** Whether the editor should also take the keyboard. */
  focus: boolean;
}

/** A file or folder that has been renamed, or removed if `to` is undefined. */
type Move = [from: string, to: string | undefined];

/** Whether `path` is `container` itself, or lies in it. The container is a file, a folder or a disk image. */
export function isWithin(path: string, container: string): boolean {
  return path.startsWith(container) && /^([/\\,]|$)/.test(path.slice(container.length));
}

export const useDocuments = defineStore('documents', () => {
  const layout = useLayout();
  const all = shallowRef<Document[]>([]);
  const named = (path: string): Document | undefined => all.value.find((document) => document.path === path);
  const active = computed(() => (layout.active?.kind === 'source' ? named(layout.active.path) : undefined));
  const cursor = computed(() => {
    const state = active.value?.state;
    if (!state) return undefined;
    const { head } = state.selection.main;
    const line = state.doc.lineAt(head);
    return { line: line.number, column: head - line.from + 1 };
  });
  /** The editor clears this when it has moved there. */
  const destination = shallowRef<Destination>();
  /** The editor of the document in front. */
  const view = shallowRef<EditorView>();
  /** The workbench fills this in when it starts. An import would make a cycle, since the extensions use this store. */
  const extensions = markRaw<{ for: ExtensionsFactory }>({ for: () => [] });
  /** The debugger watches this, to carry its breakpoints over to the new name. */
  const lastRename = shallowRef({ from: '', to: '' });

  /** By path, the stored version that the user was last warned of, or null for a removal. */
  const warnedVersions = new Map<string, string | null>();
  /** While files are being moved, their old names must not be reported missing. */
  let movesInProgress = 0;
  let lastSave = Promise.resolve(true);

  /** If the file was opened a second time while it was being read, the first document is kept. */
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

  /** Returns the column, counted from 1, at which a name stands on a line, or 0 if it is not there. */
  function columnOf(name: string, { file, line }: Place): number {
    const text = named(file)?.state.doc;
    if (!text || line > text.lines) return 0;
    return text.line(line).text.indexOf(name) + 1;
  }

  /** Opens a file and moves the cursor to a line of it. `where` is a column, or a name to find on the line. */
  async function goTo({ file, line }: Place, where: number | string = 1, focus = true): Promise<void> {
    await open(file);
    const column = typeof where === 'number' ? where : columnOf(where, { file, line });
    destination.value = { file, line, column: Math.max(1, column), focus };
  }

  /**
   * Opens a file with unsaved text. The draft keeps the version that it was made from, so a conflict shows on saving.
   */
  async function recover(draft: Source, inFront = true): Promise<void> {
    const stored = await host.readSource(draft.path).catch(() => ({ ...draft, text: '' }));
    const document = add(stored);
    if (document.state.doc.toString() !== draft.text) document.version = draft.version;
    document.replaceText(draft.text);
    layout.open(sourceTab(draft.path), inFront);
  }

  function forget(path: string): void {
    all.value = all.value.filter((document) => document.path !== path);
    layout.close(sourceTab(path).id);
  }

  /** Runs `work`, which renames or removes files and says which, and makes the open documents follow them. */
  async function following(work: () => Promise<Move[]>): Promise<void> {
    movesInProgress++;
    try {
      for (const [from, to] of await work()) {
        if (to === undefined) removed(from);
        else await renamed(from, to);
      }
    } finally {
      movesInProgress--;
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

  /** A document with unsaved changes stays open. */
  function removed(container: string): void {
    for (const { path, isChanged } of all.value) {
      if (isWithin(path, container) && !isChanged) forget(path);
    }
  }

  /**
   * Returns false if the user chose not to save. Saves are made one after another, or the first would look to the
   * second like a change by another program.
   */
  function save(document: Document): Promise<boolean> {
    const saved = lastSave.then(() => write(document));
    lastSave = saved.catch(() => false);
    return saved;
  }

  async function write(document: Document): Promise<boolean> {
    if (!document.isChanged) return true;
    const { path, state } = document;
    const text = state.doc.toString();
    let version = await host.saveSource(path, text, document.version);
    if (version === null) {
      const overwrites = await choose(
        `${baseName(path)} has changed`,
        'Something else has changed or removed this file since it was opened here.',
        ['Overwrite it'],
      );
      if (overwrites) version = await host.saveSource(path, text, null);
    }
    if (version === null) return false;
    document.markSaved(state.doc, version);
    return true;
  }

  async function saveAll(): Promise<void> {
    for (const document of all.value)
      await save(document).catch((error: unknown) => useNotices().show('error', messageOf(error)));
  }

  async function saveCopy({ path, state }: Document): Promise<void> {
    download(await host.exportSource(path, state.doc.toString()));
  }

  /** Returns false if the user chose to keep the file open. */
  async function close(path: string): Promise<boolean> {
    const document = named(path);
    if (document?.isChanged) {
      const choice = await choose(`Save ${baseName(path)}?`, 'It has changes that are not saved.', [
        'Discard them',
        'Save',
      ]);
      if (!choice) return false;
      if (choice === 'Save' && !(await save(document))) return false;
    }
    all.value = all.value.filter((other) => other !== document);
    return true;
  }

  /** Polls the stored files. A document without unsaved changes is reloaded, and for any other the user is warned. */
  async function reloadUnchanged(): Promise<void> {
    if (movesInProgress > 0) return;
    const watched = all.value.filter(({ isReadOnly }) => !isReadOnly);
    if (watched.length === 0) return;
    const openVersions = watched.map(({ version }) => version);
    const storedVersions = await host.versionsOf(watched.map(({ path }) => path));
    for (const [index, document] of watched.entries()) {
      // The answer is out of date for a document that was moved, saved or closed while the host was being asked.
      const isStale = movesInProgress > 0 || document.version !== openVersions[index] || !all.value.includes(document);
      const isOnClosedDisk = storedVersions[index] === '';
      if (!isStale && !isOnClosedDisk) await reconcile(document, storedVersions[index]);
    }
  }

  /** `storedVersion` is null if the file is gone. The user is warned once for each change. */
  async function reconcile(document: Document, storedVersion: string | null): Promise<void> {
    const { path } = document;
    const isRemoved = storedVersion === null;
    document.isOrphan.value = isRemoved;
    if (storedVersion === document.version) {
      warnedVersions.delete(path);
      return;
    }
    if (warnedVersions.get(path) === storedVersion) return;

    if (!document.isChanged) {
      const source = await host.readSource(path).catch(() => undefined);
      // The user may have typed while the file was being read.
      if (source && !document.isChanged) {
        document.reload(source);
        return;
      }
    }
    warnedVersions.set(path, storedVersion);
    useNotices().show(
      'error',
      `${baseName(path)} has been ${isRemoved ? 'removed' : 'changed'} by something else. Your text is still here, and Save will ask what to do.`,
    );
  }

  /** Gives the text of each changed document by its path, for builds and searches to use in place of the file. */
  function unsaved(): Record<string, string> {
    return Object.fromEntries(
      all.value.filter(({ isChanged }) => isChanged).map(({ path, state }) => [path, state.doc.toString()]),
    );
  }

  setInterval(() => {
    // A poll that fails needs no report, since the next one tries again.
    reloadUnchanged().catch(() => undefined);
  }, POLL_MILLISECONDS);

  return {
    all,
    active,
    cursor,
    destination,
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
