// Chooses the variables that live in U and, where the function can spare it, in Y. Each stretch over which a
// variable holds a value (a web) is judged by itself, so that one register can serve a different variable in each loop.
import { addressOf, assign, load } from './build';
import {
  childrenOf,
  contains,
  isParameter,
  isVolatileAccess,
  labelIndexes,
  mapChildren,
  SIZE,
  targetsOf,
  valueOf,
  variableOf,
  type Expression,
  type Routine,
  type Statement,
  type Storage,
} from './ir';

type Register = NonNullable<Storage['register']>;

/** About what saving and restoring a register costs, in cycles. */
const SAVE_COST = 14;
const LOAD_COST = 6;
const LOOP_WEIGHT = 6;
const MOST_LOOPS_COUNTED = 5;

interface Web {
  variable: Storage;
  /** The statements in which it holds a value. */
  statements: number[];
  /** It starts with the value that was passed. */
  isPassed: boolean;
  /** Cycles that a register would save. */
  gain: number;
}

/** The word variables that are only ever loaded and assigned whole, and never as volatile. */
export function privateWords(statements: readonly Statement[]): Set<Storage> {
  const [seen, barred] = [new Set<Storage>(), new Set<Storage>()];
  let walksParameters = false;
  const visit = (node: Expression, parent?: Expression): void => {
    if (node.kind === 'address' && node.storage.space === 'frame') {
      const isAccess =
        parent !== undefined &&
        'address' in parent &&
        parent.address === node &&
        !(parent.kind === 'assign' && parent.value === node);
      const isWhole = isAccess && parent.shape === 'word' && node.offset === 0 && node.storage.size === 2;
      (isWhole && !isVolatileAccess(parent) ? seen : barred).add(node.storage);
      // Old functions reach further arguments from the address of one, as in (&first)[1].
      const staysInside = isAccess && node.offset >= 0 && node.offset + SIZE[parent.shape] <= node.storage.size;
      walksParameters ||= !staysInside && isParameter(node.storage);
    }
    for (const child of childrenOf(node)) visit(child, node);
  };
  for (const value of statements.map(valueOf)) if (value) visit(value);
  return new Set(
    [...seen].filter(
      (variable) => !barred.has(variable) && !(walksParameters && isParameter(variable) && !variable.wantsRegister),
    ),
  );
}

const isSimple = ({ kind }: Expression): boolean => kind === 'load' || kind === 'constant' || kind === 'address';

/** Adds what each mention of a variable would gain from a register. */
function weigh(node: Expression, add: (variable: Storage, cycles: number) => void, role = 0): void {
  const variable = variableOf(node);
  if (variable) add(variable, role);
  const isSum = (part: Expression): part is Expression & { kind: 'binary' } =>
    part.kind === 'binary' && part.operator === 'add';
  if (node.kind === 'assign') {
    const { value } = node;
    const grows =
      variable && isSum(value) && value.left.kind === 'load' && variableOf(value.left) === variable
        ? value.right
        : undefined;
    if (variable) add(variable, grows ? (grows.kind === 'constant' ? 11 : 5) : isSimple(value) ? LOAD_COST : 0);
    weigh(node.address, add, LOAD_COST);
    return weigh(grows ?? value, add, grows ? 0 : LOAD_COST);
  }
  if (isSum(node) && role > 0) {
    weigh(node.left, add, role);
    return weigh(node.right, add);
  }
  const roles: Partial<Record<Expression['kind'], number>> = {
    load: LOAD_COST,
    call: LOAD_COST,
    compare: node.kind === 'compare' && node.right.kind === 'constant' && node.right.value === 0 ? 1 : 4,
    // A register cannot be an operand, so it has to go by way of the stack.
    binary: node.kind === 'binary' && node.right.kind !== 'constant' && node.right.kind !== 'address' ? -3 : 0,
  };
  for (const child of childrenOf(node)) weigh(child, add, roles[node.kind] ?? 0);
}

function successorsOf(statements: readonly Statement[]): number[][] {
  const labels = labelIndexes(statements);
  return statements.map((statement, index) => {
    const { kind } = statement;
    return [
      ...targetsOf(statement).map((label) => labels.get(label) ?? 0),
      ...(kind === 'jump' || kind === 'switch' || kind === 'return' ? [] : [index + 1]),
    ];
  });
}

/** Whether the expression is sure to give the variable a value. */
function sets(node: Expression, variable: Storage): boolean {
  if (node.kind === 'assign' && variableOf(node) === variable) return true;
  const sure = node.kind === 'logical' ? [node.left] : node.kind === 'choose' ? [node.test] : childrenOf(node);
  return sure.some((child) => sets(child, variable));
}

function websOf(statements: readonly Statement[], variables: ReadonlySet<Storage>): Web[] {
  const successors = successorsOf(statements);
  const predecessors = statements.map((): number[] => []);
  successors.forEach((targets, index) => targets.forEach((target) => predecessors[target].push(index)));
  const gains = new Map([...variables].map((variable) => [variable, new Map<number, number>()]));
  statements.forEach((statement, index) => {
    const value = valueOf(statement);
    const weight = LOOP_WEIGHT ** Math.min(statement.loops, MOST_LOOPS_COUNTED);
    if (value)
      weigh(value, (variable, cycles) =>
        gains.get(variable)?.set(index, (gains.get(variable)?.get(index) ?? 0) + cycles * weight),
      );
  });

  return [...gains].flatMap(([variable, mentions]) => {
    const holds = (index: number, test: (value: Expression) => boolean): boolean => {
      const value = valueOf(statements[index]);
      return mentions.has(index) && value !== undefined && test(value);
    };
    const reads = (value: Expression): boolean =>
      contains(value, (node) => node.kind === 'load' && variableOf(node) === variable);
    const live = new Set([...mentions.keys()].filter((index) => holds(index, reads)));
    for (const index of live)
      for (const before of predecessors[index]) if (!holds(before, (value) => sets(value, variable))) live.add(before);

    const unplaced = new Set([...mentions.keys(), ...live]);
    return Array.from(unplaced, (seed): Web[] => {
      const members = new Set([seed]);
      for (const index of members) {
        unplaced.delete(index);
        for (const next of successors[index]) if (live.has(next)) members.add(next);
        if (live.has(index)) for (const before of predecessors[index]) members.add(before);
      }
      const isPassed = members.has(0) && live.has(0) && isParameter(variable);
      const gain = [...members].reduce((total, index) => total + (mentions.get(index) ?? 0), isPassed ? -LOAD_COST : 0);
      return [{ variable, statements: [...members], isPassed, gain }];
    }).flat();
  });
}

/** Y is the base of the data, so only a function that reaches no data and calls nothing that might can spare it. */
function needsDataBase(node: Expression): boolean {
  if (node.kind === 'address') return node.storage.space === 'data' || node.storage.space === 'direct';
  return (
    node.kind === 'call' ||
    SIZE[node.shape] > 2 ||
    (node.kind === 'binary' && (node.operator === 'divide' || node.operator === 'remainder'))
  );
}

export function replaced(node: Expression, from: Storage, to: Storage): Expression {
  if (node.kind === 'address') return node.storage === from ? addressOf(to) : node;
  return mapChildren(node, (child) => replaced(child, from, to));
}

export const fetching = (parameter: Storage, into: Storage, { place }: Routine): Statement => ({
  kind: 'evaluate',
  value: assign(addressOf(into), load(addressOf(parameter), 'word')),
  place,
  loops: 0,
});

/** Rewrites the routine's statements, and returns the registers that it now uses. */
export function allocateRegisters(routine: Routine, declared: readonly Storage[]): Register[] {
  const { statements } = routine;
  const variables = privateWords(statements);
  const entry: Statement[] = [];
  const move = (variable: Storage, register: Register, within: Iterable<number>, isPassed: boolean): void => {
    const held: Storage = { space: 'frame', label: '', size: 2, register };
    for (const index of within) {
      const statement = statements[index];
      const value = valueOf(statement);
      if (value) statements[index] = { ...statement, value: replaced(value, variable, held) } as Statement;
    }
    if (isPassed) entry.push(fetching(variable, held, routine));
  };

  const used: Register[] = [];
  if (routine.plain) {
    const values = statements.map(valueOf);
    const isMentioned = (variable: Storage): boolean =>
      values.some((value) => value && contains(value, (node) => node.kind === 'address' && node.storage === variable));
    for (const variable of declared) {
      // Only #asm may use it, and must still find it in U.
      variable.wantsRegister &&= variables.has(variable) || !isMentioned(variable);
      if (!variable.wantsRegister) continue;
      move(variable, 'u', statements.keys(), isParameter(variable));
      variable.register = 'u';
    }
    used.push('u');
  } else {
    let webs = websOf(statements, variables)
      .filter(({ gain }) => gain > 0)
      .sort((left, right) => right.gain - left.gain);
    const sparesY = !statements.map(valueOf).some((value) => value && contains(value, needsDataBase));
    for (const register of sparesY ? (['u', 'y'] as const) : (['u'] as const)) {
      const busy = new Set<number>();
      const chosen = webs.filter(
        (web) => web.statements.every((index) => !busy.has(index)) && web.statements.every((index) => busy.add(index)),
      );
      if (chosen.reduce((total, { gain }) => total + gain, 0) <= SAVE_COST) break;
      for (const web of chosen) move(web.variable, register, web.statements, web.isPassed);
      webs = webs.filter((web) => !chosen.includes(web));
      used.unshift(register);
    }
  }
  statements.unshift(...entry);
  return used;
}
