// The drives of the booted machines, for the page to show and to put the open disks in.
import { devicesOfKind, type DriveDevice } from '@core/common/devices';
import { originalOf } from '@core/common/medium';
import { UserError } from '@core/common/user-error';
import type { MachineDrive, MachineDrivesApi } from '../api';
import type { Runner } from '../runner';

export function machineDrivesService(runner: Runner): MachineDrivesApi {
  const { drives } = runner;

  function describe({ id, title, medium, removable }: DriveDevice): MachineDrive[] {
    if (!removable) return [];
    const { disk, isOverlay, reads, writes } = removable;
    const open = drives.all.find((drive) => medium && drive.medium === originalOf(medium));
    const inserted = disk && { drive: open?.name, fileName: disk.name, protection: disk.protection, isOverlay };
    return [{ device: id, title, disk: inserted, activity: { reads, writes } }];
  }

  return {
    machineDrives: (session) => devicesOfKind(runner.devices(session), 'drive').flatMap(describe),

    changeDisk(session, device, drive) {
      const watched = runner.named(session);
      if (!watched?.session.isRunning) throw new UserError('The machine is not running.');
      if (drive === null) watched.changeDisk({ device, kind: 'eject' });
      else watched.changeDisk({ device, kind: 'insert', medium: drives.named(drive).medium });
    },
  };
}
