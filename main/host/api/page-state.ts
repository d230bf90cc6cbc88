// What the page keeps with the host, so that the next start can bring the window back as it was.
import type { Breakpoint } from '@core/debugger/debugger';

/** A tab that can be opened again. A terminal cannot, since its session ends with the window. */
export type KeptTab = { kind: 'source'; path: string } | { kind: 'disk' | 'sectors'; drive: string } | { kind: 'help' };

/** All that the user has done to the layout. Whatever is not here is arranged for the job. */
export interface LayoutChoices {
  /** For each tab that the user has moved, the id of the pane that it is in. */
  homes: Record<string, string>;
  /** For each zone whose edge the user has dragged, its width or height in pixels. */
  sizes: Record<string, number>;
  hiddenViews: string[];
  hiddenZones: string[];
  /** The docking library's own record of the panes, as JSON. It is absent until the user has moved a tab. */
  grid?: string;
}

export interface PageState {
  tabs: KeptTab[];
  /** The ids of tabs and views, with the one that was used last first. */
  recent: string[];
  layout: LayoutChoices;
  breakpoints: Breakpoint[];
  watches: string[];
}
