import v8 from 'node:v8';

/**
 * Left to itself, the engine optimises thousands of small translated functions that then hardly run, which costs more
 * than it gains.
 */
export function tuneEngine(): void {
  v8.setFlagsFromString('--wasm-tiering-budget=20000000');
}
