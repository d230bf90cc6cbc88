import { addressOf, assign, load, temporary } from './build';
import { contains, SIZE, valueOf, type Expression, type Routine, type Statement, type Storage } from './ir';
import { fetching, privateWords, replaced } from './registers';

export const isCallOf = (node: Expression, { label }: Storage): boolean =>
  node.kind === 'call' && node.callee.kind === 'address' && node.callee.storage.label === label;

/**
 * A function that ends by calling itself gives its parameters their new values, and starts again.
 * Without a prototype a caller may leave arguments out, and their places are then its own, so copies are changed.
 */
export function loopTailCalls(
  routine: Routine,
  parameters: readonly Storage[],
  hasPrototype: boolean,
  newLabel: () => string,
): void {
  const { statements, storage, place } = routine;
  const argumentsOf = (statement: Statement): Expression[] | undefined => {
    const call =
      statement.kind === 'return' && statement.value && isCallOf(statement.value, storage)
        ? statement.value
        : undefined;
    const fits =
      call?.kind === 'call' &&
      call.shape === 'word' &&
      call.args.length === parameters.length &&
      call.args.every(({ kind, shape }) => shape === 'word' && kind !== 'block');
    return fits ? call.args : undefined;
  };
  // A name that is repeated in the list leaves a gap.
  const areWordsInARow = parameters.every(
    ({ size, position }, index) => size === SIZE.word && position === SIZE.word * (index + 1),
  );
  if (!statements.some(argumentsOf) || !areWordsInARow) return;
  // An argument could point into this frame.
  const variables = privateWords(statements);
  const escapes = (node: Expression): boolean =>
    node.kind === 'address' && node.storage.space === 'frame' && !variables.has(node.storage);
  if (statements.map(valueOf).some((value) => value && contains(value, escapes))) return;

  const label = newLabel();
  const looping = statements.flatMap((statement): Statement[] => {
    const args = argumentsOf(statement);
    if (!args) return [statement];
    // As in a call, the last is worked out first.
    const homes = args.map((_, index) => (index === 0 ? addressOf(parameters[0]) : temporary(SIZE.word)));
    const values = [
      ...args.map((value, index) => assign(homes[index], value)).reverse(),
      ...homes.slice(1).map((home, index) => assign(addressOf(parameters[index + 1]), load(home, 'word'))),
    ];
    const { place, loops } = statement;
    return [
      ...values.map((value): Statement => ({ kind: 'evaluate', value, place, loops })),
      { kind: 'jump', label, place, loops },
    ];
  });
  const copies = (hasPrototype ? [] : parameters).map((parameter) => [parameter, temporary(SIZE.word).storage]);
  const onCopies = (statement: Statement): Statement => {
    const value = valueOf(statement);
    return value
      ? ({ ...statement, value: copies.reduce((node, [from, to]) => replaced(node, from, to), value) } as Statement)
      : statement;
  };
  routine.statements = [
    ...copies.map(([parameter, copy]) => fetching(parameter, copy, routine)),
    { kind: 'label', label, place, loops: 0 },
    ...looping.map(onCopies),
  ];
}
