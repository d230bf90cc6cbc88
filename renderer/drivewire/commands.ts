// The commands that start and stop the DriveWire server. They are in the Disk menu.
import { useDrives } from '../disk/drives';
import type { Command } from '../ui/command';
import { showDialog } from '../ui/dialogs';
import { useDriveWire } from './drivewire';
import ServeDialog from './ServeDialog.vue';

export const driveWireCommands = {
  serve: {
    id: 'drivewire-serve',
    menu: 'Disk',
    title: 'Serve disks over DriveWire…',
    enabled: () => useDrives().all.length > 0 && !useDriveWire().state,
    run: () => showDialog(ServeDialog),
  },
  stop: {
    id: 'drivewire-stop',
    menu: 'Disk',
    title: 'Stop serving disks',
    enabled: () => useDriveWire().state !== null,
    run: () => useDriveWire().stop(),
  },
} satisfies Record<string, Command>;
