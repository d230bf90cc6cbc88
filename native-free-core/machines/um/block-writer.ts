// The code of one block while it is being written (see block.ts), with what is known of the registers at that point.
//
// The Universal Machine has no immediate operands, so over a third of its instructions only load a constant for the
// next one to use. Such a load emits no code. The writer notes the value, and emits it wherever the register is read.
import { REGISTERS } from '../../chips/um/instructions';
import { Emitter, Wasm } from '../../common/wasm';
import { Cell } from './layout';
import { Service } from './services';

/** Returns the number of an exit from the block, just before the instruction at `address`. */
export type ExitAt = (address: number, isWrongGuess: boolean) => number;

/** A register that a conditional move has left with one of two known values. */
export interface Choice {
  register: number;
  ifSet: number;
  ifClear: number;
}

export class BlockWriter {
  readonly out = new Emitter();
  /** The value of each register, if it is known here. The register's local is then out of date. */
  readonly known = new Array<number | undefined>(REGISTERS).fill(undefined);
  choice: Choice | undefined;
  /** The registers that the code so far takes to have been 0 on entry. The block's prologue has to check them. */
  readonly guessedZero = new Set<number>();

  /**
   * `address` is that of the instruction being translated. `likelyZero` has a bit for each register that has always
   * been 0 on entry to the block, and loses it when the register is written.
   */
  constructor(
    private readonly exitAt: ExitAt,
    public address: number,
    private likelyZero: number,
  ) {}

  /** A bit for each register that may be other than 0 at this point. */
  get mayBeNonZero(): number {
    let zero = this.likelyZero;
    this.known.forEach((value, register) => {
      if (value === 0) zero |= 1 << register;
    });
    return ~zero;
  }

  /** Pushes the registers' values onto WebAssembly's stack. Returns the emitter, for the code that takes them. */
  push(...registers: number[]): Emitter {
    for (const register of registers) {
      const value = this.known[register];
      if (value === undefined) this.out.get(register);
      else this.out.constant(value);
    }
    return this.out;
  }

  pushAll(): Emitter {
    for (let register = 0; register < REGISTERS; register++) this.push(register);
    return this.out;
  }

  /** Pops the top of the stack into a register. */
  pop(register: number): void {
    this.out.set(register);
    this.setKnown(register, undefined);
  }

  /** Notes a register's new value, which takes no code. */
  setKnown(register: number, value: number | undefined): void {
    this.known[register] = value;
    this.likelyZero &= ~(1 << register);
    if (this.choice?.register === register) this.choice = undefined;
  }

  /** Tells whether a register is 0, and guesses so if it always has been. Programs keep one at 0 to name segment 0. */
  assumeZero(register: number): boolean {
    if (this.likelyZero & (1 << register)) {
      this.guessedZero.add(register);
      this.setKnown(register, 0);
    }
    return this.known[register] === 0;
  }

  /** Leaves translated code just before the present instruction, which the interpreter then runs. */
  leave(isWrongGuess = false): void {
    const { out } = this;
    out.setCell(Cell.exit, () => out.constant(this.exitAt(this.address, isWrongGuess)));
    this.pushAll().op(Wasm.returnCall, Service.leave);
  }

  /** Pops a condition, and leaves if it is not 0. */
  leaveIf(): void {
    this.out.if(() => this.leave());
  }
}
