// The OS-9/6809 memory module. Everything that OS-9 loads is a module: programs, drivers, and the kernel itself. A
// module can lie at any address, and the system finds it by its name. Numbers are big-endian, and offsets count from
// byte 0.
//
//   offset  size
//    0       2    87 CD
//    2       2    size of the whole module, with its CRC
//    4       2    offset of the name (see names.ts)
//    6       1    type in the high four bits, language in the low four
//    7       1    attributes in the high four bits, revision in the low four
//    8       1    parity: the complement of the exclusive or of bytes 0 to 7
//    9       2    offset of the entry point          } only in a module that can be run; a device descriptor
//   11       2    storage: the size of its data area } has other fields here
//   ...           the body, which holds the name
//   last     3    the complement of the 24-bit CRC of all earlier bytes
import { readField, readFields, writeField, writeFields, type Field } from '../../common/bytes';
import { hex } from '../../common/format';
import { Os9Error } from './errors';
import { readName } from './names';

export const MODULE_SYNC = 0x87cd;
export const MAX_MODULE_SIZE = 0xffff;
export const CRC_SIZE = 3;
export const CRC_START = 0xffffff;
/** The CRC of a whole good module, with its stored CRC, always comes to this number. */
export const CRC_RESIDUE = 0x800fe3;
/** Every module has the header up to its parity. An executable one goes on with its entry and its storage size. */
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

/** The types, by their names in OS-9's defs. The last three are a file manager, a device driver and a descriptor. */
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
/** The languages: machine code, and the intermediate codes of Basic09, Pascal, C, Cobol and Fortran. */
export const Language = { Objct: 1, ICode: 2, PCode: 3, CCode: 4, CblCode: 5, FrtnCode: 6, Obj6309: 7 } as const;
/** A module of this type holds Basic09's intermediate code, which the interpreter RunB has to run. */
export const PACKED_BASIC09 = ModuleType.Sbrtn | Language.ICode;
export const TYPE_MASK = 0xf0;
export const LANGUAGE_MASK = 0x0f;
export const REVISION_MASK = 0x0f;
/** This attribute lets several processes share one copy of the module. */
export const REENTRANT = 0x80;
/** This attribute lets the module's memory be written to. */
export const WRITABLE = 0x40;

export type ModuleHeader = Record<keyof typeof MODULE_HEADER, number>;

export interface Module extends ModuleHeader {
  name: string;
  /** By convention, the byte after the name is the module's edition number. */
  edition: number;
  crc: number;
  crcIsGood: boolean;
  bytes: Uint8Array;
}

const MAX_NAME_LENGTH = 64;
const CRC_POLYNOMIAL = 0x800063;
const CRC_MASK = 0xffffff;
const CRC_TOP_BIT = 0x800000;
/** What each value of the CRC's top byte contributes when it is shifted out, so that a whole byte takes one step. */
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 16;
  for (let bit = 0; bit < 8; bit++) crc = crc & CRC_TOP_BIT ? (crc << 1) ^ CRC_POLYNOMIAL : crc << 1;
  return crc & CRC_MASK;
});

/** Runs the CRC over some bytes. An earlier result can be given as `start`, to go on from there. */
export function moduleCrc(bytes: Uint8Array, start = CRC_START): number {
  let crc = start;
  for (let index = 0; index < bytes.length; index++)
    crc = ((crc << 8) & CRC_MASK) ^ CRC_TABLE[(crc >> 16) ^ bytes[index]];
  return crc;
}

export function headerParity(header: Uint8Array): number {
  const [parityOffset] = MODULE_HEADER.parity;
  return header.subarray(0, parityOffset).reduce((parity, byte) => parity ^ byte, 0xff);
}

/** Makes a header of the full length, with its sync bytes and parity. A field that is not given is zero. */
export function moduleHeader(fields: Partial<Omit<ModuleHeader, 'sync' | 'parity'>>): Uint8Array {
  const header = new Uint8Array(HEADER_SIZE);
  writeFields(header, MODULE_HEADER, { ...fields, sync: MODULE_SYNC });
  writeField(header, MODULE_HEADER.parity, headerParity(header));
  return header;
}

/** Writes a module's CRC over its last three bytes, and returns the same array. */
export function writeCrc(module: Uint8Array): Uint8Array {
  const offset = module.length - CRC_SIZE;
  writeField(module, [offset, CRC_SIZE], ~moduleCrc(module.subarray(0, offset)));
  return module;
}

export function startsWithModule(bytes: Uint8Array): boolean {
  return readField(bytes, MODULE_HEADER.sync) === MODULE_SYNC;
}

export function isPacked(bytes: Uint8Array): boolean {
  return startsWithModule(bytes) && readField(bytes, MODULE_HEADER.typeLanguage) === PACKED_BASIC09;
}

/** Reads the module at `offset`. A bad CRC is reported in the result, and a bad header throws OS-9's error for it. */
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

/** Reads the modules that lie end to end from the start of a file. Whatever follows the last one is ignored. */
export function readModules(file: Uint8Array, fileName: string): Module[] {
  const modules: Module[] = [];
  let offset = 0;
  do {
    const module = readModule(file, fileName, offset);
    modules.push(module);
    offset += module.size;
  } while (startsWithModule(file.subarray(offset)));
  return modules;
}
