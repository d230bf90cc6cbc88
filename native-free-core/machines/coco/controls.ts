// Wires the keyboard, the joysticks and the speaker to the two PIAs, and offers them as devices.
//
//   PIA 0  A  bits 0-6 in: the keyboard's rows, and on 0-3 the buttons     CA2: selects the axis
//             bit 7 in: the comparator                                     CB2: selects the port
//          B  out: the keyboard's columns                                  Both low: the DAC is the source of sound
//   PIA 1  A  bits 2-7 out: the DAC         B  bit 1 out: the speaker      CB2: sound on
import { GimeRegister, GimeSource, Init0, type Gime } from '../../chips/gime/gime';
import { isNative } from '../../chips/m6809/cpu';
import type { Mpu } from '../../chips/m6809/mpu';
import type { PagedBus } from '../../chips/m6809/paged-bus';
import type { Pia } from '../../chips/pia/pia';
import { JOYSTICKS, POINTER, SOUND, type ControlInput } from '../../common/controls';
import { KEYBOARD, type Device } from '../../common/devices';
import type { Clock } from './clock';
import { GuestConsole } from './guest-console';
import { axisAt, Joysticks, STICK_NAMES } from './joysticks';
import { KEY_NAMES, plainText, SPECIAL_KEYS, strokeOfCharacter, strokeOfHostKey } from './key-map';
import { Keyboard } from './keyboard';
import { Mouse } from './mouse';
import { SAMPLES_PER_SECOND, Speaker } from './speaker';

const ROWS = 0x7f;
const COMPARATOR = 0x80;
const NO_COLUMNS = 0xff;
const DAC_SHIFT = 2;
const SPEAKER_BIT = 0x02;
/** A guest that has read the keyboard within this many ticks may be in the middle of a scan. */
const SCAN_TICKS = 2000;
/** The lines of a screen, by bits 6 and 5 of the GIME's resolution register. */
const SCREEN_LINES = [192, 200, 192, 225];
const LINES_SHIFT = 5;

/** The parts of the board that the controls are wired to. The chips are first looked at when the machine runs. */
export interface ControlsWiring {
  readonly bus: PagedBus;
  readonly mpu: Mpu;
  readonly clock: Clock;
  readonly pia0: Pia;
  readonly pia1: Pia;
  readonly gime: Gime | undefined;
}

export class Controls {
  readonly keyboard: Keyboard;
  private readonly joysticks: Joysticks;
  private readonly mouse: Mouse;
  private readonly speaker: Speaker;
  /** The tick at which the guest last read the keyboard, if it has done so in this frame. */
  private lastScan: number | undefined;
  private isAnyRowLow = false;

  constructor(
    private readonly board: ControlsWiring,
    hasControlKey: boolean,
  ) {
    const { bus, mpu, clock } = board;
    const guest = new GuestConsole(bus.ram);
    this.keyboard = new Keyboard(guest, hasControlKey ? 'CTRL' : 'CLEAR');
    this.joysticks = new Joysticks({ now: () => mpu.now, isNative: () => isNative(mpu.cpu) });
    this.mouse = new Mouse(this.joysticks, guest, () => this.screenLines());
    this.speaker = new Speaker(clock);
  }

  /** Gives the levels on port A of PIA 0. */
  read(): number {
    const { pia0, clock } = this.board;
    // While a button is down it cannot be told from a key, and OS-9 ignores the keyboard.
    if (pia0.b.output !== NO_COLUMNS && this.joysticks.pulledRows === 0) this.lastScan = clock.now;
    const isAtOrAbove = this.joysticks.compare(Number(pia0.b.c2), pia0.a.c2 ? 'y' : 'x');
    return this.rows() | (isAtOrAbove ? COMPARATOR : 0);
  }

  /** An output of either PIA may have changed. */
  onOutputChange(): void {
    const { pia0, pia1 } = this.board;
    const dac = pia1.a.output >> DAC_SHIFT;
    this.joysticks.setDac(dac);
    const isDacHeard = pia1.b.c2 && !pia0.a.c2 && !pia0.b.c2;
    this.speaker.set(isDacHeard ? dac : undefined, (pia1.b.data & pia1.b.direction & SPEAKER_BIT) !== 0);
    this.watchRows();
  }

  onFrame(isDiskBusy: boolean): void {
    const { lastScan, board } = this;
    // A guest that waits for the keyboard's interrupt has no need to scan.
    const isScanned = lastScan !== undefined || board.gime?.isEnabled(GimeSource.keyboard) === true;
    const isScanning = lastScan !== undefined && board.clock.now - lastScan < SCAN_TICKS;
    this.lastScan = undefined;
    this.keyboard.onFrame({ isScanned, isScanning, isDiskBusy });
    this.mouse.onFrame();
    this.watchRows();
  }

  input(event: ControlInput): void {
    switch (event.kind) {
      case 'type':
        return this.keyboard.type(event.text);
      case 'press':
        return this.keyboard.press(event.keys);
      case 'hold':
        return this.keyboard.hold(event.keys);
      case 'point':
        return this.mouse.point(event);
      case 'tilt':
        if (event.stick >= STICK_NAMES.length) return;
        this.mouse.letGo();
        this.joysticks.sticks[event.stick] = { x: axisAt(event.x), y: axisAt(event.y), buttons: event.buttons };
    }
  }

  devices(): Device[] {
    const { keyboard, mouse, speaker } = this;
    return [
      {
        kind: 'keyboard',
        id: KEYBOARD,
        title: 'Keyboard',
        keyNames: KEY_NAMES,
        specialKeys: SPECIAL_KEYS,
        hasKey: (key) => strokeOfHostKey(key) !== undefined,
        untypable: (text) => [...new Set(plainText(text))].filter((character) => !strokeOfCharacter(character)),
        isTyping: () => keyboard.isTyping,
        isHeld: () => keyboard.isHeld,
      },
      { kind: 'pointer', id: POINTER, title: 'Mouse', isHeld: () => mouse.isHeld },
      { kind: 'joysticks', id: JOYSTICKS, title: 'Joysticks', sticks: STICK_NAMES },
      {
        kind: 'sound',
        id: SOUND,
        title: 'Sound',
        samplesPerSecond: SAMPLES_PER_SECOND,
        take: () => speaker.take(),
        ignore: () => speaker.ignore(),
      },
    ];
  }

  private rows(): number {
    return this.keyboard.rowsFor(this.board.pia0.b.output) & ~this.joysticks.pulledRows & ROWS;
  }

  /** The GIME's keyboard interrupt comes when the first of the rows goes low. */
  private watchRows(): void {
    const wasLow = this.isAnyRowLow;
    this.isAnyRowLow = this.rows() !== ROWS;
    if (this.isAnyRowLow && !wasLow) this.board.gime?.raise(GimeSource.keyboard);
  }

  private screenLines(): number {
    const { gime } = this.board;
    if (!gime || gime.isSet(Init0.vdgVideo)) return SCREEN_LINES[0];
    return SCREEN_LINES[(gime.register(GimeRegister.resolution) >> LINES_SHIFT) % SCREEN_LINES.length];
  }
}
