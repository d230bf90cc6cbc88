// The disk controllers and clocks, which are all plugged in at once, so that a system finds whichever its drivers are
// for.
import type { Board } from './board';
import type { Controller } from './boot-track';
import { CocoSdc, FLASH_CONTROL, FLASH_DATA, SDC_DRIVES } from './cocosdc';
import type { Drives } from './drives';
import { EmuDsk, EMUDSK_END, EMUDSK_START } from './emudsk';
import { CONTROLLER, FLOPPY_DRIVES, FloppyCartridge, LATCH } from './floppy';
import type { IoDevice } from './io-map';
import { RealTimeClocks } from './real-time-clocks';
import { assignUnits, kindsOf, Unit, type DiskKind } from './units';

const HARD_DISK_DRIVES = 4;
const CONTROLLER_END = CONTROLLER + 3;

export class Cartridges {
  readonly units: Record<DiskKind, Unit[]>;
  readonly clocks: RealTimeClocks;
  private readonly floppy: FloppyCartridge;
  private readonly emudsk: EmuDsk;
  private readonly sdc: CocoSdc;

  constructor(
    board: Board,
    private readonly drives: Drives,
    now: () => Date,
  ) {
    const unitsOf = (length: number): Unit[] => Array.from({ length }, () => new Unit(drives));
    this.units = { floppy: unitsOf(FLOPPY_DRIVES), hard: unitsOf(HARD_DISK_DRIVES) };
    this.floppy = new FloppyCartridge(board, this.units.floppy);
    this.emudsk = new EmuDsk(board.bus, this.units.hard);
    this.sdc = new CocoSdc(this.units.hard.slice(0, SDC_DRIVES));
    this.clocks = new RealTimeClocks(board, now);

    const { io } = board;
    const { floppy, sdc } = this;
    io.attach(EMUDSK_START, EMUDSK_END, this.emudsk);
    io.attach(LATCH, LATCH, {
      write: (_address, value) => {
        floppy.setLatch(value);
        sdc.setLatch(value);
      },
    });
    // The floppy controller and the CoCoSDC have the same addresses, and the latch says which of them answers.
    const chosen = (): Required<IoDevice> => (sdc.isInCommandMode ? sdc : floppy.controller);
    io.attach(CONTROLLER, CONTROLLER_END, {
      read: (address) => chosen().read(address),
      write: (address, value) => chosen().write(address, value),
    });
    io.attach(FLASH_DATA, FLASH_DATA, {
      write: (_address, value) => {
        sdc.flashData = value;
      },
    });
    io.attach(FLASH_CONTROL, FLASH_CONTROL, { read: () => sdc.flashControl });
  }

  /** Makes ready for a boot by this loader, and shares out the disks. */
  reset(loader: Controller): void {
    const kinds = kindsOf(this.drives.disks, loader);
    assignUnits(this.units.floppy, 'floppy', kinds);
    assignUnits(this.units.hard, 'hard', kinds);
    this.floppy.reset();
    this.emudsk.reset();
    this.sdc.setLatch(0);
  }
}
