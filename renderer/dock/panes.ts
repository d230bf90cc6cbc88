// Works out what the window shows: which tabs and views there are, which pane each is in, which is in front there, and
// which panes have room. It is all derived from the layout store and the list of views, and dock.ts then makes the
// screen agree with it.
import { defineStore } from 'pinia';
import { computed, watch } from 'vue';
import { hasRoomForFiles, sizesFor, type EdgeZone, type OutputUse } from '../workbench/arrangement';
import { isScreenTab, useLayout, WELCOME, type Tab } from '../workbench/layout';
import { VIEWS, type View } from '../workbench/views';

/** A tab or a view, in the pane whose id is `pane`. A pane is a zone, or one that the user has split off. */
export interface Item {
  id: string;
  pane: string;
  /** Whether the item is reason enough to show its pane. */
  wantsRoom: boolean;
}

export interface Pane {
  id: string;
  /** The ids of the pane's items, in the order of their tabs. */
  items: string[];
  front: string;
  isShown: boolean;
}

export const viewNamed = (id: string): View | undefined => VIEWS.find((view) => view.id === id);

function useOf(output: Tab | undefined): OutputUse {
  if (isScreenTab(output)) return 'screen';
  return output?.kind === 'terminal' && output.isInUse ? 'terminal' : 'lines';
}

export const usePanes = defineStore('panes', () => {
  const layout = useLayout();
  const isAsked = (id: string): boolean => layout.asked.includes(id);

  function itemForTab(tab: Tab): Item {
    const pane = layout.paneOf(tab);
    const isBesideSource = layout.job === 'writing' || layout.job === 'debugging';
    return { id: tab.id, pane, wantsRoom: layout.mainTabs.includes(tab) || isBesideSource || isAsked(tab.id) };
  }

  function itemForView({ id, zone, jobs, applies, isQuiet }: View): Item | undefined {
    const { homes, hiddenViews } = layout.choices;
    if (hiddenViews.includes(id) || applies?.() === false) return undefined;
    // A view that the user has put somewhere stays there, whatever the job.
    if (id in homes) return { id, pane: homes[id], wantsRoom: true };
    if (isAsked(id)) return { id, pane: zone, wantsRoom: true };
    if (!jobs.includes(layout.job)) return undefined;
    const hasRoom = zone !== 'files' || hasRoomForFiles(layout.job, layout.size);
    return { id, pane: zone, wantsRoom: hasRoom && !isQuiet };
  }

  const items = computed(() => {
    const tabs = layout.tabs.map(itemForTab);
    // With nothing else to show, the centre has the welcome page.
    if (layout.mainTabs.length === 0) tabs.push({ id: WELCOME.id, pane: 'centre', wantsRoom: true });
    return [...tabs, ...VIEWS.flatMap((view) => itemForView(view) ?? [])];
  });

  function paneWith(id: string): Pane {
    const own = items.value.filter(({ pane }) => pane === id);
    const ids = own.map((item) => item.id);
    const front =
      layout.recent.find((item) => ids.includes(item)) ??
      ids.find((item) => viewNamed(item)?.isPreferred?.()) ??
      ids[0];
    const isShown = own.some(({ wantsRoom }) => wantsRoom) && !layout.choices.hiddenZones.includes(id);
    return { id, items: ids, front, isShown };
  }

  const all = computed(() => [...new Set(items.value.map(({ pane }) => pane))].map(paneWith));
  /** The ids of the items that are on screen. */
  const inSight = computed(() => all.value.filter(({ isShown }) => isShown).map(({ front }) => front));
  /** The item on screen that the user turned to last. */
  const focused = computed(() => layout.recent.find((id) => inSight.value.includes(id)) ?? inSight.value.at(0));

  const sizes = computed((): Record<EdgeZone, number> => {
    const output = layout.named(all.value.find(({ id }) => id === 'output')?.front ?? '');
    return { ...sizesFor(layout.job, layout.size, useOf(output)), ...layout.choices.sizes };
  });

  const paneOf = (item: string | undefined): Pane | undefined =>
    all.value.find((pane) => item !== undefined && pane.items.includes(item));

  function hideZone(zone: string): void {
    layout.choices.hiddenZones.push(zone);
    layout.asked = layout.asked.filter((id) => paneOf(id)?.id !== zone);
  }

  function unhideZoneOf(item: string | undefined): void {
    const { choices } = layout;
    const zone = paneOf(item)?.id;
    if (zone !== undefined && choices.hiddenZones.includes(zone))
      choices.hiddenZones = choices.hiddenZones.filter((other) => other !== zone);
  }

  watch(
    () => layout.lastAsked,
    (asked) => unhideZoneOf(asked?.id),
    { flush: 'sync' },
  );
  watch(
    () => layout.active?.id,
    (id) => unhideZoneOf(id),
  );
  // What was asked for in one job does not take room from the next, unless it belongs there too.
  watch(
    () => layout.job,
    (job) => {
      const isWithSource = job === 'writing' || job === 'debugging';
      const belongs = (id: string): boolean => isWithSource && id !== 'files' && !!viewNamed(id)?.jobs.includes(job);
      layout.asked = layout.asked.filter(belongs);
    },
    { flush: 'sync' },
  );

  return { all, inSight, focused, sizes, paneOf, hideZone };
});
