// Starts the workbench, before the first view is drawn: makes the stores, joins the keys and menus to the commands, and
// fetches the host's state, such as the preferences and whatever is open already.
import { watchEffect } from 'vue';
import { useBuild } from '../build/build';
import { useDebugging } from '../debugger/debugging';
import { useMachineType } from '../devices/machine-type';
import { offerBootableDisk } from '../disk/system-disk';
import { useDrives } from '../disk/drives';
import { usePanes } from '../dock/panes';
import { useDocuments } from '../editor/documents';
import { editorExtensions } from '../editor/extensions';
import { keepDrafts, rememberTabs } from '../editor/keeping';
import { host, listenToHost } from '../host';
import { useMachine } from '../terminal/machine';
import { isEnabled, shortcutOf, type Command } from '../ui/command';
import { shownDialog } from '../ui/dialogs';
import { DEFAULT_FONT_SIZE } from '../ui/font-size';
import { useNotices } from '../ui/notices';
import { preferences } from '../ui/preferences';
import { useCommands } from './command-list';
import { allCommands } from './commands';
import { driveTab, useLayout } from './layout';
import { keepPageState, restorePageState } from './page-state';
import { keepTitleUpToDate } from './window-title';
import { useWorkspace } from './workspace';

export async function startWorkbench(): Promise<void> {
  createStores();
  useDocuments().extensions.for = editorExtensions;
  const commands = allCommands();
  useCommands().all = commands;
  handleHostRequests(commands);
  handleShortcuts(commands);
  guardUnsavedText();

  await loadHostState();
  rememberTabs();
  keepPageState();
  keepTitleUpToDate();
  if (useWorkspace().desktop) keepMenuUpToDate(commands);
  // A terminal measures its font once, when it opens, so the font has to be there by then.
  await document.fonts.load(`${DEFAULT_FONT_SIZE}px "JetBrains Mono Variable"`);
}

/** Pinia makes a store on first use, but these must be listening to the host and to each other from the start. */
function createStores(): void {
  useWorkspace();
  useLayout();
  useDocuments();
  useDrives();
  useMachine();
  useBuild();
  useDebugging();
  useMachineType();
  usePanes();
}

/** No command runs while a dialog is open. */
async function runIfAllowed(command: Command | undefined): Promise<void> {
  if (command && isEnabled(command) && !shownDialog.value) await command.run();
}

/** The host asks the page to show a notice, to run a command of the desktop's menu, or to show what it has opened. */
function handleHostRequests(commands: readonly Command[]): void {
  const layout = useLayout();
  listenToHost({
    notice: useNotices().show,
    command(id) {
      void runIfAllowed(commands.find((command) => command.id === id));
    },
    show(opened) {
      if (opened.kind === 'source') {
        void useDocuments().open(opened.path);
        return;
      }
      useDrives().chosen = opened.drive;
      if (opened.insist || layout.active?.kind !== 'source') layout.open(driveTab('disk', opened.drive));
      else offerBootableDisk(opened.drive);
    },
  });
}

function handleShortcuts(commands: readonly Command[]): void {
  function onKey(event: KeyboardEvent): void {
    const shortcut = shortcutOf(event);
    const command = commands.find(
      (command) => command.shortcut === shortcut && isEnabled(command) && !belongsToFocus(command, event),
    );
    if (!command || shownDialog.value) return;
    event.preventDefault();
    event.stopPropagation();
    void runIfAllowed(command);
  }

  // The key is caught on its way down, before the editor or a terminal can take it.
  window.addEventListener('keydown', onKey, { capture: true });
  // F5 must never reload the page, even when there is nothing to run.
  window.addEventListener('keydown', (event) => {
    if (event.key === 'F5') event.preventDefault();
  });
}

/** Whether the element with the focus should get a key, although it is a command's shortcut. */
function belongsToFocus({ menu, shortcut = '', keyWithin }: Command, { target }: KeyboardEvent): boolean {
  const element = target instanceof Element ? target : document.body;
  if (keyWithin) return !element.closest(keyWithin);
  // A machine's own keyboard may have F1 and F2.
  if (element.closest('.machine-screen') && /^F[12]$/.test(shortcut)) return true;
  if (element.closest('.xterm, .machine-screen')) {
    // A terminal keeps control keys for the guest, which has no use for function keys, Shift or Mod+1.
    const isUselessToGuest = /F\d|Shift|\+1/.test(shortcut);
    return menu === 'Disk' || !isUselessToGuest;
  }
  if (menu !== 'Disk') return false;
  // The disk commands use everyday keys, such as Delete. Apart from Undo and Redo, they work only in a disk's tab.
  if (element.closest('input, select, .cm-editor, [role="menu"], [role="tab"]')) return true;
  const isUndoOrRedo = shortcut.endsWith('Z');
  return !isUndoOrRedo && !element.closest('.disk-view');
}

/** Has the browser ask before it closes or reloads a page that has unsaved text. */
function guardUnsavedText(): void {
  window.addEventListener('beforeunload', (event) => {
    if (Object.keys(useDocuments().unsaved()).length === 0) return;
    event.preventDefault();
    event.returnValue = 'unsaved';
  });
}

async function loadHostState(): Promise<void> {
  const started = await host.start();
  Object.assign(preferences, started.preferences);
  const workspace = useWorkspace();
  workspace.desktop = started.desktop;
  workspace.examples = started.examples;
  workspace.state = started.workspace;
  useMachineType().diskMachine = started.diskMachine;
  useMachineType().bootMachine = started.bootMachine;
  useDrives().all = started.drives;
  await restorePageState(started.page);
  await keepDrafts(started.drafts);
}

/** Sends Electron the commands for its menu bar, and again whenever one is enabled or disabled. */
function keepMenuUpToDate(commands: readonly Command[]): void {
  watchEffect(() => {
    const items = commands.map((command) => {
      const { id, menu, title, shortcut } = command;
      return { id, menu, title, shortcut, enabled: isEnabled(command) };
    });
    void host.setMenu(items);
  });
}
