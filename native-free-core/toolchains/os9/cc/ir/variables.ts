// What the IR's passes share about a function's local variables: which ones they may reason about, and how to move one.
import { addressOf, assign, load } from './build';
import {
  childrenOf,
  isParameter,
  mapChildren,
  SIZE,
  valueOf,
  type Assign,
  type Expression,
  type Load,
  type Routine,
  type Statement,
  type Storage,
} from './ir';

/** Whether `parent` loads or stores at `address`, as opposed to using the address as a value. */
function isAccessAt(parent: Expression | undefined, address: Expression): parent is Load | Assign {
  if (parent?.kind === 'load') return parent.address === address;
  return parent?.kind === 'assign' && parent.address === address && parent.value !== address;
}

/**
 * Finds the word variables that are only ever loaded and assigned whole, by name, and never as volatile.
 * No pointer can reach such a variable, so it changes only where the function's statements show.
 */
export function unaliasedWords(statements: readonly Statement[]): Set<Storage> {
  const usedWhole = new Set<Storage>();
  const usedOtherwise = new Set<Storage>();
  // Old functions reach further arguments from the address of one, as in (&first)[1], which exposes them all.
  let walksParameters = false;

  function visit(node: Expression, parent?: Expression): void {
    if (node.kind === 'address' && node.storage.space === 'frame') {
      const { storage, offset } = node;
      const access = isAccessAt(parent, node) ? parent : undefined;
      const isWhole = access?.shape === 'word' && offset === 0 && storage.size === SIZE.word;
      if (isWhole && !access.volatile) usedWhole.add(storage);
      else usedOtherwise.add(storage);
      const staysInside = access && offset >= 0 && offset + SIZE[access.shape] <= storage.size;
      if (!staysInside && isParameter(storage)) walksParameters = true;
    }
    for (const child of childrenOf(node)) visit(child, node);
  }
  for (const value of statements.map(valueOf)) if (value) visit(value);

  const isExposed = (variable: Storage): boolean => walksParameters && isParameter(variable) && !variable.wantsRegister;
  return new Set([...usedWhole].filter((variable) => !usedOtherwise.has(variable) && !isExposed(variable)));
}

/** Returns an expression with every mention of the unaliased word `from` changed to `to`. */
export function replaceVariable(node: Expression, from: Storage, to: Storage): Expression {
  if (node.kind === 'address') return node.storage === from ? addressOf(to) : node;
  return mapChildren(node, (child) => replaceVariable(child, from, to));
}

/** Makes the statement with which a routine starts by copying a parameter into the variable that replaces it. */
export function copyParameter(parameter: Storage, into: Storage, { place }: Routine): Statement {
  return { kind: 'evaluate', value: assign(addressOf(into), load(addressOf(parameter), 'word')), place, loops: 0 };
}
