// Device descriptor modules, of OS-9/6809 and of OS-9/68000.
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
  /** The numbers before the option table, by the names in `HEADER_FIELDS`. */
  header: Record<string, number>;
  /** Bytes of the option table beyond the fields that are known. */
  extraOptions: Uint8Array;
}

const SYNC_68K = 0x4afc;
const DEVICE_TYPE_68K = 0x0f;
const MAX_NAME = 64;

/** Those that a user may set. */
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

export const DEFAULT_HEADERS: Record<DiskSystem, Record<string, number>> = {
  '6809': { M$Revs: 0x81, M$Mode: 0xff, M$Port: 0xffff40 },
  '68k': { M$Accs: 0x555, M$Attr: 0x80, M$Revs: 0, M$Edit: 1, M$Mode: 0xa7 },
};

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

const optionsStart = (system: DiskSystem): number =>
  LAYOUTS[system].optionsLength[0] + LAYOUTS[system].optionsLength[1];

function parity68k(module: Uint8Array): number {
  let parity = 0xffff;
  for (let offset = 0; offset < PARITY_68K[0]; offset += 2) parity ^= readField(module, [offset, 2]);
  return parity;
}

export function startsWith68kModule(bytes: Uint8Array): boolean {
  return readField(bytes, MODULE_HEADER.sync) === SYNC_68K;
}

export function parseDescriptorModule(bytes: Uint8Array, file: string): DescriptorModule {
  const system = startsWith68kModule(bytes) ? '68k' : '6809';
  if (system === '6809') readModule(bytes, file);
  const fields = readFields(bytes, LAYOUTS[system]);
  const module = bytes.subarray(0, fields.size);
  const refuse = (cause: string): UserError => new UserError(`${file} is no RBF device descriptor: ${cause}`);
  if (module.length < fields.size) throw refuse('it is cut short');
  if (system === '68k' && parity68k(module) !== readField(module, PARITY_68K)) throw refuse('its header parity is bad');
  if (moduleCrc(module) !== CRC_RESIDUE) throw refuse('its CRC is bad');
  if (system === '68k' ? fields.type !== DEVICE_TYPE_68K : (fields.type & TYPE_MASK) !== ModuleType.Devic)
    throw refuse('it is another type of module');
  const table = module.subarray(optionsStart(system), optionsStart(system) + fields.optionsLength);
  const options = decodeOptions(table, system);
  if (options.PD_DTP !== RBF_CLASS) throw refuse(`its device class is ${options.PD_DTP ?? 'missing'}`);
  return {
    system,
    options,
    name: readName(module, fields.name, MAX_NAME),
    fileManager: readName(module, fields.fileManager, MAX_NAME),
    driver: readName(module, fields.driver, MAX_NAME),
    header: readFields(module, HEADER_FIELDS[system]),
    extraOptions: table.subarray(encodeOptions({ system, options }).length),
  };
}

export function writeDescriptorModule(descriptor: DescriptorModule): Uint8Array {
  const { system, header } = descriptor;
  const out = new ByteWriter()
    .fill(0, optionsStart(system))
    .bytes(encodeOptions(descriptor))
    .bytes(descriptor.extraOptions);
  const optionsLength = out.length - optionsStart(system);
  const addName = (text: string): number => {
    if (!/^[!-~]{1,29}$/.test(text)) throw new UserError(`"${text}" cannot be a module's name`);
    const offset = out.length;
    if (system === '6809') out.bytes(nameBytes(text));
    else out.bytes(latin1Bytes(text)).byte(0);
    return offset;
  };
  const names = {
    name: addName(descriptor.name),
    fileManager: addName(descriptor.fileManager),
    driver: addName(descriptor.driver),
  };
  // A 68000 module has an even length.
  const size = system === '6809' ? out.length + CRC_SIZE : roundUp(out.length + CRC_SIZE, 2);
  const module = out.fill(0, size - out.length).toBytes();

  const kind =
    system === '6809'
      ? { sync: MODULE_SYNC, type: ModuleType.Devic | Language.Objct }
      : { sync: SYNC_68K, type: DEVICE_TYPE_68K };
  writeFields(module, LAYOUTS[system], { ...kind, ...names, size, optionsLength });
  writeFields(module, HEADER_FIELDS[system], header);
  if (system === '6809') writeField(module, MODULE_HEADER.parity, headerParity(module));
  else {
    writeField(module, SYSTEM_REVISION_68K, 1);
    writeField(module, PARITY_68K, parity68k(module));
  }
  return writeCrc(module);
}

/** Changes numbers in place, so that whatever else the module holds, such as a driver's own table, is kept. */
export function editDescriptorModule(
  bytes: Uint8Array,
  file: string,
  values: Readonly<Record<string, number>>,
): Uint8Array {
  const { system, options } = parseDescriptorModule(bytes, file);
  const edited = bytes.slice();
  const module = edited.subarray(0, readField(bytes, LAYOUTS[system].size));
  for (const [name, value] of Object.entries(values)) {
    const option = Object.hasOwn(options, name) ? OPTION_FIELDS[name as OptionName][system] : undefined;
    const field = option ?? (Object.hasOwn(HEADER_FIELDS[system], name) ? HEADER_FIELDS[system][name] : undefined);
    if (!field) throw new UserError(`${file} has no field ${name}`);
    if (value < 0 || value >= 256 ** field[1])
      throw new UserError(`${name} takes 0 to ${256 ** field[1] - 1}, not ${value}`);
    writeField(module, field, value, option ? optionsStart(system) : 0);
  }
  if (system === '6809') writeField(module, MODULE_HEADER.parity, headerParity(module));
  else writeField(module, PARITY_68K, parity68k(module));
  writeCrc(module);
  return edited;
}
