// Lowering: turns the parser's tree of one function into the IR's flat list of labels, jumps and expressions. Where
// `&&`, `||` and `?:` only steer control, they become branches here too, so that later passes see every path.
import type { Place } from '../../../../common/diagnostics';
import type { FunctionDefinition, Loop, Node, Switch } from '../front/tree';
import { shapeOf } from '../front/types';
import * as ir from './build';
import { labelIndexes, SIZE, variableOf, type Expression, type Routine, type Statement } from './ir';

/** A statement without the fields that `add` fills in. The condition makes `Omit` apply to each kind by itself. */
type Unplaced<Kind = Statement> = Kind extends unknown ? Omit<Kind, 'place' | 'loops'> : never;

class Lowering {
  readonly statements: Statement[] = [];
  /** How many loops enclose the statement that is being lowered. */
  private loops = 0;
  /** The labels that `break` and `continue` lead to. */
  private exits = { break: '', continue: '' };

  constructor(
    private place: Place,
    private readonly newLabel: () => string,
  ) {}

  node(node: Node): void {
    this.place = node.place;
    switch (node.kind) {
      case 'block':
        return node.body.forEach((inner) => this.node(inner));
      case 'expression':
        return this.evaluate(node.value);
      case 'label':
      case 'goto':
        return this.add({ kind: node.kind === 'goto' ? 'jump' : 'label', label: node.label });
      case 'break':
      case 'continue':
        return this.add({ kind: 'jump', label: this.exits[node.kind] });
      case 'assembly':
        return this.add(node);
      case 'return':
        return this.return(node.value);
      case 'if': {
        const { yes, no } = node;
        const lowerElse = no ? () => this.node(no) : undefined;
        return this.ifElse(node.test, () => this.node(yes), lowerElse);
      }
      case 'loop':
        return this.loop(node);
      case 'switch':
        return this.switch(node);
    }
  }

  private add(statement: Unplaced): void {
    this.statements.push({ ...statement, place: this.place, loops: this.loops });
  }

  /** Each arm of `return a ? b : c` gets a return of its own, which saves a jump. */
  private return(value: Expression | undefined): void {
    const last = value && this.lastOf(value);
    if (last?.kind !== 'choose') return this.add({ kind: 'return', value: last });
    const yes = (): void => this.return(last.left);
    const no = (): void => this.return(last.right);
    this.ifElse(last.test, yes, no);
  }

  /** Makes statements of all but the last part of a sequence, and returns that last part. */
  private lastOf(value: Expression): Expression {
    if (value.kind !== 'sequence') return value;
    this.evaluate(value.left);
    return this.lastOf(value.right);
  }

  /** Lowers an expression whose value is not needed. */
  private evaluate(whole: Expression): void {
    for (const value of ir.sideEffectsOf(whole)) {
      if (value.kind === 'choose') {
        const yes = (): void => this.evaluate(value.left);
        const no = (): void => this.evaluate(value.right);
        this.ifElse(value.test, yes, no);
      } else if (value.kind === 'logical') {
        // `a && b` is `if (a) b`, and `a || b` is `if (!a) b`.
        const test = value.operator === 'and' ? value.left : ir.not(value.left);
        this.ifElse(test, () => this.evaluate(value.right));
      } else {
        this.add({ kind: 'evaluate', value });
      }
    }
  }

  /** `yes` and `no` add the statements of the two arms. */
  private ifElse(test: Expression, yes: () => void, no?: () => void): void {
    const otherwise = this.newLabel();
    const end = this.newLabel();
    this.branch(ir.not(test), otherwise);
    yes();
    if (no) this.add({ kind: 'jump', label: end });
    this.add({ kind: 'label', label: otherwise });
    no?.();
    this.add({ kind: 'label', label: end });
  }

  /** Jumps to `label` if the test is true, and otherwise goes on. */
  private branch(test: Expression, label: string): void {
    const value = this.lastOf(ir.truth(test));
    if (value.kind === 'constant') {
      if (value.value !== 0) this.add({ kind: 'jump', label });
    } else if (value.kind !== 'logical') {
      this.add({ kind: 'branch', value, label });
    } else if (value.operator === 'and') {
      this.ifElse(value.left, () => this.branch(value.right, label));
    } else {
      this.branch(value.left, label);
      this.branch(value.right, label);
    }
  }

  /**
   * Lowers any of C's three loops. The test goes at the bottom, where it costs one branch for each iteration:
   *
   *               start
   *               jump testing        (not for `do`, nor if the test is sure to hold at first)
   *     top:      body
   *     continue: step
   *     testing:  branch to top if test
   *     break:
   */
  private loop({ start, test, step, testsFirst, body, place }: Loop & Node): void {
    const outer = this.exits;
    const top = this.newLabel();
    const testing = this.newLabel();
    this.exits = { break: this.newLabel(), continue: this.newLabel() };
    if (start) this.evaluate(start);
    if (test && testsFirst && !this.holdsAtFirst(test.value)) this.add({ kind: 'jump', label: testing });

    this.loops++;
    this.add({ kind: 'label', label: top });
    this.node(body);
    this.place = test?.place ?? place;
    this.add({ kind: 'label', label: this.exits.continue });
    if (step) this.evaluate(step);
    this.add({ kind: 'label', label: testing });
    this.branch(test?.value ?? ir.constant(1), top);
    this.loops--;

    this.add({ kind: 'label', label: this.exits.break });
    this.exits = outer;
  }

  /** Whether the test is sure to be true of a local that has just been given a constant, as in `i = 0; i < 10`. */
  private holdsAtFirst(test: Expression): boolean {
    const last = this.statements.at(-1);
    const store = last?.kind === 'evaluate' ? last.value : undefined;
    if (store?.kind !== 'assign' || store.value.kind !== 'constant' || store.shape === 'byte') return false;
    if (test.kind !== 'compare' || test.left.kind !== 'load' || test.left.volatile) return false;
    const variable = variableOf(store);
    if (variable?.space !== 'frame' || variable.size > SIZE.word) return false;
    if (variable !== variableOf(test.left) || test.left.shape !== store.shape) return false;
    return ir.isConstant(ir.compare(test.relation, store.value, test.right, test.signed), 1);
  }

  /** A switch on a word is left to the selector, which may use a jump table. One on a long becomes comparisons. */
  private switch({ value, cases, otherwise, body }: Switch): void {
    const outer = this.exits;
    this.exits = { ...outer, break: this.newLabel() };
    const label = otherwise ?? this.exits.break;
    if (value.shape === 'word') this.add({ kind: 'switch', value, cases: [...cases], label });
    else {
      const kept = ir.temporary(SIZE.long);
      this.evaluate(ir.assign(kept, value));
      for (const [wanted, target] of cases)
        this.branch(ir.compare('eq', ir.load(kept, 'long'), ir.constant(wanted, 'long')), target);
      this.add({ kind: 'jump', label });
    }
    this.node(body);
    this.add({ kind: 'label', label: this.exits.break });
    this.exits = outer;
  }
}

/** Whether control goes from `start` to a `return` without a value, through nothing but labels and jumps. */
function leadsToBareReturn(statements: readonly Statement[], labels: Map<string, number>, start: number): boolean {
  let index = start;
  // The count of steps ends the search if the jumps go round in a circle.
  for (let steps = 0; steps < statements.length; steps++) {
    const statement = statements[index];
    if (statement.kind === 'label') index++;
    else if (statement.kind === 'jump') index = labels.get(statement.label) ?? index;
    else return statement.kind === 'return' && !statement.value;
  }
  return false;
}

/** Old programs leave out `return`, and count on the last value staying in D. This makes that value the result. */
function returnLastValues(statements: Statement[]): void {
  const labels = labelIndexes(statements);
  for (const [index, statement] of statements.entries()) {
    const isWord = statement.kind === 'evaluate' && statement.value.shape === 'word';
    if (isWord && leadsToBareReturn(statements, labels, index + 1))
      statements[index] = { ...statement, kind: 'return' };
  }
}

export function lower(definition: FunctionDefinition, hasFixedFrame: boolean, newLabel: () => string): Routine {
  const { type, storage, body, at, end } = definition;
  const lowering = new Lowering(at, newLabel);
  lowering.node(body);
  lowering.node({ kind: 'return', place: end });
  const { statements } = lowering;
  const isOldStyle = type.kind === 'function' && !type.prototype;
  if (isOldStyle && type.returns.kind !== 'void' && shapeOf(type.returns) === 'word') returnLastValues(statements);
  return { storage, place: at, statements, hasFixedFrame };
}
