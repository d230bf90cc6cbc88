import { addressOf, assign, load, temporary } from './build';
import { contains, SIZE, valueOf, type Expression, type Routine, type Statement, type Storage } from './ir';
import { privateWords } from './registers';

export const isCallOf = (node: Expression, { label }: Storage): boolean =>
  node.kind === 'call' && node.callee.kind === 'address' && node.callee.storage.label === label;

/** A function that ends by calling itself gives its parameters their new values, and starts again. */
export function loopTailCalls(routine: Routine, parameters: readonly Storage[], newLabel: () => string): void {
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
  if (!statements.some(argumentsOf) || parameters.some(({ size }) => size !== SIZE.word)) return;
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
  routine.statements = [{ kind: 'label', label, place, loops: 0 }, ...looping];
}
