// The numbers of OS-9's interface for programs: its service requests (system calls), status codes, signals and path
// options. The names are those of Microware's manuals. The emulated kernel and the assemblers' built-in defs share
// them.
import { hex } from '../../common/format';

/**
 * A program makes a request by SWI2 and then one of these bytes. F$ requests are the kernel's, and I$ ones are for I/O.
 */
export const Request = {
  F$Link: 0x00,
  F$Load: 0x01,
  F$UnLink: 0x02,
  F$Fork: 0x03,
  F$Wait: 0x04,
  F$Chain: 0x05,
  F$Exit: 0x06,
  F$Mem: 0x07,
  F$Send: 0x08,
  F$Icpt: 0x09,
  F$Sleep: 0x0a,
  F$SSpd: 0x0b,
  F$ID: 0x0c,
  F$SPrior: 0x0d,
  F$SSWI: 0x0e,
  F$PErr: 0x0f,
  F$PrsNam: 0x10,
  F$CmpNam: 0x11,
  F$SchBit: 0x12,
  F$AllBit: 0x13,
  F$DelBit: 0x14,
  F$Time: 0x15,
  F$STime: 0x16,
  F$CRC: 0x17,
  F$GPrDsc: 0x18,
  F$GBlkMp: 0x19,
  F$GModDr: 0x1a,
  F$CpyMem: 0x1b,
  F$SUser: 0x1c,
  F$UnLoad: 0x1d,
  F$Alarm: 0x1e,
  F$NMLink: 0x21,
  F$NMLoad: 0x22,
  F$Debug: 0x23,
  F$TPS: 0x25,
  F$TimAlm: 0x26,
  F$AllRAM: 0x39,
  F$MapBlk: 0x4f,
  F$ClrBlk: 0x50,
  F$DelRAM: 0x51,
  I$Attach: 0x80,
  I$Detach: 0x81,
  I$Dup: 0x82,
  I$Create: 0x83,
  I$Open: 0x84,
  I$MakDir: 0x85,
  I$ChgDir: 0x86,
  I$Delete: 0x87,
  I$Seek: 0x88,
  I$Read: 0x89,
  I$Write: 0x8a,
  I$ReadLn: 0x8b,
  I$WritLn: 0x8c,
  I$GetStt: 0x8d,
  I$SetStt: 0x8e,
  I$Close: 0x8f,
  I$DeletX: 0x90,
} as const;

export type RequestName = keyof typeof Request;

export const REQUEST_NAMES: ReadonlyMap<number, RequestName> = new Map(
  Object.entries(Request).map(([name, code]) => [code, name as RequestName]),
);

/** The name of a request or, for a code that has none, the code in hexadecimal. */
export function requestName(code: number): string {
  return REQUEST_NAMES.get(code) ?? `$${hex(code, 2)}`;
}

/** The requests from this code on, in order, are mostly for the system's own modules, such as drivers. */
const FIRST_SYSTEM_REQUEST = 0x27;
const SYSTEM_REQUESTS = `
  VIRQ SRqMem SRtMem IRQ IOQu AProc NProc VModul Find64 All64 Ret64 SSvc IODel
  SLink Boot BtMem GProcP Move AllRAM AllImg DelImg SetImg FreeLB FreeHB AllTsk DelTsk
  SetTsk ResTsk RelTsk DATLog DATTmp LDAXY LDAXYP LDDDXY LDABX STABX AllPrc DelPrc ELink
  FModul MapBlk ClrBlk DelRAM GCMDir AlHRAM ReBoot CRCMod XTime VBlock`
  .trim()
  .split(/\s+/);

/** As `requestName`, but this also knows the requests that only the system may make. */
export function anyRequestName(code: number): string {
  const name = code >= FIRST_SYSTEM_REQUEST ? SYSTEM_REQUESTS.at(code - FIRST_SYSTEM_REQUEST) : undefined;
  return name ? `F$${name}` : requestName(code);
}

/**
 * These codes tell I$GetStt and I$SetStt which status of a path to get or set. A source puts `SS.` before each name.
 */
export const Status = {
  Opt: 0x00,
  Ready: 0x01,
  Size: 0x02,
  Reset: 0x03,
  WTrk: 0x04,
  Pos: 0x05,
  EOF: 0x06,
  Link: 0x07,
  ULink: 0x08,
  Feed: 0x09,
  Frz: 0x0a,
  SPT: 0x0b,
  SQD: 0x0c,
  DCmd: 0x0d,
  DevNm: 0x0e,
  FD: 0x0f,
  Ticks: 0x10,
  Lock: 0x11,
  DStat: 0x12,
  Joy: 0x13,
  BlkRd: 0x14,
  BlkWr: 0x15,
  Reten: 0x16,
  WFM: 0x17,
  RFM: 0x18,
  ELog: 0x19,
  SSig: 0x1a,
  Relea: 0x1b,
  AlfaS: 0x1c,
  Attr: 0x1c,
  Break: 0x1d,
  RsBit: 0x1e,
  FDInf: 0x20,
  Cursr: 0x25,
  ScSiz: 0x26,
  DSize: 0x26,
  KySns: 0x27,
  ComSt: 0x28,
  Open: 0x29,
  Close: 0x2a,
  HngUp: 0x2b,
} as const;

/** The signals that have a meaning to the system. A source puts `S$` before each name. */
export const Signal = { Kill: 0, Wake: 1, Abort: 2, Intrpt: 3, Window: 4, HUP: 4, Alarm: 5 } as const;

/** The first option byte of a path names its file manager: SCF for terminals and printers, RBF for disks, or pipes. */
export const DeviceClass = { SCF: 0, RBF: 1, Pipe: 2 } as const;

/** A system call takes two bytes for SWI2, and one for the request's code. */
export const CALL_LENGTH = 3;
/** Each open path has this many bytes of options, which a program reads and writes with SS.Opt. */
export const OPTIONS_SIZE = 32;
export const TICKS_PER_SECOND = 60;
export const PATHS_PER_PROCESS = 16;

/** A terminal's option bytes, each as its offset and its default value. A source puts `PD.` before each name. */
export const SCF_OPTIONS = {
  DTP: [0x00, DeviceClass.SCF], // device class
  UPC: [0x01, 0], // upper case only
  BSO: [0x02, 1], // backspace erases the character
  DLO: [0x03, 0], // a deleted line is left by a new line, and not by backspaces
  EKO: [0x04, 1], // echo
  ALF: [0x05, 1], // a line feed follows each carriage return
  NUL: [0x06, 0], // number of nulls after each line
  PAU: [0x07, 0], // pause at the end of each page
  PAG: [0x08, 24], // lines on a page
  BSP: [0x09, 0x08], // key: backspace
  DEL: [0x0a, 0x18], // key: delete the line
  EOR: [0x0b, 0x0d], // key: end of record
  EOF: [0x0c, 0x1b], // key: end of file
  RPR: [0x0d, 0x04], // key: reprint the line
  DUP: [0x0e, 0x01], // key: repeat the last line
  PSC: [0x0f, 0x17], // key: pause the output
  INT: [0x10, 0x03], // key: interrupt
  QUT: [0x11, 0x05], // key: quit
  BSE: [0x12, 0x08], // character that echoes a backspace
  OVF: [0x13, 0x07], // character that signals a full line
  PAR: [0x14, 0], // parity
  BAU: [0x15, 0], // baud rate
  D2P: [0x16, 0], // offset of the name of the device that echoes
  XON: [0x18, 0x11], // character that resumes output
  XOFF: [0x19, 0x13], // character that stops output
} as const;

export type ScfOption = keyof typeof SCF_OPTIONS;

/**
 * The options that RBF adds for an open file, each as its offset and its size: the file's attributes, the sectors of
 * its descriptor and of its directory's descriptor, and the position of its entry in that directory.
 */
export const RBF_PATH_OPTIONS = { ATT: [0x13, 1], FD: [0x14, 3], DFD: [0x17, 3], DCP: [0x1a, 4] } as const;
