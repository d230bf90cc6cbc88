// The modules that Ferrite itself supplies.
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

/** No real OS-9 has this request. It has the kernel take the next step of the command that the module is named for. */
export const STEP_REQUEST = 0xfe;
/** Chains to whichever shell the execution directory calls for. */
export const LAUNCHER = 'sysgo';

/** `loop os9 STEP_REQUEST`, then `bra loop`. */
const STEP_LOOP = [0x10, 0x3f, STEP_REQUEST, 0x20, 0xfb];
const COMMAND_STORAGE = 0x2000;

export function commandModule(name: string): Uint8Array {
  const body = new ByteWriter().bytes(nameBytes(name)).byte(0);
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

/** The offsets of the names in the configuration module. */
const INIT_NAMES: [Field, string][] = [
  [[0x0e, 2], 'SysGo'],
  [[0x10, 2], '/dd'],
  [[0x12, 2], '/term'],
];
const INIT_FIELDS_END = 0x17;

/** `Init`, in which programs look up the default drive. */
export function initModule(): Uint8Array {
  const out = new ByteWriter().fill(0, INIT_FIELDS_END).bytes(nameBytes('Init')).byte(1);
  const offsets = INIT_NAMES.map(([, text]) => out.bytes(nameBytes(text)).length - text.length);
  const module = out.fill(0, CRC_SIZE).toBytes();
  module.set(
    moduleHeader({
      size: module.length,
      nameOffset: INIT_FIELDS_END,
      typeLanguage: ModuleType.Systm,
      attributesRevision: REENTRANT,
    }).subarray(0, SHORT_HEADER_SIZE),
  );
  INIT_NAMES.forEach(([field], index) => writeField(module, field, offsets[index]));
  return writeCrc(module);
}
