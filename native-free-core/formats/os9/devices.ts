// How modules make a device. Its descriptor gives it a name, and names the file manager and the driver that serve it.
import { readField, type Field } from '../../common/bytes';
import { ModuleType, TYPE_MASK, type Module } from './module';
import { readName } from './names';
import { DeviceClass } from './requests';

const MAX_NAME_LENGTH = 64;
const MANAGER_NAME: Field = [0x09, 2];
const DRIVER_NAME: Field = [0x0b, 2];
const DEVICE_CLASS: Field = [0x12, 1];

/** The kinds of module that belong to the system, and that no process can start at. */
const SYSTEM_KINDS = new Map<number, string>([
  [ModuleType.Systm, 'a system module'],
  [ModuleType.FlMgr, 'a file manager'],
  [ModuleType.Drivr, 'a device driver'],
  [ModuleType.Devic, 'a device descriptor'],
]);

export interface DescribedDevice {
  name: string;
  fileManager: string;
  driver: string;
  isDisk: boolean;
}

/** Says in words what kind of system module this is, or gives undefined for any other, such as a program. */
export function systemKindOf({ typeLanguage }: Module): string | undefined {
  return SYSTEM_KINDS.get(typeLanguage & TYPE_MASK);
}

/** Gives undefined for a module that is no descriptor. */
export function deviceOf({ name, typeLanguage, bytes }: Module): DescribedDevice | undefined {
  if ((typeLanguage & TYPE_MASK) !== ModuleType.Devic) return undefined;
  const nameAt = (field: Field): string => readName(bytes, readField(bytes, field), MAX_NAME_LENGTH);
  const isDisk = readField(bytes, DEVICE_CLASS) === DeviceClass.RBF;
  return { name, fileManager: nameAt(MANAGER_NAME), driver: nameAt(DRIVER_NAME), isDisk };
}
