// Connects the core's tools, such as `rma` and `gpm`, to this process: its files, its clock and its standard streams.
import fs from 'node:fs';
import { convertLineEnds } from '@core/common/text';
import type { Tool, ToolHost } from '@core/common/tool';
import { PROGRAM_ATTRIBUTES } from '@core/formats/os9/attributes';
import { Files, isSameFile, splitImagePath } from '../platform/files';
import { onHost } from '../platform/host-errors';
import { plain } from '../platform/host-files';
import { now } from '../platform/time';
import type { Command } from './command';
import { isTerminal, printPages, STDERR, STDIN, STDOUT, write } from './output';

export function toolHost(files: Files): ToolHost {
  return {
    files,
    folder: '.',
    now,
    isSameFile,
    write(path, bytes, kind) {
      // OS-9 ends its lines with CR.
      const isOs9Text = kind === 'text' && splitImagePath(path) !== undefined;
      const stored = isOs9Text ? convertLineEnds(bytes, '\r') : bytes;
      files.write(path, stored, kind === 'program' ? { attributes: PROGRAM_ATTRIBUTES } : {});
    },
    readInput: () => plain(onHost('standard input', () => fs.readFileSync(STDIN))),
    writeOutput: isTerminal(STDOUT) ? undefined : (bytes) => write(STDOUT, bytes),
    print: printPages,
    complain: (text) => write(STDERR, text),
  };
}

export function commandOf(tool: Tool): Command {
  return { help: tool.help, run: (args) => tool.run(args, toolHost(new Files())) };
}
