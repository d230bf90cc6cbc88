// The raw stacks of a paused program, with each cell explained as far as it can be: return addresses by name and line,
// variables, and the registers that routines have saved. There are three kinds:
//
//   the processor's own stack     as on the 6809
//   the program's own stacks      as UMASM's `push` and LOWL keep them; the debug information says where they are
//   the link words                where each call has stored its return address in a word of its own, as on the Elliott
import { covering, type DebugStack } from '../common/debug-info';
import type { Place } from '../common/diagnostics';
import type { Notation } from '../common/notation';
import type { Processor } from '../common/processor';
import { entryOf, framesOf, type Frame } from './frames';
import type { Images } from './images';
import { prologueAt, pushedBetween, sizeOfAll, type EffectAt, type Pushed } from './pushes';
import { Scope, type Value } from './scope';
import { untypedCells } from './value-types';
import { frameView, variableView } from './views';

const MAX_ROWS = 200;
const MAX_LABELS_TRIED = 4;

/** One item on a stack. It takes one word, unless it is a variable or a register of another size. */
export interface StackRow {
  address: number;
  text: string;
  hex: string;
  kind: 'return' | 'variable' | 'register' | 'unknown';
  /** What the item is, such as `saved U`. */
  note: string;
  /** For a return address, the line of the call and the index of the caller's frame. */
  place?: Place;
  frame?: number;
}

export interface StackView {
  /** The processor's own stack needs no title. */
  title: string;
  /** The newest item is the first. */
  rows: StackRow[];
  /** The number of addresses in use beyond the last row. */
  omitted: number;
  /** Says why there are no rows, unless the stack is simply empty. */
  remark?: string;
}

interface Explanation extends Pick<StackRow, 'kind' | 'note' | 'place' | 'frame'> {
  size: number;
  /** A variable is shown by its own type. */
  value?: Value;
}

/** The stretch of a stack that one frame has pushed: from its own stack pointer up to where that stood at its entry. */
interface Extent {
  entry: number | undefined;
  bottom: number;
  top: number;
}

/** What is known of a stack's cells. The first explanation of an address stands. */
class Explanations {
  private readonly byAddress = new Map<number, Explanation>();

  at(address: number): Explanation | undefined {
    return this.byAddress.get(address);
  }

  add(address: number, explanation: Explanation): void {
    const end = address + explanation.size;
    const overlaps = [...this.byAddress].some(([start, { size }]) => start < end && address < start + size);
    if (!overlaps && explanation.size > 0) this.byAddress.set(address, explanation);
  }
}

export function stackViews(processor: Processor, images: Images, notation: Notation): StackView[] {
  return new StackViewer(processor, images, notation).views();
}

class StackViewer {
  private readonly frames: Frame[];
  private readonly scope: Scope;

  constructor(
    private readonly processor: Processor,
    private readonly images: Images,
    private readonly notation: Notation,
  ) {
    this.frames = framesOf(processor, images, MAX_ROWS + 1);
    this.scope = this.scopeOf(this.frames[0]);
  }

  views(): StackView[] {
    const { stack } = this.processor;
    if (stack) return [this.processorStack(stack)];
    const declared = this.scope.visibleImages.flatMap(({ info }) => info.stacks ?? []);
    return [...this.linkWords(), ...declared.map((each) => this.programStack(each))];
  }

  private processorStack(stack: NonNullable<Processor['stack']>): StackView {
    const { frames, processor } = this;
    const known = new Explanations();
    const wordSize = this.scope.model.int.size;
    for (const [index, { base }] of frames.slice(0, -1).entries())
      if (base !== undefined) known.add(base, this.returnTo(index + 1, wordSize));
    for (const frame of frames) this.explainVariables(known, frame);

    const end = stack.start?.pointer ?? (frames.at(-2)?.base ?? stack.pointer) + wordSize;
    for (const frame of frames) {
      const { base, pointer = 0, pc, routine, image } = frame;
      const ownStart = routine && image && pc - (this.images.locate(processor, pc)?.offset ?? 0) + routine.address;
      const entry = base === undefined ? stack.start?.pc : (ownStart ?? entryOf(processor, frame));
      this.explainPushes(known, frame, { entry, bottom: pointer, top: base ?? end }, (at) => stack.effectAt?.(at));
    }
    return { title: '', ...this.rowsDownwards(stack.pointer, end, known) };
  }

  private programStack(declared: DebugStack): StackView {
    const { name, pointer: holder, growsUp, holdsCalls } = declared;
    const pointer = this.read(holder);
    const base = this.baseOf(declared, pointer);
    const title = `Stack at ${name}`;
    const known = new Explanations();
    if (base === undefined) return { title, rows: [], omitted: 0, remark: `${name} points to no stack just now.` };
    if (holdsCalls) this.explainCalls(known, pointer, base);
    if (!growsUp) return { title, ...this.rowsDownwards(pointer, base, known) };
    const count = Math.max(0, pointer - base);
    const rows = Array.from({ length: Math.min(count, MAX_ROWS) }, (_, index) => this.row(pointer - 1 - index));
    return { title, rows, omitted: count - rows.length };
  }

  private linkWords(): StackView[] {
    const rows = this.frames.slice(0, -1).flatMap(({ call }, index) => {
      return call?.link === undefined ? [] : [this.row(call.link, this.returnTo(index + 1, 1))];
    });
    return rows.length > 0 ? [{ title: 'Link words', rows, omitted: 0 }] : [];
  }

  /** Returns undefined if the pointer has not been set yet, or if its register is being used for something else. */
  private baseOf({ base, areas = [] }: DebugStack, pointer: number): number | undefined {
    if (pointer === 0) return undefined;
    if (base !== undefined) return typeof base === 'number' ? base : this.read(base);
    // The pointer of an empty stack lies just past its area, where the next may start.
    const area = covering(areas, pointer - 1) ?? covering(areas, pointer);
    return area && area.address + area.size;
  }

  private explainCalls(known: Explanations, pointer: number, base: number): void {
    const effects = this.frames[0].image?.info.stackEffects ?? [];
    let bottom = pointer;
    for (const [index, frame] of this.frames.entries()) {
      const { call } = frame;
      const top = Math.min(call?.stackPointer ?? base, base);
      // The routine's own copy of its return address is its oldest. A caller may also have pushed it.
      const candidates = Array.from({ length: Math.min(top - bottom, MAX_ROWS) }, (_, count) => top - 1 - count);
      const saved = [...candidates, top].find((address) => this.processor.read(address) === call?.returnAddress);
      if (call && saved !== undefined && index + 1 < this.frames.length) known.add(saved, this.returnTo(index + 1, 1));
      this.explainPushes(known, frame, { entry: call?.entry ?? 0, bottom, top }, (at) => covering(effects, at));
      bottom = Math.max(bottom, top);
    }
  }

  private explainVariables(known: Explanations, frame: Frame): void {
    const scope = this.scopeOf(frame);
    for (const { name, location } of scope.locals) {
      if (!('frame' in location)) continue;
      const value = scope.lookUp(name);
      const note = `${name}, ${location.frame > 0 ? 'argument' : 'local'} of ${frame.routine?.name}`;
      known.add(value.address ?? 0, { kind: 'variable', note, size: value.type?.size ?? 0, value });
    }
  }

  /**
   * A path from the routine's entry counts only if it accounts for all that the frame has on the stack. Code that is
   * reached through a table has no such path. Its oldest items are then those of the routine's prologue, and its newest
   * those of the longest path that fits from one of the labels before it.
   */
  private explainPushes(known: Explanations, frame: Frame, { entry, bottom, top }: Extent, effectAt: EffectAt): void {
    const explain = (pushed: readonly Pushed[], from: number): void => {
      let address = from;
      for (const { size, register, isSaved } of pushed) {
        address -= size;
        const name = this.scope.model.hasBytes ? register?.toUpperCase() : register;
        if (name && address >= bottom)
          known.add(address, { kind: 'register', note: `${isSaved ? 'saved' : 'pushed'} ${name}`, size });
      }
    };
    const whole = entry === undefined ? undefined : pushedBetween(entry, frame.pc, effectAt);
    // A compiled function may check its stack before it saves anything.
    if (frame.routine && whole?.[0]) explain([{ ...whole[0], isSaved: true }], top);
    if (whole && sizeOfAll(whole) === top - bottom) return explain(whole, top);
    if (frame.routine) return;

    if (entry !== undefined) explain(prologueAt(entry, effectAt), top);
    const paths = this.labelsBefore(frame.pc).map((label) => pushedBetween(label, frame.pc, effectAt) ?? []);
    const fitting = paths.filter((pushed) => sizeOfAll(pushed) <= top - bottom);
    const [longest = []] = fitting.sort((left, right) => sizeOfAll(right) - sizeOfAll(left));
    explain(longest, bottom + sizeOfAll(longest));
  }

  private labelsBefore(pc: number): number[] {
    const location = this.images.locate(this.processor, pc);
    const addresses: number[] = [];
    let label = location?.image.routineAt(location.offset);
    while (location && label && addresses.length < MAX_LABELS_TRIED) {
      addresses.push(pc - location.offset + label.address);
      label = location.image.routineAt(label.address - 1);
    }
    return addresses;
  }

  private returnTo(frame: number, size: number): Explanation {
    const { title, place } = frameView(this.processor, this.images, this.frames[frame]);
    return { kind: 'return', note: `return to ${title}`, place, frame, size };
  }

  /** Cells without an explanation are shown in words, as far as they fill them. */
  private rowsDownwards(pointer: number, end: number, known: Explanations): Omit<StackView, 'title'> {
    const rows: StackRow[] = [];
    const wordSize = this.scope.model.int.size;
    let address = pointer;
    while (address < end && rows.length < MAX_ROWS && this.processor.read(address) !== undefined) {
      const fillsWord = address + wordSize <= end && !known.at(address + wordSize - 1);
      const explanation = known.at(address) ?? { kind: 'unknown', note: '', size: fillsWord ? wordSize : 1 };
      rows.push(this.row(address, explanation));
      address += explanation.size;
    }
    return { rows, omitted: Math.max(0, end - address) };
  }

  private row(address: number, explanation: Explanation = { kind: 'unknown', note: '', size: 1 }): StackRow {
    const { kind, note, place, frame, size, value = { type: untypedCells(size), address } } = explanation;
    const { text, hex = text } = variableView(this.scope, '', '', value);
    // Where registers are written in hexadecimal, so are the words that they were pushed as.
    const isHex = kind !== 'variable' && this.notation.radix === 16;
    return { address, text: isHex ? hex : text, hex, kind, note, place, frame };
  }

  private read(holder: DebugStack['pointer']): number {
    return this.scope.numberOf('data' in holder ? { type: untypedCells(1), address: holder.data } : holder);
  }

  private scopeOf(frame: Frame): Scope {
    return new Scope(this.processor, frame, this.images, this.notation);
  }
}
