// The OS-9/6809 memory module: a header with parity, a body and a 24-bit CRC.
import { readField, readFields, writeField, writeFields, type Field } from '../../common/bytes';
import { hex } from '../../common/format';
import { Os9Error } from './errors';
import { readName } from './names';

export const MODULE_SYNC = 0x87cd;
export const MAX_MODULE_SIZE = 0xffff;
export const CRC_SIZE = 3;
export const CRC_START = 0xffffff;
/** What the CRC of a whole good module comes to. */
export const CRC_RESIDUE = 0x800fe3;
/** Up to and including the parity; executable modules go on with an entry and a storage size. */
export const SHORT_HEADER_SIZE = 9;
export const HEADER_SIZE = 13;

export const MODULE_HEADER = {
  sync: [0, 2],
  size: [2, 2],
  nameOffset: [4, 2],
  typeLanguage: [6, 1],
  attributesRevision: [7, 1],
  parity: [8, 1],
  entry: [9, 2],
  storage: [11, 2],
} as const satisfies Record<string, Field>;

export const ModuleType = {
  Prgrm: 0x10,
  Sbrtn: 0x20,
  Multi: 0x30,
  Data: 0x40,
  Systm: 0xc0,
  FlMgr: 0xd0,
  Drivr: 0xe0,
  Devic: 0xf0,
} as const;
export const Language = { Objct: 1, ICode: 2, PCode: 3, CCode: 4, CblCode: 5, FrtnCode: 6, Obj6309: 7 } as const;
export const TYPE_MASK = 0xf0;
export const LANGUAGE_MASK = 0x0f;
export const REVISION_MASK = 0x0f;
export const REENTRANT = 0x80;

export type ModuleHeader = Record<keyof typeof MODULE_HEADER, number>;

export interface Module extends ModuleHeader {
  name: string;
  /** The byte after the name. */
  edition: number;
  crc: number;
  crcIsGood: boolean;
  bytes: Uint8Array;
}

const MAX_NAME_LENGTH = 64;
const CRC_POLYNOMIAL = 0x800063;
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 16;
  for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x800000 ? CRC_POLYNOMIAL : 0)) & 0xffffff;
  return crc;
});

export function moduleCrc(bytes: Uint8Array, start = CRC_START): number {
  let crc = start;
  for (let index = 0; index < bytes.length; index++)
    crc = ((crc << 8) & 0xffffff) ^ CRC_TABLE[(crc >> 16) ^ bytes[index]];
  return crc;
}

export function headerParity(header: Uint8Array): number {
  return header.subarray(0, MODULE_HEADER.parity[0]).reduce((parity, byte) => parity ^ byte, 0xff);
}

export function moduleHeader(fields: Partial<Omit<ModuleHeader, 'sync' | 'parity'>>): Uint8Array {
  const header = new Uint8Array(HEADER_SIZE);
  writeFields(header, MODULE_HEADER, { ...fields, sync: MODULE_SYNC });
  writeField(header, MODULE_HEADER.parity, headerParity(header));
  return header;
}

/** Fills in the last three bytes. */
export function writeCrc(module: Uint8Array): Uint8Array {
  const offset = module.length - CRC_SIZE;
  writeField(module, [offset, CRC_SIZE], ~moduleCrc(module.subarray(0, offset)));
  return module;
}

export function startsWithModule(bytes: Uint8Array): boolean {
  return readField(bytes, MODULE_HEADER.sync) === MODULE_SYNC;
}

/** The module at `offset`. A bad CRC is reported in the result; anything worse throws. */
export function readModule(file: Uint8Array, fileName: string, offset = 0): Module {
  const rest = file.subarray(offset);
  const header = readFields(rest, MODULE_HEADER);
  const place = `${fileName}: the module at $${hex(offset, 4)}`;
  if (header.sync !== MODULE_SYNC)
    throw new Os9Error('BMID', `${fileName}: no OS-9/6809 module starts at $${hex(offset, 4)}`);
  if (header.parity !== headerParity(rest)) throw new Os9Error('BMHP', `${place} has a bad header parity`);
  if (header.size < SHORT_HEADER_SIZE + CRC_SIZE)
    throw new Os9Error('BMID', `${place} claims a size of only ${header.size} bytes`);
  if (header.size > rest.length)
    throw new Os9Error('BMID', `${place} is cut short: ${rest.length} of its ${header.size} bytes are there`);
  const bytes = rest.subarray(0, header.size);
  const name = readName(bytes, header.nameOffset, MAX_NAME_LENGTH);
  return {
    ...header,
    name,
    edition: bytes[header.nameOffset + name.length] ?? 0,
    crc: readField(bytes, [header.size - CRC_SIZE, CRC_SIZE]),
    crcIsGood: moduleCrc(bytes) === CRC_RESIDUE,
    bytes,
  };
}

/** The modules that lie end to end from the start of a file. Padding after the last is left alone. */
export function readModules(file: Uint8Array, fileName: string): Module[] {
  const modules = [readModule(file, fileName)];
  for (
    let offset = modules[0].size;
    startsWithModule(file.subarray(offset));
    offset += modules[modules.length - 1].size
  ) {
    modules.push(readModule(file, fileName, offset));
  }
  return modules;
}
