// Notices that a guest has crashed. A real machine would only sit there, and its owner would have to guess why.
//
// The watch costs next to nothing: it looks at the processor once a frame, and otherwise hears only of the few
// addresses that show life or trouble. It says what it saw, and crash-report.ts works out the cause.
import { ModeBit } from '../../chips/m6809/cpu';
import { PAGE_BYTES } from '../../chips/m6809/paged-bus';
import type { Alarm } from '../../common/alarms';
import { VECTORS, type Board } from './board';
import type { Drives } from './drives';

export type Symptom =
  /** `rom`: the processor is where BASIC's ROM has been switched in. `runaway`: it is running through empty memory. */
  | { kind: 'illegal' | 'divisionByZero' | 'rom' | 'runaway' | 'loop'; address: number }
  | { kind: 'restarts' }
  | { kind: 'noProcesses' };

/** A handler is entered when the second byte of its vector has been read. */
const VectorEnd = { trap: 0xfff1, firq: 0xfff7, irq: 0xfff9, reset: 0xffff } as const;
const KEYBOARD_ROWS = 0xff00;
const DAC = 0xff20;
const ROM_IN = 0xffde;
const ROM_OUT = 0xffdf;
export const ROM_START = 0x8000;
const ROM_BLOCKS = [0x3c, 0x3d, 0x3e, 0x3f];
const VECTOR_PAGE = 0xfe00;
/** A jump into the ROM follows soon after switching it in, so only this many instructions are looked at one by one. */
const MAX_ROM_CHECKS = 200;

/** The status registers that the drivers of some other controllers wait on. */
const MISSING_CONTROLLERS = new Map([
  [0xff57, 'an IDE'],
  [0xff77, 'an IDE'],
  [0xff75, 'a SCSI'],
]);

/** For how many frames a guest may show no sign of life. A program of its own may well finish in a branch to itself. */
const MaxQuietFrames = { kernelStopped: 10, programStopped: 1800, booting: 600, running: 3600 } as const;
/** The boot is over when the system has had this many interrupts from its clock. */
const BOOT_INTERRUPTS = 120;
/** The kernel's processes are counted each time that the disks have been still for this many more frames. */
const CENSUS_FRAMES = 300;
const EMPTY_BYTES = 16;
const Opcode = { lbra: 0x16, bra: 0x20, jmp: 0x7e } as const;
const TO_ITSELF = 0xfe;
/** In the frame that a trap pushes, PC comes last. */
const STACKED_PC = { emulation: 10, native: 12 } as const;

export interface CrashWatchWiring {
  /** Whether a kernel is running, with nothing left for it to run. */
  hasNoProcesses(): boolean;
  onCrash(symptom: Symptom): void;
  /** The guest has jumped to where the ROM would restart the machine. */
  onReset(): void;
}

export class CrashWatch {
  /** A controller that the guest has looked for, and that the machine lacks. */
  missingController: string | undefined = undefined;
  private hasKernel = false;
  private interrupts = 0;
  private quietFrames = 0;
  private stillFrames = 0;
  private transfers = 0;
  private romChecks = 0;
  private hasTrapped = false;
  /** This rings between two instructions, when the processor's registers can be looked at. */
  private readonly check: Alarm;

  constructor(
    private readonly board: Board,
    private readonly drives: Drives,
    private readonly wiring: CrashWatchWiring,
  ) {
    const { io, clock } = board;
    this.check = clock.alarm(() => this.checkProcessor());
    board.frameListeners.push(() => this.onFrame());
    const onRead = (address: number, listener: () => void): void =>
      io.attach(address, address, { read: () => void listener() });
    const onWrite = (address: number, listener: () => void): void => io.attach(address, address, { write: listener });
    const onLife = (): void => {
      this.quietFrames = 0;
    };

    onRead(KEYBOARD_ROWS, onLife);
    onWrite(DAC, onLife);
    onRead(VectorEnd.firq, onLife);
    onRead(VectorEnd.irq, () => {
      this.interrupts++;
      onLife();
    });
    onRead(VectorEnd.trap, () => {
      this.hasTrapped = true;
      this.check.setFor(clock.now);
    });
    onRead(VectorEnd.reset, () => this.check.setFor(clock.now));
    onWrite(ROM_IN, () => {
      this.romChecks = MAX_ROM_CHECKS;
      this.check.setFor(clock.now);
    });
    onWrite(ROM_OUT, () => {
      this.romChecks = 0;
    });
    for (const [address, name] of MISSING_CONTROLLERS)
      onRead(address, () => {
        this.missingController = name;
      });
  }

  get isBooting(): boolean {
    return this.interrupts < BOOT_INTERRUPTS;
  }

  /** Starts to watch a new boot. */
  reset(hasKernel: boolean): void {
    this.hasKernel = hasKernel;
    this.missingController = undefined;
    this.interrupts = 0;
    this.quietFrames = 0;
    this.stillFrames = 0;
    this.romChecks = 0;
    this.hasTrapped = false;
    this.check.cancel();
  }

  private checkProcessor(): void {
    const { board, wiring, hasTrapped } = this;
    const { pc } = board.mpu.cpu;
    const vectors = VECTORS[board.design.model];
    this.hasTrapped = false;
    if (pc === vectors.at(-1)) return wiring.onReset();
    if (hasTrapped && pc === vectors[0]) return this.checkTrap();
    if (this.romChecks === 0) return;
    if (isInRom(board, pc)) return wiring.onCrash({ kind: 'rom', address: pc });
    this.romChecks--;
    this.check.setFor(board.clock.now + 1);
  }

  /** The ROM sends a 6309's traps to address 0, so they are a crash unless the guest has put a jump there. */
  private checkTrap(): void {
    const { pc, s, md } = this.board.mpu.cpu;
    const [opcode] = peek(this.board, pc, 1);
    if (Object.values<number>(Opcode).includes(opcode)) return;
    const [high, low] = peek(this.board, s + (md & ModeBit.native ? STACKED_PC.native : STACKED_PC.emulation), 2);
    const kind = md & ModeBit.illegalInstruction ? 'illegal' : 'divisionByZero';
    this.wiring.onCrash({ kind, address: (high << 8) | low });
  }

  private onFrame(): void {
    const { board, wiring } = this;
    const { pc } = board.mpu.cpu;
    const { transfers } = this.drives;
    this.quietFrames = transfers === this.transfers ? this.quietFrames + 1 : 0;
    this.stillFrames = transfers === this.transfers ? this.stillFrames + 1 : 0;
    this.transfers = transfers;

    const isRunning = board.mpu.waitingIn === undefined;
    const isCensusDue = this.hasKernel && !isRunning && (this.stillFrames + 1) % CENSUS_FRAMES === 0;
    if (isCensusDue && wiring.hasNoProcesses()) return wiring.onCrash({ kind: 'noProcesses' });
    const code = peek(board, pc, EMPTY_BYTES);
    if (isRunning && code.every((byte) => byte === 0)) return wiring.onCrash({ kind: 'runaway', address: pc });
    const isStopped = isRunning && code[0] === Opcode.bra && code[1] === TO_ITSELF;
    if (this.quietFrames > this.maxQuietFrames(isStopped)) wiring.onCrash({ kind: 'loop', address: pc });
  }

  private maxQuietFrames(isStopped: boolean): number {
    if (!this.hasKernel) return isStopped ? MaxQuietFrames.programStopped : Infinity;
    if (isStopped) return MaxQuietFrames.kernelStopped;
    return this.isBooting ? MaxQuietFrames.booting : MaxQuietFrames.running;
  }
}

/** Reads memory as the processor sees it, without touching a device. */
export function peek({ bus }: Board, address: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let index = 0; index < length; index++) bytes[index] = bus.ram[bus.locate((address + index) & 0xffff)];
  return bytes;
}

/** Whether the ROM would lie over an address. On a CoCo 3 it covers certain blocks, wherever they are mapped. */
export function isInRom({ gime }: Board, address: number): boolean {
  if (!gime) return address >= ROM_START;
  return address < VECTOR_PAGE && ROM_BLOCKS.includes(gime.blockIn(Math.floor(address / PAGE_BYTES)));
}
