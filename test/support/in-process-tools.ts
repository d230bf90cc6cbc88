// Runs a tool's command line in this process, on files in memory.
import fs from 'node:fs';
import path from 'node:path';
import type { Tool } from '@core/common/tool';
import { memoryFiles, NOW } from './files';

export type MemoryFolder = Record<string, string | Uint8Array>;

export function readFolder(root: string): MemoryFolder {
  const names = fs.readdirSync(root, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => fs.statSync(path.join(root, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [name.replaceAll(path.sep, '/'), new Uint8Array(fs.readFileSync(path.join(root, name)))]),
  );
}

/** What the tool writes goes into `folder`. */
export function runTool(tool: Tool, args: string[], folder: MemoryFolder) {
  let stdout = '';
  let stderr = '';
  const status = tool.run(args, {
    files: memoryFiles(folder),
    folder: '.',
    now: () => NOW,
    write: (file, bytes) => {
      folder[file] = bytes;
    },
    isSameFile: (left, right) => left === right,
    readInput: () => new Uint8Array(0),
    print: (text) => {
      stdout += text;
    },
    complain: (text) => {
      stderr += text;
    },
  });
  return { status, stdout, stderr };
}
