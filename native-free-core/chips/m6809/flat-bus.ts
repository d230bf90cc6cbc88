// A bus with several separate address spaces of 64K and no devices. The CPU sees one space at a time. A kernel gives
// each process a space, and switches between them without copying anything.
import { Bus } from './bus';
import { ADDRESS_SPACE } from './cpu';
import type { Processor } from './instructions';
import { FLAT_INTERPRETERS } from './interpreters.generated';
import { Cell, layoutOf } from './workspace';

const RAM_ADDRESS = layoutOf('flat').ram;

export class FlatBus extends Bus {
  /** A space takes none of the host's memory until it is first used. Space 0 is selected at first. */
  constructor(processor: Processor, spaces = 1) {
    super(processor, { addressing: 'flat', sources: FLAT_INTERPRETERS, ramBytes: spaces * ADDRESS_SPACE });
  }

  /** Gives a view of a space's bytes. A snapshot of the machine holds just the spaces whose views the machine keeps. */
  bytesOf(space: number): Uint8Array {
    return new Uint8Array(this.buffer, RAM_ADDRESS + space * ADDRESS_SPACE, ADDRESS_SPACE);
  }

  /** Chooses the space that the CPU sees. */
  select(space: number): void {
    this.setCell(Cell.base, space * ADDRESS_SPACE);
  }
}
