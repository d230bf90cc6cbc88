// Builds the OS-9 memory modules that Ferrite itself supplies: a stub for each built-in command, and `Init`. Every
// module is a header, a body and a three-byte CRC; formats/os9/module.ts has the header's layout.
import { ByteWriter, writeField, type Field } from '../../../common/bytes';
import {
  CRC_SIZE,
  HEADER_SIZE,
  Language,
  moduleHeader,
  ModuleType,
  REENTRANT,
  SHORT_HEADER_SIZE,
  writeCrc,
} from '../../../formats/os9/module';
import { nameBytes } from '../../../formats/os9/names';

/** No real OS-9 has this request. It asks the kernel for the next step of the command that the module is named for. */
export const STEP_REQUEST = 0xfe;
/** The name of a built-in command that turns into the shell: the execution directory's, if it has one, or Ferrite's. */
export const LAUNCHER = 'sysgo';
/** Asks the loader for a module of any type and language. */
export const ANY_MODULE_TYPE = 0;

/**
 * The whole of a built-in command's 6809 code:
 *
 *     10 3F FE   loop  os9  STEP_REQUEST
 *     20 FB            bra  loop
 */
const STEP_LOOP = [0x10, 0x3f, STEP_REQUEST, 0x20, 0xfb];
/** The size of a command's data area, which has to hold its parameters. */
const COMMAND_STORAGE = 0x2000;

/** Builds a built-in command's stub: the header, the name, an edition byte, the loop and the CRC. */
export function commandModule(name: string): Uint8Array {
  const edition = 0;
  const body = new ByteWriter().bytes(nameBytes(name)).byte(edition);
  const entry = HEADER_SIZE + body.length;
  const size = entry + STEP_LOOP.length + CRC_SIZE;
  const header = moduleHeader({
    size,
    nameOffset: HEADER_SIZE,
    typeLanguage: ModuleType.Prgrm | Language.Objct,
    attributesRevision: REENTRANT,
    entry,
    storage: COMMAND_STORAGE,
  });
  return writeCrc(new ByteWriter().bytes(header).bytes(body.toBytes()).bytes(STEP_LOOP).fill(0, CRC_SIZE).toBytes());
}

/** Each of these fields of `Init` holds the offset of a name. */
const INIT_NAMES: [Field, string][] = [
  [[0x0e, 2], 'SysGo'],
  [[0x10, 2], '/dd'],
  [[0x12, 2], '/term'],
];
const INIT_FIELDS_END = 0x17;
const INIT_EDITION = 1;

/**
 * Builds `Init`, the system's configuration module, in which programs look up the default drive.
 *
 *     $00  9 bytes   the short module header
 *     $0E  2 bytes   the offset of the name of the first program to run
 *     $10  2 bytes   the offset of the default drive's name
 *     $12  2 bytes   the offset of the console's name
 *     $17            the module's name and edition, those three names, and the CRC
 */
export function initModule(): Uint8Array {
  const out = new ByteWriter().fill(0, INIT_FIELDS_END).bytes(nameBytes('Init')).byte(INIT_EDITION);
  const nameOffsets: [Field, number][] = [];
  for (const [field, name] of INIT_NAMES) {
    nameOffsets.push([field, out.length]);
    out.bytes(nameBytes(name));
  }
  const module = out.fill(0, CRC_SIZE).toBytes();

  const header = moduleHeader({
    size: module.length,
    nameOffset: INIT_FIELDS_END,
    typeLanguage: ModuleType.Systm,
    attributesRevision: REENTRANT,
  });
  module.set(header.subarray(0, SHORT_HEADER_SIZE));
  for (const [field, offset] of nameOffsets) writeField(module, field, offset);
  return writeCrc(module);
}
