// The Color Computer's main board: the processor, its memory and the chips, and the wires between them. A CoCo 2 has 64K,
// two PIAs and a SAM. A CoCo 3 adds a GIME, and with it more memory than the processor can see at once.
//
// There is no ROM. OS-9 needs only the vectors from it, and start.ts does what BASIC would have done before the boot.
//
//   $FF00  PIA 0: keyboard, joysticks, the line and frame interrupts      $FF90  GIME
//   $FF20  PIA 1: sound, the serial port, the VDG's mode                  $FFC0  SAM
//   $FF40  cartridges: disk controllers, clocks and the Becker port       $FFF0  vectors
import { Gime, GIME_END, GIME_START, GimeSource, Init0, SLOTS, TICKS_PER_LINE } from '../../chips/gime/gime';
import type { Processor } from '../../chips/m6809/instructions';
import { Mpu } from '../../chips/m6809/mpu';
import { PAGE_BYTES, PagedBus } from '../../chips/m6809/paged-bus';
import { Pia } from '../../chips/pia/pia';
import { Sam } from '../../chips/sam/sam';
import type { Alarm } from '../../common/alarms';
import type { Model } from './boot-track';
import { Clock } from './clock';
import { Controls } from './controls';
import { IO_START, IoMap } from './io-map';

export const LINES_PER_FRAME = 262;
export const TICKS_PER_FRAME = LINES_PER_FRAME * TICKS_PER_LINE;

const VECTORS_START = 0xfff0;
/** The 6309's trap, SWI3, SWI2, FIRQ, IRQ, SWI, NMI and reset, as the ROMs have them. */
export const VECTORS: Record<Model, number[]> = {
  coco3: [0x0000, 0xfeee, 0xfef1, 0xfef4, 0xfef7, 0xfefa, 0xfefd, 0x8c1b],
  coco2: [0x0000, 0x0100, 0x0103, 0x010f, 0x010c, 0x0106, 0x0109, 0xa027],
};

/** The GIME can keep this page the same in every map, so that an interrupt finds its code whatever was running. */
const VECTOR_PAGE = { address: 0xfe00, length: 0x100, block: 0x3f };

export interface BoardDesign {
  model: Model;
  processor: Processor;
  ramBytes: number;
}

export class Board {
  readonly io = new IoMap();
  readonly bus: PagedBus;
  readonly mpu: Mpu;
  readonly clock: Clock;
  readonly controls: Controls;
  readonly sam = new Sam();
  readonly pia0: Pia;
  readonly pia1: Pia;
  readonly gime: Gime | undefined;
  /** The number of frames that have ended. */
  frames = 0;
  /** These are told at the end of each frame, before its interrupt. */
  readonly frameListeners: (() => void)[] = [];
  private frameEnd = TICKS_PER_FRAME;
  private readonly frameAlarm: Alarm;
  private readonly lineAlarm: Alarm;
  private isLineAlarmSet = false;

  constructor(readonly design: BoardDesign) {
    const { io } = this;
    this.bus = new PagedBus(design.processor, design.ramBytes, {
      start: IO_START,
      read: (address) => io.read(address),
      write: (address, value) => io.write(address, value),
    });
    this.mpu = new Mpu(this.bus);
    this.clock = new Clock(this.mpu);
    this.frameAlarm = this.clock.alarm(() => this.endFrame());
    this.lineAlarm = this.clock.alarm(() => this.endLine());
    this.frameAlarm.setFor(this.frameEnd);

    const onChange = (): void => this.updateInterrupts();
    const controls = new Controls(this, design.model === 'coco3');
    this.controls = controls;
    const unconnected = { input: () => 0xff, onChange };
    this.pia0 = new Pia({ input: () => controls.read(), onChange }, unconnected);
    this.pia1 = new Pia(unconnected, unconnected);
    if (design.model === 'coco3')
      this.gime = new Gime(this.clock, { onMapChange: (slot) => this.remap(slot), onInterruptChange: onChange });
    this.attachChips();
    this.remap();
  }

  /** Gives the bus the GIME's map again: for one slot, or for all. */
  remap(slot?: number): void {
    const { gime, bus } = this;
    if (!gime) return;
    if (slot !== undefined) bus.mapPage(slot, gime.blockIn(slot));
    else for (let each = 0; each < SLOTS; each++) bus.mapPage(each, gime.blockIn(each));
    if (slot !== undefined && slot !== SLOTS - 1) return;
    const { address, length, block } = VECTOR_PAGE;
    if (gime.isSet(Init0.fixedVectorPage)) bus.mapRange(address, length, block * PAGE_BYTES + (address % PAGE_BYTES));
  }

  private attachChips(): void {
    const { io, sam, gime } = this;
    // A write reaches the device that was attached last first, so the controls see what the PIAs have made of it.
    io.attach(0xff00, 0xff3f, { write: () => this.controls.onOutputChange() });
    io.attach(0xff00, 0xff1f, this.pia0);
    io.attach(0xff20, 0xff3f, this.pia1);
    if (gime) io.attach(GIME_START, GIME_END, gime);
    io.attach(0xffc0, 0xffdf, {
      write: (address) => {
        sam.write(address);
        this.clock.setFast(sam.isFast);
      },
    });
    const vectors = VECTORS[this.design.model].flatMap((vector) => [vector >> 8, vector & 0xff]);
    io.attach(VECTORS_START, 0xffff, { read: (address) => vectors[address - VECTORS_START] });
  }

  private updateInterrupts(): void {
    const { mpu, pia0, pia1, gime } = this;
    mpu.setIrq(pia0.isRequesting || gime?.isRequestingIrq === true);
    mpu.setFirq(pia1.isRequesting || gime?.isRequestingFirq === true);

    // An alarm on every line would slow the machine, so there is one only while a line's end could be noticed.
    const isLineAwaited = !pia0.a.isFlagged || gime?.isEnabled(GimeSource.line);
    if (!isLineAwaited || this.isLineAlarmSet) return;
    this.isLineAlarmSet = true;
    this.lineAlarm.setFor((Math.floor(this.clock.now / TICKS_PER_LINE) + 1) * TICKS_PER_LINE);
  }

  private endLine(): void {
    this.pia0.a.trigger();
    this.gime?.raise(GimeSource.line);
    this.isLineAlarmSet = false;
    this.updateInterrupts();
  }

  private endFrame(): void {
    this.frames++;
    this.frameEnd += TICKS_PER_FRAME;
    this.frameAlarm.setFor(this.frameEnd);
    for (const listener of this.frameListeners) listener();
    this.pia0.b.trigger();
    this.gime?.raise(GimeSource.frame);
  }
}
