// An `equ` or `set` may use a name that a later line defines. Left to the passes, a chain of them would settle by one
// link a pass. So each is kept here with the values of its operands, and is worked out again as soon as the last name
// that it waits for is defined. One pass then settles a chain of any length, and what still waits at its end is a cycle.
import { parseExpression, type ExpressionRules } from './expression';
import { LineError, Scanner } from './scanner';
import type { SourceLine } from './source-line';
import type { AssemblerSymbol, SymbolTable } from './symbol-table';
import { sameValue, withCertainty, type Value } from './value';

/** A number, name or counter in the expression. */
interface Operand {
  /** Where it ends in the line. */
  end: number;
  value: Value;
  /** The key of the name, if it is one. */
  key: string | undefined;
}

export interface Definition {
  line: SourceLine;
  operands: Operand[];
  /** The value of the expression, as far as it is known. */
  value: Value;
}

interface OpenDefinition extends Definition {
  symbol: AssemblerSymbol;
  key: string;
  /** What it still waits for. */
  waits: Set<Wait>;
  /** The operands that wait for it. */
  waiters: Wait[];
  isStale: boolean;
}

interface Wait {
  definition: OpenDefinition;
  operand: Operand;
  /** The name is defined on a later line, and not merely left open by an earlier one. */
  isForward: boolean;
  source?: OpenDefinition;
}

/** What a dialect makes of the values in a definition. */
export interface DefinitionRules {
  expression(): ExpressionRules;
  /** The value of a name as an earlier line sees it. */
  forward(value: Value): Value;
  /** The value that a name gets from its expression. */
  stored(value: Value): Value;
}

export interface DefinitionFaults {
  /** A name of each cycle. */
  cycles: { name: string; line: SourceLine }[];
  /** Definitions that use a name before the first of several `set` lines. */
  ambiguous: { name: string; line: SourceLine }[];
}

export class ForwardDefinitions {
  /** A fault found meanwhile is not to be reported: the next pass meets it on its own line. */
  isEvaluatingAgain = false;
  /** By key: the latest definition of a name, if it still waits. */
  private readonly open = new Map<string, OpenDefinition>();
  private readonly unfinished = new Set<OpenDefinition>();
  /** By key: the operands that wait for a name that this pass has not defined for good. */
  private readonly awaited = new Map<string, Wait[]>();
  private readonly timesSet = new Map<string, number>();

  constructor(
    private readonly table: SymbolTable,
    private readonly rules: DefinitionRules,
  ) {}

  /** Reads the expression at the scanner. */
  read(scanner: Scanner, line: SourceLine): Definition {
    const rules = this.rules.expression();
    const operands: Operand[] = [];
    const atom = (): Value => {
      this.table.lastUsed = undefined;
      const value = rules.atom(scanner);
      operands.push({ end: scanner.position, value, key: this.table.lastUsed });
      return value;
    };
    const value = parseExpression(scanner, { ...rules, atom });
    return { line, operands, value };
  }

  /** Defines the name as `SymbolTable.define` does, and brings up to date whatever waited for it. */
  define(
    key: string,
    name: string,
    value: Value,
    role: AssemblerSymbol['role'],
    line: SourceLine,
    definition?: Definition,
  ): AssemblerSymbol | undefined {
    const unknown = definition?.operands.filter((operand) => this.isUnknown(operand)) ?? [];
    const earlier = this.table.define(key, name, value, role, line);
    if (earlier) return earlier;
    if (definition && unknown.length > 0) this.keepOpen(key, definition, unknown);
    else this.open.delete(key);

    if (!this.awaited.has(key)) return undefined;
    if (role !== 'set') this.release(key);
    // A use before the first `set` sees the last. The first pass makes do with a guess, for its conditions to test.
    else if (this.table.pass === 1) this.release(key, true);
    else this.timesSet.set(key, (this.timesSet.get(key) ?? 0) + 1);
    return undefined;
  }

  endPass(): DefinitionFaults {
    const ambiguous = [...this.timesSet]
      .filter(([, times]) => times > 1)
      .flatMap(([key]) => this.awaited.get(key) ?? [])
      .map(({ definition, operand }) => ({ name: this.symbolOf(operand)?.name ?? '', line: definition.line }));
    for (const key of [...this.awaited.keys()]) this.release(key);
    const cycles = this.findCycles().map(({ symbol, line }) => ({ name: symbol.name, line }));
    this.open.clear();
    this.unfinished.clear();
    this.timesSet.clear();
    return { cycles, ambiguous };
  }

  private symbolOf({ key }: Operand): AssemblerSymbol | undefined {
    return key === undefined ? undefined : this.table.symbols.get(key);
  }

  private isUnknown(operand: Operand): boolean {
    if (operand.key === undefined) return false;
    const symbol = this.symbolOf(operand);
    // A name that has a plain value but no symbol comes from the built-in defs.
    if (!symbol) return operand.value.terms.length > 0;
    return symbol.pass !== this.table.pass || this.open.has(operand.key);
  }

  private keepOpen(key: string, definition: Definition, unknown: readonly Operand[]): void {
    const symbol = this.table.symbols.get(key) as AssemblerSymbol;
    const open: OpenDefinition = { ...definition, symbol, key, waits: new Set(), waiters: [], isStale: false };
    for (const operand of unknown) {
      const wanted = operand.key as string;
      const source = this.open.get(wanted);
      const wait = { definition: open, operand, isForward: source === undefined, source };
      open.waits.add(wait);
      const queue = source?.waiters ?? this.awaited.get(wanted);
      if (queue) queue.push(wait);
      else this.awaited.set(wanted, [wait]);
    }
    this.open.set(key, open);
    this.unfinished.add(open);
  }

  /** Gives the name's value to the operands that wait for it, or has them wait for its open definition. */
  private release(key: string, isGuess = false): void {
    const waits = this.awaited.get(key) ?? [];
    this.awaited.delete(key);
    const source = this.open.get(key);
    const symbol = this.table.symbols.get(key);
    const defined = symbol?.pass === this.table.pass ? symbol.value : undefined;
    for (const wait of waits) {
      if (!source) this.supply(wait, defined && isGuess ? withCertainty(defined, 'wide') : defined);
      else {
        wait.source = source;
        source.waiters.push(wait);
      }
    }
  }

  /** Without a value, the operand keeps the one that it has. A work list stands in for recursion, as chains are long. */
  private supply(first: Wait, firstValue: Value | undefined): void {
    const work = [{ wait: first, value: firstValue }];
    for (let item = work.pop(); item; item = work.pop()) {
      const { definition, operand, isForward } = item.wait;
      if (item.value) {
        const value = isForward ? this.rules.forward(item.value) : item.value;
        if (!sameValue(value, operand.value)) definition.isStale = true;
        operand.value = value;
      }
      definition.waits.delete(item.wait);
      if (definition.waits.size > 0) continue;
      const value = this.finish(definition);
      for (const wait of definition.waiters) work.push({ wait, value });
    }
  }

  private finish(definition: OpenDefinition): Value {
    const value = this.rules.stored(definition.isStale ? this.evaluateAgain(definition) : definition.value);
    this.unfinished.delete(definition);
    // A later `set` may have replaced this definition.
    if (this.open.get(definition.key) === definition) {
      this.open.delete(definition.key);
      definition.symbol.value = value;
    }
    return value;
  }

  private evaluateAgain({ line, operands, value }: Definition): Value {
    const scanner = new Scanner();
    scanner.text = line.text;
    scanner.position = line.operandStart;
    let index = 0;
    const atom = (): Value => {
      const operand = operands[index++];
      scanner.position = operand.end;
      return operand.value;
    };
    this.isEvaluatingAgain = true;
    try {
      return parseExpression(scanner, { ...this.rules.expression(), atom });
    } catch (error) {
      if (error instanceof LineError) return value;
      throw error;
    } finally {
      this.isEvaluatingAgain = false;
    }
  }

  /** Each unfinished definition waits for another, so a walk along the waits must come round to one that it has passed. */
  private findCycles(): OpenDefinition[] {
    const cycles: OpenDefinition[] = [];
    const walkOf = new Map<OpenDefinition, OpenDefinition>();
    for (const start of this.unfinished) {
      let current: OpenDefinition | undefined = start;
      while (current && !walkOf.has(current)) {
        walkOf.set(current, start);
        const [wait]: Iterable<Wait> = current.waits;
        current = wait.source;
      }
      if (current && walkOf.get(current) === start) cycles.push(current);
    }
    return cycles;
  }
}
