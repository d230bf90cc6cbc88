// The contract of a command-line tool, such as `rma` or `gpm`. A tool takes the options of its original, and reaches
// the world only through a `ToolHost`. So the same code serves as a `ferrite` command and as a command of a guest's
// shell.
import { formatDiagnostic, hasErrors, type Diagnostic } from './diagnostics';
import type { SourceFiles } from './source-files';
import { UserError } from './user-error';

/** Where a tool runs: the host's command line, or a guest's shell. */
export interface ToolHost {
  files: SourceFiles;
  /** Relative paths start in this folder. */
  folder: string;
  now(): Date;
  /** Replaces the file. Text gets the line ends of its place, and a program the right to be executed. */
  write(path: string, bytes: Uint8Array, kind: 'program' | 'data' | 'text'): void;
  isSameFile(left: string, right: string): boolean;
  /** Reads standard input to its end. */
  readInput(): Uint8Array;
  /** Writes binary data to standard output. The method is absent where that is a screen. */
  writeOutput?(bytes: Uint8Array): void;
  /** Writes whole lines, each ended by LF, to standard output. */
  print(text: string): void;
  /** Writes whole lines to standard error. */
  complain(text: string): void;
}

export interface Tool {
  /** The help text gives the usage, the options and an example. */
  help: string;
  /** Returns the exit status. */
  run(args: string[], host: ToolHost): number;
}

export function asText(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

/** Prints the diagnostics on standard error. Returns true if none of them is an error. */
export function report(host: Pick<ToolHost, 'complain'>, diagnostics: readonly Diagnostic[]): boolean {
  if (diagnostics.length > 0) host.complain(asText(diagnostics.map(formatDiagnostic)));
  return !hasErrors(diagnostics);
}

/** Refuses to write over one of the inputs, since a slip in `-o=` must not cost anyone a source. */
export function requireNotInput(host: Pick<ToolHost, 'isSameFile'>, output: string, inputs: readonly string[]): void {
  if (inputs.some((input) => host.isSameFile(input, output)))
    throw new UserError(`${output} is an input, so it cannot also be the output`);
}

/** Prints the text, or writes it to `output`. Returns the exit status. */
export function deliver(host: ToolHost, text: string, output: string | undefined, inputs: readonly string[]): number {
  if (output === undefined) host.print(text);
  else {
    requireNotInput(host, output, inputs);
    host.write(output, new TextEncoder().encode(text), 'text');
  }
  return 0;
}
