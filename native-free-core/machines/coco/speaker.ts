// The machine's sound. There is no sound chip: a guest writes to the 6-bit DAC, or flips the one-bit speaker, at the
// right moments. Each sample is the mean of the level over its stretch of time, which keeps a write's timing to the
// tick.
//
// A guest cannot read any of this back, so it is no part of the machine's state, and is kept out of its snapshots.
import { TICKS_PER_SECOND } from './clock';

const TICKS_PER_SAMPLE = 80;
export const SAMPLES_PER_SECOND = Math.round(TICKS_PER_SECOND / TICKS_PER_SAMPLE);
/** The one-bit speaker is as loud as this many steps of the DAC. Together they stay within a signed byte. */
const ONE_BIT_LEVEL = 32;
/** Sound that is not taken within a second is dropped. */
const MAX_SAMPLES = SAMPLES_PER_SECOND;
/** The output is coupled through a capacitor, so that a steady level is silence. Its corner is at about 20 Hz. */
const COUPLING = 0.003;

/** The sound that has been made since it was last taken. */
interface Recording {
  samples: Int8Array;
  count: number;
  /** The recording has got as far as this tick. */
  tick: number;
  /** The sum of the level over the ticks of the sample that is not yet whole. */
  area: number;
  /** The level to which the capacitor has charged. */
  offset: number;
}

export class Speaker {
  /** The DAC's level when it was last heard. While the guest uses the DAC for its joysticks, the output stays there. */
  private dacLevel = 0;
  private isBitSet = false;
  #recording: Recording | undefined;

  constructor(private readonly time: { readonly now: number }) {}

  /** `dacLevel` is undefined while the DAC is not connected to the output. */
  set(dacLevel: number | undefined, isBitSet: boolean): void {
    this.recordUpToNow();
    this.dacLevel = dacLevel ?? this.dacLevel;
    this.isBitSet = isBitSet;
  }

  take(): Int8Array | undefined {
    this.#recording ??= {
      samples: new Int8Array(MAX_SAMPLES),
      count: 0,
      tick: this.time.now,
      area: this.level * (this.time.now % TICKS_PER_SAMPLE),
      offset: this.level,
    };
    const recording = this.#recording;
    this.recordUpToNow();
    const samples = recording.samples.slice(0, recording.count);
    recording.count = 0;
    return samples.some((sample) => sample !== 0) ? samples : undefined;
  }

  ignore(): void {
    this.#recording = undefined;
  }

  private get level(): number {
    return this.dacLevel + (this.isBitSet ? ONE_BIT_LEVEL : 0);
  }

  private recordUpToNow(): void {
    const recording = this.#recording;
    if (!recording) return;
    const { level } = this;
    const { now } = this.time;
    let sampleEnd = (Math.floor(recording.tick / TICKS_PER_SAMPLE) + 1) * TICKS_PER_SAMPLE;
    while (sampleEnd <= now && recording.count < MAX_SAMPLES) {
      const mean = (recording.area + level * (sampleEnd - recording.tick)) / TICKS_PER_SAMPLE;
      recording.offset += (mean - recording.offset) * COUPLING;
      recording.samples[recording.count++] = Math.round(mean - recording.offset);
      recording.area = 0;
      recording.tick = sampleEnd;
      sampleEnd += TICKS_PER_SAMPLE;
    }
    const isLost = sampleEnd <= now || now < recording.tick;
    recording.area = isLost ? level * (now % TICKS_PER_SAMPLE) : recording.area + level * (now - recording.tick);
    recording.tick = now;
  }
}
