// The calls that start programs and work their devices. They run on the thread that has the disks.
import path from 'node:path';
import { devicesOfKind, PUNCH, viewOfDevice, type Device } from '@core/common/devices';
import type { MachineNotice, MachinePort, MachineProfile } from '@core/common/machine';
import { BOOT_SETTING_PREFIX, type SettingValues } from '@core/common/settings';
import { ifReadable, UserError } from '@core/common/user-error';
import { readFile } from '@core/disks/rbf/volume/tree';
import { lastName, parentPath } from '@core/formats/rbf/paths';
import { inputFor, releasedPanel } from '@core/released/machine';
import { BOOT_MACHINE, DISK_MACHINE } from '@core/targets/targets';
import { joinImagePath, splitImagePath } from '../platform/files';
import { encodePng } from '../platform/png';
import { withFiles, type RunFiles } from '../session/file-run';
import { onBootedSystem, prepareLaunch, requireOwnSettings, type Launch, type LaunchRequest } from '../session/launch';
import { commandsDirectory, type DiskSource } from '../session/mounts';
import type { Plan } from '../session/plan';
import { TestRun } from '../session/test-pairs';
import type { Async, MachineApi, MachineState, ReleasedMachineApi, RunMode, ScreenApi } from './api';
import type { Drives } from './disks/drives';
import { unpackProgram, type PackedProgram } from './packed-program';
import type { Runner } from './runner';
import type { SessionOrder } from './watched-session';

const NOT_MACHINE_CODE =
  'The debugger and the profile are for machine code. ' +
  "To use Basic09's own debugger, put PAUSE in the source and press Run.";

const UNWATCHED_PORT: MachinePort = {
  streams: { input: 'terminal', output: 'terminal', error: 'terminal', others: 'terminal' },
  write: () => undefined,
  now: () => new Date(),
  screenSize: () => ({ columns: 80, rows: 24 }),
};

/** What the host needs of the machine, beyond what it passes on from the page. */
export interface MachineService extends Async<MachineApi & ScreenApi>, ReleasedMachineApi {
  start(plan: Plan, program: PackedProgram, args: string, mode: RunMode, files?: RunFiles): Promise<void>;
  test(plan: Plan, program: PackedProgram, args: string, files: RunFiles): Promise<MachineNotice>;
  stopTest(): void;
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
  let testRun: TestRun | undefined;
  const devices = (): Device[] => runner.devices();

  function chosenFor({ name, settings }: MachineProfile): SettingValues {
    const prefix = name === BOOT_MACHINE.name ? BOOT_SETTING_PREFIX : '';
    return Object.fromEntries(settings.map(({ key }) => [key, chosenSettings[prefix + key]]));
  }

  type Request = Omit<LaunchRequest, 'settings' | 'mounts'> & Partial<LaunchRequest>;
  function prepare({ settings, mounts = [], ...request }: Request): Promise<Launch> {
    const whole = {
      hostFolder: projectFolder,
      ...request,
      mounts,
      settings: { ...chosenFor(request.machine), ...settings },
    };
    return prepareLaunch(whole, disks);
  }

  async function launch(request: Request, order: SessionOrder, files: RunFiles = {}): Promise<void> {
    runner.start(withFiles(await prepare(request), files), order);
  }

  function requestFor(plan: Plan, program: PackedProgram, args: string): Request {
    requireOwnSettings(plan);
    const { machine, settings, folder } = plan;
    const request = {
      machine,
      settings,
      subject: { program: unpackProgram(program) },
      arguments: args,
      mounts: Object.entries(plan.mounts),
    };
    const inside = splitImagePath(folder);
    if (plan.boot !== undefined) {
      // The disk is opened first so that it gets a usual name among the workbench's drives.
      drives.mount({ image: plan.boot });
      return onBootedSystem({ ...request, executionDirectory: { host: folder } }, plan.boot);
    }
    if (!inside) return { ...request, hostFolder: folder };
    const { name, disk } = drives.mount({ image: inside.image });
    return { ...request, dataDirectory: { host: folder }, executionDirectory: commandsDirectory(name, disk) };
  }

  async function boot(drive: string, mode: RunMode): Promise<void> {
    const { image, disk } = drives.named(drive);
    const subject = { shell: { preferOwn: false } };
    const prepared = await prepare({ machine: BOOT_MACHINE, subject, arguments: '', mounts: [[drive, image]] });
    const program = { ...prepared.program, name: disk.name };
    runner.start({ ...prepared, program }, { origin: 'boot', key: drive, mode });
  }

  return {
    start(plan, program, args, mode, files) {
      if (program.interpreted && mode !== 'run') throw new UserError(NOT_MACHINE_CODE);
      const order: SessionOrder = { origin: 'run', key: `${plan.folder} ${plan.name}`, mode };
      // A run with files has to end, so that its output can be judged.
      const staysUp = mode !== 'profile' && !files?.input && !files?.expected;
      return launch({ ...requestFor(plan, program, args), staysUp }, order, files);
    },

    async test(plan, program, args, files) {
      const run = new TestRun(await prepare(requestFor(plan, program, args)), files);
      testRun = run;
      return run.finish((observer) => runner.sessions.start(run.session, observer));
    },
    stopTest: () => testRun?.session.stop(),

    async prepareToRunOn(drive) {
      const subject = { shell: { preferOwn: false } };
      const mounts = [[drive, drives.named(drive).image] as const];
      const { machineType, setup } = await prepare({ machine: BOOT_MACHINE, subject, arguments: '', mounts });
      ifReadable(() => machineType.warmUp?.({ ...setup, port: UNWATCHED_PORT }));
    },

    runFromDisk(drive, file, args, mode = 'run', boot = null) {
      const { disk, image } = drives.named(drive);
      const request = {
        machine: DISK_MACHINE,
        subject: { stored: { name: lastName(file), bytes: readFile(disk.refresh(), file) } },
        arguments: args,
        dataDirectory: { guest: `/${drive}` },
        executionDirectory: { host: joinImagePath(image, parentPath(file)) },
      };
      const order: SessionOrder = { origin: 'disk', key: file, mode };
      if (boot === null) return launch(request, order);
      const booted = onBootedSystem({ ...request, settings: {}, mounts: [] }, drives.named(boot).image);
      return launch({ ...booted, staysUp: true }, order);
    },

    openShell(drive, preferOwn) {
      const request = { machine: DISK_MACHINE, subject: { shell: { preferOwn } }, arguments: '' };
      const order: SessionOrder = { origin: 'shell', key: 'shell', mode: 'run' };
      if (drive === null) return launch(request, order);
      const executionDirectory = commandsDirectory(drive, drives.named(drive).disk);
      return launch({ ...request, dataDirectory: { guest: `/${drive}` }, executionDirectory }, order);
    },

    boot,
    resetMachine(session) {
      const watched = runner.named(session);
      if (watched?.order.origin === 'boot') return boot(watched.order.key, watched.order.mode);
      return watched && runner.start(watched.session.launch, watched.order);
    },
    watchScreen: (session, watch) => runner.named(session)?.feed?.setWatch(watch),
    screenPicture(session) {
      const { launch, machine } = runner.named(session)?.session ?? {};
      const display = machine && devicesOfKind(machine.devices(), 'display').at(0);
      if (!launch || !display) throw new UserError('This session has no screen.');
      return {
        name: `${path.parse(launch.program.name).name}.png`,
        bytes: new Uint8Array(encodePng(display.picture())),
      };
    },
    setFlatOut: (session, on) => runner.named(session)?.session.setFlatOut(on),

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
