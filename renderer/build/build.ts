// The store that builds the program as the user types, so that the editor's error markers and the views of the build
// are always those of the text on screen. It also starts runs, and writes the program out.
//
// The host does the building. After an edit the store first asks only for a check, which is quick and gives the
// diagnostics, and a little later for the whole report, with its listing, map and symbols.
import { defineStore } from 'pinia';
import { computed, nextTick, ref, shallowRef, watch } from 'vue';
import { hasErrors, type Diagnostic } from '@core/common/diagnostics';
import type { MachineNotice } from '@core/common/machine';
import { baseName } from '@core/common/source-files';
import type { BuildOrder, BuildReport, ChosenFiles, ProjectView, RunMode } from '@main/host/api';
import { useBootedSources } from '../debugger/booted-sources';
import { useDebuggedBuild } from '../debugger/debugged-build';
import { useDebugging } from '../debugger/debugging';
import { offerBootedSystem } from '../debugger/system-offer';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { ask, chooseProgram } from '../project/questions';
import { useMachine } from '../terminal/machine';
import { useNotices } from '../ui/notices';
import { useLayout } from '../workbench/layout';
import { useWorkspace } from '../workbench/workspace';
import { useListedFiles } from './listed-files';
import { useRunProblems } from './run-problems';
import { useRunTarget } from './run-target';

/** Markers wait for a pause in the typing, so that a half-written word is not marked. */
const TYPING_PAUSE_MILLISECONDS = 250;
/** The check itself starts sooner, so that its answer is ready when the pause is over. */
const CHECK_PAUSE_MILLISECONDS = 100;
/** The markers come first, and the listing and the other views after this. */
const VIEWS_PAUSE_MILLISECONDS = 100;

/** A build that the user did not ask for fails quietly. The failure is shown when they do ask for one. */
function ignoreFailure(): void {}

export const useBuild = defineStore('build', () => {
  const documents = useDocuments();
  const workspace = useWorkspace();
  const layout = useLayout();
  const debuggedBuild = useDebuggedBuild();
  const latestReport = shallowRef<BuildReport>();
  const report = computed(() => debuggedBuild.report ?? latestReport.value);
  const ofBuild = shallowRef<Diagnostic[]>([]);
  const runProblems = useRunProblems();
  const diagnostics = computed(() => [...ofBuild.value, ...runProblems.all]);
  /** The command-line arguments that Run gives the program. They start as the project's. */
  const args = ref('');
  /** Whether a run has been asked for, and is still being built. */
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

  /** Each request and each edit takes the next number, and only the answer to the newest is shown. */
  let latest = 0;
  /** The timer of the next check or rebuild. A newer request cancels it. */
  let timer = 0;
  /** This promise settles when the host has finished the last check that it was sent. */
  let checking: Promise<unknown> = Promise.resolve();

  function nextSerial(): number {
    latest++;
    return latest;
  }

  const listedFiles = useListedFiles(rebuild);

  function currentOrder(): BuildOrder | undefined {
    if (entry.value === undefined) return undefined;
    const isProgram = documents.named(entry.value)?.kind === 'program';
    const boot = useRunTarget().chosen?.image;
    return { entry: entry.value, unsaved: documents.unsaved(), isProgram, boot, listed: listedFiles(entry.value) };
  }

  /** Sends the current sources to the host, and shows its answer. An answer that is not whole leads to a rebuild. */
  async function request<Report extends BuildReport>(
    send: (order: BuildOrder) => Promise<Report>,
    isWhole = true,
  ): Promise<Report | undefined> {
    clearTimeout(timer);
    const serial = nextSerial();
    const order = currentOrder();
    const answer = order && (await send(order));
    if (serial !== latest) return answer;
    ofBuild.value = answer?.diagnostics ?? [];
    if (isWhole) latestReport.value = answer;
    else timer = window.setTimeout(rebuild, VIEWS_PAUSE_MILLISECONDS);
    return answer;
  }

  function rebuild(): void {
    // The debugger's own build stays in view while it runs.
    if (useDebugging().isActive && useMachine().debugged?.state.origin !== 'boot') return;
    request(host.build).catch(ignoreFailure);
  }

  function checkAfterPause(): void {
    const serial = nextSerial();
    const pause = new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MILLISECONDS));

    async function send(order: BuildOrder): Promise<BuildReport> {
      const answer = host.checkSource(order);
      checking = answer.catch(ignoreFailure);
      const [checked] = await Promise.all([answer, pause]);
      return checked;
    }

    // Checks go one at a time, so that a slow one leaves no queue of outdated ones behind it.
    async function check(): Promise<void> {
      await checking;
      if (serial === latest) await request(send, false);
    }

    clearTimeout(timer);
    timer = window.setTimeout(() => {
      check().catch(ignoreFailure);
    }, CHECK_PAUSE_MILLISECONDS);
  }

  watch(entry, () => {
    // This check has the host start its checking worker before the user's first key.
    if (report.value === undefined && entry.value !== undefined)
      host.checkSource({ entry: entry.value, unsaved: {} }).catch(ignoreFailure);
    rebuild();
  });
  watch(() => workspace.state, rebuild);
  // The sources may have been edited while the debugger's build was in view.
  watch(
    () => layout.debuggedSession,
    () => starting.value || rebuild(),
  );
  watch(
    () => documents.all.map(({ state }) => state.doc),
    (texts, before) => {
      // Opening or closing a document changes this list too, but is no edit.
      const isEdit = texts.length === before.length && texts.some((text, index) => text !== before[index]);
      if (isEdit) checkAfterPause();
    },
  );

  /** With no source in front, Run is for the open folder, which then has a question of which program is meant. */
  const canRun = computed(() => entry.value !== undefined || workspace.state.project?.question !== undefined);

  /**
   * Sends an order that the user has given, and asks any question that stands in its way. There is no report if the
   * user cancels.
   */
  async function requestAsking<Report extends BuildReport>(
    send: (order: BuildOrder) => Promise<Report>,
  ): Promise<Report | undefined> {
    const ofFolder = entry.value === undefined ? workspace.state.project?.question : undefined;
    if (ofFolder && !(await chooseProgram(ofFolder))) return undefined;
    // The source that has just been opened becomes the entry.
    if (ofFolder) await nextTick();
    const answer = await request(send);
    const open = answer?.project?.questions.find((question) => question.answer === undefined);
    if (!open) return answer;
    return (await ask(open)) ? requestAsking(send) : undefined;
  }

  /** The report on screen may still be that of the source that was in front before, so the host is asked anew. */
  async function currentProject(): Promise<ProjectView | undefined> {
    const order = currentOrder();
    return order && (await host.build(order)).project;
  }

  let lastFiles: ChosenFiles = {};
  /** Starts the program with the same files of input and of expected output as last time. */
  const runAgain = (mode: RunMode): Promise<void> => run(mode, lastFiles);

  /** Builds and starts the program, and brings to the front the view that shows what came of it. */
  async function run(mode: RunMode = 'run', files: ChosenFiles = {}): Promise<void> {
    const debugging = useDebugging();
    starting.value = true;
    debugging.profile = undefined;
    lastFiles = files;
    try {
      const isOnSystem = (report.value?.boot ?? useRunTarget().chosen) !== undefined;
      if (mode === 'debug' && isOnSystem && report.value?.machine.deviceKinds.includes('drive') !== false)
        await useBootedSources().prepare();
      const answer = await debugging.launch(mode, () =>
        requestAsking((order) => host.run(order, args.value, mode, files)),
      );
      if (answer?.needsSystem && (await offerBootedSystem(answer.needsSystem))) return await run(mode, files);
      if (answer && hasErrors(answer.diagnostics)) layout.show('problems');
      else if (answer?.isText) layout.show('stages');
      if (answer?.machine.deviceKinds.includes('panel') && !answer.isText && mode === 'run') layout.show('panel');
    } finally {
      starting.value = false;
    }
  }

  /** Builds the program and runs one test. There is no verdict if there is no program. */
  async function runTest(files: Required<ChosenFiles>): Promise<MachineNotice | undefined> {
    const answer = await requestAsking((order) => host.runTest(order, args.value, files));
    if (answer && !answer.verdict) layout.show(answer.isText ? 'stages' : 'problems');
    return answer?.verdict;
  }

  /** Builds the program and writes it into a drive's CMDS directory or, if `drive` is null, where the project says. */
  async function install(drive: string | null): Promise<void> {
    const answer = await requestAsking((order) => host.install(order, drive));
    if (answer?.written.length) useNotices().show('info', `Wrote ${answer.written.join(' and ')}.`);
    else if (answer) layout.show('problems');
  }

  return {
    report,
    diagnostics,
    entry,
    arguments: args,
    starting,
    canRun,
    run,
    runAgain,
    runTest,
    install,
    rebuild,
    currentProject,
  };
});
