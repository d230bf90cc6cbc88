// Turns what a user has asked to run into a machine's setup: which machine, its settings, its devices and its
// directories.
import type { DeviceKind, MachineInput } from '@core/common/devices';
import type { Invocation, MachineProfile, MachineSetup, MachineType } from '@core/common/machine';
import type { SettingValues } from '@core/common/settings';
import type { Program } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { BOOT_MACHINE, loadMachineType, MACHINE_PROFILES } from '@core/targets/targets';
import { splitImagePath } from '../platform/files';
import { statOf } from '../platform/host-files';
import { HOST_DEVICE, MountTable, type Directory, type DiskSource } from './mounts';
import type { Plan } from './plan';

/** What to run. It is plain data, so that it can be sent to the thread that has the machine. */
export interface LaunchRequest {
  machine: MachineProfile;
  /** `stored` is a program that lies in the execution directory. `shell` is the machine's command interpreter. */
  subject: { program: Program } | { stored: Program } | { shell: { preferOwn: boolean } };
  arguments: string;
  settings: SettingValues;
  /** Folders and disk images, each with its device's name. Of two with the same name, the earlier counts. */
  mounts: readonly (readonly [device: string, file: string])[];
  /** The folder that the guest has as /host. */
  hostFolder?: string;
  /** Each of these two is /host by default, or the RAM disk if there is no such folder. */
  dataDirectory?: Directory;
  executionDirectory?: Directory;
  inputs?: readonly MachineInput[];
  captures?: MachineSetup['captures'];
  staysUp?: boolean;
}

/** All that a session needs but for its port. */
export interface Launch {
  machineType: MachineType;
  program: Program;
  setup: Omit<MachineSetup, 'port'>;
}

export async function prepareLaunch(request: LaunchRequest, disks: DiskSource): Promise<Launch> {
  const machineType = await loadMachineType(request.machine);
  const { program, arguments: words } = invocationOf(request, machineType);

  const table = new MountTable(disks);
  for (const [device, file] of request.mounts) table.add(device, file);
  if (request.hostFolder !== undefined) table.add(HOST_DEVICE, request.hostFolder);
  const home = { guest: request.hostFolder === undefined ? '/r0' : `/${HOST_DEVICE}` };
  const setup = {
    settings: request.settings,
    arguments: words,
    dataDirectory: table.guestPathOf(request.dataDirectory ?? home, 'data'),
    executionDirectory: table.guestPathOf(request.executionDirectory ?? home, 'exec'),
    inputs: request.inputs,
    captures: request.captures,
    staysUp: request.staysUp,
    get mounts() {
      return table.all;
    },
  };
  return { machineType, program, setup };
}

function invocationOf({ subject, arguments: words }: LaunchRequest, machineType: MachineType): Invocation {
  if ('program' in subject) return { program: subject.program, arguments: words };
  if ('stored' in subject) {
    const stored = { program: subject.stored, arguments: words };
    return machineType.invocationFor?.(stored) ?? stored;
  }
  if (!machineType.shell) throw new UserError(`the ${machineType.name} has no shell`);
  return { program: machineType.shell(subject.shell.preferOwn), arguments: words };
}

export function requireDiskImage(file: string): void {
  if (statOf(file)?.isDirectory())
    throw new UserError(`${file} is a folder, and a booted system takes only disk images`);
}

/** Whether a program for this machine could run on a booted system instead. */
export function canRunBooted({ programKinds }: MachineProfile): boolean {
  return programKinds.some((kind) => BOOT_MACHINE.programKinds.includes(kind));
}

/**
 * Makes a request run on the system that `image` boots. That system names its own devices, so the other disks go into
 * the next drives, in the order of the numbers in their names. A disk that the program lies on comes after them.
 */
export function onBootedSystem(request: LaunchRequest, image: string): LaunchRequest {
  if (!canRunBooted(request.machine))
    throw new UserError(`a ${request.machine.name} program cannot run on a booted ${BOOT_MACHINE.name}`);
  const numberOf = (device: string): number => Number(/\d+$/.exec(device)?.[0] ?? NaN);
  // Of two mounts with one number the earlier counts, and of two entries for a Map the later.
  const byNumber = new Map(request.mounts.map((mount) => [numberOf(mount[0]), mount] as const).reverse());
  const mounts = [...byNumber].sort(([left], [right]) => left - right).map(([, mount]) => mount);
  for (const [index, [device, file]] of mounts.entries()) {
    requireDiskImage(file);
    if (numberOf(device) !== index + 1)
      throw new UserError(`${device} cannot be mounted on a booted system: its next free drive is /d${index + 1}`);
  }
  requireDiskImage(image);
  const { executionDirectory: home } = request;
  const homeImage = home && 'host' in home ? splitImagePath(home.host)?.image : undefined;
  const images = [image, ...mounts.map(([, file]) => file), ...(homeImage === undefined ? [] : [homeImage])];
  return {
    machine: BOOT_MACHINE,
    subject: 'stored' in request.subject ? { program: request.subject.stored } : request.subject,
    arguments: request.arguments,
    settings: request.settings,
    mounts: images.map((file, index) => [index === 0 ? 'boot' : `d${index}`, file]),
  };
}

/** Whether a machine has any use for something that a user may ask for. */
export type Need = (machine: MachineProfile) => boolean;

export const needsSetting =
  (key: string): Need =>
  (machine) =>
    machine.settings.some((setting) => setting.key === key);
export const needsDevice =
  (kind: DeviceKind): Need =>
  (machine) =>
    machine.deviceKinds.includes(kind);
export const needsDrives = needsDevice('drive');

/** Says which machines an option or a setting is for, if this machine is not one of them. */
export function mismatch(what: string, need: Need, machine: MachineProfile): string | undefined {
  if (need(machine)) return undefined;
  const others = MACHINE_PROFILES.filter(need).map(({ name }) => name);
  if (others.length === 0) return `${what} is for a booted system, so it needs --boot IMAGE`;
  return `${what} is for ${others.join(' and ')} programs, not for ${machine.name} ones`;
}

/** Refuses what a project's file asks of another machine than its own. */
export function requireOwnSettings(plan: Plan): void {
  const asked = Object.keys(plan.settings).map((key): [string, Need] => [`machine.${key}`, needsSetting(key)]);
  if (Object.keys(plan.mounts).length > 0) asked.push(['mounts', needsDrives]);
  if (plan.arguments) asked.push(['arguments', (machine) => machine.takesArguments]);
  const problems = asked.flatMap(([name, need]) => mismatch(`"${name}"`, need, plan.machine) ?? []);
  if (problems.length > 0) throw new UserError(problems.map((problem) => `${plan.projectFile}: ${problem}`).join('\n'));
}
