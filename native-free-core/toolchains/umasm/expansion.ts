// A statement as machine instructions over as many scratch values as it likes. Where there are several ways, the
// shortest is tried first, and the others when it needs more temporaries than there are.
import { Op, VALUE_LIMIT } from '../../chips/um/instructions';
import { constant, type Constant, type Instruction, type Location, type Source, type Value } from './parser';

/** Below 8, a register. From there on, a scratch value. */
export type Slot = number;
export const FIRST_SCRATCH = 8;

/** A place in the expansion, as a count of its instructions. */
export interface Mark {
  index: number;
}

export interface Step {
  op: number;
  /** A conditional move also reads it. */
  result?: Slot;
  operands: Slot[];
  value?: Constant | Mark;
  /** The address that this step and its neighbour load between them, because it may be below zero. */
  signed?: Constant;
}

const SIGN = -(2 ** 31);
const LOW_BITS = 128;
const isSmall = (value: number): boolean => value >= 0 && value < VALUE_LIMIT;
const numberIn = (value: Source): number | undefined =>
  value.kind === 'constant' && !value.label ? value.value : undefined;
const MIRRORED: Record<string, string | undefined> = { '<s': '>s', '>s': '<s', '<=s': '>=s', '>=s': '<=s' };

/** `slot` is not zero just when the condition is `holds`. */
interface Truth {
  slot: Slot;
  holds: boolean;
}

export class Expansion {
  readonly steps: Step[] = [];
  private scratch = FIRST_SCRATCH;

  constructor(
    private readonly zero: number | undefined,
    /** Whether to take the longer way at the next fork. */
    private readonly detour: () => boolean,
  ) {}

  instruction(instruction: Instruction): void {
    switch (instruction.kind) {
      case 'halt':
        return this.effect(Op.halt);
      case 'unmap':
        return this.effect(Op.unmap, instruction.segment);
      case 'output':
        return instruction.values.forEach((value) => this.effect(Op.output, this.value(value)));
      case 'assign':
        return this.assign(instruction.target, () => this.source(instruction.source));
      case 'goto': {
        const { link, segment } = instruction;
        let target = this.value(instruction.target);
        const next = { index: 0 };
        if (link === target) target = this.copy(target);
        if (link !== undefined) this.steps.push({ op: Op.value, result: link, operands: [], value: next });
        this.effect(Op.jump, segment ?? (link === this.zero ? this.load(constant(0)) : this.number(0)), target);
        next.index = this.steps.length;
        return;
      }
      case 'push':
        this.steps.push({ op: Op.add, result: instruction.stack, operands: [instruction.stack, this.number(-1)] });
        return this.effect(
          Op.store,
          ...this.reversed(this.value(instruction.value), instruction.stack, this.number(0)),
        );
      case 'pop': {
        const { target, stack } = instruction;
        if (target) this.assign(target, () => this.make(Op.load, this.number(0), stack));
        return void this.steps.push({ op: Op.add, result: stack, operands: [stack, this.number(1)] });
      }
      case 'if':
        return this.conditional(
          this.truth(instruction.relation, instruction.left, instruction.right),
          instruction.then,
        );
    }
  }

  private reversed(...slots: Slot[]): Slot[] {
    return slots.reverse();
  }

  private effect(op: number, ...operands: Slot[]): void {
    this.steps.push({ op, operands });
  }

  private make(op: number, ...operands: Slot[]): Slot {
    this.steps.push({ op, result: this.scratch, operands });
    return this.scratch++;
  }

  private load(value: Constant | Mark): Slot {
    this.steps.push({ op: Op.value, result: this.scratch, operands: [], value });
    return this.scratch++;
  }

  private not(slot: Slot): Slot {
    return this.make(Op.nand, slot, slot);
  }

  private copy(slot: Slot): Slot {
    return this.zero === undefined ? this.not(this.not(slot)) : this.make(Op.add, slot, this.zero);
  }

  /** A scratch value, which a conditional move may then change. */
  private own(value: Value): Slot {
    const slot = numberIn(value) === 0 ? this.load(constant(0)) : this.value(value);
    return slot < FIRST_SCRATCH ? this.copy(slot) : slot;
  }

  private moveIf(result: Slot, source: Slot, test: Slot): Slot {
    this.steps.push({ op: Op.move, result, operands: [source, test] });
    return result;
  }

  private number(value: number): Slot {
    if (value === 0 && this.zero !== undefined) return this.zero;
    if (isSmall(value)) return this.load(constant(value));
    if (isSmall(~value)) return this.not(this.number(~value));
    const [high, low] = [value >>> 7, value & (LOW_BITS - 1)];
    if (!this.detour()) {
      const scaled = this.make(Op.multiply, this.number(high), this.number(LOW_BITS));
      return low === 0 ? scaled : this.make(Op.add, scaled, this.number(low));
    }
    // In one register, a bit at a time: doubling the complement shifts a 1 in.
    let slot = this.number(high);
    for (let bit = LOW_BITS / 2; bit >= 1; bit /= 2) {
      if (low & bit) slot = this.not(slot);
      slot = this.make(Op.add, slot, slot);
      if (low & bit) slot = this.not(slot);
    }
    return slot;
  }

  private pair(first: () => Slot, second: () => Slot): [Slot, Slot] {
    return this.detour() ? (this.reversed(second(), first()) as [Slot, Slot]) : [first(), second()];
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
        return this.make(Op.load, value.segment, this.value(value.index));
      case 'unary':
        return value.operator === '~' ? this.complement(value.operand) : this.difference(constant(0), value.operand);
      case 'binary':
        return this.binary(value.operator, value.left, value.right);
    }
  }

  private difference(left: Value, right: Value): Slot {
    const [minuend, subtrahend] = [numberIn(left), numberIn(right)];
    if (subtrahend !== undefined) return this.binary('+', left, constant(-subtrahend));
    if (minuend !== undefined && !this.detour())
      return this.make(
        Op.add,
        ...this.pair(
          () => this.complement(right),
          () => this.number((minuend + 1) | 0),
        ),
      );
    return this.not(
      this.make(
        Op.add,
        ...this.pair(
          () => this.complement(left),
          () => this.value(right),
        ),
      ),
    );
  }

  private binary(operator: string, left: Value, right: Value): Slot {
    if (operator === '-') return this.difference(left, right);
    if (operator === '+' && numberIn(right) === 0) return this.value(left);
    if (operator === '|')
      return this.make(
        Op.nand,
        ...this.pair(
          () => this.complement(left),
          () => this.complement(right),
        ),
      );
    const [first, second] = this.pair(
      () => this.value(left),
      () => this.value(right),
    );
    const direct = { '+': Op.add, '*': Op.multiply, '/': Op.divide }[operator];
    if (direct !== undefined) return this.make(direct, first, second);
    if (operator === 'mod') {
      const multiple = this.make(Op.multiply, this.make(Op.divide, first, second), second);
      return this.not(this.make(Op.add, this.not(first), multiple));
    }
    const nand = this.make(Op.nand, first, second);
    if (operator !== 'xor') return operator === '&' ? this.not(nand) : nand;
    return this.make(
      Op.nand,
      ...this.pair(
        () => this.make(Op.nand, first, nand),
        () => this.make(Op.nand, second, nand),
      ),
    );
  }

  private source(source: Source): Slot {
    if (source.kind === 'input') return this.make(Op.input);
    if (source.kind === 'map') return this.make(Op.map, this.value(source.size));
    if (source.kind !== 'string') return numberIn(source) === 0 ? this.load(constant(0)) : this.value(source);
    const segment = this.make(Op.map, this.number(source.bytes.length + 1));
    [...source.bytes, -1].forEach((byte, index) =>
      this.effect(Op.store, segment, this.number(index), this.number(byte)),
    );
    return segment;
  }

  private assign(target: Location, source: () => Slot): void {
    if (target.kind === 'memory') {
      const [value, index] = this.pair(source, () => this.value(target.index));
      return this.effect(Op.store, target.segment, index, value);
    }
    let slot = source();
    if (slot === target.register) return;
    const isComputedLast = slot >= FIRST_SCRATCH && this.steps.at(-1)?.result === slot;
    const isUntouched = !this.steps.some(({ operands }) => operands.includes(target.register));
    // A value that is ready early, or is changed by a conditional move, must be copied if the register is still needed.
    if (slot < FIRST_SCRATCH || !(isUntouched || (isComputedLast && this.steps.at(-1)?.op !== Op.move)))
      slot = this.copy(slot);
    for (const step of this.steps) {
      if (step.result === slot) step.result = target.register;
      step.operands = step.operands.map((operand) => (operand === slot ? target.register : operand));
    }
  }

  private truth(relation: string, left: Value, right: Value): Truth {
    if (left.kind === 'constant' && right.kind !== 'constant')
      return this.truth(MIRRORED[relation] ?? relation, right, left);
    if (!MIRRORED[relation])
      return {
        slot: numberIn(right) === -1 ? this.complement(left) : this.difference(left, right),
        holds: relation === '!=',
      };
    const isBelow = relation.startsWith('<');
    const includesEqual = relation === '<=s' || relation === '>s';
    if (right.kind !== 'constant')
      return includesEqual
        ? { slot: this.notBelow(right, left), holds: isBelow }
        : { slot: this.notBelow(left, right), holds: !isBelow };
    if (includesEqual && numberIn(right) === ~SIGN) return { slot: this.number(0), holds: !isBelow };
    const bound = { ...right, value: right.value + Number(includesEqual) };
    if (numberIn(bound) === SIGN) return { slot: this.number(0), holds: isBelow };
    if (numberIn(bound) === 0)
      return {
        slot: this.make(
          Op.divide,
          ...this.pair(
            () => this.value(left),
            () => this.number(SIGN),
          ),
        ),
        holds: isBelow,
      };
    const [sign, value] = this.pair(
      () => this.number(SIGN),
      () => this.value(left),
    );
    const raised = this.make(Op.add, value, sign);
    const isNear = bound.label !== undefined || isSmall(bound.value) || isSmall(~bound.value);
    const divisor = isNear ? this.make(Op.add, this.value(bound), sign) : this.number(bound.value ^ SIGN);
    return { slot: this.make(Op.divide, raised, divisor), holds: !isBelow };
  }

  /** With 2^31 added, signed order is unsigned order, in which a quotient is zero just when the dividend is less. */
  private notBelow(left: Value, right: Value): Slot {
    const sign = this.number(SIGN);
    const [dividend, divisor] = this.pair(
      () => this.make(Op.add, this.value(left), sign),
      () => this.make(Op.add, this.value(right), sign),
    );
    const quotient = this.make(Op.divide, dividend, this.moveIf(this.number(1), divisor, divisor));
    return this.moveIf(this.number(1), quotient, divisor);
  }

  private conditional({ slot: test, holds }: Truth, then: Instruction): void {
    // What is worked out before the choice is made must be unable to fail.
    const isSafe = (source: Source): source is Value =>
      source.kind === 'constant' ||
      source.kind === 'register' ||
      (source.kind === 'binary' && source.operator === '+' && isSafe(source.left) && isSafe(source.right));
    if (then.kind === 'assign' && then.target.kind === 'register' && isSafe(then.source)) {
      const { target, source } = then;
      if (holds) return void this.moveIf(target.register, this.value(source), test);
      return this.assign(target, () => this.moveIf(this.own(source), target.register, test));
    }
    const [inside, past] = [{ index: 0 }, { index: 0 }];
    const target =
      then.kind === 'goto' && then.link === undefined && then.segment === undefined && isSafe(then.target)
        ? then.target
        : undefined;
    const taken = (): Slot => (!target ? this.load(inside) : holds ? this.value(target) : this.own(target));
    const [first, second] = this.pair(taken, () => this.load(past));
    const chosen = holds ? this.moveIf(second, first, test) : this.moveIf(first, second, test);
    this.effect(Op.jump, this.number(0), chosen);
    inside.index = this.steps.length;
    if (!target) this.instruction(then);
    past.index = this.steps.length;
  }
}
