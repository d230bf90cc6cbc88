// UMASM: sources into the words of segment 0, with a listing, symbols and a map of the sections.
import { debugInfoOf, type CodeLine } from '../../common/debug-info';
import { hasErrors, type Diagnostic } from '../../common/diagnostics';
import { count, hex } from '../../common/format';
import type { Build, BuildRequest, ListingLine, SymbolInfo } from '../../common/toolchain';
import { decodeText } from '../../common/text';
import { UserError } from '../../common/user-error';
import { disassemble, encode, encodeValue, VALUE_LIMIT } from '../../chips/um/instructions';
import { expand, lacking } from './allocation';
import type { Step } from './expansion';
import { expandCall, macroHeading, MAX_MACRO_DEPTH, splitLabels, type Macro } from './macros';
import { signedWord, widened } from './negative-addresses';
import { isIdentifier, Parser, type Constant, type Instruction, type Statement } from './parser';
import { diagnosticAt, Mistake, statementsIn, type Token } from './tokens';

const FIRST_SECTION = 'init';
const MAX_TOKENS = 2_000_000;
const MAX_ERRORS = 200;

interface Section {
  name: string;
  size: number;
  start: number;
  hasCode: boolean;
}

interface Item {
  tokens: readonly Token[];
  section: Section;
  offset: number;
  size: number;
  steps?: Step[];
  data?: Constant[];
}

class TooMuch extends Mistake {}

class Assembler {
  readonly diagnostics: Diagnostic[] = [];
  readonly sections = new Map<string, Section>();
  readonly labels = new Map<string, { item: Item; at: Token }>();
  readonly items: Item[] = [];
  private readonly macros = new Map<string, Macro>();
  private section = this.sectionNamed(FIRST_SECTION);
  private defining: Macro | undefined;
  private zero: number | undefined;
  private temporaries: number[] = [];
  private words = 0;
  private tokensRead = 0;
  private errors = 0;

  readFile(text: string, file: string): void {
    [this.zero, this.temporaries] = [undefined, []];
    for (const tokens of statementsIn(text, file)) this.read(tokens);
    if (this.defining) this.diagnostics.push(diagnosticAt(this.defining.name, 'this macro has no .endm'));
    this.defining = undefined;
  }

  /** Gives each section its start and each item its offset. Returns the program's size. */
  layOut(): number {
    for (const section of this.sections.values()) section.size = 0;
    for (const item of this.items) item.offset = (item.section.size += item.size) - item.size;
    let size = 0;
    for (const section of this.sections.values()) section.start = (size += section.size) - section.size;
    return size;
  }

  /** For after a layout, which must then be made again. */
  widenNegativeAddresses(): void {
    const isNegative = ({ label, value }: Constant): boolean => {
      const defined = label && this.labels.get(label.text);
      return defined !== undefined && addressOf(defined.item) + value < 0;
    };
    for (const item of this.items) if (item.steps) item.size = (item.steps = widened(item.steps, isNegative)).length;
  }

  private readonly warn = (at: Token, message: string): void => {
    this.diagnostics.push(diagnosticAt(at, message, 'warning'));
  };

  private sectionNamed(name: string): Section {
    const section = this.sections.get(name) ?? { name, size: 0, start: 0, hasCode: false };
    this.sections.set(name, section);
    return section;
  }

  private read(tokens: readonly Token[]): void {
    if (tokens.length === 0) return;
    if ((this.tokensRead += tokens.length) > MAX_TOKENS)
      throw new TooMuch(tokens[0], `the program expands to more than ${count(MAX_TOKENS, 'token')}`);
    try {
      if (!this.defining) this.line(tokens);
      else if (tokens[0].text === '.endm') this.defining = undefined;
      else if (tokens[0].text === '.macro') throw new Mistake(tokens[0], 'a macro cannot be defined inside another');
      else this.defining.body.push([...tokens]);
    } catch (error) {
      if (!(error instanceof Mistake) || error instanceof TooMuch) throw error;
      this.diagnostics.push(diagnosticAt(error.at, error.message));
      if (++this.errors >= MAX_ERRORS) throw new TooMuch(error.at, 'too many errors');
    }
  }

  private line(tokens: readonly Token[]): void {
    const { labels, rest } = splitLabels(tokens);
    const item: Item = { tokens, section: this.section, offset: 0, size: 0 };
    this.items.push(item);
    for (const at of labels) {
      const earlier = this.labels.get(at.text)?.at;
      if (!isIdentifier(at)) throw new Mistake(at, `${at.text} is reserved, and cannot be a label`);
      if (earlier) throw new Mistake(at, `${at.text} is already defined, at ${earlier.file}:${earlier.line}`);
      this.labels.set(at.text, { item, at });
    }
    const [first, second] = rest;
    if (!first) return;
    if (first.text === '.macro') {
      this.defining = { name: first, parameters: [], body: [] };
      const macro = (this.defining = macroHeading(rest));
      if (this.macros.has(macro.name.text))
        throw new Mistake(macro.name, `the macro ${macro.name.text} is already defined`);
      this.macros.set(macro.name.text, macro);
    } else if (isIdentifier(first) && second?.text === '(') this.call(rest);
    else this.obey(new Parser(rest, this.warn).statement(), item, rest);
  }

  private call(tokens: readonly Token[]): void {
    const [at] = tokens;
    const macro = this.macros.get(at.text);
    if (!macro) throw new Mistake(at, `there is no macro ${at.text}`);
    if ((at.origins?.length ?? 0) >= MAX_MACRO_DEPTH)
      throw new TooMuch(at, `macro calls nest more than ${MAX_MACRO_DEPTH} deep`);
    const { zero, temporaries } = this;
    for (const statement of expandCall(macro, tokens, this.items.length)) this.read(statement);
    // What a macro says of its registers holds only inside it.
    Object.assign(this, { zero, temporaries });
  }

  private obey(statement: Statement, item: Item, tokens: readonly Token[]): void {
    if (statement.kind === 'section') this.section = this.sectionNamed(statement.name);
    else if (statement.kind === 'zero') this.zero = statement.registers.at(0);
    else if (statement.kind === 'temps') this.temporaries = statement.registers;
    else if (statement.kind === 'data') item.data = statement.values;
    else if (statement.kind === 'instruction') item.steps = this.steps(statement.instruction, statement.using, tokens);
    const size = statement.kind === 'space' ? statement.words : ((item.steps ?? item.data)?.length ?? 0);
    if ((this.words += size) > VALUE_LIMIT)
      throw new TooMuch(tokens[0], `the program is larger than ${count(VALUE_LIMIT, 'word')}`);
    item.size = size;
    item.section.hasCode ||= item.steps !== undefined;
  }

  private steps(instruction: Instruction, using: number[], tokens: readonly Token[]): Step[] {
    const { zero } = this;
    const temporaries = using.length === 0 ? this.temporaries : [...new Set([...this.temporaries, ...using])];
    const steps = expand(instruction, zero, temporaries);
    if (!steps) {
      const mentioned = tokens.flatMap(({ text }) => (/^r\d$/.test(text) ? [Number(text[1])] : []));
      const more = lacking(instruction, zero, temporaries, mentioned);
      if (!more) throw new Mistake(tokens[0], 'this needs more temporaries than there are free registers; split it up');
      const have = new Set(temporaries.filter((register) => register !== zero)).size;
      const clause = [...using, ...more].map((register) => `r${register}`).join(', ');
      throw new Mistake(
        tokens[0],
        `this needs ${count(have + more.length, 'temporary', 'temporaries')} and has ${have}; write "using ${clause}" if nothing is kept there`,
      );
    }
    const restoresZero =
      instruction.kind === 'assign' &&
      instruction.source.kind === 'constant' &&
      instruction.source.value === 0 &&
      !instruction.source.label;
    if (zero !== undefined && !restoresZero && steps.some(({ result }) => result === zero))
      this.warn(tokens[0], `this overwrites r${zero}, which .zero promises is 0`);
    return steps;
  }
}

const addressOf = ({ section, offset }: Item): number => section.start + offset;

function wordsOf(item: Item, { labels, diagnostics }: Assembler): number[] {
  const valueOf = ({ label, value }: Constant): number => {
    const defined = label && labels.get(label.text);
    if (label && !defined) diagnostics.push(diagnosticAt(label, `the label ${label.text} is not defined`));
    return defined ? addressOf(defined.item) + value : label ? 0 : value;
  };
  const wordOf = (step: Step): number => {
    const { op, result, operands, value, signed } = step;
    if (signed) return signedWord(step, valueOf(signed));
    // The registers fill the fields from the right.
    if (!value)
      return encode(op, 0, 0, 0) | operands.reduce((fields, register) => (fields << 3) | register, result ?? 0);
    const number = 'index' in value ? addressOf(item) + value.index : valueOf(value);
    if (number < 0 || number >= VALUE_LIMIT)
      diagnostics.push(diagnosticAt(item.tokens[0], `the address ${number} is outside any program`));
    return encodeValue(result ?? 0, number & (VALUE_LIMIT - 1));
  };
  return item.steps?.map(wordOf) ?? item.data?.map(valueOf) ?? [];
}

function listed(item: Item, words: number[]): ListingLine[] {
  const { tokens, steps } = item;
  const [first, last] = [tokens[0], tokens[tokens.length - 1]];
  const { file, line } = first.origins?.at(-1) ?? first;
  const depth = first.origins?.length ?? 0;
  const address = addressOf(item);
  const text =
    depth > 0
      ? tokens.map((token) => token.text).join(' ')
      : first.sourceText.slice(first.column - 1, last.column - 1 + last.text.length);
  const row = { file, line, text, address, depth, skipped: false, size: steps?.length, time: steps?.length };
  const digits = words.map((word) => hex(word >>> 0, 8));
  if (words.length <= 1) return [{ ...row, bytes: digits.join('') }];
  const parts = words.map((word, index) => ({
    file,
    line,
    text: steps ? disassemble(word) : `.data ${word}`,
    address: address + index,
    bytes: digits[index],
    depth: depth + 1,
    skipped: false,
  }));
  return [{ ...row, bytes: '' }, ...parts];
}

/** Data has its lines too, so that a program that runs into some is told which. */
function dataLines(items: readonly Item[]): CodeLine[] {
  return items.flatMap((item) => {
    const { file, line } = item.tokens[0].origins?.at(-1) ?? item.tokens[0];
    return item.steps || item.size === 0 ? [] : [{ file, line, address: addressOf(item), size: item.size }];
  });
}

export function assemble({
  name,
  sources,
  files,
  purpose,
}: Pick<BuildRequest, 'name' | 'sources' | 'files' | 'purpose'>): Build {
  const assembler = new Assembler();
  const { diagnostics, sections, items, labels } = assembler;
  for (const file of sources) {
    try {
      assembler.readFile(decodeText(files.read(file), file).text, file);
    } catch (error) {
      if (!(error instanceof UserError || error instanceof Mistake)) throw error;
      diagnostics.push(
        error instanceof Mistake
          ? diagnosticAt(error.at, error.message)
          : { severity: 'error', message: error.message.replace(`${file}: `, ''), file },
      );
      return { diagnostics, listing: [], symbols: [] };
    }
  }
  assembler.layOut();
  assembler.widenNegativeAddresses();
  const size = assembler.layOut();
  const view = new DataView(new ArrayBuffer(4 * size));
  const listing = items.flatMap((item) => {
    const words = wordsOf(item, assembler);
    words.forEach((word, index) => view.setInt32(4 * (addressOf(item) + index), word));
    return purpose === 'check' ? [] : listed(item, words);
  });
  const symbols = Array.from(purpose === 'check' ? [] : labels, ([label, { item, at }]): SymbolInfo => {
    const { file, line } = at;
    return {
      name: label,
      value: addressOf(item),
      kind: item.section.hasCode ? 'code' : 'data',
      global: !label.includes('@'),
      section: item.section.name,
      definition: { file, line },
    };
  });
  if (hasErrors(diagnostics)) {
    // Warnings must not crowd the errors out.
    const shown =
      diagnostics.length > MAX_ERRORS ? diagnostics.filter(({ severity }) => severity === 'error') : diagnostics;
    return { diagnostics: shown.slice(0, MAX_ERRORS), listing, symbols };
  }
  const parts = [...sections.values()]
    .filter((section) => section.size > 0)
    .map(({ hasCode, ...part }) => ({ ...part, kind: hasCode ? ('code' as const) : ('data' as const) }));
  const debug = debugInfoOf(listing, symbols);
  debug.lines = [...debug.lines, ...dataLines(items)].sort((left, right) => left.address - right.address);
  const program = { name, bytes: new Uint8Array(view.buffer), debug };
  return {
    diagnostics,
    listing,
    symbols,
    program,
    map: { regions: [{ title: 'Segment 0', unit: 'word', size, parts }] },
  };
}
