// The store of what the window has open, and of what the user has done to its layout. Features open their tabs and
// bring their views forward here. From this, dock/panes.ts works out what is in each pane.
//
// A tab holds a thing that the user has opened, such as a source or a terminal. A view (views.ts) tells about those
// things, and comes and goes with the job.
import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowRef } from 'vue';
import { DISPLAY } from '@core/common/devices';
import type { LayoutChoices } from '@main/host/api';
import { terminalFitsBelow, type Job, type Size } from './arrangement';

/** One of a session's terminals or, on the channel `DISPLAY`, its machine's own screen. */
export interface TerminalTab {
  id: string;
  kind: 'terminal';
  session: number;
  channel: string;
  /** The output of Run starts under the editor. Any other terminal opens in the centre. */
  isOutput: boolean;
  /** The program reads the keyboard or draws on the screen, and so needs a whole terminal. */
  isInUse?: boolean;
}

export type Tab =
  | TerminalTab
  | { id: string; kind: 'source'; path: string }
  | { id: string; kind: 'disk' | 'sectors'; drive: string }
  | { id: string; kind: 'welcome' | 'help' };

export const WELCOME: Tab = { id: 'welcome', kind: 'welcome' };
export const HELP: Tab = { id: 'help', kind: 'help' };
export const sourceTab = (path: string): Tab => ({ id: `source:${path}`, kind: 'source', path });
export const driveTab = (kind: 'disk' | 'sectors', drive: string): Tab => ({ id: `${kind}:${drive}`, kind, drive });
export const terminalTabId = (session: number, channel: string): string => `terminal:${session}:${channel}`;

export const isScreenTab = (tab: Tab | undefined): boolean => tab?.kind === 'terminal' && tab.channel === DISPLAY;

/** When the user moves the output of one run, this key of `homes` sends that of later runs to the same place. */
export const OUTPUT_HOME = 'output';

function noChoices(): LayoutChoices {
  return { homes: {}, sizes: {}, hiddenViews: [], hiddenZones: [], grid: undefined };
}

export const useLayout = defineStore('layout', () => {
  const tabs = ref<Tab[]>([]);
  /** The ids of tabs and views, with the one that was used last first. Each pane shows the first of its own. */
  const recent = ref<string[]>([]);
  /** The views and terminals that have been asked for, and so are shown whatever the job. */
  const asked = ref<string[]>([]);
  /** This is a new object each time that something is asked for. */
  const lastAsked = shallowRef<{ id: string }>();
  const choices = reactive(noChoices());
  /** The room that the panes share. */
  const size = shallowRef<Size>({ width: innerWidth, height: innerHeight });
  const debuggedSession = ref<number>();

  const named = (id: string): Tab | undefined => tabs.value.find((tab) => tab.id === id);

  /** Returns the id of the pane that a tab is in. */
  function paneOf(tab: Tab): string {
    if (tab.id in choices.homes) return choices.homes[tab.id];
    if (tab.kind !== 'terminal' || !tab.isOutput) return 'centre';
    if (OUTPUT_HOME in choices.homes) return choices.homes[OUTPUT_HOME];
    const needsCentre = tab.isInUse && !terminalFitsBelow(size.value) && tab.session !== debuggedSession.value;
    return needsCentre ? 'centre' : 'output';
  }

  /** The tabs that can be the thing in use. Output beside or under the editor belongs to the work on the source. */
  const mainTabs = computed(() =>
    tabs.value.filter((tab) => tab.kind !== 'terminal' || !tab.isOutput || paneOf(tab) === 'centre'),
  );
  const active = computed(() => {
    const id = recent.value.find((id) => mainTabs.value.some((tab) => tab.id === id));
    return mainTabs.value.find((tab) => tab.id === id);
  });

  const job = computed((): Job => {
    const tab = active.value;
    switch (tab?.kind) {
      case 'source':
        return debuggedSession.value === undefined ? 'writing' : 'debugging';
      case 'terminal':
        return debuggedSession.value === tab.session ? 'debugging' : 'machine';
      case 'disk':
      case 'sectors':
        return 'disks';
      default:
        return 'reading';
    }
  });

  /** Puts a tab or a view in front of the others in its pane. */
  function front(id: string): void {
    if (recent.value[0] !== id) recent.value = [id, ...recent.value.filter((other) => other !== id)];
  }

  /** Brings a view or a terminal into sight, even if the user had hidden it or the job has no place for it. */
  function show(id: string): void {
    front(id);
    choices.hiddenViews = choices.hiddenViews.filter((other) => other !== id);
    if (!asked.value.includes(id)) asked.value.push(id);
    lastAsked.value = { id };
  }

  function hideView(id: string): void {
    asked.value = asked.value.filter((other) => other !== id);
    if (!choices.hiddenViews.includes(id)) choices.hiddenViews.push(id);
  }

  /** Adds a tab, unless it is there already. A source opens in the same pane as the source in front. */
  function open(tab: Tab, inFront = true): void {
    if (!named(tab.id)) {
      const neighbour = active.value;
      if (tab.kind === 'source' && neighbour?.kind === 'source' && neighbour.id in choices.homes)
        choices.homes[tab.id] ??= choices.homes[neighbour.id];
      // The welcome page gives way to any new tab.
      tabs.value = [...tabs.value.filter(({ kind }) => kind !== 'welcome'), tab];
      if (!recent.value.includes(tab.id)) recent.value.push(tab.id);
    }
    if (inFront) front(tab.id);
  }

  function close(id: string): void {
    tabs.value = tabs.value.filter((tab) => tab.id !== id);
    recent.value = recent.value.filter((other) => other !== id);
    asked.value = asked.value.filter((other) => other !== id);
    Reflect.deleteProperty(choices.homes, id);
  }

  /** Brings the next or the previous tab to the front, and wraps round at either end. */
  function step(by: number): void {
    const all = mainTabs.value;
    const index = all.findIndex(({ id }) => id === active.value?.id);
    const next = all.at((index + by) % all.length);
    if (next) front(next.id);
  }

  /** Forgets all that the user has moved, sized or hidden. */
  function reset(): void {
    Object.assign(choices, noChoices());
    asked.value = [];
  }

  return {
    tabs,
    mainTabs,
    recent,
    asked,
    lastAsked,
    choices,
    size,
    debuggedSession,
    active,
    job,
    named,
    paneOf,
    front,
    show,
    hideView,
    open,
    close,
    step,
    reset,
  };
});
