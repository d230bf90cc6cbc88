// The names that sources expect from OS-9's defs files, made from the tables that the kernel itself uses.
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

type Names = Record<string, number>;

/** Where the options lie in a path descriptor and in a device descriptor. */
const PD_OPT = 0x20;
const IT_OPT = 0x12;

const prefixed = (prefix: string, names: Names, base = 0): Names =>
  Object.fromEntries(Object.entries(names).map(([name, value]) => [prefix + name, base + value]));

/** From a table of fields, whose own prefix, if any, is dropped. */
const offsets = (fields: Record<string, readonly number[]>): Names =>
  Object.fromEntries(Object.entries(fields).map(([name, [offset]]) => [name.replace(/^.._/, ''), offset]));

const DEVICE_OPTIONS = { ...offsets(SCF_OPTIONS), ...offsets(Object.fromEntries(optionLayout('6809'))) };

export const SYSTEM_NAMES: Readonly<Names> = {
  ...Request,
  ...prefixed('SS.', Status),
  ...prefixed('S$', Signal),
  ...prefixed('E$', { ...ErrorCode, BPrcID: ErrorCode.IPrcID }),
  ...prefixed('DT.', DeviceClass),
  ...prefixed('PD.', { ...DEVICE_OPTIONS, ...offsets(RBF_PATH_OPTIONS), OPT: 0 }, PD_OPT),
  ...prefixed('IT.', { ...DEVICE_OPTIONS, DVC: 0 }, IT_OPT),
  ...prefixed('DD.', { ...offsets({ ...LSN0, DD_DAT, DD_NAM, DD_OPT }), SIZ: LSN0.DD_BT[0] }),
  ...prefixed('FD.', { ...offsets(FD), SEG: FD_SEG }),
  ...prefixed('FDSL.', { A: 0, B: 3, S: SEGMENT_SIZE }),
  ...prefixed('DIR.', { NM: 0, FD: DIR_FD[0], SZ: ENTRY_SIZE }),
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
  ...prefixed('R$', { CC: 0, A: 1, D: 1, B: 2, DP: 3, X: 4, Y: 6, U: 8, PC: 10, Size: 12 }),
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
  ...ModuleType,
  ...Language,
  TypeMask: TYPE_MASK,
  LangMask: LANGUAGE_MASK,
  ReEnt: REENTRANT,
  ModProt: 0x40,
  ModNat: 0x20,
  AttrMask: 0xf0,
  RevsMask: REVISION_MASK,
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
  PDELIM: 0x2f,
  PDIR: 0x2e,
  PENTIR: 0x40,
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

const BY_LOWER_CASE = new Map(
  Object.entries(SYSTEM_NAMES).map(([name, value]) => [name.toLowerCase(), { name, value }]),
);

/** The names under which the defs have been shipped, with or without `.a` or `.d`. */
const DEFS_FILE =
  /^(defsfile|(os9|os9sys|os9io|(os9)?scf|(os9)?rbf|sys)defs|systype|os9\.d|scf\.d|rbf\.d|pipe\.d)(\.(a|d|asm|li|lii))?$/i;

export function isDefsFile(name: string): boolean {
  return DEFS_FILE.test(name);
}

/**
 * Editions of the defs spell names differently, so case does not matter. Where case tells a program's names apart,
 * a plain word such as `data` or `sign` must be written as listed or in capitals: else it is one of the program's.
 */
export function systemName(name: string, caseMatters: boolean): number | undefined {
  const found = BY_LOWER_CASE.get(name.toLowerCase());
  if (!found || !caseMatters || /[$.]/.test(name)) return found?.value;
  return name === found.name || /^[A-Z]/.test(name) ? found.value : undefined;
}
