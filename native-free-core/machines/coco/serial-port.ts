// The "bit banger" serial port, with a DriveWire server at the other end of its cable. The port is just two lines of
// PIA 1, which the guest works with counted cycles: $FF20 bit 1 is the output, and $FF22 bit 0 the input.
//
//   idle  start  0  1  2  3  4  5  6  7  stop        A frame is ten bits, with the lowest bit of the byte first.
//   ~~~~~|_____|==|==|==|==|==|==|==|==|~~~~~
//
// Nothing has to be set up, since the rate is measured. A driver stores every bit, whether or not the level changes, so
// the store after a falling edge shows how long a bit is. Sound shares $FF20, but is never that fast, and so is
// ignored.
import type { Timebase } from '../../common/alarms';
import type { DriveWireServer } from '../../disks/drivewire/server';
import { TICKS_PER_SECOND } from './clock';

/** The length of a bit at each rate that a Color Computer's drivers use. */
const BIT_TICKS = [115_200, 57_600, 38_400].map((baud) => TICKS_PER_SECOND / baud);
/** Whole cycles cannot make a bit exactly, so its length may be out by this share. */
const TOLERANCE = 0.15;
const STOP_BIT = 9;
const FRAME_BITS = 10;
/**
 * The guest is waiting for a start bit when it has read the input for this long, with no gap longer than the second.
 */
const POLLING_BITS = 1;
const MAX_POLL_GAP_BITS = 3;
/**
 * On a real line a start bit is on average this old when the guest notices it, and the drivers' timing allows for that.
 */
const START_BIT_AGE = 0.25;

export class SerialPort {
  private bitTicks = BIT_TICKS[0];
  private output = 1;
  /** The frame that the guest is sending. `bits` holds the `count` that have been sampled, from the start bit on. */
  private sending: { start: number; bits: number; count: number } | undefined = undefined;
  /** The frame that the guest is being sent, with its start and stop bits, and the bytes that come after it. */
  private receiving = { start: -Infinity, bits: 0 };
  private waiting: number[] = [];
  private pollingSince = 0;
  private lastPoll = -Infinity;
  /** The moment at which the last frame in either direction ended. */
  private lastTraffic = 0;

  constructor(
    private readonly clock: Timebase,
    private readonly server: DriveWireServer,
  ) {}

  reset(): void {
    this.sending = undefined;
    this.waiting = [];
    this.server.abandonRequest();
  }

  /** The guest has stored a level, 0 or 1, on the output. */
  write(level: number): void {
    if (this.sending) this.sample(this.sending, level);
    if (!this.sending && this.output === 1 && level === 0) this.sending = { start: this.clock.now, bits: 0, count: 0 };
    this.output = level;
  }

  /** Gives the level of the input. The guest has no buffer, so a byte is held back until it is polling for one. */
  read(): number {
    const { now } = this.clock;
    const { bitTicks, receiving } = this;
    if (now - this.lastPoll > MAX_POLL_GAP_BITS * bitTicks) this.pollingSince = now;
    this.lastPoll = now;

    const bit = Math.floor((now - receiving.start) / bitTicks);
    if (bit < FRAME_BITS) return (receiving.bits >> bit) & 1;
    const byte = now - this.pollingSince >= POLLING_BITS * bitTicks ? this.waiting.shift() : undefined;
    if (byte === undefined) return 1;
    receiving.start = now - START_BIT_AGE * bitTicks;
    receiving.bits = (1 << STOP_BIT) | (byte << 1);
    this.lastTraffic = receiving.start + FRAME_BITS * bitTicks;
    return 0;
  }

  /** Takes each bit whose middle has passed since the last store. `level` is the one that is being stored. */
  private sample(frame: NonNullable<SerialPort['sending']>, level: number): void {
    const elapsed = this.clock.now - frame.start;
    if (frame.count === 0) {
      const measured = BIT_TICKS.find((ticks) => Math.abs(elapsed - ticks) <= TOLERANCE * ticks);
      if (measured === undefined) {
        this.sending = undefined;
        return;
      }
      this.bitTicks = measured;
    }
    const passed = Math.round(elapsed / this.bitTicks);
    for (; frame.count < Math.min(passed, STOP_BIT); frame.count++) frame.bits |= this.output << frame.count;
    if (passed < STOP_BIT) return;

    this.sending = undefined;
    const hasStopBit = (passed === STOP_BIT ? level : this.output) === 1;
    if (hasStopBit) this.deliver(frame.bits >> 1, frame.start);
  }

  /** Whatever the guest had not listened to by the time that it spoke again has gone by, as it would on a cable. */
  private deliver(byte: number, start: number): void {
    const silence = ((start - this.lastTraffic) * 1000) / TICKS_PER_SECOND;
    this.lastTraffic = start + FRAME_BITS * this.bitTicks;
    this.waiting = [...this.server.receive(Uint8Array.of(byte), silence)];
  }
}
