// OS-9's error codes. A system call that fails sets the carry flag and returns one of these numbers in register B.
// The disk code throws them as `Os9Error`, so that one failure can serve both the emulated kernel and the command line.
import { UserError } from '../../common/user-error';

/** The number and the meaning of each error, by its name in Microware's manuals without the `E$`. */
const ERRORS = {
  IWTyp: [183, 'illegal window type'],
  IllArg: [187, 'illegal argument'],
  IllCmd: [192, 'illegal window command'],
  PthFul: [200, 'path table full'],
  BPNum: [201, 'bad path number'],
  Poll: [202, 'polling table full'],
  BMode: [203, 'path not open for that access'],
  DevOvf: [204, 'device table full'],
  BMID: [205, 'bad module header'],
  DirFul: [206, 'module directory full'],
  MemFul: [207, 'memory full'],
  UnkSvc: [208, 'unknown service request'],
  ModBsy: [209, 'module busy'],
  BPAddr: [210, 'bad page address'],
  EOF: [211, 'end of file'],
  NES: [213, 'position is in no segment'],
  FNA: [214, 'no permission'],
  BPNam: [215, 'bad path name'],
  PNNF: [216, 'path name not found'],
  SLF: [217, 'segment list full'],
  CEF: [218, 'file already exists'],
  IBA: [219, 'illegal block address'],
  HangUp: [220, 'line hung up'],
  MNF: [221, 'module not found'],
  DelSP: [223, 'the stack would be cut off'],
  IPrcID: [224, 'bad process number'],
  NoChld: [226, 'no children'],
  ISWI: [227, 'bad SWI code'],
  PrcAbt: [228, 'process aborted'],
  PrcFul: [229, 'process table full'],
  IForkP: [230, 'bad parameter area'],
  KwnMod: [231, 'known module'],
  BMCRC: [232, 'bad module CRC'],
  USigP: [233, 'signal already pending'],
  NEMod: [234, 'not an executable module'],
  BNam: [235, 'bad name'],
  BMHP: [236, 'bad module header parity'],
  NoRAM: [237, 'no free RAM'],
  DNE: [238, 'directory not empty'],
  NoTask: [239, 'no task number free'],
  Unit: [240, 'bad drive number'],
  Sect: [241, 'sector out of range'],
  WP: [242, 'write protected'],
  CRC: [243, 'CRC error'],
  Read: [244, 'read error'],
  Write: [245, 'write error'],
  NotRdy: [246, 'device not ready'],
  Seek: [247, 'seek error'],
  Full: [248, 'disk full'],
  BTyp: [249, 'wrong type of media'],
  DevBsy: [250, 'device busy'],
  DIDC: [251, 'disk changed'],
  Lock: [252, 'record locked'],
  Share: [253, 'file busy'],
  DeadLk: [254, 'deadlock'],
  Format: [255, 'format inhibited'],
} as const;

export type ErrorName = keyof typeof ERRORS;

const CODES_BY_NAME = Object.entries(ERRORS).map(([name, [code]]) => [name, code]);
/** The number of each error, as in `ErrorCode.EOF`. */
export const ErrorCode = Object.fromEntries(CODES_BY_NAME) as Record<ErrorName, number>;

/** The line that F$PErr prints. */
export function errorLine(code: number): string {
  return `ERROR #${String(code).padStart(3, '0')}\r`;
}

export function errorMeaning(code: number): string | undefined {
  for (const [number, meaning] of Object.values(ERRORS)) {
    if (number === code) return meaning;
  }
  return undefined;
}

/** A failure that an emulated program sees as an error number, and that a person sees as a message. */
export class Os9Error extends UserError {
  readonly code: number;

  constructor(
    readonly kind: ErrorName,
    message: string = ERRORS[kind][1],
  ) {
    super(message);
    this.code = ErrorCode[kind];
  }
}

export function isOs9Error(error: unknown, kind: ErrorName): boolean {
  return error instanceof Os9Error && error.kind === kind;
}
