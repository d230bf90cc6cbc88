// The MC6883 Synchronous Address Multiplexer, which tells the video chip where the screen is and sets the processor's
// speed. It has no data lines: each of its 16 bits has two addresses, and a write to the odd one sets the bit.
//
//   bits 0-2  video mode     bits 3-9  screen address / 512     bits 11-12  speed     bit 15  all RAM

const VIDEO_MODE_MASK = 0x07;
const SCREEN_SHIFT = 3;
const SCREEN_MASK = 0x7f;
const SCREEN_UNIT = 512;
const FAST = 1 << 12;

export class Sam {
  bits = 0;

  get videoMode(): number {
    return this.bits & VIDEO_MODE_MASK;
  }

  get screenAddress(): number {
    return ((this.bits >> SCREEN_SHIFT) & SCREEN_MASK) * SCREEN_UNIT;
  }

  get isFast(): boolean {
    return (this.bits & FAST) !== 0;
  }

  write(address: number): void {
    const bit = 1 << ((address >> 1) & 0x0f);
    if (address & 1) this.bits |= bit;
    else this.bits &= ~bit;
  }
}
