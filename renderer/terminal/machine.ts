// The store of the sessions (session.ts), which gives each of their terminals a tab. One session is the current one:
// the last whose tab the user has turned to. Stop, the status bar and the views of a machine's devices are about that
// one.
import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { MAIN_TERMINAL } from '@core/common/devices';
import type { MachineState, OutputBatch } from '@main/host/api';
import { host, listenToHost } from '../host';
import { choose } from '../ui/dialogs';
import { usePreference } from '../ui/preferences';
import { terminalTabId, useLayout, type TerminalTab } from '../workbench/layout';
import { RESET } from './screen';
import { Session } from './session';

const NO_SESSION: MachineState = { running: false };

/** A program that puts the cursor in a row other than the first is drawing on the whole screen. */
const CURSOR_ADDRESS = /\x1b\[(?!1;)\d+;\d+H/;

export const useMachine = defineStore('machine', () => {
  const layout = useLayout();
  const sessions = shallowRef<Session[]>([]);
  const tracing = ref(false);
  /** The processor's clock rate in megahertz, where 0 is as fast as possible. */
  const speed = usePreference('speed', '0');
  /** The id of a terminal's tab that is to take the keyboard as soon as it is on screen. */
  const focusRequest = ref<string>();

  const named = (id: number | undefined): Session | undefined => sessions.value.find((session) => session.id === id);
  const tabs = computed(() => layout.tabs.filter((tab) => tab.kind === 'terminal'));
  const mainTabOf = (session: Session): TerminalTab | undefined =>
    tabs.value.find(({ id }) => id === terminalTabId(session.id, session.mainChannel));

  const debugged = computed(() => sessions.value.find(({ state }) => state.running && state.debugging));
  const current = computed(() => {
    if (layout.active?.kind === 'terminal') return named(layout.active.session);
    if (layout.job === 'debugging') return debugged.value;
    const used = layout.recent.flatMap((id) => tabs.value.filter((tab) => tab.id === id));
    // Beside a source, Stop must mean that source's run, and never a shell in a tab that is out of sight.
    const tab = layout.job === 'writing' ? used.find(({ isOutput }) => isOutput) : used.at(0);
    return named(tab?.session);
  });
  const state = computed(() => current.value?.state ?? NO_SESSION);
  const trace = computed(() => current.value?.trace.value ?? []);

  function openTab(session: Session, channel: string): void {
    const id = terminalTabId(session.id, channel);
    const isOutput = session.state.origin === 'run';
    layout.open({ id, kind: 'terminal', session: session.id, channel, isOutput }, false);
  }

  /** Brings a session's main terminal into sight with the keyboard. A trace that is being watched stays in front. */
  function focus(session = current.value ?? sessions.value.at(-1)): void {
    const tab = session && mainTabOf(session);
    if (!tab) return;
    const isWatchingTrace = tracing.value && layout.recent.find((id) => id === 'trace' || id === tab.id) === 'trace';
    layout.show(tab.id);
    if (isWatchingTrace) layout.show('trace');
    focusRequest.value = tab.id;
  }

  function clearTrace(): void {
    if (current.value) current.value.trace.value = [];
  }

  /** Closing the main terminal ends its session, so the user is asked first if that is running. */
  async function close(tab: TerminalTab): Promise<void> {
    const session = named(tab.session);
    if (!session || tab.channel !== session.mainChannel) return layout.close(tab.id);
    if (session.state.running) {
      const message = 'It is still running, and any work that it has not saved will be lost.';
      if (!(await choose(`End ${session.state.name}?`, message, ['End it']))) return;
    }
    await host.closeSession(session.id);
    for (const other of tabs.value.filter((other) => other.session === session.id)) layout.close(other.id);
    sessions.value = sessions.value.filter((other) => other !== session);
    session.dispose();
  }

  function markInUse(session: Session): void {
    const tab = mainTabOf(session);
    if (tab) tab.isInUse = true;
  }

  function onStart(id: number, started: MachineState): void {
    const session = named(id) ?? new Session(id);
    if (!named(id)) sessions.value = [...sessions.value, session];
    const isSameProgram = session.state.name === started.name;
    session.reset();
    session.update(started);
    for (const tab of tabs.value.filter((tab) => tab.session === id)) {
      if (tab.channel !== session.mainChannel) layout.close(tab.id);
      // A program that needed a whole terminal in its last run will need it again.
      else if (!isSameProgram) tab.isInUse = false;
    }
    openTab(session, session.mainChannel);
    if (session.monitor) {
      markInUse(session);
      placeBootedScreen(session);
      session.monitor.tellHost();
    }
    focus(session);
  }

  /** A booted machine's screen has the centre. Under the debugger it gives way to a source, and stands under that. */
  function placeBootedScreen(session: Session): void {
    const tab = mainTabOf(session);
    if (!tab || session.state.origin !== 'boot' || !session.state.running) return;
    const source = layout.recent.find((id) => layout.named(id)?.kind === 'source');
    const isOutput = session === debugged.value && source !== undefined;
    if (isOutput === tab.isOutput) return;
    tab.isOutput = isOutput;
    if (isOutput) layout.front(source);
    layout.show(tab.id);
  }

  function onChanged(changed: MachineState): void {
    if (changed.session === undefined) {
      // The machine's thread has died, and every session with it.
      for (const session of sessions.value.filter(({ state }) => state.running))
        session.update({ ...session.state, ...changed });
      return;
    }
    const session = named(changed.session);
    if (changed.running && !changed.resumed && !session?.state.running) return onStart(changed.session, changed);
    session?.update(changed);
    if (session && changed.running && changed.waiting) markInUse(session);
  }

  async function draw(session: Session, { channel, title, text }: OutputBatch): Promise<void> {
    session.titles.set(channel, title);
    openTab(session, channel);
    if (channel === MAIN_TERMINAL && CURSOR_ADDRESS.test(text)) markInUse(session);
    await session.screen(channel).write(text);
  }

  listenToHost({
    machineChanged: onChanged,
    machineNotice(notice, id) {
      const session = named(id);
      if (session) session.notice.value = notice;
    },
    // The debugger has gone back in time, so each screen is drawn again from what had been written by then.
    screensRewound(texts, id) {
      const session = named(id);
      if (!session) return;
      session.ending.value = undefined;
      for (const channel of new Set([...session.screens.keys(), ...Object.keys(texts)])) {
        void session.screen(channel).write(RESET);
        void session.screen(channel).write(texts[channel] ?? '');
      }
    },
    screenChanged(update, id) {
      named(id)?.monitor?.show(update);
      return Promise.resolve();
    },
    soundMade: (chunk, id) => named(id)?.monitor?.speaker.play(chunk),
    async output(batches, traced, id) {
      const session = named(id);
      if (!session) return;
      session.addToTrace(traced);
      // The host waits for this answer, which keeps a program from writing faster than the page can draw.
      await Promise.all(batches.map((batch) => draw(session, batch)));
    },
  });
  watch(tracing, (on) => host.setTracing(on));
  watch(speed, (megahertz) => host.setSpeed(Number(megahertz) || 0));
  watch(current, (session) => session && host.chooseSession(session.id), { flush: 'sync' });
  watch(debugged, (session) => (layout.debuggedSession = session?.id), { flush: 'sync' });
  watch([debugged, () => layout.tabs.some(({ kind }) => kind === 'source')], () => {
    for (const session of sessions.value) placeBootedScreen(session);
  });
  // Output that took the centre goes back under the editor, once its program has ended and the user has turned away.
  watch(
    () => layout.active,
    (_active, left) => {
      if (left?.kind === 'terminal' && !named(left.session)?.state.running) left.isInUse = false;
    },
  );

  return { sessions, current, debugged, state, trace, tracing, speed, focusRequest, named, focus, clearTrace, close };
});
