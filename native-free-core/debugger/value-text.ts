// Writes a value for the debugger's list of variables, in the form that suits its type.
import type { TextForm } from '../common/debug-info';
import { hex } from '../common/format';
import { addressText, numberText } from '../common/notation';
import { contentOf, type Scope, type Value } from './scope';
import type { ValueType } from './value-types';

/** `hex` writes every whole number in hexadecimal. `usual` goes by the value's type and the machine's notation. */
export type Radix = 'usual' | 'hex';

const MAX_ELEMENTS = 8;
const MAX_CHARACTERS = 40;
/** Arrays and structures are written out to this many levels, and any deeper one as `{…}`. */
const MAX_DEPTH = 2;
const FLOAT_DIGITS = 7;
const DOUBLE_DIGITS = 15;
const BITS_PER_HEX_DIGIT = 4;
const SPACE = 0x20;
const DELETE = 0x7f;
const MAX_BYTE = 0xff;
const ESCAPES: Record<string, string | undefined> = {
  '\0': '\\0',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\f': '\\f',
  '\r': '\\r',
  '"': '\\"',
  '\\': '\\\\',
};

/** A label is written as its address, followed by its string or its array if it has one. */
export function valueText(scope: Scope, value: Value, radix: Radix = 'usual'): string {
  const writer = new Writer(scope, radix);
  const content = contentOf(value);
  const text = writer.text(content, 0);
  return content === value ? text : `${writer.address(scope.numberOf(value))} ${text}`;
}

/** Writes a number as so many bits hold it. Without `bits`, a negative number keeps its sign. */
export function hexText({ notation }: Scope, number: number, bits?: number): string {
  const prefix = notation.radix === 16 ? notation.prefix : '0x';
  if (bits === undefined) return `${number < 0 ? '-' : ''}${prefix}${hex(Math.abs(number), 1)}`;
  return prefix + hex(number < 0 ? number + 2 ** bits : number, Math.ceil(bits / BITS_PER_HEX_DIGIT));
}

class Writer {
  constructor(
    private readonly scope: Scope,
    private readonly radix: Radix,
  ) {}

  /** `depth` counts the arrays and structures that the value is being written inside. */
  text(value: Value, depth: number): string {
    const { type } = value;
    const number = this.scope.numberOf(value);
    switch (type?.kind) {
      case 'pointer': {
        const address = this.address(number);
        return this.isText(value) && number !== 0 ? `${address} ${this.cString(number, Infinity)}` : address;
      }
      case 'real':
        return String(Number(number.toPrecision(type.name === 'float' ? FLOAT_DIGITS : DOUBLE_DIGITS)));
      case 'array':
        return this.array(value, type, depth);
      case 'structure':
        return this.aggregate(value, depth);
      default:
        return this.integer(number, value, depth);
    }
  }

  address(address: number): string {
    const { notation } = this.scope;
    return this.radix === 'hex' && notation.radix !== 16
      ? hexText(this.scope, address)
      : addressText(address, notation);
  }

  private isText(value: Value): boolean {
    const name = this.scope.targetOf(value)?.name;
    return name === 'char' || name === 'unsigned char';
  }

  /** An array without a C type has its length in front, since no declaration tells it. */
  private array(value: Value, type: ValueType & { kind: 'array' }, depth: number): string {
    const { address = 0 } = value;
    if ('text' in type && type.text) return this.labelString(address, type.length, type.text);
    // An array of unsigned characters is as likely to hold bytes as text.
    const isBytes = this.radix === 'hex' && this.scope.targetOf(value)?.name === 'unsigned char';
    if (this.isText(value) && !isBytes) return this.cString(address, type.length);
    const elements = this.aggregate(value, depth);
    return depth === 0 && this.scope.targetOf(value)?.name === '' ? `[${type.length}] ${elements}` : elements;
  }

  /** Writes an array as `{1, 2, 3}`, and a structure as `{x: 1, y: 2}`. */
  private aggregate(whole: Value, depth: number): string {
    if (depth >= MAX_DEPTH) return '{…}';
    const parts = this.scope.partsOf(whole, MAX_ELEMENTS + 1);
    const texts = parts.slice(0, MAX_ELEMENTS).map(({ suffix, value }) => {
      const text = this.text(value, depth + 1);
      return suffix.startsWith('.') ? `${suffix.slice(1)}: ${text}` : text;
    });
    return `{${[...texts, ...(parts.length > MAX_ELEMENTS ? ['…'] : [])].join(', ')}}`;
  }

  /** A C integer is written in decimal, and a printable `char` also as its character. */
  private integer(number: number, { type, field }: Value, depth: number): string {
    const { scope } = this;
    const isCharacter = type?.name.endsWith('char') && number >= SPACE && number < DELETE;
    const character = isCharacter ? ` '${String.fromCharCode(number)}'` : '';
    if (this.radix === 'hex' && Number.isInteger(number)) {
      const bits = type?.kind === 'integer' ? (field?.width ?? type.size * scope.model.cellBits) : undefined;
      return hexText(scope, number, bits) + character;
    }
    return type?.name ? `${number}${character}` : untypedText(scope, number, depth > 0);
  }

  /** A C string ends at a zero. In a machine of words it also ends at any word that is no character, such as -1. */
  private cString(address: number, maxLength: number): string {
    const codes = this.cells(address, maxLength);
    const end = codes.findIndex((code) => code === 0 || code > MAX_BYTE);
    return quoted(String.fromCharCode(...(end < 0 ? codes : codes.slice(0, end))));
  }

  /** A label's string is as long as its data, apart from a last cell that only ends it. */
  private labelString(address: number, length: number, { isMarked, alphabet }: TextForm): string {
    const cells = this.cells(address, length);
    if (alphabet) return quoted(cells.map((cell) => unpacked(cell, this.scope.model.cellBits, alphabet)).join(''));
    const last = cells.at(-1) ?? 1;
    if (cells.length === length && (last === 0 || last > MAX_BYTE)) cells.pop();
    const text = String.fromCharCode(...cells.map((cell) => cell & MAX_BYTE));
    if (!isMarked) return quoted(text);
    // A table of marked strings is written as one string after another.
    const strings = text.slice(0, MAX_CHARACTERS).split(/(?<=[\x80-\xff])/);
    const unmarked = strings.map((string) =>
      string.replace(/[\x80-\xff]/, (last) => String.fromCharCode(last.charCodeAt(0) & DELETE)),
    );
    return unmarked.map(quoted).join(' ') + (text.length > MAX_CHARACTERS ? '…' : '');
  }

  /** Reads a little more than can be shown, or up to the end of memory. */
  private cells(address: number, length: number): number[] {
    const cells: number[] = [];
    while (cells.length < Math.min(length, MAX_CHARACTERS + 1)) {
      const cell = this.scope.processor.read(address + cells.length);
      if (cell === undefined) break;
      cells.push(cell);
    }
    return cells;
  }
}

function unpacked(cell: number, cellBits: number, alphabet: string): string {
  const codeBits = Math.log2(alphabet.length);
  let text = '';
  for (let shift = cellBits - codeBits; shift >= 0; shift -= codeBits)
    text += alphabet[(cell >> shift) % alphabet.length];
  return text;
}

function quoted(text: string): string {
  const escaped = text
    .slice(0, MAX_CHARACTERS)
    .replace(/["\\\p{Cc}]/gu, (character) => ESCAPES[character] ?? `\\x${hex(character.charCodeAt(0), 2)}`);
  return `"${escaped}"${text.length > MAX_CHARACTERS ? '…' : ''}`;
}

/**
 * A number without a type may be meant in either of two ways, so both are given: `$1F (31)`, or `262143 (-1)`. Within
 * an array there is room only for the second.
 */
function untypedText({ notation, processor }: Scope, number: number, isBrief: boolean): string {
  if (!Number.isInteger(number) || number <= 9) return String(number);
  if (notation.radix !== 10) return isBrief ? String(number) : `${numberText(number, notation)} (${number})`;
  const range = 2 ** processor.wordBits;
  if (number < range / 2 || number >= range) return String(number);
  return isBrief ? String(number - range) : `${number} (${number - range})`;
}
