// Translates one run of instructions, up to a jump, into a WebAssembly function whose parameters are the registers.
// Whatever is unusual, from a failed check to input, leaves the function just before that instruction, with the
// registers as they then are, and the interpreter deals with it.
import { Emitter, Wasm } from '../../common/wasm';
import { decode, Op, REGISTERS, VALUE_LIMIT } from '../../chips/um/instructions';
import { Service } from './services';
import { Cell, MAX_SEGMENTS, OUTPUT_BYTES } from './layout';
import { Signature } from './signatures';

export const MOST_BLOCK_WORDS = 256;
/** The locals after the registers. */
const [SCRATCH, CHOICE] = [REGISTERS, REGISTERS + 1];

/** Byte addresses, fixed until segment 0 is replaced. */
export interface ProgramLayout {
  length: number;
  code: number;
  /** A word for each: the slot of the block that starts there, or 0. */
  slots: number;
  /** A byte for each: not zero if it has been translated. */
  translated: number;
}

export interface BlockContext {
  layout: ProgramLayout;
  words: Int32Array;
  isBreakpoint(address: number): boolean;
  /** Whether a word may change without the translator being told. */
  isChangeable(address: number): boolean;
  /** Told of a fixed word that the block stores into unchecked, and that is changeable from then on. */
  storesInto(address: number): void;
  /** Returns the number for an exit before the instruction at `address`. */
  exitAt(address: number, isWrongGuess: boolean): number;
}

export interface TranslatedBlock {
  code: Uint8Array;
  /** The address after its last word. */
  end: number;
  /** For a block that was cut short only by its length: the registers that may be other than 0 at its end. */
  nonZeroAtCut?: number;
}

export class BlockTranslator {
  private readonly out = new Emitter();
  /** The registers whose values are known here. Their locals are then out of date. */
  private readonly known = new Array<number | undefined>(REGISTERS).fill(undefined);
  /** A register that holds one of two known values, according to the local CHOICE. */
  private choice: { register: number; ifSet: number; ifClear: number } | undefined;
  private address: number;
  /** The registers that have always been 0 at its start, and have not been changed since. */
  private presumed: number;
  private guessed = 0;

  constructor(
    private readonly context: BlockContext,
    private readonly start: number,
    zeroRegisters: number,
  ) {
    this.address = start;
    this.presumed = zeroRegisters;
  }

  translate(): TranslatedBlock {
    const { context, start } = this;
    const { layout, words } = context;
    let ended = false;
    while (!ended && this.address - start < MOST_BLOCK_WORDS && this.canGoOn()) {
      const word = words[layout.code / 4 + this.address];
      if (context.isChangeable(this.address)) this.changeableValue(word);
      else ended = !this.instruction(word);
      this.address++;
    }
    const nonZeroAtCut = !ended && this.canGoOn() ? this.mayBeNonZero() : undefined;
    if (!ended) this.charge(this.address - start).jumpTo(this.address);

    const head = new BlockTranslator(context, start, 0);
    head.out
      .cell(Cell.fuel)
      .constant(this.address - start)
      .op(Wasm.i32LtS);
    head.leaveIf();
    const guessed = this.known.map((_, register) => register).filter((register) => this.guessed & (1 << register));
    guessed.forEach((register, index) => head.out.get(register).op(...(index > 0 ? [Wasm.i32Or] : [])));
    if (guessed.length > 0) head.out.if(() => head.leave(true));
    return { code: head.out.bytes(this.out.toBytes()).toBytes(), end: this.address, nonZeroAtCut };
  }

  /** Of the words that change, only a load of a value is translated, as programs keep variables in those. */
  private canGoOn(): boolean {
    const { context, address } = this;
    if (address >= context.layout.length || context.isBreakpoint(address)) return false;
    return !context.isChangeable(address) || decode(context.words[context.layout.code / 4 + address]).op === Op.value;
  }

  /** Takes the value from the word as it is at the time, provided that the word still loads the same register. */
  private changeableValue(word: number): void {
    const { out } = this;
    out.cell(this.context.layout.code / 4 + this.address).tee(SCRATCH);
    out.constant(word).op(Wasm.i32Xor).constant(VALUE_LIMIT);
    this.leaveIf(Wasm.i32GeU);
    out.get(SCRATCH).constant(VALUE_LIMIT - 1);
    this.result(decode(word).a, Wasm.i32And);
  }

  private mayBeNonZero(): number {
    const knownZero = this.known.reduce<number>((mask, value, register) => mask | (Number(value === 0) << register), 0);
    return ~(this.presumed | knownZero);
  }

  /** Returns whether the block goes on after it. */
  private instruction(word: number): boolean {
    const { op, a, b, c, value } = decode(word);
    const { out, known } = this;
    const [left, right] = [known[b], known[c]];
    const isFolded = left !== undefined && right !== undefined;
    switch (op) {
      case Op.value:
        return this.know(a, value);
      case Op.move:
        return this.move(a, b, c);
      case Op.add:
        return isFolded ? this.know(a, (left + right) | 0) : this.push(b).push(c).result(a, Wasm.i32Add);
      case Op.multiply:
        return isFolded ? this.know(a, Math.imul(left, right)) : this.push(b).push(c).result(a, Wasm.i32Mul);
      case Op.nand:
        if (isFolded) return this.know(a, ~(left & right));
        this.push(b).push(c).out.op(Wasm.i32And).constant(-1);
        return this.result(a, Wasm.i32Xor);
      case Op.divide:
        if (!right) this.push(c).leaveIf(Wasm.i32Eqz);
        return this.push(b).push(c).result(a, Wasm.i32DivU);
      case Op.load:
        out.access(Wasm.i32Load, this.locate(b, c, false));
        return this.result(a);
      case Op.store: {
        const offset = this.locate(a, b, true);
        this.push(c).out.access(Wasm.i32Store, offset);
        return true;
      }
      case Op.map:
        this.push(c).out.op(Wasm.call, Service.map).tee(SCRATCH);
        this.leaveIf(Wasm.i32Eqz).out.get(SCRATCH);
        return this.result(b);
      case Op.unmap:
        this.push(c).leaveIf(Wasm.call, Service.unmap);
        return true;
      case Op.output:
        this.push(c)
          .out.constant(0xff)
          .op(Wasm.i32GtU)
          .cell(Cell.outputLength)
          .tee(SCRATCH)
          .constant(OUTPUT_BYTES)
          .op(Wasm.i32GeU);
        this.leaveIf(Wasm.i32Or).out.get(SCRATCH);
        this.push(c)
          .out.access(Wasm.i32Store8, 4 * Cell.output)
          .setCell(Cell.outputLength, () => out.get(SCRATCH).constant(1).op(Wasm.i32Add));
        return true;
      case Op.jump:
        this.jump(b, c);
        return false;
      default:
        this.leave();
        return false;
    }
  }

  private push(register: number): this {
    const value = this.known[register];
    if (value === undefined) this.out.get(register);
    else this.out.constant(value);
    return this;
  }

  private pushAll(): this {
    for (let register = 0; register < REGISTERS; register++) this.push(register);
    return this;
  }

  private know(register: number, value: number | undefined): true {
    this.known[register] = value;
    this.presumed &= ~(1 << register);
    if (this.choice?.register === register) this.choice = undefined;
    return true;
  }

  private result(register: number, ...codes: number[]): true {
    this.out.op(...codes).set(register);
    return this.know(register, undefined);
  }

  private leave(isWrongGuess = false): void {
    const { out } = this;
    out.setCell(Cell.exit, () => out.constant(this.context.exitAt(this.address, isWrongGuess)));
    this.pushAll().out.op(Wasm.returnCall, Service.leave);
  }

  private leaveIf(...codes: number[]): this {
    this.out.op(...codes).if(() => this.leave());
    return this;
  }

  private move(a: number, b: number, c: number): true {
    const [ifClear, ifSet, test] = [this.known[a], this.known[b], this.known[c]];
    if (test !== undefined) return test === 0 || (ifSet === undefined ? this.push(b).result(a) : this.know(a, ifSet));
    const isChoice = ifClear !== undefined && ifSet !== undefined;
    this.push(b).push(a).push(c);
    if (isChoice) this.out.tee(CHOICE);
    this.result(a, Wasm.select);
    if (isChoice) this.choice = { register: a, ifSet, ifClear };
    return true;
  }

  /** Programs keep 0 in a register to name segment 0. The block checks that once, at its start. */
  private isZero(register: number): boolean {
    if (this.presumed & (1 << register)) {
      this.guessed |= 1 << register;
      this.know(register, 0);
    }
    return this.known[register] === 0;
  }

  /** Checks an access and pushes its address. Returns the offset to go with that. */
  private locate(segment: number, index: number, stores: boolean): number {
    const { out, context } = this;
    const { length, code, translated } = context.layout;
    const checkForCode = (): this =>
      this.push(index).leaveIf(...new Emitter().access(Wasm.i32Load8U, translated).toBytes());
    if (this.isZero(segment)) {
      const fixed = this.known[index];
      const isOwn =
        stores &&
        fixed !== undefined &&
        fixed >= this.start &&
        fixed < this.start + MOST_BLOCK_WORDS &&
        fixed <= this.address;
      if (fixed !== undefined && fixed >>> 0 < length && !isOwn) {
        if (stores) context.storesInto(fixed);
        out.constant(0);
        return code + 4 * fixed;
      }
      this.push(index).out.constant(length);
      this.leaveIf(Wasm.i32GeU);
      if (stores) checkForCode();
      this.push(index).out.constant(2).op(Wasm.i32Shl);
      return code;
    }
    this.push(index).push(segment).out.constant(MAX_SEGMENTS);
    this.push(segment)
      .out.constant(MAX_SEGMENTS)
      .op(Wasm.i32LtU, Wasm.select)
      .constant(3)
      .op(Wasm.i32Shl)
      .tee(SCRATCH)
      .access(Wasm.i32Load, 4 * Cell.table + 4);
    this.leaveIf(Wasm.i32GeU);
    if (stores && this.known[segment] === undefined) out.get(segment).op(Wasm.i32Eqz).if(checkForCode);
    out.get(SCRATCH).access(Wasm.i32Load, 4 * Cell.table);
    const fixed = this.known[index];
    if (fixed !== undefined && fixed >>> 0 < 2 ** 28) return 4 * fixed;
    this.push(index).out.constant(2).op(Wasm.i32Shl, Wasm.i32Add);
    return 0;
  }

  private charge(instructions: number): this {
    const { out } = this;
    out.setCell(Cell.fuel, () => out.cell(Cell.fuel).constant(instructions).op(Wasm.i32Sub));
    return this;
  }

  private jumpTo(target: number): void {
    const { out } = this;
    const { length, slots } = this.context.layout;
    out.setCell(Cell.pc, () => out.constant(target));
    this.pushAll().out.constant(0);
    if (target >>> 0 < length) out.access(Wasm.i32Load, slots + 4 * target);
    out.op(Wasm.returnCallIndirect, Signature.block, 0);
  }

  private jump(segment: number, target: number): void {
    const { out } = this;
    const { length, slots } = this.context.layout;
    if (!this.isZero(segment)) this.push(segment).leaveIf();
    const fixed = this.known[target];
    // A jump out of the segment is left to the interpreter, which says where it was made.
    const isInside = (address: number): boolean => address >>> 0 < length;
    if (fixed !== undefined && !isInside(fixed)) return this.leave();
    const choice =
      this.choice && isInside(this.choice.ifSet) && isInside(this.choice.ifClear) ? this.choice : undefined;
    if (fixed === undefined && choice?.register !== target) {
      out.get(target).constant(length);
      this.leaveIf(Wasm.i32GeU);
    }
    this.charge(this.address + 1 - this.start);
    if (fixed !== undefined) return this.jumpTo(fixed);
    // Two jumps that each always go one way are predicted better than one that goes both.
    if (choice?.register === target) {
      out.get(CHOICE).if(() => this.jumpTo(choice.ifSet));
      return this.jumpTo(choice.ifClear);
    }
    out.setCell(Cell.pc, () => out.get(target));
    this.pushAll()
      .out.get(target)
      .constant(2)
      .op(Wasm.i32Shl)
      .access(Wasm.i32Load, slots)
      .op(Wasm.returnCallIndirect, Signature.block, 0);
  }
}
