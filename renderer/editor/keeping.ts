// Keeps what should outlive the window: unsaved text, which the host stores as drafts in case of a crash, and the list
// of files that each project had open.
import { watch } from 'vue';
import type { Text } from '@codemirror/state';
import type { Source } from '@main/host/api';
import { host } from '../host';
import { useNotices } from '../ui/notices';
import { usePreference } from '../ui/preferences';
import { useLayout } from '../workbench/layout';
import { useWorkspace } from '../workbench/workspace';
import { useDocuments } from './documents';

const DRAFT_MILLISECONDS = 400;
const MAX_REMEMBERED_CHARACTERS = 4000;

/** Reopens the drafts that the last run left behind, and from then on keeps a draft of each changed document. */
export async function keepDrafts(leftOver: readonly Source[]): Promise<void> {
  const documents = useDocuments();
  /** By path, the text that was last sent to the host. It is undefined for a draft from the last run. */
  const drafts = new Map<string, Text | undefined>(leftOver.map(({ path }) => [path, undefined]));
  for (const draft of leftOver) await documents.recover(draft);
  if (leftOver.length > 0) useNotices().show('info', 'Text that was not saved last time has been brought back.');

  // Drafts are only a safety net, so a failure to store or drop one does not interrupt the user.
  function updateDrafts(): void {
    const changed = documents.all.filter(({ isChanged }) => isChanged);
    for (const path of drafts.keys()) {
      if (changed.some((document) => document.path === path)) continue;
      drafts.delete(path);
      host.dropDraft(path).catch(() => undefined);
    }
    for (const { path, state, version } of changed) {
      if (drafts.get(path) === state.doc) continue;
      drafts.set(path, state.doc);
      host.keepDraft({ path, version, text: state.doc.toString() }).catch(() => undefined);
    }
  }
  setInterval(updateDrafts, DRAFT_MILLISECONDS);
}

/** Notes the project's open sources as its tabs change, and opens them again when the project is next opened. */
export function rememberTabs(): void {
  const workspace = useWorkspace();
  const layout = useLayout();
  const documents = useDocuments();
  /** The preference has a path on each line. It is undefined while tabs are being reopened, lest they overwrite it. */
  let remembered: ReturnType<typeof usePreference> | undefined;
  watch(
    () => workspace.state.project?.folder,
    async (folder) => {
      remembered = undefined;
      if (folder === undefined) return;
      const preference = usePreference(`tabs.${folder}`, '');
      for (const name of preference.value.split('\n').filter(Boolean))
        await documents.open(folder + name, false).catch(() => undefined);
      remembered = preference;
    },
    { immediate: true },
  );
  watch(
    () => layout.tabs,
    (tabs) => {
      const folder = workspace.state.project?.folder ?? '';
      const names = tabs.flatMap((tab) =>
        tab.kind === 'source' && tab.path.startsWith(folder) ? [tab.path.slice(folder.length)] : [],
      );
      if (remembered) remembered.value = names.join('\n').slice(0, MAX_REMEMBERED_CHARACTERS);
    },
  );
}
