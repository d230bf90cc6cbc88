import v8 from 'node:v8';

/**
 * Left to itself, the engine optimises thousands of small translated functions that then hardly run, the translator
 * that makes them, and the 6809 for a program that is over at once. That costs more than it gains.
 */
export function tuneEngine(sparesScripts: boolean): void {
  v8.setFlagsFromString('--wasm-tiering-budget=300000000');
  // Later engines have no such flag, and would complain of it.
  if (sparesScripts && process.versions.v8.startsWith('11.')) v8.setFlagsFromString('--interrupt-budget=1000000');
}
