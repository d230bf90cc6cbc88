// From the checked tree of a function to labels, jumps and expressions.
import type { Place } from '../../../../common/diagnostics';
import type { FunctionDefinition, Loop, Node, Switch } from '../front/tree';
import { shapeOf } from '../front/types';
import * as ir from './build';
import { labelIndexes, variableOf, type Expression, type Routine, type Statement } from './ir';

type Unplaced<Kind = Statement> = Kind extends unknown ? Omit<Kind, 'place' | 'loops'> : never;

class Lowering {
  readonly statements: Statement[] = [];
  private loops = 0;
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
        return this.either(node.test, () => this.node(yes), no && (() => this.node(no)));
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

  private return(value: Expression | undefined): void {
    if (value?.kind === 'choose')
      return this.either(
        value.test,
        () => this.return(value.left),
        () => this.return(value.right),
      );
    if (value?.kind !== 'sequence') return this.add({ kind: 'return', value });
    this.return(this.lastOf(value));
  }

  /** Makes statements of all but the last part of a sequence. */
  private lastOf(value: Expression): Expression {
    if (value.kind !== 'sequence') return value;
    this.evaluate(value.left);
    return this.lastOf(value.right);
  }

  private evaluate(whole: Expression): void {
    for (const value of ir.effectsOf(whole)) {
      if (value.kind === 'choose')
        this.either(
          value.test,
          () => this.evaluate(value.left),
          () => this.evaluate(value.right),
        );
      else if (value.kind === 'logical')
        this.either(value.operator === 'and' ? value.left : ir.not(value.left), () => this.evaluate(value.right));
      else this.add({ kind: 'evaluate', value });
    }
  }

  private either(test: Expression, yes: () => void, no?: () => void): void {
    const [otherwise, end] = [this.newLabel(), this.newLabel()];
    this.branch(ir.not(test), otherwise);
    yes();
    if (no) this.add({ kind: 'jump', label: end });
    this.add({ kind: 'label', label: otherwise });
    no?.();
    this.add({ kind: 'label', label: end });
  }

  private branch(test: Expression, label: string): void {
    const value = this.lastOf(ir.truth(test));
    if (value.kind === 'constant') return value.value ? this.add({ kind: 'jump', label }) : undefined;
    if (value.kind !== 'logical') return this.add({ kind: 'branch', value, label });
    if (value.operator === 'and') return this.either(value.left, () => this.branch(value.right, label));
    this.branch(value.left, label);
    this.branch(value.right, label);
  }

  /** The test goes at the bottom, where it costs one branch a turn. */
  private loop({ start, test, step, testsFirst, body, place }: Loop & Node): void {
    const outer = this.exits;
    const [top, testing] = [this.newLabel(), this.newLabel()];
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

  /** Whether the test compares a variable that has just been given a constant, and comes out true. */
  private holdsAtFirst(test: Expression): boolean {
    const last = this.statements.at(-1);
    const set = last?.kind === 'evaluate' ? last.value : undefined;
    if (test.kind !== 'compare' || set?.kind !== 'assign' || set.value.kind !== 'constant' || test.left.kind !== 'load')
      return false;
    if (test.left.volatile) return false;
    const variable = variableOf(set);
    const isSame =
      variable?.space === 'frame' &&
      variable === variableOf(test.left) &&
      test.left.shape === set.shape &&
      variable.size <= 2;
    return (
      isSame && set.shape !== 'byte' && ir.isConstant(ir.compare(test.relation, set.value, test.right, test.signed), 1)
    );
  }

  private switch({ value, cases, otherwise, body }: Switch): void {
    const outer = this.exits;
    this.exits = { ...outer, break: this.newLabel() };
    const label = otherwise ?? this.exits.break;
    if (value.shape === 'word') this.add({ kind: 'switch', value, cases: [...cases], label });
    else {
      const kept = ir.temporary(4);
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

/** Old programs leave out `return`, and count on the last value staying in D. */
function returnLastValues(statements: Statement[]): void {
  const labels = labelIndexes(statements);
  statements.forEach((statement, index) => {
    if (statement.kind !== 'evaluate' || statement.value.shape !== 'word') return;
    let next = index + 1;
    for (let steps = 0; steps < statements.length; steps++) {
      const following = statements[next];
      if (following.kind === 'return' && !following.value) statements[index] = { ...statement, kind: 'return' };
      if (following.kind !== 'label' && following.kind !== 'jump') break;
      next = following.kind === 'jump' ? (labels.get(following.label) ?? next) : next + 1;
    }
  });
}

export function lower(definition: FunctionDefinition, newLabel: () => string): Routine {
  const { type, storage, exported, body, at, end, plain } = definition;
  const signature = type.kind === 'function' ? type : undefined;
  const lowering = new Lowering(at, newLabel);
  lowering.node(body);
  lowering.node({ kind: 'return', place: end });
  const { statements } = lowering;
  if (signature && !signature.prototype && signature.returns.kind !== 'void' && shapeOf(signature.returns) === 'word')
    returnLastValues(statements);
  return { storage, exported, place: at, statements, plain };
}
