// The Becker port, which emulators and FPGA machines offer in place of DriveWire's cable. It moves whole bytes, at
// once.
//
//   $FF41   bit 1 is set while a byte is waiting          $FF42   reads that byte, or sends one
import type { DriveWireServer } from '../../disks/drivewire/server';
import type { IoMap } from './io-map';

const STATUS = 0xff41;
const DATA = 0xff42;
const COCOSDC_PROBE = 0xff43;
const BYTE_WAITING = 0x02;
/** A guest that goes on asking and never reads loses the answers beyond this amount. */
const MAX_WAITING_BYTES = 4096;

export class BeckerPort {
  private waiting: number[] = [];

  constructor(
    io: IoMap,
    private readonly server: DriveWireServer,
  ) {
    io.attach(STATUS, STATUS, { read: () => (this.waiting.length > 0 ? BYTE_WAITING : 0) });
    io.attach(DATA, DATA, { read: () => this.waiting.shift() ?? 0, write: (_address, value) => this.send(value) });
    // The CoCoSDC's driver looks for its cartridge by writing $FF42 and reading this address. That byte began no
    // request.
    io.attach(COCOSDC_PROBE, COCOSDC_PROBE, { read: () => void server.abandonRequest() });
  }

  reset(): void {
    this.waiting = [];
    this.server.abandonRequest();
  }

  private send(byte: number): void {
    const answer = this.server.receive(Uint8Array.of(byte));
    if (this.waiting.length < MAX_WAITING_BYTES) this.waiting.push(...answer);
  }
}
