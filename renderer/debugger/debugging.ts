import type { Transaction } from '@codemirror/state';
import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import type { Place } from '@core/common/diagnostics';
import type { Breakpoint, DebugView, Move } from '@core/debugger/debugger';
import type { Profile } from '@core/debugger/views';
import { isWithin, useDocuments } from '../editor/documents';
import { host, listenToHost } from '../host';
import { useMachine } from '../terminal/machine';
import { useLayout } from '../workbench/layout';
import { EditsSinceBuild, movedLine } from './edits';

/** A step that is over sooner than this does not blank the views on its way. */
const STEP_MILLISECONDS = 150;

const isAt = (breakpoint: Breakpoint, place: Breakpoint): boolean =>
  'offset' in place
    ? 'offset' in breakpoint && breakpoint.offset === place.offset
    : 'line' in breakpoint && breakpoint.line === place.line && breakpoint.file === place.file;

export const useDebugging = defineStore('debugging', () => {
  const [machine, layout, documents] = [useMachine(), useLayout(), useDocuments()];
  const breakpoints = shallowRef<Breakpoint[]>([]);
  /** Set while the program is paused. */
  const view = shallowRef<DebugView>();
  const frame = ref(0);
  const profile = shallowRef<Profile>();
  const expressions = ref<string[]>([]);
  const edits = new EditsSinceBuild();
  const isActive = computed(() => machine.state.running && machine.state.debugging);
  const place = computed((): Place | undefined => {
    const built = view.value?.frames[frame.value]?.place;
    return built && edits.asNow(built);
  });
  let stepping = 0;

  const at = (place: Breakpoint): Breakpoint | undefined =>
    breakpoints.value.find((breakpoint) => isAt(breakpoint, place));

  /** It counts at once, since the next key may build on it. The host refuses a condition that it cannot read. */
  async function replace(all: Breakpoint[]): Promise<void> {
    const before = breakpoints.value;
    breakpoints.value = all;
    try {
      await host.setBreakpoints(
        all.map((breakpoint) => ('line' in breakpoint ? edits.asBuilt(breakpoint) : breakpoint)),
      );
    } catch (error) {
      if (breakpoints.value === all) breakpoints.value = before;
      throw error;
    }
  }

  const set = (wanted: Breakpoint): Promise<void> =>
    replace([...breakpoints.value.filter((other) => !isAt(other, wanted)), wanted]);
  const toggle = (place: Breakpoint): Promise<void> =>
    at(place) ? replace(breakpoints.value.filter((other) => !isAt(other, place))) : set(place);

  /** Keeps a file's breakpoints on their lines as it is edited. */
  function follow(file: string, edit: Transaction): void {
    if (isActive.value) edits.note(file, edit);
    const newLine = (line: number): number => movedLine(line, edit.startState.doc, edit.changes, edit.newDoc);
    const moved = breakpoints.value.map((breakpoint) =>
      'line' in breakpoint && breakpoint.file === file ? { ...breakpoint, line: newLine(breakpoint.line) } : breakpoint,
    );
    if (moved.some((breakpoint, index) => !isAt(breakpoint, breakpoints.value[index]))) breakpoints.value = moved;
  }

  /** The next build has the lines that are on screen, and an instruction's offset means nothing in it. */
  async function leaveBuild(): Promise<void> {
    edits.clear();
    await replace(breakpoints.value.filter((breakpoint) => 'line' in breakpoint));
  }

  async function move(wanted: Move): Promise<void> {
    clearTimeout(stepping);
    stepping = window.setTimeout(() => (view.value = undefined), STEP_MILLISECONDS);
    await host
      .debugMove('place' in wanted ? { ...wanted, place: edits.asBuilt(wanted.place) } : wanted)
      .catch((error: unknown) => {
        clearTimeout(stepping);
        throw error;
      });
  }

  function showFrame(index: number): void {
    frame.value = index;
    if (place.value) void documents.goTo(place.value, 1, false).catch(() => undefined);
  }

  listenToHost({
    debugPaused(paused) {
      clearTimeout(stepping);
      const hasMoved = paused.position !== view.value?.position || paused.chosen !== view.value.chosen;
      view.value = paused;
      if (hasMoved) showFrame(Math.max(0, paused.isFault ? paused.frames.findIndex(({ place }) => place) : 0));
    },
    profiled(made) {
      profile.value = made;
      layout.bottom = 'profile';
    },
  });
  watch(
    isActive,
    (now) => {
      view.value = undefined;
      if (!now) void leaveBuild().catch(() => undefined);
      if (now || layout.right === 'debug') layout.right = now ? 'debug' : 'listing';
    },
    { flush: 'sync' },
  );
  watch(
    () => documents.lastRename,
    ({ from, to }) =>
      (breakpoints.value = breakpoints.value.map((breakpoint) =>
        'line' in breakpoint && isWithin(breakpoint.file, from)
          ? { ...breakpoint, file: to + breakpoint.file.slice(from.length) }
          : breakpoint,
      )),
    { flush: 'sync' },
  );

  return {
    breakpoints,
    view,
    frame,
    place,
    profile,
    expressions,
    isActive,
    at,
    set,
    toggle,
    replace,
    leaveBuild,
    follow,
    move,
    showFrame,
  };
});
