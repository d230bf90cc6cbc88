// Where the real kernel keeps its tables, and the fields of their records. NitrOS-9 and Tandy's OS-9 agree on all of
// these. The comments give the names that OS-9's defs use. On Level 2 every pointer is an address in the system's map.
import type { Field } from '../../../common/bytes';

export const PAGE_SIZE = 256;

/** The addresses of the kernel's variables, each a word, and the fields of a process descriptor. */
export interface Layout {
  level: 1 | 2;
  /** D.Init, the module that has the system's configuration. */
  init: number;
  /** D.ModDir, and the variable that says where the directory's entries end. */
  moduleDirectory: number;
  moduleDirectoryEnd: number;
  moduleEntrySize: number;
  /** D.PrcDBT and D.Proc. */
  processTable: number;
  currentProcess: number;
  /** D.AProcQ, D.WProcQ and D.SProcQ. */
  queues: Record<Queue, number>;
  /** D.DevTbl and D.PthDBT. */
  deviceTable: number;
  pathTable: number;
  /** D.FMBM or D.BlkMap, which the address of the map's end follows. */
  memoryMap: number;
  process: Record<'id' | 'parent' | 'stack' | 'pages' | 'user' | 'priority' | 'state' | 'next' | 'module', Field>;
  /** P$DIO and P$Path. */
  directories: number;
  pathNumbers: number;
}

export type Queue = 'active' | 'waiting' | 'sleeping';

export const LEVEL_1: Layout = {
  level: 1,
  init: 0x2a,
  moduleDirectory: 0x26,
  moduleDirectoryEnd: 0x28,
  moduleEntrySize: 4,
  processTable: 0x49,
  currentProcess: 0x4b,
  queues: { active: 0x4d, waiting: 0x4f, sleeping: 0x51 },
  deviceTable: 0x60,
  pathTable: 0x64,
  memoryMap: 0x20,
  process: {
    id: [0x00, 1],
    parent: [0x01, 1],
    stack: [0x04, 2],
    pages: [0x08, 1],
    user: [0x09, 2],
    priority: [0x0b, 1],
    state: [0x0d, 1],
    next: [0x0e, 2],
    module: [0x12, 2],
  },
  directories: 0x1a,
  pathNumbers: 0x26,
};

export const LEVEL_2: Layout = {
  level: 2,
  init: 0x24,
  moduleDirectory: 0x44,
  moduleDirectoryEnd: 0x58,
  moduleEntrySize: 8,
  processTable: 0x48,
  currentProcess: 0x50,
  queues: { active: 0x52, waiting: 0x54, sleeping: 0x56 },
  deviceTable: 0x80,
  pathTable: 0x88,
  memoryMap: 0x40,
  process: {
    id: [0x00, 1],
    parent: [0x01, 1],
    stack: [0x04, 2],
    pages: [0x07, 1],
    user: [0x08, 2],
    priority: [0x0a, 1],
    state: [0x0c, 1],
    next: [0x0d, 2],
    module: [0x11, 2],
  },
  directories: 0x20,
  pathNumbers: 0x30,
};

/** Level 1's P$ADDR, the first page of a process's data. */
export const FIRST_DATA_PAGE = 0x07;
/** Level 2's D.SysPrc and D.SysDAT: the system's own process descriptor, and the DAT image within it. */
export const SYSTEM_PROCESS = 0x4a;
export const SYSTEM_DAT_IMAGE = 0x4c;
export const PROCESS_DAT_IMAGE = 0x40;
/** A Level 2 descriptor ends with the stack that its process uses in a system call. */
export const PROCESS_DESCRIPTOR_SIZE = 0x200;

export const ProcessState = { inSystem: 0x80, timedSleep: 0x40, suspended: 0x08, condemned: 0x02, dead: 0x01 } as const;

/** The offsets in Level 2's entry of the module directory. Level 1's has only the last two words. */
export const ModuleEntry = { datImage: 0, address: 4, links: 6 } as const;

/** The bits of a byte in Level 2's map of blocks. */
export const BlockState = { inUse: 0x01, module: 0x02, notRam: 0x80 } as const;

/** The byte of the Init module that gives the length of the device table. */
export const DEVICE_COUNT = 0x0d;
/** Level 2 of NitrOS-9 has the longer entries. */
export const DEVICE_ENTRY_SIZES = [9, 13];
export const DEVICE_ENTRY = {
  driver: [0, 2],
  storage: [2, 2],
  descriptor: [4, 2],
  fileManager: [6, 2],
  users: [8, 1],
} as const satisfies Record<string, Field>;
export const DEVICE_DESCRIPTOR = {
  port: [0x0f, 2],
  deviceClass: [0x12, 1],
  drive: [0x13, 1],
} as const satisfies Record<string, Field>;

/** P$DIO has the data directory and then the execution directory. */
export const DIRECTORY_SIZE = 6;
export const DIRECTORY = { device: [0, 2], lsn: [3, 3] } as const satisfies Record<string, Field>;

/** Path descriptors, and Level 1's process descriptors, lie four to a page. A table of pages leads to them. */
export const ITEM_SIZE = 64;
/** The fields from `position` on are RBF's. */
export const PATH = {
  number: [0x00, 1],
  mode: [0x01, 1],
  users: [0x02, 1],
  device: [0x03, 2],
  currentProcess: [0x05, 1],
  position: [0x0b, 4],
  size: [0x0f, 4],
  lsn: [0x34, 3],
} as const satisfies Record<string, Field>;

/** An RBF driver's static storage has a table for each drive, which starts with a copy of the start of sector 0. */
export const DRIVE_TABLES = 0x0f;
export const DRIVE_TABLE_SIZE = 0x26;
export const DRIVE_TABLE = {
  sectors: [0x00, 3],
  clusterSectors: [0x06, 2],
  rootLsn: [0x08, 3],
  diskId: [0x0e, 2],
  format: [0x10, 1],
  sectorsPerTrack: [0x11, 2],
  track: [0x15, 1],
  bitmapUser: [0x17, 1],
} as const satisfies Record<string, Field>;
