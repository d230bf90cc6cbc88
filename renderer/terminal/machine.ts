import { defineStore } from 'pinia';
import { nextTick, ref, shallowRef, watch } from 'vue';
import { errorMeaning } from '@core/formats/os9/errors';
import type { MachineState } from '@main/host/api';
import { host, listenToHost } from '../host';
import { usePreference } from '../ui/preferences';
import { useLayout } from '../workbench/layout';
import { RESET, Screen } from './screen';

export const MAIN_CHANNEL = 'output';
const MOST_TRACED = 10_000;

function farewell({
  name = 'The program',
  ending,
}: MachineState & { running: false }): [text: string, isFault: boolean] {
  if (!ending || ending.reason === 'stopped') return [`${name} was stopped.`, false];
  if (ending.reason === 'fault') return [`${name} crashed: ${ending.message}`, true];
  const meaning = errorMeaning(ending.status);
  return ending.status === 0
    ? [ending.message ? `${ending.message}.` : `${name} ended.`, false]
    : [ending.message ?? `${name} ended with status ${ending.status}${meaning ? ` (${meaning})` : ''}.`, true];
}

export const useMachine = defineStore('machine', () => {
  const layout = useLayout();
  const state = shallowRef<MachineState>({ running: false });
  const channels = ref([MAIN_CHANNEL]);
  const screens = new Map<string, Screen>();
  const trace = shallowRef<string[]>([]);
  const tracing = ref(false);
  const speed = usePreference('speed', '0');

  function screen(channel: string): Screen {
    const found = screens.get(channel) ?? new Screen(channel);
    screens.set(channel, found);
    if (!channels.value.includes(channel)) channels.value.push(channel);
    return found;
  }

  function clear(channel: string): void {
    if (channel === 'trace') trace.value = [];
    else screen(channel).terminal.clear();
  }

  function begin(): void {
    for (const channel of channels.value.splice(1)) {
      screens.get(channel)?.dispose();
      screens.delete(channel);
    }
    trace.value = [];
    void screen(MAIN_CHANNEL).write(RESET);
  }

  function focus(): void {
    if (layout.bottom !== 'trace' || !tracing.value) layout.bottom = MAIN_CHANNEL;
    // The pane may only now be coming into being.
    void nextTick(() => requestAnimationFrame(() => screen(MAIN_CHANNEL).terminal.focus()));
  }

  async function launch(start: () => Promise<void>): Promise<void> {
    await start();
    focus();
  }

  listenToHost({
    machineChanged(changed) {
      if (changed.running && !state.value.running && !changed.resumed) begin();
      if (!changed.running && state.value.running) void screen(MAIN_CHANNEL).remark(...farewell(changed));
      state.value = changed;
    },
    screensRewound(texts) {
      for (const channel of new Set([...channels.value, ...Object.keys(texts)])) {
        void screen(channel).write(RESET);
        void screen(channel).write(texts[channel] ?? '');
      }
    },
    async output(batches, traced) {
      if (traced.length > 0) trace.value = [...trace.value, ...traced].slice(-MOST_TRACED);
      await Promise.all(batches.map(({ channel, text }) => screen(channel).write(text)));
    },
  });
  watch(tracing, (on) => host.setTracing(on));
  watch(speed, (megahertz) => host.setSpeed(Number(megahertz) || 0));

  return { state, channels, trace, tracing, speed, screen, clear, focus, launch };
});
