// Chooses 6809 instructions for one function. Every part gives its code back, so that its user can see which
// registers it changes before deciding on an order.
import { B, changes, D, X } from '../code/effects';
import { immediate, indexed, label, on, op, toLabel, type Code, type Operand } from '../code/instruction';
import { effectsOf, isConstant, not } from '../ir/build';
import {
  isReal,
  SIZE,
  variableOf,
  type Assign,
  type Convert,
  type Expression,
  type Load,
  type Statement,
  type Storage,
} from '../ir/ir';
import { addressOperand, locate, pointedAt, sum } from './addressing';
import { arithmetic, lowByte, negation } from './arithmetic';
import { branch, dispatch } from './conditions';
import { high, longAt, low, pushLong, returnLong } from './longs';
import { pushDouble, realAt, returnReal } from './reals';
import {
  helper,
  inRegister,
  toD,
  toIndex,
  toRegister,
  toStack,
  withoutAccumulator,
  type Located,
  type Value,
} from './value';

export interface UnitServices {
  newLabel: () => string;
  /** The label of constant bytes among the code. */
  constant: (bytes: number[]) => string;
}

export class Selector {
  readonly newLabel: () => string;
  /** The current statement is in a loop. */
  hot = false;
  private readonly spares: Storage[] = [];
  private sparesInUse = 0;

  constructor(private readonly unit: UnitServices) {
    this.newLabel = unit.newLabel;
  }

  statement(statement: Statement): Code {
    const { place, loops } = statement;
    [this.hot, this.sparesInUse] = [loops > 0, 0];
    return this.codeFor(statement).map((instruction) => ({ ...instruction, place, hot: this.hot }));
  }

  /** Room for a long until the end of the statement. */
  spare(): Operand {
    return {
      ...indexed('s'),
      slot: (this.spares[this.sparesInUse++] ??= { space: 'frame', label: '', size: SIZE.long }),
    };
  }

  isSpare({ slot }: Operand): boolean {
    return slot !== undefined && this.spares.includes(slot);
  }

  literal(bytes: number[]): Operand {
    return { ...indexed('pc'), symbol: this.unit.constant(bytes) };
  }

  /** The registers in which a helper takes its right operand. */
  countMask({ right }: { right: Expression }): number {
    return right.shape === 'byte' ? B : D;
  }

  pointTo({ code, operand }: Located): Code {
    if (operand.mode === 'extended') return [...code, op('ldx', immediate(operand.offset))];
    return toIndex({
      code,
      address: operand.mode === 'direct' ? { ...operand, mode: 'indexed', base: 'y', wide: true } : operand,
    });
  }

  /** Leaves X pointing to a floating value. */
  pointToReal(node: Expression): Code {
    return realAt(this, node).code;
  }

  effect(whole: Expression): Code {
    return effectsOf(whole).flatMap((node) => {
      if (node.kind === 'call') return this.call(node);
      if (node.kind === 'assign' && node.shape === 'byte' && isConstant(node.value, 0) && !node.volatile) {
        const { code, operand } = locate(this, node.address, 1);
        // clr reads before it writes, which a device would notice.
        return operand.mode === 'extended' ? [...code, op('clrb'), op('stb', operand)] : [...code, op('clr', operand)];
      }
      return (isReal(node.shape) ? realAt(this, node) : node.shape === 'long' ? longAt(this, node) : this.value(node))
        .code;
    });
  }

  /** For a byte or a word. `prefer` says which register its user would like. */
  value(node: Expression, prefer: 'd' | 'x' = 'd'): Value {
    const size = SIZE[node.shape];
    switch (node.kind) {
      case 'constant':
        return { code: [], operand: immediate(node.value) };
      case 'address':
        return { code: [], address: addressOperand(node) };
      case 'load': {
        if (node.volatile) return this.volatileLoad(node, prefer);
        const register = variableOf(node)?.register;
        return register ? { code: [], register } : locate(this, node.address, size);
      }
      case 'assign':
        return this.assign(node, prefer);
      case 'binary':
        return node.operator === 'add' && size === 2 ? sum(this, node, prefer) : arithmetic(this, node);
      case 'negate':
        return inRegister([...toD(this.value(node.operand), size), ...negation(size)]);
      case 'convert':
        return this.convert(node);
      case 'sequence': {
        const [before, value] = [this.effect(node.left), this.value(node.right, prefer)];
        return { ...value, code: [...before, ...value.code] };
      }
      case 'choose':
        return inRegister(this.either(node.test, toD(this.value(node.left), size), toD(this.value(node.right), size)));
      case 'compare':
      case 'logical':
        return inRegister([...this.either(node, [op('ldb', immediate(1))], [op('clrb')]), op('clra')]);
      default:
        return inRegister(this.call(node));
    }
  }

  call(node: Expression): Code {
    if (node.kind !== 'call') throw new Error(`no code is known for ${node.kind} of a ${node.shape}`);
    const { callee, args } = node;
    const bytes = args.reduce((total, arg) => total + (arg.kind === 'block' ? arg.size : SIZE[arg.shape]), 0);
    const pushes = this.pushAll([...args].reverse());
    const isNamed = callee.kind === 'address' && callee.storage.space === 'code';
    const target = isNamed ? undefined : pointedAt(this.value(callee, 'x'));
    const jump = isNamed
      ? [toLabel('bsr', callee.storage.label)]
      : [...(target?.code ?? []), op('jsr', target?.operand)];
    return [...pushes, ...jump, ...(bytes > 0 ? [op('leas', indexed('s', bytes))] : [])];
  }

  private codeFor(statement: Statement): Code {
    switch (statement.kind) {
      case 'label':
      case 'jump':
        return [toLabel(statement.kind === 'jump' ? 'bra' : 'label', statement.label)];
      case 'branch':
        return branch(this, statement.value, statement.label);
      case 'switch':
        return dispatch(this, statement);
      case 'evaluate':
        return this.effect(statement.value);
      case 'assembly':
        return [{ mnemonic: 'raw', text: statement.text, depth: statement.locals }];
      case 'return': {
        const { value } = statement;
        if (!value) return [op('return')];
        const isWide = SIZE[value.shape] > 2;
        const code = isWide ? (value.shape === 'long' ? returnLong : returnReal)(this, value) : toD(this.value(value));
        return [...code, { mnemonic: 'return', passes: isWide ? X : D }];
      }
    }
  }

  private either(test: Expression, yes: Code, no: Code): Code {
    const [otherwise, end] = [this.newLabel(), this.newLabel()];
    return [...branch(this, not(test), otherwise), ...yes, toLabel('bra', end), label(otherwise), ...no, label(end)];
  }

  private convert({ operand, shape, signed }: Convert): Value {
    if (shape === 'byte') return lowByte(this.value(operand));
    if (operand.shape === 'byte') return inRegister([...toD(this.value(operand), 1), op(signed ? 'sex' : 'clra')]);
    if (operand.shape === 'double') return inRegister([...realAt(this, operand).code, helper('_dtoi', 0, X)]);
    const isHighWord = operand.kind === 'binary' && operand.operator === 'right' && isConstant(operand.right, 16);
    const whole = longAt(this, isHighWord ? operand.left : operand);
    const part = (isHighWord ? high : low)(whole.operand);
    return part.mode === 'immediate'
      ? inRegister(toD({ code: whole.code, operand: part }))
      : { code: whole.code, operand: part };
  }

  /** The value goes to a register at once. Left as an operand, it might be read in part, twice or never. */
  private volatileLoad({ address, shape }: Load, prefer: 'd' | 'x'): Value {
    const { code, operand } = locate(this, address, SIZE[shape]);
    const register = shape === 'byte' ? 'd' : prefer;
    const mnemonic = shape === 'byte' ? 'ldb' : `ld${register}`;
    return inRegister([...code, { mnemonic, operand, volatile: true }], register);
  }

  private assign(node: Assign, prefer: 'd' | 'x'): Value {
    const variable = variableOf(node)?.register;
    if (variable) return inRegister(toIndex(this.value(node.value, 'x'), variable), variable);
    const size = SIZE[node.shape];
    const place = locate(this, node.address, size);
    const value = this.value(node.value, place.code.length === 0 ? prefer : 'd');
    const store = (register: string, to: Operand): Code => [
      { ...op(`st${register === 'd' && size === 1 ? 'b' : register}`, to), volatile: node.volatile },
    ];

    if (size === 2 && (value.register ?? (value.address ? 'x' : prefer)) !== 'd') {
      const { code, register } = toRegister(value, 'x');
      if (register !== 'x' || !changes(place.code, X))
        return inRegister([...code, ...place.code, ...store(register, place.operand)], register);
    }
    const loading = toD(value, size);
    if (!changes(place.code, D)) return inRegister([...loading, ...place.code, ...store('d', place.operand)]);
    const { code, operand } = withoutAccumulator(place);
    if (!changes(loading, X)) return inRegister([...code, ...loading, ...store('d', operand)]);
    const held = size === 1 ? 'b' : 'd';
    return inRegister([...loading, on('pshs', held), ...code, on('puls', held), ...store('d', operand)]);
  }

  private pushAll(args: Expression[]): Code {
    const code: Code = [];
    let waiting: Value | undefined;
    for (const arg of args) {
      const value = arg.shape === 'word' && arg.kind !== 'block' ? this.value(arg) : undefined;
      // Two words go in one instruction, if the first can wait in X.
      const isPair =
        waiting && value?.operand && waiting.register !== 'd' && waiting.register !== 'u' && !changes(toD(value), X);
      if (waiting && value && isPair) code.push(...toIndex(waiting), ...toD(value), on('pshs', 'd', 'x'));
      else code.push(...(waiting ? toStack(waiting) : []), ...(value ? [] : this.pushWide(arg)));
      waiting = isPair ? undefined : value;
    }
    return waiting ? [...code, ...toStack(waiting)] : code;
  }

  private pushWide(arg: Expression): Code {
    if (arg.kind !== 'block') return arg.shape === 'long' ? pushLong(longAt(this, arg)) : pushDouble(this, arg);
    const { size, operand } = arg;
    return [
      ...toIndex(this.value(operand, 'x')),
      op('leas', indexed('s', -size)),
      op('ldd', immediate(size)),
      on('pshs', 'd'),
      on('pshs', 'x'),
      op('leax', indexed('s', 4)),
      on('pshs', 'x'),
      toLabel('bsr', '_strass'),
      op('leas', indexed('s', 6)),
    ];
  }
}
