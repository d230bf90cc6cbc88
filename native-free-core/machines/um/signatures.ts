// The WebAssembly signatures of the two kinds of function in translated code: blocks (block.ts) and services
// (services.ts).
import { REGISTERS } from '../../chips/um/instructions';

/** A block takes the eight registers and returns nothing. A service takes one word and returns one. */
export const Signature = { block: 0, service: 1 } as const;
/** `Signature` gives the indexes into this list. */
export const SIGNATURES = [
  { parameters: REGISTERS, results: 0 },
  { parameters: 1, results: 1 },
];
/** Every function is given this many locals after its parameters, which is the most that any needs. */
export const LOCALS = 4;
