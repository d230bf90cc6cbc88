// The WD1773 floppy disk controller, with a drive that keeps nobody waiting: seeks take no time, and a byte is there as
// soon as it is wanted.
//
//   address   0 command and status   1 track   2 sector   3 data
//
//   $0x restore       $2x step       $8x read sector    $Cx read address   $Dx force interrupt
//   $1x seek          $4x step in    $Ax write sector   $Ex read track
//                     $6x step out                      $Fx write track
//
// A command that moves data goes through phases: it searches for its sector, transfers the bytes, and ends with an
// interrupt. The first and last take a little time, as drivers expect. That time is skipped while the processor is
// halted for the controller, since a halted processor could not tell.
import type { Alarm, Timebase } from '../../common/alarms';
import type { FloppyDrive, SectorId } from './drive';
import { recordedBytes, sectorBytes, sectorsInStream, trackBytes } from './track-stream';

const Register = { command: 0, track: 1, sector: 2, data: 3 } as const;
/** The operation of each value of a command's top four bits. */
// prettier-ignore
const OPERATIONS = [
  'restore', 'seek', 'step', 'step', 'stepIn', 'stepIn', 'stepOut', 'stepOut',
  'read', 'read', 'write', 'write', 'readAddress', 'forceInterrupt', 'readTrack', 'writeTrack',
] as const;
type Operation = (typeof OPERATIONS)[number];

const MoveFlag = { verify: 0x04, updateTrack: 0x10 } as const;
const TransferFlag = { compareSide: 0x02, side: 0x08, multiple: 0x10 } as const;
const MOVES_DATA = 0x80;
const INTERRUPT_AT_ONCE = 0x08;

/** Bits 1 and 2 mean one thing after a transfer, and another after a move of the head. */
const Status = {
  busy: 0x01,
  dataWanted: 0x02,
  index: 0x02,
  lostData: 0x04,
  trackZero: 0x04,
  crcError: 0x08,
  notFound: 0x10,
  writeFault: 0x20,
  protected: 0x40,
  notReady: 0x80,
} as const;

/** The times are in ticks of a 3.58 MHz clock. */
const Ticks = {
  /** A loader may choose the side only after it has given the command, so the sector is not looked for at once. */
  search: 400,
  /** The two bytes of a CRC pass the head after the data. */
  crc: 229,
  /** A driver must have time to get ready for the interrupt of a command that fails. */
  giveUp: 20_000,
  revolution: 715_909,
  indexPulse: 14_000,
} as const;
const MAX_RESTORE_STEPS = 255;

export interface Wd1773Wiring {
  drive(): FloppyDrive | undefined;
  isDoubleDensity(): boolean;
  /** Whether the processor is halted whenever no byte is wanted. */
  isHalting(): boolean;
  /**
   * A transfer has ended. A move of the head ends at once, sooner than any driver expects, so it does not call this.
   */
  onInterrupt(): void;
}

interface Transfer {
  /** The sector, unless the command concerns a whole track or an address. */
  id?: SectorId;
  bytes: Uint8Array;
  position: number;
  /** The bytes that have yet to pass the head. */
  remaining: number;
  /** The status with which the transfer will end. */
  errors: number;
}

export class Wd1773 {
  track = 0;
  private sector = 0;
  private data = 0;
  private command = 0;
  private operation: Operation = 'restore';
  private phase: 'idle' | 'searching' | 'transferring' | 'ending' = 'idle';
  private errors = 0;
  private direction = 1;
  private transfer: Transfer | undefined = undefined;
  /** Counts the addresses that have been read, so that each is the one after the last. */
  private addressesRead = 0;
  private readonly alarm: Alarm;

  constructor(
    private readonly time: Timebase,
    private readonly wiring: Wd1773Wiring,
  ) {
    this.alarm = time.alarm(() => this.onAlarm());
  }

  read(address: number): number {
    switch (address & 3) {
      case Register.command:
        return this.status();
      case Register.track:
        return this.track;
      case Register.sector:
        return this.sector;
      default:
        if (this.transfer && !this.isWriting) this.readByte(this.transfer);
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
        if (this.transfer && this.isWriting) this.writeByte(this.transfer);
    }
  }

  /** The processor has begun to be halted, so the wait that the controller is in can be skipped. */
  onHalt(): void {
    if (this.phase === 'searching') this.search();
    else if (this.phase === 'ending') this.alarm.setFor(this.time.now + 1);
  }

  /** Stops any command. A sector that was being written is left as it was. */
  abort(): void {
    // With nothing to stop, the status becomes that of the head.
    if (this.phase === 'idle') this.operation = 'restore';
    this.phase = 'idle';
    this.errors = 0;
    this.transfer = undefined;
    this.alarm.cancel();
  }

  private get isWriting(): boolean {
    return this.operation === 'write' || this.operation === 'writeTrack';
  }

  private status(): number {
    if (this.phase === 'transferring') return Status.busy | Status.dataWanted;
    if (this.phase !== 'idle') return Status.busy;
    const hasMovedData = OPERATIONS.indexOf(this.operation) >= OPERATIONS.indexOf('read');
    if (hasMovedData) return this.errors;

    const drive = this.wiring.drive();
    let status = this.errors;
    if (drive?.isAtTrackZero) status |= Status.trackZero;
    if (!drive?.isReady) return status | Status.notReady;
    if (drive.isWriteProtected) status |= Status.protected;
    if (this.time.now % Ticks.revolution < Ticks.indexPulse) status |= Status.index;
    return status;
  }

  private start(command: number): void {
    const operation = OPERATIONS[command >> 4];
    if (operation === 'forceInterrupt') {
      this.abort();
      if (command & INTERRUPT_AT_ONCE) this.wiring.onInterrupt();
      return;
    }
    if (this.phase !== 'idle') return;
    this.command = command;
    this.operation = operation;
    this.errors = 0;
    if ((command & MOVES_DATA) === 0) return this.moveHead();
    this.phase = 'searching';
    if (this.wiring.isHalting()) this.search();
    else this.alarm.setFor(this.time.now + Ticks.search);
  }

  private moveHead(): void {
    const { operation, command } = this;
    const drive = this.wiring.drive();
    if (operation === 'restore') {
      this.direction = -1;
      drive?.step(-MAX_RESTORE_STEPS);
      this.track = 0;
    } else if (operation === 'seek') {
      this.direction = Math.sign(this.data - this.track) || this.direction;
      drive?.step(this.data - this.track);
      this.track = this.data;
    } else {
      if (operation !== 'step') this.direction = operation === 'stepIn' ? 1 : -1;
      drive?.step(this.direction);
      if (command & MoveFlag.updateTrack) this.track = (this.track + this.direction) & 0xff;
      if (this.direction < 0 && drive?.isAtTrackZero) this.track = 0;
    }
    if ((command & MoveFlag.verify) === 0) return;
    if (!drive?.ids(this.track).some(({ cylinder }) => cylinder === this.track)) this.errors = Status.notFound;
  }

  private search(): void {
    const drive = this.wiring.drive();
    if (!drive?.isReady) return this.endAfter(Ticks.giveUp, Status.notReady);
    if (this.isWriting && drive.isWriteProtected) return this.endAfter(Ticks.giveUp, Status.protected);
    const found = this.find(drive);
    if (!found) return this.endAfter(Ticks.giveUp, Status.notFound);
    this.transfer = { errors: 0, ...found, position: 0, remaining: found.bytes.length };
    this.phase = 'transferring';
    // A driver that has not moved every byte in two turns of the disk is never going to.
    this.alarm.setFor(this.time.now + 2 * Ticks.revolution);
  }

  private find(drive: FloppyDrive): { bytes: Uint8Array; id?: SectorId; errors?: number } | undefined {
    if (this.operation === 'writeTrack') return { bytes: new Uint8Array(trackBytes(this.wiring.isDoubleDensity())) };
    const ids = drive.ids(this.track);
    if (this.operation === 'readTrack') {
      const bytes = new Uint8Array(trackBytes(this.wiring.isDoubleDensity()));
      bytes.set(drive.readTrack(ids).subarray(0, bytes.length));
      return { bytes };
    }
    if (this.operation === 'readAddress') {
      if (ids.length === 0) return undefined;
      const next = ids[this.addressesRead % ids.length];
      this.addressesRead++;
      this.sector = next.cylinder;
      return { bytes: drive.readId(next) };
    }

    const id = ids.find((candidate) => this.isWanted(candidate));
    if (!id) return undefined;
    const blank = new Uint8Array(sectorBytes(id));
    if (this.isWriting) return { id, bytes: blank };
    const bytes = drive.read(id);
    return bytes ? { id, bytes: bytes.slice() } : { id, bytes: blank, errors: Status.crcError };
  }

  private isWanted({ cylinder, side, sector }: SectorId): boolean {
    const wantedSide = this.command & TransferFlag.side ? 1 : 0;
    const isRightSide = (this.command & TransferFlag.compareSide) === 0 || side === wantedSide;
    return cylinder === this.track && sector === this.sector && isRightSide;
  }

  private readByte(transfer: Transfer): void {
    this.data = transfer.bytes[transfer.position];
    transfer.position++;
    transfer.remaining--;
    if (transfer.remaining === 0) this.afterTransfer(transfer.errors);
  }

  private writeByte(transfer: Transfer): void {
    const { id, bytes } = transfer;
    bytes[transfer.position] = this.data;
    transfer.position++;
    transfer.remaining -= id ? 1 : recordedBytes(this.data);
    if (transfer.remaining > 0) return;

    // The disk may have been taken out or protected since the search.
    const drive = this.wiring.drive();
    if (!drive?.isReady) return this.afterTransfer(Status.notReady);
    if (drive.isWriteProtected) return this.afterTransfer(Status.protected);
    if (id) return this.afterTransfer(drive.write(id, bytes) ? 0 : Status.writeFault);
    const sectors = sectorsInStream(bytes.subarray(0, transfer.position), this.wiring.isDoubleDensity());
    this.afterTransfer(drive.format(sectors) ? 0 : Status.writeFault);
  }

  /** A command for multiple sectors goes on until one is not found, or until it is stopped. */
  private afterTransfer(errors: number): void {
    const goesOn = errors === 0 && this.transfer?.id && this.command & TransferFlag.multiple;
    if (!goesOn) return this.endAfter(Ticks.crc, errors);
    this.sector = (this.sector + 1) & 0xff;
    this.search();
  }

  /** An alarm for the very next tick rings when one more instruction has run, which is when a halt takes effect. */
  private endAfter(ticks: number, errors: number): void {
    this.phase = 'ending';
    this.errors = errors;
    this.transfer = undefined;
    this.alarm.setFor(this.time.now + (this.wiring.isHalting() ? 1 : ticks));
  }

  private onAlarm(): void {
    if (this.phase === 'searching') return this.search();
    if (this.transfer) this.errors = this.transfer.errors | Status.lostData;
    this.transfer = undefined;
    this.phase = 'idle';
    this.wiring.onInterrupt();
  }
}
