// What the debugger shows of a paused program: variables, registers, frames, instructions and memory. All of it is
// plain data with the text already written, so that it can be sent to the page.
import type { DebugInfo } from '../common/debug-info';
import type { Place } from '../common/diagnostics';
import { numberText } from '../common/notation';
import { MAIN_IMAGE, type Processor, type Register } from '../common/processor';
import type { SymbolInfo } from '../common/toolchain';
import { UserError } from '../common/user-error';
import { parseExpression } from './expression';
import { entryOf, framesOf, type Frame } from './frames';
import { imageOffsetOf, type DebugImage, type Images } from './images';
import { contentOf, type Scope, type Value } from './scope';
import { hexText, valueText } from './value-text';
import type { ValueType } from './value-types';

/** A list of variables or of elements is cut off at this length. */
const MAX_ROWS = 500;
/** The disassembly starts up to this many addresses before the present instruction. */
const MAX_ADDRESSES_BEFORE = 6;
const MAX_INSTRUCTIONS = 40;
const BITS_PER_HEX_DIGIT = 4;

const IDENTIFIER = /^[a-z_]\w*$/i;
/** An expression such as `::a.b[2]->c`, which needs no brackets before a further suffix. */
const POSTFIX_EXPRESSION = /^(::)?([\w.[\]]|->)+$/;

export interface VariableView {
  name: string;
  /** The expression that names the variable to the debugger. */
  expression: string;
  /** The value or, if `isError` is set, what is wrong with the expression. */
  text: string;
  /** The value with its whole numbers in hexadecimal. */
  hex?: string;
  type?: string;
  address?: number;
  hasParts?: boolean;
  isError?: boolean;
}

export interface InstructionView {
  address: number;
  /** The offset is there if the instruction lies in an image, and so can have a breakpoint. */
  offset?: number;
  /** The name of the image is left out for the program that was started. */
  image?: string;
  label?: string;
  text: string;
}

export interface FrameView {
  title: string;
  /** In assembly the title is the nearest label. This is the routine that was called, if that has another name. */
  called?: string;
  pc: number;
  place?: Place;
}

export interface MemoryView {
  address: number;
  cells: number[];
}

export interface RegisterView extends Register {
  text: string;
  hex: string;
  changed: boolean;
  /** For a register that can hold an address, the ways of looking at what it points to. */
  pointerForms?: { title: string; expression: string }[];
}

/** A caller that has the expression's value already passes it as `known`. */
export function variableView(scope: Scope, expression: string, name = expression, known?: Value): VariableView {
  try {
    const value = known ?? parseExpression(expression)(scope);
    const content = contentOf(value);
    return {
      name,
      expression,
      text: valueText(scope, value),
      hex: valueText(scope, value, 'hex'),
      type: content.type?.name,
      address: content.address,
      hasParts: scope.partsOf(value, 1).length > 0,
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { name, expression, text: error.message, isError: true };
  }
}

export function partViews(scope: Scope, expression: string): VariableView[] {
  const parts = scope.partsOf(parseExpression(expression)(scope), MAX_ROWS);
  const whole = POSTFIX_EXPRESSION.test(expression) ? expression : `(${expression})`;
  return parts.map(({ suffix, value }) => variableView(scope, whole + suffix, suffix.replace(/^(\.|->)/, ''), value));
}

/** Lists the globals of the frame's image or, in code without source, of the first image that the processor has. */
export function globalViews(scope: Scope): VariableView[] {
  const image = scope.visibleImages.at(0);
  if (!image) return [];
  return [...typedGlobalViews(scope, image.info), ...labelViews(scope, image)];
}

/** Of statics that share a name, only the one that the name means here is shown. */
function typedGlobalViews(scope: Scope, { globals }: DebugInfo): VariableView[] {
  const hidden = new Set(scope.locals.map(({ name }) => name));
  const names = [...new Set(globals.map(({ name }) => name))].slice(0, MAX_ROWS);
  return names.map((name) => variableView(scope, hidden.has(name) ? `::${name}` : name));
}

/** Lists the labels of data in assembly. Those that C has made for its variables have no description of their data. */
function labelViews(scope: Scope, image: DebugImage): VariableView[] {
  const { symbols, functions } = image.info;
  const hasContent = (symbol: SymbolInfo): boolean => {
    const data = image.dataOf(symbol);
    if (!image.isVariable(symbol)) return symbol.kind === 'code' && data !== undefined && data.length > 0;
    return data ? data.length > 0 : functions.length === 0;
  };
  const labels = symbols.filter((symbol) => symbol.definition && hasContent(symbol)).slice(0, MAX_ROWS);
  const addresses = new Set(labels.map(({ value }) => value));
  return labels.map((symbol) => {
    const { name, value } = symbol;
    // Without a description, a variable is shown as a word, or as a byte if another label follows after one byte.
    const guess = scope.model.untyped(addresses.has(value + 1) ? 'byte' : 'word');
    const { number: address, labelled: type = guess } = scope.symbolValue(image, symbol);
    // An expression cannot spell every label, and two sections may each have a label of one name.
    const isNameable = IDENTIFIER.test(name) && scope.lookUp(name).number === address;
    return variableView(scope, contentExpression(scope, isNameable ? name : String(address), type), name, {
      type,
      address,
    });
  });
}

/** Writes the expression for what lies at a label, or at an address that is given as a number. */
function contentExpression({ model }: Scope, place: string, { kind, name, size }: ValueType): string {
  if (kind === 'array') return IDENTIFIER.test(place) ? place : `(${name}) ${place}`;
  if (size > model.int.size) return `*(unsigned long *) ${place}`;
  return `${size < model.int.size ? 'byte' : 'word'}(${place})`;
}

/** A register is marked as changed if it differs from its counterpart in `before`. */
export function registerViews(scope: Scope, before: readonly Register[] | undefined): RegisterView[] {
  return scope.processor
    .registers()
    .map((register, index) => ({
      ...register,
      text: registerText(scope, register),
      hex: register.flags ? registerText(scope, register) : hexText(scope, register.value, register.bits),
      pointerForms: pointerForms(scope, register),
      changed: before !== undefined && before[index].value !== register.value,
    }));
}

function pointerForms({ model, processor }: Scope, { name, bits }: Register): RegisterView['pointerForms'] {
  if (bits < model.int.size * model.cellBits) return undefined;
  const forms = [{ title: 'a string', expression: `string(%${name})` }];
  if (model.hasBytes) forms.push({ title: 'bytes', expression: `(byte[16]) %${name}` });
  forms.push({ title: 'words', expression: `(word[8]) %${name}` });
  if (processor.segment) forms.push({ title: 'a segment', expression: `m[%${name}]` });
  return forms;
}

function registerText({ notation, processor }: Scope, { value, bits, flags }: Register): string {
  if (flags) {
    const isSet = (index: number): boolean => ((value >> (bits - 1 - index)) & 1) === 1;
    return [...flags].map((letter, index) => (isSet(index) ? letter : '·')).join('');
  }
  if (notation.radix !== 10) return numberText(value, notation, bits / BITS_PER_HEX_DIGIT);
  // Only a register that is as wide as a word has a sign bit.
  const isNegative = value >= 2 ** (processor.wordBits - 1);
  return String(isNegative ? value - 2 ** bits : value);
}

/**
 * A frame is called by the best name there is: its function, a label, the machine's own description, or its address.
 */
export function frameViews(processor: Processor, images: Images): FrameView[] {
  return framesOf(processor, images).map((frame) => frameView(processor, images, frame));
}

export function frameView(processor: Processor, images: Images, frame: Frame): FrameView {
  const { pc, line, routine } = frame;
  const location = images.locate(processor, pc);
  // A call that never returns may be a routine's last instruction, and then its return address is in the next routine.
  // Where calls are followed, the call's own entry names the routine.
  const stepBack = frame.isCaller && frame.pointer !== undefined ? 1 : 0;
  const name = location?.image.nameAt(location.offset, location.offset - stepBack);
  const title = routine?.name ?? name ?? processor.describe?.(pc) ?? String(pc);
  const view: FrameView = { title, pc, place: line && { file: line.file, line: line.line } };
  const entry = routine ? undefined : entryOf(processor, frame);
  const called = entry === undefined ? undefined : images.locate(processor, entry);
  const calledName = called?.image.entryName(called.offset);
  if (calledName !== undefined && calledName !== title.replace(/\+\d+$/, '')) view.called = calledName;
  return view;
}

/**
 * Disassembles around `pc`, starting a little earlier if an instruction is known to start there and to lead to `pc`.
 */
export function instructionViews(processor: Processor, images: Images, pc: number): InstructionView[] {
  for (let start = Math.max(0, pc - MAX_ADDRESSES_BEFORE); start < pc; start++) {
    if (!startsInstruction(processor, images, start)) continue;
    const instructions = disassembleFrom(processor, images, start);
    if (instructions.some(({ address }) => address === pc)) return instructions;
  }
  return disassembleFrom(processor, images, pc);
}

/** On a machine of bytes, instructions differ in length, so only the source can say where one starts. */
function startsInstruction(processor: Processor, images: Images, address: number): boolean {
  const location = imageOffsetOf(processor, address);
  if (!location) return false;
  return processor.wordBits > 8 || images.lineAt(processor, address)?.address === location.offset;
}

function disassembleFrom(processor: Processor, images: Images, start: number): InstructionView[] {
  const labelAt = (address: number): string | undefined => images.labelAt(processor, address);
  const instructions: InstructionView[] = [];
  let address = start;
  while (instructions.length < MAX_INSTRUCTIONS && processor.read(address) !== undefined) {
    const { text, size } = processor.disassemble(address, labelAt);
    const location = imageOffsetOf(processor, address);
    const instruction: InstructionView = { address, offset: location?.offset, label: labelAt(address), text };
    if (location && location.image !== MAIN_IMAGE) instruction.image = location.image;
    instructions.push(instruction);
    address += size;
  }
  return instructions;
}

/** Reads up to `count` cells: where a pointer points, where any other variable lies, or else at a number's address. */
export function memoryView(scope: Scope, expression: string, count: number): MemoryView {
  const address = scope.placeOf(parseExpression(expression)(scope));
  const cells: number[] = [];
  while (cells.length < count) {
    const cell = scope.processor.read(address + cells.length);
    if (cell === undefined) break;
    cells.push(cell);
  }
  return { address, cells };
}
