// Puts the guest's pointer where the host's is, by setting the joystick that the guest uses as its mouse.
//
// A Color Computer's mouse reports a position and not a movement, so the host's pointer need not be captured. OS-9
// turns the axes into 640 columns and the lines of the screen, and this file turns them back. The guest looks at the
// buttons in every frame but at the position less often, so a click waits until the position has been seen, and then
// lasts long enough to be seen itself.
import type { ControlState } from '../../common/controls';
import type { GuestConsole, MousePacket } from './guest-console';
import { axisAt, MAX_FINE_POSITION, MAX_LEVEL, Port, type Axis, type Joysticks } from './joysticks';

/** OS-9 multiplies its reading of an axis by this to get a column. */
const COLUMNS_PER_STEP = 10;
/** Its search ends on the first level of the DAC that is above the axis, so it reads this much more than the level. */
const READING_OFFSET = 1;

/** The lines that a driver makes of one step of each kind. */
interface Scale {
  level: number;
  finePosition: number;
}
/** A driver is built either for screens of 192 lines or for those of 200. */
const SCALES: Scale[] = [
  { level: 3, finePosition: 0x4d / 0x100 },
  { level: 3 + 0x28 / 0x100, finePosition: 0x50 / 0x100 },
];

/** By this many frames after a move, the guest has read the new position. */
const SETTLE_FRAMES = 4;
const MIN_BUTTON_FRAMES = 5;
/** A pointer that has rested for this long is where the guest means it to be, which shows the driver's scale. */
const RESTING_FRAMES = 12;

const levelForReading = (reading: number): number => Math.min(MAX_LEVEL, Math.round(reading) - READING_OFFSET);

export class Mouse {
  /** The places at which the buttons have changed, and after those the place that the pointer has moved to. */
  private readonly queue: ControlState[] = [];
  private shown: ControlState | undefined;
  private framesSinceMove = 0;
  private framesSinceClick = MIN_BUTTON_FRAMES;
  private port: number = Port.right;
  /** This is an index into `SCALES`. */
  private scale = 0;

  /** `lines` gives the height of the screen that is being shown. */
  constructor(
    private readonly joysticks: Joysticks,
    private readonly guest: Pick<GuestConsole, 'mousePacket'>,
    private readonly lines: () => number,
  ) {}

  get isHeld(): boolean {
    return this.buttonsAt(-1) !== 0;
  }

  point({ x, y, buttons }: ControlState): void {
    const { queue } = this;
    const wasMove = queue.length > 0 && this.buttonsAt(-1) === this.buttonsAt(-2);
    if (wasMove) queue.pop();
    queue.push({ x, y, buttons });
  }

  /** Something else is to work the joysticks, until the pointer moves again. */
  letGo(): void {
    if (this.shown) this.joysticks.sticks[this.port].buttons = 0;
    this.queue.length = 0;
    this.shown = undefined;
  }

  onFrame(): void {
    if (!this.shown && this.queue.length === 0) return;
    this.framesSinceMove++;
    this.framesSinceClick++;
    const packet = this.guest.mousePacket();
    if (packet && this.framesSinceMove >= RESTING_FRAMES) this.learnScale(packet);
    this.takeNext();
    this.setStick(this.portFor(packet));
  }

  /** A game that reads only one of the joysticks gets the pointer there, wherever the system has its mouse. */
  private portFor(packet: MousePacket | undefined): number {
    const inUse = [Port.right, Port.left].filter((port) => this.joysticks.isInUse(port));
    if (inUse.length === 1) return inUse[0];
    return packet?.isLeftPort ? Port.left : Port.right;
  }

  /** Gives the buttons of an entry that is counted from the end of the queue, or else those that are down. */
  private buttonsAt(index: number): number {
    return (this.queue.at(index) ?? this.shown)?.buttons ?? 0;
  }

  private takeNext(): void {
    const next = this.queue.at(0);
    if (!next) return;
    const { x, y, buttons = 0 } = this.shown ?? {};
    if (next.x !== x || next.y !== y) this.framesSinceMove = 0;
    this.shown = { ...next, buttons };
    if (next.buttons !== buttons) {
      if (this.framesSinceMove < SETTLE_FRAMES || this.framesSinceClick < MIN_BUTTON_FRAMES) return;
      this.shown = next;
      this.framesSinceClick = 0;
    }
    this.queue.shift();
  }

  private learnScale({ isHighResolution, y }: MousePacket): void {
    const kind = isHighResolution ? 'finePosition' : 'level';
    const { level, finePosition } = this.joysticks.sticks[this.port].y;
    const steps = isHighResolution ? finePosition : Math.min(MAX_LEVEL, level + READING_OFFSET);
    const fits = SCALES.map((scale) => Math.abs(Math.floor(steps * scale[kind]) - y) <= 1);
    if (fits[this.scale] || !fits.includes(true)) return;
    this.scale = fits.indexOf(true);
    this.framesSinceMove = 0;
  }

  private setStick(port: number): void {
    if (!this.shown) return;
    const { sticks } = this.joysticks;
    const { x, y, buttons } = this.shown;
    sticks[this.port].buttons = 0;
    this.port = port;
    const { finePosition } = axisAt(x);
    const level = levelForReading(finePosition / COLUMNS_PER_STEP);
    sticks[port] = { x: { level, finePosition }, y: this.axisOfLine(y * this.lines()), buttons };
  }

  private axisOfLine(line: number): Axis {
    const scale = SCALES[this.scale];
    return {
      level: levelForReading(Math.floor(line) / scale.level),
      finePosition: Math.min(MAX_FINE_POSITION, Math.floor((Math.floor(line) + 0.5) / scale.finePosition)),
    };
  }
}
