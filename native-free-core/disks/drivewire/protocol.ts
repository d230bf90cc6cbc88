// The wire format of DriveWire. There is no framing: a request is an opcode, and then as many bytes as that opcode
// fixes. Numbers are big-endian.
//
//   request                                         answer
//   READEX     drive, LSN (3)                       256 bytes; the client then sends their sum (2), and gets a status
//   READ       drive, LSN (3)                       status; if that is 0, the sum (2) and 256 bytes
//   WRITE      drive, LSN (3), 256 bytes, sum (2)   status
//   DWINIT     the driver's version                 the server's version
//   TIME                                            year - 1900, month, day, hour, minute, second
//   MOUNT      length, name                         the drive, or 0
//   SERREAD                                         2 bytes that say what is waiting on a channel; see channels.ts
//   SERREADM   channel, count                       that many bytes
//
// The other requests get no answer.
import type { Field } from '../../common/bytes';
import { SECTOR_BYTES } from '../../common/sector-disk';

/** Emulators connect to this port unless they are told otherwise. */
export const USUAL_PORT = 65504;
/** The rates of a CoCo 1, 2 and 3, and then those of faster drivers and serial cartridges. */
export const BAUD_RATES = [38_400, 57_600, 115_200, 230_400, 460_800, 921_600];
export const USUAL_BAUD_RATE = 115_200;
/** On a serial line, either side gives up a transaction after so long a silence. */
export const TIMEOUT_MILLISECONDS = 250;

export const Opcode = {
  mount: 0x01,
  create: 0x02,
  time: 0x23,
  setTime: 0x24,
  serRead: 0x43,
  serGetStat: 0x44,
  serInit: 0x45,
  getStat: 0x47,
  print: 0x50,
  read: 0x52,
  setStat: 0x53,
  write: 0x57,
  dwInit: 0x5a,
  serReadM: 0x63,
  serWriteM: 0x64,
  reread: 0x72,
  rewrite: 0x77,
  /** The channel's number is added to this. */
  fastWrite: 0x80,
  serWrite: 0xc3,
  serSetStat: 0xc4,
  serTerm: 0xc5,
  readEx: 0xd2,
  rereadEx: 0xf2,
  reset3: 0xf8,
  reset2: 0xfe,
  reset1: 0xff,
} as const;

/** Each but the first is the OS-9 error that the client reports. */
export const Status = { good: 0, protected: 242, checksum: 243, read: 244, write: 245, noDisk: 246 } as const;

/** The codes of SERSETSTAT that matter to a server. */
export const SetStat = { options: 0x28, open: 0x29, close: 0x2a } as const;

export const SectorRequest = {
  drive: [1, 1],
  lsn: [2, 3],
  data: [5, SECTOR_BYTES],
  sum: [5 + SECTOR_BYTES, 2],
} as const satisfies Record<string, Field>;

export const SUM_BYTES = 2;
/** No request is longer than a WRITE. */
export const MAX_REQUEST_BYTES = 7 + SECTOR_BYTES;
const OPTION_BYTES = 26;
/** The codes after those of the channels are for DriveWire 4's windows, whose bytes must not be taken for opcodes. */
const FAST_WRITE_CODES = 32;

/** The bytes that follow each opcode, apart from any whose number those bytes give. */
const FIXED_BYTES: Partial<Record<number, number>> = {
  [Opcode.mount]: 1,
  [Opcode.create]: 1,
  [Opcode.setTime]: 6,
  [Opcode.serGetStat]: 2,
  [Opcode.serInit]: 1,
  [Opcode.getStat]: 2,
  [Opcode.print]: 1,
  [Opcode.read]: 4,
  [Opcode.setStat]: 2,
  [Opcode.write]: MAX_REQUEST_BYTES - 1,
  [Opcode.dwInit]: 1,
  [Opcode.serReadM]: 2,
  [Opcode.serWriteM]: 2,
  [Opcode.reread]: 4,
  [Opcode.rewrite]: MAX_REQUEST_BYTES - 1,
  [Opcode.serWrite]: 2,
  [Opcode.serSetStat]: 2,
  [Opcode.serTerm]: 1,
  [Opcode.readEx]: 4,
  [Opcode.rereadEx]: 4,
};

export function isFastWrite(opcode: number): boolean {
  return opcode >= Opcode.fastWrite && opcode < Opcode.fastWrite + FAST_WRITE_CODES;
}

/** Whether the first `length` bytes are a whole request. A byte that is no opcode is one by itself. */
export function isWholeRequest(request: Uint8Array, length: number): boolean {
  const opcode = request[0];
  const fixed = 1 + (isFastWrite(opcode) ? 1 : (FIXED_BYTES[opcode] ?? 0));
  return length >= fixed && length === fixed + furtherBytes(opcode, request[fixed - 1]);
}

/** Where a request varies in length, the last of its fixed bytes says by how much. */
function furtherBytes(opcode: number, lastFixed: number): number {
  if (opcode === Opcode.mount || opcode === Opcode.create || opcode === Opcode.serWriteM) return lastFixed;
  return opcode === Opcode.serSetStat && lastFixed === SetStat.options ? OPTION_BYTES : 0;
}

/** The checksum is a plain sum, although OS-9 calls its failure a CRC error. A sector's always fits in 16 bits. */
export function checksum(sector: Uint8Array): number {
  let sum = 0;
  for (const byte of sector) sum += byte;
  return sum;
}
