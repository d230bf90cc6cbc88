// The state behind TimelineView.vue. It fetches the timeline at each pause, and now and then while the program runs. A
// drag asks for moments faster than the host can reach them, so one seek is sent at a time, and then only the latest.
import { computed, onBeforeUnmount, ref, shallowRef, watch, type Ref } from 'vue';
import type { Timeline } from '@core/debugger/timeline';
import { host } from '../host';
import { useDebugging } from './debugging';

const REFRESH_MILLISECONDS = 250;

const EMPTY: Timeline = {
  earliest: 0,
  position: 0,
  present: 0,
  hasEnded: false,
  marks: { output: [], input: [], breakpoint: [] },
};

interface TimelineState {
  timeline: Readonly<Ref<Timeline>>;
  /** The moment that the program is at, or is on its way to. */
  position: Readonly<Ref<number>>;
  seek: (position: number) => void;
}

/** The state lasts as long as the calling component. */
export function useTimeline(): TimelineState {
  const debugging = useDebugging();
  const timeline = shallowRef(EMPTY);
  const wanted = ref<number>();
  /** The goal of the seek that is under way. */
  let sent: number | undefined;
  const position = computed(() => wanted.value ?? debugging.view?.position ?? timeline.value.position);

  async function refresh(): Promise<void> {
    // A failure needs no report, since the next refresh tries again.
    timeline.value = (await host.timeline().catch(() => timeline.value)) ?? EMPTY;
  }

  function finishSeeking(): void {
    sent = undefined;
    wanted.value = undefined;
  }

  function seek(goal: number): void {
    const { earliest, present } = timeline.value;
    wanted.value = Math.max(earliest, Math.min(Math.round(goal), present));
    if (sent !== undefined) return;
    sent = wanted.value;
    debugging.move({ kind: 'seek', position: sent }).catch(finishSeeking);
  }

  function onPaused(): void {
    const next = wanted.value === sent ? undefined : wanted.value;
    finishSeeking();
    if (next !== undefined) seek(next);
    void refresh();
  }

  watch(
    () => debugging.view,
    (view) => view && onPaused(),
    { immediate: true },
  );
  watch(() => debugging.isActive, finishSeeking, { flush: 'sync' });
  const timer = setInterval(() => {
    if (!debugging.view) void refresh();
  }, REFRESH_MILLISECONDS);
  onBeforeUnmount(() => clearInterval(timer));

  return { timeline, position, seek };
}
