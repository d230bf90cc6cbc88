// Collects what a guest prints, and the system calls that are traced, so that the page gets one message for each slice
// of a run.
import { MAIN_TERMINAL } from '@core/common/devices';
import type { MachineEvents, OutputBatch, Remote } from './api';

/** A trace of a busy guest would outgrow any window. */
const MAX_TRACED_AT_ONCE = 500;

/** The text that each terminal shows, by its channel. */
type Screens = Readonly<Record<string, string>>;

export class Outbox {
  private batches: Omit<OutputBatch, 'title'>[] = [];
  private traced: string[] = [];
  private noted: Screens | undefined;
  /** One decoder serves all writes, since a character's bytes may come in two of them. */
  private readonly decoder = new TextDecoder();

  constructor(
    private readonly session: number,
    private readonly events: Pick<Remote<MachineEvents>, 'output' | 'screensRewound'>,
    private readonly titleOf: (channel: string) => string,
  ) {}

  write(stream: string, bytes: Uint8Array): void {
    const channel = stream === 'error' ? MAIN_TERMINAL : stream;
    const text = this.decoder.decode(bytes, { stream: true });
    const last = this.batches.at(-1);
    if (last?.channel === channel) last.text += text;
    else this.batches.push({ channel, text });
  }

  trace(line: string): void {
    this.traced.push(line);
  }

  /** Sends all that has been collected, if there is any. The promise settles when the page has drawn it. */
  send(): Promise<void> | undefined {
    const { batches, traced } = this;
    if (batches.length + traced.length === 0) return undefined;
    this.batches = [];
    this.traced = [];
    const titled = batches.map((batch) => ({ ...batch, title: this.titleOf(batch.channel) }));
    const skipped = traced.length - MAX_TRACED_AT_ONCE;
    const shownTrace = skipped > 0 ? [`... ${skipped} calls are not shown`, ...traced.slice(skipped)] : traced;
    return this.events.output(titled, shownTrace, this.session);
  }

  /** Notes what the terminals show before the debugger goes back in time. */
  noteScreens(screens: Screens): void {
    this.noted ??= { ...screens };
  }

  /** Has the page draw its terminals again, if it `must` or if going back has changed what any of them shows. */
  rewindScreens(screens: Screens, must: boolean): void {
    const { noted } = this;
    this.noted = undefined;
    const hasChanged =
      noted && Object.keys({ ...noted, ...screens }).some((channel) => noted[channel] !== screens[channel]);
    if (must || hasChanged) void this.events.screensRewound(screens, this.session);
  }
}
