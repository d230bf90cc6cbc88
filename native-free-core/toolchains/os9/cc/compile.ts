// The C compiler, which turns the Microware C of 1983 (and most of C89) into 6809 assembly for the RMA assembler. Its
// code follows the original compiler's calling convention, so objects from the two can be linked together.
//
// A source passes through six stages, each in a folder of its own:
//
//   preprocess/  text to tokens, with directives obeyed and macros expanded
//   front/       tokens to a type-checked tree; nearly every diagnostic comes from here
//   ir/          the tree to a flat intermediate representation, where loops are improved and registers allocated
//   select/      that representation to 6809 instructions
//   optimise/    those instructions to fewer and faster ones
//   code/        what an instruction is, and the last steps: the stack frame, branch lengths and printing
//
// This file runs the first two stages, and generate.ts runs the other four for each function.
import { hasErrors, type Diagnostic } from '../../../common/diagnostics';
import type { SourceFiles } from '../../../common/source-files';
import { UserError } from '../../../common/user-error';
import type { AssembledSymbol } from '../asm/assembly';
import { assembleRelocatable, type RelocatingAssembly, type RelocatingRequest } from '../asm/rma/rma';
import { Context, Respelling } from './front/context';
import { parse } from './front/parse';
import type { TranslationUnit } from './front/tree';
import { generate, isPrivateLabel, type AssemblyLine, type CodeOptions } from './generate';
import { preprocess, type Preprocessed, type PreprocessOptions } from './preprocess/preprocess';
import { psectName } from './preprocess/stream';
import { Fatal, Reporter } from './preprocess/token';

/** Each respelling (see `Respelling`) compiles the file again, so their number is limited. */
export const MAX_RESPELLINGS = 50;

export type CompileOptions = Partial<CodeOptions> & {
  /** Holds the source to the language of 1983. */
  strict?: boolean;
  /** Puts each line of C before its code, as a comment. */
  comments?: boolean;
  /** Stops after the checks, and generates no code. */
  checkOnly?: boolean;
};

export type CompileRequest = CompileOptions & Omit<PreprocessOptions, 'strict' | 'respelt'>;

export interface Compiled {
  diagnostics: Diagnostic[];
  /** The assembly, which is absent after an error. */
  lines?: AssemblyLine[];
  /** The checked tree, from which debugging information is made. It too is absent after an error. */
  unit?: TranslationUnit;
  /** Every file that was read. */
  inputs: string[];
}

/** Runs `work` and collects its diagnostics. A fatal error becomes one of them, and leaves no result. */
export function reporting<Result>(
  file: string,
  work: (reporter: Reporter) => Result,
): { result?: Result; diagnostics: Diagnostic[] } {
  const reporter = new Reporter();
  const { diagnostics } = reporter;
  try {
    return { result: work(reporter), diagnostics };
  } catch (error) {
    if (error instanceof UserError) {
      diagnostics.push({ severity: 'error', message: error.message, file });
    } else if (error instanceof RangeError) {
      // The compiler recurses over trees, so a huge one exhausts the host's stack.
      diagnostics.push({ severity: 'error', message: 'an expression or a function is too large to compile', file });
    } else if (!(error instanceof Fatal)) {
      throw error;
    }
    return { diagnostics };
  }
}

/** Puts each line of C, as a comment, before the first assembly that comes from it. */
function withComments(lines: AssemblyLine[], { texts }: Preprocessed): AssemblyLine[] {
  const commented: AssemblyLine[] = [];
  let lastShown: string | undefined;
  for (const line of lines) {
    const source = line.place && texts.get(line.place.file)?.[line.place.line - 1];
    // A line of #asm is its own source.
    if (source !== undefined && source !== lastShown && source !== line.text) {
      commented.push({ text: `* ${source.trim()}`, place: line.place });
      lastShown = source;
    }
    commented.push(line);
  }
  return commented;
}

/** Runs every stage after the preprocessor. The c.comp command starts here. */
export function compileTokens(
  source: Preprocessed,
  options: CompileOptions & CodeOptions,
  reporter: Reporter,
): Omit<Compiled, 'diagnostics'> {
  let labels = 0;
  const newLabel = (): string => `_${++labels}`;
  const inputs = [...source.texts.keys()];
  const unit = parse(new Context(source.tokens, reporter, options.strict ?? false, newLabel));
  if (options.checkOnly || hasErrors(reporter.diagnostics)) return { inputs };
  const lines = generate(unit, options, newLabel);
  return { unit, inputs, lines: options.comments ? withComments(lines, source) : lines };
}

/** Compiles one file. Faults in the source are returned as diagnostics, and never thrown. */
export function compile(file: string, request: CompileRequest): Compiled {
  const respelt = new Set<string>();
  const options = { psect: psectName(file), ...request, strict: request.strict ?? false, respelt };
  while (respelt.size <= MAX_RESPELLINGS) {
    try {
      const { result, diagnostics } = reporting(file, (reporter) =>
        compileTokens(preprocess(file, options, reporter), options, reporter),
      );
      return { inputs: [file], ...result, diagnostics };
    } catch (error) {
      if (!(error instanceof Respelling)) throw error;
      respelt.add(error.spelling);
    }
  }
  const message = 'too many names are like macros in their first eight characters; try --strict';
  return { inputs: [file], diagnostics: [{ severity: 'error', message, file }] };
}

export const assemblyText = (lines: readonly AssemblyLine[]): string => lines.map(({ text }) => `${text}\n`).join('');

/**
 * Assembles the compiler's output. Every place in the result points at the C, and not at the assembly. `symbols` leaves
 * out the labels that the compiler made up, while `labels` has them all.
 */
export function assembleCompiled(
  file: string,
  lines: readonly AssemblyLine[],
  context: Omit<RelocatingRequest, 'sources'>,
): RelocatingAssembly & { labels: AssembledSymbol[] } {
  const { files } = context;
  const text = new TextEncoder().encode(assemblyText(lines));
  // The assembler is given the assembly under the name of the C file.
  const generated: SourceFiles = {
    read: (path) => (path === file ? text : files.read(path)),
    folderOf: (path) => files.folderOf(path),
    find: (folder, name) => files.find(folder, name),
  };
  // Microware's c.link reads only version 0 of the object format.
  const assembly = assembleRelocatable({ ...context, files: generated, sources: [file], version: 0 });
  const inC = <Placed extends { file: string; line?: number }>(placed: Placed): Placed => {
    if (placed.file !== file || placed.line === undefined) return placed;
    const place = lines[placed.line - 1]?.place ?? { file, line: 1 };
    return { ...placed, file: place.file, line: place.line };
  };
  // Only a line of #asm is worth quoting: the user has never seen the others.
  const isGenerated = (diagnostic: Diagnostic): boolean => {
    const line = diagnostic.file === file ? lines[(diagnostic.line ?? 0) - 1] : undefined;
    return line !== undefined && !(line.place && 'sourceText' in line.place && line.place.sourceText === line.text);
  };
  return {
    ...assembly,
    labels: assembly.symbols,
    diagnostics: assembly.diagnostics.map((diagnostic) =>
      inC(isGenerated(diagnostic) ? { ...diagnostic, column: undefined, sourceText: undefined } : diagnostic),
    ),
    symbols: assembly.symbols
      .filter(({ name }) => !isPrivateLabel(name))
      .map((symbol) => ({ ...symbol, place: symbol.place && inC(symbol.place) })),
    rows: assembly.rows.map((row) => {
      const call = row.call ?? row.line;
      const { file, line } = inC({ file: call.file, line: call.number });
      return { ...row, call: { ...call, file, number: line }, stack: lines[call.number - 1]?.depth };
    }),
  };
}
