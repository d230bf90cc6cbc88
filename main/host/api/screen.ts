// The calls that boot a disk and show a machine's own screen, and their data.
import type { SpecialKey } from '@core/common/controls';
import type { Picture } from '@core/common/picture';
import type { Download } from './transfer';

/** What the page needs to know of a machine that has a display. */
export interface ScreenInfo {
  specialKeys: readonly SpecialKey[];
  /** The names of the joysticks. */
  sticks: readonly string[];
  hasPointer: boolean;
  hasSound: boolean;
  /** The drive that the user has booted, unless the machine was started to run a program. */
  bootedDrive?: string;
}

export type ScreenFormat = Omit<Picture, 'pixels'>;

/** A run of whole rows. Each byte is the colour of `pixelWidth` pixels, since most modes have wide ones. */
export interface Band {
  top: number;
  pixelWidth: 1 | 2;
  pixels: Uint8Array;
}

/** What has changed on a screen since the last update. Whatever has not changed is left out. */
export interface ScreenUpdate {
  format?: ScreenFormat;
  /** A format of a new size comes with every row. */
  bands: Band[];
  /** The rows of a text screen, or null for a graphics screen. */
  text?: string[] | null;
}

/** A stretch of sound, which follows the last one. The bytes are signed samples. */
export interface SoundChunk {
  samplesPerSecond: number;
  samples: Uint8Array;
}

/** What the page wants of a session. Nothing else is made or sent. */
export interface ScreenWatch {
  picture: boolean;
  sound: boolean;
}

export interface ScreenApi {
  /** Boots a disk, with the other open disks in the next drives. This replaces an earlier boot of the same disk. */
  boot(drive: string, mode: 'run' | 'debug'): void;
  /** Stores the guest's changes, and starts the session afresh in the same tab. */
  resetMachine(session: number): void;
  watchScreen(session: number, watch: ScreenWatch): void;
  /** Returns what the screen shows, as a PNG file. */
  screenPicture(session: number): Download;
  /** Lets a machine that keeps real time run as fast as the host can. */
  setFlatOut(session: number, on: boolean): void;
}

export interface ScreenEvents {
  /** The host waits for the answer before it sends more, and the frames in between are left out. */
  screenChanged(update: ScreenUpdate, session: number): Promise<void>;
  soundMade(chunk: SoundChunk, session: number): void;
}
