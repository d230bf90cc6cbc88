// Settles chains of `equ` and `set` lines that use names from later lines, for the assembler's passes:
//
//   a  equ b+1
//   b  equ c+1
//   c  equ 5
//
// Left to the passes, such a chain would settle by one link in each pass. So a definition with unknown operands is kept
// here as pending, and is evaluated again as soon as the last name that it waits for is defined. One pass then settles
// a chain of any length, and whatever is still pending at the end of the pass is part of a cycle or waits for one.
import { parseExpression, type ExpressionRules, type Operator } from './expression';
import { LineError, Scanner } from './scanner';
import type { SourceLine } from './source-line';
import type { AssemblerSymbol, SymbolRole, SymbolTable } from './symbol-table';
import { sameValue, withCertainty, type Value } from './value';

/** One number, name or location counter in the expression of a definition. */
interface Operand {
  /** Where the operand ends in the line. */
  end: number;
  value: Value;
  /** The operand's key in the symbol table, if the operand is a name. */
  key: string | undefined;
}

/** The expression of an `equ` or `set`, with all that is needed to evaluate it again. */
export interface Definition {
  line: SourceLine;
  operands: Operand[];
  /** The value of the expression, as far as that is known. */
  value: Value;
}

interface PendingDefinition extends Definition {
  symbol: AssemblerSymbol;
  key: string;
  /** The operands of this definition that still lack their values. */
  waits: Set<Wait>;
  /** The operands of other definitions that wait for this one. */
  waiters: Wait[];
  /** Whether an operand has changed since `value` was computed. */
  isStale: boolean;
}

/** An operand that waits for the value of a name. */
interface Wait {
  definition: PendingDefinition;
  operand: Operand;
  /** Whether the name is defined on a later line, and not merely left pending by an earlier one. */
  isForward: boolean;
  /** The pending definition of the name, once the pass has reached one. */
  source?: PendingDefinition;
}

/** What a dialect makes of the values in a definition. */
export interface DefinitionRules {
  readonly expressionRules: ExpressionRules;
  /** The value of a name as a line before its definition sees it. */
  forwardValue(value: Value): Value;
  /** The value that a name gets when its expression has the given value. */
  storedValue(value: Value): Value;
}

interface NameOnLine {
  name: string;
  line: SourceLine;
}

export interface DefinitionFaults {
  /** One name from each cycle of definitions. */
  cycles: NameOnLine[];
  /** The uses of a name that come before the first of several `set` lines for that name. */
  ambiguous: NameOnLine[];
}

/** A dialect's expression rules, wrapped so as to note each operand that is read. */
class OperandRecorder implements ExpressionRules {
  readonly operators: ReadonlyMap<string, Operator>;
  readonly operands: Operand[] = [];

  constructor(
    private readonly rules: ExpressionRules,
    private readonly table: SymbolTable,
  ) {
    this.operators = rules.operators;
  }

  primary(scanner: Scanner): Value {
    this.table.lastUsedKey = undefined;
    const value = this.rules.primary(scanner);
    this.operands.push({ end: scanner.position, value, key: this.table.lastUsedKey });
    return value;
  }

  operatorResult(number: number, left: Value, right: Value, position: number): Value {
    return this.rules.operatorResult(number, left, right, position);
  }
}

export class ForwardDefinitions {
  /** Faults that are found while this is set are not reported, as the next pass meets each on its own line. */
  isReevaluating = false;
  /** The latest definition of each name, by its key, for as long as that definition is pending. */
  private readonly pending = new Map<string, PendingDefinition>();
  /** Every pending definition, including those that a later `set` has replaced. */
  private readonly unfinished = new Set<PendingDefinition>();
  /** The operands that wait for each name, by its key, until this pass defines the name for good. */
  private readonly awaited = new Map<string, Wait[]>();
  /** How often this pass has `set` each awaited name. */
  private readonly timesSet = new Map<string, number>();

  constructor(
    private readonly table: SymbolTable,
    private readonly dialect: DefinitionRules,
  ) {}

  /** Reads the expression at the scanner's position. */
  read(scanner: Scanner, line: SourceLine): Definition {
    const recorder = new OperandRecorder(this.dialect.expressionRules, this.table);
    const value = parseExpression(scanner, recorder);
    return { line, operands: recorder.operands, value };
  }

  /** Defines a name as `SymbolTable.define` does, and brings up to date whatever has waited for that name. */
  define(
    key: string,
    name: string,
    value: Value,
    role: SymbolRole,
    line: SourceLine,
    definition?: Definition,
  ): AssemblerSymbol | undefined {
    // The operands are judged before the name is defined, since the name may be one of them.
    const unknown = definition && this.unknownOperands(definition);
    const earlier = this.table.define(key, name, value, role, line);
    if (earlier) return earlier;

    if (definition && unknown) this.keepPending(key, definition, unknown);
    else if (this.pending.size > 0) this.pending.delete(key);
    if (this.awaited.size > 0 && this.awaited.has(key)) this.defineAwaited(key, role);
    return undefined;
  }

  endPass(): DefinitionFaults {
    const ambiguous = this.findAmbiguousUses();
    for (const key of [...this.awaited.keys()]) this.release(key);
    const cycles = this.findCycles().map(({ symbol, line }) => ({ name: symbol.name, line }));
    this.pending.clear();
    this.unfinished.clear();
    this.timesSet.clear();
    return { cycles, ambiguous };
  }

  /** Returns undefined in the usual case, where every operand is known. */
  private unknownOperands({ operands }: Definition): Operand[] | undefined {
    for (const operand of operands) {
      if (this.isUnknown(operand)) return operands.filter((each) => this.isUnknown(each));
    }
    return undefined;
  }

  private isUnknown({ key, value }: Operand): boolean {
    if (key === undefined) return false;
    const symbol = this.table.symbols.get(key);
    // A name that has a plain value but no symbol comes from the built-in defs.
    if (!symbol) return value.terms.length > 0;
    return symbol.pass !== this.table.pass || this.pending.has(key);
  }

  private keepPending(key: string, { line, operands, value }: Definition, unknown: readonly Operand[]): void {
    const symbol = this.table.symbols.get(key) as AssemblerSymbol;
    const waits = new Set<Wait>();
    const definition: PendingDefinition = { line, operands, value, symbol, key, waits, waiters: [], isStale: false };
    for (const operand of unknown) {
      const wanted = operand.key as string;
      const source = this.pending.get(wanted);
      const wait = { definition, operand, isForward: source === undefined, source };
      waits.add(wait);
      const queue = source?.waiters ?? this.awaited.get(wanted);
      if (queue) queue.push(wait);
      else this.awaited.set(wanted, [wait]);
    }
    this.pending.set(key, definition);
    this.unfinished.add(definition);
  }

  /**
   * A use before the first `set` of a name sees the value of its last `set`, so the waiting goes on to the end of the
   * pass. The first pass takes the first value as a guess instead, so that its conditionals have something to test.
   */
  private defineAwaited(key: string, role: SymbolRole): void {
    if (role !== 'set') this.release(key);
    else if (this.table.pass === 1) this.release(key, true);
    else this.timesSet.set(key, (this.timesSet.get(key) ?? 0) + 1);
  }

  /** Gives a name's value to the operands that wait for it, or has them wait for the name's pending definition. */
  private release(key: string, isGuess = false): void {
    const waits = this.awaited.get(key) ?? [];
    this.awaited.delete(key);
    const source = this.pending.get(key);
    if (source) {
      for (const wait of waits) {
        wait.source = source;
        source.waiters.push(wait);
      }
      return;
    }
    const symbol = this.table.symbols.get(key);
    let value = symbol?.pass === this.table.pass ? symbol.value : undefined;
    if (value && isGuess) value = withCertainty(value, 'wide');
    for (const wait of waits) this.propagate(wait, value);
  }

  /** Ends one wait, and every other that this completes. A work list stands in for recursion, as chains can be long. */
  private propagate(firstWait: Wait, firstValue: Value | undefined): void {
    const work = [{ wait: firstWait, value: firstValue }];
    for (let item = work.pop(); item; item = work.pop()) {
      const { definition } = item.wait;
      // The operand of a name that is never defined keeps the value that it has.
      if (item.value) this.updateOperand(item.wait, item.value);
      definition.waits.delete(item.wait);
      if (definition.waits.size > 0) continue;
      const value = this.finish(definition);
      for (const wait of definition.waiters) work.push({ wait, value });
    }
  }

  private updateOperand({ definition, operand, isForward }: Wait, defined: Value): void {
    const value = isForward ? this.dialect.forwardValue(defined) : defined;
    if (!sameValue(value, operand.value)) definition.isStale = true;
    operand.value = value;
  }

  private finish(definition: PendingDefinition): Value {
    const value = this.dialect.storedValue(definition.isStale ? this.reevaluate(definition) : definition.value);
    this.unfinished.delete(definition);
    // A later `set` may have replaced this definition, and the symbol then keeps that later value.
    if (this.pending.get(definition.key) === definition) {
      this.pending.delete(definition.key);
      definition.symbol.value = value;
    }
    return value;
  }

  /** Parses the line's expression again, with the recorded operands in place of its numbers, names and counters. */
  private reevaluate({ line, operands, value }: Definition): Value {
    const scanner = new Scanner();
    scanner.text = line.text;
    scanner.position = line.operandStart;
    const rules = this.dialect.expressionRules;
    let index = 0;
    const replay: ExpressionRules = {
      operators: rules.operators,
      primary() {
        const operand = operands[index++];
        scanner.position = operand.end;
        return operand.value;
      },
      operatorResult: (number, left, right, position) => rules.operatorResult(number, left, right, position),
    };
    this.isReevaluating = true;
    try {
      return parseExpression(scanner, replay);
    } catch (error) {
      if (error instanceof LineError) return value;
      throw error;
    } finally {
      this.isReevaluating = false;
    }
  }

  private findAmbiguousUses(): NameOnLine[] {
    const uses: NameOnLine[] = [];
    for (const [key, times] of this.timesSet) {
      if (times === 1) continue;
      const name = this.table.symbols.get(key)?.name ?? '';
      for (const { definition } of this.awaited.get(key) ?? []) uses.push({ name, line: definition.line });
    }
    return uses;
  }

  /** Each unfinished definition waits for another, so a walk along the waits must come to one that has been visited. */
  private findCycles(): PendingDefinition[] {
    const cycles: PendingDefinition[] = [];
    const visitedFrom = new Map<PendingDefinition, PendingDefinition>();
    for (const start of this.unfinished) {
      let current: PendingDefinition | undefined = start;
      while (current && !visitedFrom.has(current)) {
        visitedFrom.set(current, start);
        const [firstWait]: Iterable<Wait> = current.waits;
        current = firstWait.source;
      }
      // A walk that runs into an earlier walk has only found that one's cycle again.
      if (current && visitedFrom.get(current) === start) cycles.push(current);
    }
    return cycles;
  }
}
