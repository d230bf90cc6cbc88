// The MC6821 Peripheral Interface Adapter: two ports of eight lines, each with an input that can interrupt (C1) and a
// further line (C2) that the Color Computer uses only as an output.
//
//   address   0 data or direction A   1 control A   2 data or direction B   3 control B
//   control   bit 0  C1 interrupts        bit 2  the data register, not the direction register, is addressed
//             bit 1  C1's rising edge     bit 3  the level of C2, while bits 5 and 4 make it an output
//                                         bit 7  C1 has had its edge; reading the data register clears this

const Control = { interruptOn: 0x01, dataSelected: 0x04, c2Level: 0x08, writable: 0x3f, flag: 0x80 } as const;

/** What a port is wired to. */
export interface PortWiring {
  /** Gives the levels that the outside puts on the eight lines. */
  input(): number;
  /** The port's outputs, its C2 or its interrupt request may have changed. */
  onChange(): void;
}

export class PiaPort {
  data = 0;
  direction = 0;
  control = 0;

  constructor(private readonly wiring: PortWiring) {}

  /** The levels of the lines that are outputs. Any other line is pulled high. */
  get output(): number {
    return (this.data & this.direction) | (~this.direction & 0xff);
  }

  get c2(): boolean {
    return (this.control & Control.c2Level) !== 0;
  }

  get isInterruptOn(): boolean {
    return (this.control & Control.interruptOn) !== 0;
  }

  get isFlagged(): boolean {
    return (this.control & Control.flag) !== 0;
  }

  get isRequesting(): boolean {
    return this.isFlagged && this.isInterruptOn;
  }

  /** C1 has had the edge that the port waits for. */
  trigger(): void {
    this.control |= Control.flag;
    this.wiring.onChange();
  }

  readData(): number {
    if ((this.control & Control.dataSelected) === 0) return this.direction;
    if (this.isFlagged) {
      this.control &= ~Control.flag;
      this.wiring.onChange();
    }
    return (this.data & this.direction) | (this.wiring.input() & ~this.direction & 0xff);
  }

  writeData(value: number): void {
    if (this.control & Control.dataSelected) this.data = value;
    else this.direction = value;
    this.wiring.onChange();
  }

  writeControl(value: number): void {
    this.control = (this.control & Control.flag) | (value & Control.writable);
    this.wiring.onChange();
  }
}

export class Pia {
  readonly a: PiaPort;
  readonly b: PiaPort;

  constructor(wiringA: PortWiring, wiringB: PortWiring) {
    this.a = new PiaPort(wiringA);
    this.b = new PiaPort(wiringB);
  }

  get isRequesting(): boolean {
    return this.a.isRequesting || this.b.isRequesting;
  }

  read(address: number): number {
    const port = address & 2 ? this.b : this.a;
    return address & 1 ? port.control : port.readData();
  }

  write(address: number, value: number): void {
    const port = address & 2 ? this.b : this.a;
    if (address & 1) port.writeControl(value);
    else port.writeData(value);
  }
}
