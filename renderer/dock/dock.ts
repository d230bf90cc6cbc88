// Joins the window's panes (panes.ts) to dockview, the library that draws them and lets the user drag them about.
//
// The stores are the truth. `update` changes dockview's groups until they agree with the stores, and whatever the user
// does in dockview is written to the stores. A group is never removed for being empty, only hidden, so that a view
// which comes and goes returns to its place.
import type { DockviewApi, DockviewGroupPanel, IDockviewPanel, SerializedDockview } from 'dockview-vue';
import { ref, shallowRef } from 'vue';
import { ZONES, type EdgeZone } from '../workbench/arrangement';
import { OUTPUT_HOME, useLayout, WELCOME } from '../workbench/layout';
import { labelOf } from './labels';
import { usePanes, viewNamed, type Pane } from './panes';

/** The order matters: each zone is split off from the centre as it then is. */
const SKELETON = [
  ['files', 'left'],
  ['side', 'right'],
  ['timeline', 'below'],
  ['output', 'below'],
] as const;
const DIMENSION: Record<EdgeZone, 'width' | 'height'> = {
  files: 'width',
  side: 'width',
  timeline: 'height',
  output: 'height',
};
const MIN_PANE = { minimumWidth: 120, minimumHeight: 48 };

export const isZone = (pane: string): boolean => ZONES.some((zone) => zone === pane);

/** The dock on screen, for the commands that split and maximise. */
export const shownDock = shallowRef<Dock>();

export class Dock {
  readonly isMaximised = ref(false);
  private readonly layout = useLayout();
  private readonly panes = usePanes();
  /** While this is set, dockview's events come from `update`, and not from the user. */
  private isUpdating = false;

  /** `onClose` is told of a tab that the user has asked dockview to close. The tab stays until the stores drop it. */
  constructor(
    private readonly api: DockviewApi,
    onClose: (id: string) => void,
  ) {
    api.updateOptions({ closeEmptyGroups: false });
    this.restoreGrid();
    api.onDidActivePanelChange(({ panel }) => {
      if (!this.isUpdating && panel) this.layout.front(panel.id);
    });
    api.onDidMovePanel(({ panel }) => {
      if (!this.isUpdating) this.noteMove(panel);
    });
    api.onDidRemovePanel(({ id }) => {
      if (this.isUpdating) return;
      onClose(id);
      queueMicrotask(() => this.update());
    });
    api.onDidMaximizedGroupChange(({ isMaximized }) => (this.isMaximised.value = isMaximized));
    // The zones keep their places, so only tabs can be dragged.
    api.onWillDragGroup(({ nativeEvent }) => nativeEvent.preventDefault());
    this.update();
  }

  update(): void {
    const { api, panes } = this;
    const keyboardOwner = document.activeElement;
    this.isUpdating = true;
    try {
      for (const panel of api.panels) if (!panes.paneOf(panel.id)) api.removePanel(panel);
      for (const pane of panes.all) this.fill(pane);
      this.removeUnusedGroups();
      const focused = api.getPanel(panes.focused ?? '');
      if (api.hasMaximizedGroup() && !focused?.api.isMaximized()) api.exitMaximizedGroup();
      if (!api.hasMaximizedGroup()) this.shareRoom();
      if (focused && api.activePanel !== focused) focused.api.setActive();
      // Moving a tab takes its content off the page for a moment, which loses the focus.
      if (keyboardOwner instanceof HTMLElement && document.activeElement === document.body) keyboardOwner.focus();
    } finally {
      this.isUpdating = false;
    }
  }

  resize(width: number, height: number): void {
    this.api.layout(width, height);
    this.layout.size = { width, height };
  }

  /** Moves a tab into a new pane beside or under its own. */
  split(id: string, position: 'right' | 'bottom'): void {
    const panel = this.api.getPanel(id);
    panel?.api.moveTo({ group: panel.group, position });
  }

  toggleMaximised(id: string): void {
    if (this.api.hasMaximizedGroup()) return this.api.exitMaximizedGroup();
    this.layout.front(id);
    this.api.getPanel(id)?.api.maximize();
  }

  /** Keeps the sizes to which the user has just dragged the panes. */
  noteSizes(): void {
    for (const [zone] of SKELETON) {
      const group = this.group(zone);
      const size = Math.round(group[DIMENSION[zone]]);
      if (group.api.isVisible && Math.abs(size - this.panes.sizes[zone]) > 1) this.layout.choices.sizes[zone] = size;
    }
    this.noteGrid();
  }

  private group(id: string): DockviewGroupPanel {
    const group = this.api.groups.find((group) => group.id === id);
    if (!group) throw new Error(`there is no pane ${id}`);
    return group;
  }

  /** Makes the panes that the user had last time or, if that record is of no use, the five zones. */
  private restoreGrid(): void {
    const { api } = this;
    const { choices } = this.layout;
    try {
      if (choices.grid !== undefined) api.fromJSON(JSON.parse(choices.grid) as SerializedDockview);
    } catch {
      // The zones are then missing, and are made below.
    }
    if (!ZONES.every((zone) => api.getGroup(zone))) {
      api.clear();
      for (const group of api.groups) api.removeGroup(group);
      api.addGroup({ id: 'centre', direction: 'right' });
      for (const [id, direction] of SKELETON) api.addGroup({ id, direction, referenceGroup: 'centre' });
    }
    choices.homes = Object.fromEntries(Object.entries(choices.homes).filter(([, pane]) => api.getGroup(pane)));
  }

  private fill({ id: paneId, items, front }: Pane): void {
    const group = this.group(paneId);
    for (const [position, id] of items.entries()) {
      const index = Math.min(position, group.panels.length);
      const title = labelOf(id).name;
      const panel = this.api.getPanel(id);
      if (!panel) {
        const position = { referenceGroup: group, index };
        this.api.addPanel({ id, title, component: 'item', inactive: true, position, ...MIN_PANE });
        continue;
      }
      if (panel.group !== group) panel.api.moveTo({ group, index, skipSetActive: true });
      if (panel.title !== title) panel.api.setTitle(title);
    }
    const wanted = this.api.getPanel(front);
    if (wanted && group.activePanel !== wanted) group.model.openPanel(wanted, { skipSetGroupActive: true });
    // A lone tab would only take room from the first screen and from the timeline.
    const isBare = this.layout.mainTabs.length === 0 && front === WELCOME.id;
    group.header.hidden = items.length === 1 && (isBare || paneId === 'timeline');
  }

  private removeUnusedGroups(): void {
    const homes = Object.values(this.layout.choices.homes);
    const unused = this.api.groups.filter(({ id, size }) => size === 0 && !isZone(id) && !homes.includes(id));
    for (const group of unused) this.api.removeGroup(group);
    if (unused.length > 0) this.noteGrid();
  }

  private shareRoom(): void {
    const shown = this.panes.all.filter(({ isShown }) => isShown).map(({ id }) => id);
    // Panes are shown before others are hidden, lest there be a moment when the room has no pane to go to.
    for (const group of this.api.groups)
      if (shown.includes(group.id) && !group.api.isVisible) group.api.setVisible(true);
    for (const group of this.api.groups)
      if (!shown.includes(group.id) && group.api.isVisible) group.api.setVisible(false);

    // The output and the timeline trade room only with each other, so the centre must first take or give the rest.
    const below = (['output', 'timeline'] as const).filter((zone) => this.group(zone).api.isVisible);
    const spare = below.reduce((sum, zone) => sum + this.group(zone).height - this.panes.sizes[zone], 0);
    const centre = this.group('centre');
    if (below.length > 1 && Math.round(spare) !== 0) centre.api.setSize({ height: centre.height + spare });

    // Sizing one zone may take room from the zone opposite, so all are sized twice.
    for (const [zone] of [...SKELETON, ...SKELETON]) {
      const group = this.group(zone);
      const dimension = DIMENSION[zone];
      const size = this.panes.sizes[zone];
      if (group.api.isVisible && Math.round(group[dimension]) !== size) group.api.setSize({ [dimension]: size });
    }
  }

  private noteMove({ id, group }: IDockviewPanel): void {
    const { layout } = this;
    const tab = layout.named(id);
    const { homes } = layout.choices;
    const keys = tab?.kind === 'terminal' && tab.isOutput ? [id, OUTPUT_HOME] : [id];
    for (const key of keys) Reflect.deleteProperty(homes, key);
    const usualPane = tab ? layout.paneOf(tab) : viewNamed(id)?.zone;
    if (group.id !== usualPane) for (const key of keys) homes[key] = group.id;

    const order = this.api.panels.map((panel) => panel.id);
    layout.tabs = layout.tabs.toSorted((left, right) => order.indexOf(left.id) - order.indexOf(right.id));
    layout.front(id);
    this.noteGrid();
  }

  /** Only the panes are kept, since `update` puts the tabs into them. */
  private noteGrid(): void {
    const isSplit = this.api.groups.some(({ id }) => !isZone(id));
    const withoutTabs = (key: string, value: unknown): unknown => {
      if (key === 'views') return [];
      return key === 'activeView' ? undefined : value;
    };
    const grid = isSplit ? JSON.stringify({ grid: this.api.toJSON().grid, panels: {} }, withoutTabs) : undefined;
    this.layout.choices.grid = grid;
  }
}
