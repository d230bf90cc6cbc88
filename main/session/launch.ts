// Turns what a user has asked to run into a machine's setup: which machine, its settings, its devices and its
// directories.
import type { DeviceKind, MachineInput } from '@core/common/devices';
import type { Invocation, MachineProfile, MachineSetup, MachineType } from '@core/common/machine';
import type { SettingValues } from '@core/common/settings';
import type { Program } from '@core/common/toolchain';
import { UserError } from '@core/common/user-error';
import { loadMachineType, MACHINE_PROFILES } from '@core/targets/targets';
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
