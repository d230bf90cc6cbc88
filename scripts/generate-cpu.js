// Writes the 6809 interpreter beside its instruction table, where the bundler, the type checker and the tests find it.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';

const inCpuFolder = (name) => fileURLToPath(new URL(`../native-free-core/m6809/${name}`, import.meta.url));

const { module } = await runnerImport(inCpuFolder('generator/interpreter.ts'));
fs.writeFileSync(inCpuFolder('execute.generated.ts'), module.generateInterpreter());
