// The CoCoSDC, a cartridge that keeps disk images on a memory card. It passes for a floppy controller until $43 is
// written to the latch. In that command mode, which is all that this file has, the same four addresses reach sectors by
// number:
//
//   $FF48      command and status
//   $FF49-4B   the sector's number, or an answer. While a sector is being moved, its bytes go through the last two
//
// The guest has no card of its own to look through, so the commands that would mount or make an image fail.
import { readField, writeField, type Field } from '../../common/bytes';
import { SECTOR_BYTES } from '../../common/sector-disk';
import type { IoDevice } from './io-map';
import type { Unit } from './units';

export const SDC_DRIVES = 2;
export const FLASH_DATA = 0xff42;
export const FLASH_CONTROL = 0xff43;
/**
 * The driver knows the cartridge by these bits of the flash memory's data register, which its control register shows.
 */
const SHOWN_FLASH_BITS = 0xe0;
const COMMAND_MODE = 0x43;

const Register = { command: 0, subcommand: 1, firstData: 2 } as const;
const PARAMETERS: Field = [1, 3];
const Command = { read: 0x80, write: 0xa0, extended: 0xc0, extendedWithData: 0xe0 } as const;
const COMMAND_MASK = 0xf0;
const DRIVE_MASK = 0x01;
const QUERY_SIZE = 'Q'.charCodeAt(0);
const Status = { busy: 0x01, ready: 0x02, failed: 0x80 } as const;

export class CocoSdc implements IoDevice {
  isInCommandMode = false;
  flashData = 0;
  /** The first of these is the status. */
  private readonly registers = new Uint8Array(4);
  private command = 0;
  private block: Uint8Array | undefined = undefined;
  private position = 0;

  constructor(private readonly units: readonly Unit[]) {}

  get flashControl(): number {
    return this.flashData & SHOWN_FLASH_BITS;
  }

  setLatch(value: number): void {
    this.isInCommandMode = value === COMMAND_MODE;
    if (!this.isInCommandMode) this.finish(true);
  }

  read(address: number): number {
    const { block } = this;
    const register = address & 3;
    if (!block || register < Register.firstData || this.operation !== Command.read) return this.registers[register];
    const byte = block[this.position];
    this.position++;
    if (this.position === SECTOR_BYTES) this.finish(true);
    return byte;
  }

  write(address: number, value: number): void {
    const { block } = this;
    const register = address & 3;
    if (register === Register.command) this.start(value);
    else if (!block) this.registers[register] = value;
    else if (register >= Register.firstData && this.operation !== Command.read) this.receive(block, value);
  }

  private get operation(): number {
    return this.command & COMMAND_MASK;
  }

  private get unit(): Unit {
    return this.units[this.command & DRIVE_MASK];
  }

  private get canWrite(): boolean {
    return this.operation === Command.write && this.unit.disk !== undefined && !this.unit.isWriteProtected;
  }

  private start(command: number): void {
    this.command = command;
    if (this.operation === Command.extended) return this.finish(this.answer());
    if (this.operation === Command.read) this.block = this.unit.read(readField(this.registers, PARAMETERS))?.slice();
    else if (this.canWrite || this.operation === Command.extendedWithData) this.block = new Uint8Array(SECTOR_BYTES);
    else this.block = undefined;
    this.position = 0;
    this.registers[Register.command] = this.block ? Status.busy | Status.ready : Status.failed;
  }

  /** The other extended commands set options that make no difference here. */
  private answer(): boolean {
    if (this.registers[Register.subcommand] !== QUERY_SIZE) return true;
    const id = this.unit.identification;
    if (id) writeField(this.registers, PARAMETERS, id.DD_TOT);
    return id !== undefined;
  }

  private receive(block: Uint8Array, byte: number): void {
    block[this.position] = byte;
    this.position++;
    if (this.position < SECTOR_BYTES) return;
    this.finish(this.canWrite && this.unit.write(readField(this.registers, PARAMETERS), block));
  }

  private finish(hasSucceeded: boolean): void {
    this.block = undefined;
    this.registers[Register.command] = hasSucceeded ? 0 : Status.failed;
  }
}
