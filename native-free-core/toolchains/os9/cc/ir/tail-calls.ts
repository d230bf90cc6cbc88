// Turns tail recursion into a loop. A function that ends by calling itself gives its parameters their new values, and
// starts again:
//
//   gcd(a, b) { if (!b) return a;         =>    top: if (!b) return a;
//               return gcd(b, a % b); }              t = a % b;  a = b;  b = t;  goto top;
import { addressOf, assign, load, temporary } from './build';
import { anyNode, mapValue, SIZE, type Expression, type Routine, type Statement, type Storage } from './ir';
import { copyParameter, replaceVariable, unaliasedWords } from './variables';

export const isCallOf = (node: Expression, { label }: Storage): boolean =>
  node.kind === 'call' && node.callee.kind === 'address' && node.callee.storage.label === label;

/** Returns the arguments of `return self(...)`, provided that there is one word for each parameter. */
function tailCallArguments(statement: Statement, self: Storage, parameterCount: number): Expression[] | undefined {
  const call = statement.kind === 'return' ? statement.value : undefined;
  if (call?.kind !== 'call' || call.shape !== 'word' || !isCallOf(call, self)) return undefined;
  const areWords = call.args.every(({ kind, shape }) => shape === 'word' && kind !== 'block');
  return areWords && call.args.length === parameterCount ? call.args : undefined;
}

/** Whether the parameters are all words, with no gaps between them. A name repeated in the list leaves a gap. */
function areWordsInARow(parameters: readonly Storage[]): boolean {
  return parameters.every(({ size, position }, index) => size === SIZE.word && position === SIZE.word * (index + 1));
}

/** Whether a pointer into the frame may exist. An argument could be one, and the loop would reuse what it points to. */
function mayPointIntoFrame(statements: readonly Statement[]): boolean {
  const unaliased = unaliasedWords(statements);
  return anyNode(
    statements,
    (node) => node.kind === 'address' && node.storage.space === 'frame' && !unaliased.has(node.storage),
  );
}

/**
 * Gives the parameters new values. As in a call, the last argument is evaluated first. All but the first wait in
 * temporaries, since the arguments still to come may need the old values.
 */
function reassignments(parameters: readonly Storage[], args: readonly Expression[]): Expression[] {
  const homes = args.map((_, index) => (index === 0 ? addressOf(parameters[0]) : temporary(SIZE.word)));
  const evaluations = args.map((value, index) => assign(homes[index], value)).reverse();
  const moves = homes.slice(1).map((home, index) => assign(addressOf(parameters[index + 1]), load(home, 'word')));
  return [...evaluations, ...moves];
}

/** Rewrites the routine's tail calls of itself, if that is safe. `parameters` are in the order of their positions. */
export function loopTailCalls(
  routine: Routine,
  parameters: readonly Storage[],
  hasPrototype: boolean,
  newLabel: () => string,
): void {
  const { statements, storage } = routine;
  const argumentsOf = (statement: Statement): Expression[] | undefined =>
    tailCallArguments(statement, storage, parameters.length);
  if (!statements.some(argumentsOf) || !areWordsInARow(parameters) || mayPointIntoFrame(statements)) return;

  const label = newLabel();
  let body = statements.flatMap((statement): Statement[] => {
    const args = argumentsOf(statement);
    if (!args) return [statement];
    const { place, loops } = statement;
    const steps = reassignments(parameters, args).map((value): Statement => ({
      kind: 'evaluate',
      value,
      place,
      loops,
    }));
    return [...steps, { kind: 'jump', label, place, loops }];
  });

  // Without a prototype a caller may leave arguments out. Their places are then the caller's own, so the loop uses
  // copies.
  const entry: Statement[] = [];
  for (const parameter of hasPrototype ? [] : parameters) {
    const copy = temporary(SIZE.word).storage;
    entry.push(copyParameter(parameter, copy, routine));
    body = body.map((statement) => mapValue(statement, (value) => replaceVariable(value, parameter, copy)));
  }
  routine.statements = [...entry, { kind: 'label', label, place: routine.place, loops: 0 }, ...body];
}
