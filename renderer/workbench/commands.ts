// The one list of commands. The menus, the palette, the keys and the buttons are all made from it.
import { useBuild } from '../build/build';
import { diskCommands } from '../disk/commands';
import NewDiskDialog from '../disk/NewDiskDialog.vue';
import { useDrives } from '../disk/drives';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import type { Command } from '../ui/command';
import { prompt, showDialog } from '../ui/dialogs';
import { themeChoice } from '../ui/theme';
import CommandPalette from './CommandPalette.vue';
import { useLayout, WELCOME } from './layout';
import { useWorkspace } from './workspace';

export const RIGHT_VIEWS = { listing: 'Listing', map: 'Map', symbols: 'Symbols', drives: 'Drives', system: 'System' };

let commands: Command[] | undefined;

export function commandNamed(id: string): Command {
  const command = allCommands().find((command) => command.id === id);
  if (!command) throw new Error(`there is no command ${id}`);
  return command;
}

export async function closeTab(id: string): Promise<void> {
  const layout = useLayout();
  const tab = layout.tabs.find((tab) => tab.id === id);
  if (tab?.kind !== 'source' || (await useDocuments().close(tab.path))) layout.close(id);
}

export function allCommands(): Command[] {
  return (commands ??= [...fileCommands(), ...runCommands(), ...Object.values(diskCommands), ...viewCommands()]);
}

function fileCommands(): Command[] {
  const [workspace, layout, documents] = [useWorkspace(), useLayout(), useDocuments()];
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
      id: 'close-tab',
      title: 'Close tab',
      shortcut: 'Mod+W',
      enabled: () => layout.active !== undefined,
      run: () => closeTab(layout.activeId ?? ''),
    },
  ];
  return own.map((command) => ({ ...command, menu: 'File' }));
}

function runCommands(): Command[] {
  const [build, machine, drives] = [useBuild(), useMachine(), useDrives()];
  const canBuild = (): boolean => build.entry !== undefined;
  const own: Omit<Command, 'menu'>[] = [
    { id: 'run', title: 'Run', icon: 'play', shortcut: 'F5', enabled: canBuild, run: build.run },
    {
      id: 'stop',
      title: 'Stop',
      icon: 'debug-stop',
      shortcut: 'Shift+F5',
      enabled: () => machine.state.running || build.starting,
      run: () => host.stop(),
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
      run: () => machine.launch(() => host.openShell(drives.current?.name ?? null, true)),
    },
  ];
  return own.map((command) => ({ ...command, menu: 'Run' }));
}

function viewCommands(): Command[] {
  const [layout, machine] = [useLayout(), useMachine()];
  const own: Omit<Command, 'menu'>[] = [
    {
      id: 'palette',
      title: 'All commands…',
      icon: 'search',
      shortcut: 'Mod+Shift+P',
      run: async () => (await showDialog<Command>(CommandPalette, { commands: allCommands() }))?.run(),
    },
    { id: 'welcome', title: 'Welcome and examples', icon: 'home', run: () => layout.open(WELCOME) },
    { id: 'next-tab', title: 'Next tab', shortcut: 'Mod+PageDown', run: () => layout.step(1) },
    { id: 'previous-tab', title: 'Previous tab', shortcut: 'Mod+PageUp', run: () => layout.step(-1) },
    { id: 'terminal', title: 'Show Terminal', shortcut: 'Mod+J', run: machine.focus },
    { id: 'problems', title: 'Show Problems', shortcut: 'Mod+Shift+M', run: () => (layout.bottom = 'problems') },
    ...Object.entries(RIGHT_VIEWS).map(([id, title]) => ({
      id,
      title: `Show ${title}`,
      run: () => (layout.right = id),
    })),
    ...['system', 'light', 'dark'].map((choice) => ({
      id: `theme-${choice}`,
      title: choice === 'system' ? "Use the system's theme" : `Use the ${choice} theme`,
      run: () => (themeChoice.value = choice),
    })),
  ];
  return own.map((command) => ({ ...command, menu: 'View' }));
}
