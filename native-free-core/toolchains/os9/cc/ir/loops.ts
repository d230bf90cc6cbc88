// Takes work out of loops, in two ways. Code motion computes a loop-invariant value once, before the loop. Strength
// reduction keeps a costly multiple of the loop's counter in a temporary, which is stepped along with the counter:
//
//   for (i = 0; i < n; i++)         =>     t = table + i * 12;      (just before the loop)
//     sum += table[i].size;                sum += t->size;  t += 12;  i++;
//
// Only unaliased words are trusted to keep their values, so calls and stores through pointers need no analysis.
import { addressOf, assign, binary, constant, displaced, load, temporary } from './build';
import {
  childrenOf,
  incrementOf,
  isDivision,
  isSum,
  mapChildren,
  mapValue,
  SIZE,
  targetsOf,
  valueOf,
  variableOf,
  type Address,
  type Binary,
  type Expression,
  type Routine,
  type Statement,
  type Storage,
} from './ir';
import { unaliasedWords } from './variables';

/** Roughly how many cycles each kind of operation takes. */
const Cost = { load: 6, add: 6, address: 2, unary: 2, shift: 4, multiply: 40, call: 200 };
/** A cheaper expression is left in the loop, since its temporary would have to be loaded, and perhaps stepped. */
const MIN_COST_TO_HOIST = 14;
const MIN_COST_TO_STEP = 30;

function costOfOperator({ operator, right }: Binary): number {
  switch (operator) {
    case 'left':
    case 'right':
      // Eight places are shifted by moving a byte.
      return right.kind === 'constant' ? Cost.shift * (right.value % 8) : Cost.call;
    case 'multiply':
      return Cost.multiply;
    case 'divide':
    case 'remainder':
      return Cost.call;
    default:
      return Cost.add;
  }
}

function costOf(node: Expression): number {
  if (node.kind === 'constant') return 0;
  if (node.kind === 'load' || node.kind === 'address') return Cost[node.kind];
  const own = node.kind === 'binary' ? costOfOperator(node) : Cost.unary;
  return childrenOf(node).reduce((sum, child) => sum + costOf(child), own);
}

const termsOf = (node: Expression): Expression[] =>
  isSum(node) ? [...termsOf(node.left), ...termsOf(node.right)] : [node];
const sumOf = (terms: readonly Expression[]): Expression => terms.reduce((sum, term) => binary('add', sum, term));

/** Recognises a statement that does nothing but add a constant to a variable. */
function stepOf(statement: Statement): { counter: Storage | undefined; by: number } | undefined {
  if (statement.kind !== 'evaluate') return undefined;
  const amount = incrementOf(statement.value);
  return amount?.kind === 'constant' ? { counter: variableOf(statement.value), by: amount.value } : undefined;
}

/** A term of the form `counter * factor`. */
interface Multiple {
  counter: Storage;
  factor: number;
}

/** A sum that is computed before the loop, into the temporary `home`. */
interface Hoisted {
  home: Address;
  value: Expression;
  /** The terms of the sum that change with a counter. */
  multiples: Multiple[];
}

class Loop {
  /** The variables that the loop assigns. */
  private readonly assigned = new Set<Storage | undefined>();
  /** The variables that the loop assigns other than by adding a constant. The rest of `assigned` are its counters. */
  private readonly irregular = new Set<Storage | undefined>();
  /** The hoisted sums by their keys, so that equal ones share a temporary. */
  private readonly hoisted = new Map<string, Hoisted>();
  /** Storages have no names, so in a key each stands as its index here. */
  private readonly storages: Storage[] = [];

  constructor(
    private readonly body: readonly Statement[],
    private readonly unaliased: Set<Storage>,
  ) {
    for (const statement of body) {
      const value = valueOf(statement);
      if (value) this.noteAssignments(value, stepOf(statement) !== undefined);
    }
  }

  /** Returns the assignments to make before the loop, and the loop's new body. */
  improved(): { before: Expression[]; body: Statement[] } {
    const rewritten = this.body.map((statement) => mapValue(statement, (value) => this.rewrite(value)));
    // A counter is stepped after its followers, as the test that comes next then finds the counter in a register.
    const body = rewritten.flatMap((statement) => [...this.followersOf(statement), statement]);
    return { before: Array.from(this.hoisted.values(), ({ home, value }) => assign(home, value)), body };
  }

  private noteAssignments(node: Expression, isStep: boolean): void {
    if (node.kind === 'assign') {
      this.assigned.add(variableOf(node));
      if (!isStep) this.irregular.add(variableOf(node));
    }
    for (const child of childrenOf(node)) this.noteAssignments(child, isStep);
  }

  /** If the statement steps a counter, returns the statements that keep the temporaries in step with it. */
  private followersOf(statement: Statement): Statement[] {
    const step = stepOf(statement);
    if (!step) return [];
    const { place, loops } = statement;
    const followers: Statement[] = [];
    for (const { home, multiples } of this.hoisted.values()) {
      for (const { counter, factor } of multiples) {
        if (counter !== step.counter) continue;
        const value = assign(home, displaced(load(home, 'word'), Math.imul(step.by, factor)));
        followers.push({ kind: 'evaluate', value, place, loops });
      }
    }
    return followers;
  }

  /** Whether a value is the same on every iteration, and is harmless to compute even if the loop would not have. */
  private isInvariant(node: Expression): boolean {
    if (SIZE[node.shape] > SIZE.word) return false;
    if (node.kind === 'constant' || node.kind === 'address') return true;
    if (node.kind === 'load') {
      const variable = variableOf(node);
      return variable !== undefined && this.unaliased.has(variable) && !this.assigned.has(variable);
    }
    if (node.kind !== 'binary' && node.kind !== 'convert' && node.kind !== 'negate') return false;
    const mayDivideByZero = isDivision(node) && (node.right.kind !== 'constant' || node.right.value === 0);
    return !mayDivideByZero && childrenOf(node).every((child) => this.isInvariant(child));
  }

  private isCounter(variable: Storage): boolean {
    return this.unaliased.has(variable) && this.assigned.has(variable) && !this.irregular.has(variable);
  }

  /** Recognises `counter * constant` and `counter << constant`. */
  private multipleOf(node: Expression): Multiple | undefined {
    if (node.kind !== 'binary' || node.left.kind !== 'load' || node.right.kind !== 'constant') return undefined;
    if (node.operator !== 'multiply' && node.operator !== 'left') return undefined;
    const counter = variableOf(node.left);
    const factor = node.operator === 'left' ? 1 << node.right.value : node.right.value;
    return counter && factor !== 0 && this.isCounter(counter) ? { counter, factor } : undefined;
  }

  /** Replaces the parts of an expression that are worth hoisting with loads of temporaries. */
  private rewrite(node: Expression): Expression {
    if (node.kind === 'binary' && node.shape === 'word') {
      // Constant offsets stay in the loop, where addressing adds them for nothing. Neighbours can then share the rest.
      const terms = termsOf(node).flatMap((term): Expression[] =>
        term.kind === 'address' ? [addressOf(term.storage), constant(term.offset)] : [term],
      );
      const moved = this.termsToHoist(terms);
      if (moved.length > 0) {
        const rest = terms.filter((term) => !moved.includes(term)).map((term) => this.rewrite(term));
        return sumOf([load(this.homeOf(moved), 'word'), ...rest]);
      }
    }
    return mapChildren(node, (child) => this.rewrite(child));
  }

  private termsToHoist(terms: readonly Expression[]): Expression[] {
    const invariant = terms.filter((term) => term.kind !== 'constant' && this.isInvariant(term));
    const multiples = terms.filter((term) => this.multipleOf(term));
    const both = [...invariant, ...multiples];
    if (multiples.length > 0 && costOf(sumOf(both)) >= MIN_COST_TO_STEP) return both;
    if (invariant.length === 0 || costOf(sumOf(invariant)) < MIN_COST_TO_HOIST) return [];
    // Indexed addressing adds two simple values about as fast as it loads one.
    const isSimplePair = invariant.length === 2 && invariant.every(({ kind }) => kind !== 'binary');
    return isSimplePair ? [] : invariant;
  }

  /** Returns the temporary that holds the sum of the terms, making one if there is none yet. */
  private homeOf(terms: readonly Expression[]): Address {
    const value = sumOf(terms);
    const key = this.keyOf(value);
    const existing = this.hoisted.get(key);
    if (existing) return existing.home;
    const home = temporary(SIZE.word);
    const multiples = terms.map((term) => this.multipleOf(term)).filter((multiple) => multiple !== undefined);
    this.hoisted.set(key, { home, value, multiples });
    return home;
  }

  /** Returns a text that is the same for equal expressions. */
  private keyOf(value: Expression): string {
    return JSON.stringify(value, (name, part: Storage) => {
      if (name !== 'storage') return part;
      if (!this.storages.includes(part)) this.storages.push(part);
      return this.storages.indexOf(part);
    });
  }
}

/** Improves the loop that runs from `start` up to `end`, and is nested `depth` deep. */
function improveLoop(
  statements: Statement[],
  start: number,
  end: number,
  depth: number,
  unaliased: Set<Storage>,
): void {
  const original = statements.slice(start, end);
  const labels = new Set(original.flatMap((statement) => (statement.kind === 'label' ? [statement.label] : [])));
  const enters = (statement: Statement): boolean => targetsOf(statement).some((label) => labels.has(label));
  // A loop with its test at the bottom starts with a jump to the test, and the hoisted code must come before that.
  const startsWithJump = statements[start - 1]?.kind === 'jump' && enters(statements[start - 1]);
  const entry = startsWithJump ? start - 1 : start;
  // A goto or a case that leads into the middle would miss the hoisted code.
  if (statements.some((statement, index) => (index < entry || index >= end) && enters(statement))) return;

  const { before, body } = new Loop(original, unaliased).improved();
  if (before.length === 0) return;
  const { place } = statements[start];
  const preheader = before.map((value): Statement => ({ kind: 'evaluate', value, place, loops: depth - 1 }));
  statements.splice(entry, end - entry, ...preheader, ...statements.slice(entry, start), ...body);
}

/** Improves every loop in place. The innermost go first, so that what leaves one may also leave the next. */
export function improveLoops({ statements }: Routine): void {
  const maxDepth = statements.reduce((max, { loops }) => Math.max(max, loops), 0);
  for (let depth = maxDepth; depth > 0; depth--) {
    const unaliased = unaliasedWords(statements);
    // A loop is a run of statements at least this deep. Going backwards keeps the indexes of earlier loops valid.
    let end = statements.length;
    while (end > 0) {
      if (statements[end - 1].loops < depth) {
        end--;
        continue;
      }
      let start = end - 1;
      while (start > 0 && statements[start - 1].loops >= depth) start--;
      improveLoop(statements, start, end, depth, unaliased);
      end = start;
    }
  }
}
