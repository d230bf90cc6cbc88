// Every view of the workbench, in the order of their tabs: where each stands, and for which jobs. The View menu has a
// command for each, and `layout.show` brings one forward by its id.
import { h, type Component } from 'vue';
import type { DeviceKind } from '@core/common/devices';
import { useBuild } from '../build/build';
import ListingView from '../build/ListingView.vue';
import MapView from '../build/MapView.vue';
import ProblemsView from '../build/ProblemsView.vue';
import StagesView from '../build/StagesView.vue';
import SymbolsView from '../build/SymbolsView.vue';
import { useDebugging } from '../debugger/debugging';
import DebugView from '../debugger/DebugView.vue';
import MemoryView from '../debugger/MemoryView.vue';
import ProfileView from '../debugger/ProfileView.vue';
import TimelineView from '../debugger/TimelineView.vue';
import DeviceList from '../devices/DeviceList.vue';
import { useMachineType } from '../devices/machine-type';
import { useDrives } from '../disk/drives';
import DrivesView from '../disk/DrivesView.vue';
import { useDocuments } from '../editor/documents';
import { useReferences } from '../editor/references';
import ReferencesView from '../editor/ReferencesView.vue';
import { useMachine } from '../terminal/machine';
import TraceActions from '../terminal/TraceActions.vue';
import TraceView from '../terminal/TraceView.vue';
import IconButton from '../ui/IconButton.vue';
import type { EdgeZone, Job } from './arrangement';
import ExplorerActions from './ExplorerActions.vue';
import ExplorerPane from './ExplorerPane.vue';
import SearchView from './SearchView.vue';
import { useWorkspace } from './workspace';

export interface View {
  id: string;
  title: string;
  component: Component;
  /** Buttons for the end of the row of tabs. */
  actions?: Component;
  zone: EdgeZone;
  /** In any other job, the view is there only when the user asks for it. */
  jobs: readonly Job[];
  /** A view that has nothing to say about what is open has no tab. */
  applies?: () => boolean;
  /** Unless it is asked for, a quiet view has a tab only where something else has opened its zone. */
  isQuiet?: boolean;
  /** Until the user has chosen a view in the pane, the first that is preferred is in front. */
  isPreferred?: () => boolean;
  /** A number for a badge on the tab. */
  count?: () => number;
}

const WITH_SOURCE: Job[] = ['writing', 'debugging'];

/** A build makes either a program or, as a macro processor does, only text. */
const isProgram = (): boolean => useBuild().entry !== undefined && !useBuild().report?.isText;
const isMachineCode = (): boolean =>
  isProgram() && !useDocuments().named(useBuild().entry ?? '')?.language?.isInterpreted;
const isDebugging = (): boolean => useDebugging().isActive;
const machineHas = (kind: DeviceKind): boolean => useMachineType().has(kind);
const hasFiles = (): boolean => useWorkspace().state.project !== undefined || useDrives().all.length > 0;

/** The editor's gutter is the listing of plain assembly, so the view adds something only for C and for macros. */
function hasGeneratedCode(): boolean {
  const document = useDocuments().active;
  if (document?.language?.isCompiled) return true;
  return useBuild().report?.listing.some(({ depth, bytes }) => depth > 0 && bytes !== '') ?? false;
}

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

const Profile: Component = () => {
  const { profile } = useDebugging();
  return profile && h(ProfileView, { profile });
};

const ProfileActions: Component = () =>
  h(IconButton, { icon: 'clear-all', label: 'Clear', onClick: () => (useDebugging().profile = undefined) });

export const VIEWS: View[] = [
  {
    id: 'files',
    title: 'Files',
    component: ExplorerPane,
    actions: ExplorerActions,
    zone: 'files',
    jobs: ['reading', 'writing', 'disks', 'machine', 'debugging'],
    applies: hasFiles,
  },

  { id: 'debug', title: 'Debug', component: DebugView, zone: 'side', jobs: ['debugging'], applies: isDebugging },
  {
    id: 'stages',
    title: 'Output',
    component: StagesView,
    zone: 'side',
    jobs: ['writing'],
    applies: () => useBuild().report?.stages !== undefined,
  },
  { id: 'map', title: 'Map', component: MapView, zone: 'side', jobs: ['writing'], applies: isMachineCode },
  { id: 'symbols', title: 'Symbols', component: SymbolsView, zone: 'side', jobs: ['writing'], applies: isMachineCode },
  {
    id: 'listing',
    title: 'Listing',
    component: ListingView,
    zone: 'side',
    jobs: WITH_SOURCE,
    applies: isMachineCode,
    isPreferred: hasGeneratedCode,
  },
  {
    id: 'panel',
    title: 'Panel',
    component: PanelView,
    zone: 'side',
    jobs: ['writing', 'machine', 'debugging'],
    applies: () => machineHas('panel') && isProgram(),
  },
  {
    id: 'drives',
    title: 'Drives',
    component: DrivesView,
    zone: 'side',
    jobs: ['disks', 'machine'],
    applies: () => useDrives().all.length > 0,
  },
  {
    id: 'system',
    title: 'System',
    component: SystemView,
    zone: 'side',
    jobs: ['machine', 'debugging'],
    applies: () => machineHas('inspector') && useMachine().state.running,
  },

  {
    id: 'timeline',
    title: 'Timeline',
    component: TimelineView,
    zone: 'timeline',
    jobs: ['debugging'],
    applies: isDebugging,
  },

  {
    id: 'problems',
    title: 'Problems',
    component: ProblemsView,
    zone: 'output',
    jobs: WITH_SOURCE,
    isQuiet: true,
    count: () => useBuild().diagnostics.length,
  },
  {
    id: 'references',
    title: 'References',
    component: ReferencesView,
    zone: 'output',
    jobs: WITH_SOURCE,
    applies: () => useReferences().list !== undefined,
    isQuiet: true,
  },
  { id: 'search', title: 'Search', component: SearchView, zone: 'output', jobs: WITH_SOURCE, isQuiet: true },
  {
    id: 'trace',
    title: 'System calls',
    component: TraceView,
    actions: TraceActions,
    zone: 'output',
    jobs: ['writing', 'machine', 'debugging'],
    applies: () => machineHas('trace'),
    isQuiet: true,
  },
  { id: 'memory', title: 'Memory', component: MemoryView, zone: 'output', jobs: ['debugging'], applies: isDebugging },
  {
    id: 'profile',
    title: 'Profile',
    component: Profile,
    actions: ProfileActions,
    zone: 'output',
    jobs: WITH_SOURCE,
    applies: () => useDebugging().profile !== undefined,
  },
];
