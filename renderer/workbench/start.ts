import { watchEffect } from 'vue';
import { useBuild } from '../build/build';
import { useDebugging } from '../debugger/debugging';
import { useMachineType } from '../devices/machine-type';
import { useDrives } from '../disk/drives';
import { useDocuments } from '../editor/documents';
import { editorExtensions } from '../editor/extensions';
import { keepDrafts, rememberTabs } from '../editor/keeping';
import { host, listenToHost } from '../host';
import { useMachine } from '../terminal/machine';
import { isEnabled, shortcutOf, type Command } from '../ui/command';
import { shownDialog } from '../ui/dialogs';
import { useNotices } from '../ui/notices';
import { preferences } from '../ui/preferences';
import { allCommands } from './commands';
import { driveTab, useLayout } from './layout';
import { useWorkspace } from './workspace';

/** Joins the stores to the host, and the keys and menus to the commands. */
export async function startWorkbench(): Promise<void> {
  const [workspace, layout, documents, drives, machine, notices] = [
    useWorkspace(),
    useLayout(),
    useDocuments(),
    useDrives(),
    useMachine(),
    useNotices(),
  ];
  useBuild();
  useDebugging();
  useMachineType();
  documents.extensions.for = editorExtensions;
  const commands = allCommands();
  const run = async (command: Command | undefined): Promise<void> => {
    if (command && isEnabled(command) && !shownDialog.value) await command.run();
  };

  listenToHost({
    notice: notices.show,
    command: (id) => void run(commands.find((command) => command.id === id)),
    show(opened) {
      if (opened.kind === 'source') return void documents.open(opened.path);
      drives.chosen = opened.drive;
      if (opened.insist || layout.active?.kind !== 'source') layout.open(driveTab('disk', opened.drive));
    },
  });

  window.addEventListener(
    'keydown',
    (event) => {
      const command = commands.find(
        (command) => command.shortcut === shortcutOf(event) && isEnabled(command) && !belongsToFocus(command, event),
      );
      if (!command || shownDialog.value) return;
      event.preventDefault();
      event.stopPropagation();
      void run(command);
    },
    { capture: true },
  );
  // F5 must never reload the page, even when there is nothing to run.
  window.addEventListener('keydown', (event) => event.key === 'F5' && event.preventDefault());
  window.addEventListener('beforeunload', (event) => {
    if (Object.keys(documents.unsaved()).length === 0) return;
    event.preventDefault();
    event.returnValue = 'unsaved';
  });

  const started = await host.start();
  Object.assign(preferences, started.preferences);
  Object.assign(workspace, { desktop: started.desktop, examples: started.examples, state: started.workspace });
  useMachineType().diskMachine = started.diskMachine;
  drives.all = started.drives;
  machine.state = started.machine;
  await keepDrafts(started.drafts);
  rememberTabs();
  if (started.desktop) {
    watchEffect(
      () =>
        void host.setMenu(
          commands.map((command) => ({
            id: command.id,
            menu: command.menu,
            title: command.title,
            shortcut: command.shortcut,
            enabled: isEnabled(command),
          })),
        ),
    );
  }
  // The terminal measures its font once, when it opens.
  await document.fonts.load('13px "JetBrains Mono Variable"');
}

/** A terminal keeps its control keys for the guest; the keys of the disk commands are for a file table only. */
function belongsToFocus({ menu, shortcut = '' }: Command, { target }: KeyboardEvent): boolean {
  const element = target instanceof Element ? target : document.body;
  if (element.closest('.xterm')) return !/F\d|Shift|\+1/.test(shortcut) || menu === 'Disk';
  return (
    menu === 'Disk' &&
    (element.closest('input, select, .cm-editor, [role="menu"], [role="tab"]') !== null ||
      (!element.closest('.disk-view') && !shortcut.endsWith('Z')))
  );
}
