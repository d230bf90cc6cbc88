// The entry point of the machine's thread, which offers the host the calls for disks, machines and the debugger.
// The disks and the machine share one thread, so that a guest reads a sector without a message, and each open image
// has one owner.
import { workerData } from 'node:worker_threads';
import type { MachineEvents } from '../api';
import { debugService } from '../debug-service';
import { diskService } from '../disks/disk-service';
import { Drives } from '../disks/drives';
import { Jobs } from '../disks/jobs';
import { machineDrivesService } from '../disks/machine-drives';
import { waitingForGuests } from '../disks/waiting';
import { driveWireService } from '../drivewire/drivewire-service';
import { machineService } from '../machine-service';
import { Runner } from '../runner';
import { connectToHost } from './connect';

connectToHost<MachineEvents>((events) => {
  const drives = new Drives(events);
  const runner = new Runner(events, drives);
  return {
    ...waitingForGuests(diskService(drives, new Jobs(events, workerData as Int32Array), runner.sessions)),
    ...waitingForGuests(machineDrivesService(runner)),
    ...machineService(drives, runner),
    ...debugService(runner),
    ...driveWireService(runner),
  };
});
