// RMA's side of the assembler: everything that ../assembler.ts leaves to a dialect. rma.ts introduces the dialect.
import { signed16 } from '../../../../common/bytes';
import { hasErrors, type Diagnostic } from '../../../../common/diagnostics';
import { dateBytes } from '../../../../formats/os9/dates';
import {
  inHashOrder,
  LATEST_ROF_VERSION,
  ROF_DATE_SIZE,
  type GlobalSymbol,
  type Rof,
} from '../../../../formats/os9/rof';
import type { Processor } from '../../../../chips/m6809/instructions';
import { Assembler } from '../assembler';
import { placeOf, type AssembledSymbol, type Assembly, type AssemblyRequest, type ListingRow } from '../assembly';
import type { Dialect } from '../directives';
import { takeCharacter, type ExpressionRules } from '../expression';
import type { Definition } from '../forward-definitions';
import { smallestOffset, type FieldUse, type OffsetBits } from '../instruction';
import type { AddressOperand, OffsetOperand } from '../operand';
import { FatalError } from '../scanner';
import type { SourceLine } from '../source-line';
import type { Directives, Macro, Statement } from '../statement';
import type { SymbolRole } from '../symbol-table';
import { constant, withCertainty, type Value } from '../value';
import { illegalTermMessage, RmaExpressionRules, toWord } from './expressions';
import { emitField } from './fields';
import { MAX_MACRO_DEPTH, readArguments, substitute, type MacroCall } from './macros';
import { matchMnemonic, whyBadMnemonic, type Match } from './mnemonics';
import { Names, significantPart } from './names';
import { areaOf, MAX_AREA_SIZE, Sections } from './sections';

export interface RelocatingRequest extends AssemblyRequest {
  /**
   * The version of the object file's format. With 0 the assembler behaves as c.asm, and with 1, the default, as rma.
   */
  version?: number;
  /** Microware's RMA knows only the 6809, which is the default. Patched versions of it add the 6309. */
  processor?: Processor;
}

export interface RelocatingAssembly extends Assembly {
  /** The bytes that the rows refer to, which a listing shows even after an error. */
  content: Rof['content'];
  /** The object file, which is absent after an error. */
  rof?: Rof;
}

export class RelocatingAssembler extends Assembler<RelocatingAssembler> implements Dialect<RelocatingAssembler> {
  readonly processor: Processor;
  readonly pcIsRelative = true;
  readonly expressionRules: ExpressionRules = new RmaExpressionRules(this);
  readonly names: Names = new Names(this);
  sections = new Sections();
  protected readonly strictNesting = true;

  private readonly version: number;
  /** What each spelling of a mnemonic has been found to mean. */
  private readonly matches = new Map<string, Match<RelocatingAssembler> | undefined>();
  private macroCalls = 0;
  /** The lines under `ifp1` that have errors, each as FILE:LINE. Later passes skip them, and so miss those errors. */
  private readonly faultyIfp1Lines = new Set<string>();
  /** The conditionals that the first pass could not judge, and so took as false. */
  private readonly unjudgedConditions = new Set<SourceLine>();

  constructor(
    request: RelocatingRequest,
    private readonly directives: Directives<RelocatingAssembler>,
  ) {
    super(request, (beside) => [request.folder, beside, ...(request.includeFolders ?? [])]);
    this.version = request.version ?? LATEST_ROF_VERSION;
    this.processor = request.processor ?? '6809';
  }

  assemble(): RelocatingAssembly {
    this.runPasses();
    const diagnostics = this.allDiagnostics();
    const symbols = this.listSymbols();
    const tables = this.sections.tables();
    const assembly = { diagnostics, rows: this.rows, symbols, inputs: this.includes.paths, content: tables.content };
    const { header } = this.sections;
    if (!header || hasErrors(diagnostics)) return assembly;

    const date = dateBytes(this.request.now, ROF_DATE_SIZE);
    const globals = inHashOrder(symbols.filter(({ global }) => global).map(asGlobal));
    return { ...assembly, rof: { ...header, ...tables, errors: 0, date, version: this.version, globals } };
  }

  /** Whether the assembler stands in for c.asm, the older RMA that came with Microware's C compiler. */
  get isCAsm(): boolean {
    return this.version === 0;
  }

  get counter(): Value {
    return this.sections.counter;
  }

  keyOf(name: string, position: number): string {
    return this.names.keyOf(name, position);
  }

  macroKey(name: string): string {
    return significantPart(name);
  }

  override defineLabel(value: Value, role?: SymbolRole, name?: string, definition?: Definition): void {
    const { label, global } = this.line;
    if (label === '') return;
    const key = significantPart(label);
    if (this.macros.has(key)) this.error(`redefined name: ${label} is a macro`, 0);
    if (this.isUnderIfp1()) this.names.definedUnderIfp1.add(key);
    // Outside the psect a colon does nothing, so one defs file can serve both programs and the library sys.l.
    if (global && this.sections.area !== undefined) this.names.exported.add(key);
    super.defineLabel(value, role, name, definition);
  }

  /** A name that is defined as a difference of labels is as good as a number from then on. */
  storedValue(value: Value): Value {
    return value.terms.length === 0 ? constant(toWord(value.number)) : value;
  }

  /** A forward reference takes the widest form in the first pass, and so must take it in every pass. */
  forwardValue(value: Value): Value {
    return value.certainty === 'wide' ? value : withCertainty(value, 'wide');
  }

  knownNumber(): number {
    const { position } = this.scanner;
    const { number, terms } = this.expression();
    if (terms.length === 0) return signed16(number);
    this.error(illegalTermMessage(terms[0]), position);
    return 0;
  }

  /** A condition may not use a name from a later line, or the passes would assemble different lines. */
  condition(test: (value: number) => boolean): boolean {
    const { number, terms, certainty } = this.expression();
    // Sources that also serve lwasm test the undefined name LWASM to learn which assembler is reading them.
    if (terms.some(({ base }) => base.kind === 'external' && base.name === 'LWASM')) return test(-1);
    if (terms.length > 0) {
      this.error(illegalTermMessage(terms[0]));
      this.unjudgedConditions.add(this.line);
      return false;
    }
    if (certainty !== 'known' && this.unjudgedConditions.has(this.line)) {
      this.error('phasing error: the condition uses a name that is defined only later');
      return false;
    }
    return test(signed16(number));
  }

  stringByte(): number {
    return takeCharacter(this.scanner);
  }

  /** Abandons a line whose statement is unknown, or cannot stand where it does. */
  badMnemonic(reason: string): never {
    return this.scanner.fail(`bad mnemonic: ${reason}`, this.line.mnemonicStart);
  }

  requireDataAllowed(): void {
    const { mnemonic, mnemonicStart } = this.line;
    if (this.sections.inCsect) this.badMnemonic(`${mnemonic} is not allowed in a csect`);
    if (this.sections.area === undefined) this.badMnemonic(`${mnemonic} is not allowed outside the psect`);
    if (this.isUnderIfp1()) this.scanner.fail('phasing error: code and data cannot stand under ifp1', mnemonicStart);
  }

  /** Has the listing show a value in the address column of the current line. */
  showValue(value: Value): void {
    if (!this.row) return;
    this.row.address = toWord(value.number);
    this.row.area = areaOf(value);
  }

  override error(message: string, position?: number, line?: SourceLine): void {
    if (this.isUnderIfp1()) this.faultyIfp1Lines.add(`${this.line.file}:${this.line.number}`);
    super.error(message, position, line);
  }

  emitByte(byte: number): void {
    this.requireRoom(1);
    this.sections.bytes.byte(byte);
  }

  emitZeros(count: number): void {
    this.requireRoom(count);
    this.sections.bytes.fill(0, count);
  }

  emitField(value: Value, size: number, use: FieldUse): void {
    // Only the 6309's `ldq #` has a field of four bytes. RMA's values are words, so that field cannot be written.
    if (size > 2) this.scanner.fail('bad operand: RMA has no 32-bit values; use ldd and ldw', this.line.operandStart);
    emitField(this, value, size as 1 | 2, use);
  }

  isDirect({ value, forced }: AddressOperand): boolean {
    if (forced) return forced !== 16;
    if (value.certainty !== 'known') return value.certainty === 'direct';
    // c.asm also takes -1 for a byte.
    return toWord(value.number) <= 0xff || (this.isCAsm && signed16(value.number) === -1);
  }

  offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits {
    const { value, forced } = operand;
    if (forced === 5) this.scanner.fail('bad operand: RMA has no <<', this.line.operandStart);
    if (forced) return forced;
    if (value.certainty === 'direct') return 8;
    return value.certainty === 'known' && !relative ? smallestOffset(value.number, operand) : 16;
  }

  protected statementFor(mnemonic: string): Statement<RelocatingAssembler> | undefined {
    let match = this.matches.get(mnemonic);
    if (!match) {
      match = matchMnemonic(mnemonic, this.directives, this.processor);
      this.matches.set(mnemonic, match);
    }
    if (match?.takenAs && this.isActive && !this.openMacro)
      this.warn(`${mnemonic} is taken as ${match.takenAs}`, this.line.mnemonicStart);
    return match?.statement;
  }

  protected requireInstructionAllowed(): void {
    this.requireDataAllowed();
    if (this.sections.inVsect) this.badMnemonic('an instruction cannot stand in a vsect; is an endsect missing?');
  }

  protected unknownMnemonic(): void {
    this.defineLabelHere();
    const { label, mnemonic } = this.line;
    // An instruction that is not indented becomes a label, and its operand is then taken for the mnemonic.
    const match = matchMnemonic(label, this.directives, this.processor);
    const hint = match && !match.takenAs ? `; ${label} is in column 1, so it is a label` : '';
    this.badMnemonic(whyBadMnemonic(mnemonic) + hint);
  }

  protected callMacro({ name, body }: Macro): void {
    if (this.reader.macroDepth >= MAX_MACRO_DEPTH)
      throw new FatalError(`macro nesting too deep: the limit is ${MAX_MACRO_DEPTH}`, this.line.mnemonicStart);
    const values = readArguments(this.scanner);
    this.macroCalls++;
    const call: MacroCall = {
      values,
      serial: String(this.macroCalls).padStart(this.isCAsm ? 3 : 5, '0'),
      onMissing: (position, number) => {
        if (this.isActive) this.error(`no param for arg: ${name} was not given an argument ${number}`, position);
      },
    };
    const expand = ({ kind, text }: SourceLine): string => (kind === 'statement' ? substitute(text, call) : text);
    this.reader.call(body, this.line, { name, values, substitute: expand });
  }

  protected beginPass(): void {
    this.sections = new Sections();
    this.names.beginPass();
    this.macroCalls = 0;
  }

  /** RMA leaves no size open. */
  protected settleSizes(): boolean {
    return false;
  }

  protected beginRow(row: ListingRow): void {
    const { area, csectCounter, bytes, inCsect } = this.sections;
    if (row.line.kind !== 'statement' || (area === undefined && !inCsect)) return;
    row.offset = bytes.length;
    row.address = csectCounter ?? row.offset;
    row.area = inCsect ? undefined : area;
  }

  protected endRow(row: ListingRow): void {
    const { currentArea, bytes } = this.sections;
    // A line that has changed the section, or shows some value in place of its address, has emitted nothing.
    if (row.area === currentArea && row.address === row.offset) row.length = bytes.length - row.offset;
  }

  /** Whether the current line is one that only the first pass assembles. */
  private isUnderIfp1(): boolean {
    const { open } = this.conditionals;
    if (this.table.pass !== 1 || open.length === 0) return false;
    return open.some(({ line, isActive }) => isActive && /^ifp1/i.test(line.mnemonic));
  }

  private requireRoom(count: number): void {
    if (this.sections.bytes.length + count <= MAX_AREA_SIZE) return;
    const what = this.sections.inVsect ? 'initialised data' : 'code';
    throw new FatalError(`value out of range: the ${what} takes more than 65,535 bytes`, this.line.mnemonicStart);
  }

  private allDiagnostics(): Diagnostic[] {
    const underIfp1 = this.firstPassDiagnostics.filter(({ file, line }) => this.faultyIfp1Lines.has(`${file}:${line}`));
    const diagnostics = [...underIfp1, ...this.log.diagnostics];
    if (!this.sections.header && !hasErrors(diagnostics))
      diagnostics.push({ severity: 'error', message: 'the source has no psect', file: this.request.sources[0] });
    return diagnostics;
  }

  private listSymbols(): AssembledSymbol[] {
    const symbols: AssembledSymbol[] = [];
    for (const [name, { value, role, line }] of this.table.symbols) {
      // A common block has no address yet, so RMA lists its size.
      const number = role === 'common' ? (this.sections.commonSizes.get(name) ?? 0) : toWord(value.number);
      const global = this.names.exported.has(name) && role !== 'common';
      symbols.push({ name, value: number, area: areaOf(value), role, global, place: line && placeOf(line, 0) });
    }
    for (const [name, place] of this.names.externals)
      symbols.push({ name, value: 0, area: undefined, role: 'external', global: false, place });
    for (const [name, { line }] of this.macros)
      symbols.push({ name, value: 0, area: undefined, role: 'macro', global: false, place: placeOf(line, 0) });
    return symbols;
  }
}

function asGlobal({ name, value, area, role }: AssembledSymbol): GlobalSymbol {
  if (area) return { name, value, kind: area };
  return { name, value, kind: role === 'set' ? 'set' : 'cnst' };
}
