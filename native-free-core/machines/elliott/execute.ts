// The Elliott's instruction loop. An instruction is one 18-bit word:
//
//   bit   18         17..14     13..1
//         modifier   function   address
//
// The address counts from the start of the instruction's own module of 8K words, and the modifier bit adds B to it. The
// result is called M. The registers are described in state.ts. The loop is one function, with the registers in local
// variables, because that is what the JavaScript engine makes fast code of.
import { breakpointsIn, isProbing, isWatched, MAIN_IMAGE, type Probes } from '../../common/processor';
import { MODULE, MAX_WORDS, type Fn } from '../../chips/elliott903/words';
import { divide, multiply, shift } from './arithmetic';
import { INITIAL_START } from '../../chips/elliott903/initial-instructions';
import { TIME_UNITS_PER_MICROSECOND } from '../../chips/elliott903/models';
import type { CallTracker } from './call-tracker';
import type { State } from './state';

/**
 * Why `execute` returned. After all but `budget` and `watchpoint`, S is still at an instruction that has not been
 * counted. `stopped` is a jump to itself, `transput` is left to the caller to obey, and `absent` is an address beyond
 * the store.
 */
export type Halt = 'budget' | 'breakpoint' | 'watchpoint' | 'stopped' | 'transput' | { absent: number };

// The engine does not fold imported constants into this loop, so it has its own copies of the masks.
const WORD = 0o777777;
const SIGN = 0o400000;
const ADDRESS = 0o17777;
const STORE_ADDRESS = 0xffff;
const FUNCTION_SHIFT = 13;
const FUNCTION_MASK = 15;
/** Bit n is set if function n reads or writes the word at M. */
const USES_STORE = 0b0011_1100_0111_1111;
// Function 14 shifts left by M places below the first of these, and right by 8192 - M from the second on.
// Between the two it is a block transfer.
const LEFT_SHIFTS_END = 2048;
const RIGHT_SHIFTS_START = 6144;
const NOTHING_WRITTEN = -1;

const BREAKPOINTS = new WeakMap<Probes, Uint8Array>();

/** Returns the breakpoints as a byte for each word of store, which is much quicker to look at than a set. */
function breakpointsOf(probes: Probes): Uint8Array {
  let marks = BREAKPOINTS.get(probes);
  if (!marks) {
    marks = new Uint8Array(MAX_WORDS);
    BREAKPOINTS.set(probes, marks);
    for (const address of breakpointsIn(probes, MAIN_IMAGE)) marks[address] = 1;
  }
  return marks;
}

/** Obeys at most `budget` instructions. The budget must be under a million, so that the time stays a small integer. */
export function execute(state: State, budget: number, probes: Probes, calls?: CallTracker): Halt {
  const { store, sAddress, bAddress, absolute, model } = state;
  const { times, modification, takenJump, zeroTest, positiveTest } = model;
  const size = store.length;
  const is903 = model.name === '903';
  const probing = isProbing(probes);
  const breakpoints = breakpointsOf(probes);
  const isObserved = probing || calls !== undefined;
  const costs = probes.costs?.get(MAIN_IMAGE);
  const log = calls?.logIn(probes);
  const { minDepth = 0 } = probes;
  // While the initial instructions are enabled, a write to the words from here to the end of the first module is lost.
  const protectedFrom = state.coveredWords ? INITIAL_START : MODULE;
  // `| 0` tells the engine that these are integers.
  let a = state.a | 0;
  let q = state.q | 0;
  let s = state.s | 0;
  let done = 0;
  let time = 0;
  let loggedTime = 0;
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
    const fn = (word >> FUNCTION_SHIFT) & FUNCTION_MASK;
    let cost = times[fn];
    let next = s + 1;
    let m = word & ADDRESS;
    if (!absolute || ((USES_STORE >> fn) & 1) === 0) m += s & ~ADDRESS;
    if ((word & SIGN) !== 0) {
      m = (m + store[bAddress]) & STORE_ADDRESS;
      cost += modification;
      // A 903 spoils Q when it modifies an address, and also in a conditional jump.
      if (is903) q = word & ADDRESS;
    }
    if (m >= size && ((USES_STORE >> fn) & 1) !== 0) {
      halt = { absent: m };
      break;
    }
    // A 903 has no register for S, but keeps it in the store, where a program can read it or write to it.
    if (is903) store[sAddress] = next;

    // The engine makes a jump table only of literal cases. A function that stores sets `written`, for the code below.
    let written = NOTHING_WRITTEN;
    switch (fn) {
      case 0 satisfies typeof Fn.loadB:
        q = store[m];
        store[bAddress] = q;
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
        calls?.noteLink(s, m);
        break;
      default: {
        // Functions 12 to 15 are left: multiply, divide, shift and transput.
        const places = m & ADDRESS;
        if (fn === 15 || (fn === 14 && places >= LEFT_SHIFTS_END && places < RIGHT_SHIFTS_START)) {
          halt = 'transput';
          break running;
        }
        state.a = a;
        state.q = q;
        if (fn === 12) multiply(state, store[m]);
        else if (fn === 13) divide(state, store[m]);
        else {
          shift(state, places < LEFT_SHIFTS_END ? places : places - MODULE);
          cost += model.shiftPlace * Math.min(places, MODULE - places);
        }
        a = state.a;
        q = state.q;
      }
    }

    if (written !== NOTHING_WRITTEN) {
      if (m < protectedFrom || m >= MODULE) store[m] = written;
      if (is903 && m === sAddress) next = written & STORE_ADDRESS;
    } else if (next === s) {
      halt = 'stopped';
      break;
    }
    time += cost;
    done++;
    const from = s;
    s = next;
    if (!isObserved || (!probing && s === from + 1)) continue;

    if (s !== from + 1 && calls !== undefined) {
      calls.noteJump(from, word, s);
      if (calls.stack.depth < minDepth) halt = 'breakpoint';
      log?.advance((time - loggedTime) / TIME_UNITS_PER_MICROSECOND, calls.stack, MAIN_IMAGE, s);
      loggedTime = time;
    }
    if (costs) costs[from] += cost / TIME_UNITS_PER_MICROSECOND;
    if (probing && written !== NOTHING_WRITTEN && probes.watched.length > 0 && isWatched(probes, m))
      halt = 'watchpoint';
    if (halt !== 'budget') break;
  }

  log?.spend((time - loggedTime) / TIME_UNITS_PER_MICROSECOND);
  state.a = a;
  state.q = q;
  state.s = s;
  state.instructions += done;
  state.time += time;
  return halt;
}
