// The machine's own DriveWire server, which needs no socket. It is at the other end of both the Becker port and the
// serial port, and serves the machine's drives. The channels and the printer are among the machine's terminals.
import type { MachinePort } from '../../common/machine';
import { Channels } from '../../disks/drivewire/channels';
import { DriveMap, type ServedDisks } from '../../disks/drivewire/drive-map';
import { DriveWireServer } from '../../disks/drivewire/server';
import { terminalsOn } from '../../disks/drivewire/terminal';
import { BeckerPort } from './becker-port';
import type { Board } from './board';
import { SerialPort } from './serial-port';

const PIA1_DATA_A = 0xff20;
const PIA1_DATA_B = 0xff22;
/** This bit of a PIA's control register puts the data register, and not the direction register, at the address. */
const DATA_SELECTED = 0x04;
const SERIAL_OUT = 0x02;
const SERIAL_IN = 0x01;

export class DriveWire {
  readonly channels: Channels;
  private readonly driveMap: DriveMap;
  private readonly becker: BeckerPort;
  private readonly serial: SerialPort;

  constructor({ io, clock, pia1 }: Board, drives: ServedDisks, port: MachinePort) {
    this.channels = new Channels(terminalsOn(port));
    this.driveMap = new DriveMap(drives);
    // Each port has its own parser, so that stray bytes on one cannot spoil a request on the other.
    const makeServer = (): DriveWireServer => new DriveWireServer(this.driveMap, this.channels, () => port.now());
    this.becker = new BeckerPort(io, makeServer());
    this.serial = new SerialPort(clock, makeServer());

    io.attach(PIA1_DATA_A, PIA1_DATA_A, {
      write: (_address, value) => {
        if (pia1.a.control & DATA_SELECTED) this.serial.write(value & SERIAL_OUT ? 1 : 0);
      },
    });
    io.attach(PIA1_DATA_B, PIA1_DATA_B, {
      read: (address) => {
        if ((pia1.b.control & DATA_SELECTED) === 0) return undefined;
        return (pia1.read(address) & ~SERIAL_IN) | this.serial.read();
      },
    });
  }

  /** The machine is starting again. */
  reset(): void {
    this.becker.reset();
    this.serial.reset();
    this.channels.closeAll();
    this.driveMap.reset();
  }
}
