// A stopped program's variables, registers and memory, as values with types.
import type { DebugType, DebugVariable } from '../common/debug-info';
import { imageBase, MAIN_IMAGE, type Processor } from '../common/processor';
import { addressText, numberText, type Notation } from '../common/notation';
import { UserError } from '../common/user-error';
import type { Frame, Places } from './images';

export interface Value {
  /** Without one it is a plain number. */
  type?: DebugType;
  /** Exactly one of these three says where it is. */
  number?: number;
  address?: number;
  register?: string;
  field?: { shift: number; width: number };
  /** For a number that was worked out from an address: what lies there. */
  target?: DebugType;
}

const SHOWN_ELEMENTS = 8;
const SHOWN_CHARACTERS = 40;

export const cell = (size: number): DebugType => ({ kind: 'integer', signed: false, size, name: '' });

export class Scope {
  constructor(
    readonly processor: Processor,
    readonly frame: Frame,
    private readonly places: Places,
    readonly notation: Notation,
  ) {}

  /** Those whose declarations have been passed, without those that they hide. */
  get locals(): DebugVariable[] {
    const { routine, line } = this.frame;
    const known = (routine?.locals ?? []).filter(
      ({ lines = [0, 0], location }) =>
        line && line.line <= lines[1] && (line.line >= lines[0] || ('frame' in location && location.frame > 0)),
    );
    return [...new Map(known.map((local) => [local.name, local])).values()];
  }

  typeAt(index: number): DebugType {
    return this.places.info.types[index];
  }

  /** With `isGlobal`, a local of that name is passed over. */
  named(name: string, isGlobal = false): Value {
    const { processor, frame } = this;
    const { globals, symbols } =
      imageBase(processor, MAIN_IMAGE) === undefined ? { globals: [], symbols: [] } : this.places.info;
    const alike = globals.filter((other) => other.name === name);
    const variable =
      (isGlobal ? undefined : this.locals.find((local) => local.name === name)) ??
      alike.find(({ file }) => file === frame.line?.file) ??
      alike.at(0);
    if (variable) {
      const { location } = variable;
      const place =
        'register' in location
          ? location
          : { address: 'data' in location ? location.data : (frame.base ?? NaN) + location.frame };
      return { type: this.typeAt(variable.type), ...place };
    }
    const symbol = symbols.find((other) => other.name === name);
    const register = processor.registers().find((other) => other.name === name.replace('%', '').toLowerCase());
    const found =
      symbol ?? (register ? undefined : symbols.find((other) => other.name.toLowerCase() === name.toLowerCase()));
    if (found) return { number: found.value + (found.kind === 'code' ? (imageBase(processor, MAIN_IMAGE) ?? 0) : 0) };
    if (!register) throw new UserError(`nothing here is called ${name}`);
    return { register: register.name };
  }

  /** An array's or a structure's is its address. */
  numberOf(value: Value): number {
    const { type, number, address = 0, register, field } = value;
    if (number !== undefined) return number;
    if (type && !['integer', 'pointer', 'real'].includes(type.kind)) return address;
    const cells = register === undefined ? this.cellsAt(address, type?.size ?? 1) : [];
    if (type?.kind === 'real') return this.processor.realOf?.(cells) ?? NaN;
    const whole =
      register === undefined
        ? this.joined(cells)
        : (this.processor.registers().find(({ name }) => name === register)?.value ?? 0);
    const range = 2 ** (field?.width ?? (type?.size ?? Infinity) * this.processor.wordBits);
    const bits = Math.floor(whole / 2 ** (field?.shift ?? 0)) % range;
    return type?.kind === 'integer' && type.signed && bits >= range / 2 ? bits - range : bits;
  }

  /** Returns what makes the change. */
  assignment({ type, address, register, field }: Value, number: number): (processor: Processor) => void {
    if (register !== undefined) return (processor) => processor.setRegister(register, number);
    if (address === undefined || !type || field || !['integer', 'pointer'].includes(type.kind))
      throw new UserError('only a register, a word of memory, an integer or a pointer can be changed');
    const { wordBits } = this.processor;
    const cells = this.cellsAt(address, type.size).map((_, index) =>
      Number(BigInt.asUintN(wordBits, BigInt(Math.trunc(number)) >> BigInt(wordBits * (type.size - 1 - index)))),
    );
    return (processor) => cells.forEach((part, index) => processor.write(address + index, part));
  }

  /** Each with what follows the whole's name to name it. */
  partsOf(value: Value, most: number): [suffix: string, value: Value][] {
    const { type, address = 0 } = value;
    if (type?.kind === 'structure')
      return type.members.map(({ name, type, offset, field }) => [
        `.${name}`,
        { type: this.typeAt(type), address: address + offset, field },
      ]);
    if (type?.kind === 'array')
      return Array.from({ length: Math.min(type.length, most) }, (_, index) => [
        `[${index}]`,
        this.element(value, index),
      ]);
    if (type?.kind !== 'pointer' || this.typeAt(type.to).kind === 'opaque' || this.numberOf(value) === 0) return [];
    const target = this.element(value, 0);
    return target.type?.kind === 'structure'
      ? this.partsOf(target, most).map(([suffix, part]) => [`->${suffix.slice(1)}`, part])
      : [['[0]', target]];
  }

  /** Undefined for what is neither a pointer nor an array. */
  targetOf({ type, target }: Value): DebugType | undefined {
    return type?.kind === 'array' ? this.typeAt(type.of) : type?.kind === 'pointer' ? this.typeAt(type.to) : target;
  }

  /** A plain number points to single addresses. */
  element(whole: Value, index: number): Value {
    const of = this.targetOf(whole) ?? cell(1);
    return { type: of, address: this.numberOf(whole) + index * of.size };
  }

  textOf(value: Value, depth = 0): string {
    const { type } = value;
    const { notation } = this;
    const number = this.numberOf(value);
    const isText =
      (type?.kind === 'array' || type?.kind === 'pointer') &&
      /^(unsigned )?char$/.test(this.element(value, 0).type?.name ?? '');
    if (type?.kind === 'pointer')
      return addressText(number, notation) + (isText && number !== 0 ? ` ${this.stringAt(number, Infinity)}` : '');
    if (type?.kind === 'real') return String(Number(number.toPrecision(type.size === 4 ? 7 : 15)));
    if (type?.kind === 'array' && isText) return this.stringAt(number, type.length);
    if (type?.kind === 'array' || type?.kind === 'structure') {
      const parts =
        depth > 1
          ? []
          : this.partsOf(value, SHOWN_ELEMENTS + 1).map(
              ([suffix, part]) => (suffix[0] === '.' ? `${suffix.slice(1)}: ` : '') + this.textOf(part, depth + 1),
            );
      return `{${[...parts.slice(0, SHOWN_ELEMENTS), ...(depth > 1 || parts.length > SHOWN_ELEMENTS ? ['…'] : [])].join(', ')}}`;
    }
    if (type?.name.endsWith('char') && number >= 0x20 && number < 0x7f)
      return `${number} '${String.fromCharCode(number)}'`;
    if (type?.name || !Number.isInteger(number) || number <= 9) return String(number);
    const range = 2 ** this.processor.wordBits;
    return notation.radix !== 10
      ? `${numberText(number, notation)} (${number})`
      : number >= range / 2 && number < range
        ? `${number} (${number - range})`
        : String(number);
  }

  private cellsAt(address: number, count: number): number[] {
    return Array.from({ length: count }, (_, index) => {
      const part = this.processor.read(address + index);
      if (part === undefined) throw new UserError(`there is no memory at ${address + index}`);
      return part;
    });
  }

  private joined(cells: readonly number[]): number {
    return cells.reduce((whole, part) => whole * 2 ** this.processor.wordBits + part, 0);
  }

  private stringAt(address: number, room: number): string {
    let text = '';
    while (text.length < room) {
      const code = this.processor.read(address + text.length);
      if (!code) break;
      if (text.length === SHOWN_CHARACTERS) return `${JSON.stringify(text)}…`;
      text += String.fromCharCode(code);
    }
    return JSON.stringify(text);
  }
}
