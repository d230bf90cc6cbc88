// Early Level 1 programs learn a device's name by following pointers into the system's own memory. The entries that
// a process asks about are laid out for it above its modules.
import { concatBytes, writeField, type Field } from '../../../../common/bytes';
import { HEADER_SIZE, moduleHeader } from '../../../../formats/os9/module';
import { nameBytes } from '../../../../formats/os9/names';
import { MEMORY_TOP } from '../address-space';
import type { Process } from '../process';
import type { Path } from './path';

const SLOTS = 4;
const SLOT_SIZE = 64;
const ENTRY_SIZE = 9;
const V$DESC: Field = [4, 2];
/** Where a path's options point to its device's entry, by device class: PD.TBL for SCF, and PD.DVT for RBF. */
const ENTRY_POINTERS: readonly Field[] = [
  [0x1b, 2],
  [0x1e, 2],
];

/** Returns the address of the device's entry. */
export function showDeviceEntry({ memory, devicesShown }: Process, device: string): number {
  if (!devicesShown.includes(device)) devicesShown.push(device);
  const address = MEMORY_TOP + (devicesShown.indexOf(device) % SLOTS) * SLOT_SIZE;
  const entry = new Uint8Array(ENTRY_SIZE);
  writeField(entry, V$DESC, address + ENTRY_SIZE);
  memory.write(address, concatBytes([entry, moduleHeader({ nameOffset: HEADER_SIZE }), nameBytes(device)]));
  return address;
}

export function optionsWithDeviceEntry(process: Process, path: Path): Uint8Array {
  const options = path.options.slice();
  const [deviceClass] = options;
  const pointer = ENTRY_POINTERS.at(deviceClass);
  if (pointer) writeField(options, pointer, showDeviceEntry(process, path.device));
  return options;
}
