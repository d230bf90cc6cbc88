// The core of both 6809 assemblers.
//
// OS-9 sources come in two dialects. One is that of Microware's RMA (rma/), which turns a `psect` into an object file
// for the linker. The other is the absolute dialect of lwasm (absolute/), which turns `mod` ... `emod` straight into
// a module. Each dialect is a subclass of `Assembler`. This class reads the lines, follows conditionals, collects
// macros and runs the passes; expression.ts, instruction.ts and directives.ts are shared as well. A subclass supplies
// what differs: its mnemonics and operators, what a name means, how wide an operand is, and where the bytes go.
//
// No syntax tree is built. A pass reads the whole source, and evaluates and emits as it goes. Each pass starts afresh
// but for the symbol table, so a use of a name before its definition (a forward reference) sees the value from the
// pass before. There are always two passes, and more follow while any forward reference has seen a value that then
// changed. The bytes, diagnostics and listing are those of the last pass.
//
// The hard part is that `lda name` takes two bytes or three according to the value of `name`, which may in turn depend
// on that size. RMA avoids the circle: whatever is not known on an earlier line gets the widest form, so no size ever
// changes. lwasm looks for the short form. There, such an instruction is laid out at its widest and left open. Once the
// names are stable, `settleSizes` chooses (see absolute/sizes.ts), and the passes resume with the sizes chosen.
import type { Diagnostic } from '../../../common/diagnostics';
import { UserError } from '../../../common/user-error';
import type { Operation, Processor } from '../../../chips/m6809/instructions';
import { baseName } from '../../../common/source-files';
import { isDefsFile, systemName } from '../sdk/defs';
import { newListingRow, type AssemblyRequest, type ListingRow } from './assembly';
import { Conditionals, type Conditional } from './conditionals';
import { DiagnosticLog, diagnosticAt, type Severity } from './diagnostic-log';
import { parseExpression, type ExpressionRules } from './expression';
import { ForwardDefinitions, type Definition } from './forward-definitions';
import { Includes, type SearchPath } from './includes';
import { assembleInstruction, type FieldUse, type InstructionContext, type OffsetBits } from './instruction';
import type { AssemblyObserver } from './names';
import type { AddressOperand, OffsetOperand } from './operand';
import { checkOperandEnd } from './operand-end';
import { FatalError, isName, LineError, Scanner } from './scanner';
import { parseLine, skipBlanks, type SourceLine } from './source-line';
import { SourceReader } from './source-reader';
import { isDirective, type BlockRole, type Directive, type Macro, type Statement } from './statement';
import { describeDefinition, SymbolTable, type SymbolRole } from './symbol-table';
import { constant, pageOf, type Value } from './value';

/** Names that still change after this many passes are taken to depend on themselves. */
const MAX_PASSES = 24;

/** `Self` is the subclass, so that each dialect's directives can use that dialect's own members. */
export abstract class Assembler<Self> implements InstructionContext {
  readonly scanner = new Scanner();
  readonly table = new SymbolTable();
  readonly includes: Includes;
  readonly observer: AssemblyObserver | undefined;
  readonly macros = new Map<string, Macro>();
  reader!: SourceReader;
  line = parseLine('', '', 0);
  /** The current line's row, if a listing is being kept. */
  row: ListingRow | undefined;
  rows: ListingRow[] = [];
  /** The high byte that the 6809's DP register is assumed to hold. */
  directPage = 0;
  /** Whether the lines are in the body of a `rept 0`. */
  skippingRepeat = false;
  /** The macro whose body is being collected. */
  openMacro: Macro | undefined;
  /** Whether the source has asked for one of OS-9's defs files, and been given the built-in names instead. */
  hasSystemNames = false;
  protected conditionals = new Conditionals();
  protected log = new DiagnosticLog();
  /** What the first pass reported. Much of that is due only to names that were not defined yet. */
  protected firstPassDiagnostics: readonly Diagnostic[] = [];
  /** The `end` that has stopped the assembly, in a dialect whose `end` does so. */
  private endLine: SourceLine | undefined;
  /** Names that are defined by each other never settle, so further passes are of no use. */
  private hasCycle = false;
  private readonly definitions = new ForwardDefinitions(this.table, this);

  constructor(
    protected readonly request: AssemblyRequest,
    searchPath: SearchPath,
  ) {
    this.includes = new Includes(request.files, searchPath);
    this.observer = request.observer;
  }

  // The first group of members that a dialect supplies is described by `InstructionContext` and `DefinitionRules`.
  abstract readonly processor: Processor;
  abstract readonly pcIsRelative: boolean;
  abstract readonly expressionRules: ExpressionRules;
  abstract emitByte(byte: number): void;
  abstract emitField(value: Value, size: number, use: FieldUse): void;
  abstract isDirect(operand: AddressOperand): boolean;
  abstract offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits;
  abstract storedValue(value: Value): Value;
  abstract forwardValue(value: Value): Value;

  /** The location counter, which a source writes as `*`. */
  abstract get counter(): Value;
  /** The key under which the symbol table keeps a name. Two spellings with one key are one name. */
  abstract keyOf(name: string, position: number): string;
  abstract macroKey(name: string): string;
  /** Whether an `endc` without an `if` is an error, and not merely a warning. */
  protected abstract readonly strictNesting: boolean;
  protected abstract statementFor(mnemonic: string): Statement<Self> | undefined;
  protected abstract requireInstructionAllowed(operation: Operation): void;
  protected abstract callMacro(macro: Macro): void;
  /** Deals with a line whose mnemonic is no macro, directive or instruction. */
  protected abstract unknownMnemonic(): void;
  protected abstract beginPass(): void;
  /** Chooses sizes that were left open, once the names are stable. Returns whether more passes are needed. */
  protected abstract settleSizes(): boolean;
  /** These two fill in the address and the bytes of a listing row, before and after its line is assembled. */
  protected abstract beginRow(row: ListingRow): void;
  protected abstract endRow(row: ListingRow): void;
  /** Called at a blank line and at the edge of a file or macro expansion, where the scope of local names may end. */
  protected crossBoundary(_kind: 'blank' | 'file' | 'macro end'): void {}
  /** Called for each statement that is assembled, before its label is defined. */
  protected beginStatement(): void {}
  /** Called for a comment that stands alone or after a label, unless the line is being skipped. */
  protected readComment(_start: number): void {}
  /** Called for a `macro` among skipped lines. */
  protected skipMacro(): void {}

  /** Whether the current line is to be assembled, and not skipped. */
  get isActive(): boolean {
    return !this.skippingRepeat && this.conditionals.isActive;
  }

  get lineHasError(): boolean {
    return this.log.endsWithErrorOn(this.line);
  }

  expression(): Value {
    return parseExpression(this.scanner, this.expressionRules);
  }

  /** Reports an error and goes on with the line, where `scanner.fail` would abandon the line. */
  error(message: string, position = this.line.operandStart, line = this.line): void {
    this.report('error', message, position, line);
  }

  warn(message: string, position = this.line.operandStart, line = this.line): void {
    this.report('warning', message, position, line);
  }

  isInDirectPage({ number }: Value): boolean {
    return pageOf(number) === this.directPage;
  }

  /** Gives a value to the line's label, if there is one, or to another name on the line's behalf. */
  defineLabel(value: Value, role: SymbolRole = 'label', name = this.line.label, definition?: Definition): void {
    if (name === '') return;
    if (name === this.line.label && !isName(name)) return this.error(`bad label: "${name}"`, 0);
    const key = this.keyOf(name, 0);
    if (name === this.line.label) this.observer?.defineLabel(key, role);
    const earlier = this.definitions.define(key, name, value, role, this.line, definition);
    if (!earlier) return;
    this.error(`redefined name: ${earlier.name} is already defined ${describeDefinition(earlier, this.line.file)}`, 0);
  }

  /** Gives the line's label the value of its operand, which may use names from later lines. Returns that value. */
  defineByExpression(role: 'equ' | 'set'): Value {
    const name = this.requireLabel();
    const definition = this.definitions.read(this.scanner, this.line);
    this.defineLabel(this.storedValue(definition.value), role, name, definition);
    return definition.value;
  }

  requireLabel(): string {
    const { label, mnemonic, mnemonicStart } = this.line;
    if (label === '') this.scanner.fail(`label missing: ${mnemonic} needs one`, mnemonicStart);
    return label;
  }

  /** Assembles nothing further, from this file or any other. */
  endAssembly(): void {
    this.endLine = this.line;
    this.reader.endFile();
  }

  /** Includes another file. Where that is one of OS-9's defs files and is missing, the built-in names stand in. */
  use(name: string, position: number): void {
    const path = this.includes.find(name, this.line.file, this.reader.openFiles);
    if (path === undefined) {
      const Fault = this.observer ? LineError : FatalError;
      if (!isDefsFile(baseName(name))) throw new Fault(`can't open file: ${name} was not found`, position);
      this.hasSystemNames = true;
      return;
    }
    try {
      this.reader.include(this.includes.lines(path), this.line);
    } catch (error) {
      throw error instanceof UserError ? new FatalError(`can't open file: ${error.message}`, position) : error;
    }
    this.crossBoundary('file');
  }

  /** Looks in the built-in defs. The program's own names come first, so in the first pass the result is a guess. */
  systemValue(name: string, caseMatters: boolean): Value | undefined {
    if (!this.hasSystemNames) return undefined;
    // A dialect keeps a name either as it is written or in lower case.
    const { symbols } = this.table;
    const own = (key: string): number | undefined => (symbols.get(key) ?? symbols.get(key.toLowerCase()))?.value.number;
    const value = systemName(name, caseMatters, { level: own('Level') === 1 ? 1 : 2, is6309: Boolean(own('H6309')) });
    return value === undefined ? undefined : constant(value);
  }

  protected macroFor(mnemonic: string): Macro | undefined {
    return this.macros.get(this.macroKey(mnemonic));
  }

  /** Runs passes until the last one has seen only final values. */
  protected runPasses(): void {
    try {
      this.runPass();
      this.firstPassDiagnostics = this.log.diagnostics;
      this.settleNames();
      while (this.areNamesFinal() && this.settleSizes()) this.settleNames();
      const { unsettled } = this.table;
      if (unsettled && !this.hasCycle) this.reportCycle(unsettled.name, unsettled.line);
    } catch (error) {
      this.reportAbort(error);
    }
  }

  private settleNames(): void {
    for (let passes = 0; passes < MAX_PASSES; passes++) {
      this.runPass();
      if (this.areNamesFinal()) return;
    }
  }

  private areNamesFinal(): boolean {
    return this.hasCycle || this.table.unsettled === undefined;
  }

  private runPass(): void {
    this.table.beginPass();
    this.observer?.beginPass();
    this.log = new DiagnosticLog();
    this.conditionals = new Conditionals();
    this.reader = new SourceReader((wasMacro, openRepeat) => this.leaveInput(wasMacro, openRepeat));
    this.rows = [];
    this.openMacro = undefined;
    this.endLine = undefined;
    this.skippingRepeat = false;
    this.beginPass();
    for (const [name, value] of Object.entries(this.request.defines ?? {}))
      this.table.define(this.keyOf(name, 0), name, constant(value), 'set', undefined);
    this.readSources();
    this.closeDefinitions();
    this.reportOpenBlocks();
  }

  private readSources(): void {
    for (const source of this.request.sources) {
      this.reader.include(this.includes.lines(source));
      for (let line = this.reader.next(); line; line = this.reader.next()) {
        if (!this.endLine) {
          this.assembleLine(line);
        } else if (line.kind === 'statement' && !/^end/i.test(line.mnemonic)) {
          const lost = `${line.file} is not read from line ${line.number} on`;
          const message = `this end stops the whole assembly, as in lwasm: ${lost}`;
          return this.warn(message, this.endLine.mnemonicStart, this.endLine);
        }
      }
    }
  }

  private leaveInput(wasMacro: boolean, openRepeat: SourceLine | undefined): void {
    if (openRepeat) {
      this.error('REPT without ENDR', openRepeat.mnemonicStart, openRepeat);
      this.skippingRepeat = false;
    }
    this.crossBoundary(wasMacro ? 'macro end' : 'file');
  }

  private closeDefinitions(): void {
    const { cycles, ambiguous } = this.definitions.endPass();
    this.hasCycle = cycles.length > 0;
    for (const { name, line } of cycles) this.reportCycle(name, line);
    for (const { name, line } of ambiguous)
      this.warn(`${name} is not set yet, so it has the value of its last set`, line.operandStart, line);
  }

  private assembleLine(written: SourceLine): void {
    // A fault in the expansion itself is reported against the line as it is written.
    this.line = written;
    const line = this.reader.expand(written);
    this.line = line;
    this.observer?.beginLine(written, line, this.reader.expansion);
    this.scanner.text = line.text;
    this.scanner.position = line.operandStart;
    // The first pass is never the last, so its rows would be thrown away.
    this.row = this.request.listing && this.table.pass > 1 ? this.addRow() : undefined;
    try {
      if (this.openMacro) this.extendMacro(this.openMacro);
      else if (!this.isActive) this.skipLine();
      else if (line.kind === 'statement') this.assembleStatement();
      else if (line.kind === 'blank') this.crossBoundary('blank');
      else this.readComment(skipBlanks(line.text, 0));
    } catch (error) {
      if (!(error instanceof LineError) || error instanceof FatalError) throw error;
      this.error(error.message, error.position);
    }
    if (!this.row) return;
    this.row.operandEnd = this.scanner.position;
    this.endRow(this.row);
  }

  private addRow(): ListingRow {
    const row = newListingRow(this.line, this.reader.macroDepth, this.reader.outermostCall);
    if (this.openMacro) row.role = 'definition';
    else if (!this.isActive) row.role = 'skipped';
    this.beginRow(row);
    this.rows.push(row);
    return row;
  }

  private assembleStatement(): void {
    const { line, scanner } = this;
    this.beginStatement();
    if (line.mnemonic === '') {
      this.defineLabelHere();
      return this.readComment(line.mnemonicStart);
    }
    const macro = this.macros.size === 0 ? undefined : this.macroFor(line.mnemonic);
    if (macro) {
      this.defineLabelHere();
      this.observer?.callMacro(this.macroKey(line.mnemonic));
      return this.callMacro(macro);
    }
    const statement = this.statementFor(line.mnemonic);
    if (!statement) return this.unknownMnemonic();
    if (isDirective(statement)) {
      this.runDirective(statement);
    } else {
      this.defineLabelHere();
      this.requireInstructionAllowed(statement);
      assembleInstruction(this, statement);
    }
    if (scanner.position > line.operandStart) checkOperandEnd(scanner, this);
  }

  /** Gives the line's label, if there is one, the value of the location counter. */
  protected defineLabelHere(): void {
    if (this.line.label !== '') this.defineLabel(this.counter);
  }

  private runDirective(directive: Directive<Self>): void {
    const { block, ownsLabel } = directive;
    if (!ownsLabel) this.defineLabelHere();
    if (block === 'else' || block === 'endc') return this.continueConditional(block);
    // A conditional is opened before its condition is read, so that its endc still matches if that has a fault.
    const conditional = block === 'if' ? this.openConditional() : undefined;
    const holds = directive.run(this as unknown as Self);
    if (conditional) conditional.isActive = holds === true;
  }

  private blockRoleOf({ mnemonic }: SourceLine): BlockRole | undefined {
    const statement = mnemonic === '' ? undefined : this.statementFor(mnemonic);
    return statement && isDirective(statement) ? statement.block : undefined;
  }

  private extendMacro(macro: Macro): void {
    this.observer?.passOver(this.isActive ? (name) => this.keyOf(name, 0) : undefined);
    const block = this.blockRoleOf(this.line);
    if (block === 'endm') this.openMacro = undefined;
    else if (block === 'macro') this.error('nested MACRO definitions', this.line.mnemonicStart);
    else macro.body.push(this.line);
  }

  /** A skipped line matters only if it opens or closes a block. */
  private skipLine(): void {
    this.observer?.passOver();
    const block = this.blockRoleOf(this.line);
    if (this.skippingRepeat) {
      if (block !== 'endr') return;
      this.skippingRepeat = false;
      return this.reader.endRepeat();
    }
    if (block === 'if') this.openConditional();
    else if (block === 'else' || block === 'endc') this.continueConditional(block);
    else if (block === 'macro') this.skipMacro();
  }

  private openConditional(): Conditional {
    if (this.row) this.row.role = 'conditional';
    return this.conditionals.begin(this.line);
  }

  private continueConditional(block: 'else' | 'endc'): void {
    const { conditionals, line, row } = this;
    if (row) row.role = 'conditional';
    const { innermost } = conditionals;
    if (!innermost) {
      const severity = this.strictNesting || block === 'else' ? 'error' : 'warning';
      return this.report(severity, `conditional nesting error: ${block} without if`, line.mnemonicStart, line);
    }
    if (block === 'endc') return conditionals.end();
    if (innermost.hasElse) this.warn('conditional nesting error: a second else', line.mnemonicStart);
    conditionals.switchToElse(innermost);
  }

  private reportOpenBlocks(): void {
    const macroLine = this.openMacro?.line;
    if (macroLine) this.error('MACRO without ENDM', macroLine.mnemonicStart, macroLine);
    // Neither RMA nor lwasm minds a missing endc, and NitrOS-9's own defs lack one.
    for (const { line, isActive } of this.conditionals.open) {
      if (!isActive || this.strictNesting)
        this.warn(`conditional nesting error: ${line.mnemonic} without endc`, line.mnemonicStart, line);
    }
  }

  private reportCycle(name: string, line: SourceLine | undefined): void {
    this.error(`phasing error: the value of ${name} depends on itself`, 0, line);
  }

  /** Reports the exception that has ended the assembly early. */
  private reportAbort(error: unknown): void {
    if (this.table.pass === 1) this.log.keepOnlySyntaxErrors();
    if (error instanceof FatalError)
      this.log.add(diagnosticAt('error', error.message, error.position, this.line, this.reader.origins));
    else if (error instanceof UserError)
      this.log.add({ severity: 'error', message: `can't open file: ${error.message}`, file: this.request.sources[0] });
    else throw error;
  }

  private report(severity: Severity, message: string, position: number, line: SourceLine): void {
    if (this.definitions.isReevaluating) return;
    if (this.reader.repeating && this.log.has(message, line)) return;
    if (this.log.hasRoomFor(severity)) {
      const origins = line === this.line ? this.reader.origins : [];
      this.log.add(diagnosticAt(severity, message, position, line, origins));
    } else if (severity === 'error' && this.table.pass > 1 && !this.table.unsettled && !this.observer) {
      // The assembly stops only when the names are stable, as a later pass might otherwise find the errors gone.
      throw new FatalError(`too many errors; the rest of the source was not read (the next is: ${message})`, position);
    }
  }
}
