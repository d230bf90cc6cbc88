// Tunes V8, the JavaScript engine, for the way in which Ferrite's emulators run. The settings affect only speed.
import v8 from 'node:v8';

/**
 * Left to itself, V8 optimises thousands of small translated functions that then hardly run, the translator that makes
 * them, and the 6809 for a program that is over at once. That costs more than it gains, so this makes it wait longer:
 * always for WebAssembly, and with `sparesScripts` for JavaScript too.
 */
export function tuneEngine(sparesScripts: boolean): void {
  v8.setFlagsFromString('--wasm-tiering-budget=300000000');
  // Later versions of V8 have no such flag, and would complain of it.
  if (sparesScripts && process.versions.v8.startsWith('11.')) v8.setFlagsFromString('--interrupt-budget=1000000');
}
