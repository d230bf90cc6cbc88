import type { Component } from 'vue';
import { useBuild } from '../build/build';
import ListingView from '../build/ListingView.vue';
import MapView from '../build/MapView.vue';
import StagesView from '../build/StagesView.vue';
import SymbolsView from '../build/SymbolsView.vue';
import { useDebugging } from '../debugger/debugging';
import DebugView from '../debugger/DebugView.vue';
import { useDrives } from '../disk/drives';
import DrivesView from '../disk/DrivesView.vue';
import PanelView from '../panel/PanelView.vue';
import SystemView from '../terminal/SystemView.vue';

const isProgram = (): boolean => !useBuild().report?.isText;
const hasPanel = (): boolean => useBuild().report?.hasPanel === true;

/** A view that does not apply to what is open has no tab. */
export const RIGHT_VIEWS: { id: string; title: string; component: Component; applies?: () => boolean }[] = [
  { id: 'debug', title: 'Debug', component: DebugView, applies: () => useDebugging().isActive },
  { id: 'listing', title: 'Listing', component: ListingView, applies: isProgram },
  { id: 'stages', title: 'Output', component: StagesView, applies: () => useBuild().report?.stages !== undefined },
  { id: 'panel', title: 'Panel', component: PanelView, applies: () => hasPanel() && isProgram() },
  { id: 'map', title: 'Map', component: MapView, applies: isProgram },
  { id: 'symbols', title: 'Symbols', component: SymbolsView, applies: isProgram },
  {
    id: 'drives',
    title: 'Drives',
    component: DrivesView,
    applies: () => useBuild().report?.hasSystem !== false || useDrives().all.length > 0,
  },
  { id: 'system', title: 'System', component: SystemView, applies: () => !hasPanel() },
];
