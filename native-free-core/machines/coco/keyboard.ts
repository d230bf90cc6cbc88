// The keyboard: a matrix of seven rows and eight columns, and a typist who works it for the host.
//
// A guest sees a key only if it is down while the guest scans the matrix, which OS-9 does once a frame unless a driver
// has masked interrupts. So all input waits in a queue, and the matrix changes only at the end of a frame in which it
// has been scanned. However short the host's key press, or however long the paste, nothing is lost.
import type { HostKey } from '../../common/controls';
import type { KeyHabits, Stroke } from './key-map';
import { COLUMNS, KEY_NAMES, keysFor, MODIFIERS, plainText, strokeOfCharacter, strokeOfHostKey } from './key-map';

/** A guest that has not scanned the matrix for this long, and is not at its disks, is not waited for. */
const MAX_UNSCANNED_FRAMES = 120;
/** A guest that scans without pause, as games do, is given this long to see a change. */
const POLLED_FRAMES = 3;
/**
 * A quick typist presses a key before letting go of the last, and OS-9 would type that one again if it outlasted the
 * other. So it is lifted, unless it stays down for this long, as only a player's key does.
 */
const ROLLOVER_FRAMES = 20;
/** The machine hurries while more than this many characters wait to be typed. */
const PASTE_CHARACTERS = 8;

/** What the typist needs to know of the guest. */
export interface Reader {
  habits(): KeyHabits;
  /** Whether the guest has been typed so much that it would drop more. */
  isFull(): boolean;
}

/** What has happened in the frame that is ending. */
export interface FrameReport {
  isScanned: boolean;
  /** The guest may be in the middle of a scan. */
  isScanning: boolean;
  isDiskBusy: boolean;
}

interface HeldKey {
  id: string;
  stroke: Stroke;
  frames: number;
  isOvertaken: boolean;
}

/** Either the keys that are to be down together, or text, of which `next` is the first character not yet typed. */
type Step = { strokes: readonly Stroke[] } | { text: string; next: number };

const isCharacter = ({ character }: Stroke): boolean => character !== undefined;

export class Keyboard {
  /** For each column, a bit for each row whose key is down. */
  private readonly down = new Uint8Array(COLUMNS);
  private shown: readonly Stroke[] = [];
  private queue: Step[] = [];
  private held: HeldKey[] = [];
  /** This is set from a change of the matrix until the guest has seen it. */
  private unseen: { frames: number; scans: number } | undefined;
  private isHeldBack = false;

  /** A keyboard that has no CTRL key uses CLEAR for that. */
  constructor(
    private readonly reader: Reader,
    private readonly controlKey: 'CTRL' | 'CLEAR',
  ) {}

  get isTyping(): boolean {
    return this.queue.length > 0 || this.unseen !== undefined;
  }

  get isPasting(): boolean {
    const step = this.queue.at(0);
    return step !== undefined && 'text' in step && step.text.length - step.next > PASTE_CHARACTERS && !this.isHeldBack;
  }

  get isHeld(): boolean {
    return this.held.length > 0;
  }

  /** A 0 in `columns` selects that column, and a key that is down in any of them gives a 0 in its row. */
  rowsFor(columns: number): number {
    let rows = 0;
    for (let column = 0; column < COLUMNS; column++) if ((columns & (1 << column)) === 0) rows |= this.down[column];
    return ~rows & 0xff;
  }

  /** Characters that no keys make are left out. */
  type(text: string): void {
    const typable = Array.from(plainText(text)).filter((character) => strokeOfCharacter(character));
    if (typable.length > 0) this.queue.push({ text: typable.join(''), next: 0 });
  }

  press(keys: readonly string[]): void {
    this.queue.push({ strokes: [{ keys: keys.filter((key) => KEY_NAMES.includes(key)) }] }, { strokes: [] });
  }

  hold(keys: readonly HostKey[]): void {
    const ids = keys.map((key) => JSON.stringify(key));
    this.held = this.held.filter(({ id }) => ids.includes(id));
    for (const [index, id] of ids.entries()) {
      const stroke = strokeOfHostKey(keys[index]);
      if (stroke && !this.held.some((key) => key.id === id)) this.holdAnother(id, stroke);
    }
    this.queue.push({ strokes: this.heldStrokes() });
  }

  onFrame(report: FrameReport): void {
    for (const key of this.held) key.frames++;
    if (this.isAwaitingScan(report)) return;
    this.isHeldBack = false;
    // A step that changes nothing takes no time.
    while (!this.unseen && !this.isHeldBack && this.queue.length > 0) this.takeStep(this.queue[0], report);
    if (!this.isTyping && this.held.length + this.shown.length > 0) this.show(this.heldStrokes());
  }

  private takeStep(step: Step, report: FrameReport): void {
    if ('text' in step) return this.typeNext(step, report);
    this.queue.shift();
    this.show(step.strokes);
  }

  private holdAnother(id: string, stroke: Stroke): void {
    // The user wants to stop something, which the rest of a paste would only start again.
    if (stroke.keys.includes('BREAK')) this.queue = this.queue.filter((step) => !('text' in step));
    if (isCharacter(stroke)) {
      for (const key of this.held) key.isOvertaken ||= isCharacter(key.stroke);
      this.queue.push({ strokes: this.heldStrokes() });
    }
    this.held.push({ id, stroke, frames: 0, isOvertaken: false });
  }

  private heldStrokes(): Stroke[] {
    return this.held.filter((key) => !key.isOvertaken || key.frames >= ROLLOVER_FRAMES).map(({ stroke }) => stroke);
  }

  private isAwaitingScan({ isScanned, isScanning, isDiskBusy }: FrameReport): boolean {
    const { unseen } = this;
    if (!unseen) return false;
    if (isScanned) unseen.scans++;
    if (!isDiskBusy) unseen.frames++;
    const isSeen = unseen.scans >= (isScanning ? POLLED_FRAMES : 1);
    if (isSeen || unseen.frames >= MAX_UNSCANNED_FRAMES) this.unseen = undefined;
    return this.unseen !== undefined;
  }

  /** Each character is followed by a scan with no key down, or a doubled letter would count once. */
  private typeNext(step: { text: string; next: number }, { isDiskBusy }: FrameReport): void {
    if (this.show([])) return;
    this.isHeldBack = isDiskBusy || this.reader.isFull();
    if (this.isHeldBack) return;
    const stroke = strokeOfCharacter(step.text[step.next]);
    step.next++;
    if (step.next === step.text.length) this.queue.splice(0, 1, { strokes: [] });
    if (stroke) this.show([stroke]);
  }

  /** Puts these keys down, and no others. Returns whether that has changed the matrix. */
  private show(strokes: readonly Stroke[]): boolean {
    const { shown, down } = this;
    if (strokes.length === shown.length && strokes.every((stroke, index) => stroke === shown[index])) return false;
    const before = down.join();
    down.fill(0);
    for (const key of this.keysOf(strokes)) {
      const index = KEY_NAMES.indexOf(key === 'CTRL' ? this.controlKey : key);
      down[index % COLUMNS] |= 1 << Math.floor(index / COLUMNS);
    }
    this.shown = strokes;
    const hasChanged = down.join() !== before;
    if (hasChanged) this.unseen = { frames: 0, scans: 0 };
    return hasChanged;
  }

  /** The newest character says which modifiers are down, whatever the host's own are doing. */
  private keysOf(strokes: readonly Stroke[]): readonly string[] {
    const keys = strokes.flatMap((stroke) => stroke.keys);
    const character = strokes.findLast(isCharacter);
    if (!character) return keys;
    return [...keys.filter((key) => !MODIFIERS.includes(key)), ...keysFor(character, this.reader.habits())];
  }
}
