// Writes a value for the debugger's list of variables, in the form that suits its type.
import { addressText, numberText } from '../common/notation';
import type { Scope, Value } from './scope';

const MAX_ELEMENTS = 8;
const MAX_CHARACTERS = 40;
/** Arrays and structures are written out to this many levels, and any deeper one as `{…}`. */
const MAX_DEPTH = 2;
const FLOAT_BYTES = 4;
const FLOAT_DIGITS = 7;
const DOUBLE_DIGITS = 15;
const SPACE = 0x20;
const DELETE = 0x7f;

/** `depth` counts the arrays and structures that the value is being written inside. */
export function valueText(scope: Scope, value: Value, depth = 0): string {
  const { type } = value;
  const number = scope.numberOf(value);
  switch (type?.kind) {
    case 'pointer': {
      const address = addressText(number, scope.notation);
      return isText(scope, value) && number !== 0 ? `${address} ${stringText(scope, number, Infinity)}` : address;
    }
    case 'real':
      return String(Number(number.toPrecision(type.size === FLOAT_BYTES ? FLOAT_DIGITS : DOUBLE_DIGITS)));
    case 'array':
      return isText(scope, value) ? stringText(scope, number, type.length) : aggregateText(scope, value, depth);
    case 'structure':
      return aggregateText(scope, value, depth);
    default:
      return type?.name ? integerText(number, type.name) : untypedText(scope, number);
  }
}

function isText(scope: Scope, value: Value): boolean {
  const name = scope.targetOf(value)?.name;
  return name === 'char' || name === 'unsigned char';
}

/** Writes the characters up to a zero, or up to `maxLength`, as a quoted string. */
function stringText({ processor }: Scope, address: number, maxLength: number): string {
  let text = '';
  while (text.length < maxLength) {
    const code = processor.read(address + text.length);
    if (!code) break;
    if (text.length === MAX_CHARACTERS) return `${JSON.stringify(text)}…`;
    text += String.fromCharCode(code);
  }
  return JSON.stringify(text);
}

/** Writes an array as `{1, 2, 3}`, and a structure as `{x: 1, y: 2}`. */
function aggregateText(scope: Scope, whole: Value, depth: number): string {
  if (depth >= MAX_DEPTH) return '{…}';
  const texts = scope.partsOf(whole, MAX_ELEMENTS + 1).map(({ suffix, value }) => {
    const text = valueText(scope, value, depth + 1);
    return suffix.startsWith('.') ? `${suffix.slice(1)}: ${text}` : text;
  });
  const shown = texts.length > MAX_ELEMENTS ? [...texts.slice(0, MAX_ELEMENTS), '…'] : texts;
  return `{${shown.join(', ')}}`;
}

/** A C integer is written in decimal, and a printable `char` also as its character. */
function integerText(number: number, typeName: string): string {
  const isCharacter = typeName.endsWith('char') && number >= SPACE && number < DELETE;
  return isCharacter ? `${number} '${String.fromCharCode(number)}'` : String(number);
}

/** A number without a type may be meant in either of two ways, so both are given: `$1F (31)`, or `262143 (-1)`. */
function untypedText({ notation, processor }: Scope, number: number): string {
  if (!Number.isInteger(number) || number <= 9) return String(number);
  if (notation.radix !== 10) return `${numberText(number, notation)} (${number})`;
  const range = 2 ** processor.wordBits;
  const hasSignBit = number >= range / 2 && number < range;
  return hasSignBit ? `${number} (${number - range})` : String(number);
}
