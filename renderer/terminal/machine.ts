// The store of the running machine, as the page sees it: its state, its terminals and its trace of system calls. The
// machine itself runs in the host, which sends its output here. Each terminal has a channel, which is its device's ID.
import { defineStore } from 'pinia';
import { nextTick, ref, shallowRef, watch } from 'vue';
import { MAIN_TERMINAL } from '@core/common/devices';
import type { MachineState } from '@main/host/api';
import { host, listenToHost } from '../host';
import { usePreference } from '../ui/preferences';
import { useLayout } from '../workbench/layout';
import { RESET, Screen } from './screen';

const MAX_TRACE_LINES = 10_000;

/** Returns the line that the terminal shows when a program has ended. */
function describeEnding(state: MachineState & { running: false }): { text: string; isFault: boolean } {
  const { name = 'The program', ending, statusMeaning } = state;
  if (!ending || ending.reason === 'stopped') return { text: `${name} was stopped.`, isFault: false };
  if (ending.reason === 'fault') return { text: `${name} crashed: ${ending.message}`, isFault: true };
  if (ending.status === 0) return { text: ending.message ? `${ending.message}.` : `${name} ended.`, isFault: false };
  const meaning = statusMeaning ? ` (${statusMeaning})` : '';
  return { text: ending.message ?? `${name} ended with status ${ending.status}${meaning}.`, isFault: true };
}

export const useMachine = defineStore('machine', () => {
  const layout = useLayout();
  const state = shallowRef<MachineState>({ running: false });
  const channels = ref([MAIN_TERMINAL]);
  const screens = new Map<string, Screen>();
  const titles = new Map([[MAIN_TERMINAL, 'Terminal']]);
  const trace = shallowRef<string[]>([]);
  const tracing = ref(false);
  /** The processor's clock rate in megahertz, where 0 is as fast as possible. */
  const speed = usePreference('speed', '0');

  /** Returns a channel's screen. A new channel gets a screen and a tab. */
  function screen(channel: string): Screen {
    const found = screens.get(channel) ?? new Screen(channel);
    screens.set(channel, found);
    if (!channels.value.includes(channel)) channels.value.push(channel);
    return found;
  }

  function titleOf(channel: string): string {
    return titles.get(channel) ?? channel;
  }

  function clear(channel: string): void {
    if (channel === 'trace') trace.value = [];
    else screen(channel).terminal.clear();
  }

  function resetForNewRun(): void {
    // The main terminal comes first, and is the only one that stays.
    const others = channels.value.splice(1);
    for (const channel of others) {
      screens.get(channel)?.dispose();
      screens.delete(channel);
    }
    trace.value = [];
    void screen(MAIN_TERMINAL).write(RESET);
  }

  /** Gives the keyboard to the main terminal, and brings that to the front unless the user is watching a trace. */
  function focus(): void {
    if (layout.bottom !== 'trace' || !tracing.value) layout.bottom = MAIN_TERMINAL;
    // The pane may only now be coming into being.
    void nextTick(() => requestAnimationFrame(() => screen(MAIN_TERMINAL).terminal.focus()));
  }

  async function launch(start: () => Promise<void>): Promise<void> {
    await start();
    focus();
  }

  listenToHost({
    machineChanged(changed) {
      if (changed.running && !state.value.running && !changed.resumed) resetForNewRun();
      if (!changed.running && state.value.running) {
        const { text, isFault } = describeEnding(changed);
        void screen(MAIN_TERMINAL).remark(text, isFault);
      }
      state.value = changed;
    },
    // The debugger has gone back in time, so each screen is drawn again from what had been written by then.
    screensRewound(texts) {
      for (const channel of new Set([...channels.value, ...Object.keys(texts)])) {
        void screen(channel).write(RESET);
        void screen(channel).write(texts[channel] ?? '');
      }
    },
    async output(batches, traced) {
      if (traced.length > 0) trace.value = [...trace.value, ...traced].slice(-MAX_TRACE_LINES);
      for (const { channel, title } of batches) if (channel !== MAIN_TERMINAL) titles.set(channel, title);
      // The host waits for this answer, which keeps a program from writing faster than the page can draw.
      await Promise.all(batches.map(({ channel, text }) => screen(channel).write(text)));
    },
  });
  watch(tracing, (on) => host.setTracing(on));
  watch(speed, (megahertz) => host.setSpeed(Number(megahertz) || 0));

  return { state, channels, trace, tracing, speed, screen, titleOf, clear, focus, launch };
});
