// The page's state of the debugger: the breakpoints, what the host last showed of the paused program, and the profile.
// The debugger itself runs in the host, beside the machine. Breakpoints are kept here because they outlive a session.
// Their lines follow the text in the editor, and are converted to the lines of the running build on the way to the
// host.
import type { Transaction } from '@codemirror/state';
import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { hasErrors, type Place } from '@core/common/diagnostics';
import type { Breakpoint, DebugView, Move } from '@core/debugger/debugger';
import { JUMPS } from '@core/debugger/moves';
import type { Profile } from '@core/debugger/profile';
import type { EndView } from '@core/debugger/run-end';
import type { BuildReport, RunMode } from '@main/host/api';
import { isWithin, useDocuments } from '../editor/documents';
import { host, listenToHost } from '../host';
import { useMachine } from '../terminal/machine';
import { useNotices } from '../ui/notices';
import { useLayout } from '../workbench/layout';
import { useDebuggedBuild } from './debugged-build';
import { movedLine } from './edits';

/** A step that is over sooner than this does not blank the views on its way. */
const STEP_MILLISECONDS = 150;

function isSameLocation(left: Breakpoint, right: Breakpoint): boolean {
  if ('offset' in left) return 'offset' in right && left.offset === right.offset && left.image === right.image;
  return 'line' in right && left.line === right.line && left.file === right.file;
}

export const useDebugging = defineStore('debugging', () => {
  const machine = useMachine();
  const layout = useLayout();
  const documents = useDocuments();
  const debuggedBuild = useDebuggedBuild();

  const breakpoints = shallowRef<Breakpoint[]>([]);
  /** The view is set only while the program is paused. */
  const view = shallowRef<DebugView>();
  /** The index of the frame of the call stack that is being shown. */
  const frame = ref(0);
  const profile = shallowRef<Profile>();
  /** The expressions that the user has added to the list of variables. */
  const expressions = ref<string[]>([]);
  const isActive = computed(() => machine.debugged !== undefined);
  /** The line that the frame being shown is on, as the editor numbers it. */
  const place = computed((): Place | undefined => {
    const built = view.value?.frames[frame.value]?.place;
    return built && debuggedBuild.asNow(built);
  });
  /** Whether the program is in a library by no choice of the user's, so that the source around that is what matters. */
  const isInLibrary = ref(false);
  let blankingTimer = 0;
  let lastMove: Move['kind'] | undefined;
  /** What went wrong in storing a run's files is told once, however often the program comes to its end. */
  let hasToldProblems = false;

  function at(location: Breakpoint): Breakpoint | undefined {
    return breakpoints.value.find((breakpoint) => isSameLocation(breakpoint, location));
  }

  function allExcept(location: Breakpoint): Breakpoint[] {
    return breakpoints.value.filter((breakpoint) => !isSameLocation(breakpoint, location));
  }

  /**
   * The new list counts at once, since the next key may build on it. The host refuses a condition that it cannot read,
   * and the old list then comes back.
   */
  async function replace(all: Breakpoint[]): Promise<void> {
    const before = breakpoints.value;
    breakpoints.value = all;
    const asBuilt = all.map((breakpoint) => ('line' in breakpoint ? debuggedBuild.asBuilt(breakpoint) : breakpoint));
    try {
      await host.setBreakpoints(asBuilt);
    } catch (error) {
      if (breakpoints.value === all) breakpoints.value = before;
      throw error;
    }
  }

  function set(breakpoint: Breakpoint): Promise<void> {
    return replace([...allExcept(breakpoint), breakpoint]);
  }

  function toggle(location: Breakpoint): Promise<void> {
    return at(location) ? replace(allExcept(location)) : set(location);
  }

  /** Keeps a file's breakpoints on their lines as the file is edited. */
  function follow(file: string, edit: Transaction): void {
    const moved = breakpoints.value.map((breakpoint) => {
      if (!('line' in breakpoint) || breakpoint.file !== file) return breakpoint;
      return { ...breakpoint, line: movedLine(breakpoint.line, edit.startState.doc, edit.changes, edit.newDoc) };
    });
    const hasChanged = moved.some((breakpoint, index) => !isSameLocation(breakpoint, breakpoints.value[index]));
    if (hasChanged) breakpoints.value = moved;
  }

  /** Keeps breakpoints in their files when a file or a folder is renamed. */
  function followRename({ from, to }: { from: string; to: string }): void {
    breakpoints.value = breakpoints.value.map((breakpoint) => {
      if (!('line' in breakpoint) || !isWithin(breakpoint.file, from)) return breakpoint;
      return { ...breakpoint, file: to + breakpoint.file.slice(from.length) };
    });
  }

  /** Forgets the build that was running. The next has the lines that are on screen, and its offsets will differ. */
  async function leaveBuild(): Promise<void> {
    debuggedBuild.leave();
    await replace(breakpoints.value.filter((breakpoint) => 'line' in breakpoint));
  }

  /** Has `start` build and run the program. If the build fails, a program that is being debugged stays as it is. */
  async function launch(
    mode: RunMode,
    start: () => Promise<BuildReport | undefined>,
  ): Promise<BuildReport | undefined> {
    if (mode === 'run') {
      if (view.value?.end && machine.debugged) await host.stop(machine.debugged.id);
      return start();
    }
    await host.setBreakpoints(breakpoints.value.filter((breakpoint) => 'line' in breakpoint));
    const texts = debuggedBuild.openTexts();
    try {
      const report = await start();
      const hasStarted =
        report && isActive.value && !hasErrors(report.diagnostics) && !report.isText && !report.needsSystem;
      if (hasStarted) debuggedBuild.adopt(report, texts);
      return report;
    } finally {
      await replace(breakpoints.value);
    }
  }

  async function move(wanted: Move): Promise<void> {
    clearTimeout(blankingTimer);
    blankingTimer = window.setTimeout(() => {
      view.value = undefined;
    }, STEP_MILLISECONDS);
    lastMove = wanted.kind;
    try {
      await host.debugMove('place' in wanted ? { ...wanted, place: debuggedBuild.asBuilt(wanted.place) } : wanted);
    } catch (error) {
      clearTimeout(blankingTimer);
      throw error;
    }
  }

  /** The frame is still shown in the debugger's own views if its source cannot be opened. */
  function showFrame(index: number): void {
    frame.value = index;
    if (place.value) documents.goTo(place.value, 1, false).catch(() => undefined);
  }

  function onPaused(paused: DebugView): void {
    clearTimeout(blankingTimer);
    // The host also reports a pause after a value has been changed, and that must leave the user in their frame.
    const before = view.value;
    const hasMoved =
      paused.position !== before?.position || paused.chosen !== before.chosen || (paused.end && !before.end);
    view.value = paused;
    if (paused.loadAddress !== undefined) debuggedBuild.loadAddress = paused.loadAddress;
    if (paused.end) showEnd(paused.end);
    if (!hasMoved) return;

    const hasJumped = lastMove !== undefined && JUMPS.includes(lastMove);
    const withSource = paused.frames.findIndex(({ place }) => place);
    isInLibrary.value = withSource !== 0 && (paused.isFault || paused.end !== undefined || hasJumped);
    showFrame(isInLibrary.value ? Math.max(0, withSource) : 0);
  }

  function showEnd({ exit, statusMeaning, problems }: EndView): void {
    machine.debugged?.remarkEnding({ running: false, ending: exit, statusMeaning });
    if (!hasToldProblems) for (const problem of problems) useNotices().show('error', problem);
    hasToldProblems = true;
  }

  function onProfiled(result: Profile): void {
    profile.value = result;
    layout.show('profile');
  }

  function onActiveChanged(active: boolean): void {
    view.value = undefined;
    lastMove = undefined;
    hasToldProblems = false;
    if (active) layout.show('debug');
    else leaveBuild().catch(() => undefined);
  }

  listenToHost({ debugPaused: onPaused, profiled: onProfiled });
  watch(isActive, onActiveChanged, { flush: 'sync' });
  watch(() => documents.lastRename, followRename, { flush: 'sync' });

  return {
    breakpoints,
    view,
    frame,
    place,
    profile,
    expressions,
    isActive,
    isInLibrary,
    at,
    set,
    toggle,
    replace,
    launch,
    leaveBuild,
    follow,
    move,
    showFrame,
  };
});
