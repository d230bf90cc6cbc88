// Takes work out of loops. What does not change in one is done before it, and a costly multiple of its counter is
// kept in a variable that is stepped along with the counter.
import { addressOf, assign, binary, constant, displaced, load, temporary } from './build';
import {
  childrenOf,
  mapChildren,
  SIZE,
  targetsOf,
  valueOf,
  variableOf,
  type Address,
  type Expression,
  type Routine,
  type Statement,
  type Storage,
} from './ir';
import { privateWords } from './registers';

/** About how many cycles things take. */
const Cost = { load: 6, add: 6, address: 8, shift: 4, multiply: 40, call: 200 };
const LEAST_WORTH_MOVING = 14;
const LEAST_WORTH_STEPPING = 30;

function costOf(node: Expression): number {
  if (node.kind === 'load' || node.kind === 'constant') return node.kind === 'load' ? Cost.load : 0;
  if (node.kind === 'address') return Cost.address - Cost.add;
  const own =
    node.kind !== 'binary'
      ? 2
      : node.operator === 'left' || node.operator === 'right'
        ? node.right.kind === 'constant'
          ? Cost.shift * (node.right.value % 8)
          : Cost.call
        : node.operator === 'multiply'
          ? Cost.multiply
          : node.operator === 'divide' || node.operator === 'remainder'
            ? Cost.call
            : Cost.add;
  return childrenOf(node).reduce((sum, child) => sum + costOf(child), own);
}

const termsOf = (node: Expression): Expression[] =>
  node.kind === 'binary' && node.operator === 'add' ? [...termsOf(node.left), ...termsOf(node.right)] : [node];
const sumOf = (terms: readonly Expression[]): Expression => terms.reduce((sum, term) => binary('add', sum, term));

/** By how much a whole statement steps a variable, if that is all that it does. */
function stepOf(statement: Statement): number | undefined {
  if (statement.kind !== 'evaluate' || statement.value.kind !== 'assign') return undefined;
  const { value } = statement.value;
  const variable = variableOf(statement.value);
  const isStep =
    variable !== undefined &&
    value.kind === 'binary' &&
    value.operator === 'add' &&
    value.left.kind === 'load' &&
    variableOf(value.left) === variable;
  return isStep && value.right.kind === 'constant' ? value.right.value : undefined;
}

class Loop {
  private readonly assigned = new Set<Storage | undefined>();
  /** Assigned other than by a step. */
  private readonly irregular = new Set<Storage | undefined>();
  private readonly kept = new Map<
    string,
    { home: Address; value: Expression; multiples: [counter: Storage, factor: number][] }
  >();
  private readonly storages: Storage[] = [];

  constructor(
    private readonly body: readonly Statement[],
    private readonly variables: Set<Storage>,
  ) {
    for (const statement of body) {
      const visit = (node: Expression): void => {
        if (node.kind === 'assign') this.assigned.add(variableOf(node));
        if (node.kind === 'assign' && stepOf(statement) === undefined) this.irregular.add(variableOf(node));
        childrenOf(node).forEach(visit);
      };
      const value = valueOf(statement);
      if (value) visit(value);
    }
  }

  improved(): { before: Expression[]; body: Statement[] } {
    const rewritten = this.body.map((statement) => {
      const value = valueOf(statement);
      return value ? ({ ...statement, value: this.rewrite(value) } as Statement) : statement;
    });
    const kept = [...this.kept.values()];
    const body = rewritten.flatMap((statement): Statement[] => {
      const step = stepOf(statement);
      if (step === undefined || statement.kind !== 'evaluate') return [statement];
      const followers = kept.flatMap(({ home, multiples }) =>
        multiples
          .filter(([counter]) => counter === variableOf(statement.value))
          .map(([, factor]) => assign(home, displaced(load(home, 'word'), Math.imul(step, factor)))),
      );
      // The counter is stepped last, as the test that follows then finds it at hand.
      return [...followers.map((value) => ({ ...statement, value })), statement];
    });
    return { before: kept.map(({ home, value }) => assign(home, value)), body };
  }

  /** It is the same on every turn, and can do no harm on a turn that would not have reached it. */
  private isFixed(node: Expression): boolean {
    if (SIZE[node.shape] > SIZE.word) return false;
    if (node.kind === 'constant' || node.kind === 'address') return true;
    const variable = variableOf(node);
    if (node.kind === 'load')
      return variable !== undefined && this.variables.has(variable) && !this.assigned.has(variable);
    const mayTrap =
      node.kind === 'binary' &&
      (node.operator === 'divide' || node.operator === 'remainder') &&
      !(node.right.kind === 'constant' && node.right.value !== 0);
    return (
      ['binary', 'convert', 'negate'].includes(node.kind) &&
      !mayTrap &&
      childrenOf(node).every((child) => this.isFixed(child))
    );
  }

  private multipleOf(node: Expression): [counter: Storage, factor: number] | undefined {
    if (node.kind !== 'binary' || node.left.kind !== 'load' || node.right.kind !== 'constant') return undefined;
    const counter = variableOf(node.left);
    const factor =
      node.operator === 'multiply' ? node.right.value : node.operator === 'left' ? 1 << node.right.value : undefined;
    return counter &&
      factor &&
      this.variables.has(counter) &&
      this.assigned.has(counter) &&
      !this.irregular.has(counter)
      ? [counter, factor]
      : undefined;
  }

  private rewrite(node: Expression): Expression {
    const inParts = (whole: Expression): Expression => mapChildren(whole, (child) => this.rewrite(child));
    if (node.kind !== 'binary' || node.shape !== 'word') return inParts(node);
    // Offsets stay behind, where addressing takes them for nothing, and neighbours can then share the rest.
    const terms = termsOf(node).flatMap((term): Expression[] =>
      term.kind === 'address' ? [addressOf(term.storage), constant(term.offset)] : [term],
    );
    const fixed = terms.filter((term) => term.kind !== 'constant' && this.isFixed(term));
    const stepped = terms.filter((term) => this.multipleOf(term));
    const worthStepping = stepped.length > 0 && costOf(sumOf([...fixed, ...stepped])) >= LEAST_WORTH_STEPPING;
    const moved = worthStepping ? [...fixed, ...stepped] : fixed;
    if (
      moved.length === 0 ||
      costOf(sumOf(moved)) < LEAST_WORTH_MOVING ||
      (moved.length === 2 && !worthStepping && moved.every(({ kind }) => kind !== 'binary'))
    )
      return inParts(node);
    const rest = terms.filter((term) => !moved.includes(term)).map((term) => this.rewrite(term));
    return sumOf([load(this.homeOf(moved), 'word'), ...rest]);
  }

  private homeOf(terms: readonly Expression[]): Address {
    const value = sumOf(terms);
    const key = JSON.stringify(value, (name, part: Storage) => {
      if (name !== 'storage') return part;
      return this.storages.includes(part) ? this.storages.indexOf(part) : this.storages.push(part) - 1;
    });
    const entry = this.kept.get(key) ?? {
      home: temporary(SIZE.word),
      value,
      multiples: terms.map((term) => this.multipleOf(term)).filter((multiple) => multiple !== undefined),
    };
    this.kept.set(key, entry);
    return entry.home;
  }
}

/** The innermost loops go first, so that what comes out of one may also come out of the next. */
export function improveLoops({ statements }: Routine): void {
  const deepest = statements.reduce((most, { loops }) => Math.max(most, loops), 0);
  for (let depth = deepest; depth > 0; depth--) {
    const variables = privateWords(statements);
    for (
      let end = statements.length;
      (end = statements.findLastIndex(({ loops }, index) => index < end && loops >= depth) + 1) > 0;
    ) {
      const start = statements.findLastIndex(({ loops }, index) => index < end && loops < depth) + 1;
      const labels = new Set(
        statements.slice(start, end).flatMap((statement) => (statement.kind === 'label' ? [statement.label] : [])),
      );
      const enters = (statement: Statement | undefined): boolean =>
        statement !== undefined && targetsOf(statement).some((label) => labels.has(label));
      const entry = statements[start - 1]?.kind === 'jump' && enters(statements[start - 1]) ? start - 1 : start;
      // A goto or a case may lead into the middle.
      if (!statements.some((statement, index) => (index < entry || index >= end) && enters(statement))) {
        const { before, body } = new Loop(statements.slice(start, end), variables).improved();
        const { place } = statements[start];
        if (before.length > 0)
          statements.splice(
            entry,
            end - entry,
            ...before.map((value): Statement => ({ kind: 'evaluate', value, place, loops: depth - 1 })),
            ...statements.slice(entry, start),
            ...body,
          );
      }
      end = start;
    }
  }
}
