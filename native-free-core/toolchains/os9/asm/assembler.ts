// What the two dialects share: passes over the lines, conditionals, macro definitions, diagnostics and listing rows.
import type { Diagnostic } from '../../../common/diagnostics';
import { UserError } from '../../../common/user-error';
import type { Operation, Processor } from '../../../chips/m6809/instructions';
import { baseName } from '../../../common/source-files';
import { isDefsFile, systemName } from '../sdk/defs';
import type { AssemblyRequest, ListingRow } from './assembly';
import { parseExpression, type ExpressionRules } from './expression';
import { ForwardDefinitions, type Definition } from './forward-definitions';
import { Includes } from './includes';
import { assembleInstruction, type FieldUse, type InstructionContext, type OffsetBits } from './instruction';
import type { AddressOperand, OffsetOperand } from './operand';
import { checkOperandEnd } from './operand-end';
import { FatalError, isName, LineError, Scanner } from './scanner';
import { parseLine, skipBlanks, type SourceLine } from './source-line';
import { SourceReader } from './source-reader';
import { SymbolTable, type AssemblerSymbol } from './symbol-table';
import { constant, type Value } from './value';

export const MAX_DIAGNOSTICS = 200;
const MAX_PASSES = 24;
const SYNTAX_FAULT = /^bad (mnemonic|label|number|operator|operand: an expression is missing)/;

export interface Directive<Self> {
  /** These are looked at even in skipped lines and macro bodies. */
  structure?: 'if' | 'else' | 'endc' | 'macro' | 'endm' | 'rept' | 'endr';
  /** It gives the label its value; otherwise the label takes the counter. */
  ownsLabel?: boolean;
  /** An `if` returns whether its lines are to be assembled. */
  run(assembler: Self): boolean | void;
}

export interface Macro {
  name: string;
  line: SourceLine;
  body: SourceLine[];
}

interface Conditional {
  line: SourceLine;
  /** Whether its lines are assembled, and whether those round it are. */
  active: boolean;
  enclosing: boolean;
  hasElse?: boolean;
}

export abstract class Assembler<Self> implements InstructionContext {
  abstract readonly processor: Processor;
  abstract readonly pcIsRelative: boolean;
  readonly scanner = new Scanner();
  readonly table = new SymbolTable();
  readonly includes: Includes;
  readonly macros = new Map<string, Macro>();
  reader!: SourceReader;
  line = parseLine('', '', 0);
  /** The current line's row, if a listing is being kept. */
  row: ListingRow | undefined;
  directPage = 0;
  /** Set by `rept 0`. */
  skippingRepeat = false;
  defining: Macro | undefined;
  diagnostics: Diagnostic[] = [];
  rows: ListingRow[] = [];
  protected conditionals: Conditional[] = [];
  protected hasSystemNames = false;
  /** A fault in the first pass may be due only to a name that is not defined yet. */
  private firstPassFaults: Diagnostic[] = [];
  private errorCount = 0;
  /** The `end` that has stopped the assembly, in a dialect that has one. */
  private endLine: SourceLine | undefined;
  /** Names that are defined by each other never settle, so further passes are of no use. */
  private hasCycle = false;
  private readonly definitions = new ForwardDefinitions(this.table, {
    expression: () => this.rules,
    forward: (value) => this.forwardValue(value),
    stored: (value) => this.storedValue(value),
  });

  protected abstract readonly rules: ExpressionRules;
  /** Whether an endc without an if is an error. */
  protected abstract readonly strictNesting: boolean;

  constructor(
    protected readonly request: AssemblyRequest,
    folders: (beside: string) => readonly string[],
  ) {
    this.includes = new Includes(request.files, folders);
  }

  abstract emitByte(byte: number): void;
  abstract emitFill(byte: number, count: number): void;
  abstract emitField(value: Value, size: number, use: FieldUse): void;
  abstract isDirect(operand: AddressOperand): boolean;
  abstract offsetBits(operand: OffsetOperand, relative: boolean): OffsetBits;
  /** The value of `*`. */
  abstract get counter(): Value;
  /** The key under which a name is kept. */
  abstract keyOf(name: string, position: number): string;
  abstract macroKey(name: string): string;
  protected abstract statementFor(mnemonic: string): Directive<Self> | Operation | undefined;
  /** Checks that an instruction may stand here. */
  protected abstract admit(operation: Operation): void;
  protected abstract callMacro(macro: Macro): void;
  /** The value that `equ` gives a name. */
  protected abstract storedValue(value: Value): Value;
  /** A mnemonic that is neither a macro nor a statement. */
  protected abstract unknownMnemonic(): void;
  protected abstract beginPass(): void;
  /** Called after a pass in which no forward reference was stale. Returns whether another is needed even so. */
  protected abstract revise(): boolean;
  protected abstract beginRow(row: ListingRow): void;
  protected abstract endRow(row: ListingRow): void;
  /** A blank line, or the edge of an include or expansion. */
  protected crossBoundary(_kind: 'blank' | 'file' | 'macro end'): void {}
  /** A line that is being assembled, before its label is defined. */
  protected beginStatement(): void {}
  /** A comment that stands alone, or after a label, in a line that is being assembled. */
  protected readComment(_start: number): void {}
  /** A `macro` among skipped lines. */
  protected skipMacro(): void {}

  /** The value of a name as an earlier line sees it. */
  protected forwardValue(value: Value): Value {
    return value;
  }

  protected macroFor(mnemonic: string): Macro | undefined {
    return this.macros.get(this.macroKey(mnemonic));
  }

  get active(): boolean {
    return (
      !this.skippingRepeat && (this.conditionals.length === 0 || this.conditionals[this.conditionals.length - 1].active)
    );
  }

  expression(): Value {
    return parseExpression(this.scanner, this.rules);
  }

  error(message: string, position = this.line.operandStart, line = this.line): void {
    this.diagnose('error', message, position, line);
  }

  warn(message: string, position = this.line.operandStart): void {
    this.diagnose('warning', message, position, this.line);
  }

  isInDirectPage({ number }: Value): boolean {
    return ((number >> 8) & 0xff) === this.directPage;
  }

  rangeError(message: string): void {
    this.error(message);
  }

  /** Gives the line's label a value, if it has one. */
  defineLabel(
    value: Value,
    role: AssemblerSymbol['role'] = 'label',
    name = this.line.label,
    definition?: Definition,
  ): void {
    if (name === '') return;
    if (name === this.line.label && !isName(name)) return this.error(`bad label: "${name}"`, 0);
    const earlier = this.definitions.define(this.keyOf(name, 0), name, value, role, this.line, definition);
    if (!earlier) return;
    const place = !earlier.line
      ? 'on the command line'
      : `on line ${earlier.line.number}${earlier.line.file === this.line.file ? '' : ` of ${earlier.line.file}`}`;
    this.error(`redefined name: ${earlier.name} is already defined ${place}`, 0);
  }

  /** Gives the line's label the value of its operand, which may use names from later lines. Returns that value. */
  defineByExpression(role: 'equ' | 'set'): Value {
    const name = this.requireLabel();
    const definition = this.definitions.read(this.scanner, this.line);
    this.defineLabel(this.storedValue(definition.value), role, name, definition);
    return definition.value;
  }

  /** Assembles nothing further, from this file or any other. */
  endAssembly(): void {
    this.endLine = this.line;
    this.reader.endFile();
  }

  requireLabel(): string {
    return (
      this.line.label || this.scanner.fail(`label missing: ${this.line.mnemonic} needs one`, this.line.mnemonicStart)
    );
  }

  /** Reads another file, or, where there is none of that name, makes the built-in defs known. */
  use(name: string, position: number): void {
    const path = this.includes.find(name, this.line.file, this.reader.openFiles);
    if (path === undefined && isDefsFile(baseName(name))) return void (this.hasSystemNames = true);
    if (path === undefined) throw new FatalError(`can't open file: ${name} was not found`, position);
    try {
      this.reader.include(this.includes.lines(path), this.line);
    } catch (error) {
      throw error instanceof UserError ? new FatalError(`can't open file: ${error.message}`, position) : error;
    }
    this.crossBoundary('file');
  }

  /** A name from the built-in defs. The program's own names come first, so in the first pass it is only a guess. */
  protected systemValue(name: string, caseMatters: boolean): Value | undefined {
    const value = this.hasSystemNames ? systemName(name, caseMatters) : undefined;
    return value === undefined ? undefined : constant(value);
  }

  /** Runs passes until the last has seen only final values. */
  protected runPasses(): void {
    try {
      this.runPass();
      this.firstPassFaults = this.diagnostics;
      do this.settleNames();
      while ((this.table.unsettled === undefined || this.hasCycle) && this.revise());
      const { unsettled } = this.table;
      if (unsettled && !this.hasCycle)
        this.error(`phasing error: the value of ${unsettled.name} depends on itself`, 0, unsettled.line);
    } catch (error) {
      // The first pass's other faults may be due only to forward references.
      if (this.table.pass === 1)
        this.diagnostics = this.diagnostics.filter(({ message }) => SYNTAX_FAULT.test(message));
      if (error instanceof FatalError)
        this.diagnostics.push(this.diagnostic('error', error.message, error.position, this.line));
      else if (error instanceof UserError)
        this.diagnostics.push({
          severity: 'error',
          message: `can't open file: ${error.message}`,
          file: this.request.sources[0],
        });
      else throw error;
    }
  }

  /** The faults of the first pass, for a dialect in which some lines are read only then. */
  protected faultsOfFirstPass(): readonly Diagnostic[] {
    return this.firstPassFaults;
  }

  private settleNames(): void {
    const lastPass = this.table.pass + MAX_PASSES;
    do this.runPass();
    while (this.table.unsettled !== undefined && !this.hasCycle && this.table.pass < lastPass);
  }

  private runPass(): void {
    this.table.beginPass();
    this.diagnostics = [];
    this.errorCount = 0;
    this.rows = [];
    this.conditionals = [];
    this.defining = undefined;
    this.endLine = undefined;
    this.skippingRepeat = false;
    this.reader = new SourceReader((wasMacro, openRepeat) => {
      if (openRepeat) this.error('REPT without ENDR', openRepeat.mnemonicStart, openRepeat);
      if (openRepeat) this.skippingRepeat = false;
      this.crossBoundary(wasMacro ? 'macro end' : 'file');
    });
    this.beginPass();
    for (const [name, value] of Object.entries(this.request.defines ?? {}))
      this.table.define(this.keyOf(name, 0), name, constant(value), 'set', undefined);
    this.readSources();
    this.closeDefinitions();
    const { defining } = this as { defining: Macro | undefined };
    if (defining) this.error('MACRO without ENDM', defining.line.mnemonicStart, defining.line);
    // Neither original minds a missing endc, and NitrOS-9's own defs lack one.
    for (const { line, active } of this.conditionals) {
      if (!active || this.strictNesting)
        this.diagnose('warning', `conditional nesting error: ${line.mnemonic} without endc`, line.mnemonicStart, line);
    }
  }

  private readSources(): void {
    for (const source of this.request.sources) {
      this.reader.include(this.includes.lines(source));
      for (let line = this.reader.next(); line; line = this.reader.next()) {
        if (!this.endLine) this.process(line);
        else if (line.kind === 'statement' && !/^end/i.test(line.mnemonic)) {
          const message = `this end stops the whole assembly, as in lwasm: ${line.file} is not read from line ${line.number} on`;
          return this.diagnose('warning', message, this.endLine.mnemonicStart, this.endLine);
        }
      }
    }
  }

  private closeDefinitions(): void {
    const { cycles, ambiguous } = this.definitions.endPass();
    this.hasCycle = cycles.length > 0;
    for (const { name, line } of cycles) this.error(`phasing error: the value of ${name} depends on itself`, 0, line);
    for (const { name, line } of ambiguous)
      this.diagnose('warning', `${name} is not set yet, so it has the value of its last set`, line.operandStart, line);
  }

  private process(written: SourceLine): void {
    this.line = written;
    const line = (this.line = this.reader.expand(written));
    this.scanner.text = line.text;
    this.scanner.position = line.operandStart;
    const row = (this.row = this.request.listing && this.table.pass > 1 ? this.newRow(line) : undefined);
    try {
      if (this.defining) this.extendMacro(this.defining);
      else if (line.kind === 'statement') this.statement();
      else if (line.kind === 'blank' && this.active) this.crossBoundary('blank');
      else if (this.active) this.readComment(skipBlanks(line.text, 0));
    } catch (error) {
      if (!(error instanceof LineError) || error instanceof FatalError) throw error;
      this.error(error.message, error.position);
    }
    if (!row) return;
    row.operandEnd = this.scanner.position;
    this.endRow(row);
  }

  private newRow(line: SourceLine): ListingRow {
    const row: ListingRow = {
      line,
      role: this.defining ? 'definition' : this.active ? 'assembled' : 'skipped',
      address: undefined,
      area: undefined,
      offset: 0,
      length: 0,
      itemSize: 4,
      external: false,
      operandEnd: 0,
      macroDepth: this.reader.macroDepth,
      call: this.reader.outermostCall,
      control: undefined,
    };
    this.beginRow(row);
    this.rows.push(row);
    return row;
  }

  private structureOf({ mnemonic }: SourceLine): Directive<Self>['structure'] {
    const statement = mnemonic === '' ? undefined : this.statementFor(mnemonic);
    return statement && 'run' in statement ? statement.structure : undefined;
  }

  private extendMacro(macro: Macro): void {
    const structure = this.structureOf(this.line);
    if (structure === 'endm') this.defining = undefined;
    else if (structure === 'macro') this.error('nested MACRO definitions', this.line.mnemonicStart);
    else macro.body.push(this.line);
  }

  private statement(): void {
    const { line, scanner } = this;
    if (!this.active) return this.skippedStatement();
    this.beginStatement();
    if (line.mnemonic === '') {
      this.defineLabel(this.counter);
      return this.readComment(line.mnemonicStart);
    }
    const macro = this.macros.size === 0 ? undefined : this.macroFor(line.mnemonic);
    const statement = macro ? undefined : this.statementFor(line.mnemonic);
    if (!macro && !statement) return this.unknownMnemonic();
    if (!statement || !('run' in statement) || !statement.ownsLabel) this.defineLabel(this.counter);
    if (macro) return this.callMacro(macro);
    if (statement && 'run' in statement) this.runDirective(statement);
    else if (statement) {
      this.admit(statement);
      assembleInstruction(this, statement);
    }
    if (scanner.position > line.operandStart) checkOperandEnd(scanner, this);
  }

  private runDirective(directive: Directive<Self>): void {
    const { structure } = directive;
    if (structure === 'else' || structure === 'endc') return this.switchConditional(structure);
    if (structure !== 'if') return void directive.run(this as unknown as Self);
    // It is opened first, so that its endc still matches if the condition has a fault.
    const conditional = this.openConditional();
    conditional.active = directive.run(this as unknown as Self) === true;
  }

  private skippedStatement(): void {
    const structure = this.structureOf(this.line);
    if (this.skippingRepeat) {
      this.skippingRepeat = structure !== 'endr';
      if (structure === 'endr') this.reader.endRepeat();
    } else if (structure === 'if') this.openConditional();
    else if (structure === 'else' || structure === 'endc') this.switchConditional(structure);
    else if (structure === 'macro') this.skipMacro();
  }

  private openConditional(): Conditional {
    if (this.row) this.row.role = 'conditional';
    const conditional = { line: this.line, active: false, enclosing: this.active };
    this.conditionals.push(conditional);
    return conditional;
  }

  private switchConditional(structure: 'else' | 'endc'): void {
    if (this.row) this.row.role = 'conditional';
    const conditional = structure === 'endc' ? this.conditionals.pop() : this.conditionals.at(-1);
    if (conditional?.hasElse && structure === 'else')
      this.warn('conditional nesting error: a second else', this.line.mnemonicStart);
    if (conditional)
      Object.assign(conditional, { active: conditional.enclosing && !conditional.active, hasElse: true });
    else
      this.diagnose(
        this.strictNesting || structure === 'else' ? 'error' : 'warning',
        `conditional nesting error: ${structure} without if`,
        this.line.mnemonicStart,
        this.line,
      );
  }

  private diagnose(severity: Diagnostic['severity'], message: string, position: number, line: SourceLine): void {
    if (this.definitions.isEvaluatingAgain) return;
    const isRepeated = (earlier: Diagnostic): boolean => earlier.line === line.number && earlier.message === message;
    if (this.reader.repeating && this.diagnostics.some(isRepeated)) return;
    // Errors are counted apart, so that warnings can neither hide one nor stop the assembly.
    const count = severity === 'error' ? this.errorCount++ : this.diagnostics.length;
    if (count < MAX_DIAGNOSTICS) this.diagnostics.push(this.diagnostic(severity, message, position, line));
    else if (severity === 'error' && this.table.pass > 1 && !this.table.unsettled)
      throw new FatalError(`too many errors; the rest of the source was not read (the next is: ${message})`, position);
  }

  private diagnostic(
    severity: Diagnostic['severity'],
    message: string,
    position: number,
    line: SourceLine,
  ): Diagnostic {
    const origins = line === this.line ? this.reader.origins : [];
    return {
      severity,
      message,
      file: line.file,
      line: line.number,
      column: position + 1,
      sourceText: line.text,
      origins,
    };
  }
}
