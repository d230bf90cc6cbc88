import { MAIN_TERMINAL } from '@core/common/devices';
import type { MachineEvents, OutputBatch, Remote } from './api';

/** A trace of a busy guest would outgrow any window. */
const MAX_TRACED_AT_ONCE = 500;

type Screens = Readonly<Record<string, string>>;

/** What a guest has printed and asked for since the page was last told. */
export class Outbox {
  private batches: Omit<OutputBatch, 'title'>[] = [];
  private traced: string[] = [];
  private noted: Screens | undefined;
  /** A character's bytes may come in two writes. */
  private readonly decoder = new TextDecoder();

  constructor(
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

  /** Settles when the page has drawn it. */
  send(): Promise<void> | undefined {
    const { batches, traced } = this;
    if (batches.length + traced.length === 0) return undefined;
    this.batches = [];
    this.traced = [];
    const skipped = traced.length - MAX_TRACED_AT_ONCE;
    return this.events.output(
      batches.map((batch) => ({ ...batch, title: this.titleOf(batch.channel) })),
      skipped > 0 ? [`... ${skipped} calls are not shown`, ...traced.slice(skipped)] : traced,
    );
  }

  /** For before the debugger goes back. */
  noteScreens(screens: Screens): void {
    this.noted ??= { ...screens };
  }

  rewindScreens(screens: Screens): void {
    const { noted } = this;
    this.noted = undefined;
    if (noted && Object.keys({ ...noted, ...screens }).some((channel) => noted[channel] !== screens[channel]))
      void this.events.screensRewound(screens);
  }
}
