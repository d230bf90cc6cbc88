// What outlives the window: unsaved text, and which files each project had open.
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
const MOST_REMEMBERED_CHARACTERS = 4000;

export async function keepDrafts(left: readonly Source[]): Promise<void> {
  const documents = useDocuments();
  const kept = new Map<string, Text | undefined>(left.map(({ path }) => [path, undefined]));
  for (const draft of left) await documents.recover(draft);
  if (left.length > 0) useNotices().show('info', 'Text that was not saved last time has been brought back.');

  setInterval(() => {
    const changed = documents.all.filter(({ isChanged }) => isChanged);
    for (const path of kept.keys())
      if (!changed.some((document) => document.path === path) && kept.delete(path))
        void host.dropDraft(path).catch(() => undefined);
    for (const { path, state, version } of changed.filter(({ path, state }) => kept.get(path) !== state.doc)) {
      kept.set(path, state.doc);
      void host.keepDraft({ path, version, text: state.doc.toString() }).catch(() => undefined);
    }
  }, DRAFT_MILLISECONDS);
}

export function rememberTabs(): void {
  const [workspace, layout, documents] = [useWorkspace(), useLayout(), useDocuments()];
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
      if (remembered) remembered.value = names.join('\n').slice(0, MOST_REMEMBERED_CHARACTERS);
    },
  );
}
