// The store that gives the debugger its sources on a booted machine, where any module may turn up in any process. The
// host builds each source that is open or has a breakpoint, before the machine starts and whenever one is added.
import { defineStore } from 'pinia';
import { computed, ref, watch } from 'vue';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import { useDebuggedBuild } from './debugged-build';
import { useDebugging } from './debugging';

export const useBootedSources = defineStore('booted-sources', () => {
  const documents = useDocuments();
  const debugging = useDebugging();
  const debuggedBuild = useDebuggedBuild();
  const machine = useMachine();

  /** The sources that the host has answered for. One that has given no image has a sentence that says why. */
  const answers = ref(new Map<string, string | undefined>());
  let requested = new Set<string>();

  const isBooted = computed(() => machine.debugged?.state.screen !== undefined);
  const withBreakpoints = computed(() => [
    ...new Set(debugging.breakpoints.flatMap((breakpoint) => ('file' in breakpoint ? breakpoint.file : []))),
  ]);
  const wanted = computed(() => {
    const open = documents.all.filter(
      ({ isSource, isReadOnly, kind }) => isSource && !isReadOnly && kind !== 'program',
    );
    return [...new Set([...withBreakpoints.value, ...open.map(({ path }) => path)])];
  });

  async function build(sources: string[], isFresh: boolean): Promise<void> {
    if (isFresh) requested = new Set();
    for (const source of sources) requested.add(source);
    const problems = await host.buildForDebugger(sources, documents.unsaved(), isFresh);
    if (isFresh) answers.value.clear();
    for (const source of sources) answers.value.set(source, problems[source]);
  }

  /** Builds the sources afresh, for a machine that is about to start. */
  const prepare = (): Promise<void> => build(wanted.value, true);

  /** Has `start` boot a disk under the debugger, with the sources as they are on screen. */
  async function boot(start: () => Promise<void>): Promise<void> {
    const texts = debuggedBuild.openTexts();
    await prepare();
    await debugging.leaveBuild();
    await start();
    if (debugging.isActive) debuggedBuild.adopt(undefined, texts);
  }

  watch([isBooted, wanted], () => {
    const added = wanted.value.filter((source) => !requested.has(source));
    if (!isBooted.value || added.length === 0) return;
    build(added, false).catch((error: unknown) => {
      for (const source of added) answers.value.set(source, error instanceof Error ? error.message : String(error));
    });
  });

  return { answers, isBooted, withBreakpoints, prepare, boot };
});
