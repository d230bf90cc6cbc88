// The one list of the workbench's commands. The menus, the palette, the keys and the buttons are all made from it. The
// File, Run and View commands are written here, and the others come from their features' folders.
import { nextTick } from 'vue';
import { useBuild } from '../build/build';
import { debugCommands } from '../debugger/commands';
import { useDebugging } from '../debugger/debugging';
import { diskCommands } from '../disk/commands';
import { driveWireCommands } from '../drivewire/commands';
import NewDiskDialog from '../disk/NewDiskDialog.vue';
import { useDrives } from '../disk/drives';
import { closeTab, paneCommands } from '../dock/commands';
import { usePanes } from '../dock/panes';
import { goCommands } from '../editor/commands';
import { isWithin, useDocuments } from '../editor/documents';
import { host } from '../host';
import { editSettings } from '../project/settings';
import { screenCommands } from '../screen/commands';
import { useMachine } from '../terminal/machine';
import { runWithFilesCommand } from '../terminal/run-files';
import { isEnabled, shortcutText, type Command } from '../ui/command';
import { pick, prompt, showDialog } from '../ui/dialogs';
import { changeEditorFontSize } from '../ui/font-size';
import { usePreference } from '../ui/preferences';
import { themeChoice } from '../ui/theme';
import { useCommands } from './command-list';
import { HELP, useLayout, WELCOME, type Tab } from './layout';
import NewProjectDialog from './NewProjectDialog.vue';
import { VIEWS } from './views';
import { useWorkspace } from './workspace';

export function allCommands(): Command[] {
  return [
    ...fileCommands(),
    ...goCommands(),
    ...runCommands(),
    ...screenCommands(),
    ...debugCommands(),
    ...Object.values(diskCommands),
    ...Object.values(driveWireCommands),
    ...viewCommands(),
    ...paneCommands(() => usePanes().focused ?? ''),
    { id: 'help', menu: 'Help', title: 'Manual', icon: 'question', shortcut: 'F1', run: () => useLayout().open(HELP) },
  ];
}

async function showPalette(): Promise<void> {
  const usable = useCommands().all.filter((command) => command.id !== 'palette' && isEnabled(command));
  const chosen = await pick(
    'Commands',
    'Type part of a command',
    usable.map((command) => ({ group: command.menu, title: command.title, hint: shortcutText(command), command })),
  );
  await chosen?.command.run();
}

function fileCommands(): Command[] {
  const workspace = useWorkspace();
  const layout = useLayout();
  const documents = useDocuments();
  const newSource = (): Promise<unknown> =>
    prompt({
      title: 'New source',
      label: 'File name',
      action: 'Create',
      initial: 'untitled.a',
      submit: host.newSource,
    });
  const own: Omit<Command, 'menu'>[] = [
    { id: 'open', title: 'Open…', icon: 'folder-opened', shortcut: 'Mod+O', run: workspace.chooseFiles },
    {
      id: 'open-folder',
      title: 'Open folder…',
      shortcut: 'Mod+Shift+O',
      enabled: () => workspace.desktop,
      run: () => host.chooseAndOpen('folder'),
    },
    {
      id: 'close-folder',
      title: 'Close folder',
      enabled: () => workspace.state.project !== undefined,
      run: closeProject,
    },
    { id: 'new-project', title: 'New project…', run: () => showDialog(NewProjectDialog) },
    {
      id: 'settings',
      title: 'Project settings…',
      icon: 'gear',
      enabled: () => workspace.state.project !== undefined || useBuild().entry !== undefined,
      run: editSettings,
    },
    { id: 'new-source', title: 'New source…', icon: 'new-file', run: newSource },
    { id: 'new-disk', title: 'New disk…', icon: 'save', run: () => showDialog(NewDiskDialog) },
    {
      id: 'save',
      title: 'Save',
      shortcut: 'Mod+S',
      enabled: () => documents.active !== undefined,
      run: () => documents.active && documents.save(documents.active),
    },
    { id: 'save-all', title: 'Save all', shortcut: 'Mod+Shift+S', run: documents.saveAll },
    {
      id: 'save-copy',
      title: 'Save a copy…',
      enabled: () => documents.active !== undefined && !documents.active.isReadOnly,
      run: () => documents.active && documents.saveCopy(documents.active),
    },
    {
      id: 'close-tab',
      title: 'Close tab',
      shortcut: 'Mod+W',
      enabled: () => layout.active !== undefined,
      run: () => closeTab(layout.active?.id ?? ''),
    },
  ];
  return own.map((command) => ({ ...command, menu: 'File' }));
}

function runCommands(): Command[] {
  const build = useBuild();
  const machine = useMachine();
  const drives = useDrives();
  const canBuild = (): boolean => build.canRun;
  // With a disk in front and a program chosen on it, that is what Run means.
  const isProgramChosen = (): boolean => isEnabled(diskCommands.debug);
  const own: Omit<Command, 'menu'>[] = [
    {
      id: 'run',
      title: 'Run',
      icon: 'play',
      shortcut: 'F5',
      enabled: () =>
        (canBuild() || isProgramChosen()) && (!useDebugging().isActive || useDebugging().view?.end !== undefined),
      run: () => (isProgramChosen() ? diskCommands.open.run() : build.run()),
    },
    runWithFilesCommand,
    {
      id: 'stop',
      title: 'Stop',
      icon: 'debug-stop',
      shortcut: 'Shift+F5',
      enabled: () => machine.state.running || build.starting,
      run: () => (machine.current ? host.stop(machine.current.id) : host.stopBuild()),
    },
    {
      id: 'build',
      title: 'Build and write the program',
      shortcut: 'Mod+B',
      enabled: canBuild,
      run: () => build.install(null),
    },
    {
      id: 'install',
      title: "Build into the disk's CMDS",
      enabled: () => canBuild() && drives.current !== undefined,
      run: () => build.install(drives.current?.name ?? null),
    },
    {
      id: 'shell',
      title: "Open Ferrite's shell",
      icon: 'terminal',
      run: () => host.openShell(drives.current?.name ?? null, true),
    },
  ];
  return own.map((command) => ({ ...command, menu: 'Run' }));
}

const VIEW_SHORTCUTS: Partial<Record<string, string>> = { problems: 'Mod+Shift+M' };

async function goToFiles(): Promise<void> {
  useLayout().show('files');
  await nextTick();
  document.querySelector<HTMLElement>('[role="tree"]')?.focus();
}

/** Closes the project's sources, each with a question if it has unsaved changes, and then the folder. */
async function closeProject(): Promise<void> {
  const layout = useLayout();
  const folder = useWorkspace().state.project?.folder ?? '';
  const own = (): Tab[] => layout.tabs.filter((tab) => tab.kind === 'source' && isWithin(tab.path, folder));
  for (const { id } of own()) await closeTab(id);
  if (own().length === 0) await host.closeProject();
}

function viewCommands(): Command[] {
  const layout = useLayout();
  const machine = useMachine();
  const documents = useDocuments();
  const gutter = usePreference('gutter', 'true');
  const own: Omit<Command, 'menu'>[] = [
    { id: 'palette', title: 'All commands…', icon: 'search', shortcut: 'Mod+Shift+P', run: showPalette },
    { id: 'welcome', title: 'Welcome and examples', icon: 'home', run: () => layout.open(WELCOME) },
    { id: 'next-tab', title: 'Next tab', shortcut: 'Mod+PageDown', run: () => layout.step(1) },
    { id: 'previous-tab', title: 'Previous tab', shortcut: 'Mod+PageUp', run: () => layout.step(-1) },
    {
      id: 'terminal',
      title: 'Show Terminal',
      shortcut: 'Mod+J',
      enabled: () => machine.sessions.length > 0,
      run: () => machine.focus(),
    },
    { id: 'files', title: 'Go to the file tree', shortcut: 'Mod+Shift+E', run: goToFiles },
    {
      id: 'editor',
      title: 'Go to the editor',
      shortcut: 'Mod+1',
      enabled: () => documents.active !== undefined,
      run: () => documents.view?.focus(),
    },
    ...VIEWS.map(({ id, title, applies }) => ({
      id: `view-${id}`,
      title: `Show ${title}`,
      enabled: applies,
      shortcut: VIEW_SHORTCUTS[id],
      run: () => layout.show(id),
    })),
    {
      id: 'gutter',
      title: 'Show or hide addresses beside the source',
      run: () => (gutter.value = String(gutter.value !== 'true')),
    },
    { id: 'larger', title: 'Larger text in the editor', run: () => changeEditorFontSize(1) },
    { id: 'smaller', title: 'Smaller text in the editor', run: () => changeEditorFontSize(-1) },
    ...['system', 'light', 'dark'].map((choice) => ({
      id: `theme-${choice}`,
      title: choice === 'system' ? "Use the system's theme" : `Use the ${choice} theme`,
      run: () => (themeChoice.value = choice),
    })),
  ];
  return own.map((command) => ({ ...command, menu: 'View' }));
}
