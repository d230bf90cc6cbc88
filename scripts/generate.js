// Writes what is made from other sources, where the bundler, the type checker and the tests find it.
import { Buffer } from 'node:buffer';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';

const inCore = (name) => fileURLToPath(new URL(`../native-free-core/${name}`, import.meta.url));
const base64 = (bytes) => Buffer.from(bytes).toString('base64');
const load = async (name) => (await runnerImport(inCore(name))).module;

const { generateInterpreters } = await load('chips/m6809/generator/interpreter.ts');
const interpreters = Object.entries(generateInterpreters()).map(
  ([name, modules]) => `export const ${name}: Record<string, string> = ${JSON.stringify(modules)};\n`,
);
fs.writeFileSync(inCore('chips/m6809/interpreters.generated.ts'), interpreters.join(''));

const { makeLibrary } = await load('toolchains/os9/sdk/make-library.ts');
const files = Object.entries(makeLibrary()).map(([name, bytes]) => [name, base64(bytes)]);
fs.writeFileSync(
  inCore('toolchains/os9/sdk/library.generated.ts'),
  `export const C_LIBRARY_FILES: Record<string, string> = ${JSON.stringify(Object.fromEntries(files))};\n`,
);
