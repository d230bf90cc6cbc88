// The floppy disk cartridge: a WD1773 at $FF48, and a latch at $FF40 that chooses the drive and the side.
//
// A driver moves a sector in an endless loop, which the real cartridge paces with the HALT line and ends with an NMI. A
// disk that is always ready needs no HALT, but the NMI must come just one instruction after the last byte: sooner loses
// that byte, and later overruns the buffer.
import { Wd1773 } from '../../chips/wd1773/wd1773';
import type { Board } from './board';
import { BOOT_CYLINDER } from './boot-track';
import { ImageDrive } from './floppy-drive';
import type { Unit } from './units';

export const LATCH = 0xff40;
export const CONTROLLER = 0xff48;
export const FLOPPY_DRIVES = 4;
/** The bit for double density also lets the controller's interrupt through, as an NMI. */
const Latch = { drives: 0x07, doubleDensity: 0x20, side: 0x40, haltOn: 0x80 } as const;

export class FloppyCartridge {
  private latch = 0;
  private readonly drives: ImageDrive[];
  readonly controller: Wd1773;

  constructor(
    private readonly board: Board,
    units: readonly Unit[],
  ) {
    this.drives = units.map((unit) => new ImageDrive(unit));
    this.controller = new Wd1773(board.clock, {
      drive: () => this.selected(),
      isDoubleDensity: () => this.isSet(Latch.doubleDensity),
      isHalting: () => this.isSet(Latch.haltOn),
      onInterrupt: () => this.onInterrupt(),
    });
    this.reset();
  }

  /** The head is left where BASIC read the boot track. */
  reset(): void {
    this.latch = 0;
    this.controller.abort();
    this.controller.track = BOOT_CYLINDER;
    this.drives[0].position = BOOT_CYLINDER;
  }

  setLatch(value: number): void {
    const wasHalting = this.isSet(Latch.haltOn);
    this.latch = value;
    if (!wasHalting && this.isSet(Latch.haltOn)) this.controller.onHalt();
  }

  private isSet(bit: number): boolean {
    return (this.latch & bit) !== 0;
  }

  /** The bit that chooses the side chooses the fourth drive instead, if none of the others is chosen. */
  private selected(): ImageDrive | undefined {
    const bits = this.latch & Latch.drives;
    if (bits === 0 && !this.isSet(Latch.side)) return undefined;
    const drive = this.drives[bits === 0 ? FLOPPY_DRIVES - 1 : Math.log2(bits & -bits)];
    drive.side = bits !== 0 && this.isSet(Latch.side) ? 1 : 0;
    drive.isDoubleDensity = this.isSet(Latch.doubleDensity);
    return drive;
  }

  private onInterrupt(): void {
    this.latch &= ~Latch.haltOn;
    if (this.isSet(Latch.doubleDensity)) this.board.mpu.triggerNmi();
  }
}
