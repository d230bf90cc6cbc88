import { breakpointsIn, isProbing, isWatched, MAIN_IMAGE, type Probes } from '../../common/processor';
import { MODULE, MAX_WORDS, type Fn } from '../../chips/elliott903/words';
import { divide, multiply, shift } from './arithmetic';
import { INITIAL_START } from '../../chips/elliott903/initial-instructions';
import { TIME_UNITS_PER_MICROSECOND } from '../../chips/elliott903/models';
import type { State } from './state';

/** After all but `budget` and `watchpoint`, S is still at the instruction. `transput` is the owner's to obey. */
export type Halt = 'budget' | 'breakpoint' | 'watchpoint' | 'stopped' | 'transput' | { absent: number };

// The engine does not fold imported constants into this loop, so it has its own copies of the masks.
const WORD = 0o777777;
const SIGN = 0o400000;
const ADDRESS = 0o17777;
const STORE_ADDRESS = 0xffff;
/** A bit for each function that reads or writes the store. */
const USES_STORE = 0b0011_1100_0111_1111;
const LEFT_SHIFTS = 2048;
const RIGHT_SHIFTS = 6144;

const BREAKPOINTS = new WeakMap<Probes, Uint8Array>();

/** A byte for each word is much quicker to ask than a set. */
function breakpointsOf(probes: Probes): Uint8Array {
  let marks = BREAKPOINTS.get(probes);
  if (!marks) {
    BREAKPOINTS.set(probes, (marks = new Uint8Array(MAX_WORDS)));
    for (const address of breakpointsIn(probes, MAIN_IMAGE)) marks[address] = 1;
  }
  return marks;
}

/** Obeys at most `budget` instructions, which must be under a million. */
export function execute(state: State, budget: number, probes: Probes): Halt {
  const { store, registersAt, absolute, model } = state;
  const { times, modification, takenJump, zeroTest, positiveTest } = model;
  const size = store.length;
  const is903 = model.name === '903';
  const probing = isProbing(probes);
  const breakpoints = breakpointsOf(probes);
  const costs = probes.costs?.get(MAIN_IMAGE);
  const protectedFrom = state.hidden ? INITIAL_START : MODULE;
  let [a, q, s] = [state.a | 0, state.q | 0, state.s | 0];
  let [done, time] = [0, 0];
  let halt: Halt = 'budget';

  running: while (done < budget) {
    if (s >= size) {
      halt = { absent: s };
      break;
    }
    if (probing && breakpoints[s] !== 0) {
      halt = 'breakpoint';
      break;
    }
    const word = store[s];
    const fn = (word >> 13) & 15;
    let cost = times[fn];
    let next = s + 1;
    let m = word & ADDRESS;
    if (!absolute || ((USES_STORE >> fn) & 1) === 0) m += s & ~ADDRESS;
    if ((word & SIGN) !== 0) {
      m = (m + store[registersAt + 1]) & STORE_ADDRESS;
      cost += modification;
      if (is903) q = word & ADDRESS;
    }
    if (m >= size && ((USES_STORE >> fn) & 1) !== 0) {
      halt = { absent: m };
      break;
    }
    if (is903) store[registersAt] = next;
    let written = -1;
    switch (fn) {
      case 0 satisfies typeof Fn.loadB:
        store[registersAt + 1] = q = store[m];
        break;
      case 1 satisfies typeof Fn.add:
        a = (a + store[m]) & WORD;
        break;
      case 2 satisfies typeof Fn.negateAndAdd:
        q = store[m];
        a = (q - a) & WORD;
        break;
      case 3 satisfies typeof Fn.storeQ:
        written = q >> 1;
        break;
      case 4 satisfies typeof Fn.load:
        a = store[m];
        break;
      case 5 satisfies typeof Fn.store:
        written = a;
        break;
      case 6 satisfies typeof Fn.collate:
        a &= store[m];
        break;
      case 7 satisfies typeof Fn.jumpIfZero:
        if (is903) q = word & ADDRESS;
        if (a === 0) next = m;
        if (a < SIGN) cost += a === 0 ? zeroTest : positiveTest;
        break;
      case 8 satisfies typeof Fn.jump:
        next = m;
        break;
      case 9 satisfies typeof Fn.jumpIfNegative:
        if (is903) q = word & ADDRESS;
        if (a < SIGN) break;
        next = m;
        cost += takenJump;
        break;
      case 10 satisfies typeof Fn.count:
        written = (store[m] + 1) & WORD;
        break;
      case 11 satisfies typeof Fn.storeS:
        written = next & ADDRESS;
        q = next & ~ADDRESS;
        break;
      default: {
        const places = m & ADDRESS;
        if (fn === 15 || (fn === 14 && places >= LEFT_SHIFTS && places < RIGHT_SHIFTS)) {
          halt = 'transput';
          break running;
        }
        state.a = a;
        state.q = q;
        if (fn === 12) multiply(state, store[m]);
        else if (fn === 13) divide(state, store[m]);
        else {
          shift(state, places < LEFT_SHIFTS ? places : places - MODULE);
          cost += model.shiftPlace * Math.min(places, MODULE - places);
        }
        a = state.a;
        q = state.q;
      }
    }
    if (written >= 0) {
      if (m < protectedFrom || m >= MODULE) store[m] = written;
      if (is903 && m === registersAt) next = written & STORE_ADDRESS;
    } else if (next === s) {
      halt = 'stopped';
      break;
    }
    time += cost;
    done++;
    if (probing && costs) costs[s] += cost / TIME_UNITS_PER_MICROSECOND;
    s = next;
    if (probing && written >= 0 && probes.watched.length > 0 && isWatched(probes, m)) {
      halt = 'watchpoint';
      break;
    }
  }
  state.a = a;
  state.q = q;
  state.s = s;
  state.instructions += done;
  state.time += time;
  return halt;
}
