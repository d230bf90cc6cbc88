import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { hasErrors } from '@core/common/diagnostics';
import { baseName } from '@core/common/source-files';
import type { BuildOrder, BuildReport } from '@main/host/api';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import { useNotices } from '../ui/notices';
import { useLayout } from '../workbench/layout';
import { useWorkspace } from '../workbench/workspace';

const TYPING_PAUSE_MILLISECONDS = 250;

/** Builds as the user types, so that the markers and the views are always those of the text on screen. */
export const useBuild = defineStore('build', () => {
  const [documents, workspace, layout, machine] = [useDocuments(), useWorkspace(), useLayout(), useMachine()];
  const report = shallowRef<BuildReport>();
  const diagnostics = computed(() => report.value?.diagnostics ?? []);
  const args = ref('');
  const starting = ref(false);

  /** The source that was in front last stays the one to run while a disk or a text is looked at. */
  const lastSource = ref<string>();
  const entry = computed(() =>
    lastSource.value !== undefined && documents.named(lastSource.value) ? lastSource.value : undefined,
  );
  watch(
    () => documents.active,
    (document) => {
      if (document && (document.isSource || baseName(document.path) === 'ferrite.json'))
        lastSource.value = document.path;
    },
  );
  watch(
    () => workspace.state.project?.folder,
    () => (args.value = workspace.state.project?.arguments ?? ''),
  );

  let latest = 0;
  let timer = 0;

  /** Only the newest answer counts. */
  async function request<Report extends BuildReport>(
    send: (order: BuildOrder) => Promise<Report>,
  ): Promise<Report | undefined> {
    clearTimeout(timer);
    const serial = ++latest;
    const answer =
      entry.value === undefined ? undefined : await send({ entry: entry.value, unsaved: documents.unsaved() });
    if (serial === latest) report.value = answer;
    return answer;
  }

  // A failure here will be told when the user asks for a build.
  const check = (): void => void request(host.build).catch(() => undefined);
  watch(entry, check);
  watch(
    () => documents.all.map(({ state }) => state.doc),
    (texts, before) => {
      if (texts.length === before.length && texts.every((text, index) => text === before[index])) return;
      clearTimeout(timer);
      timer = window.setTimeout(check, TYPING_PAUSE_MILLISECONDS);
    },
  );

  async function run(): Promise<void> {
    starting.value = true;
    try {
      const answer = await request((order) => host.run(order, args.value));
      if (answer && hasErrors(answer.diagnostics)) layout.bottom = 'problems';
      else machine.focus();
    } finally {
      starting.value = false;
    }
  }

  async function install(drive: string | null): Promise<void> {
    const answer = await request((order) => host.install(order, drive));
    if (answer?.written.length) useNotices().show('info', `Wrote ${answer.written.join(' and ')}.`);
    else layout.bottom = 'problems';
  }

  return { report, diagnostics, entry, arguments: args, starting, run, install };
});
