import { signed16 } from '../../../../common/bytes';
import { hasErrors } from '../../../../common/diagnostics';
import { byteSize } from '../../../../common/format';
import type { Operation, Processor } from '../../../../chips/m6809/instructions';
import { Assembler, type Directive, type Macro } from '../assembler';
import type { AssembledSymbol, Assembly, AssemblyRequest, ListingRow } from '../assembly';
import type { Dialect, Directives } from '../directives';
import { takeCharacter, type ExpressionRules } from '../expression';
import { smallestOffset, type FieldUse, type OffsetBits } from '../instruction';
import type { AddressOperand, OffsetOperand } from '../operand';
import { FatalError, type Scanner } from '../scanner';
import type { SourceLine } from '../source-line';
import { add, based, constant, joinCertainty, negate, withCertainty, type Value } from '../value';
import { Counters, type Counter } from './counters';
import { Decisions } from './decisions';
import { hasBraceInText, readArguments, substitute } from './macros';
import { isOnlyInLwasm, Mnemonics, runsOn } from './mnemonics';
import { NameKeys } from './name-keys';
import { OPERATORS, readNumber } from './numbers';
import { MAX_OUTPUT_BYTES, Output, type OutputFormat } from './output';
import { readStarredPragma, type PragmaStack } from './pragma-lines';
import { DEFAULT_PRAGMAS, type Pragmas } from './pragmas';
import { Sizes, WIDEST, type SizeKind } from './sizes';
import { takeEscapedCharacter } from './strings';
import { defineFields, Structures } from './structures';

/** As in F$Link and D.Proc. */
const SYSTEM_STYLE = /^[a-z]{1,3}[$.]\w/i;
const DEFS_ADVICE = "; the built-in defs lack it, so put your system's own defs beside the source";

export const MAX_MACRO_DEPTH = 64;

export interface AbsoluteRequest extends AssemblyRequest {
  format?: OutputFormat;
  pragmas?: Partial<Pragmas>;
}

export interface AbsoluteAssembly extends Assembly {
  /** The bytes that the rows refer to. */
  content: Uint8Array;
  /** The file to write; absent after an error. */
  output?: Uint8Array;
}

function undefinedName({ terms }: Value): string | undefined {
  for (const { base } of terms) if (base.kind === 'external') return base.name;
  return undefined;
}

/** The `mod`/`emod` dialect, as lwasm reads it. */
export class AbsoluteAssembler extends Assembler<AbsoluteAssembler> implements Dialect<AbsoluteAssembler> {
  pragmas = DEFAULT_PRAGMAS;
  output = new Output('os9');
  private readonly sizes = new Sizes();
  counters = new Counters(this.output, this.sizes);
  structures = new Structures();
  protected readonly strictNesting = false;
  protected readonly rules: ExpressionRules = {
    operators: OPERATORS,
    atom: (scanner) => this.atom(scanner),
    computed: (number, left, right, position) => {
      const certainty = left.terms.length + right.terms.length > 0 ? 'wide' : joinCertainty(left, right);
      const missing = [left, right].find(undefinedName);
      if (missing) return { ...missing, number: number | 0 };
      if (Number.isNaN(number)) this.error('zero division', position);
      return constant(number | 0, certainty);
    },
  };

  private readonly mnemonics: Mnemonics<Directive<AbsoluteAssembler>>;
  private readonly nameKeys = new NameKeys(this.table);
  private readonly decisions = new Decisions(this);
  private inCondition = false;
  private readonly pragmaStacks = new WeakMap<object, PragmaStack>();
  private readonly undefinedValues = new Map<string, Value>();
  private readonly unsureDataLines = new Set<SourceLine>();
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
    const open = hasErrors(this.diagnostics) ? undefined : this.structures.open?.line;
    if (open) this.error('bad mnemonic: struct without endstruct', open.mnemonicStart, open);
    const { diagnostics, output } = this;
    const symbols = Array.from(this.table.symbols, ([key, { name, value, role, line }]): AssembledSymbol => {
      const area = role !== 'label' ? undefined : this.dataLabels.has(key) ? 'udat' : 'code';
      return {
        name,
        value: value.number,
        area,
        role,
        global: false,
        place: line && { file: line.file, line: line.number, column: 1, text: line.text },
      };
    });
    const assembly = {
      diagnostics,
      rows: this.rows,
      symbols,
      inputs: this.includes.paths,
      content: output.bytes.toBytes(),
    };
    return hasErrors(diagnostics) ? assembly : { ...assembly, output: output.finish() };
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

  isDefined(name: string): boolean {
    const symbol = this.table.symbols.get(this.keyOf(name));
    return symbol ? symbol.pass === this.table.pass : this.systemValue(name, false) !== undefined;
  }

  override expression(): Value {
    const { position, text } = this.scanner;
    const value = super.expression();
    const name = undefinedName(value);
    if (name === undefined) return value;
    const advice = this.hasSystemNames && SYSTEM_STYLE.test(name) ? DEFS_ADVICE : '';
    if (this.table.pass > 1)
      this.error(`undefined name: ${name}${advice}`, Math.max(position, text.indexOf(name, position)));
    return constant(0, 'wide');
  }

  knownNumber(): number {
    return this.decisions.next(
      this.line.mnemonic,
      () => this.expression(),
      (number) => number,
    );
  }

  /** A count of bytes. What follows it is no surer than it is. */
  amount(counter: Counter = 'code'): number {
    const { number, terms, certainty } = this.expression();
    if (terms.length > 0 || certainty !== 'known') this.counters.doubt(counter);
    return number;
  }

  condition(test: (value: number) => boolean): boolean {
    this.inCondition = true;
    try {
      return this.decisions.next('the condition', () => this.expression(), test);
    } finally {
      this.inCondition = false;
    }
  }

  stringByte(end: number): number {
    return this.pragmas.cescapes ? takeEscapedCharacter(this.scanner, end) : takeCharacter(this.scanner);
  }

  admitData(): void {
    if (this.structures.open)
      this.scanner.fail('bad mnemonic: a struct can hold only reservations', this.line.mnemonicStart);
  }

  reserve(count: () => number): Value {
    const { open } = this.structures;
    const start = this.counters.current('data');
    if (open) this.structures.addField(open, this, count(), this.structures.find(this.line.mnemonic));
    else {
      if (this.line.label !== '') {
        this.dataLabels.add(this.keyOf(this.line.label));
        this.checkDataCounter();
      }
      this.defineLabel(start);
      this.showAddress(start.number);
      this.output.reserve(count());
      this.requireRoom(0);
    }
    return start;
  }

  beginModule(): void {
    this.output.module = undefined;
    this.counters.origin(constant(0));
    this.output.module = { start: this.output.length, line: this.line };
    this.counters.beginLine();
    this.showAddress(0);
  }

  showAddress(address: number): void {
    if (!this.row) return;
    this.row.address = address & 0xffff;
    this.row.area = undefined;
  }

  emitByte(byte: number): void {
    this.emitFill(byte, 1);
  }

  emitFill(byte: number, count: number): void {
    if (count < 0) return this.error(`value out of range: the count is ${count}`);
    this.requireRoom(count);
    if (count > 0) this.output.emit(byte, count);
  }

  emitField(value: Value, size: number, use: FieldUse): void {
    const number = use === 'relative' ? value.number - (this.output.code + size) : value.number;
    if (size === 1 && use === 'immediate' && (number < -256 || number > 255))
      this.error(`value out of range: ${number} does not fit in a byte`);
    if (size === 1 && (use === 'relative' || use === 'offset') && signed16(number) !== (number << 24) >> 24) {
      this.error(
        `value out of range: the ${use === 'relative' ? 'distance' : 'offset'}, ${signed16(number)}, does not fit in a signed byte`,
      );
    }
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) this.emitByte(number >> shift);
  }

  isDirect({ value, forced, text }: AddressOperand): boolean {
    if (forced) return forced !== WIDEST;
    const { directPage } = this;
    const bits = this.chooseSize(value, 'address', (address) => (((address >> 8) & 0xff) === directPage ? 8 : WIDEST));
    // lwasm makes `jmp *-3` a jump to -3 in the direct page, which is never what was meant.
    if (text[0] === '*' && (bits === WIDEST || /^\*[-+*]/.test(text)))
      this.warn("this * is the line's address, but lwasm takes it as a sign for the direct page; put > or < before it");
    return bits === 8;
  }

  offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits {
    const { value, forced, literalZero, register } = operand;
    if (forced) return register === 'w' ? WIDEST : forced;
    const keepsZero = !this.pragmas.index0tonone || (literalZero && register !== 'w');
    const choose = (offset: number): number => {
      // lwasm does not wrap an offset round, so $FFFF is no -1.
      if (offset !== signed16(offset)) return WIDEST;
      // A zero that is kept takes the form that a 1 would.
      return smallestOffset(offset === 0 && keepsZero ? 1 : offset, operand);
    };
    if (!relative) return this.chooseSize(value, 'offset', choose) as OffsetBits;
    return this.chooseSize(add(value, negate(this.counters.widestEnd)), 'relative', choose) as OffsetBits;
  }

  /** An undefined name is a fault only where its value is needed: real sources define names that they never use. */
  protected storedValue(value: Value): Value {
    const name = undefinedName(value);
    return name === undefined ? value : { ...this.undefinedValue(name), number: value.number };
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

  protected override beginStatement(): void {
    this.counters.beginLine();
  }

  protected override readComment(start: number): void {
    readStarredPragma(this, start);
  }

  /** The conditionals in its body do not count. */
  protected override skipMacro(): void {
    this.defining = { name: this.line.label, line: this.line, body: [] };
  }

  protected statementFor(mnemonic: string): Directive<AbsoluteAssembler> | Operation | undefined {
    return this.mnemonics.find(mnemonic);
  }

  protected admit(operation: Operation): void {
    this.admitData();
    if (!runsOn(operation, this.processor))
      this.scanner.fail(`bad mnemonic: ${operation.first.mnemonic} is a 6309 instruction`, this.line.mnemonicStart);
  }

  protected unknownMnemonic(): void {
    const { label, mnemonic, mnemonicStart } = this.line;
    const structure = this.structures.find(mnemonic);
    if (structure) {
      if (this.output.module && !this.structures.open)
        this.warn(`this ${mnemonic} is in the data area, but lwasm counts it as code`, mnemonicStart);
      const start = this.reserve(() => structure.size);
      if (label !== '' && !this.structures.open) defineFields(this, structure, label, start);
      return;
    }
    this.defineLabel(this.counter);
    this.scanner.fail(`bad mnemonic: ${this.mnemonics.whyUnknown(this.line, this.processor)}`, mnemonicStart);
  }

  protected callMacro({ name, body }: Macro): void {
    if (this.reader.macroDepth >= MAX_MACRO_DEPTH)
      throw new FatalError(`macro nesting too deep: the limit is ${MAX_MACRO_DEPTH}`, this.line.mnemonicStart);
    const values = readArguments(this.scanner);
    this.nameKeys.enterMacro();
    const expand = (line: SourceLine): string => {
      if (this.active && line.text.includes('{') && hasBraceInText(line))
        this.warn('this { is kept, but lwasm takes it for a parameter of the macro', line.operandStart);
      return substitute(line.text, name, values);
    };
    this.reader.call(body, this.line, { name, substitute: expand });
  }

  protected beginPass(): void {
    this.pragmas = { ...DEFAULT_PRAGMAS, ...this.options.pragmas };
    this.output = new Output(this.options.format ?? 'os9');
    this.structures = new Structures();
    this.macros.clear();
    this.sizes.beginPass();
    this.counters = new Counters(this.output, this.sizes);
    this.nameKeys.beginPass();
    this.decisions.beginPass();
    this.directPage = 0;
  }

  protected revise(): boolean {
    if (this.sizes.openCount === 0) return false;
    const current = this.sizes.settle();
    for (const symbol of this.table.symbols.values()) {
      if (undefinedName(symbol.value) === undefined)
        symbol.value = constant(current(symbol.value), symbol.value.certainty);
    }
    return true;
  }

  protected override crossBoundary(kind: 'blank' | 'file' | 'macro end'): void {
    if (kind === 'macro end') this.nameKeys.leaveMacro();
    else this.nameKeys.nextScope();
  }

  protected beginRow(row: ListingRow): void {
    row.offset = this.output.length;
    if (row.line.kind !== 'statement' || row.role !== 'assembled') return;
    row.address = this.output.code & 0xffff;
    row.area = 'code';
  }

  protected endRow(row: ListingRow): void {
    row.length = Math.max(0, this.output.bytes.length - row.offset);
    if (row.length === 0 && row.line.label === '' && row.area) row.address = undefined;
    if (!this.pragmas.listcode || (!this.pragmas.list && row.length === 0)) row.hidden = true;
  }

  private counterInOperand(counter: Counter): Value {
    if (this.structures.open) this.scanner.fail('bad operand: a struct has no address', this.scanner.position - 1);
    if (counter === 'data') this.checkDataCounter();
    return this.counters.atLineStart(counter);
  }

  /** Outside a module, lwasm's data counter for OS-9 leaves out each instruction whose size was open at first. */
  private checkDataCounter(): void {
    const { output, line } = this;
    if (output.module || output.format !== 'os9') return;
    if (this.table.pass === 1 && this.counters.current('data').terms.length > 0) this.unsureDataLines.add(line);
    if (this.unsureDataLines.has(line))
      this.warn('outside a module, lwasm miscounts the data counter after a forward reference; set it with org', 0);
  }

  private requireRoom(count: number): void {
    if (this.output.length + count > MAX_OUTPUT_BYTES)
      throw new FatalError(`the output would be larger than ${byteSize(MAX_OUTPUT_BYTES)}`, this.line.mnemonicStart);
  }

  private chooseSize(value: Value, kind: SizeKind, choose: (value: number) => number): number {
    const firstPass = this.table.pass === 1;
    const given = firstPass && this.pragmas.forwardrefmax && value.certainty !== 'known';
    const bounded = !/^lea/i.test(this.line.mnemonic);
    const bits = this.sizes.next(
      { value: given ? constant(0) : value, kind, bounded, choose: given ? () => WIDEST : choose },
      firstPass,
    );
    if (this.sizes.isDoubtful)
      this.warn('the size of this operand depends on itself, and lwasm may choose another; force one with < or >');
    return bits;
  }

  private atom(scanner: Scanner): Value {
    const { next } = scanner;
    if (scanner.take('*')) return this.counterInOperand('code');
    const number = readNumber(scanner);
    if (number) return number;
    let name = scanner.word();
    if (name === '')
      return scanner.fail(
        scanner.atEnd ? 'bad operand: an expression is missing' : `bad operand: "${next}" cannot start an expression`,
      );
    if (name === '.') return this.counterInOperand('data');
    if (scanner.take('{')) {
      name += `{${scanner.word()}}`;
      scanner.expect('}', 'bracket missing');
    }
    if (!this.inCondition || !this.pragmas.condundefzero) return this.lookUp(name);
    if (!this.isDefined(name)) return constant(0);
    const value = this.lookUp(name);
    const missing = undefinedName(value);
    this.decisions.takenAsZero ??= missing;
    return missing === undefined ? value : constant(value.number);
  }

  private lookUp(name: string): Value {
    const symbol = this.table.use(this.keyOf(name));
    if (!symbol) return this.systemValue(name, false) ?? this.undefinedValue(name);
    // lwasm defines a line's label after it has sized the operand.
    const isOwnLabel = this.table.pass === 1 && symbol.line === this.line && symbol.role === 'label';
    return isOwnLabel && this.pragmas.forwardrefmax ? withCertainty(symbol.value, 'wide') : symbol.value;
  }

  private undefinedValue(name: string): Value {
    const value = this.undefinedValues.get(name) ?? based({ kind: 'external', name }, 0, 'wide');
    this.undefinedValues.set(name, value);
    return value;
  }
}
