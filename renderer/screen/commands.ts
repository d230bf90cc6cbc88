// Booting a disk, and the commands for a machine that has its own screen.
import { nextTick } from 'vue';
import { KEYBOARD } from '@core/common/devices';
import type { Drive } from '@main/host/api';
import { useDebugging } from '../debugger/debugging';
import { useBootedSources } from '../debugger/booted-sources';
import { host } from '../host';
import { useMachine } from '../terminal/machine';
import type { Session } from '../terminal/session';
import type { Command } from '../ui/command';
import { choose, showDialog } from '../ui/dialogs';
import { download } from '../ui/files';
import BootSettingsDialog from './BootSettingsDialog.vue';

const LOSES_WORK = 'What it has written to its disks is kept. Any work that it has not saved will be lost.';

/** A disk is booted only once at a time. If it is running already, its screen comes to the front. */
export async function bootDisk({ name, fileName }: Drive, mode: 'run' | 'debug'): Promise<void> {
  const machine = useMachine();
  const booted = machine.sessions.find(({ state }) => state.running && state.screen?.bootedDrive === name);
  if (booted && (mode === 'run' || booted === machine.debugged)) return machine.focus(booted);
  if (booted && !(await choose(`Boot ${fileName} again?`, LOSES_WORK, ['Boot with the debugger']))) return;
  const start = (): Promise<void> => host.boot(name, mode);
  await (mode === 'debug' ? useBootedSources().boot(start) : start());
}

/**
 * A booted machine that is on has its reset button pressed, so that its disks stay in their drives and the debugger
 * keeps its history. Any other starts afresh.
 */
export async function resetMachine(session: Session): Promise<void> {
  const { id, state } = session;
  if (!state.running || state.origin !== 'boot') return host.resetMachine(id);
  await host.input({ device: KEYBOARD, kind: 'reset' }, id);
  const debugging = useDebugging();
  if (state.debugging && debugging.view) await debugging.move({ kind: 'continue' });
}

export async function savePicture(session: Session): Promise<void> {
  download(await host.screenPicture(session.id));
}

/** A machine that the user has booted starts again with the new settings. */
export async function editBootSettings(session?: Session): Promise<void> {
  const restarts = session?.state.origin === 'boot';
  const isSaved = await showDialog<boolean>(BootSettingsDialog, { action: restarts ? 'Save and reset' : 'Save' });
  // The settings are sent to the host in the next tick.
  await nextTick();
  if (isSaved && restarts) await host.resetMachine(session.id);
}

export function screenCommands(): Command[] {
  const machine = useMachine();
  const ofScreen = (id: string, title: string, run: (session: Session) => unknown): Command => ({
    id,
    menu: 'Run',
    title,
    enabled: () => machine.current?.monitor !== undefined,
    run: () => machine.current && run(machine.current),
  });
  return [
    ofScreen('reset-machine', 'Reset the machine', resetMachine),
    ofScreen('save-picture', 'Save a picture of the screen', savePicture),
    ofScreen('flat-out', 'Switch between real time and flat out', ({ monitor }) => {
      if (monitor) monitor.isFlatOut.value = !monitor.isFlatOut.value;
    }),
    { id: 'boot-settings', menu: 'Run', title: 'Settings for booting…', run: () => editBootSettings() },
  ];
}
