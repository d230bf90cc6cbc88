// The WD1773 floppy disk controller, with a drive that is always ready: seeks take no time, and a byte is there as soon
// as it is wanted.
//
//   address   0 command and status   1 track   2 sector   3 data
import type { Alarm, Timebase } from '../../common/alarms';
import { SECTOR_BYTES } from '../../common/sector-disk';

const Register = { command: 0, track: 1, sector: 2, data: 3 } as const;
const Command = { restore: 0x00, seek: 0x10, read: 0x80, write: 0xa0, abort: 0xd0 } as const;
const Status = {
  busy: 0x01,
  dataWanted: 0x02,
  trackZero: 0x04,
  notFound: 0x10,
  protected: 0x40,
  notReady: 0x80,
} as const;

/** A loader may choose the side only after it has given the command, so the sector is not looked for at once. */
const SEARCH_TICKS = 200;

export interface FloppyDrive {
  cylinder: number;
  readonly isReady: boolean;
  readonly isWriteProtected: boolean;
  read(sector: number): Uint8Array | undefined;
  write(sector: number, bytes: Uint8Array): void;
}

export interface Wd1773Wiring {
  drive(): FloppyDrive | undefined;
  /** The command has ended. */
  onInterrupt(): void;
}

export class Wd1773 {
  track = 0;
  private sector = 0;
  private data = 0;
  private status = 0;
  private command = 0;
  private buffer: Uint8Array | undefined = undefined;
  private position = 0;
  private readonly search: Alarm;

  constructor(
    private readonly time: Timebase,
    private readonly wiring: Wd1773Wiring,
  ) {
    this.search = time.alarm(() => this.findSector());
  }

  get isBusy(): boolean {
    return (this.status & Status.busy) !== 0;
  }

  read(address: number): number {
    switch (address & 3) {
      case Register.command:
        return this.status;
      case Register.track:
        return this.track;
      case Register.sector:
        return this.sector;
      default:
        if (this.buffer && this.command === Command.read) {
          this.data = this.buffer[this.position];
          this.advance();
        }
        return this.data;
    }
  }

  write(address: number, value: number): void {
    switch (address & 3) {
      case Register.command:
        this.start(value);
        break;
      case Register.track:
        this.track = value;
        break;
      case Register.sector:
        this.sector = value;
        break;
      default:
        this.data = value;
        if (this.buffer && this.command === Command.write) {
          this.buffer[this.position] = value;
          this.advance();
        }
    }
  }

  /** Finds the sector now, if the controller is still looking for it. */
  findSector(): void {
    this.search.cancel();
    if (!this.isBusy || this.buffer) return;
    const drive = this.wiring.drive();
    if (!drive?.isReady) return this.finish(Status.notReady);
    if (this.command === Command.write && drive.isWriteProtected) return this.finish(Status.protected);
    const bytes = drive.read(this.sector);
    if (!bytes) return this.finish(Status.notFound);
    this.buffer = this.command === Command.read ? bytes.slice() : new Uint8Array(SECTOR_BYTES);
    this.position = 0;
    this.status = Status.busy | Status.dataWanted;
  }

  private start(value: number): void {
    this.buffer = undefined;
    this.search.cancel();
    this.command = value & 0xf0;
    if (this.command === Command.read || this.command === Command.write) {
      this.status = Status.busy;
      this.search.setFor(this.time.now + SEARCH_TICKS);
      return;
    }
    const drive = this.wiring.drive();
    if (this.command === Command.restore) {
      this.track = 0;
      if (drive) drive.cylinder = 0;
    } else if (this.command === Command.seek) {
      if (drive) drive.cylinder = Math.max(0, drive.cylinder + this.data - this.track);
      this.track = this.data;
    }
    this.status = drive?.cylinder === 0 ? Status.trackZero : 0;
  }

  private advance(): void {
    this.position++;
    if (this.position < SECTOR_BYTES) return;
    if (this.buffer && this.command === Command.write) this.wiring.drive()?.write(this.sector, this.buffer);
    this.finish(0);
  }

  private finish(status: number): void {
    this.buffer = undefined;
    this.status = status;
    this.wiring.onInterrupt();
  }
}
