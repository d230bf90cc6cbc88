// Translates a block, which is a run of instructions up to a jump, into a WebAssembly function. The function's
// parameters are the eight registers, and it ends with a tail call of the next block, through a table.
//
// Translated code handles only the usual case. For anything else, from a failed check to input, it leaves just before
// that instruction with the registers as they then are, and the interpreter takes over. So only the interpreter reports
// a fault.
import { decode, Op, REGISTERS, VALUE_LIMIT } from '../../chips/um/instructions';
import { Wasm } from '../../common/wasm';
import { BlockWriter, type ExitAt } from './block-writer';
import { Cell, ENTRY_SHIFT, MAX_SEGMENTS, OUTPUT_BYTES, TableByte, WORD_SHIFT } from './layout';
import { Service } from './services';
import { Signature } from './signatures';

export const MAX_BLOCK_WORDS = 256;
/** A known index below this fits in the offset field of a load or a store. */
const MAX_FOLDED_INDEX = 2 ** 28;

// A block's locals after the registers. CONDITION holds the test of the conditional move that made the writer's choice.
const SCRATCH = REGISTERS;
const CONDITION = REGISTERS + 1;

/**
 * Segment 0 and the two tables that follow it in its heap block. All but `length` are byte addresses, which are built
 * into translated code, and so hold only until segment 0 is replaced or moved.
 */
export interface ProgramLayout {
  length: number;
  code: number;
  /** This table has a word for each instruction: the function table's slot for the block that starts there, or 0. */
  slots: number;
  /** This table has a byte for each instruction, which is not 0 if translated code depends on that instruction. */
  translated: number;
}

/** What the translation of one block needs from the Translator. */
export interface BlockContext {
  layout: ProgramLayout;
  words: Int32Array;
  exitAt: ExitAt;
  isBreakpoint(address: number): boolean;
  /** Tells whether a word of segment 0 may change without the translator being told. */
  isVolatile(address: number): boolean;
  /** Reports a word that the block stores into without a check. That word is volatile from then on. */
  markVolatile(address: number): void;
}

export interface TranslatedBlock {
  code: Uint8Array;
  /** The address after the block's last word. */
  end: number;
  /** A block that was cut short only by its length has a bit here for each register that may not be 0 at its end. */
  nonZeroAtCut?: number;
}

export class BlockTranslator {
  private readonly writer: BlockWriter;

  /** `likelyZero` has a bit for each register that has been 0 at every jump to `start`. */
  constructor(
    private readonly context: BlockContext,
    private readonly start: number,
    likelyZero: number,
  ) {
    this.writer = new BlockWriter(context.exitAt, start, likelyZero);
  }

  translate(): TranslatedBlock {
    const { context, writer, start } = this;
    let goesOn = true;
    while (goesOn && writer.address - start < MAX_BLOCK_WORDS && this.canTranslateNext()) {
      if (context.isVolatile(writer.address)) this.volatileValue(this.nextWord);
      else goesOn = this.instruction(this.nextWord);
      writer.address++;
    }

    const end = writer.address;
    const nonZeroAtCut = goesOn && this.canTranslateNext() ? writer.mayBeNonZero : undefined;
    if (goesOn) {
      this.chargeFuel(end - start);
      this.jumpTo(end);
    }
    // The prologue depends on the block's length and on its guesses, so it is written last.
    const { out } = this.prologue(end - start);
    return { code: out.bytes(writer.out.toBytes()).toBytes(), end, nonZeroAtCut };
  }

  private get nextWord(): number {
    const { words, layout } = this.context;
    return words[layout.code / 4 + this.writer.address];
  }

  /** Of the volatile words only a load of a value is translated, since programs keep variables in those. */
  private canTranslateNext(): boolean {
    const { context } = this;
    const { address } = this.writer;
    if (address >= context.layout.length || context.isBreakpoint(address)) return false;
    return !context.isVolatile(address) || decode(this.nextWord).op === Op.value;
  }

  /** Leaves unless there is fuel for the whole block, and every register that was guessed to be 0 is so. */
  private prologue(instructions: number): BlockWriter {
    const prologue = new BlockWriter(this.context.exitAt, this.start, 0);
    const { out } = prologue;
    out.cell(Cell.fuel).constant(instructions).op(Wasm.i32LtS);
    prologue.leaveIf();

    const guessed = [...this.writer.guessedZero].sort((left, right) => left - right);
    if (guessed.length === 0) return prologue;
    out.get(guessed[0]);
    for (const register of guessed.slice(1)) out.get(register).op(Wasm.i32Or);
    out.if(() => prologue.leave(true));
    return prologue;
  }

  /** Takes the value from the word as it is at the time, provided that the word still loads the same register. */
  private volatileValue(word: number): void {
    const { writer } = this;
    const { out } = writer;
    out.cell(this.context.layout.code / 4 + writer.address).tee(SCRATCH);
    out.constant(word).op(Wasm.i32Xor).constant(VALUE_LIMIT).op(Wasm.i32GeU);
    writer.leaveIf();
    const valueMask = VALUE_LIMIT - 1;
    out.get(SCRATCH).constant(valueMask).op(Wasm.i32And);
    writer.pop(decode(word).a);
  }

  /** Translates one instruction, and returns whether the block goes on after it. */
  private instruction(word: number): boolean {
    const { op, a, b, c, value } = decode(word);
    const { writer } = this;
    switch (op) {
      case Op.value:
        writer.setKnown(a, value);
        return true;
      case Op.move:
        this.move(a, b, c);
        return true;
      case Op.add:
      case Op.multiply:
      case Op.nand:
        this.arithmetic(op, a, b, c);
        return true;
      case Op.divide:
        this.divide(a, b, c);
        return true;
      case Op.load:
        this.load(a, b, c);
        return true;
      case Op.store:
        this.store(a, b, c);
        return true;
      case Op.map:
        this.map(b, c);
        return true;
      case Op.unmap:
        writer.push(c).op(Wasm.call, Service.unmap);
        writer.leaveIf();
        return true;
      case Op.output:
        this.output(c);
        return true;
      case Op.jump:
        this.jump(b, c);
        return false;
      default:
        writer.leave();
        return false;
    }
  }

  // if (C != 0) A := B
  private move(a: number, b: number, c: number): void {
    const { writer } = this;
    const ifClear = writer.known[a];
    const ifSet = writer.known[b];
    const condition = writer.known[c];
    if (condition === 0) return;
    if (condition === undefined) {
      // A move between two known values is how a program picks the target of a conditional jump.
      const isChoice = ifClear !== undefined && ifSet !== undefined;
      writer.push(b, a, c);
      if (isChoice) writer.out.tee(CONDITION);
      writer.out.op(Wasm.select);
      writer.pop(a);
      if (isChoice) writer.choice = { register: a, ifSet, ifClear };
    } else if (ifSet === undefined) {
      writer.push(b);
      writer.pop(a);
    } else {
      writer.setKnown(a, ifSet);
    }
  }

  // A := B + C, A := B * C, or A := B nand C
  private arithmetic(op: number, a: number, b: number, c: number): void {
    const { writer } = this;
    const left = writer.known[b];
    const right = writer.known[c];
    if (left !== undefined && right !== undefined) {
      writer.setKnown(a, fold(op, left, right));
      return;
    }
    const out = writer.push(b, c);
    if (op === Op.add) out.op(Wasm.i32Add);
    else if (op === Op.multiply) out.op(Wasm.i32Mul);
    else out.op(Wasm.i32And).constant(-1).op(Wasm.i32Xor);
    writer.pop(a);
  }

  // A := B / C
  private divide(a: number, b: number, c: number): void {
    const { writer } = this;
    const divisor = writer.known[c];
    if (divisor === undefined || divisor === 0) {
      writer.push(c).op(Wasm.i32Eqz);
      writer.leaveIf();
    }
    writer.push(b, c).op(Wasm.i32DivU);
    writer.pop(a);
  }

  // A := m[B][C]
  private load(a: number, b: number, c: number): void {
    const offset = this.pushAddress(b, c, 'load');
    this.writer.out.access(Wasm.i32Load, offset);
    this.writer.pop(a);
  }

  // m[A][B] := C
  private store(a: number, b: number, c: number): void {
    const offset = this.pushAddress(a, b, 'store');
    this.writer.push(c).access(Wasm.i32Store, offset);
  }

  // B := map segment (C words)
  private map(b: number, c: number): void {
    const { writer } = this;
    writer.push(c).op(Wasm.call, Service.map).tee(SCRATCH).op(Wasm.i32Eqz);
    writer.leaveIf();
    writer.out.get(SCRATCH);
    writer.pop(b);
  }

  /** Appends C to the output buffer, unless C is no byte or the buffer is full. */
  private output(c: number): void {
    const { writer } = this;
    const { out } = writer;
    writer.push(c).constant(0xff).op(Wasm.i32GtU);
    out.cell(Cell.outputLength).tee(SCRATCH).constant(OUTPUT_BYTES).op(Wasm.i32GeU);
    out.op(Wasm.i32Or);
    writer.leaveIf();
    out.get(SCRATCH);
    writer.push(c).access(Wasm.i32Store8, 4 * Cell.output);
    out.setCell(Cell.outputLength, () => out.get(SCRATCH).constant(1).op(Wasm.i32Add));
  }

  /** Checks an access to `m[segment][index]` and pushes its address. Returns the constant offset to go with that. */
  private pushAddress(segment: number, index: number, access: 'load' | 'store'): number {
    if (this.writer.assumeZero(segment)) return this.pushProgramAddress(index, access);
    return this.pushSegmentAddress(segment, index, access);
  }

  /** Segment 0's place and length are constants, and a known index needs no check at all. */
  private pushProgramAddress(index: number, access: 'load' | 'store'): number {
    const { writer, context } = this;
    const { length, code } = context.layout;
    const knownIndex = writer.known[index];
    if (knownIndex !== undefined && this.isInProgram(knownIndex)) {
      // A word of this block that has been translated already cannot be made volatile, so a store to it is checked.
      const isOwnCode = access === 'store' && knownIndex >= this.start && knownIndex <= writer.address;
      if (!isOwnCode) {
        if (access === 'store') context.markVolatile(knownIndex);
        writer.out.constant(0);
        return code + 4 * knownIndex;
      }
    }
    writer.push(index).constant(length).op(Wasm.i32GeU);
    writer.leaveIf();
    if (access === 'store') this.leaveIfTranslated(index);
    writer.push(index).constant(WORD_SHIFT).op(Wasm.i32Shl);
    return code;
  }

  /**
   * Any other segment is found through the table. One that is not mapped has a length of 0, so one check does for both.
   */
  private pushSegmentAddress(segment: number, index: number, access: 'load' | 'store'): number {
    const { writer } = this;
    const { out } = writer;
    writer.push(index);
    // scratch := the table's entry for min(segment, MAX_SEGMENTS)
    writer.push(segment).constant(MAX_SEGMENTS);
    writer.push(segment).constant(MAX_SEGMENTS).op(Wasm.i32LtU, Wasm.select);
    out.constant(ENTRY_SHIFT).op(Wasm.i32Shl).tee(SCRATCH);
    // Leave if index >= the entry's length.
    out.access(Wasm.i32Load, TableByte.length).op(Wasm.i32GeU);
    writer.leaveIf();
    if (access === 'store' && writer.known[segment] === undefined) {
      // The segment may turn out to be 0 after all.
      out.get(segment).op(Wasm.i32Eqz);
      out.if(() => this.leaveIfTranslated(index));
    }

    out.get(SCRATCH).access(Wasm.i32Load, TableByte.address);
    const knownIndex = writer.known[index];
    if (knownIndex !== undefined && knownIndex >>> 0 < MAX_FOLDED_INDEX) return 4 * knownIndex;
    writer.push(index).constant(WORD_SHIFT).op(Wasm.i32Shl, Wasm.i32Add);
    return 0;
  }

  /** A store over translated code is left to the interpreter, which tells the translator of it. */
  private leaveIfTranslated(index: number): void {
    this.writer.push(index).access(Wasm.i32Load8U, this.context.layout.translated);
    this.writer.leaveIf();
  }

  /** The interpreter loads any other segment as the program, and reports a jump out of segment 0 where it was made. */
  private jump(segment: number, target: number): void {
    const { writer } = this;
    const { out, choice } = writer;
    const instructions = writer.address + 1 - this.start;
    if (!writer.assumeZero(segment)) {
      writer.push(segment);
      writer.leaveIf();
    }

    const knownTarget = writer.known[target];
    if (knownTarget !== undefined) {
      if (!this.isInProgram(knownTarget)) return writer.leave();
      this.chargeFuel(instructions);
      this.jumpTo(knownTarget);
    } else if (choice?.register === target && this.isInProgram(choice.ifSet) && this.isInProgram(choice.ifClear)) {
      // Two jumps that each always go one way are predicted better than one that goes both.
      this.chargeFuel(instructions);
      out.get(CONDITION).if(() => this.jumpTo(choice.ifSet));
      this.jumpTo(choice.ifClear);
    } else {
      out.get(target).constant(this.context.layout.length).op(Wasm.i32GeU);
      writer.leaveIf();
      this.chargeFuel(instructions);
      this.jumpToRegister(target);
    }
  }

  /** An address that has no block has slot 0, whose function returns to the interpreter at the counter set here. */
  private jumpTo(target: number): void {
    const { out } = this.writer;
    out.setCell(Cell.pc, () => out.constant(target));
    this.writer.pushAll().constant(0);
    if (this.isInProgram(target)) out.access(Wasm.i32Load, this.context.layout.slots + 4 * target);
    out.op(Wasm.returnCallIndirect, Signature.block, 0);
  }

  private jumpToRegister(target: number): void {
    const { out } = this.writer;
    out.setCell(Cell.pc, () => out.get(target));
    this.writer.pushAll();
    out.get(target).constant(WORD_SHIFT).op(Wasm.i32Shl).access(Wasm.i32Load, this.context.layout.slots);
    out.op(Wasm.returnCallIndirect, Signature.block, 0);
  }

  private chargeFuel(instructions: number): void {
    const { out } = this.writer;
    out.setCell(Cell.fuel, () => out.cell(Cell.fuel).constant(instructions).op(Wasm.i32Sub));
  }

  private isInProgram(address: number): boolean {
    return address >>> 0 < this.context.layout.length;
  }
}

/** Works out an addition, a multiplication or a nand whose operands are both known. */
function fold(op: number, left: number, right: number): number {
  if (op === Op.add) return (left + right) | 0;
  if (op === Op.multiply) return Math.imul(left, right);
  return ~(left & right);
}
