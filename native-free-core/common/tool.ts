import { formatDiagnostic, hasErrors, type Diagnostic } from './diagnostics';
import type { SourceFiles } from './source-files';
import { UserError } from './user-error';

/** Where a tool runs: the host's command line, or a guest's shell. */
export interface ToolHost {
  files: SourceFiles;
  /** The current folder. */
  folder: string;
  now(): Date;
  /** Replaces the file. Text gets the line ends of its place, and a program the right to be executed. */
  write(path: string, bytes: Uint8Array, kind: 'program' | 'data' | 'text'): void;
  isSameFile(left: string, right: string): boolean;
  /** All of standard input. */
  readInput(): Uint8Array;
  /** Bytes that are no text. Absent where the output is a screen. */
  writeOutput?(bytes: Uint8Array): void;
  /** Whole lines, each ended by LF. */
  print(text: string): void;
  complain(text: string): void;
}

/** A command with its original's options. */
export interface Tool {
  /** Usage, options and an example. */
  help: string;
  /** Returns the exit status. */
  run(args: string[], host: ToolHost): number;
}

export function asText(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

/** Returns whether there were no errors. */
export function report(host: Pick<ToolHost, 'complain'>, diagnostics: readonly Diagnostic[]): boolean {
  if (diagnostics.length > 0) host.complain(asText(diagnostics.map(formatDiagnostic)));
  return !hasErrors(diagnostics);
}

/** A slip in `-o=` must not cost anyone a source. */
export function requireNotInput(host: Pick<ToolHost, 'isSameFile'>, output: string, inputs: readonly string[]): void {
  if (inputs.some((input) => host.isSameFile(input, output)))
    throw new UserError(`${output} is an input, so it cannot also be the output`);
}

/** Prints the text, or writes it to `output`. Returns the exit status. */
export function deliver(host: ToolHost, text: string, output: string | undefined, inputs: string[]): number {
  if (output === undefined) host.print(text);
  else {
    requireNotInput(host, output, inputs);
    host.write(output, new TextEncoder().encode(text), 'text');
  }
  return 0;
}
