// A stand-in for OS-9's device table. Early Level 1 programs learn a device's name by following pointers into the
// system's own memory: from a path's options to the device's table entry, and from there to its descriptor module.
// This kernel keeps no such table, so it writes the entries that a process asks about above that process's modules.
//
// Each device gets a slot of 64 bytes:
//    0   9 bytes   the table entry, of which only V$DESC, at offset 4, is filled in; it points to offset 9
//    9  13 bytes   a module header, of which only the name's offset is filled in
//   22             the device's name
import { concatBytes, writeField, type Field } from '../../../../common/bytes';
import { HEADER_SIZE, moduleHeader } from '../../../../formats/os9/module';
import { nameBytes } from '../../../../formats/os9/names';
import { MEMORY_TOP } from '../address-space';
import type { Process } from '../process';
import type { Path } from './path';

const SLOT_COUNT = 4;
const SLOT_SIZE = 64;
const ENTRY_SIZE = 9;
const V$DESC: Field = [4, 2];
/** Where a path's options point to its device's entry, by device class: PD.TBL for SCF, and PD.DVT for RBF. */
const ENTRY_POINTERS: readonly Field[] = [
  [0x1b, 2],
  [0x1e, 2],
];

/**
 * Writes the device's entry into the process's memory, and returns its address. A fifth device reuses the first slot.
 */
export function showDeviceEntry({ memory, devicesShown }: Process, device: string): number {
  if (!devicesShown.includes(device)) devicesShown.push(device);
  const address = MEMORY_TOP + (devicesShown.indexOf(device) % SLOT_COUNT) * SLOT_SIZE;
  const entry = new Uint8Array(ENTRY_SIZE);
  writeField(entry, V$DESC, address + ENTRY_SIZE);
  memory.write(address, concatBytes([entry, moduleHeader({ nameOffset: HEADER_SIZE }), nameBytes(device)]));
  return address;
}

/**
 * Returns what the status call SS.Opt gives a program: a copy of the path's options, which points to the device's
 * entry.
 */
export function optionsWithDeviceEntry(process: Process, path: Path): Uint8Array {
  const options = path.options.slice();
  const [deviceClass] = options;
  const pointer = ENTRY_POINTERS.at(deviceClass);
  if (pointer) writeField(options, pointer, showDeviceEntry(process, path.device));
  return options;
}
