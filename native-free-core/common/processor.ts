// What the debugger sees of one thread of control.

export interface Register {
  name: string;
  value: number;
  bits: number;
  /** A letter for each bit, the highest first, if they are flags. */
  flags?: string;
}

export interface Disassembled {
  text: string;
  /** How many addresses it takes. */
  size: number;
  /** After a call, control comes back to the next instruction. */
  flow?: 'call' | 'return';
}

export interface Processor {
  id: number;
  title: string;
  pc: number;
  /** Bits at each address. */
  wordBits: number;
  /** Where the program that was started lies, if this one is running it. */
  programBase: number | undefined;
  /** Absent on a machine whose calls use no stack. */
  stack?: {
    pointer: number;
    /** Where the innermost return address at or above `from` seems to lie. */
    findReturn(from: number): number | undefined;
    /** The counter and the stack pointer after a return through the address that lies there. */
    returnAt(base: number): { pc: number; pointer: number };
  };
  registers(): Register[];
  setRegister(name: string, value: number): void;
  /** Undefined where there is no memory. */
  read(address: number): number | undefined;
  write(address: number, value: number): void;
  /** `name` gives the symbol for an address, if it has one. */
  disassemble(address: number, name?: (address: number) => string | undefined): Disassembled;
  /** The floating-point number that these cells hold. */
  realOf?(cells: readonly number[]): number;
  /** What an address is called, where the machine itself knows. */
  describe?(address: number): string;
}

/** What a machine looks out for while it runs. A machine may keep what it derives from one, so they never change. */
export interface Probes {
  /** Addresses within the program that was started. It stops before the instruction there, even the first. */
  readonly breakpoints: ReadonlySet<number>;
  /** It stops after an instruction that has written to one of these. */
  readonly watched: readonly Span[];
  /** The time that each instruction takes is added here, at its address within the program. */
  readonly costs?: Float64Array;
}

export interface Span {
  processor: number;
  address: number;
  size: number;
}

export const NO_PROBES: Probes = { breakpoints: new Set(), watched: [] };

export const isProbing = ({ breakpoints, watched, costs }: Probes): boolean =>
  breakpoints.size > 0 || watched.length > 0 || costs !== undefined;
export const isWatched = ({ watched }: Probes, at: number): boolean =>
  watched.some(({ address, size }) => at >= address && at < address + size);
