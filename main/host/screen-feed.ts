// Sends the page a machine's picture and sound. The machine never waits for this: while the page is behind, frames are
// left out, and it then gets the rows that differ from those that it has. A screen that is out of sight is not drawn.
import { bytesOfView } from '@core/common/snapshots';
import type { DisplayDevice, SoundDevice } from '@core/common/devices';
import type { Remote, ScreenEvents, ScreenWatch } from './api';
import { ScreenDifferences } from './screen-differences';

/** One update may be on its way while the page draws another. */
const MAX_UNANSWERED = 2;
/** A machine that hurries ends many frames in the time that a monitor takes to show one. */
const HURRIED_FRAME_MILLISECONDS = 33;

export class ScreenFeed {
  private watch: ScreenWatch = { picture: false, sound: false };
  private differences = new ScreenDifferences();
  private unanswered = 0;
  /** A frame has been left out because the page was behind. */
  private isOwed = false;
  private lastLook = -Infinity;

  constructor(
    private readonly session: number,
    private readonly events: Remote<ScreenEvents>,
    private readonly display: DisplayDevice,
    private readonly sound: SoundDevice | undefined,
  ) {}

  /** A page that starts to watch has nothing, and so is sent the whole picture. */
  setWatch(watch: ScreenWatch): void {
    if (watch.picture && !this.watch.picture) this.differences = new ScreenDifferences();
    this.watch = watch;
    this.sendPicture();
  }

  /** Sends what a slice has made, and returns whether there was any. */
  afterSlice(isInRealTime: boolean): boolean {
    const hasSound = this.sendSound(isInRealTime);
    const isTooSoon = !isInRealTime && performance.now() < this.lastLook + HURRIED_FRAME_MILLISECONDS;
    return (!isTooSoon && this.sendPicture()) || hasSound;
  }

  /** Returns whether the picture had changed. */
  sendPicture(): boolean {
    if (!this.watch.picture) return false;
    this.isOwed = this.unanswered >= MAX_UNANSWERED;
    if (this.isOwed) return true;
    this.lastLook = performance.now();
    const update = this.differences.of(this.display);
    if (!update) return false;
    this.unanswered++;
    void this.events.screenChanged(update, this.session).then(() => {
      this.unanswered--;
      if (this.isOwed) this.sendPicture();
    });
    return true;
  }

  dropSound(): void {
    this.sound?.ignore();
  }

  private sendSound(isInRealTime: boolean): boolean {
    const { sound } = this;
    if (!sound || !isInRealTime || !this.watch.sound) {
      this.dropSound();
      return false;
    }
    const samples = sound.take();
    if (!samples) return false;
    const { samplesPerSecond } = sound;
    void this.events.soundMade({ samplesPerSecond, samples: bytesOfView(samples) }, this.session);
    return true;
  }
}
