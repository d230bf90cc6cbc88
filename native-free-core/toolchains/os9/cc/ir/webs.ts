// Splits variables into webs, the units of register allocation, and estimates what a register would save each.
//
// A web is a connected stretch of statements over which a variable holds a value: from the assignments that give the
// value to the last uses of it. An `i` that counts two loops, one after the other, has two webs, and only one of them
// need get a register.
import {
  childrenOf,
  contains,
  incrementOf,
  isParameter,
  isSum,
  labelIndexes,
  targetsOf,
  valueOf,
  variableOf,
  type Assign,
  type Expression,
  type Statement,
  type Storage,
} from './ir';

export interface Web {
  variable: Storage;
  /** The indexes of the statements in which the variable holds the value. */
  statements: number[];
  /** The web starts with the value that the caller passed, which must be loaded on entry. */
  isPassed: boolean;
  /** Roughly how many cycles a register would save. */
  gain: number;
}

/** Roughly how many cycles a register saves at one mention of a variable, by what the mention does. */
const Gain = {
  /** The variable is a pointer, an argument or the source of a copy, so that a load is saved. */
  load: 6,
  addConstant: 11,
  addVariable: 5,
  compare: 4,
  compareWithZero: 1,
  /** A register cannot be the operand of arithmetic, so it has to go by way of the stack. */
  operand: -3,
};
/** A loop is taken to run this many times, down to a limited depth of nesting. */
const LOOP_WEIGHT = 6;
const MAX_LOOPS_COUNTED = 5;

/** Is told of each mention of a variable, and of the cycles that a register would save there. */
type Tally = (variable: Storage, cycles: number) => void;

const isSimple = ({ kind }: Expression): boolean => kind === 'load' || kind === 'constant' || kind === 'address';

/** Returns what a variable gains from a register when it is a direct operand of `node`. */
function gainAsOperandOf(node: Expression): number {
  switch (node.kind) {
    case 'load':
    case 'call':
      return Gain.load;
    case 'compare':
      return node.right.kind === 'constant' && node.right.value === 0 ? Gain.compareWithZero : Gain.compare;
    case 'binary':
      return node.right.kind === 'constant' || node.right.kind === 'address' ? 0 : Gain.operand;
    default:
      return 0;
  }
}

/** Tallies every mention of a variable in an expression. `gain` applies if `node` itself is such a mention. */
function weigh(node: Expression, tally: Tally, gain = 0): void {
  const variable = variableOf(node);
  if (variable) tally(variable, gain);
  if (node.kind === 'assign') {
    weighAssignment(node, tally);
  } else if (isSum(node) && gain > 0) {
    // Indexed addressing makes `p + n` as cheap as `p`.
    weigh(node.left, tally, gain);
    weigh(node.right, tally);
  } else {
    for (const child of childrenOf(node)) weigh(child, tally, gainAsOperandOf(node));
  }
}

function weighAssignment(node: Assign, tally: Tally): void {
  const variable = variableOf(node);
  const increment = incrementOf(node);
  if (variable && increment) {
    tally(variable, increment.kind === 'constant' ? Gain.addConstant : Gain.addVariable);
    weigh(increment, tally);
    return;
  }
  if (variable && isSimple(node.value)) tally(variable, Gain.load);
  weigh(node.address, tally, Gain.load);
  weigh(node.value, tally, Gain.load);
}

/** Maps the index of each statement that mentions a variable to what a register would gain in that statement. */
type Mentions = Map<number, number>;

function mentionsOf(statements: readonly Statement[], variables: ReadonlySet<Storage>): Map<Storage, Mentions> {
  const all = new Map([...variables].map((variable) => [variable, new Map<number, number>()]));
  statements.forEach((statement, index) => {
    const value = valueOf(statement);
    if (!value) return;
    const weight = LOOP_WEIGHT ** Math.min(statement.loops, MAX_LOOPS_COUNTED);
    weigh(value, (variable, cycles) => {
      const mentions = all.get(variable);
      mentions?.set(index, (mentions.get(index) ?? 0) + cycles * weight);
    });
  });
  return all;
}

/** For each statement, the indexes of those that control may pass to, and of those that it may come from. */
interface FlowGraph {
  statements: readonly Statement[];
  successors: number[][];
  predecessors: number[][];
}

function flowGraphOf(statements: readonly Statement[]): FlowGraph {
  const labels = labelIndexes(statements);
  const successors = statements.map((statement, index) => {
    const targets = targetsOf(statement).map((label) => labels.get(label) ?? 0);
    const fallsThrough = statement.kind !== 'jump' && statement.kind !== 'switch' && statement.kind !== 'return';
    return fallsThrough ? [...targets, index + 1] : targets;
  });
  const predecessors = statements.map((): number[] => []);
  for (const [index, targets] of successors.entries()) for (const target of targets) predecessors[target].push(index);
  return { statements, successors, predecessors };
}

const reads = (value: Expression, variable: Storage): boolean =>
  contains(value, (node) => node.kind === 'load' && variableOf(node) === variable);

/** Whether the expression gives the variable a value, whichever way its conditions go. */
function alwaysSets(node: Expression, variable: Storage): boolean {
  if (node.kind === 'assign' && variableOf(node) === variable) return true;
  if (node.kind === 'logical') return alwaysSets(node.left, variable);
  if (node.kind === 'choose') return alwaysSets(node.test, variable);
  return childrenOf(node).some((child) => alwaysSets(child, variable));
}

/** Returns the statements on entry to which the variable is live, by walking back from its reads to its assignments. */
function liveStatements({ statements, predecessors }: FlowGraph, variable: Storage, mentions: Mentions): Set<number> {
  const does = (index: number, action: typeof reads): boolean => {
    const value = valueOf(statements[index]);
    return mentions.has(index) && value !== undefined && action(value, variable);
  };
  const live = new Set([...mentions.keys()].filter((index) => does(index, reads)));
  // The loop also visits what is added to the set on the way.
  for (const index of live) {
    for (const before of predecessors[index]) if (!does(before, alwaysSets)) live.add(before);
  }
  return live;
}

/** Returns the statements that are joined to `seed` by edges along which the variable is live. */
function connectedTo(seed: number, { successors, predecessors }: FlowGraph, live: ReadonlySet<number>): Set<number> {
  const members = new Set([seed]);
  for (const index of members) {
    for (const next of successors[index]) if (live.has(next)) members.add(next);
    if (live.has(index)) for (const before of predecessors[index]) members.add(before);
  }
  return members;
}

export function websOf(statements: readonly Statement[], variables: ReadonlySet<Storage>): Web[] {
  const graph = flowGraphOf(statements);
  const webs: Web[] = [];
  for (const [variable, mentions] of mentionsOf(statements, variables)) {
    const live = liveStatements(graph, variable, mentions);
    const inNoWeb = new Set([...mentions.keys(), ...live]);
    for (const seed of inNoWeb) {
      const members = connectedTo(seed, graph, live);
      const isPassed = members.has(0) && live.has(0) && isParameter(variable);
      let gain = isPassed ? -Gain.load : 0;
      for (const index of members) {
        gain += mentions.get(index) ?? 0;
        inNoWeb.delete(index);
      }
      webs.push({ variable, statements: [...members], isPassed, gain });
    }
  }
  return webs;
}
