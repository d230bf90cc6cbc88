// The Universal Machine as the debugger sees it. The debugger's addresses are those of the words of segment 0, and
// every other segment is given a range of addresses beyond any that a register can hold.
import { disassemble, REGISTERS } from '../../chips/um/instructions';
import { jumpKindAt } from '../../chips/um/jumps';
import { MAIN_IMAGE, type Processor } from '../../common/processor';
import type { CallTracker } from './call-tracker';
import { Cell } from './layout';
import type { Store } from './store';
import type { Translator } from './translator';

const WORD_BITS = 32;
/** The names are in the order of the cells, in which the program counter follows the registers. */
const REGISTER_NAMES = [...Array.from({ length: REGISTERS }, (_, index) => `r${index}`), 'pc'];
const FLOWS = { call: 'call', indirect: 'return', direct: undefined } as const;

const OTHER_SEGMENTS = 2 ** WORD_BITS;
/** No segment is longer than this, and with the most identifiers an address is still an exact number. */
const SEGMENT_SPACING = 2 ** 29;

/** Gives the debugger's address for a word of any segment. */
export function addressOf(id: number, index: number): number {
  return id === 0 ? index : OTHER_SEGMENTS + id * SEGMENT_SPACING + index;
}

export function processorOf(store: Store, translator: Translator, calls: CallTracker | undefined): Processor {
  /** Finds the debugger's address in the store's words. */
  function locate(address: number): number | undefined {
    const id = address < OTHER_SEGMENTS ? 0 : Math.floor((address - OTHER_SEGMENTS) / SEGMENT_SPACING);
    const index = address - addressOf(id, 0);
    const exists = id < store.words[Cell.segmentCount] && index >= 0 && index < store.lengthOf(id);
    return exists ? store.baseOf(id) + index : undefined;
  }
  function read(address: number): number | undefined {
    const location = locate(address);
    return location === undefined ? undefined : store.words[location] >>> 0;
  }
  const wordAt = (address: number): number => read(address) ?? 0;
  // Once a program has loaded another segment as its code, its source means nothing.
  const isInFirstProgram = store.words[Cell.programsLoaded] === 0;

  return {
    id: 0,
    title: 'Universal Machine',
    pc: store.words[Cell.pc] >>> 0,
    wordBits: WORD_BITS,
    images: isInFirstProgram ? [{ name: MAIN_IMAGE, base: 0, size: store.lengthOf(0) }] : [],
    callStack: calls && isInFirstProgram ? (maxCalls) => calls.callStack(maxCalls) : undefined,
    registers: () =>
      REGISTER_NAMES.map((name, index) => ({
        name,
        value: store.words[Cell.registers + index] >>> 0,
        bits: WORD_BITS,
      })),
    setRegister(name, value) {
      store.words[Cell.registers + REGISTER_NAMES.indexOf(name)] = value;
    },
    read,
    write(address, value) {
      const location = locate(address);
      if (location === undefined) return;
      if (address < OTHER_SEGMENTS) translator.markVolatile(address);
      store.words[location] = value;
    },
    segment(id) {
      const isMapped = id === 0 || (id === (id | 0) && store.isMapped(id));
      return isMapped ? { address: addressOf(id, 0), length: store.lengthOf(id) } : undefined;
    },
    disassemble(address) {
      const kind = jumpKindAt(address, wordAt);
      return { text: disassemble(wordAt(address)), size: 1, flow: kind && FLOWS[kind] };
    },
  };
}
