// The first half of assembling UMASM (see assemble.ts): reading statements into items, and laying the items out. This
// is where labels, sections and macros are kept track of, with the registers that `.zero` and `.temps` have declared.
import { VALUE_LIMIT } from '../../chips/um/instructions';
import type { Diagnostic } from '../../common/diagnostics';
import { count } from '../../common/format';
import { expand, extraTemporariesFor } from './allocation';
import type { Step } from './expansion';
import { expandCall, macroHeading, MAX_MACRO_DEPTH, splitLabels, type Macro } from './macros';
import type { UmasmObserver } from './names';
import { widened } from './negative-addresses';
import { isIdentifier, Parser, type Constant, type Instruction, type Statement } from './parser';
import { diagnosticAt, StatementError, statementsIn, type Token } from './tokens';

/** Sections lie in the order of their first mention, so the program starts with this one. */
export const FIRST_SECTION = 'init';
/** This limit stops macros that multiply without end. */
const MAX_TOKENS = 2_000_000;
export const MAX_ERRORS = 200;

/** Sizes and addresses count words. */
export interface Section {
  name: string;
  size: number;
  start: number;
  hasCode: boolean;
}

/** One statement, with its place in its section. An instruction has `steps`, and `.data` or `.string` has `data`. */
export interface Item {
  tokens: readonly Token[];
  section: Section;
  offset: number;
  size: number;
  instruction?: Instruction;
  steps?: Step[];
  data?: Constant[];
}

export const addressOf = ({ section, offset }: Item): number => section.start + offset;

/** An error after which there is no point in reading on. */
class FatalError extends StatementError {}

function assignsZero(instruction: Instruction): boolean {
  if (instruction.kind !== 'assign') return false;
  const { source } = instruction;
  return source.kind === 'constant' && source.value === 0 && !source.label;
}

export class Assembler {
  readonly diagnostics: Diagnostic[] = [];
  readonly sections = new Map<string, Section>();
  readonly labels = new Map<string, { item: Item; at: Token }>();
  readonly items: Item[] = [];
  private readonly macros = new Map<string, Macro>();
  private section = this.sectionNamed(FIRST_SECTION);
  /** The macro whose body is being read. */
  private defining: Macro | undefined;
  /** The register that `.zero` promises to hold 0. */
  private zero: number | undefined;
  /** The registers that `.temps` allows any statement to spoil. */
  private temporaries: number[] = [];
  private words = 0;
  private tokensRead = 0;
  private errors = 0;

  /** An observer is told of each name. The reading then goes on past any number of errors. */
  constructor(private readonly observer?: UmasmObserver) {}

  /** Labels, macros and the current section carry on into the next file, but `.zero` and `.temps` do not. */
  readFile(text: string, file: string): void {
    this.zero = undefined;
    this.temporaries = [];
    for (const tokens of statementsIn(text, file)) {
      this.observer?.statement(tokens);
      this.read(tokens);
    }
    if (this.defining) this.diagnostics.push(diagnosticAt(this.defining.name, 'this macro has no .endm'));
    this.defining = undefined;
  }

  /** Gives every item its final address, after the last file. Returns the program's size. */
  layOut(): number {
    this.assignAddresses();
    this.widenNegativeAddresses();
    return this.assignAddresses();
  }

  private assignAddresses(): number {
    for (const section of this.sections.values()) section.size = 0;
    for (const item of this.items) {
      item.offset = item.section.size;
      item.section.size += item.size;
    }
    let size = 0;
    for (const section of this.sections.values()) {
      section.start = size;
      size += section.size;
    }
    return size;
  }

  private widenNegativeAddresses(): void {
    const isNegative = ({ label, value }: Constant): boolean => {
      const defined = label && this.labels.get(label.text);
      return defined !== undefined && addressOf(defined.item) + value < 0;
    };
    for (const item of this.items) {
      if (!item.steps) continue;
      item.steps = widened(item.steps, isNegative);
      item.size = item.steps.length;
    }
  }

  private readonly warn = (at: Token, message: string): void => {
    this.diagnostics.push(diagnosticAt(at, message, 'warning'));
  };

  private sectionNamed(name: string): Section {
    const section = this.sections.get(name) ?? { name, size: 0, start: 0, hasCode: false };
    this.sections.set(name, section);
    return section;
  }

  /** Takes one statement, from a file or from a macro call, and reports any error in it. */
  private read(tokens: readonly Token[]): void {
    if (tokens.length === 0) return;
    this.tokensRead += tokens.length;
    if (this.tokensRead > MAX_TOKENS)
      throw new FatalError(tokens[0], `the program expands to more than ${count(MAX_TOKENS, 'token')}`);
    try {
      if (!this.defining) this.addItem(tokens);
      else if (tokens[0].text === '.endm') this.endMacro(this.defining, tokens[0]);
      else if (tokens[0].text === '.macro')
        throw new StatementError(tokens[0], 'a macro cannot be defined inside another');
      else this.defining.body.push([...tokens]);
    } catch (error) {
      if (!(error instanceof StatementError) || error instanceof FatalError) throw error;
      this.diagnostics.push(diagnosticAt(error.at, error.message));
      this.errors++;
      if (this.errors >= MAX_ERRORS && !this.observer) throw new FatalError(error.at, 'too many errors');
    }
  }

  private addItem(tokens: readonly Token[]): void {
    const { labels, rest } = splitLabels(tokens);
    const item: Item = { tokens, section: this.section, offset: 0, size: 0 };
    this.items.push(item);
    for (const label of labels) this.defineLabel(label, item);
    const [first, second] = rest;
    if (!first) return;
    if (first.text === '.macro') this.beginMacro(rest);
    else if (isIdentifier(first) && second?.text === '(') this.call(rest);
    else this.apply(new Parser(rest, this.warn, this.observer?.useLabel).statement(), item, rest);
  }

  private defineLabel(at: Token, item: Item): void {
    const { text } = at;
    if (!isIdentifier(at)) throw new StatementError(at, `${text} is reserved, and cannot be a label`);
    this.observer?.defineLabel(at);
    const earlier = this.labels.get(text)?.at;
    if (earlier) throw new StatementError(at, `${text} is already defined, at ${earlier.file}:${earlier.line}`);
    this.labels.set(text, { item, at });
  }

  private beginMacro(tokens: readonly Token[]): void {
    // If the heading has an error, this stand-in takes the body, which would otherwise be assembled.
    this.defining = { name: tokens[0], parameters: [], body: [] };
    const macro = macroHeading(tokens);
    this.defining = macro;
    const { name } = macro;
    if (this.macros.has(name.text)) throw new StatementError(name, `the macro ${name.text} is already defined`);
    this.macros.set(name.text, macro);
  }

  private endMacro(macro: Macro, end: Token): void {
    this.defining = undefined;
    if (isIdentifier(macro.name)) this.observer?.defineMacro(macro, end);
  }

  private call(tokens: readonly Token[]): void {
    const [at] = tokens;
    this.observer?.callMacro(at);
    const macro = this.macros.get(at.text);
    if (!macro) throw new StatementError(at, `there is no macro ${at.text}`);
    if ((at.origins?.length ?? 0) >= MAX_MACRO_DEPTH)
      throw new FatalError(at, `macro calls nest more than ${MAX_MACRO_DEPTH} deep`);
    const { zero, temporaries } = this;
    for (const statement of expandCall(macro, tokens, this.items.length)) this.read(statement);
    // What a macro says of its registers holds only inside it.
    this.zero = zero;
    this.temporaries = temporaries;
  }

  private apply(statement: Statement, item: Item, tokens: readonly Token[]): void {
    switch (statement.kind) {
      case 'section':
        this.observer?.section(tokens[1], !this.sections.has(statement.name));
        this.section = this.sectionNamed(statement.name);
        break;
      case 'zero':
        this.zero = statement.registers.at(0);
        break;
      case 'temps':
        this.temporaries = statement.registers;
        break;
      case 'space':
        this.reserve(item, statement.words, tokens[0]);
        break;
      case 'data':
        item.data = statement.values;
        this.reserve(item, item.data.length, tokens[0]);
        break;
      case 'instruction':
        item.instruction = statement.instruction;
        item.steps = this.stepsOf(statement.instruction, statement.using, tokens);
        item.section.hasCode = true;
        this.reserve(item, item.steps.length, tokens[0]);
    }
  }

  /** The limit on a program's size lets one instruction load any of its addresses. */
  private reserve(item: Item, words: number, at: Token): void {
    this.words += words;
    if (this.words > VALUE_LIMIT) throw new FatalError(at, `the program is larger than ${count(VALUE_LIMIT, 'word')}`);
    item.size = words;
  }

  private temporariesWith(using: readonly number[]): number[] {
    return using.length === 0 ? this.temporaries : [...new Set([...this.temporaries, ...using])];
  }

  private stepsOf(instruction: Instruction, using: readonly number[], tokens: readonly Token[]): Step[] {
    const { zero } = this;
    const steps = expand(instruction, zero, this.temporariesWith(using));
    if (!steps) throw new StatementError(tokens[0], this.tooFewTemporaries(instruction, using, tokens));
    if (zero !== undefined && !assignsZero(instruction) && steps.some(({ result }) => result === zero))
      this.warn(tokens[0], `this overwrites r${zero}, which .zero promises is 0`);
    return steps;
  }

  /** Words the error for a statement that does not fit its temporaries, with a `using` clause that would do. */
  private tooFewTemporaries(instruction: Instruction, using: readonly number[], tokens: readonly Token[]): string {
    const temporaries = this.temporariesWith(using);
    const mentioned = tokens.filter(({ text }) => /^r\d$/.test(text)).map(({ text }) => Number(text[1]));
    const extra = extraTemporariesFor(instruction, this.zero, temporaries, mentioned);
    if (!extra) return 'this needs more temporaries than there are free registers; split it up';
    const usable = new Set(temporaries.filter((register) => register !== this.zero)).size;
    const needed = count(usable + extra.length, 'temporary', 'temporaries');
    const clause = [...using, ...extra].map((register) => `r${register}`).join(', ');
    return `this needs ${needed} and has ${usable}; write "using ${clause}" if nothing is kept there`;
  }
}
