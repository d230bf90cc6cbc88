// The time that a machine's clock chips keep: the host's local time, or as far from it as the guest has set them.
import type { Timebase } from '../../common/alarms';

/** The year counts from 1900, as OS-9's does. The month and the day start at 1, and the weekday at 0 for Sunday. */
export type TimeFields = Record<'year' | 'month' | 'day' | 'weekday' | 'hour' | 'minute' | 'second', number>;

export const BASE_YEAR = 1900;
/** A driver that keeps two digits of the year means the next century by any before this one. */
const MIN_YEAR = 70;
const CENTURY = 100;
/** A guest reads a digit at a time, so one look at the host's clock must serve for them all. This is a frame's time. */
const READING_TICKS = 60_000;

export class Calendar {
  private offsetMilliseconds = 0;
  private reading = { tick: -Infinity, milliseconds: 0 };
  /** The fields that the guest is setting. They need make no sense until the last has been written. */
  private draft: { fields: TimeFields; hostMilliseconds: number } | undefined = undefined;

  constructor(
    private readonly time: Timebase,
    private readonly now: () => Date,
  ) {}

  read(): TimeFields {
    if (this.draft) {
      const { year, month, day, hour, minute, second } = this.draft.fields;
      const fullYear = BASE_YEAR + year + (year < MIN_YEAR ? CENTURY : 0);
      const set = new Date(fullYear, month - 1, day, hour, minute, second);
      this.offsetMilliseconds = set.getTime() - this.draft.hostMilliseconds;
      this.draft = undefined;
    }
    const date = new Date(this.hostMilliseconds() + this.offsetMilliseconds);
    return {
      year: date.getFullYear() - BASE_YEAR,
      month: date.getMonth() + 1,
      day: date.getDate(),
      weekday: date.getDay(),
      hour: date.getHours(),
      minute: date.getMinutes(),
      second: date.getSeconds(),
    };
  }

  /** Returns the fields for the caller to change. They take effect at the next `read`. */
  edit(): TimeFields {
    this.draft = { fields: this.draft?.fields ?? this.read(), hostMilliseconds: this.hostMilliseconds() };
    return this.draft.fields;
  }

  private hostMilliseconds(): number {
    const tick = this.time.now;
    if (tick - this.reading.tick >= READING_TICKS) this.reading = { tick, milliseconds: this.now().getTime() };
    return this.reading.milliseconds;
  }
}
