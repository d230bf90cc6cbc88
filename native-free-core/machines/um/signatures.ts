// The two kinds of function in translated code.
import { REGISTERS } from '../../chips/um/instructions';

/** A block takes the eight registers and returns nothing. A service takes one word and returns one. */
export const Signature = { block: 0, service: 1 } as const;
export const SIGNATURES = [
  { parameters: REGISTERS, results: 0 },
  { parameters: 1, results: 1 },
];
/** How many each has after its parameters. */
export const LOCALS = 4;
