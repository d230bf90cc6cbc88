import { defineStore } from 'pinia';
import { nextTick, ref, shallowRef, watch } from 'vue';
import { MAIN_TERMINAL } from '@core/common/devices';
import type { MachineState } from '@main/host/api';
import { host, listenToHost } from '../host';
import { usePreference } from '../ui/preferences';
import { useLayout } from '../workbench/layout';
import { RESET, Screen } from './screen';

const MOST_TRACED = 10_000;

function farewell({
  name = 'The program',
  ending,
  statusMeaning: meaning,
}: MachineState & { running: false }): [text: string, isFault: boolean] {
  if (!ending || ending.reason === 'stopped') return [`${name} was stopped.`, false];
  if (ending.reason === 'fault') return [`${name} crashed: ${ending.message}`, true];
  return ending.status === 0
    ? [ending.message ? `${ending.message}.` : `${name} ended.`, false]
    : [ending.message ?? `${name} ended with status ${ending.status}${meaning ? ` (${meaning})` : ''}.`, true];
}

export const useMachine = defineStore('machine', () => {
  const layout = useLayout();
  const state = shallowRef<MachineState>({ running: false });
  const channels = ref([MAIN_TERMINAL]);
  const screens = new Map<string, Screen>();
  const titles = new Map([[MAIN_TERMINAL, 'Terminal']]);
  const trace = shallowRef<string[]>([]);
  const tracing = ref(false);
  const speed = usePreference('speed', '0');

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

  function begin(): void {
    for (const channel of channels.value.splice(1)) {
      screens.get(channel)?.dispose();
      screens.delete(channel);
    }
    trace.value = [];
    void screen(MAIN_TERMINAL).write(RESET);
  }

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
      if (changed.running && !state.value.running && !changed.resumed) begin();
      if (!changed.running && state.value.running) void screen(MAIN_TERMINAL).remark(...farewell(changed));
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
      for (const { channel, title } of batches) if (channel !== MAIN_TERMINAL) titles.set(channel, title);
      await Promise.all(batches.map(({ channel, text }) => screen(channel).write(text)));
    },
  });
  watch(tracing, (on) => host.setTracing(on));
  watch(speed, (megahertz) => host.setSpeed(Number(megahertz) || 0));

  return { state, channels, trace, tracing, speed, screen, titleOf, clear, focus, launch };
});
