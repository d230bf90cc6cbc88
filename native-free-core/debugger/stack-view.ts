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
import { pushedBetween, sizeOfAll, type EffectAt, type Pushed } from './pushes';
import { Scope, type Value } from './scope';
import { untypedCells } from './value-types';
import { frameView, variableView } from './views';

const MAX_ROWS = 200;

/** One item on a stack. It takes one word, unless it is a variable or a register of another size. */
export interface StackRow {
  address: number;
  text: string;
  hex: string;
  kind: 'return' | 'variable' | 'register' | 'unknown';
  /** What the item is, such as `saved U`. */
  note: string;
  /** For a return address, the line of the call. */
  place?: Place;
}

export interface StackView {
  title: string;
  /** The newest item is the first. */
  rows: StackRow[];
  /** The number of addresses in use beyond the last row. */
  omitted: number;
}

interface Explanation extends Pick<StackRow, 'kind' | 'note' | 'place'> {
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
    return { title: 'Stack', ...this.rowsDownwards(stack.pointer, end, known) };
  }

  private programStack(declared: DebugStack): StackView {
    const { name, pointer: holder, growsUp, holdsCalls } = declared;
    const pointer = this.read(holder);
    const base = this.baseOf(declared, pointer);
    const title = `Stack at ${name}`;
    const known = new Explanations();
    // A pointer that lies nowhere near its stack has not been set yet.
    if (base === undefined || pointer === 0) return { title, rows: [], omitted: 0 };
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

  /** Without a declared base, a stack is the line of data that its last word in use, or its next free word, lies in. */
  private baseOf({ base }: DebugStack, pointer: number): number | undefined {
    if (base !== undefined) return typeof base === 'number' ? base : this.read(base);
    const line = this.images.lineAt(this.processor, pointer - 1);
    return line && line.address + line.size;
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

  private explainPushes(known: Explanations, frame: Frame, extent: Extent, effectAt: EffectAt): void {
    let address = extent.top;
    for (const { size, register, isSaved } of this.pushedBy(frame, extent, effectAt)) {
      address -= size;
      const name = this.scope.model.hasBytes ? register?.toUpperCase() : register;
      if (name && address >= extent.bottom)
        known.add(address, { kind: 'register', note: `${isSaved ? 'saved' : 'pushed'} ${name}`, size });
    }
  }

  /**
   * A path counts only if it accounts for all that the frame has on the stack. Code that is reached through a table has
   * no path from its routine's entry, so its own label is tried too. Failing both, only the prologue is trusted.
   */
  private pushedBy({ pc, routine }: Frame, { entry, bottom, top }: Extent, effectAt: EffectAt): readonly Pushed[] {
    const location = this.images.locate(this.processor, pc);
    const label = location?.image.routineAt(location.offset);
    const starts = [entry, location && label && pc - location.offset + label.address];
    const paths = starts.map((start) => (start === undefined ? undefined : pushedBetween(start, pc, effectAt)));
    // A compiled function may check its stack before it saves anything.
    const first = paths[0]?.at(0);
    if (routine && first) first.isSaved = true;
    const whole = paths.find((pushed) => pushed && sizeOfAll(pushed) === top - bottom);
    return whole ?? paths[0]?.filter(({ isSaved }) => isSaved) ?? [];
  }

  private returnTo(frame: number, size: number): Explanation {
    const { title, place } = frameView(this.processor, this.images, this.frames[frame]);
    return { kind: 'return', note: `return to ${title}`, place, size };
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
    const { kind, note, place, size, value = { type: untypedCells(size), address } } = explanation;
    const { text, hex = text } = variableView(this.scope, '', '', value);
    // An address is best read in the machine's own notation, without a second reading.
    const isAddress = kind === 'return' && this.notation.radix === 16;
    return { address, text: isAddress ? hex : text, hex, kind, note, place };
  }

  private read(holder: DebugStack['pointer']): number {
    return this.scope.numberOf('data' in holder ? { type: untypedCells(1), address: holder.data } : holder);
  }

  private scopeOf(frame: Frame): Scope {
    return new Scope(this.processor, frame, this.images, this.notation);
  }
}
