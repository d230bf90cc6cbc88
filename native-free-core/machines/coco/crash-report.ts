// Words a crash or a failed boot for the user: what happened, its likely cause, and what to do about it.
import { GimeRegister } from '../../chips/gime/gime';
import { instructionAt } from '../../chips/m6809/disassembler';
import { latin1Text, readField } from '../../common/bytes';
import { hex } from '../../common/format';
import { ErrorCode, errorMeaning } from '../../formats/os9/errors';
import type { Board, BoardDesign } from './board';
import { faultOfBootFile } from './boot-file';
import { USE_ANOTHER_SYSTEM, type BootTrack } from './boot-track';
import { isInRom, peek, ROM_START, type Symptom } from './crash-watch';
import { identificationOf, type ReadableDisk } from './disk-shape';

export interface Crash {
  symptom: Symptom;
  board: Board;
  track: BootTrack;
  /** The disk that holds the track, and the one that its loader reads. */
  bootDiskName: string;
  systemDisk: ReadableDisk | undefined;
  isBooting: boolean;
  hasReadDisk: boolean;
  missingController: string | undefined;
}

const NO_ROM =
  'Ferrite has no BASIC ROM, and runs only OS-9 and programs that need none. Use an emulator that has the ROMs';
const USE_DEBUGGER = 'Boot under the debugger, and step back from the crash to see how it came about';
const CHECK_BOOT_FILE = 'List its modules with "ferrite disk ident -s IMAGE,OS9Boot"';
const NEEDED_FILES = 'a file that the system starts with is missing. Look for SysGo, CMDS/Shell and CMDS/GrfDrv';
const WRONG_MODULES = `the boot file lacks a module, or has a driver for other hardware. ${CHECK_BOOT_FILE}`;
const TOO_LARGE = `the boot file is too large. ${CHECK_BOOT_FILE}`;
const CAUSES_OF_ERRORS: Partial<Record<number, string>> = {
  [ErrorCode.PNNF]: NEEDED_FILES,
  [ErrorCode.MNF]: `the boot file lacks a module, such as a driver or its descriptor. ${CHECK_BOOT_FILE}`,
  [ErrorCode.NotRdy]: 'the system looks for its files in a drive that is empty. Add the disk that belongs there',
  [ErrorCode.BTyp]: "the system's descriptor for the drive does not suit the disk's sides or tracks",
  [ErrorCode.MemFul]: TOO_LARGE,
  [ErrorCode.NoRAM]: TOO_LARGE,
};

/** Level 2's boot screen starts this far into its block. The block's second word says where REL will write next. */
const BOOT_SCREEN = { offset: 8, bytes: 2000, cursor: [2, 2], cursorMask: 0x1fff } as const;
const SCREEN_ADDRESS_UNIT = 8;
const CRASH_MARK = '*'.charCodeAt(0);
const Jsr = { extended: 0xbd, indexed: 0xad, indirect: 0x9f } as const;

/** Says why a machine of this design cannot run the track's system, if it cannot. */
export function mismatchOf(track: BootTrack, { model, processor }: BoardDesign, diskName: string): string | undefined {
  if (!track.hasKernel) return undefined;
  if (track.model === 'coco3' && model === 'coco2')
    return `${diskName} holds OS-9 Level 2, which a CoCo 2 cannot run. Choose the CoCo 3 (--machine coco3)`;
  if (track.processor === '6309' && processor === '6809')
    return `${diskName} holds 6309 code, which a 6809 cannot run. Choose the 6309 (--cpu 6309)`;
  return undefined;
}

/** Level 2 shows FAILED when it gives up, and NitrOS-9 also leaves a star and then its error's code on the screen. */
function failureOnScreen({ gime, bus: { ram } }: Board): { error?: number } | undefined {
  if (!gime) return undefined;
  const address = (gime.register(GimeRegister.screenHigh) << 8) | gime.register(GimeRegister.screenLow);
  const screen = (address * SCREEN_ADDRESS_UNIT) % ram.length;
  if (!latin1Text(ram.subarray(screen, screen + BOOT_SCREEN.bytes)).includes('FAILED')) return undefined;
  const block = screen - BOOT_SCREEN.offset;
  const cursor = block + (readField(ram, BOOT_SCREEN.cursor, block) & BOOT_SCREEN.cursorMask);
  return ram[cursor - 2] === CRASH_MARK ? { error: ram[cursor - 1] } : {};
}

/** The address that the last JSR named, if the top of the stack still leads back to one that called the ROM. */
function calledRomAddress(board: Board): number | undefined {
  const back = readField(peek(board, board.mpu.cpu.s, 2), [0, 2]);
  const call = peek(board, back - 4, 4);
  const address = readField(call, [2, 2]);
  const isCall = call[1] === Jsr.extended || (call[0] === Jsr.indexed && call[1] === Jsr.indirect);
  return isCall && address >= ROM_START && isInRom(board, address) ? address : undefined;
}

/** The causes that lie in the disk or its drivers. They come first, since they can end in any symptom. */
function causeInSystem(crash: Crash): string | undefined {
  const { track, systemDisk, missingController } = crash;
  const isDiskToBlame = crash.isBooting || crash.symptom.kind === 'loop';
  if (!track.hasKernel || !isDiskToBlame) return undefined;
  if (missingController)
    return `the system needs ${missingController} controller, which Ferrite lacks. ${USE_ANOTHER_SYSTEM}`;
  if (!crash.isBooting) return undefined;
  if (!crash.hasReadDisk)
    return `the boot track is damaged, or for a controller that Ferrite lacks. ${USE_ANOTHER_SYSTEM}`;
  if (!systemDisk) return undefined;
  if (track.controller !== 'floppy' && !identificationOf(systemDisk)?.DD_BT)
    return `${systemDisk.name} has no boot file, and may only start a hard disk. Add that as the next drive`;
  return faultOfBootFile(systemDisk, crash.board.design.processor);
}

interface Finding {
  event: string;
  cause?: string;
}

function findingOf({ symptom, board, track, isBooting }: Crash): Finding {
  if (symptom.kind === 'restarts') return { event: 'the system keeps restarting', cause: NEEDED_FILES };
  if (symptom.kind === 'noProcesses') return { event: 'the last process has ended', cause: NEEDED_FILES };
  const address = `$${hex(symptom.address, 4)}`;
  switch (symptom.kind) {
    case 'illegal': {
      // A 6309 has gone on past the instruction by the time that it traps.
      if (board.design.processor === '6309') return { event: `illegal instruction just before ${address}` };
      const instruction = instructionAt(peek(board, symptom.address, 2), 0);
      const cause = instruction?.processor === '6309' ? 'this is 6309 code. Choose the 6309 (--cpu 6309)' : undefined;
      return { event: `illegal instruction at ${address}`, cause };
    }
    case 'divisionByZero':
      return { event: `division by zero just before ${address}` };
    case 'rom':
      return { event: `a jump into the ROM at ${address}`, cause: NO_ROM };
    case 'runaway': {
      const mayWantRom = isBooting || !track.hasKernel;
      const called = mayWantRom ? calledRomAddress(board) : undefined;
      if (called !== undefined) return { event: `a call into the ROM at $${hex(called, 4)}`, cause: NO_ROM };
      if (mayWantRom && isInRom(board, symptom.address))
        return { event: `a jump into the ROM, at or before ${address}`, cause: NO_ROM };
      return { event: `a jump into empty memory, at or before ${address}` };
    }
    case 'loop': {
      const failure = failureOnScreen(board);
      if (!failure) return { event: `an endless loop at ${address}, with interrupts masked or off` };
      const meaning = failure.error === undefined ? undefined : errorMeaning(failure.error);
      if (failure.error === undefined || !meaning) return { event: 'OS-9 says FAILED' };
      const cause = isBooting ? CAUSES_OF_ERRORS[failure.error] : undefined;
      return { event: `OS-9 says FAILED, with error ${failure.error} (${meaning})`, cause };
    }
  }
}

export function describeCrash(crash: Crash): string {
  const finding = findingOf(crash);
  const isBoot = crash.isBooting && crash.track.hasKernel;
  const heading = isBoot ? `${crash.bootDiskName} did not boot` : 'the Color Computer has crashed';
  const cause = causeInSystem(crash) ?? finding.cause ?? (isBoot ? WRONG_MODULES : undefined);
  const advice = cause === undefined ? USE_DEBUGGER : `Likely cause: ${cause}`;
  return `${heading}: ${finding.event}. ${advice}`;
}
