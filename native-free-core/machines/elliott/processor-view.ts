// The Elliott as the debugger sees it: one processor, with the registers of whichever interrupt level is running.
import { ADDRESS_MASK, Fn, functionOf, MODIFIER, orderText, WORD_BITS, WORD_MASK } from '../../chips/elliott903/words';
import { MAIN_IMAGE, type Disassembled, type Processor, type Register } from '../../common/processor';
import type { CallTracker } from './call-tracker';
import { S_MASK, type State } from './state';

const S_BITS = 16;
/** A return skips over its call and any parameters that follow it. A longer indexed jump is taken for a jump table. */
const MAX_RETURN_OFFSET = 7;

export function registersOf({ a, q, s, store, bAddress }: State): Register[] {
  return [
    { name: 'a', value: a, bits: WORD_BITS },
    { name: 'q', value: q, bits: WORD_BITS },
    { name: 'b', value: store[bAddress], bits: WORD_BITS },
    { name: 's', value: s, bits: S_BITS },
  ];
}

export function processorOf(state: State, calls?: CallTracker): Processor {
  const { store } = state;
  return {
    id: 0,
    title: `Level ${state.level}`,
    pc: state.s,
    wordBits: WORD_BITS,
    // Programs are assembled for fixed addresses, so the whole store counts as the program's image.
    images: [{ name: MAIN_IMAGE, base: 0, size: store.length }],
    callStack: calls && ((maxCalls) => calls.callStack(maxCalls)),
    registers: () => registersOf(state),
    setRegister(name, value) {
      if (name === 'b') store[state.bAddress] = value & WORD_MASK;
      else if (name === 's') state.s = value & S_MASK;
      else if (name === 'a' || name === 'q') state[name] = value & WORD_MASK;
    },
    read: (address) => (address >= 0 ? store.at(address) : undefined),
    write(address, value) {
      store[address] = value & WORD_MASK;
    },
    disassemble(address, name) {
      // An instruction's address field counts from the start of its own module of store.
      const moduleStart = address & ~ADDRESS_MASK;
      const text = orderText(store[address], (field) => name?.(moduleStart + field));
      return { text, size: 1, flow: flowAt(store, address) };
    },
  };
}

/** Recognises the usual forms of a call and a return, which call-tracker.ts describes. */
function flowAt(store: Int32Array, address: number): Disassembled['flow'] {
  const word = store[address];
  if (functionOf(word) !== Fn.jump) return undefined;
  const previous = functionOf(store[address - 1]);
  if (previous === Fn.storeS) return 'call';
  const isShortIndexedJump = (word & MODIFIER) !== 0 && (word & ADDRESS_MASK) <= MAX_RETURN_OFFSET;
  return previous === Fn.loadB && isShortIndexedJump ? 'return' : undefined;
}
