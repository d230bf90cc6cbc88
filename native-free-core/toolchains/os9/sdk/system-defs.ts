// The part of the built-in defs (defs.ts) that is for the system's own modules: drivers, descriptors and file managers.
// These names are offsets in the records of the real kernel, and the codes of the requests that only the system may
// make. Some records differ between Level 1 and Level 2, or on a 6309.
import { anyRequestName, REQUEST_NAMES } from '../../../formats/os9/requests';

export type Names = Record<string, number>;

/** Which system a source is for. It says so, as NitrOS-9's sources do, by defining `Level` and `H6309`. */
export interface SystemVariant {
  level: 1 | 2;
  is6309: boolean;
}

/** Puts a prefix before each name, and adds `base` to each value. */
export function prefixed(prefix: string, names: Names, base = 0): Names {
  return Object.fromEntries(Object.entries(names).map(([name, value]) => [prefix + name, base + value]));
}

const FIRST_IO_REQUEST = 0x80;

function systemRequests(): Names {
  const codes = Array.from({ length: FIRST_IO_REQUEST }, (_, code) => code).filter((code) => !REQUEST_NAMES.has(code));
  const named = codes.map((code) => [anyRequestName(code), code] as const);
  return Object.fromEntries(named.filter(([name]) => name.startsWith('F$')));
}

/** The names that are the same on every system. */
const COMMON: Names = {
  ...systemRequests(),

  // The offsets in a driver's table of branches.
  ...prefixed('D$', { INIT: 0, READ: 3, WRIT: 6, GSTA: 9, PSTA: 12, TERM: 15 }),

  // The start of every driver's static storage.
  ...prefixed('V.', { PAGE: 0, PORT: 1, LPRC: 3, BUSY: 4, WAKE: 5, USER: 6 }),

  // What follows that in an RBF driver's, and the fields of a drive table after its copy of sector 0.
  'V.NDRV': 0x06,
  DRVBEG: 0x0f,
  DRVMEM: 0x26,
  ...prefixed('V.', { TRAK: 0x15, BMB: 0x17, FileHd: 0x18, DiskID: 0x1a, BMapSz: 0x1c, MapSct: 0x1d, ResBit: 0x1e }),

  // What follows it in an SCF driver's. The driver's own variables start at V.SCF.
  ...prefixed('V.', { TYPE: 0x06, LINE: 0x07, PAUS: 0x08, DEV2: 0x09, INTR: 0x0b, QUIT: 0x0c, PCHR: 0x0d }),
  ...prefixed('V.', { ERR: 0x0e, XON: 0x0f, XOFF: 0x10, PDLHd: 0x16, SCF: 0x1d }),

  // A path descriptor: the part that all have, then RBF's, then SCF's. Each file manager's own part starts at PD.FST.
  ...prefixed('PD.', { PD: 0, MOD: 1, CNT: 2, DEV: 3, CPR: 5, RGS: 6, BUF: 8, FST: 0x0a }),
  ...prefixed('PD.', { SMF: 0x0a, CP: 0x0b, SIZ: 0x0f, SBL: 0x13, SBP: 0x16, SSZ: 0x19, DSK: 0x1c, DTB: 0x1e }),
  'PD.DVT': 0x3e,
  ...prefixed('PD.', { DV2: 0x0a, RAW: 0x0c, MAX: 0x0d, MIN: 0x0f, STS: 0x10, STM: 0x12 }),
  ...prefixed('PD.', { ERR: 0x3a, TBL: 0x3b, PLP: 0x3d, PST: 0x3f }),
  PDSIZE: 0x40,

  // What a terminal's descriptor has after its options: its size, and for a window its number, type, place and colours.
  ...prefixed('IT.', { COL: 0x2c, ROW: 0x2d, WND: 0x2e, VAL: 0x2f, STY: 0x30, CPX: 0x31, CPY: 0x32 }),
  ...prefixed('IT.', { FGC: 0x33, BGC: 0x34, BDC: 0x35 }),

  // The bits of a disk's type and density in its descriptor, and of the format in its sector 0.
  ...prefixed('TYP.', { FLP: 0x00, CCF: 0x20, NSF: 0x40, HARD: 0x80 }),
  ...prefixed('DNS.', { FM: 0, MFM: 1, STD: 0, DTD: 2 }),
  ...prefixed('FMT.', { SIDE: 1, DNS: 2, TDNS: 4 }),

  // An entry of the device table, and the packet of a virtual interrupt.
  ...prefixed('V$', { DRIV: 0, STAT: 2, DESC: 4, FMGR: 6, USRS: 8 }),
  ...prefixed('Vi.', { Cnt: 0, Rst: 2, Stat: 4, PkSz: 5, IFlag: 0x01 }),

  // The start of a process descriptor, and the bits of its state.
  ...prefixed('P$', { ID: 0, PID: 1, SID: 2, CID: 3, SP: 4 }),
  SysState: 0x80,
  TimSleep: 0x40,
  TimOut: 0x20,
  Condem: 0x02,
  Dead: 0x01,
};

/** The kernel's variables in page 0 start with D., and the fields of a process descriptor with P$. */
const LEVEL_1: Names = {
  ...prefixed('D.', { FMBM: 0x20, ModDir: 0x26, Init: 0x2a, PrcDBT: 0x49, Proc: 0x4b }),
  ...prefixed('D.', { AProcQ: 0x4d, WProcQ: 0x4f, SProcQ: 0x51, DevTbl: 0x60, PolTbl: 0x62, PthDBT: 0x64 }),
  ...prefixed('D.', { Time: 0, Year: 0, Month: 1, Day: 2, Hour: 3, Min: 4, Sec: 5 }, 0x53),
  ...prefixed('P$', { ADDR: 0x07, PagCnt: 0x08, User: 0x09, Prior: 0x0b, Age: 0x0c, State: 0x0d, Queue: 0x0e }),
  ...prefixed('P$', { IOQP: 0x10, IOQN: 0x11, PModul: 0x12, DIO: 0x1a, Path: 0x26, Signal: 0x36, Size: 0x40 }),
};

const LEVEL_2: Names = {
  ...prefixed('D.', { Init: 0x24, BlkMap: 0x40, ModDir: 0x44, PrcDBT: 0x48, SysPrc: 0x4a, SysDAT: 0x4c, Proc: 0x50 }),
  ...prefixed('D.', { AProcQ: 0x52, WProcQ: 0x54, SProcQ: 0x56, DevTbl: 0x80, PolTbl: 0x82, PthDBT: 0x88 }),
  ...prefixed('D.', { Time: 0, Year: 0, Month: 1, Day: 2, Hour: 3, Min: 4, Sec: 5 }, 0x28),
  'D.SysTsk': 0xd0,
  ...prefixed('P$', { Task: 0x06, PagCnt: 0x07, User: 0x08, Prior: 0x0a, Age: 0x0b, State: 0x0c, Queue: 0x0d }),
  ...prefixed('P$', { IOQP: 0x0f, IOQN: 0x10, PModul: 0x11, Signal: 0x19, DIO: 0x20, Path: 0x30 }),
  ...prefixed('P$', { DATImg: 0x40, Size: 0x200 }),
  Suspend: 0x08,
};

/** In its native mode the 6309 also stacks E and F, which moves the registers that lie above them. */
const NATIVE_REGISTERS = prefixed('R$', { E: 3, W: 3, F: 4, DP: 5, X: 6, Y: 8, U: 10, PC: 12, Size: 14 });

export function systemModuleNames({ level, is6309 }: SystemVariant): Names {
  return { ...COMMON, ...(level === 1 ? LEVEL_1 : LEVEL_2), ...(is6309 ? NATIVE_REGISTERS : {}) };
}
