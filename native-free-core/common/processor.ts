// What the debugger sees of a machine, and what it asks of one. A Processor is one thread of control: an OS-9 process,
// or the whole of a simpler machine. Probes are the breakpoints, watches and profile that a machine heeds as it runs.
import type { StackEffect } from './debug-info';

export interface Register {
  name: string;
  value: number;
  bits: number;
  /** A register of flags has a letter here for each bit, the highest first. */
  flags?: string;
}

export interface Disassembled {
  text: string;
  /** The number of addresses that the instruction takes. */
  size: number;
  /** After a call, control comes back to the next instruction. */
  flow?: 'call' | 'return';
}

/** The name of the image of the program that was started, whatever its file or its module is called. */
export const MAIN_IMAGE = '(main)';

/** An image is a piece of code that is loaded as a whole, such as an OS-9 module. */
export interface LoadedImage {
  /** The name is `MAIN_IMAGE`, or else what the machine calls the image, in lower case. */
  name: string;
  base: number;
  size: number;
  /** Gives the address from which the image's variables count, where that need not be 0. */
  dataBase?: () => number;
}

/**
 * On a machine with interrupts, other code comes between the instructions that a user is stepping. A thread is what a
 * step stays with: a process's own code, or one system call or interrupt, up to its return.
 */
export interface ThreadView {
  id: number;
  kind: 'process' | 'call' | 'interrupt';
  /** The id of the processor whose process the thread is, serves or has interrupted. */
  process: number;
  /** The positions of the thread's first instruction, and of the last that it has run so far. */
  start: number;
  previous: number | undefined;
}

/** A call that a machine has followed, and that has not returned yet. */
export interface Call {
  returnAddress: number;
  /** The address that was called. */
  entry: number;
  /** The pointer of the program's own call stack when the call was made, if it has such a stack. */
  stackPointer?: number;
  /** The address of the word that the call stored its return address in, if calls do that. */
  link?: number;
}

export interface CallStack {
  /** The number of calls that are outstanding. */
  depth: number;
  /** The innermost of those calls, from the inside out. */
  calls: Call[];
}

/** A Processor describes one moment. After the machine has run, a new one must be asked for. */
export interface Processor {
  id: number;
  title: string;
  pc: number;
  /** The number of bits at each address. */
  wordBits: number;
  /** The images that are in this processor's address space at present. */
  images: readonly LoadedImage[];
  /** Only a machine with interrupts tells its threads apart. */
  thread?: ThreadView;
  /** A machine whose calls use no stack leaves this out. */
  stack?: {
    pointer: number;
    /** Guesses where the innermost return address at or above `from` lies. */
    findReturn(from: number): number | undefined;
    /** Gives the program counter and the stack pointer after a return through the address that lies at `base`. */
    returnAt(base: number): { pc: number; pointer: number };
    /** Where the program was entered, and the stack pointer with which the stack is empty. */
    start?: { pc: number; pointer: number };
    /** Gives the target of the call that returns to an address, if the instruction itself names one. */
    calleeBefore?(returnAddress: number): number | undefined;
    effectAt?(address: number): StackEffect | undefined;
  };
  /** A machine whose calls use no stack may follow them as it runs, and then lists up to `maxCalls` here. */
  callStack?: (maxCalls: number) => CallStack;
  registers(): Register[];
  setRegister(name: string, value: number): void;
  /** Returns undefined where there is no memory. */
  read(address: number): number | undefined;
  write(address: number, value: number): void;
  /** `name` gives the symbol for an address, if it has one. */
  disassemble(address: number, name?: (address: number) => string | undefined): Disassembled;
  /** On a machine whose memory is in numbered segments, finds one that exists among the debugger's addresses. */
  segment?(id: number): { address: number; length: number } | undefined;
  /** Decodes the floating-point number that is stored in these cells of memory. */
  realOf?(cells: readonly number[]): number;
  /** Names an address from what the machine itself knows, as in `list+$0012`. */
  describe?(address: number): string;
}

/**
 * What a machine looks out for while it runs. A place in the code is an image's name and an offset from its base, and
 * counts wherever and whenever that image is loaded. Probes never change, so a machine may cache what it derives from
 * them.
 */
export interface Probes {
  /** The offsets to stop at, by image. The machine stops before the instruction there, even if that is its first. */
  readonly breakpoints: ReadonlyMap<string, ReadonlySet<number>>;
  /** The machine stops after an instruction that has written to one of these spans. */
  readonly watched: readonly Span[];
  /** The profile, by image. The machine adds the time that each instruction takes at that instruction's offset. */
  readonly costs?: ReadonlyMap<string, Float64Array>;
  /** While it adds to `costs`, the machine also reports its calls here. */
  readonly calls?: CallProfile;
  /** A machine that follows calls stops, as at a breakpoint, whenever fewer than this many are outstanding. */
  readonly minDepth?: number;
  /** A machine with threads stops, as at a breakpoint, when this one has ended, and for `turn` also when it is next. */
  readonly thread?: { id: number; until: 'turn' | 'end' };
  /** Only this thread's hits are wanted, so a machine with threads need not probe the others. */
  readonly onlyThread?: number;
}

export interface CallProfile {
  /** The offsets at which an image's routines start. */
  entriesOf(image: string): ReadonlySet<number>;
  /** Returns the log of a thread of control, for which any object may stand. A new log starts at the given place. */
  logOf(thread: object, image: string, offset: number): CallLog;
}

/** How many calls are outstanding, and how many there have ever been. */
export interface CallCounts {
  depth: number;
  calls: number;
}

export interface CallLog {
  /** Notes that the thread has run for some time without leaving its routine. */
  spend(time: number): void;
  /**
   * Notes that the thread has run for some time, and has come to an offset in an image. The machine must report after
   * each call and return, and on a jump to the start of a routine.
   */
  advance(time: number, stack: CallCounts, image: string, offset: number): void;
}

/** A range of addresses in the memory of the processor whose id is `processor`. */
export interface Span {
  processor: number;
  address: number;
  size: number;
}

export const NO_PROBES: Probes = { breakpoints: new Map(), watched: [] };
const NO_OFFSETS: ReadonlySet<number> = new Set();

export function isProbing({ breakpoints, watched, costs }: Probes): boolean {
  return breakpoints.size > 0 || watched.length > 0 || costs !== undefined;
}

/**
 * Tells whether any span covers the address. It is for machines with one processor, as it ignores whose the span is.
 */
export function isWatched({ watched }: Probes, at: number): boolean {
  return watched.some(({ address, size }) => at >= address && at < address + size);
}

/** Makes the breakpoints for some offsets in the program that was started. */
export function mainBreakpoints(offsets: Iterable<number>): Probes['breakpoints'] {
  const set = new Set(offsets);
  return new Map(set.size > 0 ? [[MAIN_IMAGE, set]] : []);
}

export function breakpointsIn({ breakpoints }: Probes, image: string): ReadonlySet<number> {
  return breakpoints.get(image) ?? NO_OFFSETS;
}

/** Returns the address from which an image's variables count for this processor. */
export function dataBase({ images }: Pick<Processor, 'images'>, image: string): number {
  return images.find(({ name }) => name === image)?.dataBase?.() ?? 0;
}

/** Returns the address at which an image is loaded for this processor, if it is. */
export function imageBase({ images }: Pick<Processor, 'images'>, image: string): number | undefined {
  return images.find(({ name }) => name === image)?.base;
}
