// Tells when the guest is booting or at its disks, which nobody wants to wait for.
//
// Moving sectors is the smaller part of that. Before it, a floppy's driver sleeps while the motor comes up to speed.
// After it, the kernel spends seconds on checking the modules that it has read. So the work goes on from a sector for
// as long as the processor stays in the system, and ends when a program has the processor: a game must not start
// unseen.
import type { Board } from './board';
import type { GuestKernel } from './kernel/guest-kernel';
import { ProcessState } from './kernel/layout';

/**
 * Disk work counts as going on for at least this many frames after a sector has been moved, and at most for this many.
 */
const MIN_WORK_FRAMES = 10;
const MAX_WORK_FRAMES = 300;
/** The kernel's tables are looked at only once in this many frames. */
const LOOK_FRAMES = 5;
const SPIN_UP_FRAMES = 60;
const FLOPPY_LATCH = 0xff40;
const MOTOR_ON = 0x08;

export class DiskWork {
  /** This is 0 if a sector has been moved in the frame that has just ended. */
  framesSinceTransfer = 0;
  private transfers = 0;
  private isInSystem = true;
  private isMotorOn = false;
  private spinUpFrames = 0;

  /** `hasKernel` says whether the guest is OS-9, whose loader is then all disk work. */
  constructor(
    private readonly board: Pick<Board, 'io' | 'mpu'>,
    private readonly kernel: Pick<GuestKernel, 'tables'>,
    private readonly hasKernel: boolean,
  ) {
    board.io.attach(FLOPPY_LATCH, FLOPPY_LATCH, {
      write: (_address, value) => this.setMotor((value & MOTOR_ON) !== 0),
    });
  }

  get isGoingOn(): boolean {
    return this.spinUpFrames > 0 || this.framesSinceTransfer < (this.isInSystem ? MAX_WORK_FRAMES : MIN_WORK_FRAMES);
  }

  /** `transfers` is the number of sectors that have been moved so far. */
  onFrame(transfers: number): void {
    if (transfers !== this.transfers) {
      this.transfers = transfers;
      this.framesSinceTransfer = 0;
      this.spinUpFrames = 0;
      this.isInSystem = true;
      return;
    }
    this.framesSinceTransfer++;
    this.spinUpFrames = Math.max(0, this.spinUpFrames - 1);
    const frames = this.framesSinceTransfer;
    if (this.isInSystem && frames >= MIN_WORK_FRAMES && frames % LOOK_FRAMES === 0)
      this.isInSystem = frames < MAX_WORK_FRAMES && this.isSystemWorking();
  }

  private setMotor(isOn: boolean): void {
    if (isOn && !this.isMotorOn) this.spinUpFrames = SPIN_UP_FRAMES;
    this.isMotorOn = isOn;
  }

  private isSystemWorking(): boolean {
    if (this.board.mpu.waitingIn !== undefined) return false;
    const tables = this.kernel.tables();
    if (!tables) return this.hasKernel;
    const process = tables.process(tables.currentProcessId);
    return process === undefined || process.isSystem || (process.state & ProcessState.inSystem) !== 0;
  }
}
