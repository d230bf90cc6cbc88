// The names that assembly sources expect from OS-9's "defs" files, such as I$Read and E$EOF. When a source includes one
// of those files and the user has none, the assemblers look names up here instead. The values come from the tables that
// the emulated kernel and the disk code themselves use, so the two cannot disagree. The names for drivers and file
// managers are in system-defs.ts.
import { Flag } from '../../../chips/m6809/cpu';
import { optionLayout } from '../../../formats/rbf/descriptor';
import { DIR_FD, ENTRY_SIZE } from '../../../formats/rbf/directory';
import { FD, FD_SEG, SEGMENT_SIZE } from '../../../formats/rbf/file-descriptor';
import { DD_DAT, DD_NAM, DD_OPT, LSN0 } from '../../../formats/rbf/identification';
import { Attribute } from '../../../formats/os9/attributes';
import { ErrorCode } from '../../../formats/os9/errors';
import {
  CRC_RESIDUE,
  Language,
  LANGUAGE_MASK,
  MODULE_HEADER,
  MODULE_SYNC,
  ModuleType,
  REENTRANT,
  REVISION_MASK,
  SHORT_HEADER_SIZE,
  TYPE_MASK,
  WRITABLE,
} from '../../../formats/os9/module';
import {
  DeviceClass,
  OPTIONS_SIZE,
  PATHS_PER_PROCESS,
  RBF_PATH_OPTIONS,
  Request,
  SCF_OPTIONS,
  Signal,
  Status,
  TICKS_PER_SECOND,
} from '../../../formats/os9/requests';
import { prefixed, systemModuleNames, type Names, type SystemVariant } from './system-defs';

/** Where a device's options start in a path descriptor and in a device descriptor module. */
const PD_OPT = 0x20;
const IT_OPT = 0x12;

/** Takes the offset of each field from a record's layout. A prefix such as `DD_` is dropped from the field's name. */
function offsets(fields: Record<string, readonly number[]>): Names {
  return Object.fromEntries(Object.entries(fields).map(([name, [offset]]) => [name.replace(/^.._/, ''), offset]));
}

/** The options of a terminal and those of a disk drive. They share their prefixes, and overlap in their offsets. */
const DEVICE_OPTIONS = { ...offsets(SCF_OPTIONS), ...offsets(Object.fromEntries(optionLayout('6809'))) };

/** The names that ordinary programs use. */
const PROGRAM_NAMES: Readonly<Names> = {
  // The codes of system calls, status calls, signals, errors and classes of device.
  ...Request,
  ...prefixed('SS.', Status),
  ...prefixed('S$', Signal),
  ...prefixed('E$', { ...ErrorCode, BPrcID: ErrorCode.IPrcID }),
  ...prefixed('DT.', DeviceClass),

  // The offsets of a device's options in a path descriptor and in a device descriptor.
  ...prefixed('PD.', { ...DEVICE_OPTIONS, ...offsets(RBF_PATH_OPTIONS), OPT: 0 }, PD_OPT),
  ...prefixed('IT.', { ...DEVICE_OPTIONS, DVC: 0 }, IT_OPT),

  // The records of a disk: its first sector, a file descriptor, a segment of a file, and a directory entry.
  ...prefixed('DD.', { ...offsets({ ...LSN0, DD_DAT, DD_NAM, DD_OPT }), SIZ: LSN0.DD_BT[0] }),
  ...prefixed('FD.', { ...offsets(FD), SEG: FD_SEG }),
  ...prefixed('FDSL.', { A: 0, B: 3, S: SEGMENT_SIZE }),
  ...prefixed('DIR.', { NM: 0, FD: DIR_FD[0], SZ: ENTRY_SIZE }),

  // The offsets in a module's header. Those from FMgr to DTyp are a device descriptor's.
  ...prefixed('M$', {
    ID: 0,
    Size: MODULE_HEADER.size[0],
    Name: MODULE_HEADER.nameOffset[0],
    Type: MODULE_HEADER.typeLanguage[0],
    Revs: MODULE_HEADER.attributesRevision[0],
    Parity: MODULE_HEADER.parity[0],
    IDSize: SHORT_HEADER_SIZE,
    Exec: MODULE_HEADER.entry[0],
    Mem: MODULE_HEADER.storage[0],
    FMgr: 9,
    PDev: 11,
    Mode: 13,
    Port: 14,
    Opt: 17,
    DTyp: IT_OPT,
    ID1: MODULE_SYNC >> 8,
    ID2: MODULE_SYNC & 0xff,
    ID12: MODULE_SYNC,
  }),

  // The offsets of the registers that an interrupt or a system call has stacked.
  ...prefixed('R$', { CC: 0, A: 1, D: 1, B: 2, DP: 3, X: 4, Y: 6, U: 8, PC: 10, Size: 12 }),

  // The codes of characters.
  ...prefixed('C$', {
    NULL: 0x00,
    RPET: 0x01,
    INTR: 0x03,
    RPRT: 0x04,
    QUIT: 0x05,
    BELL: 0x07,
    BSP: 0x08,
    LF: 0x0a,
    FORM: 0x0c,
    CR: 0x0d,
    XON: 0x11,
    XOFF: 0x13,
    PAUS: 0x17,
    DEL: 0x18,
    EOF: 0x1b,
    SPAC: 0x20,
    COMA: 0x2c,
    PERD: 0x2e,
  }),

  // The bits of an access mode, and of a file's attributes.
  'READ.': Attribute.read,
  'WRITE.': Attribute.write,
  'UPDAT.': Attribute.read | Attribute.write,
  'EXEC.': Attribute.execute,
  'PREAD.': Attribute.publicRead,
  'PWRIT.': Attribute.publicWrite,
  'PEXEC.': Attribute.publicExecute,
  'SHARE.': Attribute.singleUser,
  'DIR.': Attribute.directory,
  'ISIZ.': 0x20,

  // The type, language and attributes of a module.
  ...ModuleType,
  ...Language,
  TypeMask: TYPE_MASK,
  LangMask: LANGUAGE_MASK,
  ReEnt: REENTRANT,
  ModProt: WRITABLE,
  ModNat: 0x20,
  AttrMask: 0xf0,
  RevsMask: REVISION_MASK,

  // The bits of the processor's condition codes.
  Carry: Flag.carry,
  TwosOvfl: Flag.overflow,
  Zero: Flag.zero,
  Negative: Flag.negative,
  IRQMask: Flag.irqMask,
  HalfCrry: Flag.halfCarry,
  FIRQMask: Flag.firqMask,
  Entire: Flag.entire,
  IntMasks: Flag.irqMask | Flag.firqMask,
  Sign: 0x80,

  // The characters with a meaning in a path: the separator, the directory's dot, and the @ of a whole device.
  PDELIM: 0x2f,
  PDIR: 0x2e,
  PENTIR: 0x40,

  // The sizes and constants of the system, and the switches that NitrOS-9's sources test.
  NumPaths: PATHS_PER_PROCESS,
  OPTCNT: OPTIONS_SIZE,
  CRCCon1: CRC_RESIDUE >> 16,
  CRCCon23: CRC_RESIDUE & 0xffff,
  TkPerSec: TICKS_PER_SECOND,
  true: 1,
  false: 0,
  Level: 2,
  H6309: 0,
};

const USUAL_SYSTEM: SystemVariant = { level: 2, is6309: false };
const namesOf = (system: SystemVariant): Names => ({ ...PROGRAM_NAMES, ...systemModuleNames(system) });

/** All the names, as they are for Level 2 on a 6809. */
export const SYSTEM_NAMES: Readonly<Names> = namesOf(USUAL_SYSTEM);

const PROGRAM_KEYS = new Set(Object.keys(PROGRAM_NAMES).map((name) => name.toLowerCase()));
type NameTable = ReadonlyMap<string, { name: string; value: number }>;
const tables = new Map<string, NameTable>();

/** Gives a system's names by their lower case. */
function tableOf(system: SystemVariant): NameTable {
  const key = `${system.level} ${system.is6309}`;
  const table =
    tables.get(key) ??
    new Map(Object.entries(namesOf(system)).map(([name, value]) => [name.toLowerCase(), { name, value }]));
  tables.set(key, table);
  return table;
}

/** Whether a name is one of those that ordinary programs use, whose values are the same on every system. */
export function isProgramName(name: string): boolean {
  return PROGRAM_KEYS.has(name.toLowerCase());
}

/** Matches the names under which the defs have been shipped, with or without an extension. */
const DEFS_FILE =
  /^(defsfile|(os9|os9sys|os9io|(os9)?scf|(os9)?rbf|sys)defs|systype|os9\.d|scf\.d|rbf\.d|pipe\.d)(\.(a|d|asm|li|lii))?$/i;

export function isDefsFile(name: string): boolean {
  return DEFS_FILE.test(name);
}

/** Most of the system's names have a dollar or a dot in them, and a program's own names seldom do. */
export function hasSystemPunctuation(name: string): boolean {
  return /[$.]/.test(name);
}

/**
 * The value of one of the system's names. Editions of the defs differ in their use of case, so any case will do.
 * But in a dialect where `caseMatters`, a plain word such as `data` or `sign` is likely to be the program's own, and so
 * is taken for the system's only if it is spelt as listed or starts with a capital.
 */
export function systemName(name: string, caseMatters: boolean, system = USUAL_SYSTEM): number | undefined {
  const found = tableOf(system).get(name.toLowerCase());
  if (!found) return undefined;
  if (!caseMatters || hasSystemPunctuation(name)) return found.value;
  return name === found.name || /^[A-Z]/.test(name) ? found.value : undefined;
}
