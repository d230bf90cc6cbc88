// Reads, writes and edits the device descriptor modules of disk drives. Such a module is how OS-9 learns of a drive: it
// has the drive's name (/d0), the names of the file manager and the driver that serve it, and its options
// (descriptor.ts).
//
//   Field                        OS-9/6809      OS-9/68000
//   sync bytes                   $00 $87CD      $00 $4AFC, then the system revision (2)
//   size of the module           $02 (2)        $04 (4), then the owner (4)
//   offset of its name           $04 (2)        $0C (4), then the access rights (2)
//   type and language            $06 $F1        $12 $0F, $13 0
//   attributes and revision      $07            $14, $15, then the edition (2)
//   header parity                $08            $2E (2)
//   offset of the file manager   $09 (2)        $38 (2)
//   offset of the driver         $0B (2)        $3A (2)
//   mode                         $0D            $37
//   port address                 $0E (3)        $30 (4), then vector, IRQ level and priority
//   length of the options        $11            $46 (2)
//   options                      $12            $48
//
// The names follow the options. One ends with a character that has bit 7 set on the 6809, and with a 0 on the 68000.
// Both kinds of module end with the same 3-byte CRC.
import {
  ByteWriter,
  latin1Bytes,
  readField,
  readFields,
  roundUp,
  writeField,
  writeFields,
  type Field,
} from '../../common/bytes';
import { UserError } from '../../common/user-error';
import {
  CRC_RESIDUE,
  CRC_SIZE,
  headerParity,
  Language,
  MODULE_HEADER,
  MODULE_SYNC,
  moduleCrc,
  ModuleType,
  readModule,
  TYPE_MASK,
  writeCrc,
} from '../os9/module';
import { nameBytes, readName } from '../os9/names';
import {
  decodeOptions,
  encodeOptions,
  OPTION_FIELDS,
  RBF_CLASS,
  type DeviceDescriptor,
  type DiskSystem,
  type OptionName,
} from './descriptor';

export interface DescriptorModule extends DeviceDescriptor {
  name: string;
  fileManager: string;
  driver: string;
  /** The numbers that come before the option table, by their names in `HEADER_FIELDS`. */
  header: Record<string, number>;
  /** Bytes of the option table beyond the fields that are known. */
  extraOptions: Uint8Array;
}

const SYNC_68K = 0x4afc;
const DEVICE_TYPE_68K = 0x0f;
const MAX_NAME_BYTES = 64;

/** The fields of the header that a user may set. */
export const HEADER_FIELDS: Record<DiskSystem, Record<string, Field>> = {
  '6809': { M$Revs: [0x07, 1], M$Mode: [0x0d, 1], M$Port: [0x0e, 3] },
  '68k': {
    M$Owner: [0x08, 4],
    M$Accs: [0x10, 2],
    M$Attr: [0x14, 1],
    M$Revs: [0x15, 1],
    M$Edit: [0x16, 2],
    M$Port: [0x30, 4],
    M$Vector: [0x34, 1],
    M$IRQLvl: [0x35, 1],
    M$Prior: [0x36, 1],
    M$Mode: [0x37, 1],
  },
};

/**
 * A new module gets these: a shareable device that allows every kind of access, on the 6809 at the CoCo's controller.
 */
export const DEFAULT_HEADERS: Record<DiskSystem, Record<string, number>> = {
  '6809': { M$Revs: 0x81, M$Mode: 0xff, M$Port: 0xffff40 },
  '68k': { M$Accs: 0x555, M$Attr: 0x80, M$Revs: 0, M$Edit: 1, M$Mode: 0xa7 },
};

/** The fields of the header that follow from the module's content. */
const LAYOUTS = {
  '6809': {
    sync: MODULE_HEADER.sync,
    size: MODULE_HEADER.size,
    name: MODULE_HEADER.nameOffset,
    type: MODULE_HEADER.typeLanguage,
    fileManager: [0x09, 2],
    driver: [0x0b, 2],
    optionsLength: [0x11, 1],
  },
  '68k': {
    sync: [0x00, 2],
    size: [0x04, 4],
    name: [0x0c, 4],
    type: [0x12, 1],
    fileManager: [0x38, 2],
    driver: [0x3a, 2],
    optionsLength: [0x46, 2],
  },
} as const satisfies Record<DiskSystem, Record<string, Field>>;
const SYSTEM_REVISION_68K: Field = [0x02, 2];
const PARITY_68K: Field = [0x2e, 2];

/** The options come straight after their length. */
function optionsStart(system: DiskSystem): number {
  const [offset, size] = LAYOUTS[system].optionsLength;
  return offset + size;
}

/** The words of a 68000 module's header, its parity included, XOR to $FFFF. */
function parity68k(module: Uint8Array): number {
  const [parityOffset] = PARITY_68K;
  let parity = 0xffff;
  for (let offset = 0; offset < parityOffset; offset += 2) parity ^= readField(module, [offset, 2]);
  return parity;
}

/** Gives a module whose other bytes are final its header parity and its CRC. */
function seal(module: Uint8Array, system: DiskSystem): void {
  if (system === '6809') writeField(module, MODULE_HEADER.parity, headerParity(module));
  else writeField(module, PARITY_68K, parity68k(module));
  writeCrc(module);
}

export function startsWith68kModule(bytes: Uint8Array): boolean {
  return readField(bytes, MODULE_HEADER.sync) === SYNC_68K;
}

/** Reads the module at the start of `bytes`. `file` is for messages. */
export function parseDescriptorModule(bytes: Uint8Array, file: string): DescriptorModule {
  const system = startsWith68kModule(bytes) ? '68k' : '6809';
  // The reader of 6809 modules is called for its checks of the header.
  if (system === '6809') readModule(bytes, file);
  const fields = readFields(bytes, LAYOUTS[system]);
  const module = bytes.subarray(0, fields.size);
  const refuse = (cause: string): UserError => new UserError(`${file} is no RBF device descriptor: ${cause}`);
  if (module.length < fields.size) throw refuse('it is cut short');
  if (system === '68k' && parity68k(module) !== readField(module, PARITY_68K)) throw refuse('its header parity is bad');
  if (moduleCrc(module) !== CRC_RESIDUE) throw refuse('its CRC is bad');
  if (!isDeviceType(fields.type, system)) throw refuse('it is another type of module');

  const table = module.subarray(optionsStart(system), optionsStart(system) + fields.optionsLength);
  const options = decodeOptions(table, system);
  if (options.PD_DTP !== RBF_CLASS) throw refuse(`its device class is ${options.PD_DTP ?? 'missing'}`);
  const knownLength = encodeOptions({ system, options }).length;
  return {
    system,
    options,
    name: readName(module, fields.name, MAX_NAME_BYTES),
    fileManager: readName(module, fields.fileManager, MAX_NAME_BYTES),
    driver: readName(module, fields.driver, MAX_NAME_BYTES),
    header: readFields(module, HEADER_FIELDS[system]),
    extraOptions: table.subarray(knownLength),
  };
}

function isDeviceType(type: number, system: DiskSystem): boolean {
  return system === '68k' ? type === DEVICE_TYPE_68K : (type & TYPE_MASK) === ModuleType.Devic;
}

/** Makes a whole module. The names and the options come first, since the header points at them. */
export function writeDescriptorModule(descriptor: DescriptorModule): Uint8Array {
  const { system, header } = descriptor;
  const out = new ByteWriter().fill(0, optionsStart(system));
  out.bytes(encodeOptions(descriptor)).bytes(descriptor.extraOptions);
  const optionsLength = out.length - optionsStart(system);
  const name = appendName(out, descriptor.name, system);
  const fileManager = appendName(out, descriptor.fileManager, system);
  const driver = appendName(out, descriptor.driver, system);
  // A 68000 module has an even length.
  const size = roundUp(out.length + CRC_SIZE, system === '68k' ? 2 : 1);
  const module = out.fill(0, size - out.length).toBytes();

  writeFields(module, LAYOUTS[system], { size, name, fileManager, driver, optionsLength });
  writeFields(module, HEADER_FIELDS[system], header);
  if (system === '6809') {
    writeFields(module, LAYOUTS[system], { sync: MODULE_SYNC, type: ModuleType.Devic | Language.Objct });
  } else {
    writeFields(module, LAYOUTS[system], { sync: SYNC_68K, type: DEVICE_TYPE_68K });
    writeField(module, SYSTEM_REVISION_68K, 1);
  }
  seal(module, system);
  return module;
}

/** Returns the offset at which the name was put. */
function appendName(out: ByteWriter, name: string, system: DiskSystem): number {
  if (!/^[!-~]{1,29}$/.test(name)) throw new UserError(`"${name}" cannot be a module's name`);
  const offset = out.length;
  if (system === '6809') out.bytes(nameBytes(name));
  else out.bytes(latin1Bytes(name)).byte(0);
  return offset;
}

/** Returns a copy with some numbers changed in place, so that all else, such as a driver's own table, is kept. */
export function editDescriptorModule(
  bytes: Uint8Array,
  file: string,
  values: Readonly<Record<string, number>>,
): Uint8Array {
  const descriptor = parseDescriptorModule(bytes, file);
  const edited = bytes.slice();
  const module = edited.subarray(0, readField(bytes, LAYOUTS[descriptor.system].size));
  for (const [name, value] of Object.entries(values)) {
    const field = fieldNamed(name, descriptor);
    if (!field) throw new UserError(`${file} has no field ${name}`);
    const [, size] = field;
    const max = 256 ** size - 1;
    if (value < 0 || value > max) throw new UserError(`${name} takes 0 to ${max}, not ${value}`);
    writeField(module, field, value);
  }
  seal(module, descriptor.system);
  return edited;
}

/** Returns the place in the module of a header field, or of an option that its table is long enough to have. */
function fieldNamed(name: string, { system, options }: DeviceDescriptor): Field | undefined {
  if (Object.hasOwn(HEADER_FIELDS[system], name)) return HEADER_FIELDS[system][name];
  const option = Object.hasOwn(options, name) ? OPTION_FIELDS[name as OptionName][system] : undefined;
  if (!option) return undefined;
  const [offset, size] = option;
  return [optionsStart(system) + offset, size];
}
