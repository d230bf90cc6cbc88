// From a checked translation unit to RMA source.
import { latin1Text } from '../../../common/bytes';
import type { Place } from '../../../common/diagnostics';
import { deepestChain, type StackUse } from './code/call-chains';
import { settleDistances } from './code/distances';
import { D, U, Y } from './code/effects';
import { addFrame } from './code/frame';
import { label, labelOf, type Code, type Instruction } from './code/instruction';
import { linesOf, statement, sum } from './code/print';
import { SAVED_U_SIZE } from './front/statements';
import type { DataDefinition, FunctionDefinition, TranslationUnit } from './front/tree';
import { addressOf } from './ir/build';
import { contains, isParameter, valueOf, type Datum, type Routine, type Storage } from './ir/ir';
import { improveLoops } from './ir/loops';
import { lower } from './ir/lower';
import { allocateRegisters } from './ir/registers';
import { isCallOf, loopTailCalls } from './ir/tail-calls';
import { optimiseBody, optimiseWhole } from './optimise/optimise';
import { significant } from './preprocess/token';
import { Selector } from './select/selector';

const ITEMS_ON_A_LINE = 16;
/** More would leave the library too little of the usual stack, so the psect asks the linker for it. */
const MOST_UNANNOUNCED_STACK = 256;
const MOST_STACK = 0xffff;

export interface CodeOptions {
  psect: string;
  edition?: number;
  /** Off, every variable keeps one place and every line its own code. */
  optimise?: boolean;
  checkStack?: boolean;
  profile?: boolean;
}

export interface AssemblyLine {
  text: string;
  /** The C that it comes from. */
  place?: Place;
  /** For an instruction, the bytes between S and the function's return address. */
  depth?: number;
}

export const isPrivateLabel = (name: string): boolean => /^_\d+$/.test(name);

function dataLines(data: readonly Datum[]): string[] {
  const lines: string[] = [];
  for (let start = 0, end; start < data.length; start = end) {
    const first = data[start];
    const runOf = (test: (datum: Datum) => boolean, most: number): number => {
      let at = start;
      while (at < data.length && at - start < most && test(data[at])) at++;
      return at;
    };
    const isPrintable = (datum: Datum): boolean =>
      typeof datum === 'number' && datum >= 0x20 && datum < 0x7f && datum !== 0x22;
    if (typeof first !== 'number') {
      lines.push(statement('fdb', sum(first.storage.label, first.offset)));
      end = start + 1;
    } else if ((end = runOf((datum) => datum === 0, Infinity)) - start > 4)
      lines.push(statement('rzb', String(end - start)));
    else if ((end = runOf(isPrintable, 64)) - start > 3)
      lines.push(statement('fcc', `"${latin1Text(Uint8Array.from(data.slice(start, end) as number[]))}"`));
    else
      lines.push(
        statement(
          'fcb',
          (data.slice(start, (end = runOf((datum) => typeof datum === 'number', ITEMS_ON_A_LINE))) as number[]).join(),
        ),
      );
  }
  return lines;
}

const definedAs = ({ label }: Storage, exported: boolean): string =>
  exported && !isPrivateLabel(label) ? `${label}:` : label;

function variableLines({ storage, exported, initial, at }: DataDefinition): AssemblyLine[] {
  const [first, ...rest] = initial?.some((datum) => datum !== 0)
    ? dataLines(initial)
    : [statement('rmb', String(storage.size))];
  return [definedAs(storage, exported) + first, ...rest].map((text) => ({ text, place: at }));
}

class Generator {
  readonly stackUses = new Map<string, StackUse>();
  private readonly constants = new Map<string, string>();
  private readonly defined: Set<string>;
  private readonly unplaced: Map<string, number[]>;
  private readonly sizes = new Map<Instruction, number>();

  constructor(
    private readonly unit: TranslationUnit,
    private readonly options: CodeOptions,
    private readonly newLabel: () => string,
  ) {
    this.defined = new Set(unit.code.flatMap((item) => (item.kind === 'function' ? [item.storage.label] : [])));
    this.unplaced = new Map(Array.from(unit.literals, ([{ label }, bytes]) => [label, bytes]));
  }

  code(): AssemblyLine[] {
    const { unit } = this;
    const code = unit.code.flatMap((item): Code =>
      item.kind === 'function' ? this.routine(item) : [{ mnemonic: 'raw', text: item.text, place: item.place }],
    );
    const pointedAt = unit.data.flatMap(({ initial = [] }) =>
      initial.flatMap((datum) => (typeof datum === 'number' ? [] : [datum.storage.label])),
    );
    const all = [...code, ...this.literals(pointedAt, undefined)];
    settleDistances(all, (instruction) => this.sizes.get(instruction));
    return all.flatMap((instruction) =>
      linesOf(instruction).map((text) => ({ text, place: instruction.place, depth: instruction.depth })),
    );
  }

  private readonly constant = (bytes: number[]): string => {
    const name = this.constants.get(bytes.join()) ?? this.newLabel();
    if (!this.constants.has(bytes.join())) this.unplaced.set(name, bytes);
    this.constants.set(bytes.join(), name);
    return name;
  };

  /** Each lies after the first function that uses it, where a short offset may reach it. */
  private literals(names: readonly string[], place: Place | undefined): Code {
    return names.flatMap((name) => {
      const bytes = this.unplaced.get(name);
      if (!bytes || !this.unplaced.delete(name)) return [];
      const lines = dataLines(bytes).map((text): Instruction => ({ mnemonic: 'raw', text, place }));
      lines.forEach((line, index) => this.sizes.set(line, index === 0 ? bytes.length : 0));
      return [{ ...label(name), place }, ...lines];
    });
  }

  private addProfiling({ statements, storage, place }: Routine, written: string): void {
    const [callee, name] = [
      '_prof',
      this.constant([...Array.from(significant(written), (character) => character.charCodeAt(0)), 0]),
    ].map((label) => addressOf({ space: 'code', label, size: 0 }));
    statements.unshift({
      kind: 'evaluate',
      value: { kind: 'call', shape: 'word', callee, args: [addressOf(storage), name] },
      place,
      loops: 0,
    });
  }

  private routine(definition: FunctionDefinition): Code {
    const { optimise = true, checkStack = true, profile } = this.options;
    const { newLabel, constant } = this;
    const routine = { ...lower(definition, newLabel), plain: definition.plain || !optimise };
    const { plain, place, storage, exported } = routine;
    if (profile) this.addProfiling(routine, definition.name);
    const isRecursive = routine.statements
      .map(valueOf)
      .some((value) => value && contains(value, (node) => isCallOf(node, storage)));
    const parameters = definition.locals
      .map((local) => local.storage)
      .filter(isParameter)
      .sort((left, right) => (left.position ?? 0) - (right.position ?? 0));
    // With the stack checked, recursion without end must still be reported, and not become a loop.
    const hasPrototype = definition.type.kind === 'function' && definition.type.prototype !== undefined;
    if (!plain && !checkStack && !profile) loopTailCalls(routine, parameters, hasPrototype, newLabel);
    if (!plain) improveLoops(routine);
    // In the frame, a variable can be seen from a deeper call, and watched.
    if (!optimise && !definition.plain) for (const local of definition.locals) local.storage.wantsRegister = false;
    const saved = allocateRegisters(
      routine,
      definition.locals.map((local) => local.storage),
    );
    const selector = new Selector({ newLabel, constant });
    let body = routine.statements.flatMap((step) => selector.statement(step));
    // Assembly in a function may leave its result in D.
    if (definition.plain)
      body = body.map((step) => (step.mnemonic === 'return' ? { ...step, passes: step.passes ?? D } : step));
    if (optimise)
      body = optimiseBody(body, { plain, kept: (saved.includes('u') ? 0 : U) | (saved.includes('y') ? 0 : Y) });
    const lowest = Math.min(-SAVED_U_SIZE, ...definition.locals.map((local) => local.storage.position ?? 0));
    const framed = addFrame(body, {
      saved,
      plainLocals: plain ? -lowest - SAVED_U_SIZE : undefined,
      checksStack: checkStack,
      checkedLabel: isRecursive && !plain ? newLabel() : undefined,
    });
    const code =
      optimise && !plain
        ? optimiseWhole(framed.code, newLabel, (callee) => !checkStack || !this.defined.has(callee))
        : framed.code;
    this.stackUses.set(storage.label, { bytes: framed.stackBytes, mentions: code.map(labelOf) });
    return [
      { ...label(storage.label), text: definedAs(storage, exported), place },
      ...code.map((instruction) => ({ ...instruction, place: instruction.place ?? place })),
      ...this.literals(code.map(labelOf), definition.end),
    ];
  }
}

export function generate(unit: TranslationUnit, options: CodeOptions, newLabel: () => string): AssemblyLine[] {
  const generator = new Generator(unit, options, newLabel);
  const code = generator.code();
  const deepest = deepestChain(generator.stackUses);
  const stack = deepest > MOST_UNANNOUNCED_STACK ? Math.min(deepest, MOST_STACK) : 0;
  const line = (mnemonic: string, operand?: string): AssemblyLine => ({ text: statement(mnemonic, operand) });
  const sections = (['direct', 'data'] as const).flatMap((space) => {
    const lines = unit.data.filter(({ storage }) => storage.space === space).flatMap(variableLines);
    return lines.length === 0 ? [] : [line('vsect', space === 'direct' ? 'dp' : ''), ...lines, line('endsect')];
  });
  return [
    line('psect', `${options.psect},0,0,${options.edition ?? 0},${stack},0`),
    ...sections,
    ...code,
    ...Array.from(unit.needs, (name) => line('fdb', name)),
    line('endsect'),
  ];
}
