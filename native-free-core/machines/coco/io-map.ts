// The page of addresses from $FF00 up, where the processor finds the devices.

export const IO_START = 0xff00;
const IO_BYTES = 0x100;
const NOTHING_THERE = 0xff;

export interface IoDevice {
  /** Returns undefined to leave the address to a device that was attached earlier. */
  read?(address: number): number | undefined;
  write?(address: number, value: number): void;
}

export class IoMap {
  /** The devices at each address, the latest first. */
  readonly #devices: IoDevice[][] = Array.from({ length: IO_BYTES }, () => []);

  /** Cartridges may share an address. A write then reaches them all. */
  attach(first: number, last: number, device: IoDevice): void {
    for (let address = first; address <= last; address++) this.#devices[address - IO_START].unshift(device);
  }

  read(address: number): number {
    for (const device of this.#devices[address - IO_START]) {
      const value = device.read?.(address);
      if (value !== undefined) return value;
    }
    return NOTHING_THERE;
  }

  write(address: number, value: number): void {
    for (const device of this.#devices[address - IO_START]) device.write?.(address, value);
  }
}
