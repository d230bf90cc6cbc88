import { signed16 } from '../../../common/bytes';
import { hasErrors } from '../../../common/diagnostics';
import { byteSize } from '../../../common/format';
import { operationsOf, type Operation, type Processor } from '../../../m6809/instructions';
import { Assembler, type Directive, type Macro } from '../assembler';
import type { AssembledSymbol, Assembly, AssemblyRequest, ListingRow } from '../assembly';
import type { Dialect, Directives } from '../directives';
import type { ExpressionRules } from '../expression';
import { smallestOffset, type FieldUse, type OffsetBits } from '../instruction';
import type { AddressOperand, OffsetOperand } from '../operand';
import { FatalError, type Scanner } from '../scanner';
import { add, based, constant, joinCertainty, negate, type Certainty, type Value } from '../value';
import { OPERATORS, readNumber } from './numbers';
import { MAX_OUTPUT_BYTES, Output, type OutputFormat } from './output';
import { DEFAULT_PRAGMAS, type Pragmas } from './pragmas';
import { Sizes, WIDEST } from './sizes';
import { defineFields, Structures } from './structures';

/** As in F$Link and D.Proc. */
const SYSTEM_STYLE = /^[a-z]{1,3}[$.]\w/i;
const DEFS_ADVICE = "; the built-in defs lack it, so put your system's own defs beside the source";

export const MAX_MACRO_DEPTH = 64;

export interface AbsoluteRequest extends AssemblyRequest {
  format?: OutputFormat;
  pragmas?: Pragmas;
}

export interface AbsoluteAssembly extends Assembly {
  /** The bytes that the rows refer to. */
  content: Uint8Array;
  /** The file to write; absent after an error. */
  output?: Uint8Array;
}

const OPERATIONS = operationsOf('6309');

function undefinedName({ terms }: Value): string | undefined {
  for (const { base } of terms) if (base.kind === 'external') return base.name;
  return undefined;
}

/** The `mod`/`emod` dialect, as lwasm reads it. */
export class AbsoluteAssembler extends Assembler<AbsoluteAssembler> implements Dialect<AbsoluteAssembler> {
  pragmas = DEFAULT_PRAGMAS;
  output = new Output('os9');
  structures = new Structures();
  directPage = 0;
  protected readonly strictNesting = false;
  protected readonly rules: ExpressionRules = {
    operators: OPERATORS,
    atom: (scanner) => this.atom(scanner),
    computed: (number, left, right, position) => {
      const certainty = left.terms.length + right.terms.length > 0 ? 'wide' : joinCertainty(left, right);
      const missing = [left, right].find(undefinedName);
      if (missing) return missing;
      if (Number.isNaN(number)) this.error('zero division', position);
      return constant(number | 0, certainty);
    },
  };

  private readonly sizes = new Sizes();
  private readonly statements = new Map<string, Directive<AbsoluteAssembler> | Operation | undefined>();
  /** How many sizes were open when the code counter was last set, and whether each counter can be relied on. */
  private openAtOrigin = 0;
  private certainty: Record<'code' | 'data', Certainty> = { code: 'known', data: 'known' };
  /** Local names belong to the innermost scope: a run of lines without a blank one, or a macro expansion. */
  private scopes: number[] = [];
  private scopeCount = 0;
  /** What the first pass made of each condition. Later passes must read the same lines. */
  private readonly conditions: number[] = [];
  /** Those of them that tested an address which could still change. */
  private readonly provisional = new Set<number>();
  private conditionCount = 0;
  private inCondition = false;
  private readonly undefinedValues = new Map<string, Value>();
  private readonly dataLabels = new Set<string>();

  constructor(
    readonly options: AbsoluteRequest,
    private readonly directives: Directives<AbsoluteAssembler>,
  ) {
    super(options, (beside) => [beside, ...(options.includeFolders ?? []), options.folder]);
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

  get counter(): Value {
    return this.codeAt(this.output.code, this.sizes.openCount);
  }

  keyOf(name: string): string {
    const key = this.pragmas.symbolcase ? name : name.toLowerCase();
    const local = name.includes('@') || name.includes('?') || (this.pragmas.dollarlocal && name.includes('$'));
    return local ? `${key} ${this.scopes[this.scopes.length - 1]}` : key;
  }

  macroKey(name: string): string {
    return name.toLowerCase();
  }

  isDefined(name: string): boolean {
    const symbol = this.table.symbols.get(this.keyOf(name));
    return symbol ? symbol.pass === this.table.pass : this.systemValue(name, false) !== undefined;
  }

  /** An undefined name is a fault only where its value is needed: real sources define names that they never use. */
  definedValue(): Value {
    return super.expression();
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
    return this.expression().number;
  }

  /** A count of bytes. What follows it is no surer than it is. */
  amount(counter: 'code' | 'data' = 'code'): number {
    const { number, terms, certainty } = this.expression();
    if (terms.length > 0 || certainty !== 'known') this.certainty[counter] = 'wide';
    return number;
  }

  condition(): number {
    this.inCondition = true;
    const index = this.conditionCount++;
    try {
      const { number, terms, certainty } = this.expression();
      const first = (this.conditions[index] ??= number);
      const final = terms.length === 0 && certainty === 'known';
      if (this.table.pass === 1 && terms.length > 0) this.provisional.add(index);
      if (final && this.provisional.has(index) && Math.sign(first) !== Math.sign(number)) {
        this.error(
          'phasing error: the condition depends on the size of instructions before it; force their size with < or >',
        );
      }
      return first;
    } finally {
      this.inCondition = false;
    }
  }

  admitData(): void {
    if (this.structures.open)
      this.scanner.fail('bad mnemonic: a struct can hold only reservations', this.line.mnemonicStart);
  }

  reserve(count: () => number): Value {
    const { open } = this.structures;
    const start = this.dataCounter;
    if (open) this.structures.addField(open, this, count(), this.structures.find(this.line.mnemonic));
    else {
      if (this.line.label !== '') this.dataLabels.add(this.keyOf(this.line.label));
      this.defineLabel(start);
      this.showAddress(start.number);
      this.output.reserve(count());
    }
    return start;
  }

  origin({ number, terms, certainty }: Value): void {
    this.output.origin(number);
    this.certainty.data = terms.length > 0 ? 'wide' : certainty;
    if (this.output.module) return;
    this.certainty.code = this.certainty.data;
    this.openAtOrigin = this.sizes.openCount;
  }

  beginModule(): void {
    this.output.module = undefined;
    this.origin(constant(0));
    this.output.module = { start: this.output.length, line: this.line };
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
    if (this.output.length + count > MAX_OUTPUT_BYTES)
      throw new FatalError(`the output would be larger than ${byteSize(MAX_OUTPUT_BYTES)}`, this.line.mnemonicStart);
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

  isDirect({ value, forced }: AddressOperand): boolean {
    if (forced) return forced !== WIDEST;
    const { directPage } = this;
    return this.chooseSize(value, false, (address) => (((address >> 8) & 0xff) === directPage ? 8 : WIDEST)) === 8;
  }

  offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits {
    const { value, forced, literalZero, indirect, register } = operand;
    if (forced) return register === 'w' ? WIDEST : forced;
    const keepsZero = literalZero || !this.pragmas.index0tonone;
    const choose = (offset: number): number =>
      smallestOffset(offset, operand) || (!keepsZero || register === 'w' ? 0 : indirect ? 8 : 5);
    if (!relative) return this.chooseSize(value, false, choose) as OffsetBits;
    // The distance is from the end of this instruction at its widest: a postbyte and a word further on.
    const end = this.codeAt(this.output.code + 3, this.sizes.openCount + 1);
    return this.chooseSize(add(value, negate(end)), true, choose) as OffsetBits;
  }

  protected statementFor(mnemonic: string): Directive<AbsoluteAssembler> | Operation | undefined {
    let statement = this.statements.get(mnemonic);
    if (!statement) {
      const key = mnemonic.toLowerCase();
      this.statements.set(
        mnemonic,
        (statement = OPERATIONS.get(key) ?? (Object.hasOwn(this.directives, key) ? this.directives[key] : undefined)),
      );
    }
    return statement;
  }

  protected admit({ first }: Operation): void {
    this.admitData();
    if (first.processor === '6309' && this.processor === '6809')
      this.scanner.fail(`bad mnemonic: ${first.mnemonic} is a 6309 instruction`, this.line.mnemonicStart);
  }

  protected unknownMnemonic(): void {
    const { label, mnemonic, mnemonicStart } = this.line;
    const structure = this.structures.find(mnemonic);
    if (structure) {
      const start = this.reserve(() => structure.size);
      if (label !== '' && !this.structures.open) defineFields(this, structure, label, start);
      return;
    }
    this.defineLabel(this.counter);
    const hint = /^[pvc]sect$/i.test(mnemonic)
      ? ' belongs to RMA ("ferrite rma")'
      : label !== '' && this.statementFor(label)
        ? `; ${label} is in column 1, so it is a label`
        : '';
    this.scanner.fail(`bad mnemonic: "${mnemonic}"${hint}`, mnemonicStart);
  }

  protected callMacro({ name, body }: Macro): void {
    if (this.reader.macroDepth >= MAX_MACRO_DEPTH)
      throw new FatalError(`macro nesting too deep: the limit is ${MAX_MACRO_DEPTH}`, this.line.mnemonicStart);
    const all = this.scanner.until();
    const values = [name, ...(all === '' ? [] : all.split(','))];
    const argument = (_match: string, sign: string | undefined, number: string | undefined): string =>
      sign === '*' ? all : sign === '#' ? String(values.length - 1) : (values.at(Number(sign ?? number)) ?? '');
    this.scopes.push(++this.scopeCount);
    this.reader.call(body, this.line, {
      name,
      substitute: ({ text }) => text.replace(/\\([\d*#])|\{(\d+)\}/g, argument),
    });
  }

  protected beginPass(): void {
    this.pragmas = { ...(this.options.pragmas ?? DEFAULT_PRAGMAS) };
    this.output = new Output(this.options.format ?? 'os9');
    this.structures = new Structures();
    this.macros.clear();
    this.sizes.beginPass();
    this.scopes = [0];
    this.directPage = this.scopeCount = this.conditionCount = this.openAtOrigin = 0;
    this.certainty = { code: 'known', data: 'known' };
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
    if (kind === 'macro end') this.scopes.pop();
    else this.scopes[this.scopes.length - 1] = ++this.scopeCount;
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
  }

  private get dataCounter(): Value {
    return this.output.module ? constant(this.output.data, this.certainty.data) : this.counter;
  }

  /** An address in the code, less what the open sizes between the last origin and the `open`th may save. */
  private codeAt(address: number, open: number): Value {
    const { sizes, openAtOrigin, certainty } = this;
    if (open === openAtOrigin) return constant(address, certainty.code);
    const here = based(sizes.stretch(open), address, certainty.code);
    return openAtOrigin === 0 ? here : add(here, negate(based(sizes.stretch(openAtOrigin), 0, 'known')));
  }

  private chooseSize(value: Value, relative: boolean, choose: (value: number) => number): number {
    const firstPass = this.table.pass === 1;
    const given = firstPass && this.pragmas.forwardrefmax && value.certainty !== 'known';
    const bounded = !/^lea/i.test(this.line.mnemonic);
    return this.sizes.next(
      { value: given ? constant(0) : value, relative, bounded, choose: given ? () => WIDEST : choose },
      firstPass,
    );
  }

  private atom(scanner: Scanner): Value {
    const { next } = scanner;
    if (scanner.take('*')) return this.counter;
    const number = readNumber(scanner);
    if (number) return number;
    let name = scanner.word();
    if (name === '')
      return scanner.fail(
        scanner.atEnd ? 'bad operand: an expression is missing' : `bad operand: "${next}" cannot start an expression`,
      );
    if (name === '.') return this.dataCounter;
    if (scanner.take('{')) {
      name += `{${scanner.word()}}`;
      scanner.expect('}', 'bracket missing');
    }
    const zeroIfUndefined = this.inCondition && this.pragmas.condundefzero;
    if (zeroIfUndefined && !this.isDefined(name)) return constant(0);
    return this.table.use(this.keyOf(name))?.value ?? this.systemValue(name, false) ?? this.undefinedValue(name);
  }

  private undefinedValue(name: string): Value {
    const value = this.undefinedValues.get(name) ?? based({ kind: 'external', name }, 0, 'wide');
    this.undefinedValues.set(name, value);
    return value;
  }
}
