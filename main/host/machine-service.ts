// The calls that start programs and work their devices. They run on the thread that has the disks.
import { devicesOfKind, PUNCH, viewOfDevice, type Device } from '@core/common/devices';
import type { MachineProfile } from '@core/common/machine';
import type { SettingValues } from '@core/common/settings';
import type { Program } from '@core/common/toolchain';
import { readFile } from '@core/disks/rbf/volume/tree';
import { lastName, parentPath } from '@core/formats/rbf/paths';
import { inputFor, releasedPanel } from '@core/released/machine';
import { DISK_MACHINE } from '@core/targets/targets';
import { joinImagePath, splitImagePath } from '../platform/files';
import { prepareLaunch, requireOwnSettings, type LaunchRequest } from '../session/launch';
import { commandsDirectory, type DiskSource } from '../session/mounts';
import type { Plan } from '../session/plan';
import type { Async, MachineApi, MachineState, ReleasedMachineApi, RunMode } from './api';
import type { Drives } from './disks/drives';
import type { Runner } from './runner';
import type { SessionOrder } from './watched-session';

/** What the host needs of the machine, beyond what it passes on from the page. */
export interface MachineService extends Async<MachineApi>, ReleasedMachineApi {
  start(plan: Plan, program: Program, args: string, mode: RunMode): Promise<void>;
  stop(session?: number): void;
  state(): MachineState;
  setProjectFolder(folder: string | undefined): void;
}

export function machineService(drives: Drives, runner: Runner): MachineService {
  let projectFolder: string | undefined;
  /** What the user has chosen in the window. A project's own settings come first. */
  let chosenSettings: SettingValues = {};
  const disks: DiskSource = {
    open: (image, name) => drives.mount({ image, name }).disk,
    get shared() {
      return drives.mounts;
    },
  };
  const devices = (): Device[] => runner.devices();

  function chosenFor({ settings }: MachineProfile): SettingValues {
    return Object.fromEntries(settings.map(({ key }) => [key, chosenSettings[key]]));
  }

  type Request = Omit<LaunchRequest, 'settings' | 'mounts'> & Partial<LaunchRequest>;
  async function launch({ settings, mounts = [], ...request }: Request, order: SessionOrder): Promise<void> {
    const whole = {
      hostFolder: projectFolder,
      ...request,
      mounts,
      settings: { ...chosenFor(request.machine), ...settings },
    };
    runner.start(await prepareLaunch(whole, disks), order);
  }

  return {
    start(plan, program, args, mode) {
      requireOwnSettings(plan);
      const { machine, settings, folder } = plan;
      const request = { machine, settings, subject: { program }, arguments: args, mounts: Object.entries(plan.mounts) };
      const order: SessionOrder = { origin: 'run', key: `${folder} ${plan.name}`, mode };
      const inside = splitImagePath(folder);
      if (!inside) return launch({ ...request, hostFolder: folder }, order);
      const { name, disk } = drives.mount({ image: inside.image });
      return launch(
        { ...request, dataDirectory: { host: folder }, executionDirectory: commandsDirectory(name, disk) },
        order,
      );
    },

    runFromDisk(drive, file, args, mode = 'run') {
      const { disk, image } = drives.named(drive);
      const request = {
        machine: DISK_MACHINE,
        subject: { stored: { name: lastName(file), bytes: readFile(disk.refresh(), file) } },
        arguments: args,
        dataDirectory: { guest: `/${drive}` },
        executionDirectory: { host: joinImagePath(image, parentPath(file)) },
      };
      return launch(request, { origin: 'disk', key: file, mode });
    },

    openShell(drive, preferOwn) {
      const request = { machine: DISK_MACHINE, subject: { shell: { preferOwn } }, arguments: '' };
      const order: SessionOrder = { origin: 'shell', key: 'shell', mode: 'run' };
      if (drive === null) return launch(request, order);
      const executionDirectory = commandsDirectory(drive, drives.named(drive).disk);
      return launch({ ...request, dataDirectory: { guest: `/${drive}` }, executionDirectory }, order);
    },

    chooseSession: (session) => runner.choose(session),
    closeSession: (session) => runner.close(session),
    stop: (session) => runner.stop(session),
    state: () => runner.state,
    setProjectFolder(folder) {
      projectFolder = folder;
    },
    setMachineSettings(values) {
      chosenSettings = values;
    },
    setScreenSize: (columns, rows, session) => runner.setScreenSize({ columns, rows }, session),
    setSpeed: (megahertz) => runner.setSpeed(megahertz || undefined),
    setTracing: (on) => runner.setTracing(on),

    input: (event, session) => runner.input(event, session),
    deviceViews: (kinds) =>
      devices()
        .filter(({ kind }) => kinds.includes(kind))
        .map(viewOfDevice),
    tapeRows: (device) => tapeRows(devices(), device),

    sendInput: (device, text) => runner.input({ device, kind: 'bytes', bytes: new TextEncoder().encode(text) }),
    inspect: () => devicesOfKind(devices(), 'inspector').flatMap((inspector) => inspector.view()),
    panel: () => (devicesOfKind(devices(), 'panel').length > 0 ? releasedPanel(devices()) : null),
    operate: (operation) => runner.input(inputFor(operation)),
    punchedTape: () => tapeRows(devices(), PUNCH),
  };
}

function tapeRows(devices: readonly Device[], id: string): Uint8Array {
  const tape = devicesOfKind(devices, 'tape').find((device) => device.id === id);
  return tape?.rows() ?? new Uint8Array(0);
}
