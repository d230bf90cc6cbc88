// Instruction selection, which turns one function's IR into 6809 instructions by walking each expression tree.
//
// The 6809 has few registers, so the order of evaluation matters. No part of the selector emits anything: each returns
// its code (see value.ts), and its caller looks at which registers that code changes before choosing an order, or
// falling back on the stack. The code is correct but naive across statements, and optimise/ tidies it.
//
// This file handles statements, assignments and conversions, and hands the rest on:
//
//   addressing.ts  addresses and sums, as addressing modes
//   arithmetic.ts  bytes and words, in B and D
//   longs.ts       longs, in memory
//   reals.ts       floats and doubles, through the library
//   conditions.ts  branches and switches
//   calls.ts       calls and their arguments
import { changes, D, X } from '../code/effects';
import {
  immediate,
  indexed,
  label,
  op,
  registerOp,
  toLabel,
  type Code,
  type Instruction,
  type Operand,
} from '../code/instruction';
import { sideEffectsOf, isConstant, not } from '../ir/build';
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
import { addressOperand, locate, sum } from './addressing';
import { arithmetic, lowByte, negation } from './arithmetic';
import { call } from './calls';
import { branch, dispatch } from './conditions';
import { high, longAt, low, returnLong } from './longs';
import { realAt, returnReal } from './reals';
import {
  helperCall,
  inRegister,
  toD,
  toIndex,
  toRegister,
  withoutAccumulator,
  type Located,
  type Value,
} from './value';

/** What the selector needs from the file as a whole. */
export interface UnitServices {
  newLabel: () => string;
  /** Returns the label of a constant with these bytes, which will lie among the code. */
  constant: (bytes: number[]) => string;
}

export class Selector {
  readonly newLabel: () => string;
  /** The current statement is in a loop, where speed counts for more than size. */
  hot = false;
  /** The frame slots for long results. Every statement uses them afresh, from the first. */
  private readonly temporaries: Storage[] = [];
  private temporariesInUse = 0;

  constructor(private readonly unit: UnitServices) {
    this.newLabel = unit.newLabel;
  }

  statement(statement: Statement): Code {
    const { place, loops } = statement;
    this.hot = loops > 0;
    this.temporariesInUse = 0;
    return this.codeFor(statement).map((instruction) => ({ ...instruction, place, hot: this.hot }));
  }

  /** Returns room for a long, which lasts until the end of the statement. */
  longTemporary(): Operand {
    this.temporaries[this.temporariesInUse] ??= { space: 'frame', label: '', size: SIZE.long };
    const slot = this.temporaries[this.temporariesInUse];
    this.temporariesInUse++;
    return { ...indexed('s'), slot };
  }

  isLongTemporary({ slot }: Operand): boolean {
    return slot !== undefined && this.temporaries.includes(slot);
  }

  /** Returns the operand of a constant that lies among the code. */
  literal(bytes: number[]): Operand {
    return { ...indexed('pc'), symbol: this.unit.constant(bytes) };
  }

  /** Leaves the address of an object in X. The direct page is the start of the data, so Y reaches it too. */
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

  /** Selects an expression whose value is not needed. */
  effect(whole: Expression): Code {
    return sideEffectsOf(whole).flatMap((node) => {
      if (node.kind === 'call') return this.call(node);
      if (node.kind === 'assign' && node.shape === 'byte' && isConstant(node.value, 0) && !node.volatile) {
        const { code, operand } = locate(this, node.address, 1);
        // clr reads before it writes, which a device at a fixed address would notice.
        return operand.mode === 'extended' ? [...code, op('clrb'), op('stb', operand)] : [...code, op('clr', operand)];
      }
      if (isReal(node.shape)) return realAt(this, node).code;
      return node.shape === 'long' ? longAt(this, node).code : this.value(node).code;
    });
  }

  /** Selects a byte or a word. `prefer` says in which register the caller would like it, but promises nothing. */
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
        const before = this.effect(node.left);
        const value = this.value(node.right, prefer);
        return { ...value, code: [...before, ...value.code] };
      }
      case 'choose':
        return inRegister(this.ifElse(node.test, toD(this.value(node.left), size), toD(this.value(node.right), size)));
      case 'compare':
      case 'logical':
        return inRegister([...this.ifElse(node, [op('ldb', immediate(1))], [op('clrb')]), op('clra')]);
      default:
        return inRegister(this.call(node));
    }
  }

  /** Selects a call. Whatever kind of node is left over when a selector has tried the others must be one. */
  call(node: Expression): Code {
    if (node.kind !== 'call') throw new Error(`no code is known for ${node.kind} of a ${node.shape}`);
    return call(this, node);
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
      case 'return':
        return statement.value ? this.returnValue(statement.value) : [op('return')];
    }
  }

  /** A word is returned in D. Anything wider is left in the library's accumulator, with X pointing to it. */
  private returnValue(value: Expression): Code {
    if (SIZE[value.shape] <= SIZE.word) return [...toD(this.value(value)), { mnemonic: 'return', passes: D }];
    const code = value.shape === 'long' ? returnLong(this, value) : returnReal(this, value);
    return [...code, { mnemonic: 'return', passes: X }];
  }

  private ifElse(test: Expression, yes: Code, no: Code): Code {
    const otherwise = this.newLabel();
    const end = this.newLabel();
    return [...branch(this, not(test), otherwise), ...yes, toLabel('bra', end), label(otherwise), ...no, label(end)];
  }

  /** Selects a conversion to a byte or a word. */
  private convert({ operand, shape, signed }: Convert): Value {
    if (shape === 'byte') return lowByte(this.value(operand));
    if (operand.shape === 'byte') return inRegister([...toD(this.value(operand), 1), op(signed ? 'sex' : 'clra')]);
    if (operand.shape === 'double') return inRegister([...realAt(this, operand).code, helperCall('_dtoi', 0, X)]);
    // What is left is a long, of which `(int)(n >> 16)` takes the high word without any shifting.
    const isHighWord = operand.kind === 'binary' && operand.operator === 'right' && isConstant(operand.right, 16);
    const whole = longAt(this, isHighWord ? operand.left : operand);
    const part = isHighWord ? high(whole.operand) : low(whole.operand);
    return part.mode === 'immediate'
      ? inRegister(toD({ code: whole.code, operand: part }))
      : { code: whole.code, operand: part };
  }

  /** A volatile value goes to a register at once. Left as an operand, it might be read in part, twice or never. */
  private volatileLoad({ address, shape }: Load, prefer: 'd' | 'x'): Value {
    const { code, operand } = locate(this, address, SIZE[shape]);
    const register = shape === 'byte' ? 'd' : prefer;
    const mnemonic = shape === 'byte' ? 'ldb' : `ld${register}`;
    return inRegister([...code, { mnemonic, operand, volatile: true }], register);
  }

  /** Selects an assignment, which leaves the value in a register. */
  private assign(node: Assign, prefer: 'd' | 'x'): Value {
    const variable = variableOf(node)?.register;
    if (variable) return inRegister(toIndex(this.value(node.value, 'x'), variable), variable);
    const size = SIZE[node.shape];
    const target = locate(this, node.address, size);
    const value = this.value(node.value, target.code.length === 0 ? prefer : 'd');
    const store = (register: string, to: Operand): Instruction => ({
      ...op(`st${register}`, to),
      volatile: node.volatile,
    });

    // A word that suits an index register is stored from there, unless finding the target would destroy it.
    const natural = value.register ?? (value.address ? 'x' : prefer);
    if (size === SIZE.word && natural !== 'd') {
      const { code, register } = toRegister(value, 'x');
      if (register !== 'x' || !changes(target.code, X))
        return inRegister([...code, ...target.code, store(register, target.operand)], register);
    }

    // Otherwise the value goes first, or the target goes first, or the value waits on the stack.
    const held = size === SIZE.byte ? 'b' : 'd';
    const loading = toD(value, size);
    if (!changes(target.code, D)) return inRegister([...loading, ...target.code, store(held, target.operand)]);
    const { code, operand } = withoutAccumulator(target);
    if (!changes(loading, X)) return inRegister([...code, ...loading, store(held, operand)]);
    return inRegister([...loading, registerOp('pshs', held), ...code, registerOp('puls', held), store(held, operand)]);
  }
}
