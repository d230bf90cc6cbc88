// The GIME, the Color Computer 3's Graphics, Interrupt and Memory Enhancement chip, apart from its picture. It has the
// memory management unit, a timer, an interrupt controller, and the registers from which the picture is drawn.
//
//   $FF90-91  modes          $FF94-95  timer     $FFA0-AF  the blocks of tasks 0 and 1
//   $FF92-93  IRQ and FIRQ   $FF98-9F  video     $FFB0-BF  palette
import type { Alarm, Timebase } from '../../common/alarms';

export const GIME_START = 0xff90;
export const GIME_END = 0xffbf;
const BLOCKS = 0xffa0;
const PALETTE = 0xffb0;

export const GimeRegister = {
  init0: 0xff90,
  init1: 0xff91,
  irq: 0xff92,
  firq: 0xff93,
  timerHigh: 0xff94,
  timerLow: 0xff95,
  videoMode: 0xff98,
  resolution: 0xff99,
  border: 0xff9a,
  videoBank: 0xff9b,
  verticalScroll: 0xff9c,
  screenHigh: 0xff9d,
  screenLow: 0xff9e,
  horizontalOffset: 0xff9f,
} as const;

export const Init0 = { vdgVideo: 0x80, mmuOn: 0x40, irqOn: 0x20, firqOn: 0x10, fixedVectorPage: 0x08 } as const;
const Init1 = { timerCountsTicks: 0x20, task: 0x01 } as const;
export const GimeSource = {
  timer: 0x20,
  line: 0x10,
  frame: 0x08,
  serial: 0x04,
  keyboard: 0x02,
  cartridge: 0x01,
} as const;

export const SLOTS = 8;
/** With the MMU off, the processor sees the last 64K of the first 512K. */
const FIRST_UNMAPPED_BLOCK = 0x38;
export const TICKS_PER_LINE = 228;
/** The timer of the 1987 chip takes this many counts more than its value. */
const TIMER_RELOAD_COUNTS = 1;
const NO_REGISTER = 0xff;

export interface GimeWiring {
  /** The block in one slot may have changed or, without a slot, in any. */
  onMapChange(slot?: number): void;
  /** The interrupt requests, or the sources that are enabled, may have changed. */
  onInterruptChange(): void;
}

export class Gime {
  /** What was last written to each register, from `GIME_START` on. */
  readonly registers = new Uint8Array(GIME_END - GIME_START + 1);
  /** Blinking text is hidden while this is set. It changes each time that the timer runs out. */
  isBlinkedOff = false;
  private irqRequests = 0;
  private firqRequests = 0;
  private timerDue = 0;
  private readonly timer: Alarm;

  constructor(
    private readonly time: Timebase,
    private readonly wiring: GimeWiring,
  ) {
    this.timer = time.alarm(() => this.onTimer());
  }

  get palette(): Uint8Array {
    return this.registers.subarray(PALETTE - GIME_START);
  }

  get isRequestingIrq(): boolean {
    return this.irqRequests !== 0 && this.isSet(Init0.irqOn);
  }

  get isRequestingFirq(): boolean {
    return this.firqRequests !== 0 && this.isSet(Init0.firqOn);
  }

  register(address: number): number {
    return this.registers[address - GIME_START];
  }

  /** Tests a bit of the first mode register. */
  isSet(bit: (typeof Init0)[keyof typeof Init0]): boolean {
    return (this.register(GimeRegister.init0) & bit) !== 0;
  }

  isEnabled(source: number): boolean {
    return ((this.register(GimeRegister.irq) | this.register(GimeRegister.firq)) & source) !== 0;
  }

  /** Gives the block of RAM that the processor sees in one of its eight slots. */
  blockIn(slot: number): number {
    if (!this.isSet(Init0.mmuOn)) return FIRST_UNMAPPED_BLOCK + slot;
    return this.register(BLOCKS + this.task * SLOTS + slot);
  }

  /** A source has had its event. It is remembered only where it is enabled. */
  raise(source: number): void {
    this.irqRequests |= this.register(GimeRegister.irq) & source;
    this.firqRequests |= this.register(GimeRegister.firq) & source;
    this.wiring.onInterruptChange();
  }

  read(address: number): number {
    if (address >= BLOCKS) return this.register(address);
    if (address !== GimeRegister.irq && address !== GimeRegister.firq) return NO_REGISTER;
    const requests = address === GimeRegister.irq ? this.irqRequests : this.firqRequests;
    if (address === GimeRegister.irq) this.irqRequests = 0;
    else this.firqRequests = 0;
    this.afterInterruptChange();
    return requests;
  }

  write(address: number, value: number): void {
    const changed = this.register(address) ^ value;
    this.registers[address - GIME_START] = value;
    if (address >= PALETTE) return;
    if (address >= BLOCKS) {
      const index = address - BLOCKS;
      if (changed && Math.floor(index / SLOTS) === this.task) this.wiring.onMapChange(index % SLOTS);
      return;
    }
    switch (address) {
      case GimeRegister.init0:
        if (changed & (Init0.mmuOn | Init0.fixedVectorPage)) this.wiring.onMapChange();
        this.wiring.onInterruptChange();
        break;
      case GimeRegister.init1:
        if (changed & Init1.task) this.wiring.onMapChange();
        break;
      case GimeRegister.irq:
        this.irqRequests &= value;
        this.afterInterruptChange();
        break;
      case GimeRegister.firq:
        this.firqRequests &= value;
        this.afterInterruptChange();
        break;
      case GimeRegister.timerHigh:
        this.timerDue = this.time.now;
        this.startTimer();
        break;
    }
  }

  private get task(): number {
    return this.register(GimeRegister.init1) & Init1.task;
  }

  private get timerValue(): number {
    return ((this.register(GimeRegister.timerHigh) & 0x0f) << 8) | this.register(GimeRegister.timerLow);
  }

  /** A timer of 0 does not count, and requests for as long as it is enabled. */
  private afterInterruptChange(): void {
    this.raise(this.timerValue === 0 ? GimeSource.timer : 0);
  }

  private startTimer(): void {
    if (this.timerValue === 0) {
      this.timer.cancel();
      this.afterInterruptChange();
      return;
    }
    const ticksPerCount = this.register(GimeRegister.init1) & Init1.timerCountsTicks ? 1 : TICKS_PER_LINE;
    this.timerDue += (this.timerValue + TIMER_RELOAD_COUNTS) * ticksPerCount;
    this.timer.setFor(this.timerDue);
  }

  private onTimer(): void {
    this.isBlinkedOff = !this.isBlinkedOff;
    this.raise(GimeSource.timer);
    this.startTimer();
  }
}
