// The real-time clocks that OS-9's Clock2 modules look for. They are all present at once, and all keep the same time.
//
//   $FF50   a digit of Disto's clocks. $FF51 chooses it on the 4-in-1, as in MAME, and $FF52 on the 2-in-1
//   $FF58   Burke & Burke's DS1315: reading the first two addresses sends a 0 and a 1, and $FF5C reads a bit
//   $FF78   Cloud-9's DS1315, in the same way
//   $FFC0   the eight bytes of Jeff Vavasour's emulator, and of VCC. Writes there go to the SAM
import { BASE_YEAR, Calendar } from '../../chips/clocks/calendar';
import { DigitClock } from '../../chips/clocks/digit-clock';
import { Ds1315 } from '../../chips/clocks/ds1315';
import type { Board } from './board';

const Disto = { digit: 0xff50, select6242: 0xff51, select5832: 0xff52 } as const;
const DS1315_ADDRESSES = [0xff58, 0xff78];
const DS1315_READ_OFFSET = 4;
const EMULATOR_CLOCK = 0xffc0;
const EMULATOR_CLOCK_BYTES = 8;

export class RealTimeClocks {
  private readonly calendar: Calendar;
  private readonly digits: DigitClock;
  private readonly phantom: Ds1315;

  constructor({ io, clock }: Board, now: () => Date) {
    this.calendar = new Calendar(clock, now);
    this.digits = new DigitClock(this.calendar);
    this.phantom = new Ds1315(this.calendar);
    const { digits, phantom } = this;

    io.attach(Disto.digit, Disto.digit, { read: () => digits.read(), write: (_address, value) => digits.write(value) });
    io.attach(Disto.select6242, Disto.select5832, {
      write: (address, value) => digits.select(address === Disto.select6242 ? 'msm6242' : 'msm5832', value),
    });
    for (const base of DS1315_ADDRESSES) {
      io.attach(base, base + 1, { read: (address) => void phantom.writeBit(address - base) });
      io.attach(base + DS1315_READ_OFFSET, base + DS1315_READ_OFFSET, { read: () => phantom.readBit() });
    }
    io.attach(EMULATOR_CLOCK, EMULATOR_CLOCK + EMULATOR_CLOCK_BYTES - 1, {
      read: (address) => this.emulatorBytes()[address - EMULATOR_CLOCK],
    });
  }

  private emulatorBytes(): number[] {
    const { year, month, day, weekday, hour, minute, second } = this.calendar.read();
    const fullYear = BASE_YEAR + year;
    return [Math.floor(fullYear / 100), fullYear % 100, month, day, weekday, hour, minute, second];
  }
}
