// The names and values that one frame of a paused program can see: its variables, its symbols, its registers and its
// memory. Expressions (expression.ts) are worked out against a Scope.
//
// A *cell* is what one address holds: a byte on the 6809, and a whole word on the other machines. Sizes count in cells.
import type { BitField, CodeLine, DataLabel, DebugVariable, DeclaredName } from '../common/debug-info';
import type { Notation } from '../common/notation';
import { dataBase, imageBase, type Processor, type Span } from '../common/processor';
import type { SymbolInfo } from '../common/toolchain';
import { UserError } from '../common/user-error';
import type { Edit } from './events';
import type { Frame } from './frames';
import type { DebugImage, Images } from './images';
import { DataModel, untypedCells, type ValueType } from './value-types';

/** The result of an expression. Exactly one of `number`, `address` and `register` says where its content is. */
export interface Value {
  /** A value without a type is a plain number. */
  type?: ValueType;
  number?: number;
  address?: number;
  register?: string;
  field?: BitField;
  /** For a number that was worked out from an address, such as `&x`, this is the type of what lies there. */
  target?: ValueType;
  /** For a label in assembly, whose number is its address, this is the type of its data. */
  labelled?: ValueType;
  /** A constant's `number` is exact. This gives the same constant as C works it out, with a type. */
  inC?: () => Value;
}

/** A member or an element of a value. Its suffix, such as `.x`, `->x` or `[3]`, names it when put after the whole. */
export interface Part {
  suffix: string;
  value: Value;
}

/** Returns the string or the array that a label stands on. Any other value is returned as it is. */
export function contentOf(value: Value): Value {
  return value.labelled?.kind === 'array' ? { type: value.labelled, address: value.number } : value;
}

export class Scope {
  /** The images whose names can be used, in the order of search: the frame's own, then the processor's others. */
  readonly visibleImages: DebugImage[];
  readonly model: DataModel;
  /** The scope that really reads the program's state. It is this one, except for the result of `forTypesOnly`. */
  evaluating: Scope = this;

  constructor(
    readonly processor: Processor,
    readonly frame: Frame,
    private readonly images: Images,
    readonly notation: Notation,
  ) {
    const others = images.loadedIn(processor).filter((image) => image !== frame.image);
    this.visibleImages = frame.image ? [frame.image, ...others] : others;
    this.model = new DataModel(processor.wordBits);
  }

  /** Returns a scope for an operand that C would not work out, as that of `sizeof`. All memory reads as zero there. */
  forTypesOnly(): Scope {
    const scope = new Scope(this.processor, this.frame, this.images, this.notation);
    scope.evaluating = this.evaluating;
    return scope;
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

  /** Returns the type of a typedef or of a tag such as `struct point`, or throws a UserError. */
  typeCalled(name: string): ValueType {
    const declared = this.findDeclared(name);
    if (declared && declared.value === undefined) return declared.type;
    if (name === 'byte' || name === 'word') return this.model.untyped(name);
    throw new UserError(`there is no type ${name}`);
  }

  /** A local hides any typedef, and a global or a label hides one that only another source has. */
  isTypeName(name: string): boolean {
    const declared = this.findDeclared(name);
    const isType = declared ? declared.value === undefined : name === 'byte' || name === 'word';
    if (!isType || this.locals.some((local) => local.name === name)) return false;
    return declared?.isOwn || !this.visibleImages.some(({ info }) => info.symbols.some((other) => other.name === name));
  }

  /** Looks up a name, passing over the locals. */
  lookUpGlobal(name: string): Value {
    const declared = this.findDeclared(name);
    const enumerator = declared?.value === undefined ? undefined : { number: declared.value, type: declared.type };
    if (enumerator && declared?.isOwn) return enumerator;
    for (const image of this.visibleImages) {
      const global = this.findGlobal(image, name);
      if (global) return this.variableValue(image, global);
      const symbol = image.info.symbols.find((other) => other.name === name);
      if (symbol) return this.symbolValue(image, symbol);
    }

    if (enumerator) return enumerator;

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
    if (this.evaluating !== this) return 0;
    if (type?.kind === 'real') return this.readReal(address, type.size);

    const whole = register === undefined ? this.readInteger(address, type?.size ?? 1) : this.readRegister(register);
    if (!type) return whole;
    const { shift, width } = field ?? { shift: 0, width: type.size * this.processor.wordBits };
    // JavaScript's bit operators stop at 32 bits, so the field is cut out by arithmetic.
    const range = 2 ** width;
    const bits = Math.floor(whole / 2 ** shift) % range;
    const isNegative = type.kind === 'integer' && type.signed && bits >= range / 2;
    return isNegative ? bits - range : bits;
  }

  /** Reads a value as an address. A negative int is one in the upper half of memory. */
  addressIn(value: Value): number {
    const number = Math.trunc(this.numberOf(value));
    const isNegativeInt = number < 0 && value.type?.kind === 'integer';
    return isNegativeInt ? this.model.wrapped(number, this.model.integer('int', false)) : number;
  }

  /** Returns where a pointer points, where any other variable lies, or else the address that a number gives. */
  placeOf(value: Value): number {
    return value.address === undefined || value.type?.kind === 'pointer' ? this.addressIn(value) : value.address;
  }

  /** Returns the memory that a variable or a label's data takes, or that an address points to. A register has none. */
  spanOf(value: Value): Span | undefined {
    const { address, number, type, labelled } = value;
    const processor = this.processor.id;
    if (address !== undefined) return { processor, address, size: type?.size || 1 };
    if (number === undefined) return undefined;
    return { processor, address: this.addressIn(value), size: (labelled ?? this.targetOf(value))?.size || 1 };
  }

  /** Finds the label whose text holds an address. The label's own address is given as the processor has it. */
  textAround(address: number): DataLabel | undefined {
    for (const image of this.visibleImages) {
      for (const symbol of image.info.symbols) {
        const data = image.dataOf(symbol);
        if (!data?.text) continue;
        const { number: start = 0 } = this.symbolValue(image, symbol);
        if (address >= start && address < start + data.length) return { ...data, address: start };
      }
    }
    return undefined;
  }

  /** A label of code moves with its image. A variable moves with the image's data. */
  symbolValue(image: DebugImage, symbol: SymbolInfo): Value {
    const codeBase = symbol.kind === 'code' ? imageBase(this.processor, image.name) : undefined;
    const base = image.isVariable(symbol) ? dataBase(this.processor, image.name) : codeBase;
    const data = image.dataOf(symbol);
    return { number: symbol.value + (base ?? 0), labelled: data?.length ? this.model.typeOf(data) : undefined };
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
  partsOf(whole: Value, maxElements: number): Part[] {
    const value = contentOf(whole);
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
  targetOf({ type, target }: Value): ValueType | undefined {
    if (type?.kind !== 'array' && type?.kind !== 'pointer') return target;
    const referred = type.kind === 'array' ? type.of : type.to;
    return typeof referred === 'number' ? this.images.referredType(type, referred) : referred;
  }

  /** Returns `whole[index]`. A label counts in its own items, and any other plain number in single cells. */
  element(whole: Value, index: number): Value {
    const type = this.targetOf(contentOf(whole)) ?? whole.labelled ?? untypedCells(1);
    return { type, address: this.addressIn(whole) + index * type.size };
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

  private variableValue({ name, info }: DebugImage, variable: DebugVariable): Value {
    const { location } = variable;
    const type = info.types[variable.type];
    if ('register' in location) return { type, register: location.register };
    if ('data' in location) return { type, address: dataBase(this.processor, name) + location.data };
    return { type, address: (this.frame.base ?? NaN) + location.frame };
  }

  /**
   * Finds a typedef, a tag or an enumerator. The frame's own source comes first, from its innermost block outwards, and
   * then the top level of the other sources. A structure that is only mentioned gives way to one that is defined.
   */
  private findDeclared(name: string): { type: ValueType; value?: number; isOwn: boolean } | undefined {
    const { line } = this.frame;
    const candidates = this.visibleImages.flatMap((image) =>
      image.declarationsOf(name).flatMap((declared) => {
        const isOwn = image === this.frame.image && line !== undefined && isDeclaredAt(declared, line);
        return isOwn || !declared.lines
          ? [{ type: image.info.types[declared.type], value: declared.value, isOwn }]
          : [];
      }),
    );
    // A source's declarations are in the order in which their scopes end, which puts the innermost first.
    const ranked = candidates.sort((left, right) => Number(right.isOwn) - Number(left.isOwn));
    return ranked.find(({ type }) => type.kind !== 'structure' || type.size > 0) ?? ranked.at(0);
  }

  private readReal(address: number, size: number): number {
    const real = this.processor.realOf?.(this.readCells(address, size));
    if (real === undefined) throw new UserError('this machine has no form for real numbers');
    return real;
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

function isDeclaredAt({ code, lines }: DeclaredName, { address, line }: CodeLine): boolean {
  const [start, end] = code;
  return address >= start && address < end && (!lines || (line >= lines[0] && line <= lines[1]));
}

function isInScope({ lines = [0, 0], location }: DebugVariable, line: number): boolean {
  const [first, last] = lines;
  // A parameter lies above the return address. It has its value from the function's first line, before it is declared.
  const isParameter = 'frame' in location && location.frame > 0;
  return line <= last && (line >= first || isParameter);
}
