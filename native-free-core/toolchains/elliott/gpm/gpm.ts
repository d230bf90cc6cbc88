// The scanner of the GPM macro processor; generate.ts introduces the language. A call such as `$A,x,y;` has two phases:
//
// 1. From its `$` to its `;` the call is being *collected*. Its items, which are the name and the arguments, are
//    evaluated and piled on the collecting stack.
// 2. At the `;` the call is *entered*. Its items move to the entered stack, where `?1` can find them, and the scanner
//    reads the macro's text. At the end of that the call is popped, and the scanner goes back to the text that made it.
//
// Whatever the scanner yields goes to the item that is being collected, or to the output if there is none. The original
// has one stack, and must move a call's result down over its arguments. With two, a result is written once, where it
// belongs. calls.ts shows the layout of a stack. Nothing here recurses, so only the stacks' size limits the nesting.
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
/**
 * The original keeps this many words for each call beside its items. They are counted, so that limits mean the same.
 */
const CALL_WORDS = 4;
/** The fast path for calls gives up after this many characters. */
const MAX_PLAIN_CALL_LENGTH = 64;
/** Arguments are numbered 0 to 9 and then A to Z. */
const PARAMETER_RADIX = 36;
const MAX_SHOWN_NAME_LENGTH = 80;
/** `beginCall` returns this, in place of a position in the text, for a call that must be collected. */
const COLLECTING = -1;

export interface GpmOptions extends Alphabet {
  stackWords?: number;
  /** A limit on the number of calls, for runs that nobody is watching who could stop an endless one. */
  mostCalls?: number;
  /** Further built-in macros, by name. */
  builtIns?: Record<string, BuiltIn>;
  /** Gives the text that replaces the flag character and the letter after it. */
  onFlag?(letter: string): string;
  /** Receives each line that NOTE and TRACE print. */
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
  /** The number of quotations that are open. */
  quoteDepth = 0;
  /** Where the outermost open quotation began. */
  private quoteOffset = 0;
  private readonly stackWords: number;
  private readonly maxCalls: number;
  private calls = 0;

  constructor(private readonly options: GpmOptions) {
    this.characters = new Characters(options);
    this.stackWords = options.stackWords ?? USUAL_STACK_WORDS;
    this.maxCalls = options.mostCalls ?? Infinity;
    this.collecting = new CallStack(this.stackWords);
    this.entered = new CallStack(this.stackWords);
    for (const [name, builtIn] of Object.entries({ ...BUILT_INS, ...options.builtIns }))
      this.definitions.add(this.characters.read(name), new Int32Array(0), builtIn);
  }

  /**
   * Reads a tape, which starts at `base` in the count of offsets, to its end or its halt code. Returns how many of its
   * characters that took. Throws a Fault.
   */
  read(source: Int32Array, base: number): number {
    const { collecting, entered } = this;
    // The text being scanned is the tape, or else the text of the innermost entered call.
    let text = source;
    let at = 0;
    let end = source.length;
    for (;;) {
      if (at >= end) {
        if (entered.depth === 0) return at;
        const call = entered.innermost;
        this.leave();
        text = call.text;
        at = call.at;
        end = call.end;
        continue;
      }
      const code = text[at++];
      if (entered.depth === 0) this.offset = base + at - 1;

      if (code >= 0) {
        this.put(code);
      } else if (this.quoteDepth > 0) {
        this.quoted(code);
      } else if (code === Mark.call || (code === Mark.apply && collecting.depth + entered.depth > 0)) {
        if (code === Mark.call) {
          const afterCall = this.beginCall(text, at, end);
          if (afterCall === COLLECTING) continue;
          at = afterCall;
        } else {
          this.moveToEntered();
        }
        // The call is complete. Note where to come back to, and go on in the macro's text.
        const call = entered.innermost;
        const definition = this.enter(call);
        call.text = text;
        call.at = at;
        call.end = end;
        text = definition.text;
        at = 0;
        end = definition.length;
        // A built-in macro has an empty text, but may choose one of its arguments to be scanned instead.
        const chosen = definition.builtIn?.(this);
        if (typeof chosen === 'number') {
          text = this.argument(chosen);
          end = text.length;
        }
      } else if (code === Mark.parameter && entered.depth > 0) {
        this.substitute(at < end ? text[at++] : 0);
      } else if (code === Mark.layout) {
        while (at < end && (text[at] === LF || text[at] === Mark.ignored)) at++;
      } else if (code === Mark.flag) {
        const letter = String.fromCharCode(text[at++]);
        this.emit(this.options.onFlag?.(letter) ?? '');
      } else if (code === Mark.halt) {
        if (entered.depth === 0) return at;
        // A halt code in a macro's text lets the calls finish, and then ends the tape.
        entered.calls[0].end = 0;
      } else {
        this.otherMark(code);
      }
    }
  }

  /** Checks, after the last tape, that nothing has been left open. */
  finish(): void {
    if (this.quoteDepth > 0)
      throw new Fault('INCOMPLETE CALL', 'the text ends inside this quotation', this.quoteOffset);
    if (this.collecting.depth > 0) throw new Fault('INCOMPLETE CALL', 'the text ends inside this call');
  }

  // The public members from here on are for the built-in macros, and concern the innermost entered call.

  get argumentCount(): number {
    return this.entered.innermost.items - 1;
  }

  /** Gives an argument's codes, as a view of the stack that is valid until the call ends. Number 0 is the name. */
  argument(number: number): Int32Array {
    this.requireArgument(number);
    return this.entered.item(this.entered.innermost, number);
  }

  /** Gives an argument as a string. */
  text(number: number): string {
    const codes = this.argument(number);
    if (codes.includes(Mark.definition)) throw definitionUsed();
    return this.characters.write(codes);
  }

  macroNamedBy(number: number): Definition {
    const name = this.argument(number);
    const definition = this.definitions.find(name, 0, name.length);
    if (!definition)
      throw new Fault('UNDEFINED MACRO', `<${this.characters.write(name.subarray(0, MAX_SHOWN_NAME_LENGTH))}>`);
    return definition;
  }

  /** Whether the macro's text is being scanned, at any depth. */
  isEntered(definition: Definition): boolean {
    const { calls, depth } = this.entered;
    for (let index = 0; index < depth; index++) if (calls[index].definition === definition) return true;
    return false;
  }

  /** A definition that is made while a call is being collected is local to that call, and goes when the call ends. */
  define(name: Int32Array, text: Int32Array): void {
    const definition = this.definitions.add(name, text);
    this.checkRoom(0);
    if (this.collecting.depth === 0) return;
    const owner = this.collecting.innermost;
    owner.locals ??= [];
    owner.locals.push(definition);
    this.put(Mark.definition);
  }

  /** Yields a string as plain characters, even where they look like warning characters. */
  emit(text: string): void {
    for (let index = 0; index < text.length; index++) this.put(text.charCodeAt(index));
  }

  /** Yields codes as they are, without obeying the warning characters among them. */
  copy(codes: Int32Array, from: number, to: number): void {
    for (let index = from; index < to; index++) {
      if (codes[index] === Mark.definition) throw definitionUsed();
      this.put(codes[index]);
    }
  }

  monitor(line: string): void {
    this.options.monitor?.(line);
  }

  /** Yields one code, to the item that is being collected or else to the output. */
  private put(code: number): void {
    const { collecting, entered } = this;
    if (collecting.depth === 0) {
      const origin = entered.depth > 0 ? entered.calls[0].offset : this.offset;
      this.punch.put(code < 0 ? this.characters.codeOf(code) : code, origin);
      return;
    }
    if (collecting.top === this.stackWords) this.checkRoom(1);
    collecting.codes[collecting.top++] = code;
  }

  /** Handles a warning character inside a quotation, where only the outermost closing bracket is not copied. */
  private quoted(mark: number): void {
    if (mark === Mark.open) this.quoteDepth++;
    if (mark === Mark.close) this.quoteDepth--;
    if (this.quoteDepth > 0 && mark !== Mark.ignored) this.put(mark);
  }

  /** Handles the warning characters that do not move the scanner. */
  private otherMark(mark: number): void {
    if (mark === Mark.ignored) return;
    if (mark === Mark.close) throw new Fault('UNMATCHED >', 'no quotation is open');
    if (mark === Mark.definition) throw definitionUsed();
    if (mark === Mark.open) {
      this.quoteDepth = 1;
      this.quoteOffset = this.offset;
    } else if (this.collecting.depth === 0) {
      // With no call to belong to, `,` `;` and `?` are ordinary characters.
      this.put(mark);
    } else if (mark === Mark.parameter) {
      throw new Fault('UNQUOTED ?', 'no macro is being evaluated, so there are no parameters');
    } else {
      // Only the comma between two items is left.
      this.endItem();
      this.beginItem();
    }
  }

  /**
   * Begins a call whose name starts at `from`. Most calls have only plain characters and commas, and so nothing to
   * evaluate. Such a call is copied straight to the entered stack, and the position after it is returned. Any other
   * call is pushed on the collecting stack.
   */
  private beginCall(text: Int32Array, from: number, end: number): number {
    const { collecting, entered } = this;
    const { codes } = entered;
    const offset = entered.depth > 0 ? entered.innermost.offset : this.offset;
    const limit = Math.min(end, from + MAX_PLAIN_CALL_LENGTH);
    // The copy is made above the top of the stack, so it does no harm if it is abandoned.
    let itemStart = entered.top;
    let items = 1;
    for (let at = from, top = itemStart + 1; at < limit; at++, top++) {
      const code = text[at];
      codes[top] = code;
      if (code >= 0) continue;
      codes[itemStart] = top - itemStart - 1;
      if (code === Mark.apply) {
        this.pushEntered(offset, items, undefined, top);
        return at + 1;
      }
      if (code !== Mark.next) break;
      // The comma's word becomes the next item's length.
      itemStart = top;
      items++;
    }
    const call = collecting.push(entered.depth, offset);
    call.items = 0;
    call.locals = undefined;
    this.beginItem();
    return COLLECTING;
  }

  /** Leaves a word for the item's length, which `endItem` fills in. */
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

  /** Ends the collecting of the innermost call, at its `;`. A call must end in the same text in which it began. */
  private moveToEntered(): void {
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
  }

  private pushEntered(offset: number, items: number, locals: Definition[] | undefined, top: number): void {
    const call = this.entered.push(this.collecting.depth, offset);
    call.items = items;
    call.locals = locals;
    this.entered.top = top;
  }

  /** Finds the macro of the call that has just been put on the entered stack. */
  private enter(call: Call): Definition {
    const { entered } = this;
    const { codes } = entered;
    this.checkRoom(0);
    this.calls++;
    if (this.calls > this.maxCalls) throw tooManyCalls(this.maxCalls);
    // The first lookup is the quick one, which makes no view of the name. The second only reports that it is undefined.
    const definition = this.definitions.find(codes, call.start + 1, codes[call.start]) ?? this.macroNamedBy(0);
    call.definition = definition;
    if (definition.traced) this.trace(call);
    return definition;
  }

  private trace(call: Call): void {
    for (const line of callLines(this, this.entered, call)) this.monitor(line);
  }

  /** Pops the innermost entered call, whose text has been read to its end. */
  private leave(): void {
    const { entered } = this;
    const { others, locals, start } = entered.innermost;
    if (this.collecting.depth > others)
      throw new Fault('INCOMPLETE CALL', "a call that was begun in a macro's text does not end there");
    if (locals) for (const definition of locals) this.definitions.remove(definition);
    entered.top = start;
    entered.pop();
  }

  /** Yields the argument that `?` and this code stand for. The argument is not scanned again. */
  private substitute(code: number): void {
    const { entered } = this;
    const number = code > 0 ? parseInt(String.fromCharCode(code), PARAMETER_RADIX) : NaN;
    if (Number.isNaN(number))
      throw new Fault('BAD ARGUMENT NUMBER', 'a digit or a letter must follow the parameter mark');
    this.requireArgument(number);
    const place = entered.placeOf(entered.innermost, number);
    this.copy(entered.codes, place + 1, place + 1 + entered.codes[place]);
  }

  private requireArgument(number: number): void {
    if (number <= this.argumentCount) return;
    const name = number < PARAMETER_RADIX ? number.toString(PARAMETER_RADIX).toUpperCase() : number;
    throw new Fault(`NO ARGUMENT ${name}`, `the call has ${count(this.argumentCount, 'argument')}`);
  }

  /** The limit applies to both stacks and the definitions together, since the original keeps them all on one stack. */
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
const tooManyCalls = (max: number): Fault =>
  new Fault('TOO MANY CALLS', `a build makes at most ${count(max, 'call')}; "ferrite gpm" has no such limit`);
