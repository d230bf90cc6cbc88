import { signed16 } from '../../../../common/bytes';
import { hasErrors } from '../../../../common/diagnostics';
import type { Operation } from '../../../../chips/m6809/instructions';
import { dateBytes } from '../../../../formats/os9/dates';
import {
  inHashOrder,
  LATEST_ROF_VERSION,
  ROF_DATE_SIZE,
  type Area,
  type FilledArea,
  type Rof,
} from '../../../../formats/os9/rof';
import { Assembler, type Directive, type Macro } from '../assembler';
import type { AssembledSymbol, Assembly, AssemblyRequest, ListingRow } from '../assembly';
import type { Dialect, Directives } from '../directives';
import { digitsValue, takeCharacter, type ExpressionRules, type Operator } from '../expression';
import { smallestOffset, type FieldUse, type OffsetBits } from '../instruction';
import type { AddressOperand, OffsetOperand } from '../operand';
import { FatalError, type Scanner } from '../scanner';
import type { SourceLine } from '../source-line';
import { based, constant, joinCertainty, withCertainty, type Base, type Term, type Value } from '../value';
import { MAX_MACRO_DEPTH, readArguments, substitute } from './macros';
import { matchMnemonic, whyBadMnemonic, type Match } from './mnemonics';
import { AREA_BASES, MAX_AREA_SIZE, Sections } from './sections';

export const NAME_LENGTH = 9;

export interface RelocatingRequest extends AssemblyRequest {
  /** Of the ROF: 0 behaves as c.asm, 1 as rma. */
  version?: number;
}

export interface RelocatingAssembly extends Assembly {
  /** The bytes that the rows refer to, which a listing shows even after an error. */
  content: Rof['content'];
  /** Absent after an error. */
  rof?: Rof;
}

const word = (value: number): number => value & 0xffff;
const OPERATORS = new Map<string, Operator>([
  ['&', { precedence: 3, apply: (left, right) => left & right }],
  ['!', { precedence: 3, apply: (left, right) => left | right }],
  ['*', { precedence: 2, apply: Math.imul }],
  ['/', { precedence: 2, apply: (left, right) => (word(right) === 0 ? NaN : Math.floor(word(left) / word(right))) }],
  ['+', { precedence: 1 }],
  ['-', { precedence: 1 }],
]);

const areaOf = ({ terms }: Value): Area | undefined =>
  terms.length === 1 && terms[0].base.kind === 'area' ? terms[0].base.area : undefined;
const placeOf = (line: SourceLine, position: number): AssembledSymbol['place'] => ({
  file: line.file,
  line: line.number,
  column: position + 1,
  text: line.text,
});

/** RMA: sources with a psect, to a relocatable object file. */
export class RelocatingAssembler extends Assembler<RelocatingAssembler> implements Dialect<RelocatingAssembler> {
  readonly processor = '6809';
  readonly pcIsRelative = true;
  readonly version: number;
  sections = new Sections();
  protected readonly strictNesting = true;
  protected readonly rules: ExpressionRules = {
    operators: OPERATORS,
    atom: (scanner) => this.atom(scanner),
    computed: (number, left, right, position) => {
      const term = left.terms.at(0) ?? right.terms.at(0);
      if (term) this.error(`${this.describeIllegal(term)}; only + and - work on it`, position);
      else if (Number.isNaN(number)) this.error('zero division', position);
      return constant(word(number), joinCertainty(left, right));
    },
  };

  private readonly mnemonics = new Map<string, Match<Directive<RelocatingAssembler>> | undefined>();
  private readonly namedBases = new Map<string, Base>();
  /** The first use of each external name, and the first spelling of each name that may have been cut. */
  private externals = new Map<string, AssembledSymbol['place']>();
  private spellings = new Map<string, Set<string>>();
  private macroCalls = 0;
  /** Defined under ifp1, and so known from the start of every later pass. */
  private readonly lasting = new Set<string>();
  private readonly exported = new Set<string>();
  private readonly firstPassLines = new Set<string>();
  /** Conditions that the first pass could not judge. */
  private readonly blindConditions = new Set<SourceLine>();

  constructor(
    private readonly options: RelocatingRequest,
    private readonly directives: Directives<RelocatingAssembler>,
  ) {
    super(options, (beside) => [options.folder, beside, ...(options.includeFolders ?? [])]);
    this.version = options.version ?? LATEST_ROF_VERSION;
  }

  assemble(): RelocatingAssembly {
    this.runPasses();
    const { header } = this.sections;
    const diagnostics = [
      ...this.faultsOfFirstPass().filter(({ file, line }) => this.firstPassLines.has(`${file}:${line}`)),
      ...this.diagnostics,
    ];
    if (!header && !hasErrors(diagnostics))
      diagnostics.push({ severity: 'error', message: 'the source has no psect', file: this.options.sources[0] });
    const symbols = this.symbolList();
    const tables = this.sections.tables();
    const assembly = { diagnostics, rows: this.rows, symbols, inputs: this.includes.paths, content: tables.content };
    if (!header || hasErrors(diagnostics)) return assembly;
    const globals = symbols
      .filter(({ global }) => global)
      .map(
        ({ name, area, role, value }) => ({ name, value, kind: area ?? (role === 'set' ? 'set' : 'cnst') }) as const,
      );
    const date = dateBytes(this.options.now, ROF_DATE_SIZE);
    return {
      ...assembly,
      rof: { ...header, ...tables, errors: 0, date, version: this.version, globals: inHashOrder(globals) },
    };
  }

  get counter(): Value {
    const { area = 'code', offsets, content } = this.sections;
    return offsets === undefined
      ? based(AREA_BASES[area], content[area].length, area === 'idpd' ? 'direct' : 'wide')
      : constant(offsets);
  }

  keyOf(name: string, position: number): string {
    if (name.length < NAME_LENGTH) return name;
    const key = name.slice(0, NAME_LENGTH);
    const spellings = this.spellings.get(key) ?? new Set([name]);
    if (!spellings.has(name))
      this.warn(
        `${name} and ${[...spellings][0]} are the same name, since only ${NAME_LENGTH} characters count`,
        position,
      );
    this.spellings.set(key, spellings.add(name));
    return key;
  }

  macroKey(name: string): string {
    return name.slice(0, NAME_LENGTH);
  }

  override defineLabel(
    ...[value, role, name, definition]: Parameters<Assembler<RelocatingAssembler>['defineLabel']>
  ): void {
    const { label } = this.line;
    if (label === '') return;
    const key = label.slice(0, NAME_LENGTH);
    if (this.macros.has(key)) this.error(`redefined name: ${label} is a macro`, 0);
    if (this.underFirstPassOnly()) this.lasting.add(key);
    // Outside the psect a colon does nothing, so one defs file can serve both programs and sys.l.
    if (this.line.global && this.sections.area !== undefined) this.exported.add(key);
    super.defineLabel(value, role, name, definition);
  }

  namedBase(kind: 'external' | 'common', name: string): Base {
    const base = this.namedBases.get(`${kind} ${name}`) ?? { kind, name };
    this.namedBases.set(`${kind} ${name}`, base);
    return base;
  }

  describeIllegal({ base }: Term): string {
    return `illegal external reference: ${base.kind === 'external' ? `${base.name} is not defined in this psect` : 'an address is not known until the program is linked'}`;
  }

  knownNumber(): number {
    const { position } = this.scanner;
    const { number, terms } = this.expression();
    if (terms.length === 0) return signed16(number);
    this.error(this.describeIllegal(terms[0]), position);
    return 0;
  }

  /** A name from a later line would have the passes assemble different lines. */
  condition(test: (value: number) => boolean): boolean {
    const { number, terms, certainty } = this.expression();
    // Sources that also serve lwasm test this name to tell which assembler is reading them.
    if (terms.some(({ base }) => base === this.namedBase('external', 'LWASM'))) return test(-1);
    if (terms.length > 0) this.error(this.describeIllegal(terms[0]));
    else if (certainty !== 'known' && this.blindConditions.has(this.line))
      this.error('phasing error: the condition uses a name that is defined only later');
    else return test(signed16(number));
    this.blindConditions.add(this.line);
    return false;
  }

  stringByte(): number {
    return takeCharacter(this.scanner);
  }

  misplaced(reason: string): never {
    return this.scanner.fail(`bad mnemonic: ${reason}`, this.line.mnemonicStart);
  }

  admitData(): void {
    const { area, offsets } = this.sections;
    if (area === undefined || offsets !== undefined)
      this.misplaced(
        `${this.line.mnemonic} is not allowed ${offsets === undefined ? 'outside the psect' : 'in a csect'}`,
      );
    if (this.underFirstPassOnly())
      this.scanner.fail('phasing error: code and data cannot stand under ifp1', this.line.mnemonicStart);
  }

  checkByte(number: number, position = this.line.operandStart): void {
    const value = signed16(number);
    if (value < -256 || value > 255) this.error(`value out of range: ${value} does not fit in a byte`, position);
  }

  showValue(value: Value): void {
    if (!this.row) return;
    this.row.address = word(value.number);
    this.row.area = areaOf(value);
  }

  override error(message: string, position?: number, line?: SourceLine): void {
    if (this.underFirstPassOnly()) this.firstPassLines.add(`${this.line.file}:${this.line.number}`);
    super.error(message, position, line);
  }

  emitByte(byte: number): void {
    this.requireRoom(1);
    this.sections.content[this.filledArea].byte(byte);
  }

  emitFill(byte: number, count: number): void {
    this.requireRoom(count);
    this.sections.content[this.filledArea].fill(byte, count);
  }

  emitField(value: Value, size: number, use: FieldUse): void {
    const { filledArea, sections } = this;
    const content = sections.content[filledArea];
    let { number, terms } = value;
    let relative = use === 'relative';
    if (relative) {
      // Within this psect's code, a relative address is already final.
      const local = terms.findIndex(({ base, negative }) => base === AREA_BASES.code && !negative);
      if (local >= 0) terms = terms.filter((_, index) => index !== local);
      relative = local < 0;
      number -= content.length + size;
    }
    if (size === 1) this.checkField(number, terms.length > 0, use);
    for (const term of terms) {
      sections.refer(term, filledArea, size as 1 | 2, relative);
      // The linker takes the code's base off once for each relative reference.
      relative = false;
      if (this.row && term.base.kind === 'external') this.row.external = true;
    }
    if (size === 2) this.emitByte(number >> 8);
    this.emitByte(number);
  }

  isDirect({ value, forced }: AddressOperand): boolean {
    if (forced) return forced !== 16;
    // c.asm also takes -1 for a byte.
    const isByte = word(value.number) <= 0xff || (this.version === 0 && signed16(value.number) === -1);
    return value.certainty === 'direct' || (value.certainty === 'known' && isByte);
  }

  offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits {
    const { value, forced } = operand;
    if (forced === 5) this.scanner.fail('bad operand: RMA has no <<', this.line.operandStart);
    if (forced) return forced;
    if (value.certainty === 'direct') return 8;
    return value.certainty === 'known' && !relative ? smallestOffset(value.number, operand) : 16;
  }

  protected statementFor(mnemonic: string): Directive<RelocatingAssembler> | Operation | undefined {
    let match = this.mnemonics.get(mnemonic);
    if (!match) this.mnemonics.set(mnemonic, (match = matchMnemonic(mnemonic, this.directives)));
    if (match?.doubtful && this.active && !this.defining)
      this.warn(`${mnemonic} is taken as ${match.doubtful}`, this.line.mnemonicStart);
    return match?.statement;
  }

  protected admit(): void {
    this.admitData();
    if (this.sections.area !== 'code') this.misplaced('an instruction cannot stand in a vsect; is an endsect missing?');
  }

  protected unknownMnemonic(): void {
    this.defineLabel(this.counter);
    const { label, mnemonic } = this.line;
    const hint =
      label !== '' && matchMnemonic(label, this.directives)?.doubtful === undefined && this.statementFor(label)
        ? `; ${label} is in column 1, so it is a label`
        : '';
    this.misplaced(whyBadMnemonic(mnemonic) + hint);
  }

  protected callMacro({ name, body }: Macro): void {
    if (this.reader.macroDepth >= MAX_MACRO_DEPTH)
      throw new FatalError(`macro nesting too deep: the limit is ${MAX_MACRO_DEPTH}`, this.line.mnemonicStart);
    const call = {
      values: readArguments(this.scanner),
      serial: ++this.macroCalls,
      labelDigits: this.version === 0 ? 3 : 5,
      onMissing: (position: number, number: number): void => {
        if (this.active) this.error(`no param for arg: ${name} was not given an argument ${number}`, position);
      },
    };
    this.reader.call(body, this.line, {
      name,
      substitute: ({ kind, text }) => (kind === 'statement' ? substitute(text, call) : text),
    });
  }

  /** A difference of labels is as good as a number from here on. */
  protected storedValue(value: Value): Value {
    return value.terms.length === 0 ? constant(word(value.number)) : value;
  }

  protected override forwardValue(value: Value): Value {
    return value.certainty === 'wide' ? value : withCertainty(value, 'wide');
  }

  protected beginPass(): void {
    this.sections = new Sections();
    this.externals = new Map();
    this.spellings = new Map();
    this.macroCalls = 0;
  }

  protected revise(): boolean {
    return false;
  }

  protected beginRow(row: ListingRow): void {
    const { area, offsets } = this.sections;
    if (row.line.kind !== 'statement' || (area === undefined && offsets === undefined)) return;
    row.offset = this.sections.content[this.filledArea].length;
    row.address = offsets ?? row.offset;
    row.area = offsets === undefined ? area : undefined;
  }

  protected endRow(row: ListingRow): void {
    if (row.area === this.filledArea && row.address === row.offset)
      row.length = this.sections.content[this.filledArea].length - row.offset;
  }

  private get filledArea(): FilledArea {
    return this.sections.area ?? 'code';
  }

  private underFirstPassOnly(): boolean {
    return (
      this.table.pass === 1 &&
      this.conditionals.length > 0 &&
      this.conditionals.some(({ line, active }) => active && /^ifp1/i.test(line.mnemonic))
    );
  }

  private requireRoom(count: number): void {
    if (this.sections.content[this.filledArea].length + count <= MAX_AREA_SIZE) return;
    throw new FatalError(
      `value out of range: the ${this.filledArea === 'code' ? 'code' : 'initialised data'} takes more than 65,535 bytes`,
      this.line.mnemonicStart,
    );
  }

  /** The linker checks a field that has terms, once it knows them. */
  private checkField(number: number, relocatable: boolean, use: FieldUse): void {
    const signed = signed16(number);
    if (use === 'relative') {
      const distance = signed < 0 ? `${-signed} bytes back` : `${signed} bytes on`;
      if (!relocatable && (signed < -128 || signed > 127))
        this.error(`value out of range: the target is ${distance}, and one byte reaches from 128 back to 127 on`);
    } else if (use === 'offset' && !relocatable) {
      if (signed < -128 || signed > 127)
        this.error(`value out of range: the offset ${signed} does not fit in a signed byte`);
    } else if (relocatable && (use === 'immediate' || use === 'data')) {
      if (signed < -256 || signed > 255) this.warn(`${signed} does not fit in a byte, so its low byte is taken`);
    } else if (use !== 'direct' || relocatable) this.checkByte(number);
  }

  private atom(scanner: Scanner): Value {
    const { position, next } = scanner;
    if (scanner.take('*')) return this.counter;
    if (scanner.take("'")) return constant(takeCharacter(scanner));
    if (scanner.take('$') || scanner.take('%')) return this.literal(scanner.word(), next === '$' ? 16 : 2, position);
    const name = scanner.word();
    if (name === '')
      return scanner.fail(
        scanner.atEnd ? 'bad operand: an expression is missing' : `bad operand: "${next}" cannot start an expression`,
      );
    return next >= '0' && next <= '9' ? this.literal(name, 10, position) : this.lookUp(name, position);
  }

  private literal(digits: string, radix: number, position: number): Value {
    const value = digitsValue(digits, radix, this.scanner, position);
    if (value.number >>> 16 !== 0) this.warn(`this number is cut to 16 bits, ${value.number & 0xffff}`, position);
    return value;
  }

  private lookUp(name: string, position: number): Value {
    const key = this.keyOf(name, position);
    const symbol = this.table.use(key);
    if (symbol) {
      const earlier = symbol.pass === this.table.pass || this.lasting.has(key);
      return earlier ? symbol.value : this.forwardValue(symbol.value);
    }
    const system = this.systemValue(key, true);
    if (system) return system;
    if (!this.externals.has(key)) this.externals.set(key, placeOf(this.line, position));
    return based(this.namedBase('external', key), 0, 'wide');
  }

  private symbolList(): AssembledSymbol[] {
    const plain = { value: 0, area: undefined, global: false };
    return [
      ...Array.from(this.table.symbols, ([name, { value, role, line }]) => ({
        name,
        value: role === 'common' ? (this.sections.commonSizes.get(name) ?? 0) : word(value.number),
        area: areaOf(value),
        role,
        global: this.exported.has(name) && role !== 'common',
        place: line && placeOf(line, 0),
      })),
      ...Array.from(this.externals, ([name, place]) => ({ ...plain, name, role: 'external' as const, place })),
      ...Array.from(this.macros, ([name, { line }]) => ({
        ...plain,
        name,
        role: 'macro' as const,
        place: placeOf(line, 0),
      })),
    ];
  }
}
