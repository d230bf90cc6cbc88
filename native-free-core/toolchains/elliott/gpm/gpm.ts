// The macrogenerator proper. Where the original has one stack, this has two: the arguments of calls that are still
// being read, and those of calls that have been entered. A result is then written once, where it belongs.
import { count } from '../../../common/format';
import { LF } from '../../../common/text';
import { BUILT_INS, type BuiltIn } from './built-ins';
import { CallStack, Fault, type Call } from './calls';
import { Characters, Mark, type Alphabet } from './characters';
import { Definitions, type Definition } from './definitions';
import { callLines } from './monitor';
import { Punch } from './punch';

export const USUAL_STACK_WORDS = 1 << 22;
export const MAX_STACK_WORDS = 1 << 26;
/** What the original keeps on its stack for each call, beside its arguments. */
const CALL_WORDS = 4;
const LONGEST_PLAIN_CALL = 64;
const PARAMETER_RADIX = 36;

export interface GpmOptions extends Alphabet {
  stackWords?: number;
  /** For where nobody is watching who could stop it. */
  mostCalls?: number;
  builtIns?: Record<string, BuiltIn>;
  /** What the flag character and the letter after it yield. */
  onFlag?(letter: string): string;
  /** Gets each line of NOTE and TRACE. */
  monitor?(line: string): void;
}

export class Gpm {
  readonly characters: Characters;
  readonly definitions = new Definitions();
  readonly collecting: CallStack;
  readonly entered: CallStack;
  readonly punch = new Punch();
  /** How far the source has been read, counted through all the tapes. */
  offset = 0;
  quoteDepth = 0;
  /** Where the outermost open quotation began. */
  private quoteOffset = 0;
  private readonly stackWords: number;
  private readonly mostCalls: number;
  private calls = 0;

  constructor(private readonly options: GpmOptions) {
    this.characters = new Characters(options);
    this.stackWords = options.stackWords ?? USUAL_STACK_WORDS;
    this.mostCalls = options.mostCalls ?? Infinity;
    [this.collecting, this.entered] = [new CallStack(this.stackWords), new CallStack(this.stackWords)];
    for (const [name, builtIn] of Object.entries({ ...BUILT_INS, ...options.builtIns }))
      this.definitions.add(this.characters.read(name), new Int32Array(0), builtIn);
  }

  /**
   * Reads a tape, which starts at `base` in the count of offsets, to its end or its halt code. Returns how many of its
   * characters that took. Throws a Fault.
   */
  read(source: Int32Array, base: number): number {
    const { collecting, entered } = this;
    let text = source;
    let at = 0;
    let end = source.length;
    for (;;) {
      if (at >= end) {
        if (entered.depth === 0) return at;
        const call = entered.innermost;
        this.leave();
        ({ text, at, end } = call);
        continue;
      }
      const code = text[at++];
      if (entered.depth === 0) this.offset = base + at - 1;
      if (code >= 0) this.put(code);
      else if (this.quoteDepth > 0) this.quoted(code);
      else if (code === Mark.call || (code === Mark.apply && collecting.depth + entered.depth > 0)) {
        const after = code === Mark.call ? this.begin(text, at, end) : this.moveToEntered(at);
        if (after < 0) continue;
        const call = entered.innermost;
        const definition = this.enter(call);
        call.text = text;
        call.at = after;
        call.end = end;
        ({ text, length: end } = definition);
        at = 0;
        const chosen = definition.builtIn?.(this);
        if (typeof chosen !== 'number') continue;
        text = this.argument(chosen);
        end = text.length;
      } else if (code === Mark.parameter && entered.depth > 0) this.substitute(at < end ? text[at++] : 0);
      else if (code === Mark.layout) while (at < end && (text[at] === LF || text[at] === Mark.ignored)) at++;
      else if (code === Mark.flag) this.emit(this.options.onFlag?.(String.fromCharCode(text[at++])) ?? '');
      else if (code !== Mark.halt) this.punctuate(code);
      else if (entered.depth === 0) return at;
      else entered.calls[0].end = 0;
    }
  }

  /** For after the last tape. */
  finish(): void {
    if (this.quoteDepth > 0)
      throw new Fault('INCOMPLETE CALL', 'the text ends inside this quotation', this.quoteOffset);
    if (this.collecting.depth > 0) throw new Fault('INCOMPLETE CALL', 'the text ends inside this call');
  }

  get argumentCount(): number {
    return this.entered.innermost.items - 1;
  }

  /** Of the innermost entered call. It is good until that ends. */
  argument(number: number): Int32Array {
    this.require(number);
    return this.entered.item(this.entered.innermost, number);
  }

  text(number: number): string {
    const codes = this.argument(number);
    if (codes.includes(Mark.definition)) throw definitionUsed();
    return this.characters.write(codes);
  }

  macroNamedBy(number: number): Definition {
    const name = this.argument(number);
    const definition = this.definitions.find(name, 0, name.length);
    if (!definition) throw new Fault('UNDEFINED MACRO', `<${this.characters.write(name.subarray(0, 80))}>`);
    return definition;
  }

  isEntered(definition: Definition): boolean {
    const { calls, depth } = this.entered;
    for (let index = 0; index < depth; index++) if (calls[index].definition === definition) return true;
    return false;
  }

  define(name: Int32Array, text: Int32Array): void {
    const definition = this.definitions.add(name, text);
    this.checkRoom(0);
    if (this.collecting.depth === 0) return;
    (this.collecting.innermost.locals ??= []).push(definition);
    this.put(Mark.definition);
  }

  emit(text: string): void {
    for (let index = 0; index < text.length; index++) this.put(text.charCodeAt(index));
  }

  copy(codes: Int32Array, from: number, to: number): void {
    for (let index = from; index < to; index++) {
      if (codes[index] === Mark.definition) throw definitionUsed();
      this.put(codes[index]);
    }
  }

  monitor(line: string): void {
    this.options.monitor?.(line);
  }

  private put(code: number): void {
    const { collecting, entered } = this;
    if (collecting.depth === 0)
      return this.punch.put(
        code < 0 ? this.characters.codeOf(code) : code,
        entered.depth > 0 ? entered.calls[0].offset : this.offset,
      );
    if (collecting.top === this.stackWords) this.checkRoom(1);
    collecting.codes[collecting.top++] = code;
  }

  private quoted(code: number): void {
    if (code === Mark.open) this.quoteDepth++;
    if (code === Mark.close && --this.quoteDepth === 0) return;
    if (code !== Mark.ignored) this.put(code);
  }

  private punctuate(code: number): void {
    const { collecting } = this;
    if (code === Mark.open) {
      this.quoteDepth = 1;
      this.quoteOffset = this.offset;
    } else if (code === Mark.close) throw new Fault('UNMATCHED >', 'no quotation is open');
    else if (code === Mark.definition) throw definitionUsed();
    else if (code === Mark.ignored) return;
    else if (collecting.depth === 0) this.put(code);
    else if (code === Mark.parameter)
      throw new Fault('UNQUOTED ?', 'no macro is being evaluated, so there are no parameters');
    else {
      this.endItem();
      this.beginItem();
    }
  }

  /** Returns the place after the call if it has only plain characters and commas, and so goes straight in; else -1. */
  private begin(text: Int32Array, from: number, end: number): number {
    const { collecting, entered } = this;
    const { codes } = entered;
    const offset = entered.depth > 0 ? entered.innermost.offset : this.offset;
    const limit = Math.min(end, from + LONGEST_PLAIN_CALL);
    let item = entered.top;
    let items = 1;
    for (let at = from, top = item + 1; at < limit; at++, top++) {
      const code = text[at];
      codes[top] = code;
      if (code >= 0) continue;
      codes[item] = top - item - 1;
      if (code === Mark.apply) {
        this.pushEntered(offset, items, undefined, top);
        return at + 1;
      }
      if (code !== Mark.next) break;
      item = top;
      items++;
    }
    const call = collecting.push(entered.depth, offset);
    call.items = 0;
    call.locals = undefined;
    this.beginItem();
    return -1;
  }

  private beginItem(): void {
    const { collecting } = this;
    const call = collecting.innermost;
    call.items++;
    call.lastItem = collecting.top;
    this.put(0);
  }

  private endItem(): void {
    const { codes, top, innermost } = this.collecting;
    codes[innermost.lastItem] = top - innermost.lastItem - 1;
  }

  /** Returns `at`, where reading goes on afterwards. */
  private moveToEntered(at: number): number {
    const { collecting, entered } = this;
    if (collecting.depth === 0 || collecting.innermost.others < entered.depth)
      throw new Fault('UNMATCHED ;', 'no call was begun in this text');
    this.endItem();
    this.checkRoom(0);
    const { start, items, offset, locals } = collecting.pop();
    let { top } = entered;
    for (let index = start; index < collecting.top; index++) entered.codes[top++] = collecting.codes[index];
    collecting.top = start;
    this.pushEntered(offset, items, locals, top);
    return at;
  }

  private pushEntered(offset: number, items: number, locals: Definition[] | undefined, top: number): void {
    const call = this.entered.push(this.collecting.depth, offset);
    call.items = items;
    call.locals = locals;
    this.entered.top = top;
  }

  private enter(call: Call): Definition {
    const { entered } = this;
    const { codes } = entered;
    this.checkRoom(0);
    if (++this.calls > this.mostCalls) throw tooManyCalls(this.mostCalls);
    const definition = (call.definition =
      this.definitions.find(codes, call.start + 1, codes[call.start]) ?? this.macroNamedBy(0));
    if (definition.traced) this.trace(call);
    return definition;
  }

  private trace(call: Call): void {
    for (const line of callLines(this, this.entered, call)) this.monitor(line);
  }

  private leave(): void {
    const { entered } = this;
    const { others, locals, start } = entered.innermost;
    if (this.collecting.depth > others)
      throw new Fault('INCOMPLETE CALL', "a call that was begun in a macro's text does not end there");
    if (locals) for (const definition of locals) this.definitions.remove(definition);
    entered.top = start;
    entered.pop();
  }

  private substitute(code: number): void {
    const { entered } = this;
    const number = code > 0 ? parseInt(String.fromCharCode(code), PARAMETER_RADIX) : NaN;
    if (Number.isNaN(number))
      throw new Fault('BAD ARGUMENT NUMBER', 'a digit or a letter must follow the parameter mark');
    this.require(number);
    const place = entered.placeOf(entered.innermost, number);
    this.copy(entered.codes, place + 1, place + 1 + entered.codes[place]);
  }

  private require(number: number): void {
    if (number <= this.argumentCount) return;
    const name = number < PARAMETER_RADIX ? number.toString(PARAMETER_RADIX).toUpperCase() : number;
    throw new Fault(`NO ARGUMENT ${name}`, `the call has ${count(this.argumentCount, 'argument')}`);
  }

  private checkRoom(more: number): void {
    const { collecting, entered } = this;
    const used =
      collecting.top + entered.top + this.definitions.words + CALL_WORDS * (collecting.depth + entered.depth);
    if (used + more > this.stackWords)
      throw new Fault('STACK OVERFLOW', `the stack has ${count(this.stackWords, 'word')}`);
  }
}

const definitionUsed = (): Fault =>
  new Fault('INVALID CALL', 'an argument in which a DEF was evaluated cannot be used');
const tooManyCalls = (most: number): Fault =>
  new Fault('TOO MANY CALLS', `a build makes at most ${count(most, 'call')}; "ferrite gpm" has no such limit`);
