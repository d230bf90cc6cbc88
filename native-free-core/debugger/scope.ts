// The names and values that one frame of a paused program can see: its variables, its symbols, its registers and its
// memory. Expressions (expression.ts) are worked out against a Scope.
//
// A *cell* is what one address holds: a byte on the 6809, and a whole word on the other machines. Sizes count in cells.
import type { BitField, DebugType, DebugVariable } from '../common/debug-info';
import type { Notation } from '../common/notation';
import { imageBase, type Processor } from '../common/processor';
import type { SymbolInfo } from '../common/toolchain';
import { UserError } from '../common/user-error';
import type { Edit } from './events';
import type { Frame } from './frames';
import type { DebugImage, Images } from './images';

/** The result of an expression. Exactly one of `number`, `address` and `register` says where its content is. */
export interface Value {
  /** A value without a type is a plain number. */
  type?: DebugType;
  number?: number;
  address?: number;
  register?: string;
  field?: BitField;
  /** For a number that was worked out from an address, such as `&x`, this is the type of what lies there. */
  target?: DebugType;
}

/** A member or an element of a value. Its suffix, such as `.x`, `->x` or `[3]`, names it when put after the whole. */
export interface Part {
  suffix: string;
  value: Value;
}

/** Returns the type for memory that has no declaration. */
export const untypedCells = (size: number): DebugType => ({ kind: 'integer', signed: false, size, name: '' });

export class Scope {
  /** The images whose names can be used, in the order of search: the frame's own, then the processor's others. */
  readonly visibleImages: DebugImage[];

  constructor(
    readonly processor: Processor,
    readonly frame: Frame,
    private readonly images: Images,
    readonly notation: Notation,
  ) {
    const others = images.loadedIn(processor).filter((image) => image !== frame.image);
    this.visibleImages = frame.image ? [frame.image, ...others] : others;
  }

  /** The locals whose declarations have been passed. Of two with one name, the later declaration hides the other. */
  get locals(): DebugVariable[] {
    const { routine, line } = this.frame;
    if (!routine || !line) return [];
    const inScope = routine.locals.filter((local) => isInScope(local, line.line));
    return [...new Map(inScope.map((local) => [local.name, local])).values()];
  }

  /** Looks up a name, or throws a UserError. A name that starts with `%` can only be a register. */
  lookUp(name: string): Value {
    const { image } = this.frame;
    const local = this.locals.find((variable) => variable.name === name);
    return image && local ? this.variableValue(image, local) : this.lookUpGlobal(name);
  }

  /** Looks up a name, passing over the locals. */
  lookUpGlobal(name: string): Value {
    for (const image of this.visibleImages) {
      const global = this.findGlobal(image, name);
      if (global) return this.variableValue(image, global);
      const symbol = image.info.symbols.find((other) => other.name === name);
      if (symbol) return this.symbolValue(image, symbol);
    }

    const lowerCase = name.toLowerCase();
    const register = this.processor.registers().find((other) => other.name === lowerCase.replace('%', ''));
    if (register) return { register: register.name };

    // Some assemblers ignore the case of a label, so a symbol in another case is the last resort.
    for (const image of this.visibleImages) {
      const symbol = image.info.symbols.find((other) => other.name.toLowerCase() === lowerCase);
      if (symbol) return this.symbolValue(image, symbol);
    }
    throw new UserError(`nothing here is called ${name}`);
  }

  /** Reads a value as a number. As in C, an array stands for its address, and here so does a structure. */
  numberOf(value: Value): number {
    const { type, number, address = 0, register, field } = value;
    if (number !== undefined) return number;
    if (type && !['integer', 'pointer', 'real'].includes(type.kind)) return address;
    if (type?.kind === 'real') return this.processor.realOf?.(this.readCells(address, type.size)) ?? NaN;

    const whole = register === undefined ? this.readInteger(address, type?.size ?? 1) : this.readRegister(register);
    if (!type) return whole;
    const { shift, width } = field ?? { shift: 0, width: type.size * this.processor.wordBits };
    // JavaScript's bit operators stop at 32 bits, so the field is cut out by arithmetic.
    const range = 2 ** width;
    const bits = Math.floor(whole / 2 ** shift) % range;
    const isNegative = type.kind === 'integer' && type.signed && bits >= range / 2;
    return isNegative ? bits - range : bits;
  }

  /** Returns the edit that would store a number in a value's place, or throws a UserError if none can. */
  assignment({ type, address, register, field }: Value, number: number): Edit {
    const { id, wordBits } = this.processor;
    if (register !== undefined) return { kind: 'setRegister', processor: id, register, value: number };
    if (address === undefined || !type || field || !['integer', 'pointer'].includes(type.kind)) {
      throw new UserError('only a register, a word of memory, an integer or a pointer can be changed');
    }
    // Reading the old cells first refuses a value that runs off the end of memory.
    const cells = this.readCells(address, type.size).map((_, index) => {
      const shift = wordBits * (type.size - 1 - index);
      return Number(BigInt.asUintN(wordBits, BigInt(Math.trunc(number)) >> BigInt(shift)));
    });
    return { kind: 'writeMemory', processor: id, address, cells };
  }

  /** Lists a structure's members, an array's first elements, or what a pointer points to. */
  partsOf(value: Value, maxElements: number): Part[] {
    const { type, address = 0 } = value;
    switch (type?.kind) {
      case 'structure':
        return type.members.map(({ name, offset, field, type: index }) => ({
          suffix: `.${name}`,
          value: { type: this.images.referredType(type, index), address: address + offset, field },
        }));
      case 'array':
        return Array.from({ length: Math.min(type.length, maxElements) }, (_, index) => ({
          suffix: `[${index}]`,
          value: this.element(value, index),
        }));
      case 'pointer':
        return this.partsBehind(value);
      default:
        return [];
    }
  }

  /** Returns the type of what a pointer, an array or an address leads to. Other values lead to nothing. */
  targetOf({ type, target }: Value): DebugType | undefined {
    if (type?.kind === 'array') return this.images.referredType(type, type.of);
    if (type?.kind === 'pointer') return this.images.referredType(type, type.to);
    return target;
  }

  /** Returns `whole[index]`. A plain number is taken for the address of single cells. */
  element(whole: Value, index: number): Value {
    const type = this.targetOf(whole) ?? untypedCells(1);
    return { type, address: this.numberOf(whole) + index * type.size };
  }

  private partsBehind(pointer: Value): Part[] {
    if (this.targetOf(pointer)?.kind === 'opaque' || this.numberOf(pointer) === 0) return [];
    const target = this.element(pointer, 0);
    if (target.type?.kind !== 'structure') return [{ suffix: '[0]', value: target }];
    return this.partsOf(target, 0).map(({ suffix, value }) => ({ suffix: suffix.replace('.', '->'), value }));
  }

  /** Several files may each have a static of one name, and the frame's own file is then the one that is meant. */
  private findGlobal({ info }: DebugImage, name: string): DebugVariable | undefined {
    const candidates = info.globals.filter((variable) => variable.name === name);
    return candidates.find(({ file }) => file === this.frame.line?.file) ?? candidates.at(0);
  }

  private variableValue({ info }: DebugImage, variable: DebugVariable): Value {
    const { location } = variable;
    const type = info.types[variable.type];
    if ('register' in location) return { type, register: location.register };
    if ('data' in location) return { type, address: location.data };
    return { type, address: (this.frame.base ?? NaN) + location.frame };
  }

  /** A label of code moves with its image. Data lies at the same addresses in every process. */
  private symbolValue(image: DebugImage, { kind, value }: SymbolInfo): Value {
    const base = kind === 'code' ? imageBase(this.processor, image.name) : undefined;
    return { number: value + (base ?? 0) };
  }

  private readRegister(register: string): number {
    return this.processor.registers().find(({ name }) => name === register)?.value ?? 0;
  }

  /** The most significant cell comes first. */
  private readInteger(address: number, size: number): number {
    return this.readCells(address, size).reduce((whole, cell) => whole * 2 ** this.processor.wordBits + cell, 0);
  }

  private readCells(address: number, count: number): number[] {
    return Array.from({ length: count }, (_, index) => {
      const cell = this.processor.read(address + index);
      if (cell === undefined) throw new UserError(`there is no memory at ${address + index}`);
      return cell;
    });
  }
}

function isInScope({ lines = [0, 0], location }: DebugVariable, line: number): boolean {
  const [first, last] = lines;
  // A parameter lies above the return address. It has its value from the function's first line, before it is declared.
  const isParameter = 'frame' in location && location.frame > 0;
  return line <= last && (line >= first || isParameter);
}
