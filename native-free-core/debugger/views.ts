// What the debugger shows, as plain data.
import { covering, lastAt, type DebugInfo } from '../common/debug-info';
import type { Place } from '../common/diagnostics';
import { numberText } from '../common/notation';
import { imageBase, MAIN_IMAGE, type Processor, type Register } from '../common/processor';
import { UserError } from '../common/user-error';
import { parseExpression } from './expression';
import type { Places } from './images';
import { type Scope, type Value } from './scope';

const MAX_PARTS = 500;
const ADDRESSES_BEFORE = 6;
const INSTRUCTIONS_SHOWN = 40;

export interface VariableView {
  name: string;
  /** What names it to the debugger. */
  expression: string;
  text: string;
  type?: string;
  address?: number;
  hasParts?: boolean;
  isError?: boolean;
}

export interface InstructionView {
  address: number;
  /** Within the program that was started, where a breakpoint can go. */
  offset?: number;
  label?: string;
  text: string;
}

export interface FrameView {
  title: string;
  pc: number;
  place?: Place;
}

export interface Profile {
  total: number;
  /** Both with the costliest first. */
  functions: { name: string; cost: number; place?: Place }[];
  lines: (Place & { cost: number })[];
}

export type RegisterView = Register & { text: string; changed: boolean };

export function variableView(scope: Scope, expression: string, name = expression, known?: Value): VariableView {
  try {
    const value = known ?? parseExpression(expression)(scope);
    return {
      name,
      expression,
      text: scope.textOf(value),
      type: value.type?.name,
      address: value.address,
      hasParts: scope.partsOf(value, 1).length > 0,
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { name, expression, text: error.message, isError: true };
  }
}

export function partViews(scope: Scope, expression: string): VariableView[] {
  const whole = /^(::)?([\w.[\]]|->)+$/.test(expression) ? expression : `(${expression})`;
  return scope
    .partsOf(parseExpression(expression)(scope), MAX_PARTS)
    .map(([suffix, part]) => variableView(scope, whole + suffix, suffix.replace(/^(\.|->)/, ''), part));
}

export function globalViews(scope: Scope, { info }: Places): VariableView[] {
  if (imageBase(scope.processor, MAIN_IMAGE) === undefined) return [];
  return info.functions.length > 0 ? typedGlobalViews(scope, info) : labelViews(scope, info);
}

/** Of statics that share a name, only the one that the name means here is shown. */
function typedGlobalViews(scope: Scope, { globals }: DebugInfo): VariableView[] {
  const hidden = new Set(scope.locals.map(({ name }) => name));
  const names = [...new Set(globals.map(({ name }) => name))].slice(0, MAX_PARTS);
  return names.map((name) => variableView(scope, hidden.has(name) ? `::${name}` : name));
}

/** In assembly a variable has no type, so it is shown as the byte or the word at its label. */
function labelViews(scope: Scope, { symbols }: DebugInfo): VariableView[] {
  const data = symbols
    .filter(({ kind, definition }) => definition && kind !== 'code' && kind !== 'constant')
    .slice(0, MAX_PARTS);
  const taken = new Set(data.map(({ value }) => value));
  return data.map(({ name, value }) => {
    const width = scope.processor.wordBits === 8 && taken.has(value + 1) ? 'byte' : 'word';
    // An expression cannot spell every label, and two sections may each have a label of one name.
    const isNamed = /^[a-z_]\w*$/i.test(name) && scope.named(name).number === value;
    return variableView(scope, `${width}(${isNamed ? name : value})`, name);
  });
}

export function registerViews(scope: Scope, before: readonly Register[] | undefined): RegisterView[] {
  const { notation, processor } = scope;
  return processor.registers().map((register, index) => {
    const { value, bits, flags } = register;
    const letters =
      flags && [...flags].map((letter, place) => ((value >> (bits - 1 - place)) & 1 ? letter : '·')).join('');
    const text =
      letters ??
      (notation.radix === 10
        ? String(value >= 2 ** (processor.wordBits - 1) ? value - 2 ** bits : value)
        : numberText(value, notation, bits / 4));
    return { ...register, text, changed: before !== undefined && before[index].value !== value };
  });
}

export function frameViews(processor: Processor, places: Places): FrameView[] {
  return places.frames(processor).map(({ pc, line, routine }) => {
    const offset = pc - (imageBase(processor, MAIN_IMAGE) ?? Infinity);
    const title =
      routine?.name ?? (offset >= 0 ? places.nameAt(offset) : undefined) ?? processor.describe?.(pc) ?? String(pc);
    return { title, pc, place: line && { file: line.file, line: line.line } };
  });
}

export function instructionViews(processor: Processor, places: Places, pc: number): InstructionView[] {
  const offsetOf = (address: number): number | undefined =>
    address >= (imageBase(processor, MAIN_IMAGE) ?? Infinity)
      ? address - (imageBase(processor, MAIN_IMAGE) ?? 0)
      : undefined;
  const name = (address: number): string | undefined => places.labelAt(offsetOf(address) ?? -1);
  const from = (start: number): InstructionView[] => {
    const views: InstructionView[] = [];
    for (let address = start; views.length < INSTRUCTIONS_SHOWN && processor.read(address) !== undefined;) {
      const { text, size } = processor.disassemble(address, name);
      views.push({ address, offset: offsetOf(address), label: name(address), text });
      address += size;
    }
    return views;
  };
  // Instructions differ in length, so those before this one are known only from the source.
  const known = (address: number): boolean =>
    processor.wordBits > 8 || places.lineAt(processor, address)?.address === offsetOf(address);
  const starts = Array.from({ length: ADDRESSES_BEFORE }, (_, index) => pc - ADDRESSES_BEFORE + index).filter(
    (address) => address >= 0 && offsetOf(address) !== undefined && known(address),
  );
  return starts.map(from).find((views) => views.some(({ address }) => address === pc)) ?? from(pc);
}

export function profileOf(costs: Float64Array, { info, labels }: Places): Profile {
  const [functions, lines] = [
    new Map<string, Profile['functions'][number]>(),
    new Map<string, Profile['lines'][number]>(),
  ];
  const placeAt = (address: number): Place | undefined => {
    const line = covering(info.lines, address);
    return line && { file: line.file, line: line.line };
  };
  let total = 0;
  costs.forEach((cost, address) => {
    if (cost === 0) return;
    total += cost;
    const { name, address: start } = covering(info.functions, address) ??
      lastAt(labels, address) ?? { name: 'start', address };
    functions.set(name, { name, place: placeAt(start), cost: cost + (functions.get(name)?.cost ?? 0) });
    const place = placeAt(address);
    const key = `${place?.file}:${place?.line}`;
    if (place) lines.set(key, { ...place, cost: cost + (lines.get(key)?.cost ?? 0) });
  });
  const sorted = <Item extends { cost: number }>(items: Map<string, Item>): Item[] =>
    [...items.values()].sort((left, right) => right.cost - left.cost);
  return { total, functions: sorted(functions), lines: sorted(lines) };
}
