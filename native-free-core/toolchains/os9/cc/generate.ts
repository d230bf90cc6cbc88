// The back end of the C compiler. It takes each function of the checked tree through ir/, select/, optimise/ and code/,
// and puts the results together with the data as the lines of one psect in RMA's assembly language.
import type { Place } from '../../../common/diagnostics';
import { deepestChain, type StackUse } from './code/call-chains';
import { dataLines } from './code/data';
import { relaxBranches } from './code/distances';
import { D, U, Y } from './code/effects';
import { addFrame, SAVED_U_SIZE } from './code/frame';
import { label, labelOf, type Code, type Instruction } from './code/instruction';
import { linesOf, statement } from './code/print';
import type { DataDefinition, FunctionDefinition, TranslationUnit } from './front/tree';
import { addressOf } from './ir/build';
import { anyNode, isParameter, type Expression, type Routine, type Storage } from './ir/ir';
import { improveLoops } from './ir/loops';
import { lower } from './ir/lower';
import { allocateRegisters } from './ir/registers';
import { isCallOf, loopTailCalls } from './ir/tail-calls';
import { optimiseBody, optimiseWhole } from './optimise/optimise';
import { significant } from './preprocess/token';
import { Selector } from './select/selector';

/** Using more would leave the library too little of the default stack, so the psect then asks the linker for it. */
const MAX_UNANNOUNCED_STACK = 256;
const MAX_STACK = 0xffff;

export interface CodeOptions {
  psect: string;
  edition?: number;
  /** Without the optimiser, every variable keeps one place and every line of C has its own code. */
  optimise?: boolean;
  /** Makes each function check on entry that the stack has room for it. */
  checkStack?: boolean;
  /** Makes each function count its calls. */
  profile?: boolean;
}

export interface AssemblyLine {
  text: string;
  /** The place in the C that the line comes from. */
  place?: Place;
  /** For an instruction, the bytes between S and the function's return address. */
  depth?: number;
}

/** Whether the compiler made the label up. Such labels are `_1`, `_2` and so on. */
export const isPrivateLabel = (name: string): boolean => /^_\d+$/.test(name);

/** Writes a label where it is defined. In RMA, a colon after a label exports it. */
const definedAs = ({ label }: Storage, exported: boolean): string =>
  exported && !isPrivateLabel(label) ? `${label}:` : label;

/** Defines a static variable. One that starts as zero only reserves its room, and takes none in the module. */
function variableLines({ storage, exported, initial, at }: DataDefinition): AssemblyLine[] {
  const [first, ...rest] = initial?.some((datum) => datum !== 0)
    ? dataLines(initial)
    : [statement('rmb', String(storage.size))];
  return [definedAs(storage, exported) + first, ...rest].map((text) => ({ text, place: at }));
}

/** Returns how many bytes the locals take at the positions that the parser gave them. */
function fixedLocalBytes(locals: readonly Storage[]): number {
  const lowest = Math.min(-SAVED_U_SIZE, ...locals.map(({ position }) => position ?? 0));
  return -lowest - SAVED_U_SIZE;
}

class Generator {
  /** What each function needs of the stack, by its label. */
  readonly stackUses = new Map<string, StackUse>();
  /** The labels of long and floating constants by their bytes, so that equal constants are stored once. */
  private readonly constants = new Map<string, string>();
  /** The labels of this file's functions. */
  private readonly defined: Set<string>;
  /** The literals that have not yet been put among the code, by their labels. */
  private readonly unplaced: Map<string, number[]>;
  /** The sizes of the lines that hold literals, which a branch over them must allow for. */
  private readonly sizes = new Map<Instruction, number>();

  constructor(
    private readonly unit: TranslationUnit,
    private readonly options: CodeOptions,
    private readonly newLabel: () => string,
  ) {
    this.defined = new Set(unit.code.flatMap((item) => (item.kind === 'function' ? [item.storage.label] : [])));
    this.unplaced = new Map(Array.from(unit.literals, ([{ label }, bytes]) => [label, bytes]));
  }

  /** Generates every function, with the literals and the lines of #asm that stand between them. */
  code(): AssemblyLine[] {
    const { unit } = this;
    const code = unit.code.flatMap((item): Code =>
      item.kind === 'function' ? this.routine(item) : [{ mnemonic: 'raw', text: item.text, place: item.place }],
    );
    // A string that only a variable's initialiser mentions goes at the end.
    const pointedAt = unit.data.flatMap(({ initial = [] }) =>
      initial.flatMap((datum) => (typeof datum === 'number' ? [] : [datum.storage.label])),
    );
    const all = [...code, ...this.literals(pointedAt, undefined)];
    relaxBranches(all, (instruction) => this.sizes.get(instruction));
    return all.flatMap((instruction) =>
      linesOf(instruction).map((text) => ({ text, place: instruction.place, depth: instruction.depth })),
    );
  }

  /** Returns the label of a constant with these bytes, making one if there is none yet. */
  private constant(bytes: number[]): string {
    const key = bytes.join();
    const existing = this.constants.get(key);
    if (existing !== undefined) return existing;
    const name = this.newLabel();
    this.constants.set(key, name);
    this.unplaced.set(name, bytes);
    return name;
  }

  /**
   * Places those of the named literals that have no place yet. Near their first user, a short offset may reach them.
   */
  private literals(names: readonly string[], place: Place | undefined): Code {
    const code: Code = [];
    for (const name of names) {
      const bytes = this.unplaced.get(name);
      if (!bytes) continue;
      this.unplaced.delete(name);
      code.push({ ...label(name), place });
      for (const [index, text] of dataLines(bytes).entries()) {
        const line = { mnemonic: 'raw', text, place };
        this.sizes.set(line, index === 0 ? bytes.length : 0);
        code.push(line);
      }
    }
    return code;
  }

  /** Starts the routine with `_prof(function, "name")`, which counts the call. */
  private addProfiling({ statements, storage, place }: Routine, name: string): void {
    const inCode = (label: string): Expression => addressOf({ space: 'code', label, size: 0 });
    const characters = Array.from(significant(name), (character) => character.charCodeAt(0));
    const args = [addressOf(storage), inCode(this.constant([...characters, 0]))];
    const value: Expression = { kind: 'call', shape: 'word', callee: inCode('_prof'), args };
    statements.unshift({ kind: 'evaluate', value, place, loops: 0 });
  }

  /** Takes one function through the whole back end. */
  private routine(definition: FunctionDefinition): Code {
    const { optimise = true, checkStack = true, profile } = this.options;
    const { newLabel } = this;
    const { storage, exported, at: place } = definition;
    const hasFixedFrame = definition.plain || !optimise;
    const locals = definition.locals.map((local) => local.storage);

    const routine = lower(definition, hasFixedFrame, newLabel);
    if (profile) this.addProfiling(routine, definition.name);
    const isRecursive = anyNode(routine.statements, (node) => isCallOf(node, storage));
    if (!hasFixedFrame) this.improve(routine, definition);
    // The debugger can watch a variable, and show it from a deeper call, only if the variable is in the frame.
    if (!optimise && !definition.plain) for (const local of locals) local.wantsRegister = false;
    const saved = allocateRegisters(routine, locals);

    let body = this.select(routine, definition);
    if (optimise) {
      const kept = (saved.includes('u') ? 0 : U) | (saved.includes('y') ? 0 : Y);
      body = optimiseBody(body, { hasFixedFrame, kept });
    }
    const { code: framed, stackBytes } = addFrame(body, {
      saved,
      fixedLocalBytes: hasFixedFrame ? fixedLocalBytes(locals) : undefined,
      checksStack: checkStack,
      checkedLabel: isRecursive && !hasFixedFrame ? newLabel() : undefined,
    });
    // Jumping to a function of this file could turn endless recursion into a loop, which no stack check would report.
    const mayJumpTo = (callee: string): boolean => !checkStack || !this.defined.has(callee);
    const code = hasFixedFrame ? framed : optimiseWhole(framed, newLabel, mayJumpTo);

    const mentions = code.map(labelOf);
    this.stackUses.set(storage.label, { bytes: stackBytes, mentions });
    return [
      { ...label(storage.label), text: definedAs(storage, exported), place },
      ...code.map((instruction) => ({ ...instruction, place: instruction.place ?? place })),
      ...this.literals(mentions, definition.end),
    ];
  }

  /** Runs the passes that work on the intermediate representation. */
  private improve(routine: Routine, { locals, type }: FunctionDefinition): void {
    const { checkStack = true, profile } = this.options;
    // A stack check must still report endless recursion, and a profile must count every call.
    if (!checkStack && !profile) {
      const parameters = locals
        .map((local) => local.storage)
        .filter(isParameter)
        .sort((left, right) => (left.position ?? 0) - (right.position ?? 0));
      const hasPrototype = type.kind === 'function' && type.prototype !== undefined;
      loopTailCalls(routine, parameters, hasPrototype, this.newLabel);
    }
    improveLoops(routine);
  }

  private select({ statements }: Routine, definition: FunctionDefinition): Code {
    const selector = new Selector({ newLabel: this.newLabel, constant: (bytes) => this.constant(bytes) });
    const body = statements.flatMap((statement) => selector.statement(statement));
    if (!definition.plain) return body;
    // A function's #asm may leave a result in D, so even a return without a value must keep D.
    return body.map((step) => (step.mnemonic === 'return' ? { ...step, passes: step.passes ?? D } : step));
  }
}

/** Generates the whole psect. `newLabel` must be the parser's own, so that no label is made twice. */
export function generate(unit: TranslationUnit, options: CodeOptions, newLabel: () => string): AssemblyLine[] {
  const generator = new Generator(unit, options, newLabel);
  const code = generator.code();
  const deepest = deepestChain(generator.stackUses);
  const stack = deepest > MAX_UNANNOUNCED_STACK ? Math.min(deepest, MAX_STACK) : 0;
  const line = (mnemonic: string, operand?: string): AssemblyLine => ({ text: statement(mnemonic, operand) });
  const sections = (['direct', 'data'] as const).flatMap((space) => {
    const lines = unit.data.filter(({ storage }) => storage.space === space).flatMap(variableLines);
    return lines.length === 0 ? [] : [line('vsect', space === 'direct' ? 'dp' : ''), ...lines, line('endsect')];
  });
  return [
    line('psect', `${options.psect},0,0,${options.edition ?? 0},${stack},0`),
    ...sections,
    ...code,
    // A reference to a name is enough to make the linker take its member from the library.
    ...Array.from(unit.needs, (name) => line('fdb', name)),
    line('endsect'),
  ];
}
