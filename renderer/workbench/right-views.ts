// The views that the right pane can show, in the order of their tabs. The View menu has a command for each.
import { h, type Component } from 'vue';
import type { DeviceKind } from '@core/common/devices';
import { useBuild } from '../build/build';
import ListingView from '../build/ListingView.vue';
import MapView from '../build/MapView.vue';
import StagesView from '../build/StagesView.vue';
import SymbolsView from '../build/SymbolsView.vue';
import { useDebugging } from '../debugger/debugging';
import DebugView from '../debugger/DebugView.vue';
import DeviceList from '../devices/DeviceList.vue';
import { useMachineType } from '../devices/machine-type';
import { useDrives } from '../disk/drives';
import DrivesView from '../disk/DrivesView.vue';

interface RightView {
  id: string;
  title: string;
  component: Component;
  /** A view that does not apply to what is open has no tab. */
  applies?: () => boolean;
}

/** A build makes either a program or, as a macro processor does, only text. */
const isProgram = (): boolean => !useBuild().report?.isText;
const machineHas = (kind: DeviceKind): boolean => useMachineType().has(kind);

const PanelView: Component = () =>
  h(DeviceList, {
    kinds: ['panel', 'tape'],
    refreshMilliseconds: 120,
    icon: 'circuit-board',
    hint: 'Run the program to see the control panel, the reader and the punch.',
  });

const SystemView: Component = () =>
  h(DeviceList, {
    kinds: ['inspector'],
    refreshMilliseconds: 400,
    icon: 'server-process',
    hint: 'While a program or the shell runs, this shows its processes, modules, open paths and locks.',
  });

export const RIGHT_VIEWS: RightView[] = [
  { id: 'debug', title: 'Debug', component: DebugView, applies: () => useDebugging().isActive },
  { id: 'listing', title: 'Listing', component: ListingView, applies: isProgram },
  { id: 'stages', title: 'Output', component: StagesView, applies: () => useBuild().report?.stages !== undefined },
  { id: 'panel', title: 'Panel', component: PanelView, applies: () => machineHas('panel') && isProgram() },
  { id: 'map', title: 'Map', component: MapView, applies: isProgram },
  { id: 'symbols', title: 'Symbols', component: SymbolsView, applies: isProgram },
  {
    id: 'drives',
    title: 'Drives',
    component: DrivesView,
    applies: () => machineHas('drive') || useDrives().all.length > 0,
  },
  { id: 'system', title: 'System', component: SystemView, applies: () => machineHas('inspector') },
];
