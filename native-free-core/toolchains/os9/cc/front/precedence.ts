// The precedence of C's binary operators, which the parser and the preprocessor's `#if` both climb.

/** The operators of each level, from the loosest binding to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];

/** Maps each operator to its level, counted from 1, so that a higher number binds tighter. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((operators, index) => operators.split(' ').map((operator) => [operator, index + 1] as const)),
);
