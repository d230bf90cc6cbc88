import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { hasErrors, type Diagnostic } from '@core/common/diagnostics';
import { baseName } from '@core/common/source-files';
import type { BuildOrder, BuildReport, RunMode } from '@main/host/api';
import { useDebugging } from '../debugger/debugging';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import { useNotices } from '../ui/notices';
import { useLayout } from '../workbench/layout';
import { useWorkspace } from '../workbench/workspace';

/** Markers wait for a pause in the typing, so that a half-written word is not marked. */
const TYPING_PAUSE_MILLISECONDS = 250;
/** The check itself starts sooner, so that its answer is ready when the pause is over. */
const CHECK_PAUSE_MILLISECONDS = 100;
/** The markers come first, and the listing and the other views after this. */
const VIEWS_PAUSE_MILLISECONDS = 100;

/** Builds as the user types, so that the markers and the views are always those of the text on screen. */
export const useBuild = defineStore('build', () => {
  const [documents, workspace, layout, machine] = [useDocuments(), useWorkspace(), useLayout(), useMachine()];
  const report = shallowRef<BuildReport>();
  const diagnostics = shallowRef<Diagnostic[]>([]);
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
    () => `${workspace.state.project?.folder} ${workspace.state.project?.arguments}`,
    () => (args.value = workspace.state.project?.arguments ?? ''),
  );

  let latest = 0;
  let timer = 0;

  /** Only the newest answer counts. */
  async function request<Report extends BuildReport>(
    send: (order: BuildOrder) => Promise<Report>,
    isWhole = true,
  ): Promise<Report | undefined> {
    clearTimeout(timer);
    const serial = ++latest;
    const order =
      entry.value === undefined
        ? undefined
        : {
            entry: entry.value,
            unsaved: documents.unsaved(),
            isProgram: documents.named(entry.value)?.kind === 'program',
          };
    const answer = order && (await send(order));
    if (serial !== latest) return answer;
    diagnostics.value = answer?.diagnostics ?? [];
    if (isWhole) report.value = answer;
    else timer = window.setTimeout(rebuild, VIEWS_PAUSE_MILLISECONDS);
    return answer;
  }

  // A failure here will be told when the user asks for a build. The debugger's own build stays in view while it runs.
  const rebuild = (): void => void (useDebugging().isActive || request(host.build).catch(() => undefined));
  let checking: Promise<unknown> = Promise.resolve();
  function checkAfterPause(): void {
    const serial = ++latest;
    const pause = new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MILLISECONDS));
    const send = async (order: BuildOrder): Promise<BuildReport> => {
      const answer = host.checkSource(order);
      checking = answer.catch(() => undefined);
      return (await Promise.all([answer, pause]))[0];
    };
    // One at a time: a slow check must not leave a queue of outdated ones behind it.
    const check = async (): Promise<void> => {
      await checking;
      if (serial === latest) await request(send, false);
    };
    clearTimeout(timer);
    timer = window.setTimeout(() => void check().catch(() => undefined), CHECK_PAUSE_MILLISECONDS);
  }
  watch(entry, () => {
    // This also readies the worker that checks, before the first key.
    if (report.value === undefined && entry.value !== undefined)
      void host.checkSource({ entry: entry.value, unsaved: {} }).catch(() => undefined);
    rebuild();
  });
  watch(() => workspace.state, rebuild);
  watch(
    () => documents.all.map(({ state }) => state.doc),
    (texts, before) => {
      if (texts.length === before.length && texts.some((text, index) => text !== before[index])) checkAfterPause();
    },
  );

  async function run(mode: RunMode = 'run'): Promise<void> {
    const debugging = useDebugging();
    starting.value = true;
    debugging.profile = undefined;
    try {
      if (mode === 'debug') await debugging.leaveBuild();
      const answer = await request((order) => host.run(order, args.value, mode));
      if (answer && hasErrors(answer.diagnostics)) layout.bottom = 'problems';
      else if (answer?.isText) layout.right = 'stages';
      else if (!debugging.profile) machine.focus();
      if (answer?.machine.deviceKinds.includes('panel') && !answer.isText && mode === 'run') layout.right = 'panel';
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
