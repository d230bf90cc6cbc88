// What the debugger is told of an assembled UMASM program: its lines, what each label of data holds, its routines and
// stacks, and what each statement does to the call stack.
import { debugInfoOf, type CodeLine, type DataLabel, type DebugInfo } from '../../common/debug-info';
import type { DebugStack, StackEffect } from '../../common/debug-info';
import type { ListingLine, SymbolInfo } from '../../common/toolchain';
import { addressOf, type Assembler, type Item } from './assembler';
import type { Instruction, Value } from './parser';
import { placeOf } from './views';

type Goto = Instruction & { kind: 'goto' };

const isData = ({ steps, size }: Item): boolean => !steps && size > 0;
const isString = ({ tokens }: Item): boolean => tokens.some(({ text }) => text === '.string');

/** Gives the instruction that a statement carries out, provided that its conditions hold. */
function actionOf(instruction: Instruction): Exclude<Instruction, { kind: 'if' }> {
  return instruction.kind === 'if' ? actionOf(instruction.then) : instruction;
}

class Describer {
  private readonly items: readonly Item[];
  private readonly actions: Exclude<Instruction, { kind: 'if' }>[];
  private readonly calls: Goto[];

  constructor(private readonly assembler: Assembler) {
    this.items = assembler.items.filter(({ size }) => size > 0).sort((a, b) => addressOf(a) - addressOf(b));
    this.actions = this.items.flatMap(({ instruction }) => (instruction ? [actionOf(instruction)] : []));
    this.calls = this.actions.filter((action): action is Goto => action.kind === 'goto' && action.link !== undefined);
  }

  describe(listing: ListingLine[], symbols: SymbolInfo[]): DebugInfo {
    const debug = debugInfoOf(listing, symbols);
    // Data gets its lines too, so that a program that runs into some can be told which.
    const dataLines = this.items.filter(isData).map((item): CodeLine => {
      const { file, line } = placeOf(item);
      return { file, line, address: addressOf(item), size: item.size };
    });
    const called = new Set(this.calls.map(({ target }) => this.addressIn(target)));
    const callStack = this.callStack();
    return {
      ...debug,
      lines: [...debug.lines, ...dataLines].sort((left, right) => left.address - right.address),
      data: this.dataLabels(symbols),
      routines: symbols.filter(({ value }) => called.has(value)).map(({ name, value }) => ({ name, address: value })),
      stacks: this.stacks(callStack),
      stackEffects: callStack === undefined ? [] : this.items.flatMap((item) => this.effectOf(item, callStack) ?? []),
    };
  }

  /** A list of `.data` goes on to the next label. A `.string` or a `.space` stands alone. */
  private dataLabels(symbols: readonly SymbolInfo[]): DataLabel[] {
    const labelled = new Set(symbols.map(({ value }) => value));
    const shapes = new Map<number, Omit<DataLabel, 'name' | 'address'>>();
    let list: { length: number } | undefined;
    for (const item of this.items) {
      const isListItem = item.data !== undefined && !isString(item);
      if (isData(item) && labelled.has(addressOf(item))) {
        const shape = { itemSize: 1, length: item.size, text: isString(item) ? {} : undefined };
        shapes.set(addressOf(item), shape);
        list = isListItem ? shape : undefined;
      } else if (list && isListItem) {
        list.length += item.size;
      } else {
        list = undefined;
      }
    }
    return symbols.flatMap(({ name, value, kind }) => {
      const shape = shapes.get(value) ?? (kind === 'data' ? { itemSize: 1, length: 0 } : undefined);
      return shape ? [{ name, address: value, ...shape }] : [];
    });
  }

  /** The call stack is the one on which the most routines begin by pushing the register that links to them. */
  private callStack(): number | undefined {
    const indexes = new Map(this.items.map((item, index) => [addressOf(item), index]));
    const votes = new Map<number, number>();
    for (const { target, link } of this.calls) {
      const start = indexes.get(this.addressIn(target) ?? -1);
      const stack = start === undefined ? undefined : this.stackThatSaves(link, start);
      if (stack !== undefined) votes.set(stack, (votes.get(stack) ?? 0) + 1);
    }
    return [...votes].sort(([, left], [, right]) => right - left).at(0)?.[0];
  }

  /** Looks for a push of the link, from the item at `start` until the link register is given another value. */
  private stackThatSaves(link: number | undefined, start: number): number | undefined {
    for (let index = start; index < this.items.length; index++) {
      const { instruction, steps } = this.items[index];
      if (!instruction) return undefined;
      const { kind } = instruction;
      if (kind === 'push' && instruction.value.kind === 'register' && instruction.value.register === link)
        return instruction.stack;
      if (kind === 'goto' || steps?.some(({ result }) => result === link)) return undefined;
    }
    return undefined;
  }

  private stacks(callStack: number | undefined): DebugStack[] {
    const registers = new Set(callStack === undefined ? [] : [callStack]);
    for (const action of this.actions) if (action.kind === 'push') registers.add(action.stack);
    const spaces = this.items.filter((item) => isData(item) && !item.data);
    const areas = spaces.map((item) => ({ address: addressOf(item), size: item.size }));
    return [...registers].map((register) => ({
      name: `r${register}`,
      pointer: { register: `r${register}` },
      areas,
      holdsCalls: register === callStack,
    }));
  }

  private effectOf(item: Item, callStack: number): StackEffect | undefined {
    const { instruction, size } = item;
    if (!instruction) return undefined;
    const effect: StackEffect = { address: addressOf(item), size };
    const action = actionOf(instruction);
    const isJump = action.kind === 'goto' && action.link === undefined;
    if (isJump) effect.target = this.addressIn(action.target);
    if (action !== instruction) return effect;

    if (isJump || action.kind === 'halt') effect.ends = true;
    if (action.kind === 'pop' && action.stack === callStack) effect.pops = 1;
    if (action.kind === 'push' && action.stack === callStack) {
      const { value } = action;
      effect.pushes = [{ size: 1, register: value.kind === 'register' ? `r${value.register}` : undefined }];
    }
    return effect;
  }

  private addressIn(value: Value): number | undefined {
    if (value.kind !== 'constant' || !value.label) return undefined;
    const defined = this.assembler.labels.get(value.label.text);
    return defined && addressOf(defined.item) + value.value;
  }
}

export function debugInfoFor(assembler: Assembler, listing: ListingLine[], symbols: SymbolInfo[]): DebugInfo {
  return new Describer(assembler).describe(listing, symbols);
}
