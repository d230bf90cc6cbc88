// What Run does with modules that are no program, such as a driver and its descriptors. Those that the system has not
// booted with are loaded. Their devices are then used, since only that makes the system call their code.
import { deviceOf, systemKindOf } from '../../../formats/os9/devices';
import { ErrorCode } from '../../../formats/os9/errors';
import { ModuleType, TYPE_MASK, type Module } from '../../../formats/os9/module';
import type { GuestModule } from '../kernel/modules';
import { isRbf, type KernelTables } from '../kernel/tables';

export interface Loading {
  /** The modules to put in the file that is loaded. There may be none. */
  fresh: Module[];
  /** The commands that attach the new devices, and those that then use them. */
  attach: string[];
  use: string[];
  /** A sentence for the end of the run, if some module was in use before the prompt. */
  remark?: string;
}

export const isNamesake = (left: { name: string }, right: { name: string }): boolean =>
  left.name.toLowerCase() === right.name.toLowerCase();

const isAmong = (module: Module, inMemory: readonly GuestModule[]): boolean =>
  inMemory.some((other) => isNamesake(module, other) && other.crc === module.crc);

/** A module that the running system depends on cannot be changed under it, and so is left as it is. */
export function planLoading(modules: readonly Module[], tables: KernelTables): Loading {
  const attached = tables.devices();
  const inMemory = tables.modules();
  const inUse: Pick<GuestModule, 'name'>[] = [
    ...inMemory.filter(({ typeLanguage }) => (typeLanguage & TYPE_MASK) === ModuleType.Systm),
    ...attached.flatMap((device) => [device, device.driver, device.fileManager]),
  ];
  const kept = modules.filter((module) => systemKindOf(module) && inUse.some((other) => isNamesake(module, other)));
  const unused = modules.filter((module) => !kept.includes(module));
  const fresh = unused.filter((module) => !(systemKindOf(module) && isAmong(module, inMemory)));

  const devices = unused.flatMap((module) => deviceOf(module) ?? []);
  const served = attached.find(
    (device) =>
      isRbf(device) &&
      [device, device.driver, device.fileManager].some((part) => kept.some((module) => isNamesake(module, part))),
  );
  const disks = [...devices.filter(({ isDisk }) => isDisk), ...(served ? [served] : [])];
  return {
    fresh,
    attach: devices.map(({ name }) => `iniz ${name}`),
    use: disks.map(({ name }) => `dir /${name}`),
    remark: remarkOn(kept, inMemory),
  };
}

function remarkOn(kept: readonly Module[], inMemory: readonly GuestModule[]): string | undefined {
  if (kept.length === 0) return undefined;
  const changed = kept.filter((module) => !isAmong(module, inMemory));
  const names = (changed.length > 0 ? changed : kept).map(({ name }) => name).join(' and ');
  if (changed.length === 0) return `The system has been using this build of ${names} since it booted.`;
  return `The system is using its own ${names}, which could not be replaced in a boot file, so this build was not loaded. Give it another name.`;
}

/** Level 2 maps a whole block of 8K into the system's 64K for a driver that has been loaded from a file. */
export const NO_ROOM: readonly number[] = [ErrorCode.MemFul, ErrorCode.NoRAM];

export function describeNoRoom(name: string, status: number): string {
  return `The system has no room for ${name} (error ${status}). Use a disk with a smaller boot file.`;
}
