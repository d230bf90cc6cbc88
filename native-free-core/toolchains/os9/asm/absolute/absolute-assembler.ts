// The absolute dialect's side of the assembler: everything that ../assembler.ts leaves to a dialect. absolute.ts
// introduces the dialect. The class mostly joins the parts in this folder, and its members serve their directives.
import { signed16, signed8 } from '../../../../common/bytes';
import { hasErrors } from '../../../../common/diagnostics';
import { byteSize } from '../../../../common/format';
import type { Operation, Processor } from '../../../../chips/m6809/instructions';
import { Assembler } from '../assembler';
import { placeOf, type AssembledSymbol, type Assembly, type AssemblyRequest, type ListingRow } from '../assembly';
import type { Dialect } from '../directives';
import { takeCharacter } from '../expression';
import type { FieldUse, OffsetBits } from '../instruction';
import type { AddressOperand, OffsetOperand } from '../operand';
import { FatalError } from '../scanner';
import type { SourceLine } from '../source-line';
import type { Directives, Macro, Statement } from '../statement';
import { constant, fitsInByte, isFinal, type Value } from '../value';
import { Counters, type Counter } from './counters';
import { Decisions } from './decisions';
import { AbsoluteExpressionRules, undefinedNameIn } from './expressions';
import { hasBraceInText, readArguments, substitute } from './macros';
import { isOnlyInLwasm, Mnemonics } from './mnemonics';
import { NameKeys } from './name-keys';
import { chooseOffsetBits, choosesDirect } from './operand-sizes';
import { MAX_OUTPUT_BYTES, Output, type OutputFormat } from './output';
import { readStarredPragma, type PragmaStack } from './pragma-lines';
import { DEFAULT_PRAGMAS, type Pragmas } from './pragmas';
import { Sizes } from './sizes';
import { takeEscapedCharacter } from './strings';
import { defineFields, Structures, type Structure } from './structures';

export const MAX_MACRO_DEPTH = 64;

/** OS-9's own names have a short prefix and then a dollar or a dot, as F$Link and D.Proc do. */
const LOOKS_LIKE_SYSTEM_NAME = /^[a-z]{1,3}[$.]\w/i;
const DEFS_ADVICE = "; the built-in defs lack it, so put your system's own defs beside the source";

export interface AbsoluteRequest extends AssemblyRequest {
  /** The default is `os9`. */
  format?: OutputFormat;
  /** The pragmas that are to differ at first from NitrOS-9's settings. */
  pragmas?: Partial<Pragmas>;
}

export interface AbsoluteAssembly extends Assembly {
  /** The bytes that the rows refer to. */
  content: Uint8Array;
  /** The file to write, which is absent after an error. */
  output?: Uint8Array;
}

export class AbsoluteAssembler extends Assembler<AbsoluteAssembler> implements Dialect<AbsoluteAssembler> {
  readonly expressionRules: AbsoluteExpressionRules = new AbsoluteExpressionRules(this);
  readonly sizes = new Sizes();
  readonly decisions: Decisions = new Decisions(this);
  // These four are made anew for each pass.
  pragmas = DEFAULT_PRAGMAS;
  output = new Output('os9');
  counters = new Counters(this.output, this.sizes);
  structures = new Structures();
  protected readonly strictNesting = false;

  private readonly mnemonics: Mnemonics<AbsoluteAssembler>;
  private readonly nameKeys = new NameKeys(this.table);
  private readonly pragmaStacks = new WeakMap<object, PragmaStack>();
  /** The lines that use the data counter where lwasm would miscount it. */
  private readonly miscountedLines = new Set<SourceLine>();
  /** The keys of the labels that name variables, and not code. */
  private readonly dataLabels = new Set<string>();

  constructor(
    readonly options: AbsoluteRequest,
    directives: Directives<AbsoluteAssembler>,
  ) {
    super(options, (beside) => [beside, ...(options.includeFolders ?? []), options.folder]);
    this.mnemonics = new Mnemonics(directives);
  }

  assemble(): AbsoluteAssembly {
    this.runPasses();
    const { diagnostics } = this.log;
    const openStruct = this.structures.open?.line;
    if (openStruct && !hasErrors(diagnostics))
      this.error('bad mnemonic: struct without endstruct', openStruct.mnemonicStart, openStruct);
    const content = this.output.bytes.toBytes();
    const assembly = {
      diagnostics,
      rows: this.rows,
      symbols: this.listSymbols(),
      inputs: this.includes.paths,
      content,
    };
    return hasErrors(diagnostics) ? assembly : { ...assembly, output: this.output.finish() };
  }

  get processor(): Processor {
    return this.pragmas['6309'] ? '6309' : '6809';
  }

  get pcIsRelative(): boolean {
    return this.pragmas.pcaspcr;
  }

  get isListed(): boolean {
    return this.options.listing === true;
  }

  /** What `*pragmapush` has saved in the current file or macro expansion. */
  get pragmaStack(): PragmaStack {
    const { currentInput } = this.reader;
    const stack = this.pragmaStacks.get(currentInput) ?? [];
    this.pragmaStacks.set(currentInput, stack);
    return stack;
  }

  get counter(): Value {
    return this.counters.current('code');
  }

  keyOf(name: string): string {
    return this.nameKeys.keyOf(name, this.pragmas);
  }

  macroKey(name: string): string {
    return name.toLowerCase();
  }

  /** Whether an earlier line, the command line or the built-in defs define the name. */
  isDefined(name: string): boolean {
    const symbol = this.table.symbols.get(this.keyOf(name));
    return symbol ? symbol.pass === this.table.pass : this.systemValue(name, false) !== undefined;
  }

  /** Reads an expression whose value is needed, so that an undefined name in it is an error after the first pass. */
  override expression(): Value {
    const { position, text } = this.scanner;
    const value = super.expression();
    const name = undefinedNameIn(value);
    if (name === undefined) return value;
    if (this.table.pass > 1) {
      const advice = this.hasSystemNames && LOOKS_LIKE_SYSTEM_NAME.test(name) ? DEFS_ADVICE : '';
      // The name is not in this line if it was reached through an equ.
      this.error(`undefined name: ${name}${advice}`, Math.max(position, text.indexOf(name, position)));
    }
    return constant(0, 'wide');
  }

  /**
   * An `equ` may use an undefined name, as real sources do for names that they never use. The result stays undefined.
   */
  storedValue(value: Value): Value {
    const name = undefinedNameIn(value);
    return name === undefined ? value : { ...this.expressionRules.undefinedValue(name), number: value.number };
  }

  forwardValue(value: Value): Value {
    return value;
  }

  knownNumber(): number {
    this.decisions.begin();
    const value = this.expression();
    return this.decisions.decide(this.line.mnemonic, value, value.number);
  }

  condition(test: (value: number) => boolean): boolean {
    this.decisions.begin();
    this.expressionRules.inCondition = true;
    try {
      const value = this.expression();
      return this.decisions.decide('the condition', value, test(value.number));
    } finally {
      this.expressionRules.inCondition = false;
    }
  }

  /** Reads a number by which a counter is to move. If the number may yet change, so may every later address. */
  readCount(counter: Counter = 'code'): number {
    const value = this.expression();
    if (!isFinal(value)) this.counters.markUncertain(counter);
    return value.number;
  }

  /** The value of `*` or `.` in an operand, just after the scanner has read that character. */
  counterInOperand(counter: Counter): Value {
    if (this.structures.open) this.scanner.fail('bad operand: a struct has no address', this.scanner.position - 1);
    if (counter === 'data') this.checkDataCounter();
    return this.counters.atLineStart(counter);
  }

  stringByte(end: number): number {
    return this.pragmas.cescapes ? takeEscapedCharacter(this.scanner, end) : takeCharacter(this.scanner);
  }

  requireDataAllowed(): void {
    if (this.structures.open)
      this.scanner.fail('bad mnemonic: a struct can hold only reservations', this.line.mnemonicStart);
  }

  /** Gives the line's label the value of the data counter, and returns that value. */
  defineVariable(): Value {
    const address = this.counters.current('data');
    if (this.line.label !== '') {
      this.dataLabels.add(this.keyOf(this.line.label));
      this.checkDataCounter();
    }
    this.defineLabel(address);
    this.showAddress(address.number);
    return address;
  }

  reserve(size: number): void {
    if (this.row) this.row.reserved = size;
    this.output.reserve(size);
    this.requireRoom(0);
  }

  /** Has the listing show a number in the address column of the current line. */
  showAddress(address: number): void {
    if (!this.row) return;
    this.row.address = address & 0xffff;
    this.row.area = undefined;
  }

  emitByte(byte: number): void {
    this.requireRoom(1);
    this.output.emit(byte);
  }

  emitBytes(bytes: Iterable<number>): void {
    for (const byte of bytes) this.emitByte(byte);
  }

  emitFill(byte: number, count: number): void {
    if (count < 0) return this.error(`value out of range: the count is ${count}`);
    this.requireRoom(count);
    if (count > 0) this.output.emit(byte, count);
  }

  emitField(value: Value, size: number, use: FieldUse): void {
    const number = use === 'relative' ? value.number - (this.output.code + size) : value.number;
    if (size === 1) this.checkByte(number, use);
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) this.emitByte(number >> shift);
  }

  isDirect(operand: AddressOperand): boolean {
    return choosesDirect(this, operand);
  }

  offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits {
    return chooseOffsetBits(this, operand, relative);
  }

  /** As in lwasm, an instruction or directive comes before a macro of its name, except under the pragma `shadow`. */
  protected override macroFor(mnemonic: string): Macro | undefined {
    const macro = super.macroFor(mnemonic);
    if (!macro || this.pragmas.shadow) return macro;
    const { mnemonicStart } = this.line;
    if (isOnlyInLwasm(mnemonic, this.processor))
      this.warn(`the macro is used, but lwasm would take its own ${mnemonic} without "pragma shadow"`, mnemonicStart);
    if (!this.mnemonics.isBuiltIn(mnemonic, this.processor)) return macro;
    this.warn(`the built-in ${mnemonic} is used, as in lwasm; the macro needs "pragma shadow"`, mnemonicStart);
    return undefined;
  }

  protected callMacro({ name, body }: Macro): void {
    if (this.reader.macroDepth >= MAX_MACRO_DEPTH)
      throw new FatalError(`macro nesting too deep: the limit is ${MAX_MACRO_DEPTH}`, this.line.mnemonicStart);
    const values = readArguments(this.scanner);
    this.nameKeys.enterMacro();
    const expand = (line: SourceLine): string => {
      if (this.isActive && hasBraceInText(line))
        this.warn('this { is kept, but lwasm takes it for a parameter of the macro', line.operandStart);
      return substitute(line.text, name, values);
    };
    this.reader.call(body, this.line, { name, values, substitute: expand });
  }

  /** The body of a skipped macro is collected and dropped, so that the conditionals in that body do not count. */
  protected override skipMacro(): void {
    this.openMacro = { name: this.line.label, line: this.line, body: [] };
  }

  protected override beginStatement(): void {
    this.counters.beginLine();
  }

  protected override readComment(start: number): void {
    readStarredPragma(this, start);
  }

  protected override crossBoundary(kind: 'blank' | 'file' | 'macro end'): void {
    if (kind === 'macro end') this.nameKeys.leaveMacro();
    else this.nameKeys.nextScope();
  }

  protected statementFor(mnemonic: string): Statement<AbsoluteAssembler> | undefined {
    return this.mnemonics.find(mnemonic);
  }

  protected requireInstructionAllowed({ first }: Operation): void {
    this.requireDataAllowed();
    if (first.processor === '6309' && this.processor === '6809')
      this.scanner.fail(`bad mnemonic: ${first.mnemonic} is a 6309 instruction`, this.line.mnemonicStart);
  }

  /** The name of a struct serves as a directive, which reserves room for one. */
  protected unknownMnemonic(): void {
    const structure = this.structures.find(this.line.mnemonic);
    if (structure) return this.reserveStructure(structure);
    this.defineLabelHere();
    const reason = this.mnemonics.whyUnknown(this.line, this.processor);
    this.scanner.fail(`bad mnemonic: ${reason}`, this.line.mnemonicStart);
  }

  protected beginPass(): void {
    this.pragmas = { ...DEFAULT_PRAGMAS, ...this.options.pragmas };
    this.output = new Output(this.options.format ?? 'os9');
    this.counters = new Counters(this.output, this.sizes);
    this.structures = new Structures();
    this.directPage = 0;
    this.macros.clear();
    this.sizes.beginPass();
    this.nameKeys.beginPass();
    this.decisions.beginPass();
  }

  protected settleSizes(): boolean {
    if (this.sizes.openCount === 0) return false;
    const savings = this.sizes.settle();
    // The labels are moved at once, so that the next pass finds its forward references right and can be the last.
    for (const symbol of this.table.symbols.values()) {
      const { value } = symbol;
      if (value.terms.length > 0 && undefinedNameIn(value) === undefined)
        symbol.value = constant(savings.apply(value), value.certainty);
    }
    return true;
  }

  protected beginRow(row: ListingRow): void {
    row.offset = this.output.length;
    if (row.line.kind !== 'statement' || row.role !== 'assembled') return;
    row.address = this.output.code & 0xffff;
    row.area = 'code';
  }

  protected endRow(row: ListingRow): void {
    row.length = Math.max(0, this.output.bytes.length - row.offset);
    const isEmpty = row.length === 0;
    if (isEmpty && row.line.label === '' && row.area) row.address = undefined;
    if (!this.pragmas.listcode || (!this.pragmas.list && isEmpty)) row.hidden = true;
  }

  private reserveStructure(structure: Structure): void {
    const { label, mnemonic, mnemonicStart } = this.line;
    const { open } = this.structures;
    this.observer?.useStructure(open || label === '' ? undefined : this.keyOf(label));
    if (open) return this.structures.addField(open, this, structure.size);
    if (this.output.module)
      this.warn(`this ${mnemonic} is in the data area, but lwasm counts it as code`, mnemonicStart);
    const address = this.defineVariable();
    this.reserve(structure.size);
    if (label !== '') defineFields(this, structure, label, address);
  }

  /** As in lwasm, `fcb` and a direct address take the low byte of any value. */
  private checkByte(number: number, use: FieldUse): void {
    if (use === 'data' || use === 'direct') return;
    if (use === 'immediate') {
      if (!fitsInByte(number)) this.error(`value out of range: ${number} does not fit in a byte`);
    } else if (signed16(number) !== signed8(number)) {
      const what = use === 'relative' ? 'distance' : 'offset';
      this.error(`value out of range: the ${what}, ${signed16(number)}, does not fit in a signed byte`);
    }
  }

  /** Outside a module, lwasm's data counter for OS-9 leaves out each instruction whose size was open at first. */
  private checkDataCounter(): void {
    const { output, line, miscountedLines } = this;
    if (output.module || output.format !== 'os9') return;
    if (this.table.pass === 1 && this.counters.dependsOnOpenSizes('data')) miscountedLines.add(line);
    if (miscountedLines.size > 0 && miscountedLines.has(line))
      this.warn('outside a module, lwasm miscounts the data counter after a forward reference; set it with org', 0);
  }

  private requireRoom(count: number): void {
    if (this.output.length + count > MAX_OUTPUT_BYTES)
      throw new FatalError(`the output would be larger than ${byteSize(MAX_OUTPUT_BYTES)}`, this.line.mnemonicStart);
  }

  private listSymbols(): AssembledSymbol[] {
    const symbols: AssembledSymbol[] = [];
    this.table.symbols.forEach(({ name, value, role, line }, key) => {
      let area: AssembledSymbol['area'];
      if (role === 'label') area = this.dataLabels.has(key) ? 'udat' : 'code';
      symbols.push({ name, value: value.number, area, role, global: false, place: line && placeOf(line, 0) });
    });
    return symbols;
  }
}
