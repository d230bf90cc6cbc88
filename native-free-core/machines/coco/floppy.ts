// The floppy disk cartridge: a WD1773 at $FF48, and a latch at $FF40 that chooses the drive and the side.
//
// A driver moves a sector in an endless loop, which the real cartridge paces with the HALT line and ends with an NMI. A
// disk that is always ready needs no HALT, but the NMI must come just one instruction after the last byte: sooner loses
// that byte, and later overruns the buffer.
import { Wd1773, type FloppyDrive } from '../../chips/wd1773/wd1773';
import type { Alarm } from '../../common/alarms';
import type { Board } from './board';
import { BOOT_CYLINDER } from './boot-track';
import type { Drives } from './drives';

const LATCH = 0xff40;
const CONTROLLER = 0xff48;
const Latch = { drives: 0x07, nmiOn: 0x20, side: 0x40, haltOn: 0x80 } as const;
const DRIVE_COUNT = 4;

class Drive implements FloppyDrive {
  cylinder = 0;
  side = 0;

  constructor(
    private readonly drives: Drives,
    private readonly number: number,
  ) {}

  get isReady(): boolean {
    return this.drives.disks[this.number] !== undefined;
  }

  get isWriteProtected(): boolean {
    return this.drives.disks[this.number]?.isWriteProtected ?? false;
  }

  read(sector: number): Uint8Array | undefined {
    const lsn = this.lsnOf(sector);
    return lsn === undefined ? undefined : this.drives.read(this.number, lsn);
  }

  write(sector: number, bytes: Uint8Array): void {
    const lsn = this.lsnOf(sector);
    if (lsn !== undefined) this.drives.write(this.number, lsn, bytes);
  }

  private lsnOf(sector: number): number | undefined {
    const disk = this.drives.disks[this.number];
    if (!disk || this.side >= disk.sides || sector < 1 || sector > disk.sectorsPerTrack) return undefined;
    return (this.cylinder * disk.sides + this.side) * disk.sectorsPerTrack + sector - 1;
  }
}

export class FloppyCartridge {
  private latch = 0;
  /** The command has ended, and its NMI waits for the driver to turn HALT on. */
  private owesNmi = false;
  private readonly drives: Drive[];
  private readonly controller: Wd1773;
  private readonly nmi: Alarm;

  constructor(
    private readonly board: Board,
    drives: Drives,
  ) {
    this.drives = Array.from({ length: DRIVE_COUNT }, (_, number) => new Drive(drives, number));
    this.controller = new Wd1773(board.clock, { drive: () => this.selected(), onInterrupt: () => this.onInterrupt() });
    this.nmi = board.clock.alarm(() => {
      this.latch &= ~Latch.haltOn;
      if (this.latch & Latch.nmiOn) board.mpu.triggerNmi();
    });
    this.drives[0].cylinder = BOOT_CYLINDER;
    this.controller.track = BOOT_CYLINDER;
    board.io.attach(LATCH, LATCH, { write: (_address, value) => this.setLatch(value) });
    board.io.attach(CONTROLLER, CONTROLLER + 3, {
      read: (address) => this.controller.read(address),
      write: (address, value) => {
        if (address === CONTROLLER) this.owesNmi = false;
        this.controller.write(address, value);
      },
    });
  }

  /** The bit that chooses the side chooses the fourth drive instead, if none of the others is chosen. */
  private selected(): Drive | undefined {
    const bits = this.latch & Latch.drives;
    if (bits === 0) return this.latch & Latch.side ? this.drives[3] : undefined;
    const drive = this.drives[Math.log2(bits & -bits)];
    drive.side = this.latch & Latch.side ? 1 : 0;
    return drive;
  }

  private setLatch(value: number): void {
    this.latch = value;
    if ((value & Latch.haltOn) === 0) return;
    if (this.owesNmi) this.onInterrupt();
    else this.controller.findSector();
  }

  private onInterrupt(): void {
    this.owesNmi = (this.latch & Latch.haltOn) === 0;
    // An alarm for the very next tick rings when one more instruction has run.
    if (!this.owesNmi) this.nmi.setFor(this.board.clock.now + 1);
  }
}
