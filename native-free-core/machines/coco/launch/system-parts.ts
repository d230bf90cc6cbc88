// What Run does with modules that are no program, such as a driver and its descriptors. They are loaded, and their
// devices are then used, since only that makes the system call their code.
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
  /** A sentence for the end of the run, if some module has been left out. */
  remark?: string;
}

const isNamesake = (left: { name: string }, right: { name: string }): boolean =>
  left.name.toLowerCase() === right.name.toLowerCase();

/** A module that the running system depends on cannot be changed under it, and so is left as it is. */
export function planLoading(modules: readonly Module[], tables: KernelTables): Loading {
  const attached = tables.devices();
  const inUse: Pick<GuestModule, 'name'>[] = [
    ...tables.modules().filter(({ typeLanguage }) => (typeLanguage & TYPE_MASK) === ModuleType.Systm),
    ...attached.flatMap((device) => [device, device.driver, device.fileManager]),
  ];
  const kept = modules.filter((module) => systemKindOf(module) && inUse.some((other) => isNamesake(module, other)));
  const fresh = modules.filter((module) => !kept.includes(module));

  const devices = fresh.flatMap((module) => deviceOf(module) ?? []);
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
    remark: remarkOn(kept, tables),
  };
}

function remarkOn(kept: readonly Module[], tables: KernelTables): string | undefined {
  if (kept.length === 0) return undefined;
  const inMemory = tables.modules();
  const changed = kept.filter((module) => !inMemory.some((old) => isNamesake(module, old) && old.crc === module.crc));
  const names = (changed.length > 0 ? changed : kept).map(({ name }) => name).join(' and ');
  if (changed.length === 0) return `The system was already using this build of ${names}.`;
  return `The system is using its own ${names}, so this build was not loaded. Put it in the boot file, or give it another name.`;
}

/** Level 2 maps a whole block of 8K into the system's 64K for a driver that has been loaded from a file. */
export const NO_ROOM: readonly number[] = [ErrorCode.MemFul, ErrorCode.NoRAM];

export function describeNoRoom(name: string, status: number): string {
  return `The system has no room for ${name} (error ${status}). Use a disk with a smaller boot file, or put ${name} in the boot file.`;
}
