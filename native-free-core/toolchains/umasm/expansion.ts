// Instruction selection for UMASM (see assemble.ts): one statement becomes steps, which are machine instructions over
// as many scratch values as it likes. allocation.ts then fits those into registers.
//
// The Universal Machine has only add, multiply, unsigned divide, nand, a conditional move, a jump, and a load of a
// 25-bit constant. Subtraction, the other logic, comparisons and branches are all made of these, by the identities
// given below. Where there are two ways, there is a choice point. The allocator first asks for the usual way at every
// one, and for alternatives only if the result needs too many temporaries.
import { Op, VALUE_LIMIT } from '../../chips/um/instructions';
import { constant, type Constant, type Instruction, type Location, type Source, type Value } from './parser';

/** A slot below FIRST_SCRATCH is that register, and any other is a scratch value. */
export type Slot = number;
export const FIRST_SCRATCH = 8;

/** The target of a jump within the statement, as the index of a step. */
export interface LocalLabel {
  index: number;
}

export interface Step {
  op: number;
  /** The slot that the step writes. A conditional move also reads it. */
  result?: Slot;
  operands: Slot[];
  /** What an `Op.value` step loads. */
  value?: Constant | LocalLabel;
  /** The address that this step and its neighbour load between them, because it may be below zero. */
  signed?: Constant;
}

/** The outcome of a comparison: the slot is nonzero exactly when the comparison's truth equals `trueIfNonzero`. */
interface Condition {
  slot: Slot;
  trueIfNonzero: boolean;
}

/** The most negative number is also the sign bit. */
const MIN_INT = -(2 ** 31);
const MAX_INT = 2 ** 31 - 1;
/** A 32-bit constant is made of the 25 bits that one instruction can load, and these low bits. */
const LOW_BITS = 7;
const LOW_SCALE = 1 << LOW_BITS;
/** For each ordered relation, the one that means the same with its operands swapped. */
const MIRRORED: Record<string, string | undefined> = { '<s': '>s', '>s': '<s', '<=s': '>=s', '>=s': '<=s' };

/** Whether one instruction can load the value. */
const isSmall = (value: number): boolean => value >= 0 && value < VALUE_LIMIT;

/** Gives the value of a plain number, which unlike a label is known already. */
function numberIn(value: Source): number | undefined {
  return value.kind === 'constant' && !value.label ? value.value : undefined;
}

/** Whether a value can be worked out even if it is not wanted, because that cannot fail and has no effect. */
function isSafe(source: Source): source is Value {
  if (source.kind === 'binary') return source.operator === '+' && isSafe(source.left) && isSafe(source.right);
  return source.kind === 'constant' || source.kind === 'register';
}

/** Each method that returns a slot adds the steps that put a value there. */
export class Expansion {
  readonly steps: Step[] = [];
  /** The number of choice points that have been met. */
  choicePoints = 0;
  private nextScratch = FIRST_SCRATCH;

  constructor(
    /** The register that is promised to hold 0, if there is one. */
    private readonly zero: number | undefined,
    /** The choice points, counted from 0, at which to take the alternative. */
    private readonly alternatives: readonly number[],
  ) {}

  instruction(instruction: Instruction): void {
    switch (instruction.kind) {
      case 'halt':
        return this.emit(Op.halt);
      case 'unmap':
        return this.emit(Op.unmap, instruction.segment);
      case 'output':
        for (const value of instruction.values) this.emit(Op.output, this.value(value));
        return;
      case 'assign':
        return this.assign(instruction.target, () => this.source(instruction.source));
      case 'goto':
        return this.goto(instruction);
      case 'push':
        return this.push(instruction.value, instruction.stack);
      case 'pop':
        return this.pop(instruction.target, instruction.stack);
      case 'if':
        return this.conditional(
          this.compare(instruction.relation, instruction.left, instruction.right),
          instruction.then,
        );
    }
  }

  // Steps and choices.

  /** Adds a step that has no result. */
  private emit(op: number, ...operands: Slot[]): void {
    this.steps.push({ op, operands });
  }

  /** Adds a step whose result is a new scratch value. */
  private compute(op: number, ...operands: Slot[]): Slot {
    const result = this.nextScratch++;
    this.steps.push({ op, result, operands });
    return result;
  }

  private load(value: Constant | LocalLabel): Slot {
    const result = this.nextScratch++;
    this.steps.push({ op: Op.value, result, operands: [], value });
    return result;
  }

  /** Overwrites `result` with `source` if `test` is not zero. */
  private moveIf(result: Slot, source: Slot, test: Slot): Slot {
    this.steps.push({ op: Op.move, result, operands: [source, test] });
    return result;
  }

  /** Makes a choice point. */
  private takesAlternative(): boolean {
    const point = this.choicePoints++;
    return this.alternatives.includes(point);
  }

  /** Works out two values. The alternative is to start with the second, which may leave fewer values live at once. */
  private both(first: () => Slot, second: () => Slot): [Slot, Slot] {
    if (!this.takesAlternative()) return [first(), second()];
    const secondSlot = second();
    return [first(), secondSlot];
  }

  private combine(op: number, first: () => Slot, second: () => Slot): Slot {
    return this.compute(op, ...this.both(first, second));
  }

  // Values.

  private not(slot: Slot): Slot {
    return this.compute(Op.nand, slot, slot);
  }

  /** The machine has no plain move, so a copy is x + 0 or ~~x. */
  private copy(slot: Slot): Slot {
    return this.zero === undefined ? this.not(this.not(slot)) : this.compute(Op.add, slot, this.zero);
  }

  /** Gives a value in a scratch slot, and never in a register, so that a conditional move may change it. */
  private scratchValue(value: Value): Slot {
    const slot = numberIn(value) === 0 ? this.load(constant(0)) : this.value(value);
    return slot < FIRST_SCRATCH ? this.copy(slot) : slot;
  }

  private number(value: number): Slot {
    if (value === 0 && this.zero !== undefined) return this.zero;
    if (isSmall(value)) return this.load(constant(value));
    if (isSmall(~value)) return this.not(this.number(~value));
    const high = value >>> LOW_BITS;
    const low = value & (LOW_SCALE - 1);
    if (!this.takesAlternative()) {
      const scaled = this.compute(Op.multiply, this.number(high), this.number(LOW_SCALE));
      return low === 0 ? scaled : this.compute(Op.add, scaled, this.number(low));
    }
    // The alternative needs only one register. It shifts the low bits in one by one:
    // a 0 by x + x, and a 1 by ~(~x + ~x).
    let slot = this.number(high);
    for (let bit = LOW_SCALE / 2; bit >= 1; bit /= 2) {
      if (low & bit) slot = this.not(slot);
      slot = this.compute(Op.add, slot, slot);
      if (low & bit) slot = this.not(slot);
    }
    return slot;
  }

  private complement(value: Value): Slot {
    const number = numberIn(value);
    return number === undefined ? this.not(this.value(value)) : this.number(~number);
  }

  private value(value: Value): Slot {
    switch (value.kind) {
      case 'constant':
        return value.label ? this.load(value) : this.number(value.value);
      case 'register':
        return value.register;
      case 'memory':
        return this.compute(Op.load, value.segment, this.value(value.index));
      case 'unary':
        return value.operator === '~' ? this.complement(value.operand) : this.difference(constant(0), value.operand);
      case 'binary':
        return this.binary(value.operator, value.left, value.right);
    }
  }

  private difference(left: Value, right: Value): Slot {
    const minuend = numberIn(left);
    const subtrahend = numberIn(right);
    // a - k = a + (-k)
    if (subtrahend !== undefined) return this.binary('+', left, constant(-subtrahend));
    // k - b = ~b + (k + 1)
    if (minuend !== undefined && !this.takesAlternative())
      return this.combine(
        Op.add,
        () => this.complement(right),
        () => this.number((minuend + 1) | 0),
      );
    // a - b = ~(~a + b)
    const sum = this.combine(
      Op.add,
      () => this.complement(left),
      () => this.value(right),
    );
    return this.not(sum);
  }

  private binary(operator: string, left: Value, right: Value): Slot {
    if (operator === '-') return this.difference(left, right);
    if (operator === '+' && numberIn(right) === 0) return this.value(left);
    // a | b = ~a nand ~b
    if (operator === '|')
      return this.combine(
        Op.nand,
        () => this.complement(left),
        () => this.complement(right),
      );

    const [a, b] = this.both(
      () => this.value(left),
      () => this.value(right),
    );
    switch (operator) {
      case '+':
        return this.compute(Op.add, a, b);
      case '*':
        return this.compute(Op.multiply, a, b);
      case '/':
        return this.compute(Op.divide, a, b);
      case '&':
        return this.not(this.compute(Op.nand, a, b));
      case 'mod': {
        // a mod b = a - a / b * b
        const multiple = this.compute(Op.multiply, this.compute(Op.divide, a, b), b);
        return this.not(this.compute(Op.add, this.not(a), multiple));
      }
      case 'xor': {
        // a xor b = (a nand n) nand (b nand n), where n = a nand b
        const n = this.compute(Op.nand, a, b);
        return this.combine(
          Op.nand,
          () => this.compute(Op.nand, a, n),
          () => this.compute(Op.nand, b, n),
        );
      }
      default:
        return this.compute(Op.nand, a, b);
    }
  }

  /** Works out the right side of an assignment. */
  private source(source: Source): Slot {
    if (source.kind === 'input') return this.compute(Op.input);
    if (source.kind === 'map') return this.compute(Op.map, this.value(source.size));
    if (source.kind === 'string') return this.stringSegment(source.bytes);
    // A zero is really loaded, since this may be the assignment that sets up the `.zero` register.
    return numberIn(source) === 0 ? this.load(constant(0)) : this.value(source);
  }

  /** Maps a new segment, with a word for each byte and then -1. */
  private stringSegment(bytes: readonly number[]): Slot {
    const words = [...bytes, -1];
    const segment = this.compute(Op.map, this.number(words.length));
    for (const [index, word] of words.entries()) this.emit(Op.store, segment, this.number(index), this.number(word));
    return segment;
  }

  // Comparisons. The only test of order is that an unsigned quotient a / b is zero exactly when a < b. Adding 2^31 to
  // both sides, which is called biasing them here, turns signed order into unsigned order.

  private compare(relation: string, left: Value, right: Value): Condition {
    // A constant goes on the right.
    if (left.kind === 'constant' && right.kind !== 'constant')
      return this.compare(MIRRORED[relation] ?? relation, right, left);
    if (relation === '==' || relation === '!=') {
      const slot = numberIn(right) === -1 ? this.complement(left) : this.difference(left, right);
      return { slot, trueIfNonzero: relation === '!=' };
    }
    // `>=s` is the opposite of `<s`, and `>s` is the opposite of `<=s`.
    const orEqual = relation === '<=s' || relation === '>s';
    const { slot, trueIfNonzero } = orEqual ? this.lessOrEqual(left, right) : this.less(left, right);
    return { slot, trueIfNonzero: relation.startsWith('<') ? trueIfNonzero : !trueIfNonzero };
  }

  private lessOrEqual(left: Value, right: Value): Condition {
    if (right.kind !== 'constant') return { slot: this.notLess(right, left), trueIfNonzero: true };
    // a <= k is a < k + 1, unless k is the largest number, when it always holds.
    if (numberIn(right) === MAX_INT) return { slot: this.number(0), trueIfNonzero: false };
    return this.less(left, { ...right, value: right.value + 1 });
  }

  private less(left: Value, right: Value): Condition {
    if (right.kind !== 'constant') return { slot: this.notLess(left, right), trueIfNonzero: false };
    // Nothing is less than the smallest number, which once biased would be a divisor of zero.
    if (numberIn(right) === MIN_INT) return { slot: this.number(0), trueIfNonzero: true };
    if (numberIn(right) === 0) {
      const signBit = this.combine(
        Op.divide,
        () => this.value(left),
        () => this.number(MIN_INT),
      );
      return { slot: signBit, trueIfNonzero: true };
    }
    const [bias, value] = this.both(
      () => this.number(MIN_INT),
      () => this.value(left),
    );
    const dividend = this.compute(Op.add, value, bias);
    // A bound that is quick to load is biased at run time. Any other is loaded with its bias already added.
    const isQuick = right.label !== undefined || isSmall(right.value) || isSmall(~right.value);
    const divisor = isQuick ? this.compute(Op.add, this.value(right), bias) : this.number(right.value ^ MIN_INT);
    return { slot: this.compute(Op.divide, dividend, divisor), trueIfNonzero: false };
  }

  /** Gives a slot that is nonzero exactly when left >= right, for a right side that is not known until run time. */
  private notLess(left: Value, right: Value): Slot {
    const bias = this.number(MIN_INT);
    const [dividend, divisor] = this.both(
      () => this.compute(Op.add, this.value(left), bias),
      () => this.compute(Op.add, this.value(right), bias),
    );
    // A divisor of zero would be a failure, so it is replaced by 1. Nothing is less than it, so the result is then 1
    // too.
    const safeDivisor = this.moveIf(this.number(1), divisor, divisor);
    const quotient = this.compute(Op.divide, dividend, safeDivisor);
    return this.moveIf(this.number(1), quotient, divisor);
  }

  // Statements.

  private assign(target: Location, source: () => Slot): void {
    if (target.kind === 'register') return this.assignRegister(target.register, source());
    const [value, index] = this.both(source, () => this.value(target.index));
    this.emit(Op.store, target.segment, index, value);
  }

  /** Where it can, this has the value computed straight into the register, by renaming its scratch slot. */
  private assignRegister(register: number, value: Slot): void {
    if (value === register) return;
    // If the statement reads the register, only its last step may write it, and a conditional move is not a whole
    // write.
    const last = this.steps.at(-1);
    const isWrittenLast = last?.result === value && last.op !== Op.move;
    const isRead = this.steps.some(({ operands }) => operands.includes(register));
    const canRename = value >= FIRST_SCRATCH && (!isRead || isWrittenLast);
    const slot = canRename ? value : this.copy(value);
    for (const step of this.steps) {
      if (step.result === slot) step.result = register;
      step.operands = step.operands.map((operand) => (operand === slot ? register : operand));
    }
  }

  /** A stack is in segment 0 and grows downwards. Its register is lowered before the value is worked out. */
  private push(value: Value, stack: number): void {
    const minusOne = this.number(-1);
    this.steps.push({ op: Op.add, result: stack, operands: [stack, minusOne] });
    const slot = this.value(value);
    this.emit(Op.store, this.number(0), stack, slot);
  }

  private pop(target: Location | undefined, stack: number): void {
    if (target) this.assign(target, () => this.compute(Op.load, this.number(0), stack));
    const one = this.number(1);
    this.steps.push({ op: Op.add, result: stack, operands: [stack, one] });
  }

  /** The machine's jump also names the segment to run, which is 0 for a jump within the program. */
  private goto({ target, link, segment }: Instruction & { kind: 'goto' }): void {
    let address = this.value(target);
    // The return address is about to overwrite the link register, which may hold the target or be the `.zero` register.
    if (link === address) address = this.copy(address);
    const returnAddress = { index: 0 };
    if (link !== undefined) this.steps.push({ op: Op.value, result: link, operands: [], value: returnAddress });
    const program = segment ?? (link === this.zero ? this.load(constant(0)) : this.number(0));
    this.emit(Op.jump, program, address);
    returnAddress.index = this.steps.length;
  }

  /** The machine has no conditional jump. A conditional move chooses between two values, or between two addresses. */
  private conditional(condition: Condition, then: Instruction): void {
    if (then.kind === 'assign' && then.target.kind === 'register' && isSafe(then.source))
      return this.assignIf(condition, then.target.register, then.source);

    const past = { index: 0 };
    if (then.kind === 'goto' && then.link === undefined && then.segment === undefined && isSafe(then.target)) {
      const { target } = then;
      this.branch(condition, () => (condition.trueIfNonzero ? this.value(target) : this.scratchValue(target)), past);
    } else {
      const body = { index: 0 };
      this.branch(condition, () => this.load(body), past);
      body.index = this.steps.length;
      this.instruction(then);
    }
    past.index = this.steps.length;
  }

  private assignIf({ slot: test, trueIfNonzero }: Condition, register: number, source: Value): void {
    if (trueIfNonzero) this.moveIf(register, this.value(source), test);
    else this.assignRegister(register, this.moveIf(this.scratchValue(source), register, test));
  }

  /** Jumps to one of two addresses. The slot of the one that is taken on zero is overwritten, so it must be scratch. */
  private branch({ slot: test, trueIfNonzero }: Condition, target: () => Slot, otherwise: LocalLabel): void {
    const [ifTrue, ifFalse] = this.both(target, () => this.load(otherwise));
    const chosen = trueIfNonzero ? this.moveIf(ifFalse, ifTrue, test) : this.moveIf(ifTrue, ifFalse, test);
    this.emit(Op.jump, this.number(0), chosen);
  }
}
