// The hard disk that emulators offer, and that NitrOS-9's EmuDsk driver uses. It moves a sector straight to or from
// memory.
//
//   $FF80-82   the sector's number        $FF84-85   the address of its buffer, in the processor's present map
//   $FF83      command and status         $FF86      the drive
import type { Bus } from '../../chips/m6809/bus';
import { readField, type Field } from '../../common/bytes';
import { SECTOR_BYTES } from '../../common/sector-disk';
import { IO_START, type IoDevice } from './io-map';
import type { Unit } from './units';

export const EMUDSK_START = 0xff80;
export const EMUDSK_END = 0xff86;
const LSN: Field = [0, 3];
const COMMAND = 3;
const BUFFER: Field = [4, 2];
const DRIVE = 6;

const Command = { read: 0, write: 1, close: 2 } as const;
const Status = { done: 0, noDisk: 2, protected: 5, badSector: 6, badCommand: 254, closed: 255 } as const;

export class EmuDsk implements IoDevice {
  private readonly registers = new Uint8Array(EMUDSK_END - EMUDSK_START + 1);

  constructor(
    private readonly bus: Bus,
    private readonly units: readonly Unit[],
  ) {
    this.reset();
  }

  reset(): void {
    this.registers.fill(0);
    this.registers[COMMAND] = Status.closed;
  }

  read(address: number): number {
    return this.registers[address - EMUDSK_START];
  }

  write(address: number, value: number): void {
    const register = address - EMUDSK_START;
    this.registers[register] = register === COMMAND ? this.carryOut(value) : value;
  }

  private carryOut(command: number): number {
    const { registers, bus } = this;
    const unit = this.units.at(registers[DRIVE]);
    if (!unit?.disk) return Status.noDisk;
    const lsn = readField(registers, LSN);
    const buffer = readField(registers, BUFFER);
    // Only memory takes part, so a buffer that reaches the devices cannot give this one a command.
    const length = Math.min(SECTOR_BYTES, Math.max(0, IO_START - buffer));

    if (command === Command.read) {
      const sector = unit.read(lsn);
      if (!sector) return Status.badSector;
      for (let index = 0; index < length; index++) bus.write(buffer + index, sector[index]);
      return Status.done;
    }
    if (command === Command.write) {
      if (unit.isWriteProtected) return Status.protected;
      const sector = new Uint8Array(SECTOR_BYTES);
      for (let index = 0; index < length; index++) sector[index] = bus.read(buffer + index);
      return unit.write(lsn, sector) ? Status.done : Status.badSector;
    }
    return command === Command.close ? Status.done : Status.badCommand;
  }
}
