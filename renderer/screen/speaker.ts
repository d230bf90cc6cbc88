// Plays a machine's sound through Web Audio. The host sends it in chunks of about a frame, which are played end to end.
import type { SoundChunk } from '@main/host/api';

/** The first chunk after a silence waits for this long, so that those after it may come a little late. */
const LEAD_SECONDS = 0.06;
/** If the queue has grown longer than this, chunks are dropped, lest the sound lag behind the picture. */
const MAX_LEAD_SECONDS = 0.3;
/** An audio context costs CPU time even when it is silent, so it is suspended after this long. */
const SUSPEND_MILLISECONDS = 3000;
const FULL_SCALE = 128;
const VOLUME = 0.5;

export class Speaker {
  private context: AudioContext | undefined;
  /** The sample of the context's clock at which the queue ends. */
  private queueEnd = 0;
  private suspendTimer = 0;

  play({ samples, samplesPerSecond }: SoundChunk): void {
    // With the context at the machine's own rate, the chunks join without a click.
    this.context ??= new AudioContext({ sampleRate: samplesPerSecond });
    const { context } = this;
    if (context.state === 'suspended') void context.resume();
    clearTimeout(this.suspendTimer);
    this.suspendTimer = window.setTimeout(() => void context.suspend(), SUSPEND_MILLISECONDS);

    const now = context.currentTime * samplesPerSecond;
    if (this.queueEnd > now + MAX_LEAD_SECONDS * samplesPerSecond) return;
    if (this.queueEnd <= now) this.queueEnd = Math.round(now + LEAD_SECONDS * samplesPerSecond);
    const buffer = context.createBuffer(1, samples.length, samplesPerSecond);
    const signed = new Int8Array(samples.buffer, samples.byteOffset, samples.length);
    buffer.getChannelData(0).set(Float32Array.from(signed, (sample) => (sample * VOLUME) / FULL_SCALE));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(this.queueEnd / samplesPerSecond);
    this.queueEnd += samples.length;
  }

  dispose(): void {
    clearTimeout(this.suspendTimer);
    void this.context?.close();
    this.context = undefined;
    this.queueEnd = 0;
  }
}
