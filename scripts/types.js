// Writes the types of the package's exports.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const ROOT = path.join(import.meta.dirname, '..');
const outDir = path.join(ROOT, 'dist', 'types');
const { config } = ts.readConfigFile(path.join(ROOT, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
const rootDir = path.join(ROOT, 'native-free-core');

fs.rmSync(outDir, { recursive: true, force: true });
const wanted = {
  ...options,
  noEmit: false,
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
  rootDir,
  outDir,
};
const { diagnostics } = ts.createProgram([path.join(rootDir, 'index.ts')], wanted).emit();
if (diagnostics.length > 0) throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));
// The bundle is CommonJS, and only there may an import leave out its extension.
fs.writeFileSync(path.join(outDir, 'package.json'), '{ "type": "commonjs" }\n');
